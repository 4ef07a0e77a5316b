//! The segments that the knot search chooses from, each with its cost.

use std::ops::Range;

use kurbo::{Axis, Point, Rect};

use super::groups::{Groups, Stretch, Sums};
use super::lanes::{Lanes, WIDTH};
use super::span::Span;
use super::spline::Kind;
use super::{Settings, price};
use crate::contour::Contour;
use crate::corner::{Role, Site};

/// How many tolerances a segment's stretch may swing out beyond the box of its ends.
const OVERSHOOT: f64 = 1.2;

/// A stretch to one of this many next sites is tried whatever their ranks.
const NEAR: usize = 4;

/// The most sites that one segment passes.
const LOOK_AHEAD: usize = 160;

/// A stretch may pass this many sites that outrank one of its ends.
const PASSED: usize = 3;

/// A segment from one site to a later one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    /// How many sites further on it ends.
    pub reach: u16,
    pub kind: Kind,
    /// Its error plus its price.
    pub cost: f32,
    pub span: Span,
}

/// The edges that leave each site.
pub(super) struct Graph {
    pub edges: Vec<Edge>,
    /// Where the edges of each site start, and after the last site their number.
    starts: Vec<usize>,
}

/// Two sites that one segment might join.
#[derive(Clone, Copy, Default)]
struct Pair {
    from: usize,
    reach: usize,
    /// How far the contour goes beyond the box of the two sites, in pixels.
    overshoot: f64,
    /// Whether the search would have no way on without it.
    needed: bool,
}

impl Graph {
    /// The indices in `edges` of those that leave a site.
    pub fn leaving(&self, site: usize) -> Range<usize> {
        self.starts[site]..self.starts[site + 1]
    }

    /// The edges that leave the first `count` of `sites`, whose samples rise.
    /// A loop lists its sites twice.
    pub fn new(contour: &Contour, sites: &[Site], count: usize, settings: &Settings) -> Self {
        let sums = Sums::new(contour, sites[0].sample..sites[sites.len() - 1].sample + 1);
        let mut graph = Self { edges: Vec::with_capacity(10 * count), starts: vec![0; count + 1] };
        let points: Vec<Point> =
            sites.iter().map(|site| contour.at(site.sample as isize)).collect();
        let (mut pairs, mut stretches): ([Pair; WIDTH], [Stretch; WIDTH]) = Default::default();
        let mut filled = 0;
        for from in 0..count {
            let ahead = from..sites.len().min(from + count + 1).min(from + LOOK_AHEAD);
            pair_up(&sites[ahead.clone()], &points[ahead], settings, |pair| {
                let to = from + pair.reach;
                let samples = sites[from].trusted_until(&sites[to]);
                stretches[filled] = Stretch { ends: [points[from], points[to]], samples };
                pairs[filled] = Pair { from, ..pair };
                filled += 1;
                if filled == WIDTH {
                    graph.add(&sums, &pairs, &stretches, settings);
                    filled = 0;
                }
            });
        }
        if filled > 0 {
            graph.add(&sums, &pairs[..filled], &stretches[..filled], settings);
        }
        for site in 0..count {
            graph.starts[site + 1] += graph.starts[site];
        }
        graph
    }

    /// Fits up to [`WIDTH`] stretches, and adds the edges that have a chance of being chosen.
    fn add(&mut self, sums: &Sums, pairs: &[Pair], stretches: &[Stretch], settings: &Settings) {
        struct Job<'a>(&'a mut Graph, &'a Sums, &'a [Pair], &'a [Stretch], &'a Settings);
        impl pulp::WithSimd for Job<'_> {
            type Output = ();

            #[inline(always)]
            fn with_simd<S: pulp::Simd>(self, _: S) {
                let Job(graph, sums, pairs, stretches, settings) = self;
                let mut overshoot = Lanes::ZERO;
                for (lane, pair) in overshoot.0.iter_mut().zip(pairs) {
                    *lane = pair.overshoot as f32;
                }
                let offers = price::offers(&Groups::new(sums, stretches), overshoot, settings);
                for (lane, pair) in pairs.iter().enumerate().take(WIDTH) {
                    let flat = offers[1].spans.ends[0].tangent[1].0[lane] == 0.0;
                    let axis = if flat { Axis::Horizontal } else { Axis::Vertical };
                    let kinds = [Kind::Line, Kind::Level(axis), Kind::Cubic];
                    for (offer, kind) in offers.iter().zip(kinds) {
                        if offer.chance.0[lane] > 0.0 || pair.needed && kind != Kind::Level(axis) {
                            let (cost, span) = (offer.cost.0[lane], offer.spans.lane(lane));
                            graph.edges.push(Edge { reach: pair.reach as u16, kind, cost, span });
                            graph.starts[pair.from + 1] += 1;
                        }
                    }
                }
            }
        }
        pulp::Arch::new().dispatch(Job(self, sums, pairs, stretches, settings));
    }
}

/// Offers the stretches that start at the first of `sites` and could be one segment.
///
/// A stretch may pass only a few sites that outrank one of its ends. That leaves a bounded number
/// of stretches for each site, long ones among them.
fn pair_up(sites: &[Site], points: &[Point], settings: &Settings, mut offer: impl FnMut(Pair)) {
    let limit = OVERSHOOT * settings.precision.tolerance;

    let (site, start) = (&sites[0], points[0]);
    let grown = |r: Rect, p: Point| {
        let (less, more) = (|a, b| if a < b { a } else { b }, |a, b| if a > b { a } else { b });
        Rect::new(less(r.x0, p.x), less(r.y0, p.y), more(r.x1, p.x), more(r.y1, p.y))
    };
    let origin = Rect::new(start.x, start.y, start.x, start.y);
    let mut bounds = origin;
    // The highest ranks passed so far, in falling order.
    let mut ranks = [0.0; PASSED + 1];
    let mut next_sample = None;
    for (reach, (other, &end)) in sites.iter().zip(points).enumerate().skip(1) {
        if other.sample == site.sample {
            continue;
        }
        bounds = grown(bounds, end);
        let own = grown(origin, end);
        let overshoot = (bounds.width() - own.width()).max(bounds.height() - own.height());
        let needed = *next_sample.get_or_insert(other.sample) == other.sample;
        if overshoot > limit && !needed {
            return;
        }
        let least = ranks[PASSED];
        if reach <= NEAR || least <= site.rank.min(other.rank) {
            offer(Pair { from: 0, reach, overshoot, needed });
        }
        let mut rank = other.rank;
        for held in &mut ranks {
            (*held, rank) = if rank > *held { (rank, *held) } else { (*held, rank) };
        }
        if other.role == Role::Split || (least > site.rank && reach >= NEAR) {
            return;
        }
    }
}
