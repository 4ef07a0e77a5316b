//! Draws segments that cross closer to their samples, until they part.

use kurbo::{ParamCurveNearest, Point};

use super::mend::{Stray, add_knots, stray};
use super::optimize::{Effort, optimize, settle};
use super::parts::in_parts;
use crate::contour::Contour;
use crate::fit::Settings;
use crate::fit::spline::{Kind, Node, Spline};

/// The first attempt that draws lines from sample to sample.
pub(crate) const BY_LINES: usize = 4;

/// The samples on either side of a crossing that are drawn to.
const NEAR: isize = 3;

/// The weight that they get: four times that of an ordinary sample.
const WEIGHT: f64 = 4.0;

/// Redraws a spline at its `crossings`, the more closely the later the `attempt`: by weight alone,
/// then with corners on samples, then with more knots, and at last from sample to sample.
pub(crate) fn tighten(
    spline: &mut Spline,
    mut contour: Contour,
    crossings: &[(usize, Point)],
    attempt: usize,
    settings: &Settings,
) {
    let settings = &settings.for_samples(contour.samples.len());
    let mut places = vec![None; spline.count()];
    crossings.iter().for_each(|&(k, at)| places[k] = Some(at));
    let mut marked = vec![false; contour.samples.len()];
    for (k, at) in places.iter().enumerate().filter_map(|(k, at)| Some((k, (*at)?))) {
        let middle = nearest_sample(spline, k, &contour, at);
        for index in middle - NEAR..=middle + NEAR {
            let index = contour.wrap(index);
            (contour.samples[index].weight, marked[index]) = (WEIGHT, true);
        }
    }
    let faulty = if attempt < 2 {
        places.iter().map(Option::is_some).collect()
    } else {
        isolate(spline, &contour, &places)
    };
    if attempt >= BY_LINES {
        return connect_samples(spline, &contour, &faulty);
    }
    in_parts(spline, &contour, &faulty, |part, samples, first| {
        let is_marked = |index: isize| marked[contour.wrap(first + index)];
        for node in part.nodes.iter_mut().filter(|node| node.corner && !node.pinned) {
            if attempt > 0 && is_marked(node.first) {
                (node.at, node.pinned) = (samples.at(node.first), true);
            }
        }
        part.align_lines();
        let mut feet = optimize(part, samples, &Effort::of(settings)).feet;
        if attempt > 1 {
            let worst =
                |k| stray((part, k), samples, &mut feet, [0.0; 2]).filter(|s| is_marked(s.index));
            let strays: Vec<Option<Stray>> = (0..part.count()).map(worst).collect();
            add_knots(part, samples, &strays, false);
            optimize(part, samples, &Effort::of(settings));
        }
    });
}

/// The sample of segment `k` that is nearest to a point.
fn nearest_sample(spline: &Spline, k: usize, contour: &Contour, to: Point) -> isize {
    let distance = |index: &isize| (contour.at(*index) - to).hypot2();
    let samples = spline.samples(k, contour.samples.len());
    samples.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(spline.nodes[k].first)
}

/// Cuts a short piece out of each segment around its place, if it has one, and marks those pieces.
fn isolate(spline: &mut Spline, contour: &Contour, places: &[Option<Point>]) -> Vec<bool> {
    let mut faulty = Vec::new();
    spline.rebuild(|old, k, nodes| {
        let (mut next, samples) = (old.nodes[old.after(k)], old.samples(k, contour.samples.len()));
        let (Some(at), Some(start)) = (places[k], nodes.last_mut()) else {
            faulty.push(false);
            return next;
        };
        let (middle, curve) = (nearest_sample(old, k, contour, at), old.curve(k));
        let mut cuts = vec![(0.0, samples.start)];
        for index in [middle - NEAR, middle + NEAR + 1] {
            let t = curve.nearest(contour.at(index), 1e-3).t;
            if index > samples.start + 1
                && index < samples.end - 1
                && t > cuts[cuts.len() - 1].0
                && t < 1.0
            {
                cuts.push((t, index));
            }
        }
        cuts.push((1.0, samples.end));
        start.handles[1] = cuts[1].0 * curve.p0.distance(curve.p1);
        next.handles[0] = (1.0 - cuts[cuts.len() - 2].0) * curve.p2.distance(curve.p3);
        let was = start.kind;
        let from = nodes.len() - 1;
        for &[(before, _), (t, first), (after, _)] in cuts.array_windows() {
            nodes.push(Node::on(&curve, t, [t - before, after - t], first));
        }
        for (node, &[(_, first), (_, end)]) in nodes[from..].iter_mut().zip(cuts.array_windows()) {
            let is_faulty = (first..end.max(first + 1)).contains(&middle);
            node.kind = if is_faulty { Kind::Cubic } else { was };
            faulty.push(is_faulty);
        }
        next
    });
    faulty
}

/// Replaces the faulty segments with lines from sample to sample.
fn connect_samples(spline: &mut Spline, contour: &Contour, faulty: &[bool]) {
    for k in (0..spline.count()).filter(|&k| faulty[k]) {
        for (index, other) in [(k, spline.before(k)), (spline.after(k), spline.after(k))] {
            let node = &mut spline.nodes[index];
            (node.at, node.corner) = (contour.at(node.first), true);
            if let Kind::Aligned(_) = spline.nodes[other].kind {
                spline.nodes[other].kind = Kind::Line;
            }
        }
    }
    let strays: Vec<Option<Stray>> = faulty.iter().map(|is| is.then(Stray::default)).collect();
    add_knots(spline, contour, &strays, true);
    // Nodes that have moved may have left a cubic's handles too long for its chord.
    settle(spline, true);
}
