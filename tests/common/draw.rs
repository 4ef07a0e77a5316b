//! Turns a known outline into the bitmaps that renderers and scanners would give.

use punchcut::Image;
use punchcut::kurbo::{self, BezPath, PathEl, Point};

/// Scanlines in each row of pixels. Along a scanline the coverage is exact.
const SCANLINES: usize = 64;

/// The share of each pixel that ink covers, row by row.
#[derive(Clone)]
pub struct Coverage {
    pub width: usize,
    pub height: usize,
    pub shares: Vec<f32>,
}

impl Coverage {
    pub fn from_fn(
        width: usize,
        height: usize,
        mut share: impl FnMut(usize, usize) -> f32,
    ) -> Self {
        let shares = (0..width * height).map(|i| share(i % width, i / width)).collect();
        Self { width, height, shares }
    }

    /// The coverage by closed contours that do not overlap.
    pub fn of(path: &BezPath, width: usize, height: usize) -> Self {
        let mut changes = vec![0.0; (width + 2) * height];
        let (mut start, mut from) = (Point::ZERO, Point::ZERO);
        kurbo::flatten(path, 0.002, |element| {
            let to = element.end_point().unwrap_or(start);
            if let PathEl::MoveTo(_) = element {
                (start, from) = (to, to);
            }
            let lines = [from.y, to.y].map(|y| (y * SCANLINES as f64 - 0.5).ceil() as usize);
            for line in lines[0].min(lines[1])..lines[0].max(lines[1]).min(height * SCANLINES) {
                let t = ((line as f64 + 0.5) / SCANLINES as f64 - from.y) / (to.y - from.y);
                let (x, sign) =
                    (from.lerp(to, t).x.clamp(0.0, width as f64), (to.y - from.y).signum());
                let pixel = line / SCANLINES * (width + 2) + x as usize;
                changes[pixel] += sign * (1.0 - x.fract());
                changes[pixel + 1] += sign * x.fract();
            }
            from = to;
        });
        let mut sum = 0.0;
        Self::from_fn(width, height, |x, y| {
            sum = changes[y * (width + 2) + x] + if x > 0 { sum } else { 0.0 };
            (sum.abs() / SCANLINES as f64).min(1.0) as f32
        })
    }

    pub fn at(&self, x: usize, y: usize) -> f32 {
        self.shares[y * self.width + x]
    }

    pub fn map(&self, mut change: impl FnMut(f32) -> f32) -> Self {
        Self { shares: self.shares.iter().map(|&share| change(share)).collect(), ..*self }
    }

    /// Ink wherever it covers half a pixel.
    pub fn bilevel(&self) -> Self {
        self.map(|share| f32::from(share >= 0.5))
    }

    pub fn mirrored(&self) -> Self {
        Self::from_fn(self.width, self.height, |x, y| self.at(self.width - 1 - x, y))
    }

    pub fn transposed(&self) -> Self {
        Self::from_fn(self.height, self.width, |x, y| self.at(y, x))
    }

    /// Under a Gaussian blur of this standard deviation in pixels.
    pub fn blurred(&self, sigma: f32) -> Self {
        let kernel =
            [-4, -3, -2, -1, 0, 1, 2, 3, 4].map(|k| (k, (-0.5 * (k as f32 / sigma).powi(2)).exp()));
        let total: f32 = kernel.iter().map(|(_, weight)| weight).sum();
        let across = |from: &Self| {
            Self::from_fn(from.height, from.width, |y, x| {
                let near = |k: isize| from.at(x.saturating_add_signed(k).min(from.width - 1), y);
                kernel.iter().map(|&(k, weight)| weight * near(k)).sum::<f32>() / total
            })
        };
        across(&across(self))
    }

    /// Black ink on white, a byte a pixel.
    pub fn levels(&self) -> Vec<u8> {
        self.shares.iter().map(|share| (255.5 - 255.0 * share) as u8).collect()
    }

    pub fn image(&self) -> Image {
        Image::from_grey(self.width as u32, self.height as u32, self.levels())
            .expect("the size fits")
    }

    /// Grey ink on paper that is lit from one side, blurred and grainy.
    pub fn scanned(&self, rng: &mut fastrand::Rng) -> Self {
        let (ink, slope) = (self.blurred(0.7 + 0.6 * rng.f32()), 0.3 * (rng.f32() - 0.5));
        let darkness = 0.65 + 0.2 * rng.f32();
        Self::from_fn(self.width, self.height, |x, y| {
            let paper = 0.85 + slope * (x as f32 / self.width as f32 - 0.5);
            1.0 - paper * (1.0 - darkness * ink.at(x, y)) + 0.025 * normal(rng)
        })
    }

    /// Under the unsharp mask of a phone's camera.
    pub fn sharpened(&self) -> Self {
        let soft = self.blurred(1.6).blurred(1.6);
        Self::from_fn(self.width, self.height, |x, y| {
            self.at(x, y) + 1.3 * (self.at(x, y) - soft.at(x, y))
        })
    }

    /// With worn corners, and an edge that the grain of the paper leads astray by half a pixel.
    pub fn frayed(&self, rng: &mut fastrand::Rng) -> Self {
        let (worn, grain) =
            (self.blurred(1.7).blurred(1.7), self.map(|_| normal(rng)).blurred(1.7));
        Self::from_fn(self.width, self.height, |x, y| {
            let share = worn.at(x, y);
            let astray = 0.5 * grain.at(x, y) * 4.0 * share * (1.0 - share);
            (0.5 + 5.0 * (share - 0.5 + astray)).clamp(0.0, 1.0)
        })
    }

    /// The mean of each square of so many pixels a side.
    pub fn reduced(&self, side: usize) -> Self {
        Self::from_fn(self.width / side, self.height / side, |x, y| {
            let square =
                (0..side * side).map(|i| self.at(side * x + i % side, side * y + i / side));
            square.sum::<f32>() / (side * side) as f32
        })
    }

    /// The image after saving it as a JPEG of quality 85.
    pub fn jpeg(&self) -> Image {
        let mut bytes = Vec::new();
        image::codecs::jpeg::JpegEncoder::new_with_quality(&mut bytes, 85)
            .encode(
                &self.levels(),
                self.width as u32,
                self.height as u32,
                image::ExtendedColorType::L8,
            )
            .expect("the size fits");
        Image::from_bytes(&bytes).expect("the JPEG is whole")
    }
}

/// A standard normal variable, near enough.
pub fn normal(rng: &mut fastrand::Rng) -> f32 {
    2.0 * (rng.f32() + rng.f32() + rng.f32() - 1.5)
}
