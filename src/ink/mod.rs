//! Decodes an image and tells its ink from its paper.

mod bits;
mod coverage;

pub(crate) use bits::Bits;
pub(crate) use coverage::{Coverage, Ink};

use crate::error::{Error, Result};

/// A decoded image.
pub struct Image(image::GrayImage);

impl Image {
    /// Reads an image file.
    pub fn open(path: impl AsRef<std::path::Path>) -> Result<Self> {
        let path = path.as_ref();
        let decoded = image::open(path).map_err(|error| Error::input(error).in_file(path))?;
        Ok(Self(decoded.into_luma8()))
    }

    /// Pixels to the inch along x and y, where the file states it.
    pub fn dpi(&self) -> Option<kurbo::Vec2> {
        None
    }
}

/// What the user has said about the ink; the rest is measured.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Hints {
    pub threshold: Option<f64>,
    pub invert: Option<bool>,
    pub range: Option<(f64, f64)>,
}

/// Tells an image's ink from its paper.
pub(crate) fn separate(image: &Image, _hints: Hints) -> Ink {
    let levels = image.0.iter().map(|level| 255 - level).collect();
    Ink::clean(image.0.width() as usize, image.0.height() as usize, Coverage::Grey(levels))
}
