//! Moves all of a small shape to fit its pixels.

use super::bench::Bench;
use super::pixels::Pixels;
use crate::fit::Spline;
use crate::numeric::geometry::hull;
use crate::numeric::lanes::vectorized;

/// A pass that leaves this share of the error is the last.
const STALLED: f64 = 0.7;

/// Draws and moves an outline and its holes up to so many times, while that brings them closer.
pub(super) fn settle(shape: &mut [Spline], pixels: &Pixels, bench: &mut Bench, passes: usize) {
    let Some(outline) = shape.first() else { return };
    let hulls = (0..outline.count()).map(|k| hull(&outline.curve(k)));
    let Some(bounds) = hulls.reduce(|a, b| a.union(b)) else { return };
    let bounds = bounds.inflate(2.0, 2.0).expand();
    if bounds.size().max_side() > pixels.costs().largest {
        return;
    }
    vectorized(
        #[inline(always)]
        || bench.canvas.place(bounds),
    );
    let (mut moved, mut least) = (shape.to_vec(), bench.draw(shape));
    for pass in 0..passes {
        bench.turn_back(pass == 0);
        let mut before = 0;
        for spline in &mut moved {
            bench.nudger.pose(spline);
            bench.nudge(spline, before, None);
            before += spline.count();
        }
        let error = bench.draw(&moved);
        if error >= least {
            break;
        }
        shape.clone_from_slice(&moved);
        if error > STALLED * std::mem::replace(&mut least, error) {
            break;
        }
    }
}
