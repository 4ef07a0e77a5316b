//! Finds the smaller image that an image was enlarged from.

mod interpolated;
mod kernels;
mod lines;
mod period;
mod repeated;

use kurbo::Affine;

use super::Image;

/// The least factor that is looked for. An image that was enlarged by 1.5 may come to a little
/// less, as its size was rounded.
const LEAST_FACTOR: f64 = 1.4;

/// The image that another was enlarged from.
pub(crate) struct Original {
    pub image: Image,
    /// From its coordinates to those of the enlarged image.
    pub placement: Affine,
    /// Whether each pixel was exactly repeated.
    pub is_repeated: bool,
}

impl Image {
    /// The image that this one was enlarged from, by repeating pixels or by interpolation.
    pub(crate) fn original(&self) -> Option<Original> {
        repeated::original(self).or_else(|| interpolated::original(self))
    }
}
