//! A fitted contour as it is kept until it is written: without what its lines imply.

use std::ops::Range;

use kurbo::{BezPath, CubicBez, Point, Rect, Vec2};

use super::fitted::Fitted;
use crate::fit::joint::Errors;
use crate::fit::{Kind, Node, Spline};
use crate::numeric::geometry::hull;

/// Segments that share a box. Fewer would take more memory, and more would be read in vain by the
/// search for crossings.
const STRETCH: usize = 8;

/// Pixels by which a box is widened, so that it holds its segments wherever they are moved to.
const ROUNDING: f64 = 1e-3;

/// The flags of a node.
const CORNER: u8 = 1;
const PINNED: u8 = 2;
const AIMED: u8 = 4;
/// The arms on arriving and on leaving are kept.
const HAS_ARM: [u8; 2] = [8, 16];
/// Both arms have one tangent, which is kept once.
const ONE_TANGENT: u8 = 32;

/// A [`Fitted`] in 28 bytes for a corner between lines, and 60 for a smooth node. No number is rounded.
#[derive(Default)]
pub(crate) struct Packed {
    nodes: Box<[PackedNode]>,
    /// The arms of the nodes in order, each as its tangent and then its handle.
    arms: Box<[f64]>,
    /// The whole pixels around each stretch of segments: least x and y, then greatest.
    boxes: Box<[[i32; 4]]>,
    /// The whole pixels around all the segments.
    whole: [i32; 4],
    closed: bool,
    pub errors: Option<Errors>,
    pub samples: usize,
    noise: f64,
    swing: f64,
    candidates: u32,
}

#[derive(Clone, Copy)]
#[repr(Rust, packed(4))]
struct PackedNode {
    at: Point,
    first: i32,
    /// Where its arms start.
    arms: u32,
    kind: Kind,
    flags: u8,
}

impl Packed {
    pub fn new(fitted: &Fitted) -> Self {
        let Fitted { ref spline, errors, samples, noise, swing, candidates } = *fitted;
        let mut arms = Vec::with_capacity(6 * spline.nodes.len());
        let pack = |(k, node): (usize, &Node)| {
            let start = arms.len() as u32;
            let is_end = !spline.closed && (k == 0 || k == spline.count());
            let kinds = [spline.nodes[spline.before(k)].kind, node.kind];
            let has_arm = kinds.map(|kind| kind == Kind::Cubic || !node.corner || is_end);
            let one_tangent = has_arm == [true; 2] && node.tangents[0] == node.tangents[1];
            for side in (0..2).filter(|&side| has_arm[side]) {
                if side == 0 || !one_tangent {
                    arms.extend([node.tangents[side].x, node.tangents[side].y]);
                }
                arms.push(node.handles[side]);
            }
            let flags = (u8::from(node.corner) * CORNER)
                | (u8::from(node.pinned) * PINNED)
                | (u8::from(node.aimed) * AIMED)
                | (u8::from(has_arm[0]) * HAS_ARM[0])
                | (u8::from(has_arm[1]) * HAS_ARM[1])
                | (u8::from(one_tangent) * ONE_TANGENT);
            PackedNode {
                at: node.at,
                first: node.first as i32,
                arms: start,
                kind: node.kind,
                flags,
            }
        };
        let nodes = spline.nodes.iter().enumerate().map(pack).collect();
        let around = |start: usize| {
            let hulls =
                (start..spline.count().min(start + STRETCH)).map(|k| hull(&spline.curve(k)));
            let all = hulls.reduce(|a, b| a.union(b)).unwrap_or_default();
            let Rect { x0, y0, x1, y1 } = all.inflate(ROUNDING, ROUNDING).expand();
            [x0, y0, x1, y1].map(|side| side as i32)
        };
        let boxes: Box<[[i32; 4]]> = (0..spline.count()).step_by(STRETCH).map(around).collect();
        let union = |a: [i32; 4], b: [i32; 4]| {
            [a[0].min(b[0]), a[1].min(b[1]), a[2].max(b[2]), a[3].max(b[3])]
        };
        let whole = boxes.iter().copied().reduce(union).unwrap_or_default();
        // A copy leaves no gap in the heap, as shrinking would.
        let (arms, closed, candidates) = (arms[..].into(), spline.closed, candidates as u32);
        Self { nodes, arms, boxes, whole, closed, errors, samples, noise, swing, candidates }
    }

    /// The contour again, moved by an `offset`. At a corner, a line's tangent is that of its chord.
    pub fn unpack(&self, offset: Vec2) -> Fitted {
        let count = self.nodes.len();
        let node = |(k, &PackedNode { at, first, kind, flags, .. }): (usize, &PackedNode)| {
            let arm = |side: usize| {
                if flags & HAS_ARM[side] != 0 {
                    return self.arm(k, side);
                }
                let before = if k == 0 { count - 1 } else { k - 1 };
                let chord =
                    if side == 0 { at - self.at(before) } else { self.at(self.after(k)) - at };
                (
                    if chord == Vec2::ZERO { Vec2::new(1.0, 0.0) } else { chord / chord.length() },
                    0.0,
                )
            };
            let arms = [arm(0), arm(1)];
            Node {
                at: at + offset,
                tangents: arms.map(|arm| arm.0),
                handles: arms.map(|arm| arm.1),
                corner: flags & CORNER != 0,
                pinned: flags & PINNED != 0,
                aimed: flags & AIMED != 0,
                kind,
                first: first as isize,
            }
        };
        let nodes = self.nodes.iter().enumerate().map(node).collect();
        let Self { closed, errors, samples, noise, swing, candidates, .. } = *self;
        let (spline, candidates) = (Spline { nodes, closed }, candidates as usize);
        Fitted { spline, errors, samples, noise, swing, candidates }
    }

    /// The number of segments.
    pub fn count(&self) -> usize {
        self.nodes.len().saturating_sub(usize::from(!self.closed))
    }

    pub fn is_closed(&self) -> bool {
        self.closed
    }

    /// The position of node `k`.
    #[inline]
    pub fn at(&self, k: usize) -> Point {
        self.nodes[k].at
    }

    /// Segment `k` and those on either side of it, around a loop.
    pub fn around(&self, k: usize) -> [usize; 3] {
        [(k + self.nodes.len() - 1) % self.nodes.len(), k, self.after(k)]
    }

    /// Segment `k` as a cubic, even if it is a line, moved by an `offset`.
    #[inline]
    pub fn curve(&self, k: usize, offset: Vec2) -> CubicBez {
        let next = self.after(k);
        let (start, end) = (self.at(k) + offset, self.at(next) + offset);
        if self.nodes[k].kind != Kind::Cubic {
            return CubicBez::new(
                start,
                start.lerp(end, 1.0 / 3.0),
                start.lerp(end, 2.0 / 3.0),
                end,
            );
        }
        let (leaving, arriving) = (self.arm(k, 1), self.arm(next, 0));
        CubicBez::new(start, start + leaving.0 * leaving.1, end - arriving.0 * arriving.1, end)
    }

    /// Adds the contour to `path` as a subpath, moved by an `offset`.
    pub fn append_to(&self, path: &mut BezPath, offset: Vec2) {
        if self.nodes.is_empty() {
            return;
        }
        path.move_to(self.at(0) + offset);
        for k in 0..self.count() {
            if self.nodes[k].kind == Kind::Cubic {
                let CubicBez { p1, p2, p3, .. } = self.curve(k, offset);
                path.curve_to(p1, p2, p3);
            } else if self.after(k) != 0 {
                path.line_to(self.at(k + 1) + offset);
            }
        }
        if self.closed {
            path.close_path();
        }
    }

    /// The number of stretches, each of which is a few segments with a box around them.
    pub fn stretches(&self) -> usize {
        self.boxes.len()
    }

    /// The segments of a stretch.
    pub fn stretch(&self, stretch: usize) -> Range<usize> {
        stretch * STRETCH..self.count().min((stretch + 1) * STRETCH)
    }

    /// A box around the control points of a stretch, or of all.
    #[inline]
    pub fn bounds(&self, stretch: Option<usize>) -> Rect {
        let [x0, y0, x1, y1] = stretch.map_or(self.whole, |index| self.boxes[index]).map(f64::from);
        Rect { x0, y0, x1, y1 }
    }

    #[inline]
    fn after(&self, k: usize) -> usize {
        if k + 1 == self.nodes.len() { 0 } else { k + 1 }
    }

    /// The tangent and the handle on one `side` of node `k`, which must have been kept.
    #[inline]
    fn arm(&self, k: usize, side: usize) -> (Vec2, f64) {
        let PackedNode { arms, flags, .. } = self.nodes[k];
        let is_second = side == 1 && flags & HAS_ARM[0] != 0;
        let (tangent, handle) = match (is_second, flags & ONE_TANGENT != 0) {
            (false, _) => (0, 2),
            (true, true) => (0, 3),
            (true, false) => (3, 5),
        };
        let arms = &self.arms[arms as usize..];
        (Vec2::new(arms[tangent], arms[tangent + 1]), arms[handle])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn random_spline(rng: &mut fastrand::Rng) -> Spline {
        let node = |first| {
            let (corner, turned) = (rng.bool(), Vec2::from_angle(7.0 * rng.f64()));
            let tangent = Vec2::from_angle(7.0 * rng.f64());
            Node {
                at: Point::new(99.0 * rng.f64(), 99.0 * rng.f64()),
                tangents: [tangent, if corner { turned } else { tangent }],
                handles: [9.0 * rng.f64(), 9.0 * rng.f64()],
                corner,
                pinned: rng.bool(),
                aimed: rng.bool(),
                kind: if rng.bool() { Kind::Cubic } else { Kind::Line },
                first,
            }
        };
        let mut spline = Spline { nodes: (-2..20).map(node).collect(), closed: rng.bool() };
        spline.lend_directions();
        spline
    }

    #[test]
    fn a_packed_contour_keeps_its_path_and_its_nodes_to_the_last_bit() {
        for seed in 0..50 {
            let spline = random_spline(&mut fastrand::Rng::with_seed(seed));
            let packed = Packed::new(&Fitted { spline: spline.clone(), ..Fitted::default() });
            let unpacked = packed.unpack(Vec2::ZERO).spline;
            let mut paths = [(); 3].map(|()| BezPath::new());
            spline.append_to(&mut paths[0]);
            unpacked.append_to(&mut paths[1]);
            packed.append_to(&mut paths[2], Vec2::ZERO);
            assert!(paths[0] == paths[1] && paths[0] == paths[2], "seed {seed}");
            for (node, again) in spline.nodes.iter().zip(&unpacked.nodes) {
                assert_eq!(*node, Node { handles: node.handles, ..*again }, "seed {seed}");
            }
        }
    }
}
