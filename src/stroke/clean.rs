//! Removes specks and pinholes, for thinning would keep each as a dot or a loop.

use crate::contour::{Border, STEPS, follow};
use crate::image::Bits;
use crate::ink::Ink;

/// A hole of at most this many pixels in the thick of the ink is a flaw.
const PINHOLE: i64 = 2;

/// So is one of at most this many behind a thin wall: the tip of the gap between two strokes.
const CREVICE: i64 = 12;

/// The thick of the ink is where 7 × 7 pixels have this mean level. Small lettering has less.
const THICK: u32 = 160;

/// Removes from `mask` the specks and holes of at most some `area` in pixels.
pub(super) fn despeckle(mask: &mut Bits, area: f64) {
    if area >= 1.0 {
        remove(mask, |border, _| border.area.abs() as f64 <= area);
    }
}

/// Fills the holes in `mask` that no pen drew.
pub(super) fn fill_flaws(mask: &mut Bits, ink: &Ink) {
    remove(mask, |border, mask| is_flaw(border, mask, ink));
}

fn remove(mask: &mut Bits, is_unwanted: impl Fn(&Border, &Bits) -> bool) {
    // Thinning joins ink pixels that touch at a corner. So do these borders.
    let mut borders = follow(mask, |_, _| true);
    borders.retain(|border| is_unwanted(border, mask));
    borders.iter().for_each(|border| flip(mask, border));
}

/// Turns the ink within a border to paper, and the paper to ink.
pub(super) fn flip(mask: &mut Bits, border: &Border) {
    // Flipping from each upright side to one column flips what the border encloses.
    for (x, y, heading) in border.steps().filter(|&(_, _, heading)| STEPS[heading].0 == 0) {
        let row = mask.row_mut(y.min(y + STEPS[heading].1) as usize);
        let [from, to] = [x.min(border.start.0), x.max(border.start.0)].map(|x| x as usize);
        for (index, word) in row.iter_mut().enumerate().take(to.div_ceil(64)).skip(from / 64) {
            let below =
                |x: usize| u64::MAX.unbounded_shr((64 * (index + 1)).saturating_sub(x) as u32);
            *word ^= below(to) & !below(from);
        }
    }
}

fn is_flaw(border: &Border, mask: &Bits, ink: &Ink) -> bool {
    let (x, y) = border.start;
    let around = (-3..=3).flat_map(|j| (-3..=3).map(move |i| u32::from(ink.level(x + i, y + j))));
    let is_thin_wall = |(x, y, heading): (i32, i32, usize)| {
        let (i, j) = STEPS[heading];
        // In half pixels: the centre of the second pixel to the right of this step.
        let (x, y) = (2 * x + i - 3 * j, 2 * y + j + 3 * i);
        (-1..=1).any(|along| !mask.get((x >> 1) + along * i, (y >> 1) + along * j))
    };
    (-CREVICE..0).contains(&border.area)
        && around.sum::<u32>() >= 49 * THICK
        && (border.area >= -PINHOLE || border.steps().any(is_thin_wall))
}
