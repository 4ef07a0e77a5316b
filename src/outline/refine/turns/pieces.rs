//! Cuts an outline into pieces of under a pixel, where it is near a canvas.

use std::ops::Range;

use kurbo::{CubicBez, Point, Rect};

use crate::numeric::cubics::Cubics;
use crate::numeric::geometry::hull;
use crate::numeric::lanes::{Lanes, WIDTH, less, more};

/// The length in pixels of the pieces into which an outline is cut.
const STEP: f64 = 0.68;

/// A stretch of up to this many pixels is cut up whole, even if some of it is off the canvas.
const SHORT: f64 = 5.0 * STEP;

/// The part of a stretch that is near the canvas is sought again if the stretch is longer than this.
const LONG: f64 = 64.0;

/// Short lines along one segment, one in each of the first lanes, in the canvas's pixels. The other
/// lanes hold lines of no length.
#[derive(Clone, Copy)]
pub(super) struct Pieces {
    pub from: [Lanes; 2],
    pub to: [Lanes; 2],
    /// The segment's parameter at the middle of each.
    pub t: Lanes,
    pub count: usize,
}

/// Some segments as a canvas sees them.
pub(super) struct Flat {
    pub pieces: Vec<Pieces>,
    /// Where the pieces of each segment end.
    ends: Vec<usize>,
    /// The x at which each stretch that passes above the canvas starts and ends.
    pub overhead: Vec<[f32; 2]>,
}

impl Flat {
    /// With room for a small letter.
    pub fn new() -> Self {
        Self { pieces: Vec::with_capacity(64), ends: Vec::with_capacity(64), overhead: Vec::new() }
    }

    pub fn clear(&mut self) {
        self.pieces.clear();
        self.ends.clear();
        self.overhead.clear();
    }

    /// The pieces of the segment that was added as number `k`.
    pub fn of(&self, k: usize) -> &[Pieces] {
        &self.pieces[if k == 0 { 0 } else { self.ends[k - 1] }..self.ends[k]]
    }

    /// Adds a segment, as a canvas with some `bounds` sees it.
    #[inline(always)]
    pub fn add(&mut self, curve: &CubicBez, bounds: Rect) {
        let hull = hull(curve);
        if hull.overlaps(bounds) {
            self.add_near(curve, hull, bounds);
        } else if hull.y1 < bounds.y0 {
            self.overhead.push([curve.p0, curve.p3].map(|end| (end.x - bounds.x0) as f32));
        }
        self.ends.push(self.pieces.len());
    }

    #[inline(always)]
    fn add_near(&mut self, curve: &CubicBez, hull: Rect, bounds: Rect) {
        let CubicBez { p0, p1, p2, p3 } = *curve;
        let most = |a: Point, b: Point| more((a.x - b.x).abs(), (a.y - b.y).abs());
        // No piece is over a pixel wide or high, however unevenly the parameter runs.
        let fastest = 3.0 * more(most(p0, p1), more(most(p1, p2), most(p2, p3)));
        let length = less(more(hull.size().to_vec2().length(), STEP * fastest), 1e6);
        let cubic = Cubics::all(curve, bounds.origin());
        let is_whole = length <= SHORT || bounds.contains_rect(hull);
        // A cubic strays from a chord by an eighth of its acceleration, times the span squared.
        let sag = 0.75 * more(most(p1 + (p1 - p0), p2), most(p2 + (p2 - p3), p1)) as f32;
        let (mut span, mut later) = (0.0..1.0, Vec::new());
        loop {
            let step = (span.end - span.start) / WIDTH as f32;
            let (mut near, mut above, mut xs) = ((1 << WIDTH) - 1, 0, [Lanes::ZERO; 2]);
            if !is_whole {
                let [x0, y0] = cubic.at(Lanes::NUMBERS * step + span.start);
                let [x1, y1] = cubic.at((Lanes::NUMBERS + 1.0) * step + span.start);
                let across = x0.max(x1).min(-x0.min(x1) + bounds.width() as f32);
                let down = y0.max(y1).min(-y0.min(y1) + bounds.height() as f32);
                near = (across.min(down) + sag * step * step).positives();
                (above, xs) = ((-y0.max(y1)).positives() & !near, [x0, x1]);
            }
            for run in runs(above) {
                self.overhead.push([xs[0].0[run.start % WIDTH], xs[1].0[(run.end - 1) % WIDTH]]);
            }
            for run in runs(near) {
                let [start, end] = [run.start, run.end].map(|k| span.start + k as f32 * step);
                let whole = length * f64::from(span.end - span.start);
                if whole > LONG && run.len() < WIDTH / 2 {
                    later.push(start..end);
                } else {
                    let count = (whole * (WIDTH as f64 * STEP).recip() * run.len() as f64) as u16;
                    self.cut(&cubic, start..end, count.min(1000) + 2);
                }
            }
            let Some(next) = later.pop() else { return };
            span = next;
        }
    }

    /// Adds so many pieces of a span of a cubic's parameter.
    #[inline(always)]
    fn cut(&mut self, cubic: &Cubics<Lanes>, span: Range<f32>, count: u16) {
        let (step, last) = ((span.end - span.start) / f32::from(count), Lanes::all(count.into()));
        for first in (0..count).step_by(WIDTH) {
            let numbers = Lanes::NUMBERS + f32::from(first);
            let from = numbers.min(last) * step + span.start;
            let to = (numbers + 1.0).min(last) * step + span.start;
            let (t, count) = ((from + to) * 0.5, usize::from(count - first).min(WIDTH));
            self.pieces.push(Pieces { from: cubic.at(from), to: cubic.at(to), t, count });
        }
    }
}

/// The runs of set bits.
#[inline(always)]
fn runs(mut bits: u32) -> impl Iterator<Item = Range<usize>> {
    std::iter::from_fn(move || {
        let start = (bits != 0).then(|| bits.trailing_zeros())?;
        let end = start + (bits >> start).trailing_ones();
        bits &= u32::MAX << end;
        Some(start as usize..end as usize)
    })
}
