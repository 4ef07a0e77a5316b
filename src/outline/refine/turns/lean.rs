//! Lets the drawing as a whole tell whether a doubtful turn is sharp or round.
//!
//! A pen has round ends throughout, and a machined part or a sans-serif sharp ones. So each turn votes
//! by how much better it fits as an arc, and the votes change the penalty on an arc for them all.

use crate::fit::model::TurnCosts;
use crate::image::quantile;

/// The image's own error is so many times that which this share of the turns stay under. The others
/// may be hard for reasons of their own.
const FLOOR: (f32, f32) = (2.0, 0.25);

/// The fewest turns that tell that error.
const FEWEST: usize = 100;

/// What one turn says.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Vote {
    /// Whether the turn goes around ink.
    pub is_tip: bool,
    /// The cost of its best hypothesis with corners, less that of an arc.
    pub margin: f64,
    /// The error that its best hypothesis leaves.
    pub error: f64,
}

/// What a drawing's turns have in common.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Lean {
    /// What is taken off the cost of an arc, at a notch and at a tip.
    arcs: [f64; 2],
    /// The error that no hypothesis gets rid of, as in an image that was rotated or scaled after it was
    /// drawn. It is zero if there are too few turns to tell.
    pub(super) floor: f64,
}

impl Lean {
    /// That of a drawing whose turns have voted so.
    pub fn of<'a>(votes: impl Iterator<Item = &'a Vote>, costs: &TurnCosts) -> Self {
        let (mut sums, mut counts) = ([0.0; 2], [costs.quorum; 2]);
        let mut errors = Vec::new();
        for vote in votes {
            errors.push(vote.error as f32);
            // The nearest thing to a hyperbolic tangent that is the same on every processor.
            let say = vote.margin / (vote.margin.abs() + costs.doubt) + costs.usual;
            let own = usize::from(vote.is_tip);
            for (side, weight) in [(own, 1.0), (1 - own, costs.kinship)] {
                sums[side] += weight * say;
                counts[side] += weight;
            }
        }
        let floor = quantile(&errors, FLOOR.1)
            .filter(|_| errors.len() >= FEWEST)
            .map_or(0.0, |low| (FLOOR.0 * low).into());
        Self { arcs: [0, 1].map(|side| costs.lean * sums[side] / counts[side]), floor }
    }

    /// Whether an arc is likelier than a corner at a tip of which nothing else is known.
    pub fn is_round(self, costs: &TurnCosts) -> bool {
        self.at(true) > costs.round
    }

    /// The lean, as far as it is towards corners.
    pub fn sharp(self) -> Self {
        Self { arcs: self.arcs.map(|lean| lean.min(0.0)), ..self }
    }

    pub fn at(self, is_tip: bool) -> f64 {
        self.arcs[usize::from(is_tip)]
    }

    /// Whether it would overturn a vote.
    pub fn overturns(self, vote: &Vote) -> bool {
        (vote.margin > 0.0) != (vote.margin + self.at(vote.is_tip) > 0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fit::model::PRESETS;

    #[test]
    fn only_an_error_that_most_of_many_turns_have_is_the_images_own() {
        let floor = |exact: usize, all: usize| {
            let vote =
                |k| Vote { is_tip: true, margin: 0.0, error: if k < exact { 0.0 } else { 0.5 } };
            Lean::of((0..all).map(vote).collect::<Vec<_>>().iter(), &PRESETS.render.turns).floor
        };
        assert!(floor(20, 200) >= 0.5);
        assert_eq!([floor(100, 200), floor(0, 20)], [0.0; 2]);
    }
}
