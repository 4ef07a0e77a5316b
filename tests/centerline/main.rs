//! Centre lines of strokes whose true paths are known.

mod broad;
mod colors;
mod figures;
mod marks;

use punchcut::kurbo::{
    Affine, BezPath, Circle, ParamCurve, ParamCurveNearest, PathEl, PathSeg, Point, Shape as _,
};
use punchcut::{Drawing, ErrorKind, Fit, Image, Mode, Paint, Shape, TraceOptions};
use resvg::{tiny_skia, usvg};

const SIDE: u32 = 200;
const ROUND: &str = "stroke-linecap='round' stroke-linejoin='round'";
const FLAT: &str = "stroke-linecap='butt' stroke-linejoin='miter' stroke-miterlimit='10'";

/// SVG elements, drawn so many times as large.
fn render(elements: &str, zoom: u32) -> tiny_skia::Pixmap {
    let svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{SIDE}' height='{SIDE}'>{elements}</svg>"
    );
    let tree = usvg::Tree::from_str(&svg, &Default::default(), &Default::default()).unwrap();
    let mut pixmap = tiny_skia::Pixmap::new(zoom * SIDE, zoom * SIDE).unwrap();
    let scale = tiny_skia::Transform::from_scale(zoom as f32, zoom as f32);
    resvg::render(&tree, scale, &mut pixmap.as_mut());
    pixmap
}

/// Grey levels of SVG elements in black on white. resvg places edges to a quarter of a pixel, so
/// they are drawn four times as large and averaged.
fn draw(elements: &str) -> Vec<u8> {
    let pixmap = render(elements, 4);
    let mut sums = vec![0; (SIDE * SIDE) as usize];
    for (i, pixel) in (0..).zip(pixmap.pixels()) {
        sums[(i / (16 * SIDE) * SIDE + i / 4 % SIDE) as usize] += u32::from(pixel.alpha());
    }
    sums.into_iter().map(|sum| 255 - ((sum + 8) / 16) as u8).collect()
}

fn pen(path: &BezPath, width: f64, style: &str) -> String {
    format!(
        "<path d='{}' fill='none' stroke='#000' stroke-width='{width}' {style}/>",
        path.to_svg()
    )
}

fn centerline() -> TraceOptions {
    let mut options = TraceOptions::default();
    (options.mode, options.invert) = (Mode::Centerline, Some(false));
    options
}

fn trace(levels: Vec<u8>) -> Drawing {
    punchcut::trace(&Image::from_grey(SIDE, SIDE, levels).unwrap(), &centerline()).unwrap()
}

fn path(data: &str) -> BezPath {
    BezPath::from_svg(data).unwrap()
}

fn distance(point: Point, segments: &[PathSeg]) -> f64 {
    let squares = segments.iter().map(|segment| segment.nearest(point, 1e-6).distance_sq);
    squares.fold(f64::INFINITY, f64::min).sqrt()
}

/// The mean and largest distance between the traced and the true paths, measured from both.
fn distances(drawing: &Drawing, truth: &BezPath) -> (f64, f64) {
    let traced: Vec<PathSeg> =
        drawing.shapes.iter().flat_map(|shape| shape.path.segments()).collect();
    let truth: Vec<PathSeg> = truth.segments().collect();
    let mut all = Vec::new();
    for (from, to) in [(&traced, &truth), (&truth, &traced)] {
        for segment in from {
            let steps = segment.perimeter(0.1) as usize / 2 + 1;
            all.extend(
                (0..=steps).map(|step| distance(segment.eval(step as f64 / steps as f64), to)),
            );
        }
    }
    (all.iter().sum::<f64>() / all.len() as f64, all.iter().copied().fold(0.0, f64::max))
}

fn width(shape: &Shape) -> f64 {
    let Paint::Stroke { width } = shape.paint else { panic!("a fill, not a stroke") };
    width
}

/// Traces a figure at widths of 3 to 6 px, each at several angles, and checks the strokes' number,
/// width and distance. `more` makes further claims.
fn check(
    name: &str,
    figure: &BezPath,
    style: &str,
    strokes: usize,
    more: impl Fn(&Drawing) -> bool,
) {
    let mut random = fastrand::Rng::with_seed(7);
    let (mut worst, mut failures) = ((0.0f64, 0.0f64), Vec::new());
    for turn in 0..16 {
        let (angle, pen_width) =
            (if turn < 4 { 0.0 } else { random.f64() * 6.3 }, f64::from(3 + turn % 4));
        let placed = Affine::translate((random.f64(), random.f64()))
            * Affine::rotate_about(angle, Point::new(100.0, 100.0))
            * figure;
        let drawing = trace(draw(&pen(&placed, pen_width, style)));
        let (mean, largest) = distances(&drawing, &placed);
        worst = (worst.0.max(mean), worst.1.max(largest));
        let even = drawing.shapes.iter().all(|shape| (width(shape) - pen_width).abs() < 0.2);
        if !(drawing.shapes.len() == strokes
            && mean < 0.1
            && largest < 1.0
            && even
            && more(&drawing))
        {
            let (widths, figures) =
                (drawing.shapes.iter().map(width).collect::<Vec<_>>(), drawing.figures);
            failures.push(format!(
                "{pen_width} px at {angle:.2}: {mean:.2}, {largest:.2}, {widths:.2?}, {figures:.2?}"
            ));
        }
    }
    println!("{name}: mean distance up to {:.3} px, largest {:.2} px", worst.0, worst.1);
    assert!(failures.is_empty(), "{name}:\n{}", failures.join("\n"));
}

fn has_lines(count: usize) -> impl Fn(&Drawing) -> bool {
    move |drawing| (drawing.figures.lines, drawing.figures.curves) == (count, 0)
}

fn is_smooth(drawing: &Drawing) -> bool {
    drawing.figures.corners == 0
}
