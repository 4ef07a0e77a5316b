//! What a join passes between two anchors, in constant time from running totals.

use super::PartPriors;
use super::cracks::{CrackLoop, VertexKind};
use crate::font::outline::scratch::Scratch;

/// Counts over a piece of boundary.
#[derive(Clone, Copy, Default)]
pub(super) struct Passage {
    /// Turning runs.
    pub turns: i32,
    /// Vertices that are corners of the design.
    pub corners: i32,
    /// Pixels of crests, and drawn steps, which a corner or a cut would lose.
    pub lost: i32,
}

/// For each stretch on two laps of a loop, the counts up to and including the vertex at its start.
pub(super) struct Passages(Scratch<Passage>);

impl Passages {
    pub fn new(boundary: &CrackLoop, priors: &PartPriors) -> Self {
        let count = boundary.stretches.len();
        let (mut totals, mut total) = (Scratch::default(), Passage::default());
        for (index, stretch) in (0..).zip(boundary.stretches.iter()) {
            total.corners += i32::from(stretch.vertex == VertexKind::Corner);
            totals.push(total);
            total.turns += i32::from(stretch.turning);
            if stretch.crest && !stretch.notch && !stretch.point {
                let bowl = boundary.curves_on(index, priors.stem + 1);
                total.lost += stretch.run.length - i32::from(stretch.tip) + i32::from(bowl);
            }
            total.lost += i32::from(stretch.run.length == 1 && !stretch.turning && !stretch.stair);
        }
        for index in 0..=count {
            let Passage { turns, corners, lost } = totals[index];
            totals.push(Passage {
                turns: total.turns + turns,
                corners: total.corners + corners,
                lost: total.lost + lost,
            });
        }
        Self(totals)
    }

    /// What lies between a point on the stretch `first` and one on the stretch `last`.
    pub fn between(&self, first: i32, last: i32) -> Passage {
        let at = |stretch: i32| self.0[stretch as usize];
        let (from, to) = (at(first + 1), at(last.max(first + 1)));
        Passage {
            turns: to.turns - from.turns,
            corners: at(last).corners - at(first).corners,
            lost: to.lost - from.lost,
        }
    }
}
