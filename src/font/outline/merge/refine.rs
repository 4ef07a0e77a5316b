//! Changes to a contour that do not lower its count of nodes: smoothing a corner, adding a node.

use kurbo::Vec2;

use super::{Merger, axis};
use crate::fit::joint::Fitting;
use crate::fit::{Kind, Node};

/// How far to each side a corner is rounded off if its whole curves cannot give way, in pixels.
const FILLET: f64 = 3.0;

impl Merger<'_> {
    /// Makes the slight corners beside curves smooth, where the centres allow it.
    pub(super) fn smoothen(&mut self) {
        // Backwards, so that new nodes move only those that are done.
        for index in (0..self.count()).rev() {
            let (node, before) = (*self.node(index), self.outline.spline.before(index));
            let curved = [before, index].iter().any(|&k| self.node(k).kind == Kind::Cubic);
            if !node.corner || !self.may_go(index) || !curved || self.make_smooth(index) {
                continue;
            }
            if extreme_tangent(&node).is_some() {
                let whole = self.outline.spline.clone();
                let share = |k: usize| (FILLET / self.chord(k, 1).length()).min(0.5);
                let (back, on) = (1.0 - share(before), share(index));
                self.insert_node(index, on);
                let before = self.outline.spline.before(index);
                self.insert_node(before, back);
                let index = self.outline.spline.after(before + 1);
                for near in [before + 1, index] {
                    self.outline.spline.nodes[near].kind = Kind::Cubic;
                }
                if !self.make_smooth(index) {
                    self.outline.spline = whole;
                }
            }
        }
    }

    /// Tries to give a corner with a curve beside it one tangent.
    fn make_smooth(&mut self, index: usize) -> bool {
        let (node, before) = (*self.node(index), self.outline.spline.before(index));
        let [arrive, leave] = node.tangents;
        let (tangent, arriving) = match [before, index].map(|k| self.node(k).kind) {
            [Kind::Cubic, Kind::Cubic] => (extreme_tangent(&node).unwrap_or(arrive + leave), 0),
            [Kind::Cubic, _] => (leave, 1),
            _ => (arrive, 0),
        };
        let (tangents, aimed) = ([tangent.normalize(); 2], axis(tangent).is_some());
        let mut ends = [None; 2];
        ends[arriving] = Some(Node { corner: false, tangents, aimed, ..node });
        self.replace([index, before][arriving], 1, Kind::Cubic, ends)
    }

    /// Gives a cubic one more node, near parameter `t`, and tries to fit it again.
    pub(super) fn split(&mut self, k: usize, t: f64) -> bool {
        self.node(k).kind == Kind::Cubic && {
            self.insert_node(k, t.clamp(0.3, 0.7));
            self.merge(k, 1, Kind::Cubic)
        }
    }

    /// Puts a smooth node on piece `k` without changing its shape.
    fn insert_node(&mut self, k: usize, t: f64) {
        let (mut samples, Fitting { spline, contour, .. }) =
            (self.outline.samples(k), &mut self.outline);
        let node = spline.cut(k, t, samples.end);
        let ahead =
            samples.find(|&index| (contour.at(index) - node.at).dot(node.tangents[1]) >= 0.0);
        spline.nodes.insert(k + 1, Node { first: ahead.unwrap_or(node.first), ..node });
    }
}

/// The direction along an axis that lies between a corner's two tangents, if one does.
fn extreme_tangent(node: &Node) -> Option<Vec2> {
    match node.tangents {
        [arrive, leave] if arrive.x * leave.x <= 0.0 => Some(Vec2::new(0.0, leave.y)),
        [arrive, leave] if arrive.y * leave.y <= 0.0 => Some(Vec2::new(leave.x, 0.0)),
        _ => None,
    }
}
