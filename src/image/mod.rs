//! Pixels: decoding, planes and bits, and resampling. Nothing here knows of ink.

mod bits;
mod decode;
mod noise;
mod pixels;
mod plane;

pub(crate) use bits::Bits;
pub use decode::{Pages, ReadOptions};
pub(crate) use decode::{is_image, page_count};
pub(crate) use noise::{above_paper, pixel_noise};
pub use pixels::Image;
pub(crate) use pixels::{BLACK, Depth, Pixels, WHITE, luma};
pub(crate) use plane::{Plane, SMOOTHING_VARIANCE, quantile, sample, vectorized};
