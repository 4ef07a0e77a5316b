//! Traces regions of flat colour.
//!
//! Each border is fitted once, and the shapes on both sides are drawn from that one curve.

mod borders;
mod paint;
mod region;
mod stack;
mod underlap;

use kurbo::{Affine, BezPath};

use self::borders::FittedSeams;
use self::paint::{Artwork, Paints};
use self::region::{Map, Network};
use crate::drawing::{Color, Drawing, ImageKind, Paint, Shape};
use crate::image::Image;
use crate::options::{Layers, Palette, TraceOptions};

/// Pixels in the largest speck that three colours meeting can leave, and that JPEG's ringing can.
const SPECKS: (usize, usize) = (2, 10);

/// Pixels in the largest patch of a poster that is dropped.
const POSTER_SPECK: usize = 48;

pub(crate) fn trace(image: &Image, palette: &Palette, options: &TraceOptions) -> Drawing {
    let given: Vec<[u8; 3]> = match palette {
        Palette::Fixed(colors) => colors.iter().map(|color| [color.r, color.g, color.b]).collect(),
        _ => Vec::new(),
    };
    let paints = match palette {
        Palette::Auto => Paints::Own(None),
        Palette::Count(count) => Paints::Own(Some(*count)),
        Palette::Fixed(_) => Paints::Given(&given),
    };
    let bounded = paint::bounded(image);
    let softened;
    let mut artwork = match Artwork::of_flat(&bounded, paints) {
        Some(artwork) => artwork,
        None => {
            softened = paint::soften(&bounded);
            Artwork::of_photograph(&softened, paints)
        }
    };
    let (width, height) = (image.width(), image.height());
    let scale =
        (f64::from(width) / artwork.width as f64, f64::from(height) / artwork.height as f64);
    let mut drawing = draw(&mut artwork, options, scale.0.max(scale.1));
    for shape in &mut drawing.shapes {
        shape.path.apply_affine(Affine::scale_non_uniform(scale.0, scale.1));
    }
    Drawing { width, height, ..drawing }
}

/// `scale` is the size of the artwork's pixels in the image's.
fn draw(artwork: &mut Artwork, options: &TraceOptions, scale: f64) -> Drawing {
    let aliased = artwork.is_aliased();
    let speck = match options.despeckle {
        Some(area) => (area / (scale * scale)) as usize,
        None if artwork.is_poster => POSTER_SPECK,
        None if !artwork.is_clean() => SPECKS.1,
        None if aliased => 0,
        None => SPECKS.0,
    };
    let keeps_dots = options.despeckle.is_none() && !artwork.is_poster;
    let dot = |a, b, area| {
        keeps_dots && (artwork.is_clean() || area > SPECKS.0) && artwork.contrasts(a, b)
    };
    let map = Map::new(artwork.width, artwork.height, artwork.labels(), speck, dot);
    artwork.repaint(&map.labels);
    let mut network = Network::new(&map);
    let (seams, junctions) =
        region::seams(artwork, &map, &mut network, aliased, options.corner_angle);
    let tolerance = options.tolerance.map(|tolerance| tolerance / scale);
    let borders = FittedSeams::fit(
        &network,
        seams,
        junctions,
        &TraceOptions { tolerance, ..options.clone() },
    );

    let paint = |region: usize| artwork.paints[usize::from(map.region_labels[region])];
    let painted: Vec<bool> =
        (0..map.region_labels.len()).map(|region| paint(region).is_some()).collect();
    let paths = match options.layers {
        Layers::Stacked => stack::stack(&map, &network, &borders, &painted),
        Layers::Cutout => cut_out(&map, &network, &borders),
    };
    let shape = |(region, path): (usize, BezPath)| {
        let [r, g, b] = paint(region).filter(|_| !path.is_empty())?;
        Some(Shape::new(path, Paint::Fill, Color { r, g, b }))
    };
    let shapes: Vec<Shape> = paths.into_iter().filter_map(shape).collect();
    let kind =
        if artwork.is_clean() && !artwork.is_poster { ImageKind::Render } else { ImageKind::Scan };
    Drawing { figures: borders.figures(&shapes, scale), shapes, kind, ..Drawing::default() }
}

/// Each region with its own outline and holes, grouped by colour.
fn cut_out(map: &Map, network: &Network, borders: &FittedSeams) -> Vec<(usize, BezPath)> {
    let mut paths: Vec<_> =
        (0..map.region_labels.len()).map(|region| (region, BezPath::new())).collect();
    for ring in &network.rings {
        let segments = ring.halves.iter().flat_map(|&half| borders.pieces(half));
        borders::close(&mut paths[ring.region as usize].1, segments.map(|piece| piece.segment));
    }
    paths.sort_by_key(|&(region, _)| map.region_labels[region]);
    paths
}
