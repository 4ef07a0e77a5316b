//! Restores sharp turns. The middle of the ink cuts the corner there, because the two legs overlap.

use std::ops::Range;

use super::mark::Mark;
use crate::numeric::geometry::angle;
use crate::stroke::arm::{Arm, unit};
use crate::stroke::gauge::{Gauge, median};

/// A turn of less than this many radians (29°) is cut by under 2% of the pen's radius.
const LEAST_TURN: f64 = 0.5;

/// Replaces the marks around each sharp turn by its two legs, carried on until they meet.
pub(super) fn sharpen(marks: Vec<Mark>, gauge: &Gauge) -> Vec<Mark> {
    let zones = zones(&marks, gauge);
    if zones.is_empty() {
        return marks;
    }
    let (mut sharp, mut copied) = (Vec::with_capacity(marks.len() + 4), 0);
    for (index, zone) in zones.iter().enumerate() {
        let from = index.checked_sub(1).map_or(0, |before| zones[before].end);
        let to = zones.get(index + 1).map_or(marks.len(), |after| after.start);
        if from + 3 > zone.start || zone.end + 3 > to {
            continue;
        }
        let (before, after) = (&marks[from..zone.start], &marks[zone.end..to]);
        let chord = after[0].spot.at - before[before.len() - 1].spot.at;
        let a = Arm::new(before.iter().rev().map(|mark| mark.spot), chord, gauge);
        let b = Arm::new(after.iter().map(|mark| mark.spot), -chord, gauge);
        let Some(apex) = a.apex(&b, 1.5 * zone.len() as f64 + 2.0) else { continue };
        // A pen that went to the apex left a radius of ink beyond it. One that curved left less.
        let radius = a.radius.min(b.radius);
        let beyond =
            gauge.reach(apex, unit(a.heading + b.heading), a.peak.min(b.peak), 8.0 * radius + 4.0);
        let slack = 0.25 + 2.0 * gauge.noise + 0.5 * gauge.ink.blur;
        if a.turn(&b).1 > LEAST_TURN
            && beyond.is_some_and(|beyond| beyond > 0.0 && beyond > radius - slack)
        {
            sharp.extend(&marks[copied..zone.start]);
            sharp.extend(a.turn_to(apex, &b).into_iter().map(|at| Mark::guess(at, radius)));
            copied = zone.end;
        }
    }
    sharp.extend(&marks[copied..]);
    sharp
}

/// The stretches around the places where the marks turn most, in order.
fn zones(marks: &[Mark], gauge: &Gauge) -> Vec<Range<usize>> {
    let radius = median(marks.iter().map(|mark| mark.spot.radius));
    let (count, reach) = (marks.len(), (2.0 * radius + 2.0 * gauge.spread()) as usize + 1);
    let turn = |i: usize| {
        let [a, b, c] =
            [i.saturating_sub(reach), i, (i + reach).min(count - 1)].map(|i| marks[i].spot.at);
        if i < 3 || i + 3 >= count { 0.0 } else { angle(b - a, c - b).abs() }
    };
    let turns: Vec<f64> = (0..count).map(turn).collect();
    let is_peak = |&i: &usize| {
        let mut near = i.saturating_sub(reach)..(i + reach + 1).min(count);
        turns[i] > LEAST_TURN && near.all(|j| (turns[j], j) <= (turns[i], i))
    };
    let zone = |i: usize| {
        // The legs overlap up to this far from the apex, and a cut across them slants as far.
        let overlap = (radius * (turns[i] / 2.0).tan().clamp(0.7, 2.0) + gauge.spread()) as usize;
        let disturbed = |j: &usize| marks[*j].trust < 0.5;
        let (start, end) = (i.saturating_sub(overlap), (i + overlap + 1).min(count));
        start - (0..start).rev().take(reach).take_while(disturbed).count()
            ..end + (end..count).take(reach).take_while(disturbed).count()
    };
    (0..count).filter(is_peak).map(zone).collect()
}
