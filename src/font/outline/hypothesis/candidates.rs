//! The joins that might lead from each side of a loop to a later one.

use super::PartPriors;
use super::cracks::{CrackLoop, VertexKind};
use super::gap::Gap;
use super::join::JoinKind;
use super::passage::Passages;
use super::side::Side;
use crate::font::outline::scratch::Scratch;

/// The most cracks that one arc may stand for beyond its two sides. It keeps the cost linear.
const LONGEST_GAP: i32 = 40;

/// A join between two sides. It closes the loop if the second is on the next lap.
#[derive(Clone, Copy, Debug)]
pub(super) struct JoinCandidate {
    pub from: u32,
    pub to: u32,
    pub kind: JoinKind,
    /// Whether the cost is whole. Most candidates lose on what is known before fitting.
    pub fitted: bool,
    /// With the second side's. It is infinite once the candidate is ruled out.
    pub cost: f64,
}

/// All candidates of one loop.
pub(super) struct Candidates {
    /// Sorted by `to`, and then by `from`.
    pub joins: Scratch<JoinCandidate>,
    /// For each side, the index of the first candidate into it, and then their number.
    pub firsts: Scratch<u32>,
    /// A side on the first lap that every route takes. The joins that close the loop all leave after
    /// it, and none arrives past it.
    pub bottleneck: Option<usize>,
}

impl Candidates {
    /// The candidates that leave from the first of two laps of `sides`.
    pub fn new(boundary: &CrackLoop, sides: &[Side], priors: &PartPriors) -> Self {
        let (count, passages) = (sides.len() / 2, Passages::new(boundary, priors));
        let mut found = Scratch::default();
        for (from, a) in sides[..count].iter().enumerate() {
            let horizon = horizon(boundary, a, priors);
            // Past a corner only a corner or a cut can follow, and those need the next side near.
            let barrier = barrier(boundary, a);
            for (to, b) in (from + 1..).zip(&sides[from + 1..from + count]) {
                if b.place > horizon {
                    break;
                }
                let near = (b.place <= barrier) | (b.from <= a.to + priors.stem + 2);
                if near & (b.place > a.place) & (b.from >= a.from) & (b.to >= a.to) {
                    let (gap, from, to) =
                        (Gap::new(boundary, priors, a, b), from as u32, to as u32);
                    gap.candidates(passages.between(gap.first, gap.last), |kind, cost| {
                        let fitted = kind == JoinKind::Plain;
                        found.push(JoinCandidate { from, to, kind, fitted, cost: cost + b.cost });
                    });
                }
            }
        }
        // A counting sort, from the back so that it keeps the order of those into one side.
        let mut firsts = Scratch::filled(0, sides.len() + 1);
        found.iter().for_each(|join| firsts[join.to as usize] += 1);
        for side in 1..firsts.len() {
            firsts[side] += firsts[side - 1];
        }
        let mut joins: Scratch<_> = found.iter().copied().collect();
        for join in found.iter().rev() {
            firsts[join.to as usize] -= 1;
            joins[firsts[join.to as usize] as usize] = *join;
        }
        let bottleneck = bottleneck(&found, &joins[firsts[count] as usize..], count);
        Self { joins, firsts, bottleneck }
    }
}

/// The first of `count` sides that none of `joins` passes over, which are sorted by `from`. It lies
/// between the two ends of each join that is `closing`.
fn bottleneck(joins: &[JoinCandidate], closing: &[JoinCandidate], count: usize) -> Option<usize> {
    let mut reach = closing.last()?.to - count as u32;
    for join in joins {
        if join.from >= reach {
            break;
        }
        reach = reach.max(join.to);
    }
    closing.iter().all(|join| join.from > reach).then_some(reach as usize)
}

/// The last place that an arc from `side` can reach: the next corner, or a turning run's far end.
fn barrier(boundary: &CrackLoop, side: &Side) -> i32 {
    let first = boundary.stretch_of(side.place >> 1);
    let stops = |&index: &i32| {
        boundary.stretch(index).vertex == VertexKind::Corner
            || index > first + 1 && boundary.stretch(index - 1).turning
            || boundary.first(index) > side.to + LONGEST_GAP
    };
    (first + 1..).find(stops).map_or(i32::MAX, |index| 2 * boundary.first(index))
}

/// The last place at which the side after `side` can have its anchor. A join passes at most the
/// end of one stroke, and past that neither it nor a side passes a corner or a turning run.
fn horizon(boundary: &CrackLoop, side: &Side, priors: &PartPriors) -> i32 {
    let stroke_end = side.to + priors.stem + 2;
    let mut stretch = boundary.stretch_of(stroke_end) + 1;
    let is_barrier = |index: i32| {
        boundary.stretch(index).vertex == VertexKind::Corner
            || boundary.stretch(index - 1).turning && boundary.first(index - 1) > stroke_end
    };
    while boundary.first(stretch) < side.to + LONGEST_GAP && !is_barrier(stretch) {
        stretch += 1;
    }
    2 * boundary.first(stretch)
}
