//! Keeps the sides of a needle-sharp corner apart.
//!
//! They can pass through each other by less than a search for crossings sees, and a program that
//! unites or offsets outlines would still trip over that.

use kurbo::{Affine, ParamCurve};

use crate::fit::{Kind, Spline};

/// The least angle in radians between the sides of a corner. Rounding for output cannot close it.
const OPENING: f64 = 0.012;

/// The cosine of the turn from which a corner is examined.
const NEEDLE: f64 = -0.95;

/// How far in pixels from the corner its sides tell which way round they lie.
const CLEAR: f64 = 0.6;

/// The most that a control point is moved, in pixels. A deeper fold shows as a crossing.
const MOST_MOVED: f64 = 0.15;

/// Opens the corners of a closed spline whose sides touch or have just passed each other, and
/// removes those at which a line doubles back on another. Says whether there were any.
pub(super) fn open_cusps(spline: &mut Spline) -> bool {
    let (mut spikes, mut opened) = (Vec::new(), false);
    for k in 0..spline.nodes.len() {
        let (before, node) = (spline.before(k), spline.nodes[k]);
        if node.corner && [spline.nodes[before].kind, node.kind].contains(&Kind::Cubic) {
            open(spline, k);
            opened |= spline.nodes[k] != node;
        } else if node.corner && doubles_back(spline, k) {
            spline.nodes[before].kind = Kind::Line;
            spikes.push(k);
        }
    }
    if !spikes.is_empty() && spikes.len() + 3 <= spline.count() {
        let mut numbers = 0..;
        spline.nodes.retain(|_| numbers.next().is_some_and(|k| spikes.binary_search(&k).is_err()));
        spline.drop_empty();
        spline.lend_directions();
    }
    opened || !spikes.is_empty()
}

fn doubles_back(spline: &Spline, k: usize) -> bool {
    let (arrive, leave) = (spline.chord(spline.before(k)), spline.chord(k));
    arrive.cross(leave).abs() < -0.2 * OPENING * arrive.dot(leave)
}

/// Turns a handle at corner `k` until the sides leave it the way round that they go on.
fn open(spline: &mut Spline, k: usize) {
    let (before, node) = (spline.before(k), spline.nodes[k]);
    let (back, on) = (-node.tangents[0], node.tangents[1]);
    if -back.dot(on) > NEEDLE {
        return;
    }
    let lengths = [before, k].map(|segment| spline.chord(segment).length());
    let [a, b] = lengths.map(|length| CLEAR.min(lengths[0]).min(lengths[1]) / length);
    let beyond = [spline.curve(before).eval(1.0 - a), spline.curve(k).eval(b)];
    let way = (beyond[0] - node.at).cross(beyond[1] - node.at).signum();
    let lacking = OPENING - way * back.cross(on);
    let is_cubic = [before, k].map(|segment| spline.nodes[segment].kind == Kind::Cubic);
    let side = usize::from(!is_cubic[0] || is_cubic[1] && node.handles[1] < node.handles[0]);
    if lacking > 0.0 && lacking * node.handles[side] < MOST_MOVED {
        let turn = Affine::rotate(way * if side == 1 { lacking } else { -lacking });
        spline.nodes[k].tangents[side] = (turn * node.tangents[side].to_point()).to_vec2();
    }
}

#[cfg(test)]
mod tests {
    use kurbo::Vec2;

    use super::*;
    use crate::fit::Node;

    fn polygon(corners: &[(f64, f64)]) -> Spline {
        let nodes = corners.iter().map(|&at| Node::vertex(at.into(), 0)).collect();
        let mut spline = Spline { nodes, closed: true };
        spline.lend_directions();
        spline
    }

    #[test]
    fn a_curve_that_dips_through_the_line_beside_it_is_lifted_clear() {
        let mut spline = polygon(&[(4.0, 0.0), (0.0, 0.0), (4.0, 3.0)]);
        (spline.nodes[1].kind, spline.nodes[1].handles[1]) = (Kind::Cubic, 1.0);
        spline.nodes[1].tangents[1] = Vec2::from_angle(-0.03);
        let lowest = |spline: &Spline| {
            (1..200).map(|i| spline.cubic(1).eval(f64::from(i) / 1e3).y).fold(1.0, f64::min)
        };
        assert!(lowest(&spline) < 0.0);
        open_cusps(&mut spline);
        assert!(lowest(&spline) > 0.0);
    }

    #[test]
    fn a_spike_of_no_width_goes() {
        let mut spline = polygon(&[(0.0, 0.0), (2.0, 0.0), (3.0, 1.0), (2.0, 0.0), (0.0, 2.0)]);
        open_cusps(&mut spline);
        assert_eq!(spline.count(), 3);
    }
}
