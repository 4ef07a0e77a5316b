//! The pixels that a paint is fitted to.

use super::Fill;
use crate::color::source::Source;
use crate::color::source::tint::Tint;
use crate::image::sample;

/// Standard deviations within which a paint, or a mix of paints, explains a pixel.
pub(crate) const FITS: f32 = 3.0;

/// The most samples that a paint is fitted to. They find a stop to about a tenth of a level.
pub(crate) const SAMPLES: usize = 320;

/// A pixel of an area.
#[derive(Clone, Copy)]
pub(crate) struct Sample {
    pub x: i32,
    pub y: i32,
    pub tint: Tint,
    /// One over the variance of each channel.
    pub weight: Tint,
    /// The pixels that it stands for.
    pub area: f32,
}

impl Sample {
    /// Samples of `count` pixels. `pixel` is asked for their indices in rising order.
    pub fn some(source: &Source, count: usize, mut pixel: impl FnMut(usize) -> usize) -> Vec<Self> {
        let area = count as f32 / count.clamp(1, SAMPLES) as f32;
        let one = |k: usize| {
            let (x, y) = source.place(pixel(k));
            Self {
                x,
                y,
                tint: source.at(x, y),
                weight: source.edge_weights(x, y).map(|weight| weight * weight),
                area,
            }
        };
        sample(count, SAMPLES).map(one).collect()
    }

    /// Its squared distance from a paint, in standard deviations.
    pub fn misfit(&self, fill: &Fill) -> f32 {
        let off = self.tint - fill.at(self.x, self.y);
        off.component_mul(&off).dot(&self.weight)
    }
}
