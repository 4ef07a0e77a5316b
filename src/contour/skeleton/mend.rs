//! Joins a stroke across a place where the pen ran dry but still left a trace.

use std::collections::HashMap;

use kurbo::Point;

use super::arm::{KINK, line};
use super::junction::Junctions;

/// The longest gap that is mended, in pixels.
const MAX_GAP: f64 = 12.0;

/// The share of the stroke's level that the trace keeps all along the gap. The gaps of a dashed
/// line fall below it.
const TRACE: f64 = 0.15;

impl Junctions<'_> {
    /// Joins those of the branch ends in `tips` that face each other over a trace of ink.
    pub fn mend(&mut self, tips: &[usize]) {
        let cell = |at: Point| [at.x, at.y].map(|value| (value / MAX_GAP).floor() as i32);
        let mut seen: HashMap<[i32; 2], Vec<(usize, Point)>> = HashMap::new();
        let mut pairs = Vec::new();
        for &a in tips {
            let from = self.arm(a);
            let here = self.sequels[a].points.last().copied().unwrap_or(from.at);
            let [i, j] = cell(here);
            let cells = (j - 1..=j + 1).flat_map(|j| (i - 1..=i + 1).map(move |i| [i, j]));
            for &(b, there) in cells.filter_map(|cell| seen.get(&cell)).flatten() {
                let (to, gap) = (self.arm(b), here.distance(there));
                let least = TRACE * from.peak.min(to.peak);
                if gap < MAX_GAP
                    && from.cost(&to).is_some()
                    && from.turn(&to).1 < KINK
                    && line(here, there).into_iter().all(|at| self.gauge.level(at) > least)
                {
                    pairs.push((gap, a, b));
                }
            }
            seen.entry([i, j]).or_default().push((a, here));
        }
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, a, b) in pairs {
            if self.sequels[a].partner.is_none() && self.sequels[b].partner.is_none() {
                self.join(a, b, self.arm(a).curve_to(&self.arm(b)));
            }
        }
    }
}
