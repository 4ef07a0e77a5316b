//! The lines and arcs of a redrawn contour, as file formats state them.

use std::f64::consts::TAU;

use kurbo::{ParamCurve, PathSeg, Point};

use crate::numeric::geometry::{angle, arms};

/// Cubics of one arc differ by less than this share of their size and turn, which is rounding.
const SAME: f64 = 1e-6;

/// An arc of more radians than this is given in two parts, as its chord says too little of its place.
const MAX_SWEEP: f64 = 0.75 * TAU;

/// A line or a circular arc.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ArcSegment {
    pub start: Point,
    pub end: Point,
    /// The angle turned, positive from x towards y, and 0 for a line.
    pub sweep: f64,
}

/// A contour of [`redraw`](super::redraw).
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum ArcContour {
    Circle {
        circle: kurbo::Circle,
        /// Whether it runs from x towards y.
        is_positive: bool,
    },
    Chain(Vec<ArcSegment>),
}

/// The arcs that some segments of [`redraw`](super::redraw) stand for. They may have been moved,
/// mirrored or scaled evenly since.
pub(crate) fn read_back(segments: &[PathSeg]) -> ArcContour {
    let sweep = |segment: &PathSeg| {
        let [leaving, arriving] = arms(segment);
        angle(leaving, arriving)
    };
    let is_one_arc = |a: &PathSeg, b: &PathSeg| {
        let (before, after) = (arms(a)[1], arms(b)[0]);
        sweep(a) != 0.0
            && (sweep(a) - sweep(b)).abs() < SAME
            && (before - after).hypot() < SAME * after.hypot()
    };
    let part = |run: &[PathSeg]| ArcSegment {
        start: run[0].start(),
        end: run[run.len() - 1].end(),
        sweep: run.iter().map(sweep).sum(),
    };
    let runs: Vec<&[PathSeg]> = segments.chunk_by(is_one_arc).collect();
    if let [run] = runs[..]
        && let ArcSegment { start, sweep, .. } = part(run)
        && sweep.abs() > TAU - SAME
    {
        let centre = start.midpoint(run[run.len() / 2].start());
        let circle = kurbo::Circle::new(centre, centre.distance(start));
        return ArcContour::Circle { circle, is_positive: sweep > 0.0 };
    }
    let parts = runs.into_iter().flat_map(|run| {
        let count = if part(run).sweep.abs() > MAX_SWEEP + SAME { 2 } else { 1 };
        run.chunks(run.len().div_ceil(count))
    });
    ArcContour::Chain(parts.map(part).collect())
}
