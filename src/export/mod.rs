//! Writes drawings as SVG, PDF, EPS or DXF, at their true size.
//!
//! ```
//! use punchcut::export::{self, ExportOptions, Format};
//!
//! # let drawing = punchcut::Drawing::default();
//! let mut options = ExportOptions::default();
//! options.width_mm = Some(80.0);
//! let pdf = export::to_bytes(&drawing, Format::Pdf, &options)?;
//! assert!(pdf.starts_with(b"%PDF"));
//! # Ok::<(), punchcut::Error>(())
//! ```

mod batches;
mod compact;
mod dxf;
mod file;
mod gradient;
mod lattice;
mod options;
mod page;
mod path_data;
mod pdf_file;
mod pdf_paints;
#[cfg(feature = "bindings")]
pub(crate) mod plot;
mod print;
#[cfg(feature = "proof")]
pub(crate) mod proof;
mod redraw;
mod rounding;
mod svg;
mod svg_gradients;
mod svg_paths;
#[cfg(test)]
mod tests;
mod text;

use std::path::Path;

pub(crate) use file::{MemoryFile, write};
pub(crate) use options::SIZES;
pub use options::{ExportOptions, Format};
pub(crate) use page::Page;
pub(crate) use path_data::push_path_data;
pub(crate) use pdf_file::PdfFile;
pub(crate) use print::push_channels;
#[cfg(feature = "proof")]
pub use proof::Proof;
pub(crate) use text::{MAX_DECIMALS, escape_xml, hex, number};

use crate::drawing::Drawing;
use crate::error::{Error, Result};
use crate::output;
use crate::watch;

/// The share of what is left of a watched run that an export takes. It is usually the last of it.
const SHARE: f64 = 0.95;

/// The content of a file that shows `drawing`. The same arguments give the same bytes.
///
/// EPS and DXF have neither gradients nor opacity. They paint each shape in its
/// [`color`](crate::Shape::color), which EPS blends with the background, or with white.
///
/// # Errors
///
/// If a size in `options` is not between 0.001 and 1,000,000, the precision is over 6, or both arcs
/// and flattening are asked for.
pub fn to_bytes(drawing: &Drawing, format: Format, options: &ExportOptions) -> Result<Vec<u8>> {
    watch::part(SHARE, || {
        let mut bytes = Vec::new();
        write(&Page::new(drawing, format, options)?, format, &mut bytes)?;
        Ok(bytes)
    })
}

/// The content of a PDF file with a page for each drawing, at that drawing's own size.
///
/// # Errors
///
/// As for [`to_bytes`], and if there is no drawing.
pub fn to_pdf<'a>(
    drawings: impl IntoIterator<Item = &'a Drawing>,
    options: &ExportOptions,
) -> Result<Vec<u8>> {
    let mut file = MemoryFile::default();
    for drawing in drawings {
        file.add(&Page::new(drawing, Format::Pdf, options)?, Format::Pdf)?;
    }
    file.into_bytes()
}

/// Writes `drawing` in the format that the extension of `path` names.
///
/// # Errors
///
/// As for [`to_bytes`], and if the extension is not known or the file cannot be written. An earlier
/// file at `path` then stays as it was.
pub fn save(drawing: &Drawing, path: impl AsRef<Path>, options: &ExportOptions) -> Result<()> {
    let path = path.as_ref();
    let format = Format::from_path(path).ok_or_else(|| {
        Error::option("the extension is not .svg, .pdf, .eps or .dxf").in_file(path)
    })?;
    watch::part(SHARE, || {
        let page = Page::new(drawing, format, options)?;
        output::write_with(path, |out| write(&page, format, out))
    })
}
