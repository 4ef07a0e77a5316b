//! Changes a few pieces of a contour, and fits them again together with their neighbours.

use std::hash::{DefaultHasher, Hash, Hasher};

use kurbo::Point;

use super::Merger;
use super::constrain::{fit, foreign_pixels};
use crate::fit::joint::handles;
use crate::fit::{Kind, Node};

/// How near to a spared point nothing changes, in pixels. A sharp corner can move nearly that far.
const SPARED: f64 = 2.0;

/// The step in pixels to which nodes are rounded to tell whether they have moved.
const SAME_PLACE: f64 = 0.1;

impl Merger<'_> {
    /// Tries to replace some pieces by one, or to fit a single piece again.
    pub(super) fn merge(&mut self, from: usize, pieces: usize, kind: Kind) -> bool {
        self.replace(from, pieces, kind, [None; 2])
    }

    /// Tries to replace some pieces by one, with other nodes at the ends where they are given.
    pub(super) fn replace(
        &mut self,
        from: usize,
        pieces: usize,
        kind: Kind,
        ends: [Option<Node>; 2],
    ) -> bool {
        let count = self.count();
        let (from, to) = (from + count, from + count + pieces);
        let first = from - 1 - usize::from(self.outline.spline.is_tied(from - 1, 1));
        let last = to + 1 + usize::from(self.outline.spline.is_tied(to + 1, 0));
        if last - first > count {
            return false;
        }
        let mut change = DefaultHasher::new();
        (kind == Kind::Cubic, ends.map(|end| end.is_some()), self.wary.len(), from - first, pieces)
            .hash(&mut change);
        for node in (first..=last).map(|k| self.node(k)) {
            [node.at.x, node.at.y].map(|value| (value / SAME_PLACE) as i64).hash(&mut change);
        }
        // A change that works is taken off again below.
        if !self.failed.insert(change.finish()) {
            return false;
        }
        let segments = first % count..first % count + last - first;
        let mut window = self.outline.window(segments.clone());
        let passes = |&point: &Point| {
            window.contour.samples.iter().any(|sample| sample.at.distance(point) < SPARED)
        };
        if self.spared.iter().any(passes) {
            return false;
        }
        let foreign = foreign_pixels(&window.spline, self.bits);
        let (start, end) = (from - first, to - first);
        let nodes = &mut window.spline.nodes;
        for (index, node) in [start, end].into_iter().zip(ends) {
            nodes[index] = Node { first: nodes[index].first, ..node.unwrap_or(nodes[index]) };
        }
        // A flat crest shrinks to a node in its middle.
        for (node, inner, piece, outer) in
            [(start, start + 1, start, 0), (end, end - 1, end - 1, 1)]
        {
            if matches!(nodes[piece].kind, Kind::Aligned(_))
                && !nodes[node].corner
                && kind == Kind::Cubic
            {
                let middle = nodes[node].at.midpoint(nodes[inner].at);
                nodes[node].handles[outer] += middle.distance(nodes[node].at);
                nodes[node].at = middle;
            }
        }
        nodes.drain(start + 1..end);
        nodes[start].kind = kind;
        let tangents = [nodes[start].tangents[1], nodes[start + 1].tangents[0]];
        if pieces > 1 {
            [nodes[start].handles[1], nodes[start + 1].handles[0]] =
                handles::natural(nodes[start + 1].at - nodes[start].at, tangents);
        }
        // A line cannot take the direction of another line, or leave an extremum.
        let bound = |node: usize, beside: usize| {
            !nodes[node].corner && (nodes[node].aimed || nodes[beside].kind != Kind::Cubic)
        };
        if pieces > 1
            && kind == Kind::Line
            && (bound(start, start - 1) || bound(start + 1, start + 1))
        {
            return false;
        }
        let before: Vec<Point> = nodes.iter().map(|node| node.at).collect();
        for end in [0, nodes.len() - 1] {
            nodes[end].aimed = true;
        }
        if fit(&mut window, self.bits, self.scale.margin, &foreign, &self.wary)
            .is_none_or(|stray| stray > self.scale.stray)
        {
            return false;
        }
        let nodes = &window.spline.nodes;
        // An extremum that slides far makes a symmetric bowl lopsided.
        let slid = |(node, at): (&Node, &Point)| {
            node.aimed && node.at.distance(*at) > self.scale.line / 6.0
        };
        if nodes.iter().zip(&before).any(slid) {
            return false;
        }
        self.failed.remove(&change.finish());
        self.outline.splice(vec![(segments, window)]);
        true
    }
}
