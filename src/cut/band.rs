//! The band of all points within a radius of a path.
//!
//! A disc's edge is led along the path and back. That curve winds around a point once for each separate
//! stretch of the path that is within the radius of it (the convolution of Guibas, Ramshaw and Stolfi).
//! So it winds positively around just the band, even if the path crosses itself.

use std::f64::consts::PI;

use kurbo::offset::offset_cubic;
use kurbo::{Arc, BezPath, Circle, ParamCurve, PathEl, PathSeg, Point, Shape as _, Vec2};

use super::region::{Island, wound};
use crate::numeric::geometry::{angle, segments_with_length, tangents};

/// How far the edge of a band may lie from the true one, in pixels. That is under a trace's own error.
pub(super) const ACCURACY: f64 = 0.02;

/// A turn that is within this many radians of turning right back goes around the outside.
const REVERSAL: f64 = 1e-6;

/// The band around one contour, closed or not.
pub(super) fn band(contour: &[PathEl], radius: f64) -> Vec<Island> {
    let mut segments = segments_with_length(contour);
    segments.extend(segments.iter().rev().map(PathSeg::reverse).collect::<Vec<_>>());
    match contour.first().and_then(PathEl::end_point) {
        Some(dot) if segments.is_empty() => vec![vec![Circle::new(dot, radius).to_path(ACCURACY)]],
        Some(_) => wound(&[parallel(&segments, radius)]),
        None => Vec::new(),
    }
}

/// The curve at a distance from a loop of segments, with all the loops that it makes itself.
fn parallel(segments: &[PathSeg], distance: f64) -> BezPath {
    let normals =
        |segment: &PathSeg| tangents(segment).map(|tangent| -tangent.turn_90() * distance);
    let (mut path, mut piece) = (BezPath::new(), BezPath::new());
    path.move_to(segments[0].start() + normals(&segments[0])[0]);
    for (segment, next) in segments.iter().zip(segments.iter().cycle().skip(1)) {
        let normal = normals(segment)[1];
        if let PathSeg::Line(line) = segment {
            path.line_to(line.p1 + normal);
        } else {
            offset_cubic(segment.to_cubic(), -distance, ACCURACY / 2.0, &mut piece);
            path.extend(piece.iter().skip(1));
        }
        join(&mut path, segment.end(), normal, normals(next)[0]);
    }
    path.close_path();
    path
}

/// Leads from one normal of a node to the next: around the node where they part, and straight across
/// where they overlap.
fn join(path: &mut BezPath, node: Point, from: Vec2, to: Vec2) {
    if (to - from).hypot() < ACCURACY / 2.0 {
        return;
    }
    let turn = angle(from, to);
    let turn = if turn < REVERSAL - PI { PI } else { turn };
    if turn > 0.0 {
        let arc = Arc::new(node, Vec2::splat(from.hypot()), from.atan2(), turn, 0.0);
        path.extend(arc.append_iter(ACCURACY / 2.0));
    } else {
        path.line_to(node + to);
    }
}
