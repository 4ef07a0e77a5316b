//! Changes to a contour that do not lower its count of nodes: smoothing a corner, adding a node.

use kurbo::{ParamCurve, Vec2};

use super::constrain::Sampled;
use super::{Merger, axis};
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
                let whole = self.outline.clone();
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
                    self.outline = whole;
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
        let Sampled { spline, samples } = &mut self.outline;
        let (segment, next, kind) = (spline.segment(k), spline.after(k), spline.nodes[k].kind);
        let [before, after] = [0.0..t, t..1.0].map(|range| super::arms(&segment.subsegment(range)));
        spline.nodes[k].handles[1] = before[0].length();
        spline.nodes[next].handles[0] = after[1].length();
        let node = Node::smooth(segment.eval(t), after[0].normalize(), 0);
        let handles = [before[1], after[0]].map(Vec2::length);
        spline.nodes.insert(k + 1, Node { handles, kind, ..node });
        let passed = samples[k].partition_point(|sample| (sample.at - node.at).dot(after[0]) < 0.0);
        let rest = samples[k].split_off(passed);
        samples.insert(k + 1, rest);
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
