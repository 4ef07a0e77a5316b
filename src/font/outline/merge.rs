//! Merges the pieces of a reading into long lines and curves.
//!
//! A reading touches tangents of simple slopes only, so it takes several pieces for what a designer
//! drew as one. Here a row of pieces is replaced by one line or cubic, which is fitted together
//! with its neighbours. The change is kept only if the result still clears every pixel's centre.

use kurbo::{Axis, BezPath, ParamCurve, PathEl, PathSeg, Point, Vec2};

use super::constrain::Sampled;
use crate::contour::Sample;
use crate::fit::{Kind, Node, Spline, handles};
use crate::ink::Bits;

/// The cosine of 35°. A corner that turns less may be an artefact of the pixels, and can go.
const SLIGHT: f64 = 0.82;

/// The most pieces that are merged at once, which keeps the cost linear.
const MOST_PIECES: usize = 12;

/// How far pieces may lie from their chord to be tried as one line, in pixels.
const NEARLY_STRAIGHT: f64 = 0.75;

/// The sizes that decide what is a feature and what is noise, in pixels.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scale {
    /// A line as long as this is meant to be straight.
    pub line: f64,
    /// How far the outline may move.
    pub stray: f64,
}

/// Merges what it can in each contour, but leaves alone the nodes that are `frozen`.
pub(super) fn merged(
    path: &BezPath,
    bits: &Bits,
    scale: Scale,
    frozen: &dyn Fn(Point) -> bool,
) -> BezPath {
    let mut result = BezPath::new();
    for elements in path.elements().split_inclusive(|element| *element == PathEl::ClosePath) {
        let mut contour = Merger { outline: sampled(elements), bits, scale, frozen };
        contour.sweep(Kind::Line);
        contour.sweep(Kind::Cubic);
        // A merge that failed may work once its neighbours are merged.
        contour.sweep(Kind::Cubic);
        contour.outline.spline.append_to(&mut result);
    }
    result
}

/// A closed contour as a spline, with samples along it.
fn sampled(elements: &[PathEl]) -> Sampled {
    let segments: Vec<PathSeg> = kurbo::segments(elements.iter().copied())
        .filter(|segment| segment.start().distance_squared(segment.end()) > 1e-9)
        .collect();
    let arms = |segment: &PathSeg| match *segment {
        PathSeg::Cubic(curve) => [curve.p1 - curve.p0, curve.p3 - curve.p2],
        _ => [segment.end() - segment.start(); 2],
    };
    let before = segments.iter().cycle().skip(segments.len() - 1);
    let nodes = segments.iter().zip(before).map(|(segment, before)| {
        let arms = [arms(before)[1], arms(segment)[0]];
        let tangents = arms.map(Vec2::normalize);
        let corner = tangents[0].dot(tangents[1]) < 1.0 - 1e-9;
        let kind = match segment {
            PathSeg::Cubic(_) => Kind::Cubic,
            _ => axis(tangents[1]).map_or(Kind::Line, Kind::Level),
        };
        let aimed = !corner && axis(tangents[1]).is_some();
        Node {
            tangents,
            handles: arms.map(Vec2::length),
            corner,
            aimed,
            kind,
            ..Node::smooth(segment.start(), tangents[1], 0)
        }
    });
    let samples = segments.iter().map(|segment| {
        let length = segment.start().distance(segment.end());
        let count = length.ceil().max(2.0);
        let at = move |index: u32| segment.eval((f64::from(index) + 0.5) / count);
        (0..count as u32).map(|index| Sample { at: at(index), weight: length / count }).collect()
    });
    Sampled { spline: Spline { nodes: nodes.collect(), closed: true }, samples: samples.collect() }
}

/// The axis along which a direction lies, if any.
fn axis(direction: Vec2) -> Option<Axis> {
    [Axis::Horizontal, Axis::Vertical]
        .into_iter()
        .find(|axis| direction.get_coord(axis.cross()).abs() < 1e-9)
}

struct Merger<'a> {
    outline: Sampled,
    bits: &'a Bits,
    scale: Scale,
    frozen: &'a dyn Fn(Point) -> bool,
}

impl Merger<'_> {
    fn count(&self) -> usize {
        self.outline.spline.nodes.len()
    }

    fn node(&self, index: usize) -> &Node {
        &self.outline.spline.nodes[index % self.count()]
    }

    fn chord(&self, from: usize, pieces: usize) -> Vec2 {
        self.node(from + pieces).at - self.node(from).at
    }

    /// Goes once round the contour, and from each node merges as many pieces as it can.
    fn sweep(&mut self, kind: Kind) {
        let is_landmark = |node: &Node| node.corner || node.aimed;
        let start = self.outline.spline.nodes.iter().position(is_landmark).unwrap_or(0);
        self.outline.spline.nodes.rotate_left(start);
        self.outline.samples.rotate_left(start);
        let mut from = 0;
        while from < self.count() {
            let may_merge = |&pieces: &usize| match kind {
                Kind::Cubic => self.is_one_bend(from, pieces),
                _ => self.is_straight(from, pieces),
            };
            let spans = (2..=MOST_PIECES.min(self.count().saturating_sub(2)))
                .take_while(|&pieces| self.may_go(from + pieces - 1));
            let mut spans: Vec<usize> = spans.filter(may_merge).collect();
            while spans.pop().is_some_and(|pieces| !self.merge(from, pieces, kind)) {}
            from += 1;
        }
    }

    fn may_go(&self, index: usize) -> bool {
        let node = self.node(index);
        node.tangents[0].dot(node.tangents[1]) > SLIGHT && !(self.frozen)(node.at)
    }

    /// Whether some pieces look like one slanted line.
    fn is_straight(&self, from: usize, pieces: usize) -> bool {
        let (start, chord) = (self.node(from).at, self.chord(from, pieces));
        let length = chord.length();
        let near =
            |sample: &Sample| chord.cross(sample.at - start).abs() < NEARLY_STRAIGHT * length;
        let samples = (from..from + pieces).flat_map(|k| &self.outline.samples[k % self.count()]);
        // An arc at either end is the bend into the next feature, unless a corner follows it.
        let ends = [(from, from), (from + pieces - 1, from + pieces)];
        let bare = ends
            .iter()
            .all(|&(piece, end)| self.node(piece).kind != Kind::Cubic || self.node(end).corner);
        let level = |k: usize| {
            matches!(self.node(k).kind, Kind::Level(_)) && self.chord(k, 1).length() > 0.4 * length
        };
        length >= self.scale.line
            && chord.x.abs().min(chord.y.abs()) > 1.0
            && bare
            && !(from..from + pieces).any(level)
            && { samples }.all(near)
    }

    /// Whether some pieces pass no extremum and hold no line that is meant as one.
    fn is_one_bend(&self, from: usize, pieces: usize) -> bool {
        let chord = self.chord(from, pieces);
        (from..from + pieces).all(|k| {
            let (node, piece) = (self.node(k), self.chord(k, 1));
            let cornered = node.corner || self.node(k + 1).corner;
            let meant = match node.kind {
                Kind::Cubic => false,
                Kind::Line => piece.length() >= self.scale.line,
                Kind::Level(_) => {
                    piece.length() >= self.scale.line / if cornered { 4.0 } else { 2.0 }
                }
            };
            !meant && piece.x * chord.x > -1e-9 && piece.y * chord.y > -1e-9
        }) && chord.x != 0.0
            && chord.y != 0.0
    }

    /// Tries to replace some pieces by one.
    fn merge(&mut self, from: usize, pieces: usize, kind: Kind) -> bool {
        let count = self.count();
        let (from, to) = (from + count, from + count + pieces);
        // A slanted line may turn, so the segment that it runs into smoothly must move with it.
        let turns = |piece: usize, end: usize| {
            self.node(piece).kind == Kind::Line && !self.node(end).corner
        };
        let first = from - 1 - usize::from(turns(from - 1, from - 1));
        let last = to + 1 + usize::from(turns(to, to + 1));
        if last - first > count {
            return false;
        }
        let spline =
            Spline { nodes: (first..=last).map(|k| *self.node(k)).collect(), closed: false };
        let samples = (first..last).map(|k| self.outline.samples[k % count].clone()).collect();
        let mut window = Sampled { spline, samples };
        let foreign = window.foreign_pixels(self.bits);
        let (start, end) = (from - first, to - first);
        let joined = window.samples.drain(start..end).flatten().collect();
        window.samples.insert(start, joined);
        let nodes = &mut window.spline.nodes;
        // A flat crest shrinks to a node in its middle.
        for (node, inner, piece, outer) in
            [(start, start + 1, start, 0), (end, end - 1, end - 1, 1)]
        {
            if matches!(nodes[piece].kind, Kind::Level(_))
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
        [nodes[start].handles[1], nodes[start + 1].handles[0]] =
            handles::natural(nodes[start + 1].at - nodes[start].at, tangents);
        let tail = nodes.len() - 1;
        // A line cannot take the direction of another line, or leave an extremum.
        let bound = |node: usize, beside: usize| {
            !nodes[node].corner && (nodes[node].aimed || nodes[beside].kind != Kind::Cubic)
        };
        if kind == Kind::Line && (bound(start, start - 1) || bound(start + 1, start + 1)) {
            return false;
        }
        let before: Vec<Point> = nodes.iter().map(|node| node.at).collect();
        for index in [0, tail] {
            nodes[index] = Node { corner: true, pinned: true, aimed: true, ..nodes[index] };
        }
        if window.fit(self.bits, &foreign).is_none_or(|stray| stray > self.scale.stray) {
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
        let kept = (first..=from).chain(to..=last).map(|k| k % count);
        for (offset, index) in kept.enumerate() {
            let (new, node) = (nodes[offset], &mut self.outline.spline.nodes[index]);
            if offset > 0 {
                (node.at, node.tangents[0], node.handles[0]) =
                    (new.at, new.tangents[0], new.handles[0]);
            }
            if offset < tail {
                (node.kind, node.tangents[1], node.handles[1]) =
                    (new.kind, new.tangents[1], new.handles[1]);
                self.outline.samples[index] = std::mem::take(&mut window.samples[offset]);
            }
        }
        let mut gone: Vec<usize> = (from + 1..to).map(|k| k % count).collect();
        gone.sort_unstable();
        for &index in gone.iter().rev() {
            self.outline.spline.nodes.remove(index);
            self.outline.samples.remove(index);
        }
        true
    }
}
