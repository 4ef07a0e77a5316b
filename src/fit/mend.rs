//! Draws parts of a spline closer to their samples, where the cheapest knots left them too far.
//!
//! Each part is cut out with a segment on either side, given more knots, optimised alone and put
//! back. The work depends on the size of the fault, not of the contour.

use std::ops::Range;

use kurbo::{ParamCurve, ParamCurveDeriv, ParamCurveNearest, Vec2};

use super::optimize::{Effort, optimize};
use super::residual::Foot;
use super::spline::{Kind, Node, Spline};
use super::{ROUNDED_OFF, Settings};
use crate::contour::Contour;

/// Times that knots are added to a part before it is drawn from sample to sample.
const ROUNDS: usize = 6;

/// The fewest samples of a segment that is still split into smooth halves.
const FEWEST: usize = 4;

/// A sample that is too far from the spline.
#[derive(Clone, Copy)]
struct Stray {
    index: isize,
    t: f64,
    excess: f64,
}

/// The sample of segment `k` that is farthest beyond `tolerance`. One that a corner has rounded
/// off may lie farther by the `rounding`.
fn stray(
    (spline, k): (&Spline, usize),
    contour: &Contour,
    feet: &mut [Foot],
    [tolerance, rounding]: [f64; 2],
) -> Option<Stray> {
    let mut worst: Option<Stray> = None;
    let ends = [spline.nodes[k].at, spline.nodes[spline.after(k)].at];
    for index in spline.samples(k, feet.len()) {
        let place = contour.wrap(index);
        let (sample, foot) = (&contour.samples[place], &mut feet[place]);
        let limit = if sample.weight > ROUNDED_OFF { tolerance } else { tolerance + rounding };
        let past_end = !(1e-6..1.0 - 1e-6).contains(&foot.t)
            && (ends[usize::from(foot.t > 0.5)] - sample.at).hypot2() > limit * limit;
        if sample.weight == 0.0 || foot.distance.abs() <= limit && !past_end {
            continue;
        }
        let around =
            [spline.before(k), k, spline.after(k)].into_iter().filter(|&k| k < spline.count());
        let squared = around.map(|k| spline.segment(k).nearest(sample.at, 1e-3).distance_sq);
        foot.distance = squared.fold(f64::INFINITY, f64::min).sqrt().copysign(foot.distance);
        let excess = foot.distance.abs() - limit;
        if excess > worst.map_or(0.0, |worst| worst.excess) {
            worst = Some(Stray { index, t: foot.t, excess });
        }
    }
    worst
}

/// Adds knots until every sample is within the tolerance.
pub(super) fn hold(spline: &mut Spline, contour: &Contour, feet: &mut [Foot], settings: &Settings) {
    let limits = [settings.precision.tolerance, settings.precision.rounding];
    let faulty: Vec<bool> =
        (0..spline.count()).map(|k| stray((spline, k), contour, feet, limits).is_some()).collect();
    in_parts(spline, contour, &faulty, |part, samples, first| {
        let mut local: Vec<Foot> =
            (0..samples.samples.len() as isize).map(|i| feet[contour.wrap(first + i)]).collect();
        for round in 0..=ROUNDS {
            let strays: Vec<Option<Stray>> =
                (0..part.count()).map(|k| stray((part, k), samples, &mut local, limits)).collect();
            if strays.iter().all(Option::is_none) {
                break;
            }
            add_knots(part, samples, &strays, round == ROUNDS);
            let iterations = if round == ROUNDS { 0 } else { Effort::of(settings).iterations };
            local = optimize(part, samples, &Effort { iterations, ..Effort::of(settings) }).feet;
        }
        for (index, foot) in (first..).zip(local) {
            feet[contour.wrap(index)] = foot;
        }
    });
}

/// Draws the `faulty` segments closer to their samples, the more so the later the `attempt`:
/// by their weight alone, then with corners on samples, then with a knot more, and at last from sample to sample.
pub(crate) fn tighten(
    spline: &mut Spline,
    contour: &Contour,
    faulty: &[bool],
    attempt: usize,
    settings: &Settings,
) {
    if attempt > 3 {
        for k in (0..spline.count()).filter(|&k| faulty[k]) {
            for (index, other) in [(k, spline.before(k)), (spline.after(k), spline.after(k))] {
                let node = &mut spline.nodes[index];
                node.at = contour.at(node.first);
                if let Kind::Level(_) = spline.nodes[other].kind {
                    spline.nodes[other].kind = Kind::Line;
                }
            }
        }
        let strays: Vec<Option<Stray>> = faulty
            .iter()
            .map(|&is| is.then_some(Stray { index: 0, t: 0.0, excess: 0.0 }))
            .collect();
        return add_knots(spline, contour, &strays, true);
    }
    // Samples that corners had rounded off count again, which draws back a spike.
    let mut weighted = contour.clone();
    let mut marked = vec![false; contour.samples.len()];
    for k in (0..spline.count()).filter(|&k| faulty[k]) {
        for index in spline.samples(k, marked.len()).map(|index| contour.wrap(index)) {
            (weighted.samples[index].weight, marked[index]) = (4.0, true);
        }
    }
    let effort = Effort { anchor: 0.1 * Effort::of(settings).anchor, ..Effort::of(settings) };
    in_parts(spline, &weighted, faulty, |part, samples, first| {
        let is_marked = |index: isize| marked[contour.wrap(first + index)];
        for node in part.nodes.iter_mut().filter(|node| attempt > 0 && node.corner && !node.pinned)
        {
            if is_marked(node.first) || is_marked(node.first - 1) {
                (node.at, node.pinned) = (samples.at(node.first), true);
            }
        }
        part.level_lines();
        let mut feet = optimize(part, samples, &effort).feet;
        if attempt > 1 {
            let worst = |k: usize| {
                let stray = stray((part, k), samples, &mut feet, [0.0; 2])?;
                is_marked(stray.index).then_some(stray)
            };
            let strays: Vec<Option<Stray>> = (0..part.count()).map(worst).collect();
            add_knots(part, samples, &strays, false);
            optimize(part, samples, &effort);
        }
    });
}

/// Frees each segment that has a stray: a line bends, a cubic gains a knot, and one with few
/// samples, or any if `outright`, becomes lines through its samples.
fn add_knots(spline: &mut Spline, contour: &Contour, strays: &[Option<Stray>], outright: bool) {
    spline.rebuild(|old, k, nodes| {
        let (mut next, samples) = (old.nodes[old.after(k)], old.samples(k, contour.samples.len()));
        let (Some(stray), Some(start)) = (strays[k], nodes.last_mut()) else { return next };
        if outright || samples.len() < FEWEST {
            (start.kind, start.corner, next.corner) = (Kind::Line, true, true);
            (start.aimed, next.aimed) = (true, true);
            let mut last = start.at;
            for index in samples {
                let at = contour.at(index);
                if at.distance(last).min(at.distance(next.at)) > 1e-3 {
                    nodes.push(Node::vertex(at, index));
                    last = at;
                }
            }
        } else if start.kind != Kind::Cubic {
            let third = old.chord(k).length() / 3.0;
            (start.kind, start.handles[1], next.handles[0]) = (Kind::Cubic, third, third);
        } else {
            let (cubic, t) = (old.cubic(k), stray.t.clamp(0.25, 0.75));
            let velocity = cubic.deriv().eval(t).to_vec2();
            let tangent =
                if velocity == Vec2::ZERO { start.tangents[1] } else { velocity.normalize() };
            let first = samples.start + (t * samples.len() as f64).round() as isize;
            start.handles[1] *= t;
            next.handles[0] *= 1.0 - t;
            let handles = [t, 1.0 - t].map(|share| share * velocity.length() / 3.0);
            nodes.push(Node { handles, ..Node::smooth(cubic.eval(t), tangent, first) });
        }
        next
    });
    spline.lend_directions();
}

/// Lets `mend` change each run of faulty segments, with one more on either side, as an open spline
/// over its own samples. It is also given the index in `contour` of the first of those.
fn in_parts(
    spline: &mut Spline,
    contour: &Contour,
    faulty: &[bool],
    mut mend: impl FnMut(&mut Spline, &Contour, isize),
) {
    if !faulty.contains(&true) {
        return;
    }
    let (count, lap) = (spline.count(), contour.samples.len() as isize);
    let fault = |k: usize| faulty.get(k) == Some(&true);
    let mut taken: Vec<bool> =
        (0..count).map(|k| fault(spline.before(k)) || fault(k) || fault(spline.after(k))).collect();
    let mut old = spline.nodes.clone();
    if spline.closed {
        // The loop is opened at a node that is as far from a fault as can be.
        let sound = |k: &usize| !fault(spline.before(*k)) && !fault(*k);
        let start = taken.iter().position(|&is| !is).or((0..count).find(sound)).unwrap_or(0);
        old.extend_from_within(..=start);
        old[count..].iter_mut().for_each(|node| node.first += lap);
        old.drain(..start);
        taken.rotate_left(start);
    }
    spline.nodes = vec![old[0]];
    for run in taken.chunk_by(|a, b| a == b).scan(0, |k, run| {
        *k += run.len();
        Some(*k - run.len()..*k)
    }) {
        if taken[run.start] {
            mend_part(&mut spline.nodes, &old, run, contour, &mut mend);
        } else {
            spline.nodes.extend(&old[run.start + 1..=run.end]);
        }
    }
    if spline.closed {
        spline.weld();
    }
    spline.lend_directions();
}

/// Mends the segments `run` of `old`, and adds them to `nodes`, which end with their start.
fn mend_part(
    nodes: &mut Vec<Node>,
    old: &[Node],
    run: Range<usize>,
    contour: &Contour,
    mend: &mut impl FnMut(&mut Spline, &Contour, isize),
) {
    let (start, end) = (nodes.pop().unwrap_or(old[run.start]), old[run.end]);
    let samples = (start.first..end.first).map(|index| contour.samples[contour.wrap(index)]);
    let samples = Contour { samples: samples.collect(), closed: false };
    let held =
        |node: Node| Node { corner: true, pinned: true, aimed: node.aimed || !node.corner, ..node };
    let mut part = Spline { nodes: old[run.start..=run.end].to_vec(), closed: false };
    (part.nodes[0], part.nodes[run.len()]) = (held(start), held(end));
    part.nodes.iter_mut().for_each(|node| node.first -= start.first);
    if !samples.samples.is_empty() {
        mend(&mut part, &samples, start.first);
    }
    let last = part.nodes.len() - 1;
    for (index, was, side) in [(0, start, 1), (last, end, 0)] {
        let node = &mut part.nodes[index];
        let kinked = node.tangents[side].cross(was.tangents[side]).abs() > 0.1;
        (node.corner, node.pinned, node.aimed) = (was.corner || kinked, was.pinned, was.aimed);
        if !node.corner {
            node.tangents[1 - side] = node.tangents[side];
        }
    }
    nodes.extend(part.nodes.iter().map(|node| Node { first: node.first + start.first, ..*node }));
}
