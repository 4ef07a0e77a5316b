//! A smooth surface through some of a plane's pixels, which fills in the rest.
//!
//! The known pixels are averaged in square cells. Where a cell's neighbourhood has few, a grid of
//! half as many cells each way supplies the value, and so on ("push–pull", Gortler et al. 1996).

use std::iter::zip;

use super::bands::{BAND_ROWS, each_band};
use super::plane::{Plane, to_byte};
use crate::numeric::lanes::{Lanes, WIDTH, vectorized};

/// The weight of the coarser grid's value, where a neighbourhood that is all known weighs one.
const COARSE_WEIGHT: f32 = 0.02;

/// Rows that are read in a large cell: enough for its mean.
const ROWS_A_CELL: usize = 8;

/// Each row has the sums of the values in its cells, and then the sums of their weights.
struct SumGrid {
    columns: usize,
    rows: usize,
    sums: Vec<f32>,
}

impl Plane<'_> {
    /// The local mean of the known pixels, over about three cells of this side each way.
    ///
    /// `known` is given a row's number and zeros, and sets the known pixels to 255. With none
    /// known, the surface is zero.
    pub fn surface(&self, side: usize, known: impl Fn(usize, &mut [u8]) + Sync) -> Plane<'static> {
        let grid = SumGrid::of(self, side, &known);
        let (width, columns, rows) = (self.width, grid.columns, grid.rows);
        let means = grid.means();
        Plane::from_bands(
            width,
            self.height,
            #[inline(always)]
            |band_rows, band| {
                let mut lines = [(); 2].map(|()| (usize::MAX, Vec::new()));
                for (y, out) in band_rows.zip(band.chunks_exact_mut(width)) {
                    let (a, b, t) = between(y, side, rows);
                    for row in [a, b] {
                        let (held, line) = &mut lines[row % 2];
                        if std::mem::replace(held, row) != row {
                            widen(&means[row * columns..][..columns], side, line);
                        }
                    }
                    for ((to, a), b) in out.iter_mut().zip(&lines[a % 2].1).zip(&lines[b % 2].1) {
                        *to = to_byte(a + (b - a) * t);
                    }
                }
            },
        )
    }
}

impl SumGrid {
    fn of(plane: &Plane, side: usize, known: &(dyn Fn(usize, &mut [u8]) + Sync)) -> Self {
        let (width, height) = (plane.width, plane.height);
        let (columns, rows) = (width.div_ceil(side), height.div_ceil(side));
        let step = side.div_ceil(ROWS_A_CELL);
        let scale = 1.0 / (side * side.div_ceil(step)) as f32;
        let mut sums = vec![0.0; 2 * columns * rows];
        each_band(
            &mut sums,
            [width * side, rows],
            BAND_ROWS.div_ceil(side),
            #[inline(always)]
            |rows, band| {
                let (mut mask, mut pixels) = (vec![0u8; width], vec![0u16; 2 * columns * side]);
                for (row, cells) in rows.zip(band.chunks_exact_mut(2 * columns)) {
                    pixels.fill(0);
                    let (values, counts) = pixels.split_at_mut(columns * side);
                    for y in (row * side..height.min(row * side + side)).step_by(step) {
                        mask.fill(0);
                        known(y, &mut mask);
                        let sums = zip(&mut *values, &mut *counts);
                        for ((sum, count), (value, mask)) in zip(sums, zip(plane.row(y), &mask)) {
                            *sum += u16::from(value & mask);
                            *count += u16::from(mask & 1);
                        }
                    }
                    // The narrowest cells are the most, and their loops are worth unrolling.
                    match side {
                        2 => total(&pixels, 2, scale, cells),
                        3 => total(&pixels, 3, scale, cells),
                        4 => total(&pixels, 4, scale, cells),
                        5 => total(&pixels, 5, scale, cells),
                        6 => total(&pixels, 6, scale, cells),
                        _ => total(&pixels, side, scale, cells),
                    }
                }
            },
        );
        Self { columns, rows, sums }
    }

    #[inline(always)]
    fn row(&self, y: usize) -> &[f32] {
        &self.sums[y * 2 * self.columns..][..2 * self.columns]
    }

    fn means(mut self) -> Vec<f32> {
        if let [sum, weight] = self.sums[..] {
            return vec![sum / weight.max(f32::MIN_POSITIVE)];
        }
        let coarse = self.halved().means();
        let (columns, rows) = (self.columns, self.rows);
        let (wide, mut line) = (columns.div_ceil(2), vec![0.0; 2 * columns + 2]);
        let mut means = vec![0.0; columns * rows];
        vectorized(
            #[inline(always)]
            || {
                // Only what the coarser grid leaves is averaged, so a slope runs on under a gap.
                let cells = self.sums.chunks_exact_mut(2 * columns);
                for (y, (means, cells)) in zip(means.chunks_exact_mut(columns), cells).enumerate() {
                    crate::watch::check();
                    let (a, b, t) = between(y, 2, rows.div_ceil(2));
                    let pairs = zip(&coarse[a * wide..][..wide], &coarse[b * wide..]);
                    zip(&mut line, pairs).for_each(|(to, (a, b))| *to = a + (b - a) * t);
                    double(&line[..wide], means);
                    let (sums, weights) = cells.split_at_mut(columns);
                    for (sum, (weight, mean)) in zip(sums, zip(weights, means)) {
                        *sum -= *weight * *mean;
                    }
                }
                let mut both = vec![0.0; 2 * columns];
                for (y, means) in means.chunks_exact_mut(columns).enumerate() {
                    crate::watch::check();
                    let (above, below) =
                        (self.row(y.saturating_sub(1)), self.row((y + 1).min(rows - 1)));
                    for part in [0..columns, columns..2 * columns] {
                        let [a, b, c] = [above, self.row(y), below].map(|row| &row[part.clone()]);
                        blend(&mut line[1..], [a, b, c]);
                        (line[0], line[columns + 1]) = (line[1], line[columns]);
                        blend(&mut both[part], [&line, &line[1..], &line[2..]]);
                    }
                    for (mean, (sum, weight)) in zip(means, zip(&both, &both[columns..])) {
                        *mean += sum / (weight + COARSE_WEIGHT);
                    }
                }
            },
        );
        means
    }

    /// The grid of half as many cells each way.
    fn halved(&self) -> Self {
        let (columns, rows) = (self.columns.div_ceil(2), self.rows.div_ceil(2));
        let mut sums = vec![0.0; 2 * columns * rows];
        vectorized(
            #[inline(always)]
            || {
                for y in 0..self.rows {
                    let halves = sums[y / 2 * 2 * columns..].chunks_exact_mut(columns);
                    for (to, from) in zip(halves, self.row(y).chunks_exact(self.columns)) {
                        let (pairs, odd) = from.as_chunks();
                        zip(&mut *to, pairs).for_each(|(to, [a, b])| *to += (a + b) / 4.0);
                        to[columns - 1] += odd.first().unwrap_or(&0.0) / 4.0;
                    }
                }
            },
        );
        Self { columns, rows, sums }
    }
}

/// Sums each `side` of the pixels into a cell.
#[inline(always)]
fn total(pixels: &[u16], side: usize, scale: f32, cells: &mut [f32]) {
    for (cell, part) in zip(cells, pixels.chunks_exact(side)) {
        *cell = part.iter().map(|&sum| i32::from(sum)).sum::<i32>() as f32 * scale;
    }
}

/// Averages three rows with the weights 1 2 1.
#[inline(always)]
fn blend(to: &mut [f32], [a, b, c]: [&[f32]; 3]) {
    for ((to, a), (b, c)) in zip(zip(to, a), zip(b, c)) {
        *to = (a + c) / 4.0 + b / 2.0;
    }
}

/// Interpolates a row of cells to twice as many.
#[inline(always)]
fn double(cells: &[f32], to: &mut [f32]) {
    (to[to.len() - 1], to[0]) = (cells[cells.len() - 1], cells[0]);
    for (pair, (a, b)) in zip(to[1..].as_chunks_mut().0, zip(cells, &cells[1..])) {
        *pair = [a + (b - a) * 0.25, a + (b - a) * 0.75];
    }
}

/// Interpolates a row of cells to its pixels, and some more.
#[inline(always)]
fn widen(cells: &[f32], side: usize, line: &mut Vec<f32>) {
    line.resize((cells.len() + 1) * side + WIDTH, 0.0);
    let (first, last) = (side / 2, side / 2 + (cells.len() - 1) * side);
    let shares = (Lanes::NUMBERS + (1 - side % 2) as f32 / 2.0) / side as f32;
    // What a vector writes beyond its cell is written again by the next.
    for (start, (&a, b)) in zip((first..).step_by(side), zip(cells, &cells[1..])) {
        let mut shares = shares;
        for x in (start..start + side).step_by(WIDTH) {
            line[x..][..WIDTH].copy_from_slice(&(shares * (b - a) + a).0);
            shares = shares + WIDTH as f32 / side as f32;
        }
    }
    line[..first].fill(cells[0]);
    line[last..].fill(cells[cells.len() - 1]);
}

/// The two of `count` cells between whose centres a pixel's centre lies, and how far along.
fn between(pixel: usize, side: usize, count: usize) -> (usize, usize, f32) {
    let halves = (2 * pixel + 1).saturating_sub(side);
    let (cell, rest) = (halves / (2 * side), halves % (2 * side));
    (cell, (cell + 1).min(count - 1), rest as f32 / (2 * side) as f32)
}
