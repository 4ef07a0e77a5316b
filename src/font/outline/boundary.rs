//! The boundary of a set of pixels, as loops of straight runs along the pixels' edges.

use kurbo::{Affine, Point};

use super::Outline;
use crate::image::Bits;

/// A grid point, pixel or step, with y down. Pixel (x, y) has grid point (x, y) at its top left.
pub(super) type Cell = [i32; 2];

/// A longest straight stretch of boundary. Seen on screen, the ink is on its left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Run {
    pub start: Cell,
    /// One pixel along an axis.
    pub step: Cell,
    pub length: i32,
}

/// What becomes of two ink pixels that touch only at a corner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Diagonals {
    Joined,
    Apart,
}

/// `from` moved by `count` times `step`.
pub(super) fn moved(from: Cell, step: Cell, count: i32) -> Cell {
    [from[0] + step[0] * count, from[1] + step[1] * count]
}

/// The step that leads from ink to paper across an edge that runs along `step`.
pub(super) fn outward(step: Cell) -> Cell {
    [-step[1], step[0]]
}

/// The pixel to the left of the edge that leaves grid point `from` along `step`.
pub(super) fn pixel_left(from: Cell, step: Cell) -> Cell {
    [from[0] + ((step[0] + step[1]) >> 1), from[1] + ((step[1] - step[0]) >> 1)]
}

/// Every loop of the boundary, in the order of their top left corners.
pub(super) fn loops(bits: &Bits, diagonals: Diagonals) -> Vec<Vec<Run>> {
    let mut seen = Bits::new(bits.width() + 1, bits.height());
    let mut loops = Vec::new();
    for y in 0..bits.height() as i32 {
        let mut before = false;
        for x in 0..=bits.width() as i32 {
            let ink = bits.get(x, y);
            if ink != before && !seen.get(x, y) {
                // A loop's first upright edge has a corner at its top.
                let step = if ink { [0, 1] } else { [1, 0] };
                loops.push(follow(bits, [x, y], step, diagonals, &mut seen));
            }
            before = ink;
        }
    }
    loops
}

/// Walks one loop from a corner, marking its upright edges in `seen`.
fn follow(bits: &Bits, start: Cell, first: Cell, rule: Diagonals, seen: &mut Bits) -> Vec<Run> {
    let ink = |[x, y]: Cell| bits.get(x, y);
    let mut runs = Vec::new();
    let mut run = Run { start, step: first, length: 0 };
    loop {
        let at = moved(run.start, run.step, run.length);
        if run.step[0] == 0 {
            seen.set(at[0] as usize, at[1].min(at[1] + run.step[1]) as usize);
        }
        run.length += 1;
        let (at, right) = (moved(at, run.step, 1), outward(run.step));
        let ahead = pixel_left(at, run.step);
        let step = match (ink(ahead), ink(moved(ahead, right, 1))) {
            (true, false) => continue,
            (true, true) => right,
            (false, true) if rule == Diagonals::Joined => right,
            (false, _) => [-right[0], -right[1]],
        };
        runs.push(run);
        if at == start && step == first {
            return runs;
        }
        run = Run { start: at, step, length: 0 };
    }
}

/// The exact union of the pixels, with a point at each corner and nowhere else.
pub(super) fn pixel_outline(bits: &Bits, place: Affine) -> Outline {
    let corner = |run: Run| place * Point::new(run.start[0].into(), run.start[1].into());
    let loops = loops(bits, Diagonals::Apart);
    Outline::polygons(loops.into_iter().map(|runs| runs.into_iter().map(corner)))
}
