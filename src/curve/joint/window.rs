//! Optimises a long spline a few segments at a time.
//!
//! One damping factor cannot suit thousands of segments, and one that goes astray would have the
//! step refused for them all.

use std::ops::Range;

use rayon::prelude::*;

use super::{Goal, Model, Score, unweighted};
use crate::fit::{Kind, Node, Spline};

/// Segments in a window. A knot's pull fades about threefold with each segment.
pub(super) const WIDTH: usize = 12;

impl Model {
    /// Lowers the objective as far as it will go, and returns the steps of the longest run in each
    /// sweep, summed.
    pub fn optimize(&mut self) -> usize {
        const MAX_SWEEPS: usize = 4;
        if self.spline.count() <= WIDTH {
            return self.optimize_whole();
        }
        (0..MAX_SWEEPS).map(|sweep| self.sweep(sweep, Goal::Least { runs: 2 }, |_| true)).sum()
    }

    /// The same for a short spline. Least squares may shrink a handle to nothing just to follow
    /// noise, so such a result gives way to a fair one that is nearly as close.
    fn optimize_whole(&mut self) -> usize {
        const MAX_RUNS: usize = 12;
        /// A handle under this share of its chord makes a kink.
        const SHORT: f64 = 0.05;
        /// The most that a fair fit's objective may be, against the least: 5% more distance.
        const NEARLY: f64 = 1.1;
        let mut fair = self.clone();
        let steps = self.polish(Goal::Least { runs: MAX_RUNS });
        let spline = &self.spline;
        let kinked = (0..spline.count()).any(|k| {
            let shorter = spline.nodes[k].handles[1].min(spline.nodes[spline.after(k)].handles[0]);
            shorter < SHORT * spline.chord(k).hypot()
        });
        if kinked {
            let (fair_steps, least) = (fair.polish(Goal::Fair { tolerance: 0.0 }), self.score());
            if fair.score().beats(&Score { objective: NEARLY * least.objective, ..least }) {
                *self = fair;
                return fair_steps;
            }
        }
        steps
    }

    /// Polishes each window that holds a `wanted` segment. Successive sweeps part the windows at
    /// other knots.
    pub(super) fn sweep(
        &mut self,
        sweep: usize,
        goal: Goal,
        wanted: impl Fn(usize) -> bool,
    ) -> usize {
        let count = self.spline.count();
        let windows = if count > WIDTH { self.windows(sweep % 2 * WIDTH / 2) } else { Vec::new() };
        if windows.len() < 2 {
            return self.polish(goal);
        }
        let windows: Vec<_> =
            windows.into_iter().filter(|w| w.clone().any(|k| wanted(k % count))).collect();
        let polish = |window: &Range<usize>| {
            let mut part = self.part(window);
            (part.polish(goal), part.spline, part.feet)
        };
        let parts: Vec<_> = windows.par_iter().map(polish).collect();
        let mut steps = 0;
        for (window, (taken, spline, feet)) in windows.iter().zip(parts) {
            steps = steps.max(taken);
            let start = self.first(window.start);
            for (index, foot) in (start..).zip(feet) {
                self.feet[self.contour.wrap(index)] = foot;
            }
            for (k, node) in (window.start..).zip(spline.nodes) {
                let first = start + node.first - (self.first(k) - self.node(k).first);
                let count = self.spline.nodes.len();
                let own = &mut self.spline.nodes[k % count];
                if k == window.start || k == window.end {
                    let side = usize::from(k == window.start);
                    (own.tangents[side], own.handles[side]) =
                        (node.tangents[side], node.handles[side]);
                    own.at = node.at;
                } else {
                    *own = Node { first, ..node };
                }
            }
        }
        steps
    }

    /// Ranges of segments that cover the spline. None ends where a line lends its direction.
    fn windows(&self, phase: usize) -> Vec<Range<usize>> {
        let (spline, count) = (&self.spline, self.spline.count());
        let can_part = |k: usize| {
            let kinds = [spline.before(k), k].map(|k| spline.nodes[k].kind);
            spline.nodes[k].corner || kinds == [Kind::Cubic; 2]
        };
        let mut cuts = if spline.closed { Vec::new() } else { vec![0] };
        let mut due = if phase == 0 && !spline.closed { WIDTH } else { phase };
        for k in 0..count {
            if k >= due && can_part(k) {
                cuts.push(k);
                due = k + WIDTH;
            }
        }
        cuts.extend(cuts.first().map(|first| first + count));
        cuts.windows(2).map(|pair| pair[0]..pair[1]).collect()
    }

    /// A node whose index may have gone round a loop.
    fn node(&self, k: usize) -> &Node {
        &self.spline.nodes[k % self.spline.nodes.len()]
    }

    /// The first point of such a node.
    fn first(&self, k: usize) -> isize {
        self.node(k).first + (k / self.spline.nodes.len() * self.feet.len()) as isize
    }

    /// A window as an open spline whose ends are held to their neighbours.
    fn part(&self, window: &Range<usize>) -> Model {
        let samples = self.first(window.start)..self.first(window.end);
        let node = |k: usize| {
            let node = Node { first: self.first(k) - samples.start, ..*self.node(k) };
            let is_end = !self.spline.closed && (k == 0 || k == self.spline.count());
            match (k == window.start || k == window.end) && !is_end {
                true => Node { corner: true, pinned: true, aimed: !node.corner, ..node },
                false => node,
            }
        };
        Model {
            spline: Spline {
                nodes: (window.start..=window.end).map(node).collect(),
                closed: false,
            },
            contour: unweighted(samples.clone().map(|index| self.contour.at(index)), false),
            feet: samples.map(|index| self.feet[self.contour.wrap(index)]).collect(),
        }
    }
}
