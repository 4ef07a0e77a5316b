//! Images of known shapes, and the ink that they must give.

mod files;
mod renders;
mod scans;

use super::{Hints, Ink, separate};
use crate::image::Image;

/// A share of ink for each pixel.
#[derive(Clone)]
struct InkShares {
    width: usize,
    height: usize,
    cover: Vec<f64>,
}

impl InkShares {
    /// The coverage of a shape, from 8 × 8 points in each pixel.
    fn of(width: usize, height: usize, inside: impl Fn(f64, f64) -> bool) -> Self {
        let point = |pixel: usize, k: usize| pixel as f64 + (k as f64 + 0.5) / 8.0;
        let hits = |i| {
            (0..64).filter(|k| inside(point(i % width, k % 8), point(i / width, k / 8))).count()
        };
        Self { width, height, cover: (0..width * height).map(|i| hits(i) as f64 / 64.0).collect() }
    }

    fn blurred(mut self, sigma: f64) -> Self {
        let weights: Vec<f64> =
            (-8..=8).map(|k| (-0.5 * (f64::from(k) / sigma).powi(2)).exp()).collect();
        let total: f64 = weights.iter().sum();
        for (step, count) in [(1, self.width), (self.width, self.height)] {
            let blur = |i: usize| {
                let at = i / step % count;
                let value = |k: usize| {
                    self.cover[i - at * step + (at + k).saturating_sub(8).min(count - 1) * step]
                };
                weights.iter().enumerate().map(|(k, weight)| weight * value(k)).sum::<f64>() / total
            };
            self.cover = (0..self.cover.len()).map(blur).collect();
        }
        self
    }

    /// A grey image from the brightness, 0 to 1, at each x, y and coverage.
    fn grey(&self, mut brightness: impl FnMut(f64, f64, f64) -> f64) -> Image {
        let level = |(i, &cover): (usize, &f64)| {
            (255.0 * brightness((i % self.width) as f64, (i / self.width) as f64, cover)).round()
                as u8
        };
        let levels = self.cover.iter().enumerate().map(level).collect();
        Image::from_grey(self.width as u32, self.height as u32, levels).unwrap()
    }

    fn colored(&self, color: impl Fn(f64) -> [f64; 4]) -> Image {
        let pixels =
            self.cover.iter().flat_map(|&cover| color(cover).map(|value| value.round() as u8));
        Image::from_rgba(self.width as u32, self.height as u32, pixels.collect()).unwrap()
    }

    /// The largest difference from some ink, as a share of full ink.
    fn distance(&self, ink: &Ink) -> f64 {
        assert_eq!((ink.width, ink.height), (self.width, self.height));
        cover(ink).zip(&self.cover).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
    }

    /// The pixels well inside the shape that are not ink, and those well outside that are.
    fn mistakes(&self, ink: &Ink) -> usize {
        cover(ink)
            .zip(&self.cover)
            .filter(|&(seen, &truth)| if seen < 0.5 { truth > 0.8 } else { truth < 0.05 })
            .count()
    }
}

fn cover(ink: &Ink) -> impl Iterator<Item = f64> {
    (0..ink.width * ink.height)
        .map(|i| f64::from(ink.level((i % ink.width) as i32, (i / ink.width) as i32)) / 255.0)
}

fn ink_of(image: &Image) -> Ink {
    separate(image, Hints::default()).0
}

fn ring() -> InkShares {
    InkShares::of(96, 80, |x, y| (15.0..30.0).contains(&(x - 47.3).hypot(y - 40.6)))
}
