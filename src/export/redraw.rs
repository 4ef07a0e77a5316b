//! The options that change a drawing's geometry, whose lengths are millimetres on the page.

use std::borrow::Cow;

use kurbo::{Affine, BezPath, PathEl, Vec2};
use rayon::prelude::*;

use super::options::ExportOptions;
use crate::cut;
use crate::drawing::{Figures, Shape};
use crate::error::{Error, Result};
use crate::limits::MAX_OFFSET;
use crate::warning::Warning;

/// The finest tolerance of lines or arcs for curves, in pixels. It is far inside any fit's error and
/// bounds the output's size.
const MIN_TOLERANCE: f64 = 1e-3;

/// How far arcs may stray unless told: so many pixels, and so many times the trace's mean error. With
/// less, the noise of a scan breaks a fillet in two.
const ARC_TOLERANCE: (f64, f64) = (0.25, 3.0);

/// Takes the silhouette and the offset of shapes in pixels of this size, and says what is lost.
pub(super) fn reshape(
    shapes: &mut Cow<[Shape]>,
    pixel: Vec2,
    options: &ExportOptions,
) -> Result<Vec<Warning>> {
    if options.silhouette {
        *shapes = cut::silhouette(shapes).into();
    }
    let Some(distance) = options.offset().map(|offset| offset / pixel.x) else {
        return Ok(Vec::new());
    };
    if distance.abs() > MAX_OFFSET {
        return Err(Error::limit(format!(
            "an offset of {:.0} pixels is over the limit of {MAX_OFFSET}; check --offset and --dpi",
            distance.abs()
        )));
    }
    let mut warnings = Vec::new();
    in_square_pixels(shapes.to_mut(), pixel, |shapes| {
        let paints = shapes.chunk_by(Shape::has_paint_of);
        *shapes = paints.flat_map(|shapes| cut::offset(shapes, distance, &mut warnings)).collect();
    });
    // Shapes that meet may enclose a new hole.
    if options.silhouette && distance > 0.0 {
        *shapes = cut::silhouette(shapes).into();
    }
    warnings.sort_unstable();
    warnings.dedup();
    Ok(warnings)
}

/// Puts arcs or lines in place of curves, if asked to, and gives their tolerance in pixels.
pub(super) fn replace_curves(
    shapes: &mut Cow<[Shape]>,
    pixel: Vec2,
    figures: Figures,
    options: &ExportOptions,
) -> Option<f64> {
    let longer = pixel.x.max(pixel.y);
    if !options.arcs {
        let tolerance = (options.flatten_mm? / longer).max(MIN_TOLERANCE);
        shapes.to_mut().iter_mut().for_each(|shape| shape.path = flatten(&shape.path, tolerance));
        return Some(tolerance);
    }
    let usual = ARC_TOLERANCE.0 + ARC_TOLERANCE.1 * figures.mean_error;
    let tolerance =
        options.arc_tolerance_mm.map_or(usual, |length| length / longer).max(MIN_TOLERANCE);
    in_square_pixels(shapes.to_mut(), pixel, |shapes| {
        let redrawn = |path: &BezPath| cut::arcs::redraw(path, tolerance * longer / pixel.x);
        shapes.par_iter_mut().for_each(|shape| shape.path = redrawn(&shape.path));
    });
    Some(tolerance)
}

/// Changes shapes while their paths are stretched to pixels that are as high as they are wide.
fn in_square_pixels(shapes: &mut Vec<Shape>, pixel: Vec2, change: impl FnOnce(&mut Vec<Shape>)) {
    let stretch = Affine::scale_non_uniform(1.0, pixel.y / pixel.x);
    shapes.iter_mut().for_each(|shape| shape.path.apply_affine(stretch));
    change(shapes);
    shapes.iter_mut().for_each(|shape| shape.path.apply_affine(stretch.inverse()));
}

fn flatten(path: &BezPath, tolerance: f64) -> BezPath {
    /// The share of the tolerance given to kurbo, whose bound is approximate. The rest covers
    /// that and the rounding of coordinates.
    const SHARE: f64 = 0.85;
    let mut lines: Vec<PathEl> = Vec::new();
    kurbo::flatten(path, tolerance * SHARE, |element| lines.push(element));
    BezPath::from_vec(lines)
}
