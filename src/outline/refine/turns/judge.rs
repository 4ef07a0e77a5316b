//! Decides by the pixels whether each tight turn is pointed, blunt or round.
//!
//! The samples of a corner, of a stroke's square end and of a curve with a radius of a pixel look
//! much alike. The pixels do not, so each hypothesis is fitted to those around the turn. A hypothesis costs the
//! logarithm of its error plus a penalty, which makes a penalty a factor on the error.

use kurbo::{ParamCurveCurvature, Point};

use super::hypothesis::Hypothesis;
use super::part::Part;
use super::turn::turns;
use super::vicinity::Vicinity;
use crate::fit::joint::Effort;
use crate::fit::model::TurnCosts;
use crate::fit::{Kind, Node, Settings, Spline};
use crate::ink::Ink;

/// A shape with more nodes is left alone, for each turn looks through them all.
const MOST_NODES: usize = 1000;

/// The length in pixels from which a line is long.
const LONG_LINE: f64 = 8.0;

/// A new corner's interior angle may be this many times the corner angle, so that a drawn one of just
/// that angle is not lost to the fit's error.
const ANGLE_MARGIN: f64 = 1.033;

struct Judge<'a> {
    effort: &'a Effort,
    costs: &'a TurnCosts,
    /// The error that the image's own inexactness leaves around any turn.
    floor: f64,
    /// The cosine of the least turn of a new corner.
    sharp: f64,
}

/// Gives each turn of an outline and its holes the hypothesis that costs least.
pub(super) fn choose(
    shape: &mut [Spline],
    samples: &[usize],
    ink: &Ink,
    settings: &Settings,
    effort: &Effort,
) {
    if shape.iter().map(Spline::count).sum::<usize>() > MOST_NODES {
        return;
    }
    let costs = &settings.model.turns;
    let judge = Judge {
        costs,
        effort,
        floor: costs.exact_error + costs.rough_error * settings.excess_variance(),
        sharp: -(ANGLE_MARGIN * settings.corner_angle).min(180.0).to_radians().cos(),
    };
    for number in 0..shape.len() {
        let mut current = turns(&shape[number], costs);
        let middles: Vec<Point> = current.iter().map(|turn| turn.middle).collect();
        for middle in middles {
            let spline = &shape[number];
            let turn = current.iter().find(|turn| turn.is_at(middle));
            let Some(part) = turn.and_then(|&turn| Part::of(spline, turn, samples[number])) else {
                continue;
            };
            let others = shape[..number]
                .iter()
                .chain(&shape[number + 1..])
                .flat_map(|other| (0..other.count()).map(|k| other.curve(k)));
            let rest = others.chain(part.rest(spline).map(|k| spline.curve(k)));
            let drawn =
                judge.best(&part, &Vicinity::new(ink, costs, part.turn.middle, part.sides(), rest));
            if drawn != part.spline {
                part.replace(&mut shape[number], drawn);
                current = turns(&shape[number], costs);
            }
        }
    }
}

impl Judge<'_> {
    /// The part in the hypothesis that costs least.
    fn best(&self, part: &Part, vicinity: &Vicinity) -> Spline {
        let costs = self.costs;
        let cost =
            |spline: &Spline, error: f64| (error / self.floor).ln_1p() + end_penalty(spline, costs);
        let mut best = part.spline.clone();
        let error = vicinity.settle(&mut best, self.effort, self.floor, f64::INFINITY);
        let mut least = cost(&best, error);
        least +=
            match [Hypothesis::Pointed, Hypothesis::Blunt].iter().any(|one| one.is_that_of(part)) {
                true => -costs.kept,
                false if part.turn.sharp == 0.0 => costs.round - costs.kept,
                false => costs.mixed,
            };
        let is_long_line =
            |k: usize| best.nodes[k].kind != Kind::Cubic && best.chord(k).length() > LONG_LINE;
        if Hypothesis::Pointed.is_that_of(part) && is_long_line(0) && is_long_line(1) {
            least -= costs.ruled;
        }
        for (hypothesis, penalty) in [
            (Hypothesis::Pointed, 0.0),
            (Hypothesis::Tilted, costs.tilted),
            (Hypothesis::Aligned, costs.aligned),
            (Hypothesis::Blunt, costs.blunt),
            (Hypothesis::Round, costs.round),
        ] {
            if penalty + costs.least_gain >= least || hypothesis.is_that_of(part) {
                continue;
            }
            let Some(mut drawn) = hypothesis.draw(part, costs) else { continue };
            let bar = self.floor * (least - penalty).exp_m1();
            let error = vicinity.settle(&mut drawn, self.effort, self.floor.min(bar), bar);
            let total = cost(&drawn, error) + penalty;
            if total < least && self.has_kept(&drawn, hypothesis) {
                (least, best) = (total, drawn);
            }
        }
        best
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
        let curvatures = |k: usize| {
            (0..8).map(move |i| part.curve(k).curvature((f64::from(i) + 0.5) / 8.0).abs())
        };
        let radius = 1.0 / (0..part.count()).flat_map(curvatures).fold(0.0, f64::max);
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
