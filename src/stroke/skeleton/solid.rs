//! Tells solid areas from pen strokes, and takes them out of the graph.

use std::collections::VecDeque;

use kurbo::Point;

use super::graph::{Branch, Graph};
use crate::image::Bits;
use crate::stroke::gauge::{Spot, median};
use crate::stroke::sampled::Drafted;
use crate::stroke::width::{BROAD_STROKE_LENGTH, DEFAULT_PEN, solid_radius, usual_radius};
use crate::watch;

/// A line this many radii long, and no wider than a solid, was drawn with a pen.
const STROKE_LENGTH: f64 = 16.0;

/// Where strokes cross at a shallow angle the ink is two of them wide, and a little more.
const CROSSING_PENS: f64 = 2.4;

/// A blot at a junction must be this many times as wide as other solids.
const BLOT: f64 = 1.4;

/// The solid areas of an image.
pub(super) struct Solids {
    pub pixels: Bits,
    /// Nodes from this index on are where a stroke runs into a solid.
    pub first_mouth: usize,
}

/// Removes the skeleton of solid areas from `graph`. `None` if there are none.
pub(super) fn take(graph: &mut Graph, mask: &Bits, others: &[Drafted]) -> Option<Solids> {
    watch::check();
    let branches = graph.branches.iter().map(|branch| (branch.radius(), branch.spots.len() as f64));
    let others = others.iter().map(Drafted::size);
    let pen = usual_radius(branches.chain(others)).unwrap_or(DEFAULT_PEN);
    let least = solid_radius(pen);
    let mut flags = cores(graph, least);
    let (blobs, dots): (Vec<usize>, _) =
        graph.lone.iter().partition(|&&node| graph.nodes[node].radius > least);
    if blobs.is_empty() && !flags.iter().flatten().any(|&solid| solid) {
        return None;
    }
    graph.lone = dots;
    grow(graph, &mut flags, (pen + least) / 2.0);

    let first_mouth = graph.nodes.len();
    let mut seeds: Vec<Spot> = blobs.iter().map(|&node| graph.nodes[node]).collect();
    for (branch, flags) in std::mem::take(&mut graph.branches).into_iter().zip(flags) {
        if !flags.contains(&true) {
            graph.branches.push(branch);
            continue;
        }
        let mut start = 0;
        for run in flags.chunk_by(|a, b| a == b) {
            let range = start..start + run.len();
            start = range.end;
            let spots = branch.spots[range.clone()].to_vec();
            if run[0] || run.len() < 2 {
                seeds.extend(spots);
                continue;
            }
            let ends =
                [(range.start == 0, spots[0]), (range.end == flags.len(), spots[run.len() - 1])];
            let nodes = [0, 1].map(|side| match branch.nodes {
                Some(nodes) if ends[side].0 => nodes[side],
                _ => {
                    graph.nodes.push(ends[side].1);
                    graph.nodes.len() - 1
                }
            });
            graph.branches.push(Branch { spots, nodes: Some(nodes) });
        }
    }
    Some(Solids { pixels: nearest_to(&seeds, graph, first_mouth, mask), first_mouth })
}

/// For each spot of each branch, whether it is wider than `least` and than its strokes explain.
fn cores(graph: &Graph, least: f64) -> Vec<Vec<bool>> {
    watch::check();
    let stroke_radius = |branch: &Branch| {
        let (radius, length) = (branch.radius(), branch.spots.len() as f64);
        let like = branch.spots.iter().filter(|spot| (spot.radius - radius).abs() <= 0.2 * radius);
        let broad = length >= BROAD_STROKE_LENGTH * radius && like.count() as f64 >= 0.8 * length;
        if broad || radius <= least && length >= STROKE_LENGTH * radius { radius } else { 0.0 }
    };
    let own: Vec<f64> = graph.branches.iter().map(stroke_radius).collect();
    let widest = |ends: &Vec<usize>| ends.iter().map(|end| own[end / 2]).fold(0.0, f64::max);
    let ends = graph.ends();
    let at_node: Vec<f64> = ends.iter().map(widest).collect();
    let flags = |(branch, &own): (&Branch, &f64)| {
        let near = branch.nodes.map_or(own, |[a, b]| at_node[a].max(at_node[b]));
        let least = least.max(CROSSING_PENS * near);
        // Where strokes meet, ink gathers in a blot that is no area of its own.
        let is_blot =
            branch.nodes.is_some_and(|nodes| nodes.iter().any(|&node| ends[node].len() > 2))
                && (branch.spots.iter().filter(|spot| spot.radius > least).count() as f64)
                    < 2.0 * least;
        let least = if is_blot { BLOT * least } else { least };
        branch.spots.iter().map(|spot| spot.radius > least).collect()
    };
    graph.branches.iter().zip(&own).map(flags).collect()
}

/// Spreads the flags along the graph until the ink has narrowed to a stroke that goes somewhere,
/// or else to the radius `neck`.
fn grow(graph: &Graph, flags: &mut [Vec<bool>], neck: f64) {
    watch::check();
    let ends = graph.ends();
    let mut waiting: Vec<usize> = (0..flags.len()).filter(|&b| flags[b].contains(&true)).collect();
    let mut reached = vec![false; graph.nodes.len()];
    while let Some(index) = waiting.pop() {
        let (branch, solid) = (&graph.branches[index], &mut flags[index]);
        let open = || branch.spots.iter().zip(&*solid).filter(|(_, solid)| !**solid);
        let own = median(open().map(|(spot, _)| spot.radius));
        let is_stroke = open().count() as f64 >= STROKE_LENGTH * own;
        let neck = if is_stroke { 1.2 * own + 0.5 } else { neck };
        let last = solid.len() - 1;
        for (from, to) in (0..last).map(|i| (i, i + 1)).chain((0..last).rev().map(|i| (i + 1, i))) {
            solid[to] |= solid[from] && branch.spots[to].radius > neck;
        }
        // A short piece that leads to a tip or back to the solid is a corner or a waist of it.
        let mut start = 0;
        for run in solid.chunk_by_mut(|a, b| a == b) {
            let forks = |side: usize| branch.nodes.is_some_and(|nodes| ends[nodes[side]].len() > 1);
            let leads_on = start == 0 && forks(0) || start + run.len() > last && forks(1);
            start += run.len();
            if !leads_on && (run.len() as f64) < 3.0 * neck {
                run.fill(true);
            }
        }
        let solid_ends = [solid[0], solid[last]];
        for (node, is_solid) in branch.nodes.into_iter().flatten().zip(solid_ends) {
            if is_solid && !std::mem::replace(&mut reached[node], true) {
                for &end in &ends[node] {
                    let other = &mut flags[end / 2];
                    let place = (other.len() - 1) * (end % 2);
                    if !std::mem::replace(&mut other[place], true) {
                        waiting.push(end / 2);
                    }
                }
            }
        }
    }
}

/// The pixels of `mask` that are nearer to a seed than to a stroke, or out of any stroke's reach.
fn nearest_to(seeds: &[Spot], graph: &Graph, first_mouth: usize, mask: &Bits) -> Bits {
    /// A stroke's ink lies up to this many pixels beyond its clearance, as the skeleton is not
    /// quite in the middle.
    const SLACK: f64 = 1.5;
    let reaches = |pen: &Spot, at: Point| pen.at.distance(at) <= pen.radius + SLACK;
    // A stroke leaves the ink at its mouth to the solid, so that the two overlap there.
    let pens = graph.branches.iter().flat_map(|branch| {
        let mouths = branch.nodes.into_iter().flatten().filter(|&node| node >= first_mouth);
        let is_clear =
            move |pen: &&Spot| mouths.clone().all(|node| !reaches(pen, graph.nodes[node].at));
        branch.spots.iter().filter(is_clear)
    });
    let mut claimed = Bits::new(mask.width(), mask.height());
    let mut solid = claimed.clone();
    let mut queue = VecDeque::new();
    for (spot, pen) in seeds.iter().map(|seed| (seed, None)).chain(pens.map(|pen| (pen, Some(pen))))
    {
        claimed.set(spot.at.x as usize, spot.at.y as usize);
        queue.push_back((spot.at.x as i32, spot.at.y as i32, pen));
    }
    while let Some((x, y, pen)) = queue.pop_front() {
        if pen.is_none() {
            solid.set(x as usize, y as usize);
        }
        for (x, y) in (-1..=1).flat_map(|j| (-1..=1).map(move |i| (x + i, y + j))) {
            let centre = Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5);
            if mask.get(x, y) && !claimed.get(x, y) && pen.is_none_or(|pen| reaches(pen, centre)) {
                claimed.set(x as usize, y as usize);
                queue.push_back((x, y, pen));
            }
        }
    }
    solid
}
