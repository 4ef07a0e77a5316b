//! The segments that the knot search chooses from, each with its cost.

use kurbo::{Axis, Rect};

use super::Settings;
use super::lanes::WIDTH;
use super::span::{Batch, Span, Stretch, Sums};
use super::spline::{Kind, along};
use crate::contour::Contour;
use crate::corner::{Role, Site};
use crate::tune::t;

/// The most sites that one segment passes.
const LOOK_AHEAD: usize = 160;

/// A segment from one site to a later one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    /// How many sites further on it ends.
    pub reach: usize,
    pub kind: Kind,
    /// Its error plus its price.
    pub cost: f64,
    pub span: Span,
}

/// The edges that leave each site.
pub(super) struct Graph {
    pub edges: Vec<Edge>,
    /// Where the edges of each site start, and after the last site their number.
    starts: Vec<usize>,
}

/// A stretch that awaits its fit.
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
    pub fn leaving(&self, site: usize) -> std::ops::Range<usize> {
        self.starts[site]..self.starts[site + 1]
    }

    pub fn new(contour: &Contour, sites: &[Site], settings: &Settings) -> Self {
        let sums = Sums::new(contour);
        let mut graph =
            Self { edges: Vec::with_capacity(8 * sites.len()), starts: vec![0; sites.len() + 1] };
        let (mut pairs, mut stretches) = (Vec::with_capacity(WIDTH), Vec::with_capacity(WIDTH));
        let mut flush = |pairs: &mut Vec<Pair>, stretches: &mut Vec<Stretch>| {
            crate::tune::count(0, pairs.len());
            crate::tune::count(1, 1);
            let batch = Batch::fit(&sums, stretches, settings.stiffness() as f32);
            for (lane, pair) in pairs.drain(..).enumerate() {
                let before = graph.edges.len();
                price(&batch, lane, &pair, settings, &mut graph.edges);
                graph.starts[pair.from + 1] += graph.edges.len() - before;
            }
            stretches.clear();
        };
        let trims: Vec<[usize; 2]> =
            sites.iter().map(|site| trim(contour, site, settings)).collect();
        for from in 0..sites.len() {
            pair_up(contour, sites, from, settings, |pair| {
                let (to, lap) =
                    ((from + pair.reach) % sites.len(), (from + pair.reach) / sites.len());
                let ends = [sites[from].sample, sites[to].sample + lap * contour.samples.len()];
                let samples = trusted(ends, [trims[from][1], trims[to][0]]);
                stretches.push(Stretch { ends: ends.map(|end| contour.at(end as isize)), samples });
                pairs.push(pair);
                if pairs.len() == WIDTH {
                    flush(&mut pairs, &mut stretches);
                }
            });
        }
        if !pairs.is_empty() {
            flush(&mut pairs, &mut stretches);
        }
        crate::tune::count(2, graph.edges.len());
        crate::tune::count(3, sites.len());
        crate::tune::count(4, contour.samples.len());
        for site in 0..sites.len() {
            graph.starts[site + 1] += graph.starts[site];
        }
        graph
    }
}

/// How many samples the raster has rounded off, back from a site and on from it, its own included.
pub(super) fn trim(contour: &Contour, site: &Site, settings: &Settings) -> [usize; 2] {
    let end = !contour.closed && (site.sample == 0 || site.sample + 1 == contour.samples.len());
    let radius =
        settings.precision.rounding * (1.0 + t!("acute", 1.0) * (site.turn - 1.7).max(0.0));
    if !site.is_corner() || end || radius == 0.0 {
        return [0, 0];
    }
    let (index, at) = (site.sample as isize, contour.samples[site.sample].at);
    let near = |step: isize| {
        (0..64)
            .take_while(|k| (contour.at(index + k * step) - at).hypot2() < radius * radius)
            .count()
    };
    [near(-1), near(1)]
}

/// The samples from one site to another, less the trims; but at least those in the middle.
pub(super) fn trusted([from, to]: [usize; 2], trims: [usize; 2]) -> std::ops::Range<usize> {
    let most = (to - from) / 2;
    from + trims[0].min(most)..to + 1 - trims[1].min(most)
}

/// Offers the stretches that start at a site and could be one segment.
///
/// A stretch may pass only a few sites that outrank both its ends. That leaves a bounded number of
/// stretches for each site, long ones among them.
fn pair_up(
    contour: &Contour,
    sites: &[Site],
    from: usize,
    settings: &Settings,
    mut offer: impl FnMut(Pair),
) {
    const PASSED: usize = 4;
    let passed = t!("passed", 3.0) as usize;
    let limit = t!("over", 0.6) + t!("over1", 4.0) * settings.precision.noise;
    let ahead = if contour.closed { sites.len() - 1 } else { sites.len() - 1 - from };
    let (site, start) = (&sites[from], contour.samples[sites[from].sample].at);
    let mut bounds = Rect::from_points(start, start);
    // The highest ranks passed so far, in falling order.
    let mut ranks = [0.0; PASSED + 4];
    let mut next_sample = None;
    for reach in 1..=ahead.min(LOOK_AHEAD) {
        let other = &sites[(from + reach) % sites.len()];
        if other.sample == site.sample {
            continue;
        }
        let end = contour.samples[other.sample].at;
        bounds = bounds.union_pt(end);
        let own = Rect::from_points(start, end);
        let overshoot = (own.x0 - bounds.x0)
            .max(own.y0 - bounds.y0)
            .max(bounds.x1 - own.x1)
            .max(bounds.y1 - own.y1);
        let needed = *next_sample.get_or_insert(other.sample) == other.sample;
        if overshoot > limit && !needed {
            return;
        }
        if reach <= t!("near", 4.0) as usize || ranks[passed] <= site.rank.min(other.rank) {
            offer(Pair { from, reach, overshoot, needed });
        }
        let mut rank = other.rank;
        for held in &mut ranks {
            if rank > *held {
                std::mem::swap(held, &mut rank);
            }
        }
        if other.role == Role::Split
            || (ranks[passed] > site.rank && reach > t!("near", 4.0) as usize)
        {
            return;
        }
    }
}

/// Adds the edges of a fitted stretch that have a chance of being chosen.
fn price(batch: &Batch, lane: usize, pair: &Pair, settings: &Settings, edges: &mut Vec<Edge>) {
    let (price, noise) = (settings.price, settings.precision.noise);
    // Error within the noise says little, however long the stretch over which it adds up.
    let expected = batch.weight(lane) * noise * noise * t!("dead", 0.12);
    let discounted = |error: f64| error - (t!("deadk", 0.44) * error).min(expected);
    let hopeless = t!("hopeless", 4.0) * price;
    let [line, cubic] = batch.errors(lane).map(discounted);
    let mut add = |kind: Kind, cost: f64, span: Span| {
        edges.push(Edge { reach: pair.reach, kind, cost, span })
    };
    if line < hopeless || pair.needed {
        let span = batch.line(lane);
        let weight = batch.weight(lane);
        let long = ((weight - t!("long0", 3.0)) / t!("long1", 4.0)).clamp(0.0, 1.0);
        let rebate =
            |error: f64| long / (1.0 + error / (t!("straight", 0.1) * weight * noise * noise));
        let tiny = t!("tinyline", 0.5)
            * (1.0 - weight / (t!("tinyl", 1.5) * settings.precision.rounding)).max(0.0);
        add(
            Kind::Line,
            line + price * (t!("pline", 1.0) + tiny - t!("rline", 0.5) * rebate(span.error)),
            span,
        );
        let tangent = span.ends[0].tangent;
        let axis =
            if tangent.x.abs() > tangent.y.abs() { Axis::Horizontal } else { Axis::Vertical };
        let level = turned(span, axis);
        let cost = discounted(level.error)
            + price * (t!("plevel", 0.7) + tiny - t!("rlevel", 0.7) * rebate(level.error));
        if cost < line + t!("levelkeep", 1.5) * price && level.ends[0].tangent.dot(tangent) > 0.94 {
            add(Kind::Level(axis), cost, level);
        }
    }
    if cubic < hopeless || pair.needed {
        let span = batch.cubic(lane);
        let missed = (pair.overshoot / (t!("miss0", 0.05) + t!("miss1", 3.0) * noise))
            .powi(2)
            .min(t!("missmax", 4.0));
        let (odd, sharpest) = batch.shape(lane);
        let tight = t!("tightw", 1.0)
            * (sharpest * settings.precision.rounding * t!("tight", 2.0) - 1.0).clamp(0.0, 3.0);
        let tiny = t!("tinycubic", 1.0)
            * (1.0 - batch.weight(lane) / (t!("tinyc", 4.0) * settings.precision.rounding))
                .max(0.0);
        add(Kind::Cubic, cubic + price * (t!("pcubic", 1.6) + missed + tight + tiny + odd), span);
    }
}

/// A fitted line turned about its samples' centre until it runs along an axis.
fn turned(mut span: Span, axis: Axis) -> Span {
    let tangent = along(axis, span.ends[0].tangent);
    let angle = span.ends[0].tangent.cross(tangent);
    let variance = span.covariance[1][1];
    let levers = span.covariance[1];
    span.error += angle * angle / f64::from(variance);
    for (side, end) in span.ends.iter_mut().enumerate() {
        end.offset += angle * f64::from(levers[2 * side] / variance);
        end.tangent = tangent;
    }
    for (row, lever) in span.covariance.iter_mut().zip(levers) {
        for (entry, other) in row.iter_mut().zip(levers) {
            *entry -= lever * other / variance;
        }
    }
    span
}
