//! Carries the flat ends of a stroke on to their edge. The round pen stops a radius short of it.

use kurbo::{ParamCurve, Point, Vec2};

use crate::fit::{Kind, Spline};
use crate::stroke::arm::unit;
use crate::stroke::gauge::Gauge;

/// The corners of an end are probed this many radii before and beside its centre, which is as far
/// outside a round cap as it is inside a square one.
const CORNER: f64 = 0.83;

/// The level from which a corner is inked. A square corner of a fine line is blurred to about 0.5, and
/// a round cap there to 0.3.
const INKED: f64 = 0.41;

/// The longest step of a cubic's parameter beyond its end that keeps to its course.
const FARTHEST: f64 = 0.5;

/// Lengthens a stroke of some `radius` at one end, if that is flat.
pub(super) fn square_off(spline: &mut Spline, side: usize, radius: f64, gauge: &Gauge) {
    let (end, k) = (side * spline.count(), side * (spline.count() - 1));
    let node = spline.nodes[end];
    let heading = node.tangents[1 - side] * (2.0 * side as f64 - 1.0);
    let Some(length) = to_flat_edge(node.at, heading, radius, gauge) else { return };
    let step = length / (3.0 * node.handles[1 - side]);
    if spline.nodes[k].kind == Kind::Cubic && step < FARTHEST {
        let longer = spline.cubic(k).subsegment([-step..1.0, 0.0..1.0 + step][side].clone());
        let arms = [longer.p1 - longer.p0, longer.p3 - longer.p2];
        (spline.nodes[k].handles[1], spline.nodes[k + 1].handles[0]) =
            (arms[0].length(), arms[1].length());
        spline.nodes[end].at = [longer.p0, longer.p3][side];
        spline.nodes[end].tangents = [unit(arms[side]); 2];
    } else {
        spline.nodes[end].at += heading * length;
        spline.nodes[end].handles[1 - side] += length;
    }
}

/// The distance from the centre of a cap to the edge ahead, if the ink has a corner on both sides.
fn to_flat_edge(at: Point, heading: Vec2, radius: f64, gauge: &Gauge) -> Option<f64> {
    let length = gauge.reach(at, heading, gauge.level(at), radius + 2.0 * gauge.spread())?;
    let along = at + heading * (length - (1.0 - CORNER) * radius);
    let levels =
        |aside: f64| [-aside, aside].map(|aside| gauge.level(along + heading.turn_90() * aside));
    // Ink that goes on beside a corner is another stroke's.
    let is_bare = levels(radius + gauge.spread()).into_iter().all(|level| level < INKED);
    let [left, right] = levels(CORNER * radius);
    (is_bare && left.midpoint(right) > INKED && left.min(right) > INKED / 2.0).then_some(length)
}
