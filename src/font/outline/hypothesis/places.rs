//! Finds a crack's place in its loop from the pixel that it borders.

use crate::font::outline::boundary::{Cell, StraightRun, moved, outward, pixel_left};
use crate::font::outline::scratch::Scratch;
use crate::image::Bits;

/// The loop and index of each crack of a picture.
pub(super) struct Places {
    width: usize,
    /// For each pixel, the index in `sides` of its own. Those without a crack share the first.
    pixels: Scratch<u32>,
    sides: Scratch<[Option<(u32, i32)>; 4]>,
}

impl Places {
    pub fn new(bits: &Bits, loops: &[Scratch<StraightRun>]) -> Self {
        let width = bits.width();
        let mut pixels = Scratch::filled(0, width * bits.height());
        let mut sides = Scratch::filled([None; 4], 1);
        for (number, runs) in (0..).zip(loops) {
            let mut index = 0;
            for run in runs.iter() {
                let (first, side) = (pixel_left(run.start, run.step), side(outward(run.step)));
                for along in 0..run.length {
                    let [x, y] = moved(first, run.step, along);
                    let own = &mut pixels[y as usize * width + x as usize];
                    if *own == 0 {
                        *own = sides.len() as u32;
                        sides.push([None; 4]);
                    }
                    sides[*own as usize][side] = Some((number, index));
                    index += 1;
                }
            }
        }
        Self { width, pixels, sides }
    }

    /// The loop and index of the crack on one side of an ink pixel, if there is paper.
    pub fn of(&self, [x, y]: Cell, out: Cell) -> Option<(u32, i32)> {
        self.sides[self.pixels[y as usize * self.width + x as usize] as usize][side(out)]
    }
}

/// A number under 4 for each step along an axis.
fn side([x, y]: Cell) -> usize {
    2 * usize::from(x == 0) + usize::from(x + y > 0)
}
