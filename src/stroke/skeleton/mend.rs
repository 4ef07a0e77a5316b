//! Joins a stroke across a place where the pen ran dry but still left a trace.

use std::collections::HashMap;

use kurbo::Point;

use super::junction::Junctions;
use crate::stroke::arm::{Arm, KINK, line};
use crate::stroke::gauge::Gauge;

/// The longest gap that is mended, in pixels.
const MAX_GAP: f64 = 12.0;

/// The share of the stroke's level that the trace keeps all along the gap. The gaps of a dashed
/// line fall below it.
const TRACE: f64 = 0.15;

/// Strokes whose headings have a greater cosine than this (within 26°) end side by side, as the two
/// of a quotation mark do, and make no turn.
const ABREAST: f64 = 0.9;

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
                let gap = here.distance(there);
                if gap < MAX_GAP {
                    let way = bridge([(from, here), (self.arm(b), there)], self.gauge);
                    pairs.extend(way.map(|way| (gap, a, b, way)));
                }
            }
            seen.entry([i, j]).or_default().push((a, here));
        }
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, a, b, way) in pairs {
            if self.sequels[a].partner.is_none() && self.sequels[b].partner.is_none() {
                self.join(a, b, way);
            }
        }
    }
}

/// The way that the pen took between two arms, each given with its tip, if it left a trace.
fn bridge([(from, here), (to, there)]: [(Arm, Point); 2], gauge: &Gauge) -> Option<Vec<Point>> {
    let peak = from.peak.min(to.peak);
    let shows = |way: &[Point], share: f64| way.iter().all(|&at| gauge.level(at) > share * peak);
    if from.cost(&to).is_some() && from.turn(&to).1 < KINK {
        return shows(&line(here, there), TRACE).then(|| from.curve_to(&to));
    }
    // A pen often lightens in a turn. As that is a less likely hypothesis, it takes a stronger trace.
    let apex = from.apex(&to, from.at.distance(here).max(to.at.distance(there)) + MAX_GAP / 2.0)?;
    let way = from.turn_to(apex, &to);
    (from.is_like(&to) && from.heading.dot(to.heading) < ABREAST && shows(&way, 1.5 * TRACE))
        .then_some(way)
}
