//! PDF: a page that is one scanned image gives that image, and any other is drawn.

mod document;
mod drawn;
mod embedded;
mod losses;
mod sheet;
mod stream;
mod survey;

pub(super) use document::Document;
pub(crate) use document::PdfSummary;
