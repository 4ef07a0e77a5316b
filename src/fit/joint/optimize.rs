//! Fits all the segments of a spline together, by Levenberg–Marquardt.
//!
//! The parameters are Holmes's: a position and a tangent angle for each knot, and two handle
//! lengths for each cubic. The residuals are the distances from the samples to the tangents at
//! their nearest points. Each touches one segment, so the normal equations are banded, or cyclic
//! for a loop, and an iteration takes linear time.

use super::handles;
use super::residual::{Equations, Foot, first_feet, share_samples};
use super::unknowns::{FIXED, Term, Unknowns};
use crate::contour::Contour;
use crate::fit::Settings;
use crate::fit::model::JointCosts;
use crate::fit::spline::{Kind, Node, Spline};
use crate::numeric::banded::Banded;

/// A step that gains less than this many lines for each segment is not worth taking.
const GAIN: f64 = 0.02;

/// The share of its shorter chord by which a node may move in one step.
const ROOM: f64 = 0.3;

/// The damping of the first step, as a share of the diagonal.
const FIRST_DAMPING: f64 = 1e-4;

/// How hard the optimiser tries, and what it holds the spline to besides the samples.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Effort {
    /// The most steps that are tried.
    pub iterations: usize,
    /// It stops when a step promises to lower the error by less than this for each segment.
    pub gain: f64,
    /// The error of a handle that is a whole chord away from its natural length. If it is zero,
    /// handles are not guarded at all: they may shrink to nothing or make a loop.
    pub stiffness: f64,
    /// The error of a node that has moved a pixel, which holds it where the samples don't.
    pub anchor: f64,
    /// How that hold differs from node to node.
    pub costs: &'static JointCosts,
}

impl Effort {
    /// The effort that suits a traced contour.
    pub fn of(settings: &Settings) -> Self {
        let unit = settings.unit;
        Self {
            iterations: 8,
            costs: &settings.model.joint,
            gain: GAIN * unit,
            stiffness: settings.stiffness(),
            anchor: settings.model.joint.anchor * unit,
        }
    }
}

/// What the optimiser achieved.
#[derive(Clone, Debug, Default)]
pub(crate) struct Outcome {
    /// The steps taken.
    pub iterations: usize,
    /// Where each sample meets the result.
    pub feet: Vec<Foot>,
}

/// The normal equations at one set of parameters.
#[derive(Clone)]
struct Linearized {
    matrix: Banded,
    gradient: Vec<f64>,
    objective: f64,
}

struct Problem<'a> {
    effort: &'a Effort,
    /// Whether handles are kept within a designer's bounds.
    guarded: bool,
    unknowns: Unknowns,
    start: Spline,
    terms: Vec<Term>,
}

/// Moves the nodes and handles of `spline` to lower its squared distance from the samples.
pub(crate) fn optimize(spline: &mut Spline, contour: &Contour, effort: &Effort) -> Outcome {
    descend(spline, contour, effort, None)
}

/// Optimises from known feet, with no bounds on the handles: the stiffness only pulls at them.
pub(crate) fn optimize_freely(
    spline: &mut Spline,
    contour: &Contour,
    effort: &Effort,
    feet: Vec<Foot>,
) -> Outcome {
    descend(spline, contour, effort, Some(feet))
}

/// Takes one step on trust, for a caller that has its own way to tell whether it was good.
pub(crate) fn nudge(spline: &mut Spline, contour: &Contour, effort: &Effort) {
    let (mut problem, mut here) = Problem::new(spline, effort, true);
    let mut feet = first_feet(spline, contour);
    problem.linearize(spline, (contour, &mut feet), 2, &mut here);
    if solve(&mut here.matrix, &mut here.gradient, FIRST_DAMPING) {
        problem.apply(spline, &mut here.gradient);
    }
}

/// Lowers any error for which `measure` gives the equations of every segment.
pub(crate) fn minimize(
    spline: &mut Spline,
    effort: &Effort,
    mut measure: impl FnMut(&Spline) -> Vec<Equations>,
) {
    let (mut problem, mut best) = Problem::new(spline, effort, true);
    let mut assemble = |problem: &mut Problem, spline: &Spline, into: &mut Linearized| {
        let mut equations = measure(spline);
        problem.assemble(spline, |k| std::mem::take(&mut equations[k]), into);
    };
    assemble(&mut problem, spline, &mut best);
    let mut damping = FIRST_DAMPING;
    for _ in 0..effort.iterations {
        let (mut trial, mut moved) = (best.clone(), spline.clone());
        if solve(&mut trial.matrix, &mut trial.gradient, damping) {
            problem.apply(&mut moved, &mut trial.gradient);
            assemble(&mut problem, &moved, &mut trial);
            let gain = best.objective - trial.objective;
            if gain > 0.0 {
                (*spline, best, damping) = (moved, trial, 0.01 * damping);
            }
            if gain.abs() <= effort.gain * spline.count() as f64 {
                break;
            }
        }
        damping *= 20.0;
    }
}

fn descend(
    spline: &mut Spline,
    contour: &Contour,
    effort: &Effort,
    feet: Option<Vec<Foot>>,
) -> Outcome {
    let guarded = feet.is_none() && effort.stiffness > 0.0;
    let (mut problem, mut best) = Problem::new(spline, effort, guarded);
    let (mut trial, mut step) = (best.clone(), best.gradient.clone());
    let mut feet = feet.unwrap_or_else(|| first_feet(spline, contour));
    problem.linearize(spline, (contour, &mut feet), 2, &mut best);
    let mut outcome = Outcome { iterations: 0, feet: feet.clone() };
    let (mut moved, mut damping) = (spline.clone(), FIRST_DAMPING);
    for _ in 0..effort.iterations {
        trial.matrix.copy_from(&best.matrix);
        step.copy_from_slice(&best.gradient);
        if solve(&mut trial.matrix, &mut step, damping) {
            let promised: f64 = step.iter().zip(&best.gradient).map(|(a, b)| a * b).sum();
            if promised <= effort.gain * spline.count() as f64 {
                break;
            }
            moved.nodes.copy_from_slice(&spline.nodes);
            problem.apply(&mut moved, &mut step);
            problem.linearize(
                &mut moved,
                (contour, &mut feet),
                if guarded { 1 } else { 4 },
                &mut trial,
            );
            if trial.objective < best.objective {
                std::mem::swap(spline, &mut moved);
                std::mem::swap(&mut best, &mut trial);
                outcome.feet.copy_from_slice(&feet);
                outcome.iterations += 1;
                damping = (damping * 0.2).max(1e-12);
                if trial.objective - best.objective <= effort.gain * spline.count() as f64 {
                    break;
                }
                continue;
            }
            feet.copy_from_slice(&outcome.feet);
        }
        damping = (damping * 20.0).max(1e-6);
    }
    outcome
}

/// Turns a gradient into a damped step. Returns false if there is none.
fn solve(matrix: &mut Banded, step: &mut [f64], damping: f64) -> bool {
    for i in 0..step.len() {
        let diagonal = matrix.entry(i, i);
        *diagonal += damping * (*diagonal + 1e-6);
    }
    matrix.solve(step)
}

/// Brings what follows from the positions up to date: lent tangents and the bounds on handles.
fn settle(spline: &mut Spline, guarded: bool) {
    spline.lend_directions();
    for k in 0..spline.count() {
        let next = spline.after(k);
        if spline.nodes[k].kind == Kind::Cubic {
            // No sample speaks for a cubic under a pixel long, so one that starts backwards stays so.
            let chord = spline.chord(k);
            for (index, side) in [(k, 1), (next, 0)] {
                let node = &mut spline.nodes[index];
                let is_free = guarded && node.corner && !node.aimed;
                if is_free && node.tangents[side].dot(chord) < 0.0 && chord.hypot2() < 1.0 {
                    node.tangents[side] = chord.normalize();
                }
            }
            let tangents = [spline.nodes[k].tangents[1], spline.nodes[next].tangents[0]];
            let lengths = [spline.nodes[k].handles[1], spline.nodes[next].handles[0]];

            [spline.nodes[k].handles[1], spline.nodes[next].handles[0]] = if guarded {
                handles::guarded(spline.chord(k), tangents, lengths)
            } else {
                lengths.map(|length| length.max(0.0))
            };
        }
    }
}

impl<'a> Problem<'a> {
    /// The problem of fitting a spline, which is settled first, and room for its equations.
    fn new(spline: &mut Spline, effort: &'a Effort, guarded: bool) -> (Self, Linearized) {
        settle(spline, guarded);
        let unknowns = Unknowns::new(spline);
        let (matrix, gradient) =
            (Banded::new(unknowns.envelope(spline)), vec![0.0; unknowns.count]);
        let (start, terms) = (spline.clone(), Vec::with_capacity(16));
        let room = Linearized { matrix, gradient, objective: 0.0 };
        (Self { effort, guarded, unknowns, start, terms }, room)
    }

    fn linearize(
        &mut self,
        spline: &mut Spline,
        (contour, feet): (&Contour, &mut [Foot]),
        steps: usize,
        into: &mut Linearized,
    ) {
        share_samples(spline, contour, feet);
        self.assemble(spline, |k| Equations::of(spline, k, contour, feet, steps), into);
    }

    /// Adds the priors to the equations of each segment, and sums them in the unknowns.
    fn assemble(
        &mut self,
        spline: &Spline,
        mut equations_of: impl FnMut(usize) -> Equations,
        into: &mut Linearized,
    ) {
        into.matrix.clear();
        into.gradient.fill(0.0);
        let (mut error, mut prior) = (0.0, 0.0);
        for k in 0..spline.count() {
            let mut equations = equations_of(k);
            error += equations.error;
            let (start, end, chord) =
                (&spline.nodes[k], &spline.nodes[spline.after(k)], spline.chord(k));
            let mut pull = |parameter: usize, residual: f64, weight: f64| {
                equations.matrix[parameter][parameter] += weight;
                equations.gradient[parameter] += weight * residual;
                prior += weight * residual * residual;
            };
            if start.kind == Kind::Cubic && self.effort.stiffness > 0.0 {
                let natural = handles::natural(chord, [start.tangents[1], end.tangents[0]]);
                let weight = self.effort.stiffness / chord.hypot2().max(0.01);
                pull(3, start.handles[1] - natural[0], weight);
                pull(4, end.handles[0] - natural[1], weight);
                // A tangent that no sample speaks for keeps its direction.
                pull(2, 0.0, self.effort.anchor);
                pull(5, 0.0, self.effort.anchor);
            }
            // A node may slide the farther, the longer its segments are.
            let before = self.start.chord(k);
            let weight =
                self.effort.anchor / (0.5 + self.effort.costs.slide * before.length()).powi(2);
            for (parameter, index) in [(0, k), (6, spline.after(k))] {
                let moved = spline.nodes[index].at - self.start.nodes[index].at;
                let weight = if spline.nodes[index].corner {
                    self.effort.anchor * self.effort.costs.corner_anchor
                } else {
                    weight
                };
                pull(parameter, moved.x, weight);
                pull(parameter + 1, moved.y, weight);
            }

            // A handle at its bound sits the step out, or the others would count on its moving.
            let slopes = [equations.gradient[3], equations.gradient[4]];
            for (parameter, stopped) in (3..).zip(self.stopped_handles(spline, k, slopes)) {
                if stopped {
                    equations.matrix[parameter][parameter] *= 1e12;
                }
            }
            self.unknowns.terms(spline, k, &mut self.terms);
            for a in &self.terms {
                into.gradient[a.unknown] += a.rate * equations.gradient[a.parameter];
                for b in self.terms.iter().filter(|b| b.unknown <= a.unknown) {
                    *into.matrix.entry(a.unknown, b.unknown) +=
                        a.rate * b.rate * equations.matrix[a.parameter][b.parameter];
                }
            }
        }
        into.objective = error + prior;
    }

    /// Which handles of segment `k` cannot go down these slopes of the objective.
    fn stopped_handles(&self, spline: &Spline, k: usize, slopes: [f64; 2]) -> [bool; 2] {
        const NUDGE: f64 = 1e-3;
        let (start, end) = (&spline.nodes[k], &spline.nodes[spline.after(k)]);
        let lengths = [start.handles[1], end.handles[0]];
        if !self.guarded || start.kind != Kind::Cubic {
            return [0, 1].map(|side| lengths[side] == 0.0 && slopes[side] > 0.0);
        }
        let wanted = [0, 1].map(|side| lengths[side] * (1.0 - NUDGE * slopes[side].signum()));
        let got = handles::guarded(spline.chord(k), [start.tangents[1], end.tangents[0]], wanted);
        [0, 1].map(|side| (got[side] - wanted[side]).abs() > 0.5 * NUDGE * lengths[side])
    }

    /// Cuts a step short at the nodes that it would take too near their neighbours.
    fn shorten(&self, spline: &Spline, step: &mut [f64]) {
        for k in 0..spline.count() {
            let room = ROOM * spline.chord(k).length();
            for slots in [k, spline.after(k)].map(|index| &self.unknowns.slots[index]) {
                let free = || slots.position.into_iter().filter(|&unknown| unknown != FIXED);
                let squared: f64 = free().map(|unknown| step[unknown] * step[unknown]).sum();
                if squared > room * room {
                    free().for_each(|unknown| step[unknown] *= room / squared.sqrt());
                }
            }
        }
    }

    /// Takes a step downhill.
    fn apply(&self, spline: &mut Spline, step: &mut [f64]) {
        if self.guarded {
            self.shorten(spline, step);
        }
        let change = |unknown: usize| if unknown == FIXED { 0.0 } else { -step[unknown] };
        for (node, slots) in spline.nodes.iter_mut().zip(&self.unknowns.slots) {
            let Node { at, tangents, handles, .. } = node;
            at.x += change(slots.position[0]);
            at.y += change(slots.position[1]);
            for side in 0..2 {
                handles[side] += change(slots.handles[side]);
                if slots.angles[side] != FIXED {
                    let turned =
                        tangents[side] + tangents[side].turn_90() * change(slots.angles[side]);
                    tangents[side] = turned / turned.length();
                }
            }
        }
        settle(spline, self.guarded);
    }
}
