//! Enlargement by repeating pixels, by any factor, and perhaps cropped afterwards.
//!
//! The image then changes only between one block of rows or columns and the next, and those
//! places lie within half a pixel of an even grid.

use std::f64::consts::TAU;

use kurbo::Affine;

use super::{LEAST_FACTOR, Original};
use crate::image::{Image, Pixels, sample};

/// Changes at this many places in a row leave no room for a factor of [`LEAST_FACTOR`].
const CROWDED: usize = 4;

/// The changes along an axis that the grid is fitted to. All are checked against it.
const FITTED: usize = 256;

/// Grids that are tried for each that would differ by a whole block over the image.
const FINENESS: f64 = 8.0;

/// Below a factor of 2, blocks of two pixels that must be seen. Anti-aliased rules at even
/// distances lie on such a grid too, but with changes one pixel apart.
const FEWEST_PAIRS: usize = 8;

/// Blocks start at `phase + k × size`.
#[derive(Clone, Copy)]
struct BlockGrid {
    size: f64,
    phase: f64,
}

pub(super) fn original(image: &Image) -> Option<Original> {
    let [columns, rows] = changes(image)?;
    let gaps = || [&columns, &rows].into_iter().flat_map(|at| at.windows(2).map(|w| w[1] - w[0]));
    let least = gaps().min()?;
    let pairs = gaps().filter(|&gap| gap == 2).count();
    if least == 1 && pairs < FEWEST_PAIRS.max(gaps().filter(|&gap| gap == 1).count() / 2) {
        return None;
    }
    let across = BlockGrid::fit(&columns, image.width, least)?;
    let down = BlockGrid::fit(&rows, image.height, least)?;
    let (xs, ys) = (across.centres(image.width), down.centres(image.height));
    Some(Original {
        image: image.gather(xs.len(), ys.len(), |x, y| (xs[x], ys[y])),
        placement: Affine::new([across.size, 0.0, 0.0, down.size, across.phase, down.phase]),
        is_repeated: true,
    })
}

/// The columns and the rows that differ from the one before, unless they are crowded.
fn changes(image: &Image) -> Option<[Vec<usize>; 2]> {
    let is_repeat = |y: usize| match &image.pixels {
        Pixels::Bilevel(bits, _) => bits.row(y - 1) == bits.row(y),
        Pixels::Grey(bytes) | Pixels::Rgb(bytes) | Pixels::Rgba(bytes) => {
            let stride = bytes.len() / image.height;
            bytes[(y - 1) * stride..][..stride] == bytes[y * stride..][..stride]
        }
    };
    let spaced = |places: &mut dyn Iterator<Item = usize>| {
        let mut all = Vec::new();
        for place in places {
            all.push(place);
            if all.last_chunk::<CROWDED>().is_some_and(|last| place - last[0] < CROWDED) {
                return None;
            }
        }
        (all.len() > 1).then_some(all)
    };
    let rows = spaced(&mut (1..image.height).filter(|&y| !is_repeat(y)))?;
    let differs =
        |&x: &usize| [0].iter().chain(&rows).any(|&y| image.rgba(x - 1, y) != image.rgba(x, y));
    Some([spaced(&mut (1..image.width).filter(differs))?, rows])
}

impl BlockGrid {
    /// The grid that has a line at every change, if one has blocks of about `least` pixels.
    fn fit(changes: &[usize], length: usize, least: usize) -> Option<Self> {
        let (length, least) = (length as f64, least as f64);
        let some: Vec<usize> = sample(changes.len(), FITTED).map(|i| changes[i]).collect();
        let with_phase = |size: f64| {
            let turns = some.iter().map(|&at| (TAU * at as f64 / size).sin_cos());
            let (sine, cosine) = turns.fold((0.0, 0.0), |sum, (s, c)| (sum.0 + s, sum.1 + c));
            Self { size, phase: (sine.atan2(cosine) / TAU * size).rem_euclid(size) - size }
        };
        let counts = |fineness: f64| {
            let [few, many] = [least + 1.0, (least - 1.0).max(LEAST_FACTOR)]
                .map(|size| (fineness * length / size) as usize);
            (few.max(1)..=many).map(move |count| fineness * length / count as f64)
        };
        let best = |grids: &mut dyn Iterator<Item = Self>, slack: f64| {
            // On whole pixels a grid of size s looks like one of s / (s − 1). The coarser is meant.
            let scored = grids.map(|grid| ((grid.misfit(&some) + 0.01) / grid.size, grid));
            let (_, grid) = scored.min_by(|a, b| a.0.total_cmp(&b.0))?;
            (grid.misfit(changes) <= slack).then_some(grid)
        };
        // A whole factor fits exactly. Otherwise the whole image was most likely enlarged, and
        // failing that the grid's size and phase are both estimates.
        let whole = Self { size: least, phase: changes[0] as f64 % least - least };
        best(&mut [whole].into_iter().filter(|_| least >= LEAST_FACTOR), 0.0)
            .or_else(|| best(&mut counts(1.0).map(|size| Self { size, phase: 0.0 }), 0.501))
            .or_else(|| best(&mut counts(FINENESS).map(with_phase), 0.6))
            .map(|grid| grid.shifted_into_view())
    }

    /// The farthest that a change lies from a line, in pixels.
    fn misfit(self, changes: &[usize]) -> f64 {
        let blocks = changes.iter().map(|&at| (at as f64 - self.phase) / self.size);
        self.size * blocks.fold(0.0, |most, at| (at - at.round()).abs().max(most))
    }

    /// The same grid, starting with the block that holds the first pixel's centre.
    fn shifted_into_view(self) -> Self {
        Self { phase: self.phase + self.size * ((0.5 - self.phase) / self.size).floor(), ..self }
    }

    /// The middle pixel of each block.
    fn centres(self, length: usize) -> Vec<usize> {
        let count = ((length as f64 - 0.5 - self.phase) / self.size).ceil() as usize;
        let centre = |k: usize| (self.phase + (k as f64 + 0.5) * self.size) as usize;
        (0..count).map(|k| centre(k).min(length - 1)).collect()
    }
}
