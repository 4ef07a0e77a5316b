//! Makes a tolerance hold, by dividing the segments that miss it.

use kurbo::{ParamCurve, ParamCurveDeriv, Vec2};
use rayon::prelude::*;

use super::guess::local_tangent;
use super::window::WIDTH;
use super::{Goal, Model};
use crate::curve::data::too_many_pieces;
use crate::error::Result;
use crate::fit::{Kind, Node};
use crate::limits::MAX_PIECES;

/// A segment with no more points than this is not halved, but given a knot on each.
const FEW: usize = 3;

/// Rounds after which every segment that still misses is given a knot on each point, and nothing
/// more is optimised. Halving five million points takes 23.
const MAX_ROUNDS: usize = 40;

impl Model {
    /// Optimises and divides until every point is within `tolerance`, and returns the optimiser's
    /// steps. At worst the spline has a knot on every point.
    pub fn mend(&mut self, tolerance: f64) -> Result<usize> {
        // Rounding on the way to the caller's coordinates must not take a point over.
        let tolerance = 0.999 * tolerance;
        let goal = Goal::Fair { tolerance };
        let sweeps = |model: &Self| if model.spline.count() > WIDTH { 0..2 } else { 0..1 };
        let mut steps = sweeps(self).map(|sweep| self.sweep(sweep, goal, |_| true)).sum();
        for round in 0.. {
            let misses = |k: usize| {
                let score = self.score_of(k);
                score.worst > tolerance
                    || score.detours > 0 && self.samples(k).len() > 1 && round < MAX_ROUNDS
            };
            let missed: Vec<bool> = (0..self.spline.count()).into_par_iter().map(misses).collect();
            if !missed.contains(&true) {
                break;
            }
            let changed = self.divide(&missed, round >= MAX_ROUNDS);
            if self.spline.count() > MAX_PIECES {
                return Err(too_many_pieces());
            }
            for sweep in sweeps(self).filter(|_| round < MAX_ROUNDS) {
                steps += self.sweep(sweep, goal, |k| changed[k]);
            }
        }
        Ok(steps)
    }

    /// Gives each segment that has missed more freedom, and says which segments are new.
    fn divide(&mut self, missed: &[bool], at_every_point: bool) -> Vec<bool> {
        let mut inserted: Vec<Vec<Node>> = vec![Vec::new(); self.spline.nodes.len()];
        let (halved, pinned): (Vec<usize>, Vec<usize>) = (0..missed.len())
            .filter(|&k| missed[k])
            .partition(|&k| self.samples(k).len() > FEW && !at_every_point);
        for k in halved {
            if self.spline.nodes[k].kind == Kind::Cubic {
                inserted[k].push(self.halve(k));
            } else if !self.release_ends(k) {
                self.bend(k);
            }
        }
        for k in pinned {
            inserted[k] = self.pin(k);
        }
        let (mut nodes, mut changed) = (Vec::new(), Vec::new());
        for (k, (node, more)) in self.spline.nodes.iter().zip(inserted).enumerate() {
            nodes.push(*node);
            nodes.extend(more);
            changed.resize(nodes.len(), missed.get(k) == Some(&true));
        }
        self.spline.nodes = nodes;
        self.spline.lend_directions();
        changed
    }

    /// Cuts a cubic at the foot of its middle point, and returns the node between the halves.
    fn halve(&mut self, k: usize) -> Node {
        let (cubic, samples) = (self.spline.cubic(k), self.samples(k));
        let middle = (samples.start + samples.end) / 2;
        let cut = self.foot(k, &cubic.into(), middle).0.clamp(0.1, 0.9);
        for index in samples {
            let t = &mut self.feet[self.contour.wrap(index)].t;
            *t = if index < middle { *t / cut } else { (*t - cut) / (1.0 - cut) }.clamp(0.0, 1.0);
        }
        let next = self.spline.after(k);
        self.spline.nodes[k].handles[1] *= cut;
        self.spline.nodes[next].handles[0] *= 1.0 - cut;
        let velocity = cubic.deriv().eval(cut).to_vec2();
        let handles = [cut, 1.0 - cut].map(|share| share * velocity.hypot() / 3.0);
        Node {
            handles,
            ..Node::smooth(cubic.eval(cut), Vec2::from_angle(velocity.atan2()), middle)
        }
    }

    /// Lets a line leave the noisy point at an end of an open spline, and says whether it was held.
    fn release_ends(&mut self, k: usize) -> bool {
        let (last, open) = (self.spline.count(), !self.spline.closed);
        let ends = [k, k + 1].into_iter().filter(|&end| open && (end == 0 || end == last));
        ends.filter(|&end| std::mem::take(&mut self.spline.nodes[end].pinned)).count() > 0
    }

    /// Makes a line a cubic of the same shape.
    fn bend(&mut self, k: usize) {
        let (next, third) = (self.spline.after(k), self.spline.chord(k).hypot() / 3.0);
        if self.spline.nodes[k].kind != Kind::Cubic {
            self.spline.nodes[k].kind = Kind::Cubic;
            (self.spline.nodes[k].handles[1], self.spline.nodes[next].handles[0]) = (third, third);
        }
    }

    /// Moves a segment's start onto its first point, and returns nodes on its other points. Those
    /// are pinned, so the points stay met whatever happens next.
    fn pin(&mut self, k: usize) -> Vec<Node> {
        let (samples, next) = (self.samples(k), self.spline.after(k));
        self.bend(k);
        let is_last = !self.spline.closed && next == self.spline.count();
        if is_last {
            let end = &mut self.spline.nodes[next];
            (end.at, end.pinned) = (self.contour.at(samples.end), true);
        }
        let on = |index: isize| {
            let handles = [index - 1, index].map(|from| self.contour.gap(from) / 3.0);
            let tangent = local_tangent(&self.contour, index, 1);
            Node { handles, pinned: true, ..Node::smooth(self.contour.at(index), tangent, index) }
        };
        let mut nodes: Vec<Node> =
            (samples.start..samples.end - isize::from(is_last)).map(on).collect();
        let ends = [nodes.first().map(|node| node.at), nodes.last().map(|node| node.at)];
        if let [Some(first), Some(last)] = ends {
            let third = last.distance(self.spline.nodes[next].at) / 3.0;
            let handle = if nodes.len() > 1 { nodes[0].handles[1] } else { third };
            let start = &mut self.spline.nodes[k];
            (start.at, start.pinned, start.handles[1]) =
                (first, true, handle.min(start.handles[1]));
            let end = &mut self.spline.nodes[next].handles[0];
            *end = end.min(third);
            nodes.remove(0);
            nodes.last_mut().into_iter().for_each(|node| node.handles[1] = third);
        }
        for index in samples.clone() {
            self.feet[self.contour.wrap(index)].t = f64::from(is_last && index + 1 == samples.end);
        }
        nodes
    }
}
