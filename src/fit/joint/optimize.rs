//! Fits all the segments of a spline together, by Levenberg–Marquardt.
//!
//! The parameters are Holmes's: a position and a tangent angle for each knot, and two handle
//! lengths for each cubic. The residuals are the distances from the samples to the tangents at
//! their nearest points. Each touches one segment, so the normal equations are banded, or cyclic
//! for a loop, and an iteration takes linear time.

use super::effort::Effort;
use super::equations::Equations;
use super::problem::{Linearized, Problem};
use super::residual::{Foot, first_feet, measure, share_samples};
use crate::contour::Contour;
use crate::fit::spline::Spline;
use crate::numeric::banded::Banded;
use crate::numeric::lanes::WIDTH;

/// The damping of the first step, as a share of the diagonal.
const FIRST_DAMPING: f64 = 1e-4;

/// What the optimiser achieved.
#[derive(Clone, Debug, Default)]
pub(crate) struct Outcome {
    /// The steps taken.
    pub iterations: usize,
    /// Where each sample meets the result.
    pub feet: Vec<Foot>,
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

/// Takes steps on trust, for a caller that has its own way to tell whether they were good. It keeps
/// its room from one spline to the next.
pub(crate) struct Nudger<'a> {
    problem: Problem<'a>,
    here: Linearized,
}

impl<'a> Nudger<'a> {
    pub fn new(effort: &'a Effort) -> Self {
        Self { problem: Problem::new(effort, true), here: Linearized::default() }
    }

    /// Takes up a spline, and brings its handles within their bounds.
    pub fn pose(&mut self, spline: &mut Spline) {
        self.problem.pose(spline, &mut self.here);
    }

    /// Moves that spline by the equations that `measure` writes for each segment.
    pub fn nudge(
        &mut self,
        spline: &mut Spline,
        mut measure: impl FnMut(&Spline, usize, &mut Equations),
    ) {
        let Self { problem, here } = self;
        problem.anchor(spline);
        problem.assemble(spline, here, &mut |k, equations| measure(spline, k, equations));
        if solve(&mut here.matrix, &mut here.gradient, FIRST_DAMPING) {
            problem.apply(spline, &mut here.gradient);
        }
    }
}

/// Lowers any error for which `measure` gives the equations of every segment.
pub(crate) fn minimize(
    spline: &mut Spline,
    effort: &Effort,
    mut measure: impl FnMut(&Spline) -> Vec<Equations>,
) {
    let (problem, mut best) = posed(spline, effort, true);
    let mut assemble = |spline: &Spline, into: &mut Linearized| {
        let mut all = measure(spline);
        problem.assemble(spline, into, &mut |k, equations| std::mem::swap(equations, &mut all[k]));
    };
    assemble(spline, &mut best);
    let mut damping = FIRST_DAMPING;
    for _ in 0..effort.iterations {
        let (mut trial, mut moved) = (best.clone(), spline.clone());
        if solve(&mut trial.matrix, &mut trial.gradient, damping) {
            problem.apply(&mut moved, &mut trial.gradient);
            assemble(&moved, &mut trial);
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

/// The problem of fitting a spline from where it is, and room for its equations.
fn posed<'a>(spline: &mut Spline, effort: &'a Effort, guarded: bool) -> (Problem<'a>, Linearized) {
    let (mut problem, mut room) = (Problem::new(effort, guarded), Linearized::default());
    problem.pose(spline, &mut room);
    problem.anchor(spline);
    (problem, room)
}

fn descend(
    spline: &mut Spline,
    contour: &Contour,
    effort: &Effort,
    feet: Option<Vec<Foot>>,
) -> Outcome {
    let guarded = feet.is_none() && effort.stiffness > 0.0;
    let (problem, mut best) = posed(spline, effort, guarded);
    let (mut trial, mut step) = (best.clone(), best.gradient.clone());
    let mut feet = feet.unwrap_or_else(|| first_feet(spline, contour));
    let measure = if guarded { measure::<f32, WIDTH> } else { measure::<f64, { WIDTH / 2 }> };
    let linearize =
        |spline: &mut Spline, feet: &mut [Foot], steps: usize, into: &mut Linearized| {
            share_samples(spline, contour, feet);
            let spline = &*spline;
            problem.assemble(spline, into, &mut |k, to| {
                measure((spline, k), (contour, feet), steps, to)
            });
        };
    linearize(spline, &mut feet, 2, &mut best);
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
            linearize(&mut moved, &mut feet, if guarded { 1 } else { 4 }, &mut trial);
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
    crate::watch::check();
    for i in 0..step.len() {
        let diagonal = matrix.entry(i, i);
        *diagonal += damping * (*diagonal + 1e-6);
    }
    matrix.solve(step)
}
