//! What a caller can say about reading an image.

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::limits::MAX_PIXELS;

/// Options for reading images with [`Pages`](super::Pages).
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ReadOptions {
    /// An image of more pixels than this is refused from its header. The default is 10⁹.
    pub max_pixels: u64,
    /// Pixels to the inch at which a page of a PDF file is drawn, if it is not one scanned image.
    /// The default is 300, with [`Warning::PageDrawn`](crate::Warning::PageDrawn).
    pub page_dpi: Option<f64>,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self { max_pixels: MAX_PIXELS, page_dpi: None }
    }
}

/// Resolutions are compared by their bits, so that any options equal themselves.
impl PartialEq for ReadOptions {
    fn eq(&self, other: &Self) -> bool {
        let key = |&Self { max_pixels, page_dpi }| (max_pixels, page_dpi.map(f64::to_bits));
        key(self) == key(other)
    }
}

impl Eq for ReadOptions {}

impl ReadOptions {
    /// Checks the size that a header claims.
    pub(crate) fn admit(&self, width: u64, height: u64) -> Result<(usize, usize)> {
        if width == 0 || height == 0 {
            return Err(Error::input(format!("an image of {width} x {height} has no pixels")));
        }
        if width.saturating_mul(height) > self.max_pixels {
            let limit = match self.max_pixels {
                pixels @ 1_000_000.. => format!("{} megapixels", pixels as f64 / 1e6),
                pixels => format!("{pixels} pixels"),
            };
            return Err(Error::limit(format!(
                "{width} x {height} pixels is over the limit of {limit}; raise it with --max-pixels"
            )));
        }
        if width.max(height) >= i32::MAX as u64 {
            return Err(Error::limit(format!(
                "{width} x {height} pixels is over the limit of {} pixels on a side",
                i32::MAX - 1
            )));
        }
        Ok((width as usize, height as usize))
    }
}
