//! A plane of one byte a pixel, and filters on it that the compiler can vectorise.

use std::borrow::{Borrow, Cow};
use std::ops::Range;

use rayon::prelude::*;

use super::Bits;
use crate::numeric::lanes::vectorized;

/// Pixels from which a plane is worth the cost of waking other threads.
const PARALLEL_PIXELS: usize = 1 << 19;

/// Rows in one share of parallel work: few enough for a band's planes to stay in the cache.
const BAND_ROWS: usize = 128;

/// Bytes row by row. Neither side is zero.
#[derive(Clone)]
pub(crate) struct Plane<'a> {
    pub width: usize,
    pub height: usize,
    pub data: Cow<'a, [u8]>,
}

impl Plane<'static> {
    /// A plane that starts as zeros and is filled a band of rows at a time. A `fill` that is
    /// always inlined gets the widest vector instructions.
    pub fn from_bands(
        width: usize,
        height: usize,
        fill: impl Fn(Range<usize>, &mut [u8]) + Sync,
    ) -> Self {
        Self::from_bands_of(BAND_ROWS, width, height, fill)
    }

    fn from_bands_of(
        band_rows: usize,
        width: usize,
        height: usize,
        fill: impl Fn(Range<usize>, &mut [u8]) + Sync,
    ) -> Self {
        let fill = |rows, band: &mut [u8]| {
            crate::watch::check();
            vectorized(
                #[inline(always)]
                || fill(rows, band),
            )
        };
        let mut data = vec![0; width * height];
        if data.len() < PARALLEL_PIXELS || height <= 2 * band_rows {
            fill(0..height, &mut data);
        } else {
            data.par_chunks_mut(width * band_rows).enumerate().for_each(|(i, band)| {
                fill(i * band_rows..i * band_rows + band.len() / width, band);
            });
        }
        Self { width, height, data: data.into() }
    }

    /// A plane that starts as zeros and is filled a row at a time.
    pub fn from_rows(width: usize, height: usize, fill: impl Fn(usize, &mut [u8]) + Sync) -> Self {
        Self::from_bands(width, height, |rows, band| {
            rows.zip(band.chunks_exact_mut(width))
                .inspect(|_| crate::watch::check())
                .for_each(|(y, row)| fill(y, row));
        })
    }

    /// A plane with a byte for each place in some planes of one size.
    pub fn zip<const N: usize>(planes: [&Plane; N], byte: impl Fn([u8; N]) -> u8 + Sync) -> Self {
        let width = planes[0].width;
        Self::from_bands(
            width,
            planes[0].height,
            #[inline(always)]
            |rows, band| {
                let planes = planes.map(|plane| &plane.data[rows.start * width..][..band.len()]);
                for (i, to) in band.iter_mut().enumerate() {
                    *to = byte(std::array::from_fn(|k| planes[k][i]));
                }
            },
        )
    }

    /// A plane with a byte for each interleaved pixel of `N` channels.
    pub fn from_pixels<const N: usize>(
        width: usize,
        pixels: &[u8],
        byte: impl Fn([u8; N]) -> u8 + Sync,
    ) -> Self {
        let pixels = pixels.as_chunks().0;
        Self::from_bands(
            width,
            pixels.len() / width,
            #[inline(always)]
            |rows, band| {
                let pixels = &pixels[rows.start * width..];
                band.iter_mut().zip(pixels).for_each(|(to, &pixel)| *to = byte(pixel));
            },
        )
    }
}

impl Plane<'_> {
    #[inline]
    pub fn row(&self, y: usize) -> &[u8] {
        &self.data[y * self.width..][..self.width]
    }

    /// A pixel, or the nearest one to a place outside.
    #[inline]
    pub fn at(&self, x: isize, y: isize) -> u8 {
        let x = x.clamp(0, self.width as isize - 1) as usize;
        self.data[y.clamp(0, self.height as isize - 1) as usize * self.width + x]
    }

    /// The same pixels, which are copied only if they are changed.
    pub fn borrowed(&self) -> Plane<'_> {
        Plane { width: self.width, height: self.height, data: Cow::Borrowed(&self.data) }
    }

    /// The rows above, at and below `y`, repeating the first and the last.
    pub fn rows_around(&self, y: usize) -> [&[u8]; 3] {
        [y.saturating_sub(1), y, (y + 1).min(self.height - 1)].map(|y| self.row(y))
    }

    /// The darkest and the lightest value.
    pub fn extremes(&self) -> (u8, u8) {
        self.data.iter().fold((255, 0), |(low, high), &value| (low.min(value), high.max(value)))
    }

    /// The pixels whose bits are set, and `rest` elsewhere.
    pub fn within(&self, bits: &Bits, rest: u8) -> Plane<'static> {
        Plane::from_rows(self.width, self.height, |y, row| {
            row.fill(rest);
            bits.runs(y).for_each(|run| row[run.clone()].copy_from_slice(&self.row(y)[run]));
        })
    }

    /// The pixels that pass a test.
    pub fn bits(&self, test: impl Fn(u8) -> bool) -> Bits {
        vectorized(
            #[inline(always)]
            || Bits::from_bytes(self.width, self.height, &self.data, test),
        )
    }

    /// The value at a point, by linear interpolation. Pixels' centres have whole coordinates.
    pub fn interpolate(&self, x: f32, y: f32) -> f32 {
        let (left, top) = (x.floor(), y.floor());
        let [upper, lower] = [0, 1].map(|j| {
            let [a, b] = [0, 1].map(|i| f32::from(self.at(left as isize + i, top as isize + j)));
            a + (b - a) * (x - left)
        });
        upper + (lower - upper) * (y - top)
    }

    pub fn map(&self, byte: impl Fn(u8) -> u8 + Sync) -> Plane<'static> {
        Plane::from_pixels(self.width, &self.data, |[value]| byte(value))
    }

    /// Smooths with the weights 1 2 1 each way, which adds [`SMOOTHING_VARIANCE`] to the blur.
    pub fn smoothed(&self) -> Plane<'static> {
        let width = self.width;
        Plane::from_bands(
            width,
            self.height,
            #[inline(always)]
            |rows, band| {
                let mut sums = vec![0u16; width + 2];
                for (y, out) in rows.zip(band.chunks_exact_mut(width)) {
                    let [above, row, below] = self.rows_around(y);
                    for (((sum, &a), &b), &c) in sums[1..].iter_mut().zip(above).zip(row).zip(below)
                    {
                        *sum = u16::from(a) + 2 * u16::from(b) + u16::from(c);
                    }
                    (sums[0], sums[width + 1]) = (sums[1], sums[width]);
                    for (((to, a), b), c) in
                        out.iter_mut().zip(&sums).zip(&sums[1..]).zip(&sums[2..])
                    {
                        *to = ((a + 2 * b + c + 8) >> 4) as u8;
                    }
                }
            },
        )
    }

    /// The greatest value within `radius` pixels along x and y.
    pub fn dilated(&self, radius: usize) -> Plane<'static> {
        self.spread(radius, u8::max)
    }

    /// The least value within `radius` pixels along x and y.
    pub fn eroded(&self, radius: usize) -> Plane<'static> {
        self.spread(radius, u8::min)
    }

    /// Each pass picks among three values that are as far apart as the window has grown wide, so the
    /// work follows the logarithm of the radius. imageproc's grey morphology visits the whole window
    /// at each pixel: `cargo bench --bench kernels` measures both.
    fn spread(&self, radius: usize, pick: impl Fn(u8, u8) -> u8 + Copy + Sync) -> Plane<'static> {
        let (width, height) = (self.width, self.height);
        let band = |rows: Range<usize>, out: &mut [u8]| {
            let around = rows.start.saturating_sub(radius)..height.min(rows.end + radius);
            let mut from = self.data[around.start * width..around.end * width].to_vec();
            let (mut to, mut line, mut reached) = (from.clone(), Vec::new(), 0);
            while reached < radius {
                let stride = (2 * reached + 1).min(radius - reached);
                let shift = stride.min(width);
                line.resize(width + 2 * shift, 0);
                for (y, to) in to.chunks_exact_mut(width).enumerate() {
                    let rows = [y.saturating_sub(stride), y, (y + stride).min(around.len() - 1)];
                    let middle = &mut line[shift..][..width];
                    pick_of_three(middle, rows.map(|y| &from[y * width..][..width]), pick);
                    let (first, last) = (middle[0], middle[width - 1]);
                    line[..shift].fill(first);
                    line[shift + width..].fill(last);
                    pick_of_three(to, [0, 1, 2].map(|k| &line[k * shift..][..width]), pick);
                }
                std::mem::swap(&mut from, &mut to);
                reached += stride;
            }
            out.copy_from_slice(&from[(rows.start - around.start) * width..][..out.len()]);
        };
        Plane::from_bands_of(BAND_ROWS.max(4 * radius), width, height, band)
    }

    /// One row of [`Self::dilated`] or [`Self::eroded`].
    #[inline(always)]
    pub fn spread_row(
        &self,
        y: usize,
        radius: usize,
        pick: impl Fn(u8, u8) -> u8,
        scratch: &mut Vec<u8>,
        out: &mut [u8],
    ) {
        let merge = |to: &mut [u8], from: &[u8]| merge(to, from, &pick);
        let end = radius + self.width;
        scratch.resize(end + radius, 0);
        let rows = y.saturating_sub(radius)..self.height.min(y + radius + 1);
        scratch[radius..end].copy_from_slice(self.row(rows.start));
        for y in rows.skip(1) {
            merge(&mut scratch[radius..end], self.row(y));
        }
        let (first, last) = (scratch[radius], scratch[end - 1]);
        scratch[..radius].fill(first);
        scratch[end..].fill(last);
        out.copy_from_slice(&scratch[..self.width]);
        for shift in 1..2 * radius + 1 {
            merge(out, &scratch[shift..]);
        }
    }
}

#[inline(always)]
fn pick_of_three(to: &mut [u8], [a, b, c]: [&[u8]; 3], pick: impl Fn(u8, u8) -> u8) {
    for (((to, &a), &b), &c) in to.iter_mut().zip(a).zip(b).zip(c) {
        *to = pick(pick(a, b), c);
    }
}

/// Rounds and clamps. Adding 2²³ leaves the integer in the low bits, which unlike a cast
/// compiles to vector instructions.
#[inline(always)]
pub(crate) fn to_byte(value: f32) -> u8 {
    (value.clamp(0.0, 255.0) + 8_388_608.0).to_bits() as u8
}

#[inline(always)]
fn merge(to: &mut [u8], from: &[u8], pick: impl Fn(u8, u8) -> u8) {
    for (to, &from) in to.iter_mut().zip(from) {
        *to = pick(*to, from);
    }
}

/// The variance in square pixels that [`Plane::smoothed`] adds to a blur along any line.
pub(crate) const SMOOTHING_VARIANCE: f32 = 0.5;

/// At most `most` places out of `0..count`, spread evenly but in no period that a pattern of
/// pixels could share.
pub(crate) fn sample(count: usize, most: usize) -> impl Iterator<Item = usize> + Clone {
    let taken = count.min(most);
    let step = count as f64 / taken.max(1) as f64;
    (0..taken).map(move |i| {
        // The fractional parts of the multiples of the golden ratio.
        let jitter = f64::from((i as u32).wrapping_mul(0x9E37_79B9)) / 2f64.powi(32);
        (i as f64 * step + jitter * (step - 1.0)) as usize
    })
}

/// The value that a share of the values lie below.
pub(crate) fn quantile(values: impl IntoIterator<Item: Borrow<f32>>, share: f32) -> Option<f32> {
    let mut values: Vec<f32> = values.into_iter().map(|value| *value.borrow()).collect();
    let rank = (values.len().checked_sub(1)? as f32 * share).round() as usize;
    Some(*values.select_nth_unstable_by(rank, f32::total_cmp).1)
}
