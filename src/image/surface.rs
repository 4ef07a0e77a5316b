//! A smooth surface through some of a plane's pixels, which fills in the rest.
//!
//! The known pixels are averaged in square cells. Where a cell's neighbourhood has few, a grid of
//! half as many cells each way supplies the value, and so on ("push–pull", Gortler et al. 1996).

use rayon::prelude::*;

use super::plane::{Plane, to_byte};
use crate::numeric::lanes::vectorized;

/// The weight of the coarser grid's value, where a neighbourhood that is all known weighs one.
const COARSE_WEIGHT: f32 = 0.02;

/// Rows that are read in a large cell: enough for its mean.
const ROWS_A_CELL: usize = 8;

/// Sums of values and of weights, row by row.
struct SumGrid {
    columns: usize,
    cells: Vec<[f32; 2]>,
}

impl Plane<'_> {
    /// The local mean of the known pixels, over about three cells of this side each way.
    ///
    /// `known` is given a row's number and zeros, and sets the known pixels to 255. With none
    /// known, the surface is zero.
    pub fn surface(&self, side: usize, known: impl Fn(usize, &mut [u8]) + Sync) -> Plane<'static> {
        let (width, height, columns) = (self.width, self.height, self.width.div_ceil(side));
        let mut cells = vec![[0.0; 2]; columns * height.div_ceil(side)];
        let step = side.div_ceil(ROWS_A_CELL);
        let scale = 1.0 / (side * side.div_ceil(step)) as f32;
        let buffers = || (vec![0u8; width], vec![0u16; width], vec![0u16; width]);
        cells.par_chunks_mut(columns).enumerate().with_min_len(32).for_each_init(
            buffers,
            |(mask, sums, counts), (row, cells)| {
                sums.fill(0);
                counts.fill(0);
                for y in (row * side..height.min(row * side + side)).step_by(step) {
                    crate::watch::check();
                    mask.fill(0);
                    known(y, mask);
                    let pixels = self.row(y).iter().zip(&*mask);
                    for ((sum, count), (value, mask)) in
                        sums.iter_mut().zip(&mut *counts).zip(pixels)
                    {
                        *sum += u16::from(value & mask);
                        *count += u16::from(mask & 1);
                    }
                }
                let total = |part: &[u16]| part.iter().map(|&n| u32::from(n)).sum::<u32>() as f32;
                for (cell, parts) in
                    cells.iter_mut().zip(sums.chunks(side).zip(counts.chunks(side)))
                {
                    *cell = [total(parts.0) * scale, total(parts.1) * scale];
                }
            },
        );
        let means = SumGrid { columns, cells }.means();
        let across: Vec<_> = (0..width).map(|x| between(x, side, columns)).collect();
        let widened = |row: usize| -> Vec<f32> {
            let row = &means[row * columns..][..columns];
            across.iter().map(|&(a, b, t)| row[a] + (row[b] - row[a]) * t).collect()
        };
        Plane::from_bands(width, height, |rows, band| {
            let mut lines = [(); 2].map(|()| (usize::MAX, Vec::new()));
            for (y, out) in rows.zip(band.chunks_exact_mut(width)) {
                let (a, b, t) = between(y, side, means.len() / columns);
                for row in [a, b] {
                    if lines[row % 2].0 != row {
                        lines[row % 2] = (row, widened(row));
                    }
                }
                vectorized(
                    #[inline(always)]
                    || {
                        for ((to, a), b) in out.iter_mut().zip(&lines[a % 2].1).zip(&lines[b % 2].1)
                        {
                            *to = to_byte(a + (b - a) * t);
                        }
                    },
                );
            }
        })
    }
}

impl SumGrid {
    fn means(mut self) -> Vec<f32> {
        let (columns, rows) = (self.columns, self.cells.len() / self.columns);
        if let [[sum, weight]] = self.cells[..] {
            return vec![sum / weight.max(f32::MIN_POSITIVE)];
        }
        let (wide, high) = (columns.div_ceil(2), rows.div_ceil(2));
        let mut halved = vec![[0.0; 2]; wide * high];
        for (y, row) in self.cells.chunks_exact(columns).enumerate() {
            for (x, cell) in row.iter().enumerate() {
                let to = &mut halved[y / 2 * wide + x / 2];
                *to = [0, 1].map(|k| to[k] + cell[k] / 4.0);
            }
        }
        let coarse = SumGrid { columns: wide, cells: halved }.means();
        let across: Vec<_> = (0..columns).map(|x| between(x, 2, wide)).collect();
        let mut means = vec![0.0; self.cells.len()];
        // Only what the coarser grid leaves is averaged, so a slope runs on under a gap.
        let rows_of = means.par_chunks_mut(columns).zip(self.cells.par_chunks_mut(columns));
        rows_of.enumerate().with_min_len(32).for_each(|(y, (means, cells))| {
            crate::watch::check();
            let (upper, lower, t) = between(y, 2, high);
            let (upper, lower) = (&coarse[upper * wide..][..wide], &coarse[lower * wide..][..wide]);
            let under: Vec<f32> = upper.iter().zip(lower).map(|(a, b)| a + (b - a) * t).collect();
            for ((mean, [sum, weight]), &(a, b, t)) in means.iter_mut().zip(cells).zip(&across) {
                *mean = under[a] + (under[b] - under[a]) * t;
                *sum -= *weight * *mean;
            }
        });
        means.par_chunks_mut(columns).enumerate().with_min_len(32).for_each(|(y, means)| {
            let blend = |a: [f32; 2], b: [f32; 2], c: [f32; 2]| {
                [0, 1].map(|k| (a[k] + c[k]) / 4.0 + b[k] / 2.0)
            };
            let [a, b, c] = [y.saturating_sub(1), y, (y + 1).min(rows - 1)]
                .map(|y| &self.cells[y * columns..][..columns]);
            let row: Vec<_> = (0..columns).map(|x| blend(a[x], b[x], c[x])).collect();
            for (x, mean) in means.iter_mut().enumerate() {
                let [sum, weight] =
                    blend(row[x.saturating_sub(1)], row[x], row[(x + 1).min(columns - 1)]);
                *mean += sum / (weight + COARSE_WEIGHT);
            }
        });
        means
    }
}

/// The two of `count` cells between whose centres a pixel's centre lies, and how far along.
fn between(pixel: usize, side: usize, count: usize) -> (usize, usize, f32) {
    let halves = (2 * pixel + 1).saturating_sub(side);
    let (cell, rest) = (halves / (2 * side), halves % (2 * side));
    (cell, (cell + 1).min(count - 1), rest as f32 / (2 * side) as f32)
}
