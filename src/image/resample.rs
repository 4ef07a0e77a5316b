//! Images made from others by choosing, averaging or interpolating pixels.

use image::{ImageBuffer, Rgba};
use imageproc::geometric_transformations::{Border, Interpolation, Projection, warp_into_with};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Bits, Image, Pixels, Plane};

/// A rectangle of whole pixels: `x` and `y` are its top left one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Region {
    /// The first column.
    pub x: u32,
    /// The first row.
    pub y: u32,
    /// The number of columns.
    pub width: u32,
    /// The number of rows.
    pub height: u32,
}

impl Image {
    /// The part of the image in a region, if there is any.
    pub(crate) fn cropped(&self, region: Region) -> Option<Self> {
        let (left, top) = (region.x as usize, region.y as usize);
        let width = self.width.saturating_sub(left).min(region.width as usize);
        let height = self.height.saturating_sub(top).min(region.height as usize);
        let row = |x, y| ((left + x, top + y), width - x);
        (width > 0 && height > 0).then(|| self.gather_runs(width, height, row))
    }

    /// An opaque or transparent image with the colour `color(x, y)` at each pixel.
    pub(crate) fn from_colors(
        width: usize,
        height: usize,
        color: impl Fn(usize, usize) -> [u8; 4] + Sync,
    ) -> Self {
        let bytes = Plane::from_rows(4 * width, height, |y, row| {
            let pixels = row.as_chunks_mut().0.iter_mut();
            pixels.enumerate().for_each(|(x, pixel)| *pixel = color(x, y));
        });
        Self::new(width, height, Pixels::Rgba(bytes.data.into()))
    }

    /// The image with each square of `factor` pixels a side averaged into one.
    pub(crate) fn reduced(&self, factor: usize) -> Self {
        let (width, height) = (self.width.div_ceil(factor), self.height.div_ceil(factor));
        Self::from_colors(width, height, |x, y| self.mean_color(x * factor, y * factor, factor))
    }

    /// The image of some size whose point p shows this one's point `source * p`.
    pub(crate) fn warped(&self, width: usize, height: usize, source: Projection) -> Self {
        /// Rows in one share of parallel work.
        const BAND: usize = 64;
        let from = ImageBuffer::from_fn(self.width(), self.height(), |x, y| {
            Rgba(self.rgba(x as usize, y as usize))
        });
        let mut bytes = vec![0; 4 * width * height];
        bytes.par_chunks_mut(4 * width * BAND).enumerate().for_each(|(i, band)| {
            crate::watch::check();
            let mut out = ImageBuffer::new(width as u32, (band.len() / (4 * width)) as u32);
            // imageproc puts whole numbers at the centres of pixels.
            let place = |x: f32, y: f32| {
                let (x, y) = source * (x + 0.5, y + (i * BAND) as f32 + 0.5);
                (x - 0.5, y - 0.5)
            };
            warp_into_with(&from, place, Interpolation::Bicubic, Border::Replicate, &mut out);
            band.copy_from_slice(&out);
        });
        Self::new(width, height, Pixels::Rgba(bytes))
    }
}

impl Plane<'_> {
    /// The plane with each square of `factor` pixels a side averaged into one.
    pub fn reduced(&self, factor: usize) -> Plane<'static> {
        Plane::from_rows(self.width.div_ceil(factor), self.height.div_ceil(factor), |y, out| {
            let rows = y * factor..self.height.min((y + 1) * factor);
            let mut sums = vec![0; self.width];
            for y in rows.clone() {
                sums.iter_mut().zip(self.row(y)).for_each(|(sum, &value)| *sum += u32::from(value));
            }
            for (to, sums) in out.iter_mut().zip(sums.chunks(factor)) {
                let count = (sums.len() * rows.len()) as u32;
                *to = ((sums.iter().sum::<u32>() + count / 2) / count) as u8;
            }
        })
    }
}

impl Bits {
    /// The first bit of each square of `factor` pixels a side.
    pub fn picked(&self, factor: usize) -> Self {
        let mut picked = Self::new(self.width().div_ceil(factor), self.height().div_ceil(factor));
        for y in 0..picked.height() {
            for run in self.runs(y * factor) {
                picked.fill(y, run.start.div_ceil(factor)..run.end.div_ceil(factor));
            }
        }
        picked
    }
}
