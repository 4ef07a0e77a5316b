//! A PDF file that grows a page at a time.
//!
//! pdf-writer copies each stream into one buffer, and the content of a dithered page is hundreds of
//! megabytes even when packed. So it writes all else, and the contents are put in on the way out.

use std::io;
use std::ops::Range;

use flate2::{Compression, write::ZlibEncoder};
use pdf_writer::{Null, Pdf, Rect, Ref, TextStr};

use super::page::Page;
use super::pdf_paints::PagePaints;
use super::print::{describe, size_in_points, to_points};
use crate::output::{PRODUCER, Sink};

/// What follows the data of a stream.
const END_OF_STREAM: &str = "\nendstream\nendobj\n\n";

pub(crate) struct PdfFile {
    pdf: Pdf,
    pages: Vec<Ref>,
    contents: Vec<Content>,
    next: Ref,
}

/// A file that has all its pages.
pub(crate) struct FinishedPdf {
    /// The objects, with a stand-in for each content.
    objects: Vec<u8>,
    contents: Vec<Content>,
    /// The table of the objects' places, and the trailer.
    tail: String,
}

/// The stream object that paints a page.
struct Content {
    /// The bytes of the object that stands in for it.
    stand_in: Range<usize>,
    head: String,
    data: Vec<u8>,
}

impl PdfFile {
    const TREE: Ref = Ref::new(1);

    pub fn new() -> Self {
        Self { pdf: Pdf::new(), pages: Vec::new(), contents: Vec::new(), next: Self::TREE.next() }
    }

    pub fn add(&mut self, page: &Page) -> io::Result<()> {
        let mut paints = PagePaints::new(&mut self.pdf, &mut self.next, to_points(page));
        let mut packer = ZlibEncoder::new(Vec::new(), Compression::fast());
        describe(&mut packer, page, |shapes| paints.select(shapes))?;
        let (used, data) = (paints.finish(), packer.finish()?);
        let (sheet, stream, start) = (self.next.bump(), self.next.bump(), self.pdf.len());
        self.pdf.indirect(stream).primitive(Null);
        let (id, length) = (stream.get(), data.len());
        let head =
            format!("{id} 0 obj\n<<\n  /Length {length}\n  /Filter /FlateDecode\n>>\nstream\n");
        self.contents.push(Content { stand_in: start..self.pdf.len(), head, data });

        let size = size_in_points(page);
        let mut entry = self.pdf.page(sheet);
        entry.parent(Self::TREE).contents(stream);
        entry.media_box(Rect::new(0.0, 0.0, size.width as f32, size.height as f32));
        used.list(entry.resources());
        if used.has_transparency() {
            // Without this, a reader may blend in a printer's inks.
            entry.group().transparency().color_space().device_rgb();
        }
        self.pages.push(sheet);
        Ok(())
    }

    pub fn finish(mut self) -> FinishedPdf {
        self.pdf.set_version(1, 4);
        self.pdf.pages(Self::TREE).count(self.pages.len() as i32).kids(self.pages);
        self.pdf.catalog(self.next.bump()).pages(Self::TREE);
        self.pdf.document_info(self.next.bump()).producer(TextStr(PRODUCER));
        let (end, mut objects) = (self.pdf.len(), self.pdf.finish());
        let tail = objects.split_off(end);

        // The bytes that are added by each content and those before it.
        let mut added = vec![0];
        for Content { stand_in, head, data } in &self.contents {
            let length = head.len() + data.len() + END_OF_STREAM.len();
            added.push(added[added.len() - 1] + length - stand_in.len());
        }
        let moved = |place: usize| {
            place + added[self.contents.partition_point(|content| content.stand_in.end <= place)]
        };
        let line =
            |line: &str| match line.split_once(' ').map(|(place, rest)| (place.parse(), rest)) {
                Some((Ok(place), rest)) if rest.starts_with("00000 n") => {
                    format!("{:010} {rest}", moved(place))
                }
                _ if line.trim_end().parse() == Ok(end) => format!("{}\n", moved(end)),
                _ => line.to_owned(),
            };
        let tail = String::from_utf8_lossy(&tail).split_inclusive('\n').map(line).collect();
        FinishedPdf { objects, contents: self.contents, tail }
    }
}

impl FinishedPdf {
    pub fn write(&self, out: &mut Sink) -> io::Result<()> {
        let mut done = 0;
        for Content { stand_in, head, data } in &self.contents {
            let parts = [
                &self.objects[done..stand_in.start],
                head.as_bytes(),
                data,
                END_OF_STREAM.as_bytes(),
            ];
            parts.into_iter().try_for_each(|part| out.write_all(part))?;
            done = stand_in.end;
        }
        out.write_all(&self.objects[done..])?;
        out.write_all(self.tail.as_bytes())
    }
}
