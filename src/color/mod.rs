//! Traces artwork in colour.
//!
//! Areas are found by their edges and given paints. The borders between them are drawn, compared with the
//! pixels and moved. Each is then fitted once, and the shapes on both sides are drawn from that one curve.

mod source;

mod paint;

mod label;

mod region;

mod borders;
mod settle;
mod specks;

mod layout;
mod stack;

use kurbo::{Affine, BezPath, Rect};

use self::borders::FittedSeams;
use self::label::{Artwork, poster, repaint};
use self::layout::Layout;
use self::paint::Fill;
use self::source::Source;
use self::source::tint::{self, Tint};
use crate::drawing::{Drawing, ImageKind, Paint, Shape};
use crate::image::Image;
use crate::options::{Layers, Palette, TraceOptions};
use crate::warning::Warning;
use crate::watch;

/// Artwork is reduced to at most this many pixels, each of which takes about 20 bytes.
const ARTWORK_PIXELS: usize = 64_000_000;

/// A node this many pixels inside the frame lies on it, in a clean render and in a noisy image.
const ON_FRAME: (f64, f64) = (0.02, 0.25);

/// An image `is_estimated` if it was recovered from an enlargement, and so is not exact.
pub(crate) fn trace(
    image: &Image,
    is_estimated: bool,
    palette: &Palette,
    options: &TraceOptions,
) -> Drawing {
    let mut artwork = watch::part(0.45, || read(image, is_estimated, palette, options.layers));
    let Source { width, height, margin, .. } = artwork.source;
    let frame = Rect::new(0.0, 0.0, width as f64, height as f64).inset(-(margin as f64));
    let scale =
        (f64::from(image.width()) / frame.width(), f64::from(image.height()) / frame.height());
    let pixel = scale.0.max(scale.1);
    let options = &TraceOptions {
        tolerance: options.tolerance.map(|tolerance| tolerance / pixel),
        despeckle: options.despeckle.map(|area| area / (pixel * pixel)),
        ..options.clone()
    };
    let mut drawing = draw(&mut artwork, palette, options);
    if margin > 0 {
        let near = if artwork.source.is_clean() { ON_FRAME.0 } else { ON_FRAME.1 };
        drawing.confine(frame.inset(-near), frame);
    }
    drawing.transform(
        Affine::scale_non_uniform(scale.0, scale.1) * Affine::translate(-frame.origin().to_vec2()),
    );
    Drawing { width: image.width(), height: image.height(), ..drawing }
}

/// An image as artwork, or else as a poster.
fn read(image: &Image, is_estimated: bool, palette: &Palette, layers: Layers) -> Artwork {
    let source = |most: usize, endless: bool| {
        let reduced = (image.width * image.height > most).then(|| poster::reduce(image, most));
        Source::new(reduced.as_ref().unwrap_or(image), endless, is_estimated)
    };
    // Cutouts of an endless ground would have slivers of no width along the frame.
    label::read(source(ARTWORK_PIXELS, layers == Layers::Stacked), palette)
        .unwrap_or_else(|| label::read_poster(source(poster::PIXELS, false), palette))
}

fn draw(artwork: &mut Artwork, palette: &Palette, options: &TraceOptions) -> Drawing {
    let mut layout = watch::part(0.4, || Layout::revised(artwork, options));
    let is_poster = artwork.has_poster();
    let ground = options.drop_background.then(|| repaint::ground(artwork)).flatten();
    let is_shaded =
        *palette == Palette::Auto && options.layers == Layers::Stacked && options.gradients;
    let (mut fills, mut warnings) = match is_shaded {
        true => (artwork.paints.iter().map(|paint| paint.fill.clone()).collect(), Vec::new()),
        false => repaint::flatten(artwork, palette, ground),
    };
    if artwork.is_repainted {
        layout = Layout::new(artwork, options);
    } else if let Some(ground) = ground {
        fills[ground as usize] = Fill::Flat(Tint::zeros());
    }
    warnings.extend(is_poster.then_some(Warning::Poster));
    warnings.extend((options.drop_background && ground.is_none()).then_some(Warning::NoBackground));

    let borders = watch::part(0.7, || layout.fit(artwork, options));
    let shapes = shapes(&layout, &borders, &fills, options.layers);
    let kind =
        if artwork.source.is_clean() && !is_poster { ImageKind::Render } else { ImageKind::Scan };
    Drawing { figures: borders.figures(&shapes), shapes, kind, warnings, ..Drawing::default() }
}

/// The regions that show, each painted with the fill of its label.
fn shapes(layout: &Layout, borders: &FittedSeams, fills: &[Fill], layers: Layers) -> Vec<Shape> {
    let Layout { map, network, .. } = layout;
    let fills: Vec<&Fill> = map.region_labels.iter().map(|&label| &fills[label as usize]).collect();
    let paths = match layers {
        Layers::Stacked => stack::stack(map, network, borders, &fills),
        Layers::Cutout => cut_out(layout, borders),
    };
    let means = map.means(&fills);
    let shape = |(region, path): (usize, BezPath)| {
        let fill = Some(fills[region]).filter(|fill| !fill.is_clear() && !path.is_empty())?;
        let (color, opacity) = tint::to_color(means[region]);
        let opacity = if fill.is_opaque() { 1.0 } else { opacity };
        Some(Shape { path, paint: Paint::Fill, color, opacity, gradient: fill.gradient() })
    };
    paths.into_iter().filter_map(shape).collect()
}

/// Each region with its own outline and holes, grouped by colour.
fn cut_out(Layout { map, network, .. }: &Layout, borders: &FittedSeams) -> Vec<(usize, BezPath)> {
    let mut paths: Vec<_> =
        (0..map.region_labels.len()).map(|region| (region, BezPath::new())).collect();
    for ring in &network.rings {
        let segments = ring.halves.iter().flat_map(|&half| borders.pieces(half));
        borders::close(&mut paths[ring.region as usize].1, segments.map(|piece| piece.segment));
    }
    paths.sort_by_key(|&(region, _)| map.region_labels[region]);
    paths
}
