//! A decoded image: the one model of pixels, whatever file they came from.

use kurbo::Vec2;
use rayon::prelude::*;

use super::{Bits, Plane};
use crate::error::{Error, Result};
use crate::warning::Warning;

/// A decoded image, turned upright if its file says how.
///
/// ```
/// // A black pixel beside a white one.
/// let image = punchcut::Image::from_grey(2, 1, vec![0, 255])?;
/// assert_eq!((image.width(), image.height()), (2, 1));
/// # Ok::<(), punchcut::Error>(())
/// ```
#[derive(Clone)]
pub struct Image {
    pub(crate) width: usize,
    pub(crate) height: usize,
    pub(crate) pixels: Pixels,
    pub(crate) depth: Option<DeepLevels>,
    pub(crate) dpi: Option<Vec2>,
    /// What was guessed or left out in reading the file.
    pub(crate) warnings: Vec<Warning>,
}

/// Pixels row by row, at no more than 8 bits a channel.
#[derive(Clone)]
pub(crate) enum Pixels {
    /// One bit a pixel, and the RGBA colours of a clear bit and of a set bit.
    Bilevel(Bits, [[u8; 4]; 2]),
    Grey(Vec<u8>),
    Rgb(Vec<u8>),
    /// Alpha is not multiplied in.
    Rgba(Vec<u8>),
}

/// The brightness of each pixel of a file whose values do not run from 0 to 255.
#[derive(Clone)]
pub(crate) struct DeepLevels {
    pub levels: Vec<u16>,
    /// The file's own values for levels 0 and 65535.
    pub span: (f64, f64),
}

pub(crate) const BLACK: [u8; 4] = [0, 0, 0, 255];
pub(crate) const WHITE: [u8; 4] = [255; 4];

/// Brightness with the Rec. 601 weights, which is the channel that JPEG keeps sharp.
#[inline]
pub(crate) fn luma(pixel: &[u8]) -> u8 {
    let [r, g, b] = [pixel[0], pixel[1], pixel[2]].map(u16::from);
    ((77 * r + 150 * g + 29 * b + 128) >> 8) as u8
}

impl Image {
    /// An image of one byte a pixel, row by row from the top, in which 0 is black.
    ///
    /// # Errors
    ///
    /// If a side is zero or there are not `width × height` bytes.
    pub fn from_grey(width: u32, height: u32, pixels: Vec<u8>) -> Result<Self> {
        check_length(width, height, 1, pixels.len())?;
        Ok(Self::new(width as usize, height as usize, Pixels::Grey(pixels)))
    }

    /// An image of red, green, blue and alpha bytes, row by row from the top. Alpha is not
    /// multiplied in.
    ///
    /// # Errors
    ///
    /// If a side is zero or there are not `4 × width × height` bytes.
    pub fn from_rgba(width: u32, height: u32, pixels: Vec<u8>) -> Result<Self> {
        check_length(width, height, 4, pixels.len())?;
        Ok(Self::new(width as usize, height as usize, Pixels::Rgba(pixels)))
    }

    pub(crate) fn new(width: usize, height: usize, pixels: Pixels) -> Self {
        Self { width, height, pixels, depth: None, dpi: None, warnings: Vec::new() }
    }

    /// The width in pixels.
    pub fn width(&self) -> u32 {
        self.width as u32
    }

    /// The height in pixels.
    pub fn height(&self) -> u32 {
        self.height as u32
    }

    /// Pixels to the inch along x and y, where the file states it. Where it states only that its
    /// pixels are oblong, this has their shape, and 96 along their shorter side.
    pub fn dpi(&self) -> Option<Vec2> {
        self.dpi
    }

    /// The colour of a pixel, which must lie in the image.
    #[inline]
    pub(crate) fn rgba(&self, x: usize, y: usize) -> [u8; 4] {
        let i = y * self.width + x;
        match &self.pixels {
            Pixels::Bilevel(bits, colors) => colors[usize::from(bits.get(x as i32, y as i32))],
            Pixels::Grey(p) => [p[i], p[i], p[i], 255],
            Pixels::Rgb(p) => [p[3 * i], p[3 * i + 1], p[3 * i + 2], 255],
            Pixels::Rgba(p) => [p[4 * i], p[4 * i + 1], p[4 * i + 2], p[4 * i + 3]],
        }
    }

    /// A plane with a byte for each pixel's colour.
    pub(crate) fn plane(&self, byte: impl Fn([u8; 4]) -> u8 + Sync) -> Plane<'static> {
        match &self.pixels {
            Pixels::Rgb(data) => Plane::from_pixels(
                self.width,
                data,
                #[inline(always)]
                |[r, g, b]| byte([r, g, b, 255]),
            ),
            Pixels::Rgba(data) => Plane::from_pixels(self.width, data, byte),
            Pixels::Grey(_) | Pixels::Bilevel(..) => {
                Plane::from_rows(self.width, self.height, |y, row| {
                    row.iter_mut().enumerate().for_each(|(x, to)| *to = byte(self.rgba(x, y)));
                })
            }
        }
    }

    /// Whether the file holds no colour.
    pub(crate) fn is_grey(&self) -> bool {
        matches!(self.pixels, Pixels::Grey(_))
    }

    /// Whether any pixel is less than opaque.
    pub(crate) fn has_alpha(&self) -> bool {
        match &self.pixels {
            Pixels::Bilevel(_, colors) => colors.iter().any(|color| color[3] < 255),
            Pixels::Rgba(p) => p.chunks_exact(4).any(|pixel| pixel[3] < 255),
            Pixels::Grey(_) | Pixels::Rgb(_) => false,
        }
    }

    /// Undoes an EXIF or TIFF orientation, which runs from 1 (upright) to 8.
    pub(crate) fn upright(self, orientation: u64) -> Self {
        let (right, bottom) = (self.width - 1, self.height - 1);
        let (flip_x, flip_y) = match orientation {
            2 | 8 => (true, false),
            3 | 7 => (true, true),
            4 | 6 => (false, true),
            5 => (false, false),
            _ => return self,
        };
        let flip = |x, y| (if flip_x { right - x } else { x }, if flip_y { bottom - y } else { y });
        if orientation < 5 {
            return self.gather(self.width, self.height, flip);
        }
        let dpi = self.dpi.map(|dpi| Vec2::new(dpi.y, dpi.x));
        Self { dpi, ..self.gather(self.height, self.width, |x, y| flip(y, x)) }
    }

    /// The image whose pixel (x, y) is this one's pixel `source(x, y)`.
    pub(crate) fn gather(
        &self,
        width: usize,
        height: usize,
        source: impl Fn(usize, usize) -> (usize, usize) + Sync,
    ) -> Self {
        self.gather_runs(width, height, |x, y| (source(x, y), 1))
    }

    /// As [`Self::gather`], where `source` also says how many pixels of the row follow on from there.
    pub(crate) fn gather_runs(
        &self,
        width: usize,
        height: usize,
        source: impl Fn(usize, usize) -> ((usize, usize), usize) + Sync,
    ) -> Self {
        fn pick<T: Copy + Default + Send + Sync, const N: usize>(
            from: &[T],
            (width, height): (usize, usize),
            run: impl Fn(usize, usize) -> (usize, usize) + Sync,
        ) -> Vec<T> {
            let (from, mut to) = (from.as_chunks::<N>().0, vec![T::default(); N * width * height]);
            to.par_chunks_mut(N * width).enumerate().with_min_len(128).for_each(|(y, row)| {
                crate::watch::check();
                let (row, mut x) = (row.as_chunks_mut().0, 0);
                while x < width {
                    let (index, count) = run(x, y);
                    row[x..][..count].copy_from_slice(&from[index..][..count]);
                    x += count;
                }
            });
            to
        }
        let size = (width, height);
        let at = |x, y| {
            let ((x, y), count) = source(x, y);
            (y * self.width + x, count)
        };
        let pixels = match &self.pixels {
            Pixels::Bilevel(bits, colors) => {
                let set = |x, y| {
                    let (x, y) = source(x, y).0;
                    bits.get(x as i32, y as i32)
                };
                Pixels::Bilevel(Bits::from_fn(width, height, set), *colors)
            }
            Pixels::Grey(p) => Pixels::Grey(pick::<_, 1>(p, size, at)),
            Pixels::Rgb(p) => Pixels::Rgb(pick::<_, 3>(p, size, at)),
            Pixels::Rgba(p) => Pixels::Rgba(pick::<_, 4>(p, size, at)),
        };
        let depth = self.depth.as_ref().map(|depth| DeepLevels {
            levels: pick::<_, 1>(&depth.levels, size, at),
            span: depth.span,
        });
        Self { width, height, pixels, depth, dpi: self.dpi, warnings: self.warnings.clone() }
    }

    /// The image as a PNG file, reduced by a whole factor if a side is over `max_side`.
    pub(crate) fn to_png(&self, max_side: usize) -> Vec<u8> {
        let factor = self.width.max(self.height).div_ceil(max_side.max(1)).max(1);
        let (width, height) = (self.width.div_ceil(factor), self.height.div_ceil(factor));
        let (color, channels) = match &self.pixels {
            Pixels::Grey(_) | Pixels::Bilevel(_, [WHITE, BLACK] | [BLACK, WHITE]) => {
                (png::ColorType::Grayscale, 1)
            }
            _ if self.has_alpha() => (png::ColorType::Rgba, 4),
            _ => (png::ColorType::Rgb, 3),
        };
        let mut means = Vec::new();
        let data = match (&self.pixels, factor, channels) {
            (Pixels::Grey(own) | Pixels::Rgb(own), 1, _) | (Pixels::Rgba(own), 1, 4) => own,
            _ => {
                for y in 0..height {
                    let row = (0..width).map(|x| self.mean_color(x * factor, y * factor, factor));
                    match channels {
                        1 => means.extend(row.map(|color| color[0])),
                        _ => row.for_each(|color| means.extend_from_slice(&color[..channels])),
                    }
                }
                &means
            }
        };
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, width as u32, height as u32);
        encoder.set_color(color);
        encoder.set_compression(png::Compression::Fast);
        encoder.set_filter(png::Filter::Up);
        // Writing to memory fails only for an image without pixels, which has no PNG.
        let written = encoder.write_header().and_then(|mut writer| writer.write_image_data(data));
        written.map_or_else(|_| Vec::new(), |()| file)
    }

    /// The mean colour of the square of pixels whose top left one is (x, y).
    pub(crate) fn mean_color(&self, x: usize, y: usize, side: usize) -> [u8; 4] {
        if side == 1 {
            return self.rgba(x, y);
        }
        crate::watch::check();
        let (mut sum, mut count) = ([0u64; 4], 0);
        for y in y..self.height.min(y + side) {
            for x in x..self.width.min(x + side) {
                let [r, g, b, a] = self.rgba(x, y).map(u64::from);
                sum = [sum[0] + r * a, sum[1] + g * a, sum[2] + b * a, sum[3] + a];
                count += 1;
            }
        }
        let alpha = sum[3].max(1);
        [sum[0] / alpha, sum[1] / alpha, sum[2] / alpha, sum[3] / count].map(|mean| mean as u8)
    }
}

impl std::fmt::Debug for Image {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Image")
            .field("width", &self.width)
            .field("height", &self.height)
            .field("dpi", &self.dpi)
            .finish_non_exhaustive()
    }
}

fn check_length(width: u32, height: u32, channels: u128, length: usize) -> Result<()> {
    let needed = u128::from(width) * u128::from(height) * channels;
    if needed == 0 {
        return Err(Error::input(format!("an image of {width} x {height} has no pixels")));
    }
    if needed != length as u128 {
        return Err(Error::input(format!(
            "{width} x {height} pixels take {needed} bytes, but there are {length}"
        )));
    }
    Ok(())
}
