//! The segments of a closed spline from one side of a tight turn to the other.

use std::ops::Range;

use kurbo::{CubicBez, ParamCurve};

use super::turn::{Place, Turn};
use crate::fit::{Kind, Spline};

/// What is left of a line, and of a cubic, between a cut and a smooth node belongs to the turn if
/// it is shorter than this many pixels.
const STUB: [f64; 2] = [0.2, 1.0];

/// The segments that a turn touches.
pub(super) struct Part {
    /// Those segments as they are, with their ends held.
    pub spline: Spline,
    pub turn: Turn,
    /// The parameters at which the turn is cut from the first segment and from the last.
    pub cuts: [f64; 2],
    /// The index of the first segment in the whole.
    start: usize,
}

impl Part {
    /// `None` if the turn leaves nothing of a spline over so many `samples` to hold on to.
    pub fn of(whole: &Spline, turn: Turn, samples: usize) -> Option<Self> {
        let count = whole.count();
        let is_stub = |place: Place, node: usize| {
            let (segment, node) = (place.segment % count, &whole.nodes[node % count]);
            let least = STUB[usize::from(whole.nodes[segment].kind == Kind::Cubic)];
            !node.corner && whole.curve(segment).eval(place.t).distance(node.at) < least
        };
        // A lap on, there is a segment before any.
        let [mut from, mut to] = turn.cuts.map(|cut| Place { segment: cut.segment + count, ..cut });
        if is_stub(from, from.segment) {
            from = Place { segment: from.segment - 1, t: 1.0 };
        }
        if is_stub(to, to.segment + 1) {
            to = Place { segment: to.segment + 1, t: 0.0 };
        }
        let (start, length) = (from.segment % count, to.segment + 1 - from.segment);
        if length > count {
            return None;
        }
        let spline = whole.window(start..start + length, samples);
        Some(Self { spline, turn, cuts: [from.t, to.t], start })
    }

    /// The plain sides before and after the turn.
    pub fn sides(&self) -> [CubicBez; 2] {
        let last = self.spline.count() - 1;
        [
            self.spline.curve(0).subsegment(0.0..self.cuts[0]),
            self.spline.curve(last).subsegment(self.cuts[1]..1.0),
        ]
    }

    /// Its segments in the whole, which may run on past the last one.
    pub fn segments(&self) -> Range<usize> {
        self.start..self.start + self.spline.count()
    }

    /// Whether segment `k` of the whole is one of its own.
    pub fn has(&self, k: usize, whole: &Spline) -> bool {
        [k, k + whole.count()].iter().any(|k| self.segments().contains(k))
    }
}
