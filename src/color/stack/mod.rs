//! Lays regions on each other so that no seam can show.
//!
//! A shape has no hole where others cover it. Under a neighbour above it, it goes on as its edges point,
//! to join another part of itself if there is one; failing that, it just runs on a little.

mod beneath;
mod order;
mod underlap;

use std::collections::BTreeMap;

use kurbo::{BezPath, ParamCurve, ParamCurveArclen, PathSeg, Rect, Shape};
use rayon::prelude::*;

use self::order::Nesting;
use self::underlap::underlap;
use super::borders::{self, FittedSeams};
use super::paint::Fill;
use super::region::{Half, Map, Network, OUTSIDE};
use crate::watch;

/// The longest hidden edge that is guessed, over the length of the shorter visible one beside it.
const BOLDEST: f64 = 2.0;

/// The most hidden runs of one paint under one shape that are matched. The work is quadratic.
const MOST_MATCHED: usize = 48;

/// A stretch of a region's ring that shows, or that neighbours above it hide.
struct Run {
    region: usize,
    segments: Vec<PathSeg>,
    /// If it is hidden, the regions over its start and its end.
    covers: Option<[u32; 2]>,
    /// Whether it has been replaced by a guess at the true edge.
    is_guessed: bool,
    /// The runs before and after it.
    previous: usize,
    next: usize,
}

struct Stack<'a> {
    map: &'a Map,
    opaque: Vec<bool>,
    runs: Vec<Run>,
    /// For each region, the lowest of those that are one shape with it.
    leaders: Vec<usize>,
    /// The place of each region from the bottom, unless it is clear.
    heights: Vec<Option<usize>>,
}

/// The path of each shape, by one of its regions, from the bottom up. What is partly transparent comes first,
/// as nothing may lie under it.
pub(super) fn stack(
    map: &Map,
    network: &Network,
    borders: &FittedSeams,
    fills: &[&Fill],
) -> Vec<(usize, BezPath)> {
    let opaque: Vec<bool> = fills.iter().map(|fill| fill.is_opaque()).collect();
    let nesting = Nesting::new(network, &opaque);
    let sheer = (0..fills.len()).filter(|&region| !opaque[region] && !fills[region].is_clear());
    let order: Vec<usize> =
        sheer.chain(order::of_opaque(map, network, borders, &nesting, &opaque)).collect();
    let mut heights = vec![None; fills.len()];
    order.iter().enumerate().for_each(|(height, &region)| heights[region] = Some(height));
    let mut stack =
        Stack { map, opaque, runs: Vec::new(), leaders: (0..fills.len()).collect(), heights };
    let ground = order.first().copied().filter(|_| !stack.opaque.contains(&false));
    for &region in order.iter().filter(|&&region| Some(region) != ground) {
        let drawn = nesting.rings[region]
            .iter()
            .filter(|&&ring| network.rings[ring].area >= 0 || nesting.see_through[ring]);
        drawn.for_each(|&ring| {
            stack.add_ring(region, network.rings[ring].halves.clone(), network, borders)
        });
    }
    stack.join_parts(network, &nesting);
    let hidden: Vec<_> =
        (0..stack.runs.len()).into_par_iter().map(|run| stack.hidden_edge(run)).collect();
    let mut rings = vec![Vec::new(); fills.len()];
    let mut is_drawn = vec![false; stack.runs.len()];
    for first in 0..stack.runs.len() {
        let cycle = std::iter::successors(Some(first), |&run| Some(stack.runs[run].next));
        let cycle = cycle.take_while(|&run| !std::mem::replace(&mut is_drawn[run], true));
        let segments =
            cycle.flat_map(|run| hidden[run].as_ref().unwrap_or(&stack.runs[run].segments));
        let mut ring = BezPath::new();
        borders::close(&mut ring, beneath::straightened(segments.copied().collect()).into_iter());
        rings[stack.leaders[stack.runs[first].region]].push(ring);
    }
    let path = |region: usize| {
        if Some(region) == ground {
            return (region, Rect::new(0.0, 0.0, map.width.into(), map.height.into()).to_path(0.0));
        }
        rings[region].sort_by_cached_key(|ring: &BezPath| ring.area() < 0.0);
        (region, rings[region].iter().flatten().collect())
    };
    order.into_iter().map(path).collect()
}

impl Stack<'_> {
    /// Whether one region hides another where they overlap.
    fn hides(&self, upper: u32, lower: usize) -> bool {
        let height = |region: usize| self.heights[self.leaders[region]];
        upper != OUTSIDE && self.opaque[upper as usize] && height(upper as usize) > height(lower)
    }

    fn add_ring(
        &mut self,
        region: usize,
        mut halves: Vec<Half>,
        network: &Network,
        borders: &FittedSeams,
    ) {
        watch::check();
        let across = |half: &Half| network.region(half.twin());
        let hidden = |half: &Half| self.hides(across(half), region);
        let change = (1..halves.len()).find(|&i| hidden(&halves[i]) != hidden(&halves[i - 1]));
        halves.rotate_left(change.unwrap_or(0));
        let stretches: Vec<&[Half]> = halves.chunk_by(|a, b| hidden(a) == hidden(b)).collect();
        let (first, count) = (self.runs.len(), stretches.len());
        let run = |(k, halves): (usize, &[Half])| Run {
            region,
            segments: borders.unbroken(halves, count == 1),
            covers: hidden(&halves[0])
                .then(|| [across(&halves[0]), across(&halves[halves.len() - 1])]),
            is_guessed: false,
            previous: first + (k + count - 1) % count,
            next: first + (k + 1) % count,
        };
        let runs: Vec<Run> = stretches.into_iter().enumerate().map(run).collect();
        self.runs.extend(runs);
    }

    /// The edge from the start of one hidden run to the end of another, or of the same, if it is plain how
    /// that goes and it stays hidden from a `region`.
    fn link(&self, from: usize, to: usize, region: usize) -> Option<Vec<PathSeg>> {
        let [before, after] =
            [self.runs[from].previous, self.runs[to].next].map(|run| &self.runs[run].segments);
        let length =
            |segments: &[PathSeg]| segments.iter().map(|segment| segment.arclen(0.5)).sum::<f64>();
        let edge = beneath::continuation(
            *before.last()?,
            *after.first()?,
            BOLDEST * length(before).min(length(after)),
        )?;
        beneath::is_hidden(&edge, |x, y| self.hides(self.map.region(x, y), region)).then_some(edge)
    }

    /// Whether all is hidden from a `region` that lies between some `runs` and the `links` in their place.
    fn is_covered(&self, runs: &[usize], links: &[&[PathSeg]], region: usize) -> bool {
        let mut around = Vec::new();
        for (link, &run) in links.iter().zip(runs.iter().cycle().skip(1)) {
            around.extend(
                link.iter()
                    .copied()
                    .chain(self.runs[run].segments.iter().rev().map(PathSeg::reverse)),
            );
        }
        let corners: Vec<_> =
            links.iter().flat_map(|link| [link[0].start(), link[link.len() - 1].end()]).collect();
        beneath::encloses_only(&around, &corners, |x, y| {
            let other = self.map.region(x, y);
            self.hides(other, region)
                || runs.iter().any(|&run| self.runs[run].region == other as usize)
        })
    }

    /// Makes one shape of the regions of a paint whose edges meet under a cover.
    fn join_parts(&mut self, network: &Network, nesting: &Nesting) {
        let mut alike: BTreeMap<(u32, u32), Vec<usize>> = BTreeMap::new();
        for (index, run) in self.runs.iter().enumerate().filter(|(index, run)| run.next != *index) {
            if let Some([cover, _]) = run.covers.filter(|_| self.opaque[run.region]) {
                alike.entry((self.map.region_labels[run.region], cover)).or_default().push(index);
            }
        }
        // A shape sinks to the height of the one that it joins. It must stay over its lower neighbours,
        // and over every link that was checked against it.
        let mut floors = vec![None; self.heights.len()];
        for sides in network
            .frontiers
            .iter()
            .filter(|frontier| !frontier.is_frame())
            .map(|frontier| frontier.sides)
        {
            let [lower, upper] =
                if self.hides(sides[0], sides[1] as usize) { [sides[1], sides[0]] } else { sides };
            floors[upper as usize] = floors[upper as usize].max(self.heights[lower as usize]);
        }
        let pairs = alike.values().filter(|runs| runs.len() <= MOST_MATCHED).flat_map(|runs| {
            (0..runs.len()).flat_map(move |j| (0..j).map(move |i| [runs[i], runs[j]]))
        });
        let mut pairs: Vec<[usize; 2]> = pairs.collect();
        pairs.sort_by_key(|pair| {
            pair.map(|run| self.heights[self.runs[run].region]).into_iter().max()
        });
        for [a, b] in pairs {
            let mut parts = [a, b].map(|run| self.leaders[self.runs[run].region]);
            parts.sort_by_key(|&region| self.heights[region]);
            let [low, high] = parts;
            let can_sink = low == high
                || floors[high] < self.heights[low] && nesting.holes[low] == nesting.holes[high];
            if !can_sink || self.runs[a].is_guessed || self.runs[b].is_guessed {
                continue;
            }
            let Some((there, back)) =
                self.link(a, b, high).and_then(|there| Some((there, self.link(b, a, high)?)))
            else {
                continue;
            };
            if !self.is_covered(&[a, b], &[&there, &back], high) {
                continue;
            }
            let nexts = [self.runs[b].next, self.runs[a].next];
            for ((run, segments), next) in [a, b].into_iter().zip([there, back]).zip(nexts) {
                (self.runs[run].segments, self.runs[run].is_guessed, self.runs[run].next) =
                    (segments, true, next);
                self.runs[next].previous = run;
            }
            self.leaders
                .iter_mut()
                .filter(|leader| **leader == high)
                .for_each(|leader| *leader = low);
            let height = self.heights[high];
            floors
                .iter_mut()
                .zip(&self.heights)
                .filter(|(_, own)| **own > height)
                .for_each(|(floor, _)| *floor = (*floor).max(self.heights[low]));
        }
    }

    /// What is drawn in place of a hidden run that joins no other part.
    fn hidden_edge(&self, index: usize) -> Option<Vec<PathSeg>> {
        watch::check();
        let run = Some(&self.runs[index]).filter(|run| run.covers.is_some() && !run.is_guessed)?;
        let is_whole = run.next == index;
        let link = (!is_whole).then(|| self.link(index, index, run.region)).flatten();
        let link = link.filter(|link| self.is_covered(&[index], &[link], run.region));
        Some(link.unwrap_or_else(|| {
            underlap(&run.segments, is_whole, |x, y| self.hides(self.map.region(x, y), run.region))
        }))
    }
}
