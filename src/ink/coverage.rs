//! How much of each pixel is ink: the one model of an image that later stages see.

use crate::drawing::ImageKind;
use crate::image::{Bits, Plane};

/// The share of each pixel that ink covers.
#[derive(Clone, Debug)]
pub(crate) enum Coverage {
    /// A 1-bit image, in which a set bit says that the pixel's centre is in the ink.
    Bilevel(Bits),
    /// A byte a pixel, row by row: 0 is paper, 255 is full ink, and the edge lies at 127.5.
    Grey(Vec<u8>),
}

/// An image reduced to ink on paper, with what was measured on the way.
#[derive(Clone, Debug)]
pub(crate) struct Ink {
    pub width: usize,
    pub height: usize,
    pub coverage: Coverage,
    /// Standard deviation of a pixel's coverage near an edge, as a share of full ink.
    /// Zero for a clean render.
    pub noise: f64,
    /// Standard deviation in pixels of the Gaussian blur beyond each pixel's own box filter.
    /// Zero for exact anti-aliasing.
    pub blur: f64,
    /// The area in square pixels up to which a speck or a hole is noise. Zero if not measured.
    pub speck: f64,
    /// Whether the light parts of the image were taken as the ink.
    pub inverted: bool,
}

impl Ink {
    /// The kind of image whose errors it has.
    pub fn kind(&self) -> ImageKind {
        match self.coverage {
            Coverage::Bilevel(_) => ImageKind::Bilevel,
            Coverage::Grey(_) if self.noise + self.blur > 0.0 => ImageKind::Scan,
            Coverage::Grey(_) => ImageKind::Render,
        }
    }

    /// The ink of a 1-bit image.
    pub fn bilevel(bits: Bits) -> Self {
        let (width, height) = (bits.width(), bits.height());
        Self::clean(width, height, Coverage::Bilevel(bits))
    }

    /// Ink without noise or blur.
    pub fn clean(width: usize, height: usize, coverage: Coverage) -> Self {
        Self { width, height, coverage, noise: 0.0, blur: 0.0, speck: 0.0, inverted: false }
    }

    /// Whether no pixel is half ink.
    pub fn is_blank(&self) -> bool {
        match &self.coverage {
            Coverage::Bilevel(bits) => bits.is_blank(),
            Coverage::Grey(levels) => {
                levels.chunks(4096).all(|part| part.iter().fold(0, |all, level| all | level) < 128)
            }
        }
    }

    /// The coverage of every pixel, from 0 to 255.
    pub fn plane(&self) -> Plane<'_> {
        let (width, height) = (self.width, self.height);
        match &self.coverage {
            Coverage::Bilevel(bits) => Plane::from_rows(width, height, |y, row| bits.paint(y, row)),
            Coverage::Grey(levels) => Plane { width, height, data: levels.into() },
        }
    }

    /// The pixels that are at least half ink.
    pub fn half_covered(&self) -> Bits {
        match &self.coverage {
            Coverage::Bilevel(bits) => bits.clone(),
            Coverage::Grey(_) => self.plane().bits(|level| level >= 128),
        }
    }

    /// The ink whose pixel (x, y) is this one's pixel `source(x, y)`, or paper if there is none.
    pub fn gathered(
        &self,
        width: usize,
        height: usize,
        source: impl Fn(usize, usize) -> Option<(usize, usize)>,
    ) -> Self {
        let level = |x, y| source(x, y).map_or(0, |(x, y)| self.level(x as i32, y as i32));
        let coverage = match self.coverage {
            Coverage::Bilevel(_) => {
                Coverage::Bilevel(Bits::from_fn(width, height, |x, y| level(x, y) > 0))
            }
            Coverage::Grey(_) => {
                Coverage::Grey((0..width * height).map(|i| level(i % width, i / width)).collect())
            }
        };
        Self { width, height, coverage, ..*self }
    }

    /// The coverage of some pixels in a row, from (x, y) on.
    #[inline(always)]
    pub fn levels<const N: usize>(&self, x: i32, y: i32) -> [u8; N] {
        let is_inside = x >= 0 && x as usize + N <= self.width && (y as usize) < self.height;
        if let (Coverage::Grey(levels), true) = (&self.coverage, is_inside)
            && let Some(&some) = levels[y as usize * self.width + x as usize..].first_chunk()
        {
            return some;
        }
        std::array::from_fn(|i| self.level(x + i as i32, y))
    }

    /// A pixel's coverage from 0 to 255. All is paper outside the image.
    #[inline]
    pub fn level(&self, x: i32, y: i32) -> u8 {
        match &self.coverage {
            Coverage::Bilevel(bits) => 255 * u8::from(bits.get(x, y)),
            Coverage::Grey(levels) => {
                let (x, y) = (x as usize, y as usize);
                if x < self.width && y < self.height { levels[y * self.width + x] } else { 0 }
            }
        }
    }
}
