//! The edge of one mark, as points that know which way the paper lies.

use std::f64::consts::PI;
use std::ops::Range;

use kurbo::{Point, Rect, Vec2};

use crate::contour::Contour;
use crate::ink::Ink;
use crate::numeric::geometry::angle;
use crate::stroke::arm::unit;
use crate::stroke::buckets::Buckets;
use crate::stroke::gauge::Gauge;
use crate::watch;

/// A turn into the paper of this many radians, between one arm and the next, is a notch. On a
/// clean edge it is an arc of under 3 px, which the outside of the same turn shows better.
const NOTCH: f64 = 0.7;

/// So is one that exceeds the turns on both sides of it by this many radians (9°).
const SHALLOW_NOTCH: f64 = 0.16;

/// No pen that is wide enough to tell turns its edge by this many radians within two arms.
const CREVICE: f64 = 2.3;

/// The fewest samples in a run. Fewer are the rounding of a notch.
const SHORTEST_RUN: usize = 4;

/// The level up to which a pixel beside the edge is paper. In a crevice it is darker, and there the
/// two edges disturb each other.
const PAPER: f64 = 0.3;

/// The level from which a sample is in the ink. The tip of a crevice is measured so badly.
const BURIED: f64 = 0.85;

/// A sample within this many pixels of the frame is where the frame has cut the ink off.
const FRAME: f64 = 0.01;

/// A point of the edge.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub at: Point,
    /// The unit normal, towards the paper.
    pub out: Vec2,
    /// The length of edge that it stands for in pixels, reduced where it is less certain.
    pub weight: f64,
    /// Whether it is clear of notches, so that one place of the pen has drawn it.
    pub is_clear: bool,
}

pub(super) struct Rim {
    /// In order along each border, with the ink on the right.
    pub edges: Vec<Edge>,
    /// The stretches of clear edges from one notch to the next.
    pub runs: Vec<Range<usize>>,
    pub buckets: Buckets,
}

impl Rim {
    /// From the borders of a mark whose strokes have about this `radius`. The edge is left out where it
    /// is the frame, or meets other ink of the `whole`, for a stroke may go on there. `None` if the
    /// ink fades out anywhere.
    pub fn new(
        borders: impl Iterator<Item = Contour>,
        radius: f64,
        gauge: &Gauge,
        whole: &Ink,
    ) -> Option<Self> {
        watch::check();
        let (mut edges, mut runs) = (Vec::new(), Vec::new());
        for mut contour in borders {
            contour.samples.retain(|sample| sample.weight > 0.0);
            contour.samples.dedup_by(|a, b| a.at.distance_squared(b.at) < 0.01);
            if (0..contour.samples.len()).any(|i| fades(&contour, i as isize, gauge)) {
                return None;
            }
            let hidden = |i: usize| is_hidden(&contour, i as isize, gauge, whole);
            let mut hidden: Vec<bool> = (0..contour.samples.len()).map(hidden).collect();
            let mut clear = clear_samples(&contour, gauge);
            clear.iter_mut().zip(&hidden).for_each(|(clear, hidden)| *clear &= !hidden);
            let start = clear.iter().position(|clear| !clear).unwrap_or(0);
            clear.rotate_left(start);
            hidden.rotate_left(start);
            contour.samples.rotate_left(start);
            // An error in a normal moves the pen's centre along its path by a radius times as much.
            let reach = (1.5 + (radius * (0.1 + 5.0 * gauge.noise)).min(0.6 * radius)) as usize + 1;
            let mut first = 0;
            for run in clear.chunk_by(|a, b| a == b) {
                let (range, is_clear) =
                    (first..first + run.len(), run[0] && run.len() >= SHORTEST_RUN);
                first = range.end;
                runs.extend(is_clear.then_some(edges.len()..edges.len() + run.len()));
                let is_loop = run.len() == clear.len();
                edges.extend(range.clone().filter(|&i| !hidden[i]).map(|i| {
                    let room = [i - range.start, range.end - 1 - i];
                    let sides = room.map(|room| if is_loop { reach } else { room.min(reach) });
                    let out = if is_clear { normal(&contour, i, sides) } else { Vec2::ZERO };
                    let sample = contour.samples[i];
                    Edge { at: sample.at, out, weight: sample.weight, is_clear }
                }));
            }
        }
        let buckets = Buckets::new(edges.iter().map(|edge| edge.at), radius.max(2.0));
        Some(Self { edges, runs, buckets })
    }

    /// Whether a disc lies wholly in the ink, given that it overlaps it.
    pub fn holds(&self, centre: Point, radius: f64) -> bool {
        self.buckets.around(centre, radius).next().is_none()
    }

    /// The radius of the largest disc of ink that touches an edge, up to a `limit`.
    pub fn depth(&self, edge: &Edge, limit: f64) -> f64 {
        /// The least cosine of a chord with the normal. A disc through a nearer point says more of
        /// that point's error than of the ink.
        const FACING: f64 = 0.8;
        let through = |(other, _): (Point, usize)| {
            let chord = edge.at - other;
            (chord.dot(edge.out) > FACING * chord.length())
                .then(|| 0.5 * chord.hypot2() / chord.dot(edge.out))
        };
        let inside = self.buckets.around(edge.at - edge.out * limit, limit);
        inside.filter_map(through).fold(limit, f64::min)
    }
}

/// The nearest point outside a sample whose level does not feel the edge.
fn beside(contour: &Contour, i: isize, gauge: &Gauge) -> Point {
    contour.at(i) + unit(contour.at(i - 1) - contour.at(i + 1)).turn_90() * gauge.spread()
}

/// Whether the ink goes on beyond a sample, as pale as a pen that runs dry leaves it.
fn fades(contour: &Contour, i: isize, gauge: &Gauge) -> bool {
    /// The levels of such ink.
    const PALE: Range<f64> = 0.15..0.5;
    let out = beside(contour, i, gauge) - contour.at(i);
    // The edge of other ink is pale along a line only.
    let steps = [-out, out, out.turn_90(), -out.turn_90()];
    steps.into_iter().all(|step| PALE.contains(&gauge.level(contour.at(i) + 2.0 * out + step)))
}

/// Whether a sample lies on the frame, within the ink, or against other ink of the `whole`.
fn is_hidden(contour: &Contour, i: isize, gauge: &Gauge, whole: &Ink) -> bool {
    let frame = Rect::new(0.0, 0.0, whole.width as f64, whole.height as f64).inset(-FRAME);
    let is_other =
        |at: Point| Gauge { ink: whole, ..*gauge }.level(at) - gauge.level(at) > PAPER / 2.0;
    !frame.contains(contour.at(i))
        || gauge.level(contour.at(i)) > BURIED
        || !std::ptr::eq(whole, gauge.ink)
            && [contour.at(i), beside(contour, i, gauge)].into_iter().any(is_other)
}

/// For each sample, whether it is away from notches and crevices.
fn clear_samples(contour: &Contour, gauge: &Gauge) -> Vec<bool> {
    let arm = (1.0 + gauge.spread() + 15.0 * gauge.noise) as isize;
    let sides =
        |i: isize| [contour.at(i) - contour.at(i - arm), contour.at(i + arm) - contour.at(i)];
    let indices = 0..contour.samples.len() as isize;
    // The two sides of a crevice may seem to cross.
    let inward = |[a, b]: [Vec2; 2]| {
        Some(angle(b, a)).filter(|&turn| turn > -CREVICE).map_or(PI, |turn| turn.max(0.0))
    };
    let turns: Vec<f64> = indices.clone().map(sides).map(inward).collect();
    let is_clear = |i: isize| {
        let [before, turn, after] = [i - arm - 2, i, i + arm + 2].map(|i| turns[contour.wrap(i)]);

        turn < NOTCH.min(before.max(after) + SHALLOW_NOTCH + 2.0 * gauge.noise)
            && gauge.level(beside(contour, i, gauge)) < PAPER
    };
    indices.map(is_clear).collect()
}

/// The outward normal at a sample, from so many chords before and after it. Their directions are
/// fitted by a line in their distance along the edge, which is exact on a circle.
fn normal(contour: &Contour, index: usize, [before, after]: [usize; 2]) -> Vec2 {
    let [first, index, last] =
        [0, before, before + after].map(|i| (index + i) as isize - before as isize);
    let rough = contour.at((index + 1).min(last)) - contour.at((index - 1).max(first));
    let mut along = -(first..index).map(|i| contour.gap(i)).sum::<f64>();
    let (mut moments, mut sums) = ([0.0; 3], [0.0; 2]);
    for i in first..last {
        let chord = contour.at(i + 1) - contour.at(i);
        let (length, turn) = (chord.length(), angle(rough, chord));
        // These weights make it a least-squares fit to the points, whose errors are independent.
        let (s, weight) = (along + length / 2.0, length * ((i - first + 1) * (last - i)) as f64);
        moments = [moments[0] + weight, moments[1] + weight * s, moments[2] + weight * s * s];
        sums = [sums[0] + weight * turn, sums[1] + weight * s * turn];
        along += length;
    }
    let determinant = (moments[0] * moments[2] - moments[1] * moments[1]).max(1e-9);
    let turn = (moments[2] * sums[0] - moments[1] * sums[1]) / determinant;
    -Vec2::from_angle(rough.atan2() + turn).turn_90()
}
