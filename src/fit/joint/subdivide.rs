//! Divides the segments that miss a goal until none does.
//!
//! Each round gives such a segment more freedom: a line bends, a cubic gains a knot, and one with
//! few samples gets a node on each. Those nodes are pinned, so that at worst the spline runs through
//! every sample, which meets any tolerance.

use kurbo::{Point, Vec2};
use rayon::prelude::*;

use super::fitting::{Fitting, ROUNDED_OFF};
use crate::contour::Contour;
use crate::fit::spline::{Kind, Node, Spline};
use crate::numeric::geometry::angle;

/// A segment with no more samples than this is not split, but given a node on each.
const FEW: usize = 3;

/// Rounds after which every segment that still misses is given a node on each sample, and nothing
/// more is optimised. Halving five million samples takes 23.
const MAX_ROUNDS: usize = 40;

/// Segments that are worth a thread of their own to test.
const BATCH: usize = 256;

/// What a spline is held to, and how it is optimised on the way.
pub(crate) trait Goal: Sync {
    /// The sample at which segment `k` is best split, if it misses.
    fn miss(&self, fitting: &Fitting, k: usize) -> Option<isize>;

    /// Optimises the `marked` segments with their neighbours, and returns the steps taken.
    fn optimize(&self, fitting: &mut Fitting, marked: &[bool]) -> usize;

    /// A node on a sample is a corner if its interior angle is under this many degrees.
    fn corner_angle(&self) -> f64;

    /// Where each segment misses.
    fn misses(&self, fitting: &Fitting) -> Vec<Option<isize>> {
        let segments = (0..fitting.spline.count()).into_par_iter().with_min_len(BATCH);
        segments.map(|k| self.miss(fitting, k)).collect()
    }
}

/// Divides and optimises until no segment misses, and returns the optimiser's steps. It gives up,
/// with `None`, once there are over `most` segments.
pub(crate) fn subdivide(fitting: &mut Fitting, goal: &impl Goal, most: usize) -> Option<usize> {
    let mut steps = 0;
    for round in 0.. {
        let misses = goal.misses(fitting);
        if misses.iter().all(Option::is_none) {
            break;
        }
        let before = fitting.spline.clone();
        let new = divide(fitting, &misses, round >= MAX_ROUNDS, goal.corner_angle());
        if fitting.spline.count() > most {
            return None;
        } else if round < MAX_ROUNDS {
            steps += goal.optimize(fitting, &new);
        } else if fitting.spline == before || round > MAX_ROUNDS + fitting.feet.len() {
            break;
        }
    }
    Some(steps)
}

/// Gives more freedom to each segment that misses, or a node on each sample if `outright`, and says
/// which segments are new. With a corner angle of 180° a line stays straight.
pub(crate) fn divide(
    fitting: &mut Fitting,
    misses: &[Option<isize>],
    outright: bool,
    corner_angle: f64,
) -> Vec<bool> {
    let mut inserted: Vec<Vec<Node>> = vec![Vec::new(); fitting.spline.nodes.len()];
    let missed = (0..).zip(misses).filter_map(|(k, miss)| Some((k, (*miss)?)));
    let (long, short): (Vec<_>, Vec<_>) =
        missed.partition(|&(k, _)| fitting.samples(k).len() > FEW && !outright);
    for (k, index) in long {
        let samples = fitting.samples(k);
        let margin = (samples.len() / 4).min(FEW) as isize;
        let index = index.clamp(samples.start + margin, samples.end - margin);
        if fitting.spline.nodes[k].kind == Kind::Cubic {
            inserted[k].push(split(fitting, k, index));
        } else if corner_angle < 180.0 {
            fitting.spline.bend(k);
        } else {
            fitting.spline.nodes[k].kind = Kind::Line;
            inserted[k].push(Node::vertex(fitting.contour.at(index), index));
        }
    }
    for (k, missed) in short {
        inserted[k] = pin(fitting, k, missed, corner_angle);
    }
    let (mut nodes, mut new) = (Vec::new(), Vec::new());
    for (k, (node, more)) in fitting.spline.nodes.iter().zip(inserted).enumerate() {
        nodes.push(*node);
        nodes.extend(more);
        new.resize(nodes.len(), misses.get(k).is_some_and(Option::is_some));
    }
    fitting.spline.nodes = nodes;
    fitting.spline.lend_directions();
    new
}

/// Cuts cubic `k` at the foot of a sample, and returns the node between its parts.
fn split(fitting: &mut Fitting, k: usize, at: isize) -> Node {
    let cut = fitting.foot(k, &fitting.spline.segment(k), at).0.clamp(0.02, 0.98);
    for index in fitting.samples(k) {
        let t = &mut fitting.feet[fitting.contour.wrap(index)].t;
        *t = if index < at { *t / cut } else { (*t - cut) / (1.0 - cut) }.clamp(0.0, 1.0);
    }
    fitting.spline.cut(k, cut, at)
}

/// Moves the start of segment `k` on to its first sample, and returns nodes on its others.
/// A corner stays clear of the samples that it has rounded off, unless one of those has `missed`.
fn pin(fitting: &mut Fitting, k: usize, missed: isize, corner_angle: f64) -> Vec<Node> {
    let (samples, Fitting { spline, contour, feet }) = (fitting.samples(k), fitting);
    let (before, next) = (spline.before(k), spline.after(k));
    let is_last = !spline.closed && next == spline.count();
    if is_last {
        (spline.nodes[next].at, spline.nodes[next].pinned) = (contour.at(samples.end), true);
    }
    for index in samples.clone() {
        let foot = &mut feet[contour.wrap(index)];
        (foot.t, foot.distance) = (f64::from(is_last && index + 1 == samples.end), 0.0);
    }
    let (start, end) = (spline.nodes[k], spline.nodes[next]);
    let is_trusted = |index: isize| contour.samples[contour.wrap(index)].weight > ROUNDED_OFF;
    let counts = |index: &isize| is_trusted(*index) || !is_trusted(missed);
    let stays = (!counts(&start.first)).then_some((start.at, start.first));
    let own = samples.filter(counts).map(|index| (contour.at(index), index));
    let mut points: Vec<(Point, isize)> = stays.into_iter().chain(own).collect();
    points.dedup_by_key(|point| point.0);
    points.pop_if(|point| point.0 == end.at);
    let first = points.first().map_or(start.at, |point| point.0);
    // The ends turn between the samples and the tangents that they have outside the segment.
    let outer = [first - start.tangents[0], end.at + end.tangents[1]];
    let inner = points.iter().skip(1).map(|point| point.0);
    let all: Vec<Point> =
        [outer[0], first].into_iter().chain(inner).chain([end.at, outer[1]]).collect();
    let firsts = [start.first].into_iter().chain(points.iter().skip(1).map(|point| point.1));
    let on = |(&three, first)| node_between(three, first, corner_angle);
    let mut nodes: Vec<Node> = all.array_windows().zip(firsts.chain([end.first])).map(on).collect();

    let last = nodes.len() - 1;
    for (index, old, side) in [(0, start, 1), (last, end, 0)] {
        let mut node = Node { at: nodes[index].at, pinned: old.pinned || side == 1, ..old };
        node.corner |= nodes[index].corner;
        node.handles[side] = nodes[index].handles[side];
        if node.corner {
            node.tangents[side] = (all[index + 1 + side] - all[index + side]).normalize();
        }
        if !node.tangents[side].is_finite() {
            node.tangents[side] = old.tangents[side];
        }
        nodes[index] = node;
    }
    for index in 0..last {
        nodes[index].kind = kind_between(&nodes[index], &nodes[index + 1]);
    }
    (spline.nodes[next], spline.nodes[k]) = (nodes[last], nodes[0]);
    if let Kind::Aligned(_) = spline.nodes[before].kind {
        spline.nodes[before].kind = Kind::Line;
    }
    nodes[1..last].to_vec()
}

/// A spline with a node on every sample, for a contour that allows nothing better.
pub(crate) fn through_samples(contour: &Contour, corner_angle: f64) -> Spline {
    let count = contour.samples.len() as isize;
    let mut kept: Vec<isize> = (0..count).collect();
    kept.dedup_by_key(|index| contour.at(*index));
    let points = Contour::new(kept.iter().map(|&index| contour.at(index)), contour.closed);
    let on = |(k, &first): (isize, &isize)| {
        let node = node_between([k - 1, k, k + 1].map(|k| points.at(k)), first, corner_angle);
        Node { corner: node.corner || !points.is_inside(k as usize), ..node }
    };
    let mut spline = Spline { nodes: (0..).zip(&kept).map(on).collect(), closed: contour.closed };
    for k in 0..spline.count() {
        let (start, end) = (&spline.nodes[k], &spline.nodes[spline.after(k)]);
        spline.nodes[k].kind = kind_between(start, end);
    }
    if let Some(last) = spline.nodes.last_mut().filter(|_| !contour.closed) {
        last.first = count;
    }
    spline.lend_directions();
    spline
}

/// A pinned node on the middle one of three points. If it is smooth, it has the tangent of the
/// parabola through them at their chord-length parameters.
fn node_between([a, at, c]: [Point; 3], first: isize, corner_angle: f64) -> Node {
    let sides = [at - a, c - at];
    let lengths = sides.map(Vec2::length);
    let [arrive, leave] = sides.map(|side| Vec2::from_angle(side.atan2()));
    let corner = corner_angle >= 180.0
        || 180.0 - angle(sides[0], sides[1]).abs().to_degrees() < corner_angle;
    let slope = arrive * lengths[1] + leave * lengths[0];
    let smooth = if slope == Vec2::ZERO { sides[0] + sides[1] } else { slope };
    let tangents = if corner { [arrive, leave] } else { [Vec2::from_angle(smooth.atan2()); 2] };
    let handles = lengths.map(|length| length / 3.0);
    Node { corner, pinned: true, tangents, handles, ..Node::smooth(at, arrive, first) }
}

/// With no sample between them, two corners are joined by a line.
fn kind_between(start: &Node, end: &Node) -> Kind {
    if start.corner && end.corner { Kind::Line } else { Kind::Cubic }
}
