//! Pages as a file: hands each to the writer of its format.

use std::io;

use super::options::Format;
use super::page::Page;
use super::pdf_file::PdfFile;
use super::{dxf, print, svg};
use crate::error::{Error, Result};
use crate::output::Sink;

/// Writes a file of one page, which was made for this format.
pub(crate) fn write(page: &Page, format: Format, out: &mut Sink) -> io::Result<()> {
    match format {
        Format::Svg => svg::write(page, out),
        Format::Pdf => {
            let mut file = PdfFile::new();
            file.add(page)?;
            file.finish().write(out)
        }
        Format::Eps => print::eps(page, out),
        Format::Dxf => dxf::write(page, out),
    }
}

/// A file that is written to memory, a page at a time.
#[derive(Default)]
pub(crate) struct MemoryFile {
    /// The content, in a format that holds one page.
    single: Option<Vec<u8>>,
    book: Option<PdfFile>,
}

impl MemoryFile {
    /// Adds a page, which was made for this format.
    pub fn add(&mut self, page: &Page, format: Format) -> Result<()> {
        match (format, &self.single, &self.book) {
            (Format::Pdf, None, _) => Ok(self.book.get_or_insert_with(PdfFile::new).add(page)?),
            (_, None, None) => Ok(write(page, format, self.single.insert(Vec::new()))?),
            _ => Err(Error::option("only a PDF file holds several pages")),
        }
    }

    pub fn into_bytes(mut self) -> Result<Vec<u8>> {
        if let Some(book) = self.book {
            book.finish().write(self.single.insert(Vec::new()))?;
        }
        self.single.ok_or_else(|| Error::option("there is no drawing to write"))
    }
}
