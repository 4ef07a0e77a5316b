//! How far a drawing is from the image that it was traced from.
//!
//! The fit's error only says how well the outline follows the ink that was found. This says whether
//! that ink was the picture.

use kurbo::{BezPath, PathEl};
use tiny_skia::{
    FillRule, GradientStop, LineCap, LineJoin, LinearGradient, PathBuilder, Pixmap, Point,
    RadialGradient, Shader, SpreadMode, Stroke, Transform,
};

use crate::drawing::{Color, Drawing, GradientKind, Paint, Shape, Stop};
use crate::image::{Image, Plane};

/// The long side in pixels at which the two are compared.
const SIDE: usize = 512;

/// Cells along that side over which the paper's colour is followed.
const PAPER_CELLS: usize = 32;

/// The level behind transparent pixels: mid grey, on which a shape of any colour shows.
const BEHIND: u8 = 128;

/// The root-mean-square difference, from 0 to 1, between the image and the drawing laid on the
/// image's own paper. A drawing of `one_ink` is given the one colour that suits it best.
pub(super) fn difference(image: &Image, drawing: &Drawing, one_ink: bool) -> f64 {
    let side = image.width.max(image.height);
    let factor = side.div_ceil(SIDE).max(1);
    let small = image.reduced(factor);
    let Some(drawn) = draw(drawing, &small, 1.0 / factor as f32) else { return 0.0 };
    let drawn = drawn.data().as_chunks::<4>().0;
    let alpha = small.plane(|p| p[3]);
    let squares = |c: usize| {
        let seen: Plane = small.plane(|p| {
            let (own, behind) = (u32::from(p[c]), u32::from(BEHIND));
            ((own * u32::from(p[3]) + behind * u32::from(!p[3])) / 255) as u8
        });
        let paper = seen.surface((side / factor / PAPER_CELLS).max(4), |y, known| {
            let row = &drawn[y * small.width..];
            known.iter_mut().zip(row).for_each(|(known, p)| *known = 255 * u8::from(p[3] == 0));
        });
        // Paint that lets light through may leave no bare pixel to learn the paper from.
        let paper = paper.data.iter().zip(&*alpha.data);
        let paper =
            paper.map(|(&paper, &alpha)| if one_ink || alpha == 255 { paper } else { BEHIND });
        // Each pixel's coverage, its paint, and the level that is left for the paint to explain.
        let pixels = drawn.iter().zip(&*seen.data).zip(paper).map(|((p, &seen), paper)| {
            let cover = f64::from(p[3]) / 255.0;
            (cover, f64::from(p[c]), f64::from(seen) - (1.0 - cover) * f64::from(paper))
        });
        let ink = pixels.clone().map(|p| p.0 * p.2).sum::<f64>()
            / pixels.clone().map(|p| p.0 * p.0).sum::<f64>().max(f64::MIN_POSITIVE);
        let error = |(cover, paint, rest)| rest - if one_ink { cover * ink } else { paint };
        pixels.map(|pixel: (f64, f64, f64)| f64::powi(error(pixel), 2)).sum::<f64>()
    };
    ((0..3).map(squares).sum::<f64>() / (3 * drawn.len()) as f64).sqrt() / 255.0
}

/// The drawing on transparency, at the size of `like`.
fn draw(drawing: &Drawing, like: &Image, scale: f32) -> Option<Pixmap> {
    let mut pixmap = Pixmap::new(like.width(), like.height())?;
    let transform = Transform::from_scale(scale, scale);
    for shape in &drawing.shapes {
        let Some(path) = convert(&shape.path) else { continue };
        let flat = || Shader::SolidColor(rgba(shape.color, shape.opacity));
        let shader = gradient(shape).unwrap_or_else(flat);
        let paint = tiny_skia::Paint { shader, ..tiny_skia::Paint::default() };
        match shape.paint {
            Paint::Fill => pixmap.fill_path(&path, &paint, FillRule::Winding, transform, None),
            Paint::Stroke { width } => {
                let (width, line_cap, line_join) = (width as f32, LineCap::Round, LineJoin::Round);
                let pen = Stroke { width, line_cap, line_join, ..Stroke::default() };
                pixmap.stroke_path(&path, &paint, &pen, transform, None);
            }
        }
    }
    Some(pixmap)
}

fn gradient(shape: &Shape) -> Option<Shader<'static>> {
    let gradient = shape.gradient.as_ref()?;
    let stop = |stop: &Stop| GradientStop::new(stop.offset as f32, rgba(stop.color, stop.opacity));
    let stops = gradient.stops.iter().map(stop).collect();
    let [a, b, c, d, e, f] = gradient.transform.as_coeffs().map(|value| value as f32);
    let (origin, place) = (Point::zero(), Transform::from_row(a, b, c, d, e, f));
    match gradient.kind {
        GradientKind::Linear => {
            LinearGradient::new(origin, Point::from_xy(1.0, 0.0), stops, SpreadMode::Pad, place)
        }
        GradientKind::Radial => {
            RadialGradient::new(origin, 0.0, origin, 1.0, stops, SpreadMode::Pad, place)
        }
    }
}

fn rgba(Color { r, g, b }: Color, opacity: f64) -> tiny_skia::Color {
    tiny_skia::Color::from_rgba8(r, g, b, (255.0 * opacity).round() as u8)
}

fn convert(path: &BezPath) -> Option<tiny_skia::Path> {
    let mut builder = PathBuilder::new();
    for element in path {
        match element {
            PathEl::MoveTo(p) => builder.move_to(p.x as f32, p.y as f32),
            PathEl::LineTo(p) => builder.line_to(p.x as f32, p.y as f32),
            PathEl::QuadTo(a, p) => builder.quad_to(a.x as f32, a.y as f32, p.x as f32, p.y as f32),
            PathEl::CurveTo(a, b, p) => {
                builder.cubic_to(
                    a.x as f32, a.y as f32, b.x as f32, b.y as f32, p.x as f32, p.y as f32,
                );
            }
            PathEl::ClosePath => builder.close(),
        }
    }
    builder.finish()
}
