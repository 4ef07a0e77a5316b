//! Follows the borders between ink and paper along the sides of pixels, and finds their nesting.

use crate::image::Bits;
use crate::ink::Ink;
use crate::watch::Meter;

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
    follow_each(mask, joins, |border| {
        outlines.extend((border.area > 0).then_some(borders.len()));
        borders.push(Border { outline: outlines[border.outline], ..border.clone() });
    });
    borders
}

/// Like [`follow`], but shows each border to `visit` and keeps none. A border's `outline` is then an
/// index among the outlines alone.
pub(crate) fn follow_each(
    mask: &Bits,
    joins: impl Fn(i32, i32) -> bool,
    mut visit: impl FnMut(&Border),
) {
    // A bit for each vertical pixel side that has been walked, at the pixel on its right.
    let mut walked = Bits::new(mask.width() + 1, mask.height());
    // The sides at which ink begins, with their outlines: listed for the rows still to come, and
    // spread out for the row at hand.
    let mut pending: Vec<Vec<(u32, u32)>> = vec![Vec::new(); mask.height()];
    let mut outlines = vec![0; mask.width()];
    let (mut headings, mut count) = (Vec::new(), 0);
    let meter = Meter::new(mask.height());
    for y in 0..mask.height() {
        let (mut carry, mut ink_began) = (0, 0);
        for (index, &word) in mask.row(y).iter().enumerate() {
            let mut sides = word ^ (word << 1 | carry);
            carry = word >> 63;
            while sides != 0 {
                let bit = sides.trailing_zeros() as usize;
                sides &= sides - 1;
                let (x, begins) = (index * 64 + bit, word >> bit & 1 == 1);
                if begins {
                    ink_began = x;
                }
                if walked.row(y)[index] >> bit & 1 == 1 {
                    continue;
                }
                for (x, outline) in pending[y].drain(..) {
                    outlines[x as usize] = outline;
                }
                let outline = if begins { count } else { outlines[ink_began] };
                count += u32::from(begins);
                let start = (x as i32, y as i32);
                let mut area = 0;
                headings.clear();
                let (inside, joins) = (|x, y| mask.get(x, y), |x, y, _| joins(x, y));
                walk(start, usize::from(!begins), inside, joins, |x, y, heading| {
                    headings.push(heading as u8);
                    if heading == 1 {
                        walked.set(x as usize, y as usize);
                        area += i64::from(x);
                    } else if heading == 3 {
                        walked.set(x as usize, y as usize - 1);
                        pending[y as usize - 1].push((x as u32, outline));
                        area -= i64::from(x);
                    }
                });
                let border = Border { start, headings, area, outline: outline as usize };
                visit(&border);
                headings = border.headings;
            }
        }
        pending[y] = Vec::new();
        meter.advance(1);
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
    let (left, right) = ((heading + 3) & 3, (heading + 1) & 3);
    let ahead = |side: usize| inside(x + RIGHT[side].0, y + RIGHT[side].1);
    match (ahead(left), ahead(heading)) {
        (false, true) => heading,
        (true, true) => left,
        (true, false) if joins(x, y, heading) => left,
        _ => right,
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
