//! Puts nodes where a spline is farthest left, right, up or down, with handles along an axis.

use kurbo::{Axis, CubicBez, ParamCurve, ParamCurveDeriv, ParamCurveExtrema};

use crate::fit::spline::{Kind, Node, Spline, along};

/// The sine of the greatest angle through which a tangent is turned to align it.
const AIMED: f64 = 0.25;

/// An extremum within this many pixels of a node gets none of its own, unless it stands out by a
/// third of that.
const CLEAR: f64 = 0.6;

const AXES: [Axis; 2] = [Axis::Horizontal, Axis::Vertical];

/// Aligns the tangent of each smooth node that lies just beside an extremum. The optimiser then
/// slides the node on to it.
pub(crate) fn aim(spline: &mut Spline) {
    for k in 0..spline.nodes.len() {
        let (before, node, after) =
            (spline.nodes[spline.before(k)], spline.nodes[k], spline.nodes[spline.after(k)]);
        if node.corner || node.aimed || [before.kind, node.kind] != [Kind::Cubic; 2] {
            continue;
        }
        for axis in AXES {
            let [from, slope, to] = [before.tangents[1], node.tangents[0], after.tangents[0]]
                .map(|t| t.get_coord(axis));
            let nearest = slope.abs() <= from.abs().min(to.abs());
            if from * to < 0.0 && nearest && slope.abs() < AIMED {
                spline.nodes[k].tangents = [along(axis.cross(), node.tangents[0]); 2];
                spline.nodes[k].aimed = true;
            }
        }
    }
}

/// Splits each cubic where it swings out beyond its ends by over some `depth`. The shape stays as it is.
pub(crate) fn split(spline: &mut Spline, samples: usize, depth: f64) {
    spline.rebuild(|old, k, nodes| {
        let mut cubic = old.cubic(k);
        let samples = old.samples(k, samples);
        let mut next = old.nodes[old.after(k)];
        let mut from = 0.0;
        while old.nodes[k].kind == Kind::Cubic
            && let Some((t, axis)) = swing(&cubic, depth)
        {
            let (head, tail) = (cubic.subsegment(0.0..t), cubic.subsegment(t..1.0));
            from += t * (1.0 - from);
            let first = samples.start + (from * samples.len() as f64).round() as isize;
            let tangent = along(axis.cross(), cubic.deriv().eval(t).to_vec2());
            if let Some(start) = nodes.last_mut() {
                start.handles[1] = head.p0.distance(head.p1);
            }
            let handles = [head.p2.distance(head.p3), tail.p0.distance(tail.p1)];
            nodes.push(Node { aimed: true, handles, ..Node::smooth(head.p3, tangent, first) });
            next.handles[0] = tail.p2.distance(tail.p3);
            cubic = tail;
        }

        next
    });
}

/// The first extremum of a cubic that is deep enough, and far enough from the ends, to need a node.
fn swing(cubic: &CubicBez, depth: f64) -> Option<(f64, Axis)> {
    let beyond = |axis: Axis, point: kurbo::Point, depth: f64| {
        let [a, b, c] = [cubic.p0, cubic.p3, point].map(|p| p.get_coord(axis));
        (c - a.max(b)).max(a.min(b) - c) > depth
    };
    let axis = |point| AXES.into_iter().find(|&axis| beyond(axis, point, depth));
    axis(cubic.p1).or(axis(cubic.p2))?;
    cubic.extrema().into_iter().find_map(|t| {
        let (point, velocity) = (cubic.eval(t), cubic.deriv().eval(t));
        let axis =
            if velocity.x.abs() < velocity.y.abs() { Axis::Horizontal } else { Axis::Vertical };
        let clear = point.distance(cubic.p0).min(point.distance(cubic.p3)) > CLEAR;
        beyond(axis, point, if clear { depth } else { depth.max(CLEAR / 3.0) }).then_some((t, axis))
    })
}
