//! Grows and shrinks shapes, and finds the outline around them all.

use kurbo::{BezPath, ParamCurve, Shape as _};
use rayon::prelude::*;

use super::band::{ACCURACY, band};
use super::region::{Island, union, wound};
use super::tidy::with_fewer_nodes;
use crate::drawing::{Color, Paint, Shape};
use crate::numeric::geometry::{closed, subpaths};
use crate::warning::Warning;
use crate::watch;

/// All that lies within `distance` of the shapes, or for a negative distance, that far inside them.
/// They must have one paint, and merge where they meet. A stroke counts as the area that it covers.
pub(crate) fn offset(shapes: &[Shape], distance: f64, warnings: &mut Vec<Warning>) -> Vec<Shape> {
    let islands = covered(shapes).into_par_iter();
    let (moved, lost): (Vec<_>, Vec<_>) = islands.map(|island| moved(island, distance)).unzip();
    warnings.extend(lost.into_iter().flatten());
    let moved = moved.into_iter().flatten().collect();
    let islands = if distance > 0.0 { union(moved) } else { moved };
    let filled = |island: Island| Shape {
        path: island.iter().flat_map(|contour| with_fewer_nodes(contour, ACCURACY)).collect(),
        paint: Paint::Fill,
        gradient: shapes[0].gradient.clone(),
        ..shapes[0]
    };
    islands.into_par_iter().map(filled).collect()
}

/// The outer contours of all that the shapes cover together. They are black unless the shapes have
/// one colour.
pub(crate) fn silhouette(shapes: &[Shape]) -> Vec<Shape> {
    let outlines = |islands: Vec<Island>| -> Vec<BezPath> {
        islands.into_iter().filter_map(|island| island.into_iter().next()).collect()
    };
    let colors = shapes.iter().map(|shape| shape.color);
    let color = colors.reduce(|a, b| if a == b { a } else { Color::BLACK }).unwrap_or(Color::BLACK);
    // Once the holes are filled, what lay in them is covered.
    let outer = outlines(wound(&outlines(covered(shapes))));
    outer.into_iter().map(|outline| Shape::new(outline, Paint::Fill, color)).collect()
}

/// The area that some shapes and strokes cover together.
fn covered(shapes: &[Shape]) -> Vec<Island> {
    let contours = |shape: &Shape| -> Vec<BezPath> {
        match shape.paint {
            Paint::Stroke { width } => subpaths(&shape.path)
                .flat_map(|contour| band(contour, width / 2.0))
                .flatten()
                .collect(),
            Paint::Fill => {
                let path = closed(&shape.path);
                let path = if path.area() < 0.0 { path.reverse_subpaths() } else { path };
                subpaths(&path).map(|contour| contour.iter().copied().collect()).collect()
            }
        }
    };
    wound(&shapes.par_iter().flat_map_iter(contours).collect::<Vec<_>>())
}

/// An island with or without the bands around its contours, and what is lost by that.
fn moved(island: Island, distance: f64) -> (Vec<Island>, Option<Warning>) {
    watch::check();
    let band_of = |contour: &BezPath| band(contour.elements(), distance.abs());
    let bands: Vec<Vec<Island>> = island.par_iter().map(band_of).collect();
    let is_left_open = |(hole, band): (&BezPath, &Vec<Island>)| {
        let mut edges =
            band.iter().flat_map(|band| &band[1..]).filter_map(|edge| edge.segments().next());
        edges.any(|edge| hole.contains(edge.start()))
    };
    let closes_hole = distance > 0.0 && !island.iter().zip(&bands).skip(1).all(is_left_open);
    let signed = |edge: BezPath| if distance > 0.0 { edge } else { edge.reverse_subpaths() };
    let bands = union(bands.into_iter().flatten().collect()).into_iter().flatten().map(signed);
    let islands = wound(&island.into_iter().chain(bands).collect::<Vec<_>>());
    let lost = islands
        .is_empty()
        .then_some(Warning::ShapesVanished)
        .or(closes_hole.then_some(Warning::HolesClosed));
    (islands, lost)
}
