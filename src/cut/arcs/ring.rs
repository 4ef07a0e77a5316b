//! A contour as tangent arcs that keep within a tolerance at all times, and are merged one by one.

use std::collections::VecDeque;

use kurbo::Point;

use super::circular::CircularArc;
use super::window::{ArcSample, MAX_ARCS, Window};

/// The estimated errors, in tolerances, up to which merges are tried in turn. The best go first, so
/// that the joints that stay are those at which the curvature really changes.
const ROUNDS: [f64; 6] = [0.02, 0.1, 0.4, 1.5, 1.5, 1.5];

/// Arcs on each side of a changed one that move with it.
const NEIGHBOURS: usize = (MAX_ARCS - 1) / 2;

pub(super) struct Link {
    pub arc: CircularArc,
    /// Where the arc ends, without the rounding of computing that.
    pub end: Point,
    pub samples: Vec<ArcSample>,
    /// Whether it starts at a corner, or at the start of an open contour.
    pub after_corner: bool,
    /// Whether it starts the contour.
    pub is_first: bool,
    /// Whether merging it with the next has failed since either last moved.
    pub is_tried: bool,
}

/// The links in a circle, which is turned to bring the one under work to the front. An open contour
/// is a circle with a corner between its ends.
pub(super) struct ArcRing {
    pub links: VecDeque<Link>,
    pub tolerance: f64,
}

impl ArcRing {
    /// Merges arcs, and straightens those that are nearly lines, as far as the tolerance allows.
    pub fn simplify(&mut self) {
        for limit in ROUNDS {
            self.for_each_link(|ring| ring.merge(limit));
        }
        self.for_each_link(Self::straighten);
        let first = self.links.iter().position(|link| link.is_first);
        self.links.rotate_left(first.unwrap_or(0));
    }

    fn for_each_link(&mut self, change: impl Fn(&mut Self)) {
        for _ in 0..self.links.len() {
            change(self);
            self.links.rotate_left(1);
        }
    }

    /// Makes one arc of the first two, if the error of that is estimated at under `limit` tolerances.
    fn merge(&mut self, limit: f64) {
        let (first, Some(second)) = (&self.links[0], self.links.get(1)) else { return };
        let (a, b) = (first.arc, second.arc);
        let length = a.length + b.length;
        let error =
            (a.curvature - b.curvature).abs() * (a.length * b.length / length).powi(2) / 4.0;
        if first.is_tried || second.after_corner || error > limit * self.tolerance {
            return;
        }
        // A line that takes in a shorter arc stays on its course, and what lies behind it stays put.
        let is_line = if a.length > b.length { a.is_line() } else { b.is_line() };
        let curvature = if is_line { 0.0 } else { (a.sweep() + b.sweep()) / length };
        let reach = [a, b].map(|arc| if is_line && arc.is_line() { 0 } else { NEIGHBOURS });
        if !self.replace(2, CircularArc { length, curvature, ..a }, reach) {
            self.links[0].is_tried = true;
        }
    }

    fn straighten(&mut self) {
        let arc = self.links[0].arc;
        let sagitta = arc.sweep().abs() * arc.length / 8.0;
        if !arc.is_line() && sagitta < self.tolerance {
            self.replace(1, CircularArc { curvature: 0.0, ..arc }, [NEIGHBOURS; 2]);
        }
    }

    /// Puts `arc` in place of the first `count` links, if it can be made to fit by moving up to
    /// `reach` links before and after them. Nothing moves beyond a corner or a line, and that line
    /// only grows or shrinks.
    fn replace(&mut self, count: usize, arc: CircularArc, reach: [usize; 2]) -> bool {
        let (total, links) = (self.links.len(), &mut self.links);
        let (mut before, mut after) = (0, 0);
        let mut is_held = reach.map(|reach| reach == 0);
        for _ in 0..NEIGHBOURS {
            if !is_held[0]
                && before + count + after < total
                && !links[(total - before) % total].after_corner
            {
                before += 1;
                is_held[0] = links[total - before].arc.is_line();
            }
            if !is_held[1] && before + count + after < total && !links[count + after].after_corner {
                is_held[1] = links[count + after].arc.is_line();
                after += 1;
            }
        }
        links.rotate_right(before);
        let size = before + count + after;
        let new_index = |old: usize| old - old.saturating_sub(before).min(count - 1);
        let mut arcs: Vec<_> = links.range(..size).map(|link| link.arc).collect();
        let turn = arcs.iter().map(CircularArc::sweep).sum();
        arcs.splice(before..before + count, [arc]);
        let samples = (0..size)
            .flat_map(|old| links[old].samples.iter().map(move |&sample| (new_index(old), sample)));
        let is_corner = [0, size % total].map(|index| links[index].after_corner);
        let mut window = Window {
            arcs,
            samples: samples.collect(),
            end: links[size - 1].end,
            turn,
            is_free: [0, 1].map(|side| is_corner[side] && !is_held[side]),
        };
        let fits = window.settle(self.tolerance);
        if fits {
            let is_first: Vec<usize> =
                (0..size).filter(|&old| links[old].is_first).map(new_index).collect();
            links.drain(..size);
            let mut end = window.end;
            for (index, &arc) in window.arcs.iter().enumerate().rev() {
                let samples =
                    window.samples.iter().filter(|sample| sample.0 == index).map(|sample| sample.1);
                links.push_front(Link {
                    arc,
                    end: std::mem::replace(&mut end, arc.start),
                    samples: samples.collect(),
                    after_corner: index == 0 && is_corner[0],
                    is_first: is_first.contains(&index),
                    is_tried: false,
                });
            }
        }
        links.rotate_left(before);
        fits
    }
}
