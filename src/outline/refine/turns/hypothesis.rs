//! The ways in which a designer may have drawn a tight turn, and a first guess at each.

use std::f64::consts::TAU;
use std::ops::Range;

use kurbo::{Axis, Point, Vec2};

use super::part::Part;
use crate::fit::joint::{extrema, handles};
use crate::fit::model::TurnCosts;
use crate::fit::{self, Kind, Node, Spline};

/// The turns in radians from one side to the other for which hypotheses are drawn.
const ANGLES: Range<f64> = 0.4..4.2;

/// Sides that turn by more radians than this do not meet nearby.
const PARALLEL: f64 = 3.0;

/// The cosine of the greatest angle through which a blunt end is turned to align it.
const ALIGNABLE: f64 = 0.85;

/// An arc of more radians than this takes two cubics.
const HALVED: f64 = 2.3;

/// The share of the way to where the sides would meet that the handles of a nib may go.
const NIB: f64 = 0.75;

/// The least that is left of a side, and the most that it grows, in pixels.
const SIDE: [f64; 2] = [0.3, 3.0];

/// The samples of a line of under this many pixels cannot tell whether it is axis-aligned.
const SHORT_LINE: f64 = 6.0;

/// How a tight turn may have been drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Hypothesis {
    /// The sides meet in a corner.
    Pointed,
    /// It stays as it is, but that short axis-aligned lines in it and beside it may slant.
    Tilted,
    /// A short line cuts the sides off, with a corner at each end.
    Blunt,
    /// A short line along an axis cuts the sides off.
    Aligned,
    /// The sides run smoothly into an arc.
    Round,
    /// The sides run smoothly into one even cubic, as at the end of a pen's stroke.
    Nib,
}

impl Hypothesis {
    /// Whether a part's turn is drawn so already.
    pub fn is_that_of(self, part: &Part) -> bool {
        match (self, &part.spline.nodes[1..part.spline.count()]) {
            (Self::Pointed, [apex]) => apex.corner,
            (Self::Aligned | Self::Blunt, [a, b]) if a.corner && b.corner => {
                matches!((self, a.kind), (_, Kind::Aligned(_)) | (Self::Blunt, Kind::Line))
            }
            (Self::Round, nodes) => nodes.len() > 1 && part.turn.sharp == 0.0,
            _ => false,
        }
    }

    /// A part with its turn drawn so, if its sides allow that.
    pub fn draw(self, part: &Part, costs: &TurnCosts) -> Option<Spline> {
        if self == Self::Tilted {
            return tilted(part);
        }
        let ([before, after], old) = (part.sides(), &part.spline.nodes);
        let from = Node::on(&before, 1.0, [1.0; 2], 0);
        let to = Node::on(&after, 0.0, [1.0; 2], 0);
        let mut nodes = self.nodes(part, from, to, costs)?;

        // Each side grows or shrinks along its tangent, to its new end.
        let last = nodes.len() - 1;
        let grown = [
            (nodes[0].at - from.at).dot(from.tangents[0]),
            (to.at - nodes[last].at).dot(to.tangents[0]),
        ];
        let lengths = [before.p0.distance(from.at), to.at.distance(after.p3)];
        if !(0..2).all(|side| (SIDE[0] - lengths[side]..SIDE[1]).contains(&grown[side])) {
            return None;
        }
        let (mut start, mut end) = (old[0], old[old.len() - 1]);
        start.handles[1] = before.p0.distance(before.p1);
        nodes[0].handles[0] = from.handles[0] + grown[0];
        nodes[last].handles[1] = to.handles[1] + grown[1];
        end.handles[0] = after.p2.distance(after.p3);
        nodes[last].kind = old[old.len() - 2].kind;
        for k in 0..last {
            let (a, b) = (nodes[k], nodes[k + 1]);
            [nodes[k].handles[1], nodes[k + 1].handles[0]] =
                handles::natural(b.at - a.at, [a.tangents[1], b.tangents[0]]);
        }
        if self == Self::Nib {
            [nodes[0].handles[1], nodes[1].handles[0]] = nib(from, to, part.turn.middle);
        }

        // The new segments share out the samples between the cuts.
        let [low, high] = [(0, part.cuts[0]), (old.len() - 2, part.cuts[1])]
            .map(|(k, t)| old[k].first as f64 + t * (old[k + 1].first - old[k].first) as f64);
        for (node, place) in nodes.iter_mut().zip(1..) {
            let share = f64::from(place) / (last + 2) as f64;
            node.first = (low + share * (high - low)).round() as isize;
        }
        // Two axis-aligned lines that meet along one axis would fold on to each other.
        if self == Self::Aligned && [start.kind, nodes[last].kind].contains(&nodes[0].kind) {
            return None;
        }
        let mut spline = Spline { nodes: [&[start], &nodes[..], &[end]].concat(), closed: false };
        extrema::aim(&mut spline);
        spline.align_lines();
        Some(spline)
    }

    /// The nodes of the turn, between sides that are cut at `from` and at `to`.
    fn nodes(self, part: &Part, from: Node, to: Node, costs: &TurnCosts) -> Option<Vec<Node>> {
        let (arrive, leave, sign) = (from.tangents[0], to.tangents[0], part.turn.angle.signum());
        let angle = (sign * arrive.cross(leave)).atan2(arrive.dot(leave)).rem_euclid(TAU);
        let halfway = kurbo::Affine::rotate(0.5 * sign * angle) * arrive.to_point();
        let halfway = halfway.to_vec2();
        let outward = halfway.turn_90() * -sign;
        let tip = part.turn.middle
            - outward
                * if Self::Pointed.is_that_of(part) {
                    costs.corner_set_back
                } else {
                    costs.set_back
                };

        let corner = |at: Point, tangents: [Vec2; 2], kind: Kind| Node {
            corner: true,
            tangents,
            kind,
            ..Node::smooth(at, arrive, 0)
        };
        let meet = |side: Node, through: Point, along: Vec2| {
            let tangent = side.tangents[0];
            side.at + tangent * (along.cross(through - side.at) / along.cross(tangent))
        };
        let cut = |along: Vec2, kind: Kind| {
            let [a, b] = [from, to].map(|side| meet(side, tip, along));
            let ends = [corner(a, [arrive, along], kind), corner(b, [along, leave], kind)];
            ((b - a).dot(along) > 0.2).then(|| ends.to_vec())
        };
        let (base, height) =
            (from.at.midpoint(to.at), (tip - from.at.midpoint(to.at)).dot(outward));
        match self {
            _ if !ANGLES.contains(&angle) => None,
            Self::Pointed if angle < PARALLEL => {
                Some(vec![corner(meet(from, to.at, leave), [arrive, leave], Kind::Cubic)])
            }
            Self::Blunt if angle > costs.end => cut(halfway, Kind::Line),
            Self::Aligned
                if angle > costs.end && halfway.x.abs().max(halfway.y.abs()) > ALIGNABLE =>
            {
                let is_flat = halfway.x.abs() > halfway.y.abs();
                let axis = if is_flat { Axis::Horizontal } else { Axis::Vertical };
                cut(fit::along(axis, halfway), Kind::Aligned(axis))
            }
            Self::Round if angle > HALVED && height > 0.1 => {
                Some(vec![from, Node::smooth(base + outward * (height + 0.2), halfway, 0), to])
            }
            Self::Round | Self::Nib => Some(vec![from, to]),
            _ => None,
        }
    }
}

/// The handles of a cubic from one side to the other that reaches towards a `tip`, and makes no loop.
fn nib(from: Node, to: Node, tip: Point) -> [f64; 2] {
    let (chord, [arrive, leave]) = (to.at - from.at, [from.tangents[0], to.tangents[0]]);
    let natural = handles::natural(chord, [arrive, leave]);
    // The middle of a cubic lies 3/8 of its handles' sum beyond that of its chord.
    let (outward, beyond) = (arrive - leave, tip - from.at.midpoint(to.at));
    let reaching = beyond.dot(outward) / (0.375 * outward.hypot2());
    let meeting = [chord.cross(leave), arrive.cross(chord)].map(|area| area / arrive.cross(leave));
    [0, 1].map(|side| {
        let most =
            if meeting[0].min(meeting[1]) > 0.0 { NIB * meeting[side] } else { f64::INFINITY };
        reaching.min(most).max(natural[side].min(most))
    })
}

/// A part with its short axis-aligned lines set free, if it has any.
fn tilted(part: &Part) -> Option<Spline> {
    let mut spline = part.spline.clone();
    for k in 0..spline.count() {
        if matches!(spline.nodes[k].kind, Kind::Aligned(_)) && spline.chord(k).length() < SHORT_LINE
        {
            spline.nodes[k].kind = Kind::Line;
        }
    }
    (spline != part.spline).then_some(spline)
}
