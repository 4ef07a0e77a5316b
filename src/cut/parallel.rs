//! The curve that runs beside a closed contour at a fixed distance, with all its loops.
//!
//! It winds around a point as often as the disc of that radius about the point meets the shape in
//! separate pieces (the convolution of Guibas, Ramshaw and Stolfi). So where it winds positively is
//! the grown shape. The same holds for shrinking, unless one disc can hold the whole contour.

use std::f64::consts::PI;

use kurbo::offset::offset_cubic;
use kurbo::{Arc, BezPath, ParamCurve, PathEl, PathSeg, Point, Vec2};

use crate::numeric::geometry::{angle, tangents};

/// A turn that is within this many radians of turning right back goes around the outside.
const REVERSAL: f64 = 1e-6;

/// The curve at `distance` outside a contour of positive area, or inside it for a negative distance,
/// to within `accuracy`. The contour must have segments, and each a length.
pub(super) fn parallel(contour: &[PathSeg], distance: f64, accuracy: f64) -> BezPath {
    let normals =
        |segment: &PathSeg| tangents(segment).map(|tangent| -tangent.turn_90() * distance);
    let start = contour[0].start() + normals(&contour[0])[0];
    let (mut path, mut piece) = (BezPath::new(), BezPath::new());
    path.move_to(start);
    for (segment, next) in contour.iter().zip(contour.iter().cycle().skip(1)) {
        let normal = normals(segment)[1];
        if let PathSeg::Line(line) = segment {
            path.line_to(line.p1 + normal);
        } else {
            offset_cubic(segment.to_cubic(), -distance, accuracy, &mut piece);
            path.extend(piece.iter().skip(1));
        }
        join(&mut path, segment.end(), [normal, normals(next)[0]], distance, accuracy);
    }
    if let Some(PathEl::LineTo(end) | PathEl::CurveTo(_, _, end)) = path.elements_mut().last_mut() {
        *end = start;
    }
    path.close_path();
    path
}

/// Leads from one normal of a node to the next: around the node where they part, and straight across
/// where they overlap.
fn join(path: &mut BezPath, node: Point, [from, to]: [Vec2; 2], distance: f64, accuracy: f64) {
    if (to - from).hypot() < accuracy {
        return;
    }
    let turn = angle(from, to);
    let turn = if turn.abs() > PI - REVERSAL { PI.copysign(distance) } else { turn };
    if turn * distance > 0.0 {
        let arc = Arc::new(node, Vec2::splat(distance.abs()), from.atan2(), turn, 0.0);
        path.extend(arc.append_iter(accuracy));
    } else {
        path.line_to(node + to);
    }
}
