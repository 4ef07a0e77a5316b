//! Finds the cheapest route of segments through some candidate knots, by dynamic programming (Plass
//! and Stone).
//!
//! A route costs its squared error plus a penalty for each part. Tangents are not estimated
//! beforehand: segments are fitted freely, and a smooth knot costs what it takes to make its two
//! sides agree.

use std::ops::RangeInclusive;

use super::join::Arrival;
use super::knot_cost::Joins;
use super::segments::{Segment, Segments};
use crate::contour::Contour;
use crate::corner::{Candidate, Role};
use crate::fit::Settings;
use crate::fit::spline::Kind;

/// A route that is this many lines dearer than the cheapest to its candidate is dropped. No knot
/// could save so much.
const BEAM: f32 = 4.0;

/// Routes kept for each candidate. The cheapest may not be the best to go on from.
const KEPT: usize = 4;

/// Candidates by which the search of a loop runs on past one lap, so that it forgets where it began.
const OVERLAP: usize = 48;

/// A chosen segment.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    /// The candidate that it leaves. Samples rise along a route, on around a loop.
    pub candidate: Candidate,
    pub segment: Segment,
    /// How its route arrives at the next candidate.
    pub arrival: Arrival,
}

/// The cheapest route found that ends in a given segment.
#[derive(Clone, Copy, Debug)]
struct Route {
    cost: f32,
    segment: u32,
    /// Which of the routes at the segment's first candidate it continues; `KEPT` if it starts there.
    parent: u8,
    straight: bool,
    arrival: Arrival,
}

/// The routes that end at a candidate, cheapest first.
#[derive(Clone, Copy)]
struct Routes([Route; KEPT]);

impl Routes {
    fn empty() -> Self {
        let arrival = Arrival::default();
        Self([Route { cost: f32::INFINITY, segment: 0, parent: 0, straight: false, arrival }; KEPT])
    }

    #[inline(always)]
    fn insert(&mut self, route: Route) {
        let mut place = KEPT - 1;
        while place > 0 && self.0[place - 1].cost > route.cost {
            self.0[place] = self.0[place - 1];
            place -= 1;
        }
        self.0[place] = route;
    }
}

/// The cheapest route from the first of `candidates` to the last, if there is one.
pub(super) fn along(
    contour: &Contour,
    candidates: &[Candidate],
    settings: &Settings,
) -> Option<Vec<Choice>> {
    let search = KnotSearch::new(contour, candidates, candidates.len() - 1, settings);
    Some(search.choices(&search.cheapest(0..=0, candidates.len() - 1, 1)?))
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
    let steps =
        search.cheapest(first..=first + slack - 1, first + count + overlap + slack, slack)?;
    let middle = first + (overlap + slack) / 2;
    let laps = steps.iter().enumerate().filter_map(|(i, step)| {
        let j = steps.binary_search_by_key(&(step.0 + count), |other| other.0).ok()?;
        Some((step.0.abs_diff(middle), i, j))
    });
    if let Some((_, i, j)) = laps.min().filter(|&(_, i, j)| i > 0 && j > i + 1) {
        return Some(search.choices(&steps[i..j]));
    }
    let can_start =
        |step: &&(usize, Route)| !step.1.straight || candidates[step.0 % count].is_corner();
    let knot = steps[steps.len() / 2..].iter().chain(&steps).find(can_start)?.0;
    Some(search.choices(&search.cheapest(knot..=knot, knot + count, 1)?))
}

struct KnotSearch<'a> {
    candidates: &'a [Candidate],
    /// The number of candidates that segments leave.
    count: usize,
    segments: Segments,
    knots: Joins,
    /// The cost of a line.
    unit: f32,
}

impl<'a> KnotSearch<'a> {
    fn new(
        contour: &Contour,
        candidates: &'a [Candidate],
        count: usize,
        settings: &Settings,
    ) -> Self {
        let segments = Segments::new(contour, candidates, count, settings);
        let knots = Joins::new(settings, contour);
        Self { candidates, count, segments, knots, unit: settings.unit as f32 }
    }

    /// The cheapest route from one of the `starts` to one of the `slack` candidates up to `last`, as
    /// each segment's first candidate with the route that ends in that segment.
    fn cheapest(
        &self,
        starts: RangeInclusive<usize>,
        last: usize,
        slack: usize,
    ) -> Option<Vec<(usize, Route)>> {
        let first = *starts.start();
        let mut table = vec![Routes::empty(); last - first + 1];
        for index in first..last {
            let (done, ahead) = table.split_at_mut(index - first + 1);
            let here = (!starts.contains(&index)).then_some(&done[index - first]);
            if here.is_none_or(|here| here.0[0].cost.is_finite()) {
                self.extend(index % self.count, here, ahead);
            }
        }
        let cost = |index: &usize| table[index - first].0[0].cost;
        let end = (last + 1 - slack..=last).min_by(|a, b| cost(a).total_cmp(&cost(b)));
        let (mut candidate, mut rank) = (end.filter(|end| cost(end).is_finite())?, 0);
        let mut steps = Vec::new();
        while let Some(&route) = table[candidate - first].0.get(rank) {
            candidate -= usize::from(self.segments.all[route.segment as usize].reach);
            rank = usize::from(route.parent);
            steps.push((candidate, route));
        }
        steps.reverse();
        Some(steps)
    }

    /// Continues the routes `here`, or starts one, along each segment that leaves a candidate.
    fn extend(&self, candidate: usize, here: Option<&Routes>, ahead: &mut [Routes]) {
        let corner = self.candidates[candidate].is_corner();
        let (routes, beam) = (here.map_or(&[][..], |here| &here.0), BEAM * self.unit);
        for number in self.segments.leaving(candidate) {
            let segment = &self.segments.all[number];
            let Some(there) = ahead.get_mut(usize::from(segment.reach) - 1) else { break };
            let straight = segment.kind != Kind::Cubic;
            // Whatever arrives at a smooth start, a cubic can leave it smoothly.
            if straight && here.is_none() && !corner {
                continue;
            }
            let bar = there.0[KEPT - 1].cost.min(there.0[0].cost + beam) - segment.cost;
            let (mut best, mut parent) = (if here.is_none() { 0.0 } else { bar }, KEPT);
            for (k, route) in routes.iter().enumerate() {
                if route.cost >= best {
                    break;
                }
                let joint = match (corner, straight, route.straight) {
                    (true, ..) => self.knots.corner(&route.arrival.end, &segment.span.ends[0]),
                    (false, true, true) => continue,

                    (false, ..) => self.knots.smooth(&route.arrival, &segment.span),
                };
                if route.cost + joint < best {
                    (best, parent) = (route.cost + joint, k);
                }
            }
            if best < bar {
                let arrival = match routes.get(parent) {
                    Some(route) if !corner => route.arrival.through(&segment.span),
                    _ => Arrival::alone(&segment.span),
                };
                let (cost, segment, parent) = (best + segment.cost, number as u32, parent as u8);
                there.insert(Route { cost, segment, parent, straight, arrival });
            }
        }
    }

    fn choices(&self, steps: &[(usize, Route)]) -> Vec<Choice> {
        let laps = steps[0].0 / self.count * self.count;
        let choice = |(candidate, route): &(usize, Route)| Choice {
            candidate: self.candidates[candidate - laps],
            segment: self.segments.all[route.segment as usize],
            arrival: route.arrival,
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
    fn exhaustive(search: &KnotSearch, candidate: usize, before: Option<(Arrival, bool)>) -> f32 {
        if candidate == search.count {
            return 0.0;
        }
        let corner = search.candidates[candidate].is_corner();
        let total = |segment: &Segment| {
            let straight = segment.kind != Kind::Cubic;
            let (knot, arrival) = match before {
                None => (0.0, Arrival::alone(&segment.span)),
                Some((arrival, _)) if corner => (
                    search.knots.corner(&arrival.end, &segment.span.ends[0]),
                    Arrival::alone(&segment.span),
                ),
                Some((_, true)) if straight => return f32::INFINITY,
                Some((arrival, _)) => {
                    (search.knots.smooth(&arrival, &segment.span), arrival.through(&segment.span))
                }
            };
            knot + segment.cost
                + exhaustive(
                    search,
                    candidate + usize::from(segment.reach),
                    Some((arrival, straight)),
                )
        };
        search.segments.all[search.segments.leaving(candidate)]
            .iter()
            .map(total)
            .fold(f32::INFINITY, f32::min)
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
            let found = search.cheapest(0..=0, search.count, 1).unwrap().last().unwrap().1.cost;
            let least = exhaustive(&search, 0, None);
            assert!(
                (found - least).abs() <= 1e-4 * least.abs(),
                "seed {seed}: {found}, not {least}"
            );
        }
    }
}
