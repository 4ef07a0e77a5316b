//! Finds where a contour may have a corner or a smooth knot.
//!
//! A polygon is fitted to the samples, and a vertex whose angle is sharp enough is a corner (Plass
//! and Stone). At a few pixels to a feature, a tight curve has such an angle too. So a vertex that
//! is not clearly one or the other is offered as both, and the knot search takes the one
//! that fits better for its cost.

mod candidate;
mod extrema;
pub(crate) mod points;
mod polygon;
mod straight;
mod thresholds;
mod turn;
mod vertex;

pub(crate) use candidate::{Candidate, Role};
pub(crate) use thresholds::Thresholds;
pub(crate) use vertex::{CORNER_ANGLE, rounded_off};

use kurbo::Axis;

use crate::contour::{Contour, Precision};

/// The candidate knots of a contour with at least two samples, in order along it.
pub(crate) fn candidates(
    contour: &Contour,
    precision: &Precision,
    corner_angle: f64,
    thresholds: &Thresholds,
) -> Vec<Candidate> {
    let last = contour.samples.len() - 1;
    let (mut candidates, mut anchors) = (Vec::with_capacity(last / 2 + 8), Vec::with_capacity(32));
    let depth = thresholds.extremum_depth * precision.noise;
    for axis in [Axis::Horizontal, Axis::Vertical] {
        let from = anchors.len();
        extrema::extrema(contour, axis, depth, &mut anchors);
        let inside = anchors[from..].iter().filter(|&&sample| contour.is_inside(sample));
        candidates.extend(
            inside.map(|&sample| Candidate::new(sample, Role::Extremum(axis), f64::INFINITY)),
        );
    }
    if !contour.closed || anchors.is_empty() {
        anchors.extend([0, last]);
    }
    anchors.sort_unstable();
    anchors.dedup();
    let vertices = polygon::polygon(contour, &anchors, thresholds.polygon * precision.feature);
    for index in 0..vertices.len() {
        vertex::read(
            contour,
            &vertices,
            index,
            precision,
            corner_angle,
            thresholds,
            &mut candidates,
        );
    }
    straight::add_ends(contour, &vertices, precision, thresholds, &mut candidates);
    // Of two candidates of a kind at one sample, the one of higher rank stays.
    candidates.sort_by(|a, b| {
        (a.sample, a.is_corner()).cmp(&(b.sample, b.is_corner())).then(b.rank.total_cmp(&a.rank))
    });
    candidates.dedup_by(|candidate, kept| {
        let same = candidate.sample == kept.sample
            && (candidate.is_corner() == kept.is_corner() || candidate.role == Role::Split);
        if same && candidate.role == Role::Split {
            *kept = *candidate;
        }
        same
    });
    candidates
}
