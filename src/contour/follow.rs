//! Follows the borders between ink and paper along the sides of pixels, and finds their nesting.

use std::ops::Range;

use crate::image::Bits;
use crate::ink::Ink;
use crate::watch;

/// The four headings as steps: east, south, west, north. Each is a right turn from the one before.
pub(crate) const STEPS: [(i32, i32); 4] = [(1, 0), (0, 1), (-1, 0), (0, -1)];

/// For each heading, the pixel on the right of the next step, from the grid point it starts at.
pub(crate) const RIGHT: [(i32, i32); 4] = [(0, 0), (-1, 0), (-1, -1), (0, -1)];

/// A closed walk along pixel sides with the ink on its right (y down).
#[derive(Clone, Debug)]
pub(crate) struct Border {
    /// The grid point at which the walk starts and ends, where it always turns.
    pub start: (i32, i32),
    /// An index into [`STEPS`] for each step.
    pub headings: Vec<u8>,
    /// The pixels inside: positive for an outline, negative for a hole.
    pub area: i64,
    /// For a hole, the index of the outline around it. For an outline, its own index.
    pub outline: usize,
}

impl Border {
    /// Each longest straight stretch, as its step and its length in pixels.
    pub fn stretches(&self) -> impl DoubleEndedIterator<Item = ((i32, i32), i32)> + '_ {
        let same = self.headings.chunk_by(|a, b| a == b);
        same.map(|same| (STEPS[usize::from(same[0])], same.len() as i32))
    }

    /// Each step as its starting grid point and heading.
    pub fn steps(&self) -> impl Iterator<Item = (i32, i32, usize)> + '_ {
        self.headings.iter().scan(self.start, |(x, y), &heading| {
            let step = (*x, *y, usize::from(heading & 3));
            (*x, *y) = (*x + STEPS[step.2].0, *y + STEPS[step.2].1);
            Some(step)
        })
    }
}

/// Every border of `mask`, from the top down, so that an outline comes before what it holds.
/// `joins` says whether the two set pixels that touch only at a grid point belong together.
pub(crate) fn follow(mask: &Bits, joins: impl Fn(i32, i32) -> bool) -> Vec<Border> {
    let (mut borders, mut outlines) = (Vec::new(), Vec::new());
    follow_each(mask, 0..mask.height(), joins, |border| {
        outlines.extend((border.area > 0).then_some(borders.len()));
        borders.push(Border { outline: outlines[border.outline], ..border.clone() });
    });
    borders
}

/// Like [`follow`], for some `rows` that have no ink just above or below them. It shows each border to
/// `visit` and keeps none. A border's `outline` is then an index among the outlines alone.
pub(crate) fn follow_each(
    mask: &Bits,
    rows: Range<usize>,
    joins: impl Fn(i32, i32) -> bool,
    mut visit: impl FnMut(&Border),
) {
    // A bit for each vertical pixel side that has been walked, at the pixel on its right.
    let mut walked = Bits::new(mask.width() + 1, rows.len() + 1);
    // The sides at which ink begins, with their outlines: listed for the rows still to come, and
    // spread out for the row at hand.
    let mut pending = Pending::new(rows.len());
    let mut outlines = vec![0; mask.width()];
    let (mut headings, mut rises, mut count) =
        (Vec::with_capacity(1024), Vec::with_capacity(256), 0);
    for (row, y) in rows.clone().enumerate() {
        watch::check();
        let (mut carry, mut ink_began) = (0, 0);
        for (index, &word) in mask.row(y).iter().enumerate() {
            let sides = word ^ (word << 1 | carry);
            let starts = sides & word;
            carry = word >> 63;
            let mut fresh = sides & !walked.row(row)[index];
            while fresh != 0 {
                let bit = fresh.trailing_zeros() as usize;
                let (x, begins) = (index * 64 + bit, word >> bit & 1 == 1);
                pending.take(row, &mut outlines);
                let began =
                    (starts << (63 - bit)).checked_ilog2().map(|last| x + last as usize - 63);
                let outline = if begins { count } else { outlines[began.unwrap_or(ink_began)] };
                count += u32::from(begins);
                let (start, mut area) = ((x as i32, y as i32), 0);
                headings.clear();
                rises.clear();
                let (inside, joins) = (|x, y| mask.get(x, y), |x, y, _| joins(x, y));
                // A border turns at random, so nothing here branches on its heading.
                walk(start, usize::from(!begins), inside, joins, |x, y, heading| {
                    let (column, row) =
                        (x as usize, y as usize - rows.start - usize::from(heading == 3));
                    headings.push(heading as u8);
                    walked.row_mut(row)[column / 64] |= (heading as u64 & 1) << (column % 64);
                    area += i64::from(x * STEPS[heading].1);
                    rises.push((x as u32, row as u32));
                    rises.truncate(rises.len() - usize::from(heading != 3));
                });
                rises.iter().for_each(|&(x, row)| pending.add(row as usize, x, outline));
                let border = Border { start, headings, area, outline: outline as usize };
                visit(&border);
                headings = border.headings;
                fresh &= (fresh - 1) & !walked.row(row)[index];
            }
            ink_began = starts.checked_ilog2().map_or(ink_began, |last| index * 64 + last as usize);
        }
        pending.take(row, &mut outlines);
    }
}

/// A list for each row, of columns with their outlines. All are linked through one store.
struct Pending {
    /// The first entry of each row's list, and last that of the entries that are free.
    heads: Vec<u32>,
    /// A column, an outline and the next entry.
    entries: Vec<[u32; 3]>,
}

impl Pending {
    const END: u32 = u32::MAX;

    fn new(rows: usize) -> Self {
        Self { heads: vec![Self::END; rows + 1], entries: Vec::with_capacity(4 * rows) }
    }

    fn add(&mut self, row: usize, x: u32, outline: u32) {
        let (free, entry) = (self.heads.len() - 1, [x, outline, self.heads[row]]);
        if let Some(spare) = self.entries.get_mut(self.heads[free] as usize) {
            (self.heads[row], self.heads[free]) = (self.heads[free], spare[2]);
            *spare = entry;
        } else {
            self.heads[row] = self.entries.len() as u32;
            self.entries.push(entry);
        }
    }

    /// Empties a row's list into the outlines of its columns.
    fn take(&mut self, row: usize, outlines: &mut [u32]) {
        let free = self.heads.len() - 1;
        while let Some([x, outline, next]) = self.entries.get_mut(self.heads[row] as usize) {
            outlines[*x as usize] = *outline;
            (self.heads[row], self.heads[free], *next) = (*next, self.heads[row], self.heads[free]);
        }
    }
}

/// Calls `visit` with each step of the border that leaves `start` on heading `first`, with the
/// pixels that are `inside` on its right. Where two of those touch only at a grid point, `joins` is
/// asked with the point and the heading on which the walk arrives.
#[inline]
pub(crate) fn walk(
    start: (i32, i32),
    first: usize,
    inside: impl Fn(i32, i32) -> bool,
    joins: impl Fn(i32, i32, usize) -> bool,
    mut visit: impl FnMut(i32, i32, usize),
) {
    let ((mut x, mut y), mut heading) = (start, first);
    loop {
        visit(x, y, heading);
        (x, y) = (x + STEPS[heading].0, y + STEPS[heading].1);
        heading = onward((x, y), heading, &inside, &joins);
        if (x, y) == start && heading == first {
            return;
        }
    }
}

/// The heading on which a [`walk`] leaves a grid point that it has arrived at on another.
#[inline(always)]
pub(super) fn onward(
    (x, y): (i32, i32),
    heading: usize,
    inside: impl Fn(i32, i32) -> bool,
    joins: impl Fn(i32, i32, usize) -> bool,
) -> usize {
    let left = (heading + 3) & 3;
    let ahead = |side: usize| inside(x + RIGHT[side].0, y + RIGHT[side].1);
    // As one number, so that only the rare case is a branch.
    match usize::from(ahead(left)) * 2 + usize::from(ahead(heading)) {
        2 if joins(x, y, heading) => left,
        pair => (heading + [1, 0, 1, 3][pair]) & 3,
    }
}

/// Whether the two ink pixels that touch only at a grid point belong together.
///
/// They do if the four pixels at the point are at least as dark as the eight beside them. The colour
/// that stands out there is the thin one, which would break if the other were joined.
pub(crate) fn ink_joins(ink: &Ink, x: i32, y: i32) -> bool {
    let level = |i: i32, j: i32| i32::from(ink.level(x + i, y + j));
    // Each of the four pixels, and the step that leads away from the point.
    let sides = [(-1, -1), (0, 1)];
    let mut contrast = 0;
    for (i, out_x) in sides {
        for (j, out_y) in sides {
            contrast += 2 * level(i, j) - level(i + out_x, j) - level(i, j + out_y);
        }
    }
    // Ink wins a draw, and half a pixel's worth of doubt.
    contrast >= -128
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::image::Patches;

    #[test]
    fn each_patch_has_an_outline_that_holds_its_pixels_once_its_holes_are_taken_out() {
        for seed in 0..20 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let (width, share) = (rng.usize(60..200), 0.3 + 0.68 * rng.f64());
            let pixels: Vec<bool> = (0..width * 40).map(|_| rng.f64() < share).collect();
            let mask = Bits::from_fn(width, 40, |x, y| pixels[y * width + x]);
            let borders = follow(&mask, |_, _| true);
            let mut areas = vec![0; borders.len()];
            borders.iter().for_each(|border| areas[border.outline] += border.area);
            areas.retain(|&area| area != 0);
            let patches = Patches::of(&mask, true);
            assert_eq!(areas, patches.tally(|area: &mut i64, run| *area += run.xs.len() as i64));
        }
    }
}
