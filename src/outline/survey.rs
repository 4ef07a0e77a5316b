//! Draws some of a drawing's shapes first, to learn whether its turns are sharp or round.

use rayon::prelude::*;

use super::borders::Borders;
use super::draft::Draft;
use super::refine::{Fitted, Lean};
use crate::options::{Ends, TraceOptions};

/// About how many steps of border are drawn first: enough for some hundreds of turns.
const STEPS: usize = 8_000;

/// What the first shapes have told.
#[derive(Default)]
pub(super) struct Survey {
    pub lean: Lean,
    /// Whether an arc is the likelier turn at any tip.
    pub is_round: bool,
    /// The borders of the shapes that the lean would not change, in order, each with its contours.
    drafts: Vec<(Vec<usize>, Vec<Fitted>)>,
}

impl Survey {
    pub fn of(borders: &Borders, options: &TraceOptions) -> Self {
        let Some(pixels) = borders.pixels(Lean::default()) else { return Self::default() };
        let drawn =
            |shape: Vec<usize>| (Draft::of(&shape, borders, Some(&pixels), options.fit), shape);
        let drafts: Vec<_> = borders.some_shapes(STEPS).into_par_iter().map(drawn).collect();
        let lean = Lean::of(drafts.iter().flat_map(|(draft, _)| &draft.votes), pixels.costs());
        let lean = if options.ends == Some(Ends::Sharp) { lean.sharp() } else { lean };
        let stands = |(draft, _): &(Draft, _)| {
            borders.can_all_be_judged() && !draft.votes.iter().any(|vote| lean.overturns(vote))
        };
        let drafts = drafts.into_iter().filter(stands).map(|(draft, shape)| (shape, draft.fitted));
        Self { lean, is_round: lean.is_round(pixels.costs()), drafts: drafts.collect() }
    }

    /// The contours of a shape, if it need not be drawn again.
    pub fn draft(&self, shape: &[usize]) -> Option<Vec<Fitted>> {
        let place = self.drafts.binary_search_by(|draft| draft.0[..].cmp(shape)).ok()?;
        Some(self.drafts[place].1.clone())
    }
}
