//! A piecewise curve in Holmes's parameters, which make it G1 by construction.

use kurbo::{Axis, BezPath, CubicBez, Line, ParamCurve, ParamCurveDeriv, PathSeg, Point, Vec2};

/// The shape of a segment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Line,
    /// A line that runs exactly along an axis.
    Aligned(Axis),
    Cubic,
}

/// A knot, with the segment that leaves it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Node {
    pub at: Point,
    /// Unit tangents on arriving and on leaving. They are equal unless the node is a corner.
    pub tangents: [Vec2; 2],
    /// Lengths of the handles of the cubics that arrive and leave.
    pub handles: [f64; 2],
    /// Whether the tangents may differ. The ends of an open spline are corners.
    pub corner: bool,
    /// Whether the optimiser leaves the position alone.
    pub pinned: bool,
    /// Whether the optimiser leaves the tangents alone. A line still lends its own.
    pub aimed: bool,
    /// The segment that leaves.
    pub kind: Kind,
    /// The first sample of that segment. It rises along the spline, and on a loop it may run past
    /// either end of the samples. At the last node of an open spline it is the number of samples.
    pub first: isize,
}

impl Node {
    /// A smooth, free node that starts a cubic. Its handles have no length yet.
    pub fn smooth(at: Point, tangent: Vec2, first: isize) -> Self {
        let (tangents, handles) = ([tangent; 2], [0.0; 2]);
        Self {
            at,
            tangents,
            handles,
            corner: false,
            pinned: false,
            aimed: false,
            kind: Kind::Cubic,
            first,
        }
    }

    /// A smooth node at `t` on a cubic, which leaves its shape as it is if the nodes before and after
    /// are these `spans` of `t` away.
    pub fn on(cubic: &CubicBez, t: f64, spans: [f64; 2], first: isize) -> Self {
        let velocity = cubic.deriv().eval(t).to_vec2();
        let tangent =
            if velocity == Vec2::ZERO { Vec2::new(1.0, 0.0) } else { velocity.normalize() };
        let handles = spans.map(|span| span * velocity.length() / 3.0);
        Self { handles, ..Self::smooth(cubic.eval(t), tangent, first) }
    }

    /// A pinned corner that starts a line.
    pub fn vertex(at: Point, first: isize) -> Self {
        let smooth = Self::smooth(at, Vec2::new(1.0, 0.0), first);
        Self { corner: true, pinned: true, kind: Kind::Line, ..smooth }
    }
}

/// Lines and cubics, end to end.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Spline {
    pub nodes: Vec<Node>,
    /// Whether a last segment leads back to the first node.
    pub closed: bool,
}

impl Spline {
    /// The number of segments.
    pub fn count(&self) -> usize {
        self.nodes.len().saturating_sub(usize::from(!self.closed))
    }

    /// The index of the node after node `k`, around a loop.
    #[inline]
    pub fn after(&self, k: usize) -> usize {
        if k + 1 == self.nodes.len() { 0 } else { k + 1 }
    }

    /// The index of the node before node `k`, around a loop.
    #[inline]
    pub fn before(&self, k: usize) -> usize {
        if k == 0 { self.nodes.len() - 1 } else { k - 1 }
    }

    /// Node `k` of a loop over so many `samples`, where `k` may run on past the last node.
    pub fn node_on_laps(&self, k: usize, samples: usize) -> Node {
        let (node, laps) = (self.nodes[k % self.nodes.len()], k / self.nodes.len());
        Node { first: node.first + (laps * samples) as isize, ..node }
    }

    /// The samples of segment `k`, on a contour of `samples` in all.
    #[inline]
    pub fn samples(&self, k: usize, samples: usize) -> std::ops::Range<isize> {
        let next = self.after(k);
        self.nodes[k].first..self.nodes[next].first + if next == 0 { samples as isize } else { 0 }
    }

    /// From the start of segment `k` to its end.
    #[inline]
    pub fn chord(&self, k: usize) -> Vec2 {
        self.nodes[self.after(k)].at - self.nodes[k].at
    }

    /// Segment `k` as the cubic that its handles give.
    #[inline]
    pub fn cubic(&self, k: usize) -> CubicBez {
        let (a, b) = (&self.nodes[k], &self.nodes[self.after(k)]);
        CubicBez::new(
            a.at,
            a.at + a.tangents[1] * a.handles[1],
            b.at - b.tangents[0] * b.handles[0],
            b.at,
        )
    }

    /// Segment `k`.
    pub fn segment(&self, k: usize) -> PathSeg {
        match self.nodes[k].kind {
            Kind::Cubic => PathSeg::Cubic(self.cubic(k)),
            _ => PathSeg::Line(Line::new(self.nodes[k].at, self.nodes[self.after(k)].at)),
        }
    }

    /// Segment `k` as a cubic, even if it is a line.
    #[inline]
    pub fn curve(&self, k: usize) -> CubicBez {
        if self.nodes[k].kind == Kind::Cubic {
            return self.cubic(k);
        }
        let (start, end) = (self.nodes[k].at, self.nodes[self.after(k)].at);
        CubicBez::new(start, start.lerp(end, 1.0 / 3.0), start.lerp(end, 2.0 / 3.0), end)
    }

    /// The segments in order.
    pub fn segments(&self) -> impl Iterator<Item = PathSeg> + '_ {
        (0..self.count()).map(|k| self.segment(k))
    }

    /// The number of corners, not counting the ends of an open spline.
    pub fn corners(&self) -> usize {
        let corners = self.nodes.iter().filter(|node| node.corner).count();
        corners.saturating_sub(if self.closed { 0 } else { 2 })
    }

    /// Adds the spline to `path` as a subpath.
    pub fn append_to(&self, path: &mut BezPath) {
        let Some(start) = self.nodes.first() else { return };
        path.move_to(start.at);
        for k in 0..self.count() {
            match self.segment(k) {
                PathSeg::Line(_) if self.after(k) == 0 => {}
                segment => path.push(segment.as_path_el()),
            }
        }
        if self.closed {
            path.close_path();
        }
    }

    /// Rebuilds the spline a segment at a time, in linear time.
    ///
    /// `edit` gets the old spline, a segment, and the new nodes up to that segment's start. It may
    /// change the last of those and add more, and it returns the node that ends the segment.
    pub fn rebuild(&mut self, mut edit: impl FnMut(&Self, usize, &mut Vec<Node>) -> Node) {
        let mut nodes = Vec::with_capacity(self.nodes.len() + 2);
        nodes.extend(self.nodes.first());
        for k in 0..self.count() {
            let end = edit(self, k, &mut nodes);
            nodes.push(end);
        }
        self.nodes = nodes;
        if self.closed {
            self.weld();
        }
    }

    /// Shortens the handles of segment `k` for a node at `t` that leaves its shape as it is, and
    /// returns that node, which the caller is to insert.
    pub fn cut(&mut self, k: usize, t: f64, first: isize) -> Node {
        let (curve, next) = (self.curve(k), self.after(k));
        self.nodes[k].handles[1] = t * curve.p0.distance(curve.p1);
        self.nodes[next].handles[0] = (1.0 - t) * curve.p2.distance(curve.p3);
        Node { kind: self.nodes[k].kind, ..Node::on(&curve, t, [t, 1.0 - t], first) }
    }

    /// Makes line `k` a cubic of the same shape.
    pub fn bend(&mut self, k: usize) {
        let (next, third) = (self.after(k), self.chord(k).length() / 3.0);
        self.nodes[k].kind = Kind::Cubic;
        (self.nodes[k].handles[1], self.nodes[next].handles[0]) = (third, third);
    }

    /// Removes the segments that have no length.
    pub fn drop_empty(&mut self) {
        self.drop_within(1e-6);
    }

    /// Removes the segments whose ends are within some `length` of each other.
    pub fn drop_within(&mut self, length: f64) {
        let square = length * length;
        let lengthy = (0..self.count()).filter(|&k| self.chord(k).hypot2() > square).count();
        if lengthy == self.count() || lengthy < 2 {
            return;
        }
        self.rebuild(|old, k, nodes| {
            let next = old.nodes[old.after(k)];
            let Some(start) = nodes.pop_if(|_| old.chord(k).hypot2() <= square) else {
                return next;
            };
            let corner = start.corner || next.corner;
            let tangents =
                [if corner { start.tangents[0] } else { next.tangents[1] }, next.tangents[1]];
            let handles = [start.handles[0], next.handles[1]];
            Node { tangents, handles, corner, first: start.first, ..next }
        });
        // Two lines cannot meet smoothly, so the second bends.
        for k in 0..self.count() {
            let kinds = [self.before(k), k].map(|k| self.nodes[k].kind);
            if !self.nodes[k].corner && !kinds.contains(&Kind::Cubic) {
                self.bend(k);
            }
        }
        self.lend_directions();
    }

    /// Merges the last node, which repeats the first, into it.
    pub fn weld(&mut self) {
        if let (Some(end), Some(start)) = (self.nodes.pop(), self.nodes.first_mut()) {
            (start.tangents[0], start.handles[0]) = (end.tangents[0], end.handles[0]);
            start.corner |= end.corner;
            if !start.corner {
                start.tangents[0] = start.tangents[1];
            }
        }
    }

    /// Gives each line's direction to its ends, and through smooth nodes to its neighbours.
    pub fn lend_directions(&mut self) {
        for k in 0..self.count() {
            let (chord, next) = (self.chord(k), self.after(k));
            if self.nodes[k].kind == Kind::Cubic || chord == Vec2::ZERO {
                continue;
            }
            let direction = chord / chord.length();
            for (index, side) in [(k, 1), (next, 0)] {
                let node = &mut self.nodes[index];
                node.tangents[side] = direction;
                if !node.corner {
                    node.tangents[1 - side] = direction;
                }
            }
        }
    }

    /// Moves the ends of each axis-aligned line, where they are free, until it lies exactly along its axis.
    pub fn align_lines(&mut self) {
        for k in 0..self.count() {
            let Kind::Aligned(axis) = self.nodes[k].kind else { continue };
            let (ends, across) = ([k, self.after(k)], axis.cross());
            let [a, b] = ends.map(|index| self.nodes[index].at.get_coord(across));
            let place = match ends.map(|index| self.nodes[index].pinned) {
                [true, true] => {
                    self.nodes[k].kind = Kind::Line;
                    continue;
                }
                [true, false] => a,
                [false, true] => b,
                [false, false] => 0.5 * (a + b),
            };
            for index in ends {
                self.nodes[index].at.set_coord(across, place);
            }
        }
    }
}

/// The unit vector along `axis` that is nearest to `direction`.
pub(crate) fn along(axis: Axis, direction: Vec2) -> Vec2 {
    axis.pack_vec2(direction.get_coord(axis).signum(), 0.0)
}
