//! Reads a 1-bit glyph as pixel art.
//!
//! A screen font is drawn pixel by pixel, not sampled from an outline, and it has too few pixels to
//! average. So its outline is put together from what such a designer means: edges on the pixel
//! grid, evenly stepped diagonals, arcs that turn from one of these to the next, and cut stroke
//! ends. Every candidate parts the ink centres from the paper centres, and has a price; the reading
//! is the cheapest way round each loop.

mod arc;
mod edge;
mod gap;
mod joint;
mod memo;
mod price;
mod route;
mod side;

use kurbo::{BezPath, Point};

use super::Habits;
use crate::image::Bits;
use route::Readings;

/// The readings of one glyph.
pub(super) struct Reader<'a> {
    loops: Vec<Readings<'a>>,
}

impl<'a> Reader<'a> {
    pub fn new(bits: &Bits, habits: &'a Habits) -> Self {
        let edges = edge::edges(bits, habits).into_iter();
        Self { loops: edges.map(|edge| Readings::new(edge, habits)).collect() }
    }

    /// The best reading that is not ruled out, in the picture's pixels.
    pub fn path(&mut self) -> BezPath {
        let mut path = BezPath::new();
        for readings in &mut self.loops {
            readings.draw(&mut path);
        }
        path
    }

    /// Rules out the joints that were chosen near some faults. With `for_good`, it rules out all
    /// there but those that follow the pixels.
    pub fn avoid(&mut self, near_fault: impl Fn(Point) -> bool, for_good: bool) {
        for readings in &mut self.loops {
            let marks: Vec<bool> =
                readings.edge.cracks.iter().map(|c| near_fault(c.middle)).collect();
            if for_good { readings.follow_pixels(&marks) } else { readings.reject(&marks) }
        }
    }
}
