//! Grows and shrinks shapes, and finds the outline around them all.

use std::f64::consts::PI;

use kurbo::{BezPath, Circle, PathEl, PathSeg, Shape as _};
use rayon::prelude::*;

use super::parallel::parallel;
use super::region::{ACCURACY, Island, wound};
use crate::drawing::{Color, Paint, Shape};
use crate::numeric::geometry::{segments_with_length, subpaths};
use crate::warning::Warning;

/// All that lies within `distance` of the shapes, or for a negative distance, that far inside them.
/// They must have one paint, and merge where they meet. A stroke counts as the area that it covers.
pub(crate) fn offset(shapes: &[Shape], distance: f64, warnings: &mut Vec<Warning>) -> Vec<Shape> {
    // Where shapes overlap or abut there is no edge to move inwards.
    let merged = (distance < 0.0).then(|| offset(shapes, 0.0, warnings));
    let shapes = merged.as_deref().unwrap_or(shapes);
    let (areas, lost): (Vec<_>, Vec<_>) =
        shapes.par_iter().map(|shape| area(shape, distance)).unzip();
    warnings.extend(lost.into_iter().flatten());
    let filled = |island: Island| Shape {
        path: island.into_contours().flatten().collect(),
        paint: Paint::Fill,
        gradient: shapes[0].gradient.clone(),
        ..shapes[0]
    };
    wound(&areas.concat()).into_iter().map(filled).collect()
}

/// The outer contours of all that the shapes cover together. They are black unless the shapes have
/// one colour.
pub(crate) fn silhouette(shapes: &[Shape]) -> Vec<Shape> {
    let outlines =
        |shape: &Shape| area(shape, 0.0).0.into_iter().filter(|contour| contour.area() > 0.0);
    let outlines: Vec<BezPath> = shapes.par_iter().flat_map_iter(outlines).collect();
    let color =
        shapes.iter().map(|shape| shape.color).reduce(|a, b| if a == b { a } else { Color::BLACK });
    let outer = wound(&outlines).into_iter().filter(|island| !island.is_nested);
    outer
        .map(|island| Shape::new(island.outline, Paint::Fill, color.unwrap_or(Color::BLACK)))
        .collect()
}

/// The contours of one shape at a distance, which wind once around its area, and what is lost.
fn area(shape: &Shape, distance: f64) -> (Vec<BezPath>, Option<Warning>) {
    let (contours, lost) = match shape.paint {
        Paint::Fill => filled(&shape.path, distance),
        Paint::Stroke { width } => (stroked(&shape.path, width / 2.0 + distance), None),
    };
    let lost = contours.is_empty().then_some(Warning::ShapesVanished).or(lost);
    (contours, lost)
}

fn filled(path: &BezPath, distance: f64) -> (Vec<BezPath>, Option<Warning>) {
    let sign = path.area().signum();
    let contours: Vec<&[PathEl]> = subpaths(path).collect();
    // Each contour is cleared of its own loops first, which leaves the sweeps after it little to do.
    let moved = |&contour: &&[PathEl]| {
        let mut contour: BezPath = contour.iter().copied().collect();
        if contour.elements().last() != Some(&PathEl::ClosePath) {
            contour.close_path();
        }
        let is_hole = contour.area() * sign < 0.0;
        let contour = if contour.area() < 0.0 { contour.reverse_subpaths() } else { contour };
        let moved = grown(contour, if is_hole { -distance } else { distance });
        (
            if is_hole { moved.iter().map(BezPath::reverse_subpaths).collect() } else { moved },
            is_hole,
        )
    };
    let moved: Vec<(Vec<BezPath>, bool)> = contours.par_iter().map(moved).collect();
    let is_closed = moved.iter().any(|(contours, is_hole)| *is_hole && contours.is_empty());
    let has_holes = moved.iter().any(|&(_, is_hole)| is_hole);
    let contours: Vec<BezPath> = moved.into_iter().flat_map(|(contours, _)| contours).collect();
    // Holes that grow may meet each other and the outline.
    let contours = if distance < 0.0 && has_holes { simple(&contours) } else { contours };
    (contours, is_closed.then_some(Warning::HolesClosed))
}

/// What a contour of positive area encloses, grown by a distance.
fn grown(contour: BezPath, distance: f64) -> Vec<BezPath> {
    let segments = segments_with_length(contour.elements());
    if distance == 0.0 {
        vec![contour]
    } else if segments.is_empty() || distance < 0.0 && contour.area() <= PI * distance * distance {
        Vec::new()
    } else {
        simple(&[parallel(&segments, distance, ACCURACY)])
    }
}

/// All that lies within a radius of a path.
fn stroked(path: &BezPath, radius: f64) -> Vec<BezPath> {
    let around = |contour: &[PathEl]| {
        let mut segments = segments_with_length(contour);
        if segments.is_empty() {
            return contour[0].end_point().map(|dot| Circle::new(dot, radius).to_path(ACCURACY));
        }
        let back: Vec<PathSeg> = segments.iter().rev().map(PathSeg::reverse).collect();
        segments.extend(back);
        Some(parallel(&segments, radius, ACCURACY))
    };
    simple(&subpaths(path).filter(|_| radius > 0.0).filter_map(around).collect::<Vec<_>>())
}

/// Contours that do not cross, around the area that some others wind around positively.
fn simple(contours: &[BezPath]) -> Vec<BezPath> {
    wound(contours).into_iter().flat_map(Island::into_contours).collect()
}
