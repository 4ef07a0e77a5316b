//! Traces the exact union of the pixels, in one ink or in colour.
//!
//! Pixels that touch only at a corner are apart, so no outline crosses itself.

mod hint;
mod labels;
mod palette;
mod specks;
mod stack;

use kurbo::{BezPath, Point};

pub(crate) use hint::is_pixel_art;

use crate::contour::{Border, follow};
use crate::drawing::{Color, Drawing, Figures, ImageKind, Paint, Shape};
use crate::error::{Error, Result};
use crate::image::{Bits, Image};
use crate::ink::Ink;
use crate::limits::{MAX_COLOR_PIXELS, MAX_PIXEL_RUNS};
use crate::options::{Layers, Palette, TraceOptions};
use crate::warning::Warning;
use crate::watch;
use stack::Stack;

/// Outlines the pixels that are at least half ink.
pub(crate) fn trace_ink(ink: &Ink, options: &TraceOptions) -> Result<Drawing> {
    let bits = ink.half_covered();
    refuse_runs((0..bits.height()).map(|y| bits.runs(y).count()).sum())?;
    watch::passed(0.2);
    let paths = outlines(&bits, options.despeckle.unwrap_or(0.0));
    let shapes = paths.map(|path| Shape::new(path, Paint::Fill, Color::BLACK)).collect();
    Ok(Drawing { inverted: ink.inverted, ..drawing(shapes) })
}

/// Outlines the pixels of each colour.
pub(crate) fn trace_colors(
    image: &Image,
    palette: &Palette,
    options: &TraceOptions,
) -> Result<Drawing> {
    if image.width * image.height > MAX_COLOR_PIXELS {
        return Err(Error::limit(format!(
            "{} x {} pixels is over the limit of {MAX_COLOR_PIXELS} for --fit pixel in colour; \
             trace a part with --region",
            image.width, image.height
        )));
    }
    let (mut labels, mut warnings) = palette::label(image, palette, options.drop_background)?;
    if let Some(area) = options.despeckle {
        specks::absorb(&mut labels, area as usize);
    }
    if options.drop_background && !labels.clear_ground() {
        warnings.push(Warning::NoBackground);
    }
    refuse_runs(labels.painted_runs().count())?;
    watch::passed(0.2);
    let mut stack = Stack::new(&labels);
    watch::passed(0.2);
    let mut shapes = Vec::new();
    while let Some(([r, g, b, alpha], bits)) = stack.next_layer(options.layers == Layers::Stacked) {
        let opacity = f64::from(alpha) / 255.0;
        let shape = |path| Shape { opacity, ..Shape::new(path, Paint::Fill, Color { r, g, b }) };
        shapes.extend(outlines(&bits, 0.0).map(shape));
        watch::passed(0.15);
    }
    Ok(Drawing { warnings, kind: ImageKind::Render, ..drawing(shapes) })
}

fn refuse_runs(count: usize) -> Result<()> {
    if count > MAX_PIXEL_RUNS {
        return Err(Error::limit(format!(
            "{count} runs of pixels are over the limit of {MAX_PIXEL_RUNS} for --fit pixel; \
             scale the image down, or trace a part with --region"
        )));
    }
    Ok(())
}

/// Each outline with its holes, but for those of at most `speck` pixels.
fn outlines(bits: &Bits, speck: f64) -> impl Iterator<Item = BezPath> + use<> {
    let borders = follow(bits, |_, _| false);
    let mut paths = vec![BezPath::new(); borders.len()];
    // What lies inside a border is smaller than it, so nothing outlasts the border around it.
    for border in borders.iter().filter(|border| border.area.abs() as f64 > speck) {
        push_border(&mut paths[border.outline], border);
    }
    paths.into_iter().filter(|path| !path.is_empty())
}

/// Appends a contour with a node at each corner and nowhere else.
fn push_border(path: &mut BezPath, border: &Border) {
    watch::check();
    let mut at = Point::new(border.start.0.into(), border.start.1.into());
    path.move_to(at);
    for ((x, y), length) in border.stretches() {
        at += (f64::from(x * length), f64::from(y * length));
        path.line_to(at);
    }
    path.close_path();
}

fn drawing(shapes: Vec<Shape>) -> Drawing {
    let paths = || shapes.iter().inspect(|_| watch::check()).map(|shape| &shape.path);
    let contours = paths().flatten().filter(|element| element.end_point().is_none()).count();
    let lines = paths().map(|path| path.segments().count()).sum();
    let figures = Figures { contours, lines, corners: lines, ..Figures::default() };
    Drawing { shapes, figures, ..Drawing::default() }
}
