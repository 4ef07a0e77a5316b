//! Hypotheses for the outline of a 1-bit glyph, taken as pixel art.
//!
//! A screen font is drawn pixel by pixel, not sampled from an outline, and it has too few pixels to
//! average. So its outline is put together from what such a designer means: edges on the pixel
//! grid, evenly stepped diagonals, arcs that turn from one of these to the next, and cut stroke
//! ends. Every candidate parts the ink centres from the paper centres, and has a cost. A hypothesis
//! is a way round each loop through the candidates, and the cheapest is drawn.

mod arc;
mod candidates;
mod cost;
mod cracks;
mod gap;
mod join;
mod memo;
mod mix;
mod passage;
mod places;
mod route;
mod side;

use kurbo::{BezPath, Point};

use super::PartPriors;
use crate::image::Bits;
use route::LoopHypotheses;

/// The hypotheses of one glyph.
pub(super) struct PartHypotheses<'a> {
    loops: Vec<LoopHypotheses<'a>>,
}

impl<'a> PartHypotheses<'a> {
    pub fn new(bits: &Bits, priors: &'a PartPriors) -> Self {
        let crack_loops = cracks::crack_loops(bits, priors).into_iter();
        Self { loops: crack_loops.map(|boundary| LoopHypotheses::new(boundary, priors)).collect() }
    }

    /// The best hypothesis that is not ruled out, in the picture's pixels.
    pub fn path(&mut self) -> BezPath {
        let runs = self.loops.iter().map(|hypotheses| hypotheses.boundary.stretches.len() + 2);
        let mut path = BezPath::with_capacity(runs.sum());
        for hypotheses in &mut self.loops {
            hypotheses.draw(&mut path);
        }
        path
    }

    /// Rules out the joins that were chosen near some faults. With `for_good`, it rules out all
    /// there but those that follow the pixels.
    pub fn avoid(&mut self, near_fault: impl Fn(Point) -> bool, for_good: bool) {
        for hypotheses in &mut self.loops {
            let marks: Vec<bool> =
                hypotheses.boundary.cracks.iter().map(|c| near_fault(c.middle)).collect();
            if for_good { hypotheses.follow_pixels(&marks) } else { hypotheses.reject(&marks) }
        }
    }
}
