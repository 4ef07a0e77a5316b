//! Dilation and erosion by a square, of bytes and of bits.
//!
//! Each pass picks among three values that are as far apart as the window has grown wide, so the
//! work follows the logarithm of the radius. imageproc's grey morphology visits the whole window
//! at each pixel: `cargo bench --bench kernels` measures both.

use std::ops::Range;

use super::bands::{BAND_ROWS, each_band};
use super::{Bits, Plane};
use crate::numeric::lanes::vectorized;

/// How far apart the values of each pass lie, if that may be `most` for the radius reached so far.
fn strides(radius: usize, most: fn(usize) -> usize) -> impl Iterator<Item = usize> {
    let mut reached = 0;
    std::iter::from_fn(move || {
        let stride = most(reached).min(radius - reached);
        reached += stride;
        (stride > 0).then_some(stride)
    })
}

impl Plane<'_> {
    /// The greatest value within `radius` pixels along x and y.
    pub fn dilated(&self, radius: usize) -> Plane<'static> {
        self.spread(radius, u8::max)
    }

    /// The least value within `radius` pixels along x and y.
    pub fn eroded(&self, radius: usize) -> Plane<'static> {
        self.spread(radius, u8::min)
    }

    fn spread(&self, radius: usize, pick: impl Fn(u8, u8) -> u8 + Copy + Sync) -> Plane<'static> {
        let (width, height) = (self.width, self.height);
        let mut data = if radius == 0 { self.data.to_vec() } else { vec![0; width * height] };
        each_band(
            &mut data,
            [width, height],
            BAND_ROWS.max(4 * radius),
            #[inline(always)]
            |rows, out| {
                // Each pass makes the rows that the later ones read.
                let (mut last, mut next, mut line) = (Vec::new(), Vec::new(), Vec::new());
                let (mut held, mut left) = (0..height, radius);
                for stride in strides(radius, |reached| 2 * reached + 1) {
                    let from = if left == radius { &*self.data } else { &last[..] };
                    left -= stride;
                    let made = rows.start.saturating_sub(left)..height.min(rows.end + left);
                    next.resize(if left == 0 { 0 } else { made.len() * width }, 0);
                    let to = if left == 0 { &mut *out } else { &mut next[..] };
                    pass((from, held), (to, made.clone()), stride, &mut line, pick);
                    (last, next, held) = (next, last, made);
                }
            },
        );
        Plane { width, height, data: data.into() }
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

/// Picks among the values that lie `stride` apart. Both lots of bytes come with the rows that they are.
#[inline(always)]
fn pass(
    (from, held): (&[u8], Range<usize>),
    (to, made): (&mut [u8], Range<usize>),
    stride: usize,
    line: &mut Vec<u8>,
    pick: impl Fn(u8, u8) -> u8 + Copy,
) {
    let width = to.len() / made.len();
    let shift = stride.min(width);
    line.resize(width + 2 * shift, 0);
    let row = |y: usize| &from[(y.min(held.end - 1) - held.start) * width..][..width];
    for (y, to) in made.zip(to.chunks_exact_mut(width)) {
        let middle = &mut line[shift..][..width];
        pick_of_three(middle, [row(y.saturating_sub(stride)), row(y), row(y + stride)], pick);
        let (first, last) = (middle[0], middle[width - 1]);
        line[..shift].fill(first);
        line[shift + width..].fill(last);
        pick_of_three(to, [line, &line[shift..], &line[2 * shift..]], pick);
    }
}

#[inline(always)]
fn pick_of_three<T: Copy>(to: &mut [T], [a, b, c]: [&[T]; 3], pick: impl Fn(T, T) -> T) {
    for (((to, &a), &b), &c) in to.iter_mut().zip(a).zip(b).zip(c) {
        *to = pick(pick(a, b), c);
    }
}

#[inline(always)]
fn merge(to: &mut [u8], from: &[u8], pick: impl Fn(u8, u8) -> u8) {
    for (to, &from) in to.iter_mut().zip(from) {
        *to = pick(*to, from);
    }
}

impl Bits {
    /// The pixels within `radius` of a set one, along x and y.
    pub fn dilated(&self, radius: usize) -> Self {
        let (width, height) = (self.width(), self.height());
        let mut line = vec![0; width.div_ceil(64) + 2];
        // Nothing is known beyond the ends of a row, so a pixel's own window must reach them instead.
        let strides = strides(radius.min(width.max(height)), |reached| (reached + 1).min(63));
        strides.fold(self.clone(), |from, stride| {
            let mut to = Self::new(width, height);
            vectorized(
                #[inline(always)]
                || {
                    for y in 0..height {
                        let (above, below) = (y.saturating_sub(stride), y + stride);
                        let rows = [from.row(above), from.row(y), from.row(below.min(height - 1))];
                        pick_of_three(&mut line[1..], rows, |a, b| a | b);
                        for (to, near) in to.row_mut(y).iter_mut().zip(line.windows(3)) {
                            let from_left = near[1] << stride | near[0] >> (64 - stride);
                            *to =
                                near[1] | from_left | near[1] >> stride | near[2] << (64 - stride);
                        }
                    }
                },
            );
            to.clear_padding();
            to
        })
    }

    /// The pixels that have no clear one within `radius`, along x and y.
    pub fn eroded(self, radius: usize) -> Self {
        self.inverse().dilated(radius).inverse()
    }

    /// The set pixels whose four neighbours are in the plane and set.
    pub fn inner(&self) -> Self {
        let mut inner = Self::new(self.width(), self.height());
        let mut line = vec![0; self.width().div_ceil(64) + 2];
        for y in 1..self.height().saturating_sub(1) {
            line[1..][..self.row(y).len()].copy_from_slice(self.row(y));
            let upright = self.row(y - 1).iter().zip(self.row(y + 1));
            for ((to, near), (a, b)) in
                inner.row_mut(y).iter_mut().zip(line.windows(3)).zip(upright)
            {
                let beside = (near[1] << 1 | near[0] >> 63) & (near[1] >> 1 | near[2] << 63);
                *to = near[1] & beside & a & b;
            }
        }
        inner
    }
}
