//! Draws one page of a form.

use kurbo::{Affine, BezPath, Circle, Line, Point, Rect, Shape as _, Size, Vec2};
use qrcodegen::{QrCode, QrCodeEcc};

use super::code::PageCode;
use super::label;
use super::layout::{self, AREA, CODE, GUIDES, MARK_RADII, MARKS};
use crate::drawing::{Color, Drawing, Paint, Shape};
use crate::error::{Error, Result};
use crate::numeric::units::MM_PER_INCH;

/// The drawing's units to a millimetre, in which both papers have whole sides.
const UNITS_PER_MM: f64 = 10.0;

/// How far in millimetres a circle's cubics may stray from it: far under a printer's dot.
const ACCURACY: f64 = 0.002;

/// A line's width in millimetres, and the share of the light that it leaves.
type Pen = (f64, f64);

/// A frame is dark enough to be found in a poor photograph, and pale enough for ink to show on it.
const FRAME: Pen = (0.25, 0.55);

/// The pens of the [`GUIDES`]. The baseline is the one that must be seen.
const GUIDE_PENS: [Pen; 3] = [(0.15, 0.82), (0.15, 0.82), (0.2, 0.74)];

/// The heading's left edge, in millimetres.
const HEADING_LEFT: f64 = 11.0;

const ADVICE: [&str; 4] = [
    "Write each character in its box with a dark pen, standing on the lowest line.",
    "Small letters reach the middle line, and capitals the top one.",
    "Write an accent alone, where it would be on a small letter. A box may stay empty.",
    "Scan or photograph the whole page, and run:  punchcut font PHOTO... --boxes",
];

/// The page on paper of some size in millimetres.
pub(super) fn draw(code: &PageCode, paper: Size) -> Result<Drawing> {
    let frames = || (0..code.boxes().count()).map(layout::frame);
    let mut shapes = vec![filled(marks()), filled(modules(code)?)];
    shapes.extend(heading(code));
    for (depth, pen) in GUIDES.into_iter().zip(GUIDE_PENS) {
        let guide = |at: Rect| Line::new((at.x0, at.y0 + depth), (at.x1, at.y0 + depth));
        shapes.push(stroked(frames().flat_map(|at| guide(at).to_path(ACCURACY)).collect(), pen));
    }
    shapes.push(stroked(frames().flat_map(|at| at.to_path(ACCURACY)).collect(), FRAME));
    let labels = frames().zip(code.boxes()).flat_map(|(frame, character)| {
        Affine::translate(frame.origin().to_vec2()) * label::of(character)
    });
    shapes.push(stroked(labels.collect(), (label::STROKE, label::GREY)));

    let size = (paper * UNITS_PER_MM).round();
    let mut drawing = Drawing {
        width: size.width as u32,
        height: size.height as u32,
        dpi: Some(Vec2::splat(UNITS_PER_MM * MM_PER_INCH)),
        shapes,
        ..Drawing::default()
    };
    drawing.transform(Affine::translate((paper - AREA).to_vec2() / 2.0).then_scale(UNITS_PER_MM));
    Ok(drawing)
}

/// The title and the advice, each line with its baseline and the height of its capitals.
fn heading(code: &PageCode) -> impl Iterator<Item = Shape> {
    let title = format!("Handwriting form, page {} of {}", code.page, code.pages);
    let advice =
        ADVICE.iter().zip([14.0, 18.5, 23.0, 27.5]).map(|(&text, y)| (text.into(), y, 2.0));
    [(title, 7.0, 4.0)].into_iter().chain(advice).map(|(text, y, height): (String, _, _)| {
        let strokes = label::lettered(label::line(&text), Point::new(HEADING_LEFT, y), height);
        stroked(strokes, (height / 9.0, 0.0))
    })
}

fn marks() -> BezPath {
    let mark = |middle: Point| {
        let [ring, gap, dot] =
            MARK_RADII.map(|radius| Circle::new(middle, radius).to_path(ACCURACY));
        [ring, gap.reverse_subpaths(), dot]
    };
    MARKS.into_iter().flat_map(mark).flatten().collect()
}

/// The dark modules of the QR code, as one path so that no seam shows between them.
fn modules(code: &PageCode) -> Result<BezPath> {
    // Large modules help a photograph more than redundancy does. Spare room raises the level.
    let symbol = QrCode::encode_text(&code.to_string(), QrCodeEcc::Low).map_err(Error::limit)?;
    let size = symbol.size();
    let dark =
        (0..size * size).map(|i| (i % size, i / size)).filter(|&(x, y)| symbol.get_module(x, y));
    let square =
        |(x, y): (i32, i32)| Rect::from_origin_size((f64::from(x), f64::from(y)), (1.0, 1.0));
    let path: BezPath = dark.flat_map(|module| square(module).to_path(ACCURACY)).collect();
    Ok(Affine::scale(CODE.width() / f64::from(size)).then_translate(CODE.origin().to_vec2()) * path)
}

fn filled(path: BezPath) -> Shape {
    Shape::new(path, Paint::Fill, Color::BLACK)
}

fn stroked(path: BezPath, (width, grey): Pen) -> Shape {
    let level = (255.0 * grey).round() as u8;
    Shape::new(path, Paint::Stroke { width }, Color { r: level, g: level, b: level })
}
