//! Finds the cheapest chain of segments along some sites, by dynamic programming (Plass and Stone).
//!
//! A chain costs its squared error plus a price for each part. Tangents are not estimated
//! beforehand: segments are fitted freely, and a smooth knot costs what it takes to make its two
//! sides agree.

use std::ops::RangeInclusive;

use super::Settings;
use super::graph::{Edge, Graph};
use super::join::Arrival;
use super::knot_price::KnotPrices;
use super::spline::Kind;
use crate::contour::{BySource, Contour, Source};
use crate::corner::{Role, Site};

/// The rebate, in prices, on a knot at an extremum, where designers put theirs.
const EXTREMUM_REBATE: BySource<f32> = BySource([0.28, 0.79, 0.31]);

/// A chain this many prices dearer than the cheapest at its site is dropped.
const BEAM: BySource<f32> = BySource([6.2, 2.8, 3.4]);

/// Chains kept for each site. The cheapest may not be the best to go on from.
const KEPT: usize = 4;

/// Sites by which the search of a loop runs on past one lap, so that it forgets where it began.
const OVERLAP: usize = 48;

/// A chosen segment.
#[derive(Clone, Copy)]
pub(super) struct Link {
    /// The site that it leaves. Samples rise along a chain, on around a loop.
    pub site: Site,
    pub edge: Edge,
    /// How its chain arrives at the next site.
    pub arrival: Arrival,
}

/// The cheapest chain found that ends in a given edge.
#[derive(Clone, Copy, Debug)]
struct Chain {
    cost: f32,
    edge: u32,
    /// Which of the chains at the edge's first site it continues; `KEPT` if it starts there.
    parent: u8,
    straight: bool,
    arrival: Arrival,
}

/// The chains that end at a site, cheapest first.
#[derive(Clone, Copy)]
struct Chains([Chain; KEPT]);

impl Chains {
    fn empty() -> Self {
        let arrival = Arrival::default();
        Self([Chain { cost: f32::INFINITY, edge: 0, parent: 0, straight: false, arrival }; KEPT])
    }

    #[inline(always)]
    fn insert(&mut self, chain: Chain) {
        let mut place = KEPT - 1;
        while place > 0 && self.0[place - 1].cost > chain.cost {
            self.0[place] = self.0[place - 1];
            place -= 1;
        }
        self.0[place] = chain;
    }
}

/// The cheapest chain from the first of `sites` to the last, if there is one.
pub(super) fn along(contour: &Contour, sites: &[Site], settings: &Settings) -> Option<Vec<Link>> {
    let search = Search::new(contour, sites, sites.len() - 1, settings);
    Some(search.links(&search.cheapest(0..=0, sites.len() - 1, 1)?))
}

/// The cheapest chain around a loop that has no favoured start.
pub(super) fn around(contour: &Contour, sites: &[Site], settings: &Settings) -> Option<Vec<Link>> {
    let count = sites.len();
    let again = sites.iter().map(|site| site.a_lap_on(contour));
    let twice: Vec<Site> = sites.iter().copied().chain(again).collect();
    let search = Search::new(contour, &twice, count, settings);
    // Start anywhere and go on past a lap. A knot that the chain meets on both laps closes it.
    let extremum = sites.iter().position(|site| matches!(site.role, Role::Extremum(_)));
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
        return Some(search.links(&steps[i..j]));
    }
    let can_start = |step: &&(usize, Chain)| !step.1.straight || sites[step.0 % count].is_corner();
    let knot = steps[steps.len() / 2..].iter().chain(&steps).find(can_start)?.0;
    Some(search.links(&search.cheapest(knot..=knot, knot + count, 1)?))
}

struct Search<'a> {
    sites: &'a [Site],
    /// The number of sites that edges leave.
    count: usize,
    graph: Graph,
    knots: KnotPrices,
    price: f32,
    source: Source,
}

impl<'a> Search<'a> {
    fn new(contour: &Contour, sites: &'a [Site], count: usize, settings: &Settings) -> Self {
        let graph = Graph::new(contour, sites, count, settings);
        let knots = KnotPrices::new(settings, contour);
        Self {
            sites,
            count,
            graph,
            knots,
            price: settings.price as f32,
            source: settings.precision.source,
        }
    }

    /// The cheapest chain from one of the `starts` to one of the `slack` sites up to `last`, as
    /// each segment's first site with the chain that ends in that segment.
    fn cheapest(
        &self,
        starts: RangeInclusive<usize>,
        last: usize,
        slack: usize,
    ) -> Option<Vec<(usize, Chain)>> {
        let first = *starts.start();
        let mut table = vec![Chains::empty(); last - first + 1];
        for index in first..last {
            let (done, ahead) = table.split_at_mut(index - first + 1);
            let here = (!starts.contains(&index)).then_some(&done[index - first]);
            if here.is_none_or(|here| here.0[0].cost.is_finite()) {
                self.extend(index % self.count, here, ahead);
            }
        }
        let cost = |index: &usize| table[index - first].0[0].cost;
        let end = (last + 1 - slack..=last).min_by(|a, b| cost(a).total_cmp(&cost(b)));
        let (mut site, mut rank) = (end.filter(|end| cost(end).is_finite())?, 0);
        let mut steps = Vec::new();
        while let Some(&chain) = table[site - first].0.get(rank) {
            site -= usize::from(self.graph.edges[chain.edge as usize].reach);
            rank = usize::from(chain.parent);
            steps.push((site, chain));
        }
        steps.reverse();
        Some(steps)
    }

    /// Continues the chains `here`, or starts one, along each edge that leaves a site.
    fn extend(&self, site: usize, here: Option<&Chains>, ahead: &mut [Chains]) {
        let source = self.source;
        let (corner, role) = (self.sites[site].is_corner(), self.sites[site].role);
        let rebate =
            f32::from(matches!(role, Role::Extremum(_))) * EXTREMUM_REBATE.of(source) * self.price;
        let (chains, beam) = (here.map_or(&[][..], |here| &here.0), BEAM.of(source) * self.price);
        for number in self.graph.leaving(site) {
            let edge = &self.graph.edges[number];
            let Some(there) = ahead.get_mut(usize::from(edge.reach) - 1) else { break };
            let straight = edge.kind != Kind::Cubic;
            // Whatever arrives at a smooth start, a cubic can leave it smoothly.
            if straight && here.is_none() && !corner {
                continue;
            }
            let bar = there.0[KEPT - 1].cost.min(there.0[0].cost + beam) - edge.cost;
            let (mut best, mut parent) = (if here.is_none() { 0.0 } else { bar }, KEPT);
            for (k, chain) in chains.iter().enumerate() {
                if chain.cost - rebate >= best {
                    break;
                }
                let joint = match (corner, straight, chain.straight) {
                    (true, ..) => self.knots.corner(&chain.arrival.end, &edge.span.ends[0]),
                    (false, true, true) => continue,
                    (false, false, false) => self.knots.smooth(&chain.arrival, &edge.span) - rebate,
                    (false, ..) => self.knots.smooth(&chain.arrival, &edge.span),
                };
                if chain.cost + joint < best {
                    (best, parent) = (chain.cost + joint, k);
                }
            }
            if best < bar {
                let arrival = match chains.get(parent) {
                    Some(chain) if !corner => chain.arrival.through(&edge.span),
                    _ => Arrival::alone(&edge.span),
                };
                let (cost, edge, parent) = (best + edge.cost, number as u32, parent as u8);
                there.insert(Chain { cost, edge, parent, straight, arrival });
            }
        }
    }

    fn links(&self, steps: &[(usize, Chain)]) -> Vec<Link> {
        let laps = steps[0].0 / self.count * self.count;
        let link = |(site, chain): &(usize, Chain)| Link {
            site: self.sites[site - laps],
            edge: self.graph.edges[chain.edge as usize],
            arrival: chain.arrival,
        };
        steps.iter().map(link).collect()
    }
}

#[cfg(test)]
mod tests {
    use kurbo::{Point, Vec2};

    use super::*;
    use crate::contour::Precision;

    /// The least cost from a site to the last, over every chain of edges.
    fn exhaustive(search: &Search, site: usize, before: Option<(Arrival, bool)>) -> f32 {
        if site == search.count {
            return 0.0;
        }
        let corner = search.sites[site].is_corner();
        let total = |edge: &Edge| {
            let straight = edge.kind != Kind::Cubic;
            let (knot, arrival) = match before {
                None => (0.0, Arrival::alone(&edge.span)),
                Some((arrival, _)) if corner => (
                    search.knots.corner(&arrival.end, &edge.span.ends[0]),
                    Arrival::alone(&edge.span),
                ),
                Some((_, true)) if straight => return f32::INFINITY,
                Some((arrival, _)) => {
                    (search.knots.smooth(&arrival, &edge.span), arrival.through(&edge.span))
                }
            };
            knot + edge.cost
                + exhaustive(search, site + usize::from(edge.reach), Some((arrival, straight)))
        };
        search.graph.edges[search.graph.leaving(site)]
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
            let sites: Vec<Site> = (0..8)
                .flat_map(|k| roles(k).into_iter().map(move |role| Site::new(8 * k, role, 1.0)))
                .collect();
            let settings = Settings::new(Precision::new(0.1, 0.0), 135.0);
            let search = Search::new(&contour, &sites, sites.len() - 1, &settings);
            let found = search.cheapest(0..=0, search.count, 1).unwrap().last().unwrap().1.cost;
            let least = exhaustive(&search, 0, None);
            assert!(
                (found - least).abs() <= 1e-4 * least.abs(),
                "seed {seed}: {found}, not {least}"
            );
        }
    }
}
