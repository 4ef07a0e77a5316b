//! Reads image files, going by their content and never by their names.

mod bmp;
mod buffer;
mod directory;
mod fax;
mod foreign;
mod format;
mod jpeg;
mod options;
mod pages;
#[cfg(feature = "pdf")]
mod pdf;
mod plain;
mod png;
mod pnm;
mod samples;
mod tiff;

use kurbo::Vec2;

use crate::error::{Error, Result};
pub use buffer::{PixelBuffer, PixelLayout};
pub(crate) use format::{FileKind, is_image};
pub use options::ReadOptions;
pub use pages::Pages;
pub(crate) use pages::page_count;
#[cfg(feature = "pdf")]
pub(crate) use pdf::PdfSummary;
pub(crate) use pnm::pnm_length;

/// Checks that there is room for so many bytes, since a failed allocation ends the process.
fn reserve(size: usize) -> Result<()> {
    Vec::<u8>::new().try_reserve_exact(size).map_err(|_| {
        Error::limit(format!("the image needs {} MiB, over the limit of free memory", size >> 20))
    })
}

/// Zeroed bytes, which cost nothing until they are written: a header may lie about its size.
fn zeroed(size: usize) -> Result<Vec<u8>> {
    reserve(size)?;
    Ok(vec![0; size])
}

/// A resolution from its two values and the number of their units in an inch.
fn dpi(x: f64, y: f64, units_per_inch: f64) -> Option<Vec2> {
    // A whole number of pixels to the metre or the centimetre is a rounded number to the inch.
    let convert = |value: f64| {
        let dpi = value * units_per_inch;
        let rounded = units_per_inch != 1.0 && (dpi - dpi.round()).abs() <= 0.0254;
        if rounded { dpi.round() } else { dpi }
    };
    let dpi = Vec2::new(convert(x), convert(y));
    // Programs that know no resolution write 0 or 1.
    (dpi.is_finite() && dpi.x.min(dpi.y) > 1.0).then_some(dpi)
}

fn corrupt(format: &str, cause: impl std::fmt::Display) -> Error {
    Error::input(format!("corrupt {format} data: {}", cause.to_string().trim()))
}

fn cut_short(format: &str) -> Error {
    Error::input(format!("the {format} data is cut short"))
}
