//! How far a drawing is from the image that it was traced from.
//!
//! The fit's error only says how well the outline follows the ink that was found. This says whether
//! that ink was the picture.

use kurbo::{BezPath, PathEl};
use tiny_skia::{FillRule, LineCap, LineJoin, PathBuilder, Pixmap, Stroke, Transform};

use crate::drawing::{Drawing, Paint};
use crate::image::{Image, Plane};

/// The long side in pixels at which the two are compared.
const SIDE: usize = 512;

/// Cells along that side over which the paper's colour is followed.
const PAPER_CELLS: usize = 32;

/// The root-mean-square difference, from 0 to 1, between the image and the drawing laid on the
/// image's own paper. A drawing of `one_ink` is given the one colour that suits it best.
pub(super) fn difference(image: &Image, drawing: &Drawing, one_ink: bool) -> f64 {
    let side = image.width.max(image.height);
    let factor = side.div_ceil(SIDE).max(1);
    let small = image.reduced(factor);
    let Some(drawn) = draw(drawing, &small, 1.0 / factor as f32) else { return 0.0 };
    let drawn = drawn.data().as_chunks::<4>().0;
    let squares = |c: usize| {
        // On mid grey, so that a shape of any colour shows on transparency.
        let seen: Plane = small
            .plane(|p| ((u32::from(p[c]) * u32::from(p[3]) + 128 * u32::from(!p[3])) / 255) as u8);
        let paper = seen.surface((side / factor / PAPER_CELLS).max(4), |y, known| {
            let row = &drawn[y * small.width..];
            known.iter_mut().zip(row).for_each(|(known, p)| *known = 255 * u8::from(p[3] == 0));
        });
        // Each pixel's coverage, its paint, and the level that is left for the paint to explain.
        let pixels = drawn.iter().zip(&*seen.data).zip(&*paper.data).map(|((p, &seen), &paper)| {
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
        let mut paint = tiny_skia::Paint::default();
        paint.set_color_rgba8(shape.color.r, shape.color.g, shape.color.b, 255);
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
