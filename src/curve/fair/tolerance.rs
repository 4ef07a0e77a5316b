//! The goal of a curve near points: each within a distance, and no detour between them.

use super::polish::{Aim, WIDTH, sweep};
use super::score::Score;
use crate::curve::data::too_many_pieces;
use crate::error::Result;
use crate::fit::Kind;
use crate::fit::joint::{Fitting, Goal, subdivide};
use crate::limits::MAX_PIECES;

struct NearPoints(f64);

/// Optimises and divides until every point is within `tolerance`, and returns the optimiser's steps.
pub(in crate::curve) fn hold(fitting: &mut Fitting, tolerance: f64) -> Result<usize> {
    // Rounding on the way to the caller's coordinates must not take a point over.
    let (goal, count) = (NearPoints(0.999 * tolerance), fitting.spline.count());
    let mut steps = goal.optimize(fitting, &vec![true; count]);
    // Before a line is bent, it may leave the noisy point at an end of the curve.
    let mut freed = vec![false; count];
    for (k, end) in [(0, 0), (count - 1, count)] {
        let is_end_line = !fitting.spline.closed && fitting.spline.nodes[k].kind != Kind::Cubic;
        if is_end_line && goal.miss(fitting, k).is_some() {
            (fitting.spline.nodes[end].pinned, freed[k]) = (false, true);
        }
    }
    if freed.contains(&true) {
        steps += goal.optimize(fitting, &freed);
    }
    Ok(steps + subdivide(fitting, &goal, MAX_PIECES).ok_or_else(too_many_pieces)?)
}

impl Goal for NearPoints {
    fn miss(&self, fitting: &Fitting, k: usize) -> Option<isize> {
        let (score, samples) = (Score::of_segment(fitting, k), fitting.samples(k));
        let misses = score.worst > self.0 || score.detours > 0 && samples.len() > 1;
        misses.then_some((samples.start + samples.end) / 2)
    }

    fn optimize(&self, fitting: &mut Fitting, marked: &[bool]) -> usize {
        let (sweeps, aim) =
            (1 + usize::from(fitting.spline.count() > WIDTH), Aim::Fair { tolerance: self.0 });
        (0..sweeps).map(|number| sweep(fitting, number, aim, |k| marked[k])).sum()
    }

    fn corner_angle(&self) -> f64 {
        0.0
    }
}
