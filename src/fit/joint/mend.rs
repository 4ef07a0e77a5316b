//! Adds knots where the cheapest ones leave a spline farther from its samples than the tolerance.

use kurbo::ParamCurveNearest;

use super::optimize::{Effort, optimize};
use super::parts::in_parts;
use super::residual::Foot;
use crate::contour::Contour;
use crate::fit::spline::{Kind, Node, Spline};
use crate::fit::{ROUNDED_OFF, Settings};

/// Times that knots are added to a part before it is drawn from sample to sample.
const ROUNDS: usize = 6;

/// The fewest samples of a segment that is still split into smooth halves.
const FEWEST: usize = 4;

/// A sample that is too far from the spline.
#[derive(Clone, Copy, Default)]
pub(super) struct Stray {
    pub index: isize,
    t: f64,
    excess: f64,
}

/// The sample of segment `k` that is farthest beyond `tolerance`. One that a corner has rounded
/// off may lie farther by the `rounding`.
pub(super) fn stray(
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
pub(crate) fn hold(spline: &mut Spline, contour: &Contour, feet: &mut [Foot], settings: &Settings) {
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

/// Frees each segment that has a stray: a line bends, a cubic gains a knot, and one with few
/// samples, or any if `outright`, becomes lines through its samples.
pub(super) fn add_knots(
    spline: &mut Spline,
    contour: &Contour,
    strays: &[Option<Stray>],
    outright: bool,
) {
    spline.rebuild(|old, k, nodes| {
        let (mut next, samples) = (old.nodes[old.after(k)], old.samples(k, contour.samples.len()));
        let (Some(stray), Some(start)) = (strays[k], nodes.last_mut()) else { return next };
        if outright || samples.len() < FEWEST || start.at == next.at {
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
            let t = stray.t.clamp(0.25, 0.75);
            let first = samples.start + (t * samples.len() as f64).round() as isize;
            start.handles[1] *= t;
            next.handles[0] *= 1.0 - t;
            nodes.push(Node::on(&old.cubic(k), t, [t, 1.0 - t], first));
        }
        next
    });
    spline.lend_directions();
}
