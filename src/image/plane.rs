//! A plane of one byte a pixel, and filters on it that the compiler can vectorise.

use std::borrow::{Borrow, Cow};
use std::ops::Range;

use super::Bits;
use super::bands::{BAND_ROWS, each_band, zip_onto};
use crate::numeric::lanes::{less, more, vectorized};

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
        let mut data = vec![0; width * height];
        each_band(
            &mut data,
            [width, height],
            BAND_ROWS,
            #[inline(always)]
            |rows, band| {
                // A new page of memory that is read before it is written faults twice, and the second
                // time stops the other threads too.
                band.fill(0);
                fill(rows, band);
            },
        );
        Self { width, height, data: data.into() }
    }

    /// A plane that starts as zeros and is filled a row at a time.
    pub fn from_rows(width: usize, height: usize, fill: impl Fn(usize, &mut [u8]) + Sync) -> Self {
        Self::from_bands(
            width,
            height,
            #[inline(always)]
            |rows, band| {
                for (y, row) in rows.zip(band.chunks_exact_mut(width)) {
                    crate::watch::check();
                    fill(y, row);
                }
            },
        )
    }

    /// A plane with a byte for each place in some planes of one size.
    pub fn zip<const N: usize>(planes: [&Plane; N], byte: impl Fn([u8; N]) -> u8 + Sync) -> Self {
        let Plane { width, height, .. } = *planes[0];
        Self::from_bands(
            width,
            height,
            #[inline(always)]
            |rows, band| {
                zip_onto(
                    band,
                    planes.map(|plane| &plane.data[rows.start * width..]),
                    #[inline(always)]
                    |_, bytes| byte(bytes),
                );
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

    /// The same pixels, which are copied if they are another's.
    pub fn owned(self) -> Plane<'static> {
        Plane { width: self.width, height: self.height, data: self.data.into_owned().into() }
    }

    /// The rows above, at and below `y`, repeating the first and the last.
    #[inline]
    pub fn rows_around(&self, y: usize) -> [&[u8]; 3] {
        [y.saturating_sub(1), y, (y + 1).min(self.height - 1)].map(|y| self.row(y))
    }

    /// The darkest and the lightest value.
    pub fn extremes(&self) -> (u8, u8) {
        let widened = |(low, high): (u8, u8), &value: &u8| (low.min(value), high.max(value));
        vectorized(
            #[inline(always)]
            || self.data.iter().fold((255, 0), widened),
        )
    }

    /// The plane with each byte replaced, by its own value and those of other planes of its size.
    pub fn merged<const N: usize>(
        self,
        others: [&Plane; N],
        byte: impl Fn(u8, [u8; N]) -> u8 + Sync,
    ) -> Plane<'static> {
        let width = self.width;
        self.changed(
            #[inline(always)]
            |rows, band| {
                zip_onto(band, others.map(|plane| &plane.data[rows.start * width..]), &byte);
            },
        )
    }

    /// The pixels whose bits are set, and `rest` elsewhere.
    pub fn within(self, bits: &Bits, rest: u8) -> Plane<'static> {
        let width = self.width;
        self.changed(
            #[inline(always)]
            |rows, band| {
                for (y, row) in rows.zip(band.chunks_exact_mut(width)) {
                    bits.keep(y, row, rest);
                }
            },
        )
    }

    fn changed(self, change: impl Fn(Range<usize>, &mut [u8]) + Sync) -> Plane<'static> {
        let (width, height, mut data) = (self.width, self.height, self.data.into_owned());
        each_band(&mut data, [width, height], BAND_ROWS, change);
        Plane { width, height, data: data.into() }
    }

    /// The pixels that pass a test.
    pub fn bits(&self, test: impl Fn(u8) -> bool + Sync) -> Bits {
        Bits::from_bytes(self.width, self.height, &self.data, test)
    }

    /// The places in some planes of one size that pass a test.
    pub fn zip_bits<const N: usize>(
        planes: [&Plane; N],
        test: impl Fn([u8; N]) -> bool + Sync,
    ) -> Bits {
        let Plane { width, height, .. } = *planes[0];
        Bits::zip(width, height, planes.map(|plane| &*plane.data), test)
    }

    /// The value at a point, by linear interpolation. Pixels' centres have whole coordinates.
    #[inline]
    pub fn interpolate(&self, x: f32, y: f32) -> f32 {
        // Not every processor has an instruction for `floor`.
        let below = |at: f32| at as i32 as isize - isize::from(at < at as i32 as f32);
        let (left, top) = (below(x), below(y));
        let along = |y: isize| {
            let (a, b) = (f32::from(self.at(left, y)), f32::from(self.at(left + 1, y)));
            a + (b - a) * (x - left as f32)
        };
        let (upper, lower) = (along(top), along(top + 1));
        upper + (lower - upper) * (y - top as f32)
    }

    pub fn map(&self, byte: impl Fn(u8) -> u8 + Sync) -> Plane<'static> {
        Plane::zip(
            [self],
            #[inline(always)]
            |[value]| byte(value),
        )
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
}

/// Rounds and clamps. Adding 2²³ leaves the integer in the low bits, which unlike a cast
/// compiles to vector instructions.
#[inline(always)]
pub(crate) fn to_byte(value: f32) -> u8 {
    (less(more(value, 0.0), 255.0) + 8_388_608.0).to_bits() as u8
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
