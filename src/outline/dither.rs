//! Tells a dither or a halftone, whose dots stand for greys, from marks that were drawn.
//!
//! A dot is a small, compact mark with no hole, or such a hole in ink that has many. Letters, their
//! counters and the lines of hatching are neither. Where dots are packed closely and cover the lesser
//! part of the page, they are a screen; the holes of cross-hatching cover the greater part.

use super::forms::Forms;
use crate::contour::Border;
use crate::image::Bits;
use crate::watch;

/// The side in pixels of the cells that are judged. It is a word of a row of bits.
const CELL: usize = 64;

/// The fewest dots that are worth a warning. The largest QR code has under half as many.
const MANY: usize = 2000;

/// The most steps around a dot: one of a screen of 50 lines to the inch at 1200 dpi.
const LARGEST: usize = 96;

/// The most that a dot's steps, squared, are of its area. A disc has 20, and a diamond 32.
const COMPACT: usize = 33;

/// Holes from which ink is a dark tone, and no word or ideograph.
const RIDDLED: usize = 16;

/// Dots in a cell of a dither. Random pixels make about 70, and a code with modules of two pixels a
/// quarter of that.
const FINE: u32 = 32;

/// The fewest dots in a cell of a coarse screen, and the least share of the cell that they cover. The
/// lone modules of a code cover 0.04.
const COARSE: (u32, f64) = (6, 0.1);

/// The greatest share of a cell that dots cover. Beyond a half they join, and the others are the dots.
const MOST_COVERED: f64 = 0.55;

/// Whether dots are most of `all` the borders of a `mask`, and fill most of the cells in which it has edges.
pub(super) fn is_dithered(all: &Forms, mask: &Bits) -> bool {
    if all.borders.len() < MANY {
        return false;
    }
    let columns = mask.width().div_ceil(CELL);
    // The count and the area of the dots that start in each cell.
    let mut cells = vec![(0, 0); columns * mask.height().div_ceil(CELL)];
    let lone_or_riddled = all.shapes().filter(|shape| shape.len() == 1 || shape.len() > RIDDLED);
    for index in lone_or_riddled.flatten().filter(|&index| is_dot(all.form(index))) {
        watch::check();
        let (x, y) = all.borders[index].start;
        let (count, area) = &mut cells[y as usize / CELL * columns + x as usize / CELL];
        *count += 1;
        *area += all.form(index).area.unsigned_abs() as u32;
    }
    cells.retain(|&(count, area)| {
        let covered = f64::from(area) / (CELL * CELL) as f64;
        (count >= FINE || count >= COARSE.0 && covered >= COARSE.1) && covered <= MOST_COVERED
    });
    let dots: usize = cells.iter().map(|cell| cell.0 as usize).sum();
    dots >= MANY.max(all.borders.len() / 2) && 2 * cells.len() > cells_with_edges(mask)
}

fn is_dot(border: &Border) -> bool {
    let steps = border.headings.len();
    steps <= LARGEST && steps * steps <= COMPACT * border.area.unsigned_abs() as usize
}

fn cells_with_edges(mask: &Bits) -> usize {
    let in_row = |top: usize| {
        let rows = top..mask.height().min(top + CELL);
        let is_mixed = |&column: &usize| {
            let mut words = rows.clone().map(|y| mask.row(y)[column]);
            words.clone().any(|word| word != 0) && words.any(|word| word != u64::MAX)
        };
        (0..mask.width().div_ceil(CELL)).filter(is_mixed).count()
    };
    (0..mask.height()).step_by(CELL).map(in_row).sum()
}
