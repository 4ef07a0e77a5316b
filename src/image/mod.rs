//! Pixels: decoding, planes and bits, and resampling. Nothing here knows of ink.

mod bands;
mod bits;
mod decode;
mod enlarged;
mod kernel;
mod noise;
mod patches;
mod pixels;
mod plane;
mod resample;
mod spread;
mod surface;
#[cfg(test)]
mod tests;
mod tiles;

pub(crate) use bits::Bits;
#[cfg(feature = "pdf")]
pub(crate) use decode::PdfSummary;
pub(crate) use decode::{FileKind, is_image, page_count, pnm_length};
pub use decode::{Pages, PixelBuffer, PixelLayout, ReadOptions};
pub(crate) use kernel::Kernel;
pub(crate) use noise::pixel_noise;
pub(crate) use patches::{Patches, Run};
pub use pixels::Image;
pub(crate) use pixels::{BLACK, DeepLevels, Pixels, WHITE, luma};
pub(crate) use plane::{Plane, SMOOTHING_VARIANCE, quantile, sample, to_byte};
pub use resample::Region;
