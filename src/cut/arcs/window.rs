//! Fits a few tangent arcs to samples, between fixed ends.
//!
//! The unknowns are each arc's length and curvature, so that the arcs are tangent by construction.
//! Gauss–Newton moves them, with the far end held by Lagrange multipliers. A line stays a line.

use kurbo::{Line, ParamCurveNearest, Point, Vec2};
use nalgebra::{DMatrix, DVector};

use super::circular::{CircularArc, turned};

/// The most arcs in a window.
pub(super) const MAX_ARCS: usize = 5;

/// A length and a curvature for each arc, and the first tangent.
const MAX_UNKNOWNS: usize = 2 * MAX_ARCS + 1;

/// Steps that heed the samples. The arcs start near them, so few are needed.
const FITTING_STEPS: usize = 6;

/// Further steps that only close the gap at the far end, which each of them squares.
const CLOSING_STEPS: usize = 5;

/// The cost of a squared move of an unknown, where the mean squared residual costs 1. It holds the
/// joint of two arcs of one curvature, which the samples leave free.
const DAMPING: f64 = 1e-5;

/// A gap at the far end of under this many pixels is closed. No format shows it.
const CLOSED: f64 = 1e-8;

/// Samples that a step looks at for each arc. All are checked at the end.
const SAMPLES_PER_ARC: usize = 8;

/// The most of its length that an arc may lose in one step, so that it keeps some.
const MAX_SHRINKING: f64 = 0.7;

/// Where the feet of two samples are further apart than this many times the samples themselves, the
/// arcs between them take another way than the curve. It is a turn of under five tolerances in radius.
const MAX_STRETCH: f64 = 1.2;

/// A point of the curve that the arcs follow.
#[derive(Clone, Copy, Debug)]
pub(super) struct ArcSample {
    pub point: Point,
    /// The length of curve that it stands for.
    pub weight: f64,
}

pub(super) struct Window {
    pub arcs: Vec<CircularArc>,
    /// The samples in order, each with the index of the arc that it lies beside.
    pub samples: Vec<(usize, ArcSample)>,
    /// Where the last arc must end.
    pub end: Point,
    /// The angle from the first tangent to the one that the last arc must end in.
    pub turn: f64,
    /// Whether the tangent may turn at the start and at the end, as it may at a corner.
    pub is_free: [bool; 2],
}

/// Moves of a point along one direction for a unit of each unknown.
type Derivatives = [f64; MAX_UNKNOWNS];

impl Window {
    /// Moves the arcs to the samples, and says whether they then reach the end and pass within
    /// `tolerance` of all samples.
    pub fn settle(&mut self, tolerance: f64) -> bool {
        let length = self.length();
        let mut is_fitting = true;
        for step in 0..FITTING_STEPS + CLOSING_STEPS {
            self.chain();
            let gap = self.end - self.arcs[self.arcs.len() - 1].end();
            let turn: f64 = self.arcs.iter().map(CircularArc::sweep).sum();
            let kink = if self.is_free[1] { 0.0 } else { self.turn - turn };
            is_fitting &= step < FITTING_STEPS;
            if !is_fitting && gap.hypot() + kink.abs() * length < CLOSED {
                return self.is_within(tolerance);
            }
            let Some(moves) = self.solve(is_fitting, [gap.x, gap.y, kink * length]) else { break };
            let shrinking =
                self.arcs.iter().zip(moves.chunks(2)).map(|(arc, by)| -by[0] / arc.length);
            let share = MAX_SHRINKING / shrinking.fold(MAX_SHRINKING, f64::max);
            let scales = self.scales();
            let change = |unknown: usize| share * moves[unknown] * scales[unknown];
            for (index, arc) in self.arcs.iter_mut().enumerate() {
                arc.length += change(2 * index);
                arc.curvature += change(2 * index + 1);
            }
            let turning = change(2 * self.arcs.len());
            self.arcs[0].tangent = turned(self.arcs[0].tangent, turning);
            self.turn -= turning;
            is_fitting &= moves.iter().any(|by| by.abs() > 0.1 * tolerance);
        }
        false
    }

    /// Whether the samples are near the arcs, and the arcs near the samples: between the feet of two
    /// they could overshoot a tip, or make a loop.
    fn is_within(&mut self, tolerance: f64) -> bool {
        let start_of =
            |sum: &mut f64, arc: &CircularArc| Some(std::mem::replace(sum, *sum + arc.length));
        let starts: Vec<f64> = self.arcs.iter().scan(0.0, start_of).collect();
        let mut feet = vec![(0.0, self.arcs[0].start)];
        for sample in 0..self.samples.len() {
            let (along, distance) = self.locate(sample);
            let (owner, ArcSample { point, .. }) = self.samples[sample];
            let beyond = along - along.clamp(0.0, self.arcs[owner].length);
            if distance.hypot(beyond) > tolerance {
                return false;
            }
            feet.push((starts[owner] + along - beyond, point));
        }
        feet.push((self.length(), self.end));
        feet.array_windows().all(|&[(from, a), (to, b)]| {
            let is_near = |share: f64| {
                let along = from + share * (to - from);
                let owner = starts.partition_point(|&start| start <= along).max(1) - 1;
                let point = self.arcs[owner].point_at(along - starts[owner]);
                Line::new(a, b).nearest(point, CLOSED).distance_sq <= tolerance * tolerance
            };
            to - from <= MAX_STRETCH * a.distance(b) || [0.25, 0.5, 0.75].into_iter().all(is_near)
        })
    }

    fn length(&self) -> f64 {
        self.arcs.iter().map(|arc| arc.length).sum()
    }

    /// Starts each arc where and as the one before it ends.
    fn chain(&mut self) {
        for index in 1..self.arcs.len() {
            let before = self.arcs[index - 1];
            self.arcs[index].start = before.end();
            self.arcs[index].tangent = before.tangent_at(before.length);
        }
    }

    /// Gives a sample to the arc that it lies beside, and says where it lies by that arc.
    fn locate(&mut self, sample: usize) -> (f64, f64) {
        let (owner, ArcSample { point, .. }) = &mut self.samples[sample];
        let mut found = self.arcs[*owner].locate(*point);
        while found.0 < 0.0 && *owner > 0 {
            *owner -= 1;
            found = self.arcs[*owner].locate(*point);
        }
        while found.0 > self.arcs[*owner].length && *owner + 1 < self.arcs.len() {
            *owner += 1;
            found = self.arcs[*owner].locate(*point);
        }
        found
    }

    /// For each unknown, the change that moves the arcs by about a pixel; 0 if it is fixed.
    fn scales(&self) -> Derivatives {
        let (mut scales, length) = ([0.0; MAX_UNKNOWNS], self.length());
        for (index, arc) in self.arcs.iter().enumerate() {
            scales[2 * index] = 1.0;
            scales[2 * index + 1] = if arc.is_line() { 0.0 } else { 1.0 / (arc.length * length) };
        }
        scales[2 * self.arcs.len()] = if self.is_free[0] { 1.0 / length } else { 0.0 };
        scales
    }

    /// The moves of the unknowns, in their scales, that close the gaps in x, y and direction.
    fn solve(&mut self, is_fitting: bool, gaps: [f64; 3]) -> Option<Vec<f64>> {
        let (count, scales, length) = (self.arcs.len(), self.scales(), self.length());
        let levers: Vec<Lever> = self.arcs.iter().map(Lever::of).collect();
        let start = self.arcs[0].start;
        // How a point after the first `before` arcs moves along a direction.
        let row = |before: usize, point: Point, direction: Vec2| {
            let mut row = [0.0; MAX_UNKNOWNS];
            for (lever, moves) in levers[..before].iter().zip(row.chunks_mut(2)) {
                moves.copy_from_slice(&lever.moves(point, direction));
            }
            row[2 * count] = (point - start).cross(direction);
            row
        };
        let unknowns = 2 * count + 1;
        let size = unknowns + if self.is_free[1] { 2 } else { 3 };
        let (mut matrix, mut right) = (DMatrix::zeros(size, size), DVector::zeros(size));

        let stride = self.samples.len().div_ceil(2 * SAMPLES_PER_ARC * count).max(1);
        for sample in (stride / 2..if is_fitting { self.samples.len() } else { 0 }).step_by(stride)
        {
            let (along, residual) = self.locate(sample);
            let (owner, ArcSample { weight, .. }) = self.samples[sample];
            let (arc, weight) = (self.arcs[owner], weight * stride as f64 / length);
            let foot = arc.point_at(along);
            let mut row = row(owner, foot, arc.tangent_at(along).turn_90());
            row[2 * owner + 1] = foot.distance_squared(arc.start) / 2.0;
            row.iter_mut().zip(scales).for_each(|(entry, scale)| *entry *= scale);
            for (i, &entry) in
                row[..unknowns].iter().enumerate().filter(|(_, entry)| **entry != 0.0)
            {
                right[i] += weight * entry * residual;
                (0..unknowns).for_each(|j| matrix[(j, i)] += weight * entry * row[j]);
            }
        }
        (0..unknowns).for_each(|i| matrix[(i, i)] += DAMPING);

        let mut turning = [0.0; MAX_UNKNOWNS];
        for (arc, moves) in self.arcs.iter().zip(turning.chunks_mut(2)) {
            moves.copy_from_slice(&[arc.curvature * length, arc.length * length]);
        }
        turning[2 * count] = length;
        let [x, y] =
            [(1.0, 0.0), (0.0, 1.0)].map(|axis| row(count, levers[count - 1].end, axis.into()));
        for (at, (row, gap)) in (unknowns..size).zip([x, y, turning].into_iter().zip(gaps)) {
            for i in 0..unknowns {
                (matrix[(at, i)], matrix[(i, at)]) = (row[i] * scales[i], row[i] * scales[i]);
            }
            right[at] = gap;
        }
        let moves = matrix.lu().solve(&right)?.as_slice()[..unknowns].to_vec();
        moves.iter().all(|by: &f64| by.is_finite()).then_some(moves)
    }
}

/// What an arc's unknowns do to all that follows it, which they move as a rigid body.
struct Lever {
    arc: CircularArc,
    end: Point,
    end_tangent: Vec2,
    centroid: Point,
}

impl Lever {
    fn of(arc: &CircularArc) -> Self {
        let end_tangent = arc.tangent_at(arc.length);
        Self { arc: *arc, end: arc.end(), end_tangent, centroid: arc.centroid() }
    }

    /// How far a point moves along a direction for a unit of length, and for one of curvature.
    fn moves(&self, point: Point, direction: Vec2) -> [f64; 2] {
        let turning_about = |pivot: Point| (point - pivot).cross(direction);
        [
            self.end_tangent.dot(direction) + self.arc.curvature * turning_about(self.end),
            self.arc.length * turning_about(self.centroid),
        ]
    }
}
