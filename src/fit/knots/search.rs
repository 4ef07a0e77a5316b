//! Finds the cheapest route of segments through some candidate knots, by dynamic programming (Plass
//! and Stone).
//!
//! A route costs its squared error plus a penalty for each part. Tangents are not estimated
//! beforehand: segments are fitted freely, and a smooth knot costs what it takes to make its two
//! sides agree.

use std::ops::RangeInclusive;

use super::join::{Each, Hinge, KEPT};
use super::knot_cost::Joins;
use super::routes::{Link, Routes};
use super::segments::{Key, Segment, Segments};
use super::span::entry;
use crate::contour::Contour;
use crate::corner::{Candidate, Role};
use crate::fit::Settings;
use crate::numeric::lanes::{Lanes, less, vectorized};

/// Candidates by which the search of a loop runs on past one lap, so that it forgets where it began.
const OVERLAP: usize = 20;

/// A chosen segment.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    /// The candidate that it leaves. Samples rise along a route, on around a loop.
    pub candidate: Candidate,
    pub segment: Segment,
    /// How its route arrives at the next candidate.
    pub arrival: Hinge,
}

/// A segment of a route.
struct Step {
    /// The candidate that it leaves.
    from: usize,
    key: Key,
    arrival: Hinge,
}

/// The cheapest route from the first of `candidates` to the last, if there is one.
pub(super) fn along(
    contour: &Contour,
    candidates: &[Candidate],
    settings: &Settings,
) -> Option<Vec<Choice>> {
    crate::watch::check();
    let search = KnotSearch::new(contour, candidates, candidates.len() - 1, settings);
    Some(search.choices(&search.cheapest(0..=0, candidates.len() - 1, 1)?.0))
}

/// The cheapest route around a loop that has no favoured start.
pub(super) fn around(
    contour: &Contour,
    candidates: &[Candidate],
    settings: &Settings,
) -> Option<Vec<Choice>> {
    let count = candidates.len();
    let again = candidates.iter().map(|candidate| candidate.a_lap_on(contour));
    let twice: Vec<Candidate> = candidates.iter().copied().chain(again).collect();
    let search = KnotSearch::new(contour, &twice, count, settings);
    // Start anywhere and go on past a lap. A knot that the route meets on both laps closes it.
    let extremum =
        candidates.iter().position(|candidate| matches!(candidate.role, Role::Extremum(_)));
    let (slack, overlap) = (4.min(count), OVERLAP.min(count));
    let first = extremum.unwrap_or(0) + count - slack / 2;
    let (steps, _) =
        search.cheapest(first..=first + slack - 1, first + count + overlap + slack, slack)?;
    let middle = first + (overlap + slack) / 2;
    let laps = steps.iter().enumerate().filter_map(|(i, step)| {
        let j = steps.binary_search_by_key(&(step.from + count), |other| other.from).ok()?;
        Some((step.from.abs_diff(middle), i, j))
    });
    if let Some((_, i, j)) = laps.min().filter(|&(_, i, j)| i > 0 && j > i + 1) {
        return Some(search.choices(&steps[i..j]));
    }
    let can_start =
        |step: &&Step| !step.key.is_straight() || candidates[step.from % count].is_corner();
    let knot = steps[steps.len() / 2..].iter().chain(&steps).find(can_start)?.from;
    Some(search.choices(&search.cheapest(knot..=knot, knot + count, 1)?.0))
}

struct KnotSearch<'a> {
    candidates: &'a [Candidate],
    /// The number of candidates that segments leave.
    count: usize,
    segments: Segments,
    knots: Joins,
}

/// How the routes to a candidate arrive, and whether they go on from a corner.
#[derive(Clone, Copy, Default)]
struct Reached {
    arrivals: [Hinge; KEPT],
    is_corner: bool,
}

impl<'a> KnotSearch<'a> {
    fn new(
        contour: &Contour,
        candidates: &'a [Candidate],
        count: usize,
        settings: &Settings,
    ) -> Self {
        let segments = Segments::new(contour, candidates, count, settings);
        Self { candidates, count, segments, knots: Joins::new(settings, contour) }
    }

    /// The cheapest route from one of the `starts` to one of the `slack` candidates up to `last`, and
    /// its cost.
    fn cheapest(
        &self,
        starts: RangeInclusive<usize>,
        last: usize,
        slack: usize,
    ) -> Option<(Vec<Step>, f32)> {
        let first = *starts.start();
        let mut table = vec![Routes::NONE; last - first + 1];
        let mut reached = Vec::with_capacity(table.len());
        vectorized(
            #[inline(always)]
            || {
                let mut candidate = first % self.count;
                for index in first..=last {
                    let (done, ahead) = table.split_at_mut(index - first + 1);
                    let (here, is_start) = (&done[index - first], starts.contains(&index));
                    let (arrivals, mut own) = (self.arrivals(here, &reached), Reached::default());
                    for (k, arrival) in own.arrivals.iter_mut().enumerate() {
                        *arrival = arrivals.lane(k);
                    }
                    own.is_corner = is_start || self.candidates[candidate].is_corner();
                    reached.push(own);
                    self.extend(candidate, (!is_start).then_some((here, &arrivals)), ahead);
                    candidate = if candidate + 1 == self.count { 0 } else { candidate + 1 };
                }
            },
        );
        let cost = |index: &usize| table[index - first].cost(0);
        let end = (last + 1 - slack..=last).min_by(|a, b| cost(a).total_cmp(&cost(b)));
        let end = end.filter(|end| cost(end).is_finite())?;
        let (mut steps, mut from, mut rank) = (Vec::with_capacity(table.len() / 2), end, 0);
        while rank < KEPT {
            let Link { key, parent } = table[from - first].link(rank);
            let arrival = reached[from - first].arrivals[rank];
            (from, rank) = (from - self.segments.reach(key), parent);
            steps.push(Step { from, key, arrival });
        }
        steps.reverse();
        Some((steps, cost(&end)))
    }

    /// How some routes arrive at the candidate after those that have been `reached`.
    #[inline(always)]
    fn arrivals(&self, routes: &Routes, reached: &[Reached]) -> Hinge<Each> {
        let [mut before, mut starts, mut ends] = [[Hinge::default(); KEPT]; 3];
        let (mut shared, mut smooth) = ([[Each::ZERO; 2]; 2], Each::ZERO);
        for k in 0..KEPT {
            if routes.cost(k) == f32::INFINITY {
                break;
            }
            let Link { key, parent } = routes.link(k);
            let from = &reached[reached.len() - self.segments.reach(key)];
            let (span, read) = (&self.segments.offer(key).spans, |all: &Lanes| all.0[key.lane()]);
            (before[k], smooth.0[k]) = (from.arrivals[parent % KEPT], f32::from(!from.is_corner));
            (starts[k], ends[k]) = (span.hinge(0, read), span.hinge(1, read));
            for i in 0..4 {
                shared[i / 2][i % 2].0[k] = read(&span.covariance[entry(2 + i / 2, i % 2)]);
            }
        }
        Hinge::of(before).through([Hinge::of(starts), Hinge::of(ends)], shared, smooth)
    }

    /// Continues the routes `here`, or starts one, along each segment that leaves a candidate.
    #[inline(always)]
    fn extend(
        &self,
        candidate: usize,
        here: Option<(&Routes, &Hinge<Each>)>,
        ahead: &mut [Routes],
    ) {
        let corner = self.candidates[candidate].is_corner();
        let routes = here.map_or(&Routes::NONE, |here| here.0);
        // A line cannot leave another smoothly.
        let barred = |k: usize| if routes.link(k).key.is_straight() { f32::INFINITY } else { 0.0 };
        let any = Each::from_fn(|k| routes.cost(k));
        let costs = [any, any + Each::from_fn(barred)];
        for &key in self.segments.leaving(candidate) {
            let Some(there) = ahead.get_mut(self.segments.reach(key) - 1) else { break };
            let offer = self.segments.offer(key);
            let cost = offer.cost.0[key.lane()];
            let Some((_, arrivals)) = here else {
                // Whatever arrives at a smooth start, a cubic can leave it smoothly.
                if corner || !key.is_straight() {
                    there.insert(cost, Link { key, parent: KEPT });
                }
                continue;
            };
            let start = offer.spans.hinge(0, |all| Each::all(all.0[key.lane()]));
            let totals = match corner {
                true => any + self.knots.corner(&arrivals.end, &start.end),
                false => {
                    costs[usize::from(key.is_straight())] + self.knots.smooth(arrivals, &start)
                }
            };
            let [a, b, c, d] = totals.min(Each::all(f32::INFINITY)).0;
            let pairs = [(less(b, a), usize::from(b < a)), (less(d, c), 2 + usize::from(d < c))];
            let (least, parent) = pairs[usize::from(pairs[1].0 < pairs[0].0)];
            there.insert(least + cost, Link { key, parent });
        }
    }

    fn choices(&self, steps: &[Step]) -> Vec<Choice> {
        let laps = steps[0].from / self.count * self.count;
        let choice = |step: &Step| Choice {
            candidate: self.candidates[step.from - laps],
            segment: self.segments.segment(step.key),
            arrival: step.arrival,
        };
        steps.iter().map(choice).collect()
    }
}

#[cfg(test)]
mod tests {
    use kurbo::{Point, Vec2};

    use super::*;
    use crate::contour::Precision;

    /// The least cost from a candidate to the last, over every route of segments.
    fn exhaustive(search: &KnotSearch, candidate: usize, before: Option<(Hinge, bool)>) -> f32 {
        if candidate == search.count {
            return 0.0;
        }
        let corner = search.candidates[candidate].is_corner();
        let total = |&key: &Key| {
            let (span, straight) = (search.segments.segment(key).span, key.is_straight());
            let [start, end] = [0, 1].map(|side| span.hinge(side, |&number| Each::all(number)));
            let shared = [2, 3].map(|i| [0, 1].map(|j| Each::all(span.covariance[entry(i, j)])));
            let (knot, arrival) = match before.map(|(one, was)| (Hinge::of([one; KEPT]), was)) {
                None => (Each::ZERO, end),
                Some((arrival, _)) if corner => {
                    (search.knots.corner(&arrival.end, &start.end), end)
                }
                Some((_, true)) if straight => return f32::INFINITY,
                Some((arrival, _)) => (
                    search.knots.smooth(&arrival, &start),
                    arrival.through([start, end], shared, Each::all(1.0)),
                ),
            };
            let next = candidate + search.segments.reach(key);
            let rest = exhaustive(search, next, Some((arrival.lane(0), straight)));
            knot.0[0] + search.segments.offer(key).cost.0[key.lane()] + rest
        };
        search.segments.leaving(candidate).iter().map(total).fold(f32::INFINITY, f32::min)
    }

    #[test]
    fn on_small_cases_the_cost_is_that_of_exhaustive_search() {
        for seed in 0..40 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let (mut at, mut angle, mut bend) = (Point::ZERO, rng.f64(), 0.0);
            let points = (0..=56).map(|k| {
                if k % 16 == 1 {
                    bend = if rng.bool() { 0.0 } else { 0.12 * (rng.f64() - 0.5) };
                    angle += if rng.u8(..3) == 0 { 1.2 } else { 0.0 };
                }
                angle += bend;
                at += Vec2::from_angle(angle);
                at + Vec2::new(rng.f64(), rng.f64()) * 0.1
            });
            let contour = Contour::new(points, false);
            let roles = |k: usize| match k {
                0 | 7 => vec![Role::Split],
                2 | 4 | 6 => vec![Role::Smooth, Role::Corner],
                _ => vec![Role::Smooth],
            };
            let candidates: Vec<Candidate> = (0..8)
                .flat_map(|k| {
                    roles(k).into_iter().map(move |role| Candidate::new(8 * k, role, 1.0))
                })
                .collect();
            let settings = Settings::of_points(Precision::new(0.1, 0.0), 135.0);
            let search = KnotSearch::new(&contour, &candidates, candidates.len() - 1, &settings);
            let found = search.cheapest(0..=0, search.count, 1).unwrap().1;
            let least = exhaustive(&search, 0, None);
            assert!(
                (found - least).abs() <= 1e-4 * least.abs(),
                "seed {seed}: {found}, not {least}"
            );
        }
    }
}
