//! Merges the pieces of a hypothesis into long lines and curves.
//!
//! A hypothesis touches tangents of simple slopes only, so it takes several pieces for what a designer
//! drew as one. Here a row of pieces is replaced by one line or cubic, which is fitted together
//! with its neighbours. The change is kept only if the result still clears every pixel's centre.

mod constrain;
mod refine;
mod replace;

use std::collections::HashSet;

use kurbo::{
    Axis, BezPath, ParamCurve, ParamCurveExtrema, ParamCurveNearest, PathEl, PathSeg, Point, Vec2,
};

use crate::contour::{Contour, Sample};
use crate::fit::joint::Fitting;
use crate::fit::{Kind, Node, Spline};
use crate::image::Bits;
use crate::numeric::geometry::{arms, proper_segments, subpaths};
use constrain::PixelAt;

/// The cosine of 38°. A corner that turns less may be an artefact of the pixels, and can go.
const SLIGHT: f64 = 0.788;

/// The most pieces that are merged at once, which keeps the cost linear.
const MOST_PIECES: usize = 12;

/// The most times round a contour in search of curves.
const SWEEPS: usize = 4;

/// The distance, in margins, within which a fault can be put down to rounding.
const GRAZED: f64 = 5.0;

/// How far pieces may lie from their chord to be tried as one line, in pixels.
const NEARLY_STRAIGHT: f64 = 0.75;

/// The sizes that decide what is a feature and what is noise, in pixels.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scale {
    /// A line as long as this is meant to be straight.
    pub line: f64,
    /// How far the outline may move.
    pub stray: f64,
    /// How far it keeps from the centres.
    pub margin: f64,
}

/// A sound hypothesis with its pieces merged.
pub(super) struct Merged<'a> {
    contours: Vec<Merger<'a>>,
}

impl<'a> Merged<'a> {
    /// Merges a hypothesis, but for the pieces that pass the `spared` points.
    pub fn new(path: &BezPath, bits: &'a Bits, scale: Scale, spared: &'a [Point]) -> Self {
        let merge = |elements| {
            let mut contour = Merger {
                outline: sampled(elements),
                bits,
                scale,
                spared,
                wary: Vec::new(),
                failed: HashSet::new(),
            };
            contour.sweep(Kind::Line);
            contour.smoothen();
            // A merge that failed may work once its neighbours are merged.
            for _ in 0..SWEEPS {
                let before = contour.count();
                contour.sweep(Kind::Cubic);
                contour.smoothen();
                if contour.count() == before {
                    break;
                }
            }
            contour
        };
        Self { contours: subpaths(path).map(merge).collect() }
    }

    pub fn path(&self) -> BezPath {
        let mut path = BezPath::new();
        self.contours.iter().for_each(|contour| contour.outline.spline.append_to(&mut path));
        path
    }

    /// Moves the outline further from a centre that it grazed once rounded, if it can.
    pub fn mend(&mut self, centre: Point) -> bool {
        let mut nearest = (f64::INFINITY, 0, 0, 0.0);
        for (number, contour) in self.contours.iter().enumerate() {
            for (k, segment) in contour.outline.spline.segments().enumerate() {
                if segment.bounding_box().inflate(1.0, 1.0).contains(centre) {
                    let found = segment.nearest(centre, 1e-3);
                    if found.distance_sq < nearest.0 {
                        nearest = (found.distance_sq, number, k, found.t);
                    }
                }
            }
        }
        let (distance, number, k, t) = nearest;
        self.contours.get_mut(number).is_some_and(|contour| {
            contour.wary.push((centre.x.floor() as i32, centre.y.floor() as i32));
            distance.sqrt() < GRAZED * contour.scale.margin
                && (contour.merge(k, 1, contour.node(k).kind) || contour.split(k, t))
        })
    }
}

/// A closed contour as a spline, with samples along it.
fn sampled(elements: &[PathEl]) -> Fitting {
    let segments = proper_segments(elements);
    let before = segments.iter().cycle().skip(segments.len() - 1);
    let mut samples = Vec::new();
    let nodes = segments.iter().zip(before).map(|(segment, before)| {
        let (first, length) = (samples.len() as isize, segment.start().distance(segment.end()));
        let count = length.ceil().max(2.0);
        let at = |index: u32| segment.eval((f64::from(index) + 0.5) / count);
        samples.extend((0..count as u32).map(|i| Sample { at: at(i), weight: length / count }));
        let arms = [arms(before)[1], arms(segment)[0]];
        let tangents = arms.map(Vec2::normalize);
        let corner = tangents[0].dot(tangents[1]) < 1.0 - 1e-9;
        let kind = match segment {
            PathSeg::Cubic(_) => Kind::Cubic,
            _ => axis(tangents[1]).map_or(Kind::Line, Kind::Aligned),
        };
        let aimed = !corner && axis(tangents[1]).is_some();
        Node {
            tangents,
            handles: arms.map(Vec2::length),
            corner,
            aimed,
            kind,
            ..Node::smooth(segment.start(), tangents[1], first)
        }
    });
    let spline = Spline { nodes: nodes.collect(), closed: true };
    Fitting::new(spline, Contour { samples, closed: true })
}

/// The axis along which a direction lies, if any.
fn axis(direction: Vec2) -> Option<Axis> {
    [Axis::Horizontal, Axis::Vertical]
        .into_iter()
        .find(|axis| direction.get_coord(axis.cross()).abs() < 1e-9)
}

struct Merger<'a> {
    outline: Fitting,
    bits: &'a Bits,
    scale: Scale,
    spared: &'a [Point],
    /// Centres that get more room, once for each time that they are named.
    wary: Vec<PixelAt>,
    /// The changes that did not fit, which need not be tried again while their nodes stay.
    failed: HashSet<u64>,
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
        self.outline.spline.start_at(start, self.outline.feet.len());
        let mut from = 0;
        while from < self.count() {
            let may_merge = |&pieces: &usize| match kind {
                Kind::Cubic => self.is_one_bend(from, pieces),
                _ => self.is_straight(from, pieces),
            };
            let spans = (2..=MOST_PIECES.min(self.count().saturating_sub(2)))
                .take_while(|&pieces| self.may_go(from + pieces - 1));
            let mut spans: Vec<usize> = spans.filter(may_merge).collect();
            while let Some(pieces) = spans.pop()
                && !self.merge(from, pieces, kind)
            {
                // A span that is only a little shorter would most likely fail too.
                spans.retain(|&fewer| 3 * fewer <= 2 * pieces + 1);
            }
            from += 1;
        }
    }

    fn may_go(&self, index: usize) -> bool {
        let node = self.node(index);
        node.tangents[0].dot(node.tangents[1]) > SLIGHT
    }

    /// Whether some pieces look like one slanted line.
    fn is_straight(&self, from: usize, pieces: usize) -> bool {
        let (start, chord) = (self.node(from).at, self.chord(from, pieces));
        let length = chord.length();
        let near = |index: isize| {
            chord.cross(self.outline.contour.at(index) - start).abs() < NEARLY_STRAIGHT * length
        };
        let samples = (from..from + pieces).flat_map(|k| self.outline.samples(k % self.count()));
        // An arc at either end is the bend into the next feature, unless a corner follows it.
        let ends = [(from, from), (from + pieces - 1, from + pieces)];
        let bare = ends
            .iter()
            .all(|&(piece, end)| self.node(piece).kind != Kind::Cubic || self.node(end).corner);
        let aligned = |k: usize| {
            let piece = self.chord(k, 1);
            let askew = chord.cross(piece).abs() > NEARLY_STRAIGHT * length;
            matches!(self.node(k).kind, Kind::Aligned(_))
                && (askew || piece.length() > 0.4 * length)
        };
        length >= self.scale.line
            && chord.x.abs().min(chord.y.abs()) > 1.0
            && bare
            && !(from..from + pieces).any(aligned)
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
                Kind::Aligned(_) => {
                    piece.length() >= self.scale.line / if cornered { 4.0 } else { 2.0 }
                }
            };
            !meant && piece.x * chord.x > -1e-9 && piece.y * chord.y > -1e-9
        }) && chord.x != 0.0
            && chord.y != 0.0
    }
}
