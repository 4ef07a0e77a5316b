//! The pen that may have drawn a mark.

use std::ops::Range;

use super::rim::Rim;
use crate::stroke::gauge::{Gauge, median};
use crate::stroke::width;

/// How far in pixels a clean edge may be from the pen's: what the raster does to a tight curve.
const LEAST_SLACK: f64 = 0.1;

/// A pen's radius is at least this many times the slack, or the edge cannot show where it stood.
const CLARITY: f64 = 7.0;

/// And at least this many pixels. The cap of a finer line has too few samples to show its shape.
const LEAST_RADIUS: f64 = 1.6;

/// The share of the edge at which the ink must be just one pen deep. Junctions take the rest.
const PLAIN: f64 = 0.3;

/// Ink that keeps another depth for this many times that depth was drawn with a second pen. The
/// edge of a disc is only 2π times as long.
const SECOND_PEN: f64 = 7.0;

/// Ink that is as deep as a solid along a smooth edge this many times that depth long is one.
/// Strokes that run together leave notches.
const SOLID: f64 = 2.0;

/// A round pen.
#[derive(Clone, Copy, Debug)]
pub(super) struct Nib {
    pub radius: f64,
    /// How far in pixels an edge may be from where the pen puts it.
    pub slack: f64,
}

impl Nib {
    /// The finest pen that can be told in some ink.
    pub fn finest(gauge: &Gauge) -> Self {
        let slack = LEAST_SLACK + 2.5 * gauge.noise;
        Self { radius: (CLARITY * slack).max(LEAST_RADIUS), slack }
    }

    /// The one pen that a rim shows, if it does. Its radius is no more than a `limit`.
    pub fn of(rim: &Rim, limit: f64, gauge: &Gauge) -> Option<Self> {
        let (finest, step) = (Self::finest(gauge), (limit / 10.0) as usize + 1);
        let depths = |run: &Range<usize>| -> Vec<f64> {
            rim.edges[run.clone()].iter().step_by(step).map(|edge| rim.depth(edge, limit)).collect()
        };
        let runs: Vec<Vec<f64>> = rim.runs.iter().map(depths).collect();
        let mut sorted = runs.concat();
        let count = sorted.len();
        sorted.sort_by(f64::total_cmp);
        let low = *sorted.get((PLAIN / 2.0 * sorted.len() as f64) as usize)?;
        // Rough edges make the largest disc smaller than the pen.
        let slack = finest.slack + 0.004 * low;
        sorted.retain(|depth| (low - slack..low + slack).contains(depth));
        let radius = sorted.get(sorted.len() / 2)? + gauge.noise;
        let is_second_pen = |run: &[f64]| {
            let usual = median(run.iter().copied());
            let steady = run.iter().filter(|depth| (*depth - usual).abs() < slack / 2.0).count();
            usual > radius + 2.0 * slack && (steady * step) as f64 > SECOND_PEN * usual
        };
        let solid = width::solid_radius(radius);
        let is_solid = |run: &[f64]| run[0] > solid && (run.len() * step) as f64 > SOLID * solid;
        let is_other = |run: &Vec<f64>| {
            run.chunk_by(|a, b| (a - b).abs() < slack).any(is_second_pen)
                || run.chunk_by(|a, b| (*a > solid) == (*b > solid)).any(is_solid)
        };
        let has_one = sorted.len() as f64 >= PLAIN * count as f64 && !runs.iter().any(is_other);
        (has_one && (finest.radius..limit).contains(&radius)).then_some(Self { radius, slack })
    }
}
