//! Decides by the pixels whether each tight turn is pointed, blunt or round.
//!
//! The samples of a corner, of a stroke's square end and of a curve with a radius of a pixel look
//! much alike. The pixels do not, so each hypothesis is fitted to those around the turn. A hypothesis costs the
//! logarithm of its error plus a penalty, which makes a penalty a factor on the error.

use rayon::prelude::*;

use super::bench::Bench;
use super::columns::Columns;
use super::hypothesis::Hypothesis;
use super::lean::{Lean, Vote};
use super::part::Part;
use super::pixels::Pixels;
use super::rounds::redraw_turns;
use super::vicinity::Vicinity;
use crate::fit::joint::Effort;
use crate::fit::model::TurnCosts;
use crate::fit::{Kind, Node, Spline};
use crate::numeric::cubics::Cubics;
use crate::numeric::lanes::Vector;

/// Turns that are worth handing to another thread.
const SHARE: usize = 32;

/// The turn in radians of a stroke's end.
const STRAIGHT_BACK: f64 = std::f64::consts::PI;

/// The length in pixels from which a line is long.
const LONG_LINE: f64 = 8.0;

/// A new corner's interior angle may be this many times the corner angle, so that a drawn one of just
/// that angle is not lost to the fit's error.
const ANGLE_MARGIN: f64 = 1.033;

struct Judge {
    costs: &'static TurnCosts,
    lean: Lean,
    /// The error that the image's own inexactness leaves around any turn.
    floor: f64,
    /// The cosine of the least turn of a new corner.
    sharp: f64,
}

/// Gives each turn of an outline and its holes the hypothesis that costs least, and returns their votes.
pub(super) fn choose<'a>(
    shape: &mut [Spline],
    samples: &[usize],
    (pixels, effort): (&'a Pixels, &'a Effort),
    bench: &mut Bench<'a>,
) -> Vec<Vote> {
    let (judge, mut votes) = (Judge::new(pixels), Vec::new());
    redraw_turns(shape, samples, judge.costs, |shape, parts| {
        let columns = Columns::of(shape);
        let verdict = |bench: &mut Bench<'a>, (number, part): &(usize, Part)| {
            let is_rest = |(other, k)| other != *number || !part.has(k, &shape[other]);
            let rest = |bounds| columns.across(shape, bounds, is_rest);
            judge.best(part, &mut Vicinity::new(bench, pixels, part, rest))
        };
        let verdicts: Vec<_> = if parts.len() < 2 * SHARE {
            parts.iter().map(|part| verdict(bench, part)).collect()
        } else {
            let parts = parts.par_iter().with_min_len(SHARE);
            parts.map_init(|| Bench::new(pixels, effort), verdict).collect()
        };
        votes.extend(verdicts.iter().filter_map(|verdict| verdict.1));
        verdicts.into_iter().map(|verdict| verdict.0).collect()
    });
    votes
}

impl Judge {
    fn new(&Pixels { settings, lean, .. }: &Pixels) -> Self {
        let costs = &settings.model.turns;
        let expected = costs.exact_error + costs.rough_error * settings.excess_variance();
        Self {
            costs,
            lean,
            floor: expected.max(lean.floor),
            sharp: -(ANGLE_MARGIN * settings.corner_angle).min(180.0).to_radians().cos(),
        }
    }

    /// The part in the hypothesis that costs least, and its vote.
    fn best(&self, part: &Part, vicinity: &mut Vicinity) -> (Spline, Option<Vote>) {
        let (costs, is_tip) = (self.costs, part.turn.angle > 0.0);
        let cost =
            |spline: &Spline, error: f64| (error / self.floor).ln_1p() + end_penalty(spline, costs);
        let round = if is_tip { costs.round } else { costs.round_notch }
            + costs.slight * (STRAIGHT_BACK - part.turn.angle.abs()).max(0.0)
            - self.lean.at(is_tip);
        // No hypothesis is cheaper than a penalty of nothing, so a likely arc raises the others.
        let raised = (-round).max(0.0);
        let mut best = part.spline.clone();
        let mut left = vicinity.settle(&mut best, self.floor, f64::INFINITY);
        let is_round = part.turn.sharp == 0.0;
        let mut least = cost(&best, left) + raised;
        least +=
            match [Hypothesis::Pointed, Hypothesis::Blunt].iter().any(|one| one.is_that_of(part)) {
                true => -costs.kept,
                false if is_round => round - costs.kept_round,
                false => costs.mixed,
            };
        let is_long_line =
            |k: usize| best.nodes[k].kind != Kind::Cubic && best.chord(k).length() > LONG_LINE;
        if Hypothesis::Pointed.is_that_of(part) && is_long_line(0) && is_long_line(1) {
            least -= costs.ruled;
        }
        // The least cost with corners and without. One that is not tried has at least its penalty.
        let mut leasts = [f64::INFINITY; 2];
        leasts[usize::from(is_round)] = least;
        let mut hypotheses = [
            (Hypothesis::Pointed, 0.0),
            (Hypothesis::Tilted, costs.tilted + if is_round { round.min(0.0) } else { 0.0 }),
            (Hypothesis::Aligned, costs.aligned),
            (Hypothesis::Blunt, costs.blunt),
            (Hypothesis::Round, round),
        ];
        hypotheses.rotate_right(usize::from(raised > 0.0));
        for (hypothesis, penalty) in hypotheses {
            let is_arc =
                hypothesis == Hypothesis::Round || hypothesis == Hypothesis::Tilted && is_round;
            let (penalty, own) = (penalty + raised, &mut leasts[usize::from(is_arc)]);
            if hypothesis.is_that_of(part) {
                continue;
            }
            let Some(mut drawn) = hypothesis.draw(part, costs) else { continue };
            if penalty + costs.least_gain >= least {
                *own = own.min(penalty.max(least) + costs.untried);
                continue;
            }
            let bar = self.floor * (least - penalty).exp_m1();
            let error = vicinity.settle(&mut drawn, self.floor.min(bar), bar);
            let total = cost(&drawn, error) + penalty;
            if !self.has_kept(&drawn, hypothesis) {
                *own = own.min(total.max(least) + costs.untried);
                continue;
            }
            *own = own.min(total);
            if total < least {
                (least, best, left) = (total, drawn, error);
            }
        }
        let margin = leasts[0] - leasts[1];
        (best, margin.is_finite().then_some(Vote { is_tip, margin, error: left }))
    }

    /// Whether a fitted part still has its hypothesis: corners that turn, or an arc that is no corner.
    fn has_kept(&self, part: &Spline, hypothesis: Hypothesis) -> bool {
        let costs = self.costs;
        let inner = &part.nodes[1..part.count()];
        if hypothesis != Hypothesis::Round {
            return inner
                .iter()
                .filter(|node| node.corner)
                .all(|node| node.tangents[0].dot(node.tangents[1]).max(-1.0) < self.sharp);
        }
        let sharpest = |k: usize| {
            let t = Vector::<f32, 8>::from_fn(|i| (i as f32 + 0.5) / 8.0);
            let curvatures = Cubics::all(&part.curve(k), part.nodes[k].at).curvature(t);
            curvatures.abs().0.into_iter().fold(0.0, f32::max)
        };
        let radius = 1.0 / f64::from((0..part.count()).map(sharpest).fold(0.0, f32::max));
        let width = inner[0].at.distance(inner[inner.len() - 1].at);
        radius > costs.clearly_round || radius > costs.evenness * width
    }
}

/// The penalty of the short segments between two corners in a part's turn.
fn end_penalty(part: &Spline, costs: &TurnCosts) -> f64 {
    let is_end = |pair: &&[Node]| pair[0].corner && pair[1].corner;
    let penalty = |pair: &[Node]| {
        let width = pair[0].at.distance(pair[1].at);
        costs.narrow * if width < costs.narrowest { 10.0 } else { (costs.wide - width).max(0.0) }
            + costs.bowed * f64::from(pair[0].kind == Kind::Cubic)
    };
    part.nodes[1..part.count()].windows(2).filter(is_end).map(penalty).sum()
}
