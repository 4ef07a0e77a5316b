//! Sets the tracer's spline and optimiser to work on a user's points, which may be sparse, uneven
//! and of any scale.

mod condense;
mod corners;
mod guess;
mod knots;
mod mend;
mod single;
mod window;

use std::ops::Range;

use kurbo::{Affine, ParamCurve, PathSeg, Point};

use super::data::Data;
use super::measure::{Curve, Draft};
use crate::contour::{Contour, Sample};
use crate::fit::model::PRESETS;
use crate::fit::{self, Effort, Foot, Spline};
use crate::numeric::geometry::{chords, foot, slide};
pub(super) use corners::{corners, vertices};
pub(super) use guess::first_guess;
pub(super) use knots::{even, grown, shared_out};
pub(super) use single::{Constraint, Search, single};

/// Working units to a local one. The optimiser's constants suit pixels, so the points are made
/// about as large as an image.
pub(super) const SCALE: f64 = 1024.0;

/// A distance under this, in working units, is rounding.
const EXACT: f64 = 1e-9;

/// The most that the curve between two neighbouring feet may exceed their chord: the ratio for a
/// circular arc of 140°. Distance alone would accept a bump or a loop between points.
const MAX_DETOUR: f64 = 1.3;

/// The points in working units, each of weight 1.
pub(super) fn contour(data: &Data) -> Contour {
    let scaled = data.points.iter().map(|point| (point.to_vec2() * SCALE).to_point());
    unweighted(scaled, data.closed)
}

fn unweighted(points: impl Iterator<Item = Point>, closed: bool) -> Contour {
    Contour { samples: points.map(|at| Sample { at, weight: 1.0 }).collect(), closed }
}

/// A spline with its points, and the parameter at which it passes each.
#[derive(Clone)]
pub(super) struct Model {
    pub spline: Spline,
    pub contour: Contour,
    feet: Vec<Foot>,
}

/// How well some segments fit their points.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Score {
    /// The sum of the squared distances.
    pub objective: f64,
    /// The largest distance.
    pub worst: f64,
    /// The segments that make a detour between two of their points.
    pub detours: usize,
}

/// What the optimiser is after.
#[derive(Clone, Copy, Debug)]
enum Goal {
    /// The least squared distance, in up to this many runs.
    Least { runs: usize },
    /// A close fit whose handles do not follow the noise. A tolerance that is met stays met.
    Fair { tolerance: f64 },
}

impl Score {
    /// Whether this is nearer its points than `other`, and no less fair.
    pub fn beats(&self, other: &Self) -> bool {
        self.objective < other.objective && self.detours <= other.detours
    }
}

impl Model {
    /// Finds each point's foot from its distance along its segment's points.
    pub fn new(spline: Spline, contour: Contour) -> Self {
        let feet = fit::first_feet(&spline, &contour);
        Self { spline, contour, feet }
    }

    fn samples(&self, k: usize) -> Range<isize> {
        self.spline.samples(k, self.feet.len())
    }

    /// The parameter of a point's foot on its own segment, and its distance from the spline.
    fn foot(&self, k: usize, segment: &PathSeg, index: isize) -> (f64, f64) {
        let (point, spline) = (self.contour.at(index), &self.spline);
        let t = match segment {
            PathSeg::Cubic(cubic) => {
                let start = self.feet[self.contour.wrap(index)].t.clamp(0.0, 1.0);
                let slid = slide(cubic, start, point);
                let away = |t: f64| cubic.eval(t).distance_squared(point);
                if away(slid) < away(start) { slid } else { start }
            }
            _ => {
                let chord = spline.chord(k);
                (chord.dot(point - segment.start()) / chord.hypot2().max(EXACT)).clamp(0.0, 1.0)
            }
        };
        let beyond = match t {
            0.0 if spline.closed || k > 0 => Some(spline.before(k)),
            1.0 if spline.closed || k + 1 < spline.count() => Some(spline.after(k)),
            _ => None,
        };
        let other = beyond.map(|k| foot(&spline.segment(k), point).distance(point));
        (t, segment.eval(t).distance(point).min(other.unwrap_or(f64::INFINITY)))
    }

    fn score_of(&self, k: usize) -> Score {
        let (segment, mut score) = (self.spline.segment(k), Score::default());
        let (mut before, mut excess) = (0.0, 0.0f64);
        for index in self.samples(k) {
            let (t, distance) = self.foot(k, &segment, index);
            score.objective += distance * distance;
            score.worst = score.worst.max(distance);
            excess = excess.max(detour(&segment, std::mem::replace(&mut before, t), t));
        }
        if !segment.is_finite() {
            (score.objective, score.worst) = (f64::INFINITY, f64::INFINITY);
        }
        // An open spline may run on past its last point, and that is a detour too.
        score.detours = usize::from(excess.max(detour(&segment, before, 1.0)) > score.worst + 1e-6);
        score
    }

    pub fn score(&self) -> Score {
        (0..self.spline.count()).map(|k| self.score_of(k)).fold(Score::default(), |a, b| Score {
            objective: a.objective + b.objective,
            worst: a.worst.max(b.worst),
            detours: a.detours + b.detours,
        })
    }

    /// Optimises all the segments together, and returns the steps taken. It works in runs, each to
    /// a precision that follows from the last.
    fn polish(&mut self, goal: Goal) -> usize {
        /// Steps in a run.
        const STEPS: usize = 25;
        /// The share of a segment's objective that a step must gain, and that holds a knot against
        /// sliding.
        const GAIN: f64 = 1e-4;
        /// The pull on handles, in mean squared distances. The second is what a prior deviation of
        /// a sixth of the chord comes to. The pull rises whenever a result is refused.
        const STIFFNESS: [f64; 4] = [0.0, 36.0, 1e3, 1e5];
        let (runs, mut level, tolerance) = match goal {
            Goal::Least { runs } => (runs, 0, 0.0),
            Goal::Fair { tolerance } => (2, 1, tolerance),
        };
        let (mut score, mut steps, mut run) = (self.score(), 0, 0);
        while run < runs && level < STIFFNESS.len() && score.worst > EXACT {
            let gain = GAIN * score.objective / self.spline.count() as f64;
            let stiffness = STIFFNESS[level] * score.objective / self.feet.len() as f64;
            let effort = Effort {
                iterations: STEPS,
                gain,
                anchor: gain,
                stiffness,
                costs: &PRESETS.scan.joint,
            };
            let (spline, outcome) = self.descend(&effort);
            let old = (
                std::mem::replace(&mut self.spline, spline),
                std::mem::replace(&mut self.feet, outcome.feet),
            );
            let new = self.score();
            let holds = |score: &Score| score.worst <= tolerance;
            let better = new.beats(&score) && (holds(&new) || !holds(&score));
            let fairer = holds(&new) && new.detours < score.detours;
            if !better && !fairer {
                (self.spline, self.feet) = old;
                level = if new.detours > score.detours { level + 1 } else { STIFFNESS.len() };
                continue;
            }
            let settled = new.objective > 0.99 * score.objective;
            (score, steps, run) = (new, steps + outcome.iterations, run + 1);
            if settled {
                break;
            }
        }
        steps
    }

    /// For each node, the first of the caller's points that is nearest it.
    pub fn knot_indices(&self, data: &Data) -> Vec<usize> {
        let mut given = vec![0; data.points.len()];
        data.place.iter().enumerate().rev().for_each(|(index, &place)| given[place] = index);
        let nearest = |node: &fit::Node| {
            let away = |index: isize| self.contour.at(index).distance(node.at);
            node.first - isize::from(away(node.first - 1) < away(node.first))
        };
        self.spline.nodes.iter().map(|node| given[self.contour.wrap(nearest(node))]).collect()
    }

    /// The spline in the caller's coordinates.
    pub fn finish(&self, data: &Data, given: &[Point]) -> Curve {
        let local = Affine::scale(1.0 / SCALE);
        let mut own = vec![0; self.feet.len()];
        for k in 0..self.spline.count() {
            self.samples(k).for_each(|index| own[self.contour.wrap(index)] = k);
        }
        let segments = self.spline.segments().map(|segment| local * segment).collect();
        let knots = self.spline.nodes.iter().map(|node| local * node.at).collect();
        Draft { segments, knots, closed: data.closed }
            .finish(&data.frame, given, |i| own[data.place[i]])
    }
}

/// By how much a segment's length between two parameters exceeds what its chord allows.
fn detour(segment: &PathSeg, from: f64, to: f64) -> f64 {
    const STEPS: usize = 8;
    if (to - from).abs() < 0.02 {
        return 0.0;
    }
    let part = segment.subsegment(from..to);
    let length: f64 = chords(part, STEPS).map(|chord| chord.length()).sum();
    length - MAX_DETOUR * part.start().distance(part.end())
}
