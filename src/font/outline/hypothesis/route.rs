//! The cheapest way round a loop, from side to side, by dynamic programming.

use std::hint::select_unpredictable;

use kurbo::BezPath;

use super::PartPriors;
use super::candidates::{Candidates, JoinCandidate};
use super::cracks::CrackLoop;
use super::gap::Gap;
use super::join::{JoinKind, SideJoin};
use super::side::{self, Side};
use crate::font::outline::scratch::Scratch;

/// Rounds of search for an arc that is going to be drawn.
const REFINEMENTS: u32 = 5;

/// Costs that differ by less than this are equal, and so are points whose squared distance does.
const NEGLIGIBLE: f64 = 1e-7;

/// All hypotheses of one loop, and the one that is chosen.
pub(super) struct LoopHypotheses<'a> {
    pub boundary: CrackLoop,
    priors: &'a PartPriors,
    /// Two laps of them.
    sides: Scratch<Side>,
    /// Sorted by `to`, so that those that close the loop are last.
    candidates: Scratch<JoinCandidate>,
    /// For each side, the index of the first candidate into it, and then their number.
    firsts: Scratch<u32>,
    /// A side on the first lap that every route takes, after all sides at which one can start.
    bottleneck: Option<usize>,
    /// The chosen candidates, with their joins as they are drawn. Empty when a new choice is due.
    route: Scratch<(usize, SideJoin)>,
}

impl<'a> LoopHypotheses<'a> {
    pub fn new(mut boundary: CrackLoop, priors: &'a PartPriors) -> Self {
        let mut sides = side::sides(&boundary, priors);
        side::mark_tips(&mut boundary, &sides, priors);
        let count = sides.len();
        sides.extend_from_within(..);
        sides[count..].iter_mut().for_each(|side| *side = side.shifted(1, &boundary));
        let Candidates { joins, firsts, bottleneck } = Candidates::new(&boundary, &sides, priors);
        Self {
            boundary,
            priors,
            sides,
            candidates: joins,
            firsts,
            bottleneck,
            route: Scratch::default(),
        }
    }

    /// Adds the best hypothesis that is not ruled out to a path.
    pub fn draw(&mut self, path: &mut BezPath) {
        while self.route.is_empty() {
            let chosen = self.cheapest();
            self.settle(&chosen);
        }
        let mut pen = self.route[self.route.len() - 1].1.ends()[1];
        path.move_to(pen);
        for (_, join) in self.route.iter() {
            let [start, end] = join.ends();
            if start.distance_squared(pen) > NEGLIGIBLE {
                path.line_to(start);
            }
            match join {
                SideJoin::Corner(_) => {}
                SideJoin::Cut(..) => path.line_to(end),
                SideJoin::Arc(wedge, arc) => {
                    let cubic = wedge.cubic(arc);
                    path.curve_to(cubic.p1, cubic.p2, end);
                }
            }
            pen = end;
        }
        path.close_path();
    }

    /// Rules out the chosen joins that stand for the marked cracks.
    pub fn reject(&mut self, cracks: &[bool]) {
        let chosen: Vec<usize> = self.route.iter().map(|&(candidate, _)| candidate).collect();
        self.rule_out(chosen, cracks);
    }

    /// Rules out all but the plain joins for the marked cracks.
    pub fn follow_pixels(&mut self, cracks: &[bool]) {
        self.rule_out(0..self.candidates.len(), cracks);
    }

    fn rule_out(&mut self, candidates: impl IntoIterator<Item = usize>, cracks: &[bool]) {
        for index in candidates {
            let marked = |crack: i32| cracks[crack as usize % cracks.len()];
            if self.candidates[index].kind != JoinKind::Plain
                && self.gap(index).cracks().any(marked)
            {
                self.candidates[index].cost = f64::INFINITY;
                self.route.clear();
            }
        }
    }

    fn gap(&self, candidate: usize) -> Gap<'_> {
        let JoinCandidate { from, to, .. } = self.candidates[candidate];
        Gap::new(&self.boundary, self.priors, &self.sides[from as usize], &self.sides[to as usize])
    }

    /// The candidates of the cheapest cycle. Just one closes the loop, so each end of those is
    /// tried as the start. Past the bottleneck the ways are the same for all, and are found once.
    fn cheapest(&mut self) -> Scratch<usize> {
        let count = self.sides.len() / 2;
        let mut best = Scratch::filled((f64::INFINITY, 0), count);
        if let Some(bottleneck) = self.bottleneck {
            self.sweep(bottleneck..count, &mut best);
        }
        let head = self.bottleneck.map_or(count, |side| side + 1);
        let (mut lowest, mut route) = (f64::INFINITY, Scratch::default());
        for start in 0..head {
            if self.firsts[count + start] == self.firsts[count + start + 1] {
                continue;
            }
            best[..start].fill((f64::INFINITY, 0));
            self.sweep(start..head, &mut best);
            let (cost, mut candidate) = self.cheapest_into(count + start, &best);
            let cost = cost + self.bottleneck.map_or(0.0, |side| best[side].0);
            if cost < lowest - NEGLIGIBLE {
                lowest = cost;
                route.clear();
                route.push(candidate);
                while self.candidates[candidate].from as usize != start {
                    candidate = best[self.candidates[candidate].from as usize].1;
                    route.push(candidate);
                }
            }
        }
        route.reverse();
        route
    }

    /// Finds the cheapest way from the first of some sides to each of the others.
    fn sweep(&mut self, sides: std::ops::Range<usize>, best: &mut [(f64, usize)]) {
        best[sides.start].0 = 0.0;
        for side in sides.skip(1) {
            best[side] = self.cheapest_into(side, best);
        }
    }

    /// The lowest total of the candidates into a side, and the candidate that gives it. The
    /// most promising is fitted until one is found that is fitted already.
    fn cheapest_into(&mut self, side: usize, best: &[(f64, usize)]) -> (f64, usize) {
        let candidates = self.firsts[side] as usize..self.firsts[side + 1] as usize;
        loop {
            let mut lowest = (f64::INFINITY, candidates.start);
            for (index, candidate) in candidates.clone().zip(&self.candidates[candidates.clone()]) {
                let total = best[candidate.from as usize].0 + candidate.cost;
                lowest.1 = select_unpredictable(total < lowest.0 - NEGLIGIBLE, index, lowest.1);
                lowest.0 = if total < lowest.0 { total } else { lowest.0 };
            }
            if lowest.0 == f64::INFINITY || self.candidates[lowest.1].fitted {
                return lowest;
            }
            let candidate = self.candidates[lowest.1];
            let extra =
                self.gap(lowest.1).fit(candidate.kind).map_or(f64::INFINITY, |(_, cost)| cost);
            self.candidates[lowest.1] =
                JoinCandidate { fitted: true, cost: candidate.cost + extra, ..candidate };
        }
    }

    /// Makes some candidates the route, with each arc fitted in the room that its neighbours
    /// leave. If an arc does not fit there, it is ruled out and there is no route.
    fn settle(&mut self, chosen: &[usize]) {
        let count = chosen.len();
        let is_arc = |candidate: usize| self.candidates[candidate].kind == JoinKind::Arc;
        let sharp = |&candidate: &usize| {
            (!is_arc(candidate))
                .then(|| self.gap(candidate).fit(self.candidates[candidate].kind))?
        };
        let sharp: Scratch<Option<(SideJoin, f64)>> = chosen.iter().map(sharp).collect();
        let arc = |index: usize| {
            let gap = self.gap(chosen[index]);
            let (before, after) = (sharp[(index + count - 1) % count], sharp[(index + 1) % count]);
            let from = before.map_or(gap.a.anchor, |(join, _)| join.ends()[1]);
            let to = after.map_or(gap.b.anchor, |(join, _)| join.ends()[0]);
            let (wedge, beyond) = (gap.wedge()?, gap.legs([from, to]).map(|leg| -leg));
            let (arc, _) = (gap.arc(&wedge, beyond, REFINEMENTS))
                .or_else(|| gap.arc(&wedge, [0.0; 2], REFINEMENTS))?;
            Some(SideJoin::Arc(wedge, arc))
        };
        let join = |index: usize| sharp[index].map(|(join, _)| join).or_else(|| arc(index));
        let (mut route, mut failed) = (Scratch::default(), Vec::new());
        for (index, &candidate) in chosen.iter().enumerate() {
            match join(index) {
                Some(join) => route.push((candidate, join)),
                None => failed.push(candidate),
            }
        }
        if failed.is_empty() {
            self.route = route;
        }
        for candidate in failed {
            self.candidates[candidate].cost = f64::INFINITY;
        }
    }
}
