//! Images from pixels that the caller holds in memory.

use image::DynamicImage;
use kurbo::Vec2;

use super::ReadOptions;
use super::samples::Samples;
use crate::error::{Error, Result};
use crate::image::Image;

/// The samples of one pixel, in their order. Alpha is not multiplied in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PixelLayout {
    /// Brightness.
    Grey,
    /// Brightness and alpha.
    GreyAlpha,
    /// Red, green and blue.
    Rgb,
    /// Red, green, blue and alpha.
    Rgba,
    /// Blue, green and red, as in OpenCV.
    Bgr,
    /// Blue, green, red and alpha.
    Bgra,
}

impl PixelLayout {
    /// The usual layout of so many samples.
    pub(crate) fn of(channels: usize) -> Option<Self> {
        [Self::Grey, Self::GreyAlpha, Self::Rgb, Self::Rgba].get(channels.checked_sub(1)?).copied()
    }

    fn channels(self) -> usize {
        match self {
            Self::Grey => 1,
            Self::GreyAlpha => 2,
            Self::Rgb | Self::Bgr => 3,
            Self::Rgba | Self::Bgra => 4,
        }
    }
}

/// The samples of an image, row by row from the top.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum PixelBuffer<'a> {
    /// From 0 for black to 255.
    U8(&'a [u8]),
    /// From 0 for black to 65535.
    U16(&'a [u16]),
    /// From 0 for black to 1. Values beyond those widen the scale, as in a TIFF file.
    F32(&'a [f32]),
}

impl Image {
    /// Copies an image from a buffer, in which each row starts `stride` samples after the last.
    ///
    /// ```
    /// use punchcut::{Image, PixelBuffer, PixelLayout};
    ///
    /// // Two rows of two pixels, each padded to four bytes.
    /// let rows = PixelBuffer::U8(&[0, 255, 9, 9, 255, 0, 9, 9]);
    /// let image = Image::from_buffer(2, 2, PixelLayout::Grey, 4, rows)?.with_dpi(600.0, 600.0)?;
    /// assert_eq!(image.dpi(), Some((600.0, 600.0).into()));
    /// # Ok::<(), punchcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a side is zero, the stride is shorter than a row, the buffer ends before the last row does, or
    /// a sample is not a finite number.
    pub fn from_buffer(
        width: u32,
        height: u32,
        layout: PixelLayout,
        stride: usize,
        buffer: PixelBuffer,
    ) -> Result<Self> {
        let any_size = ReadOptions { max_pixels: u64::MAX, ..ReadOptions::default() };
        let (width, height) = any_size.admit(width.into(), height.into())?;
        let rows = Rows { width, height, layout, stride };
        let samples = match buffer {
            PixelBuffer::U8(samples) => Samples::Bytes(rows.packed(samples)?),
            PixelBuffer::U16(samples) => Samples::Words(rows.packed(samples)?, (0.0, 65535.0)),
            PixelBuffer::F32(samples) => {
                let samples = rows.packed(samples)?;
                if let Some(index) = samples.iter().position(|sample| !sample.is_finite()) {
                    let pixel = index / layout.channels();
                    let (x, y) = (pixel % width, pixel / width);
                    return Err(Error::input(format!("pixel ({x}, {y}) is not a finite number")));
                }
                Samples::spread(samples.iter().map(|&sample| sample.into()), 1.0)
            }
        };
        samples.into_image(width, height, layout.channels())
    }

    /// Gives the image a resolution, in pixels to the inch along x and y. Exported files then have their
    /// true size.
    ///
    /// # Errors
    ///
    /// If either is not a number above 0.
    pub fn with_dpi(self, x: f64, y: f64) -> Result<Self> {
        if [x, y].iter().all(|dpi| dpi.is_finite() && *dpi > 0.0) {
            return Ok(Self { dpi: Some(Vec2::new(x, y)), ..self });
        }
        Err(Error::option(format!("the resolution must be above 0, not {x} x {y}")))
    }
}

/// Copies an image of the `image` crate, at its own depth. It fails as [`Image::from_buffer`] does.
impl TryFrom<&DynamicImage> for Image {
    type Error = Error;

    fn try_from(image: &DynamicImage) -> Result<Self> {
        let channels = usize::from(image.color().channel_count());
        let buffer = (image.as_flat_samples_u8().map(|flat| PixelBuffer::U8(flat.samples)))
            .or_else(|| image.as_flat_samples_u16().map(|flat| PixelBuffer::U16(flat.samples)))
            .or_else(|| image.as_flat_samples_f32().map(|flat| PixelBuffer::F32(flat.samples)));
        let (layout, buffer) = PixelLayout::of(channels).zip(buffer).ok_or_else(|| {
            Error::unsupported(format!("pixels of type {:?} are not read", image.color()))
        })?;
        let stride = channels * image.width() as usize;
        Self::from_buffer(image.width(), image.height(), layout, stride, buffer)
    }
}

/// Where the pixels lie in a buffer.
struct Rows {
    width: usize,
    height: usize,
    layout: PixelLayout,
    stride: usize,
}

impl Rows {
    /// The samples without padding, and with red first.
    fn packed<T: Copy>(&self, buffer: &[T]) -> Result<Vec<T>> {
        let Self { width, height, layout, stride } = *self;
        let row = width.saturating_mul(layout.channels());
        if stride < row {
            return Err(Error::input(format!(
                "a row has {row} samples, but the stride is {stride}"
            )));
        }
        let (needed, length) =
            (stride.saturating_mul(height - 1).saturating_add(row), buffer.len());
        if length < needed {
            return Err(Error::input(format!(
                "{width} x {height} pixels take {needed} samples, but there are {length}"
            )));
        }
        let mut samples = Vec::with_capacity(row * height);
        buffer.chunks(stride).take(height).for_each(|from| samples.extend_from_slice(&from[..row]));
        if matches!(layout, PixelLayout::Bgr | PixelLayout::Bgra) {
            samples.chunks_exact_mut(layout.channels()).for_each(|pixel| pixel.swap(0, 2));
        }
        Ok(samples)
    }
}
