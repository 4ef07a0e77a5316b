//! The pages of a file, each handed to the decoder of its format.

use std::fs::File;
use std::io::{BufReader, Cursor, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};

use image::ImageFormat;

use super::format::{FileKind, head};
#[cfg(feature = "pdf")]
use super::pdf::Document;
use super::{ReadOptions, bmp, jpeg, plain, png, pnm, tiff};
use crate::error::{Error, Result};
use crate::image::Image;
use crate::watch;

/// The share of what is left of a watched run that decoding a page takes. Tracing usually follows.
const DECODING: f64 = 0.03;

/// The images in one file, decoded one at a time: each page of a TIFF or PDF file, or the only
/// image (the first frame) of any other.
///
/// A page of a PDF file that is one scanned image gives that image, at its own resolution. Any
/// other page is drawn at [`ReadOptions::page_dpi`]. Reading PDF needs the default feature `pdf`.
///
/// ```no_run
/// use punchcut::{Pages, ReadOptions};
///
/// for page in Pages::open("letter.tif", &ReadOptions::default())? {
///     println!("{} pixels wide", page?.width());
/// }
/// # Ok::<(), punchcut::Error>(())
/// ```
pub struct Pages {
    source: Container,
    /// The indices of the pages that are still to come.
    pending: Range<usize>,
    options: ReadOptions,
    path: Option<PathBuf>,
}

enum Container {
    /// A file of one image.
    Single(Vec<u8>, ImageFormat),
    /// With where each page starts in the file.
    Tiff(Vec<u8>, Vec<u64>),
    #[cfg(feature = "pdf")]
    Pdf(Box<Document>),
}

impl Pages {
    /// Opens a PNG, JPEG, TIFF, BMP, GIF, WebP, TGA, PNM or PDF file.
    ///
    /// # Errors
    ///
    /// If the file cannot be read or is in none of these formats. A page that is corrupt or too
    /// large is an error when its turn comes.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let path = path.as_ref();
        let read = || -> Result<Self> {
            let mut file = File::open(path)?;
            // Looking at the start first spares reading a video, or a device that has no end.
            let mut bytes = head(&mut file)?;
            if FileKind::of(&bytes).is_read() {
                file.read_to_end(&mut bytes)?;
            }
            Self::from_bytes(bytes, options)
        };
        let pages = read().map_err(|error| error.in_file(path))?;
        Ok(Self { path: Some(path.to_owned()), ..pages })
    }

    /// Like [`Pages::open`], for a file's content.
    ///
    /// # Errors
    ///
    /// If the content is in none of the formats.
    pub fn from_bytes(bytes: Vec<u8>, options: &ReadOptions) -> Result<Self> {
        let (count, source) = match FileKind::of(&bytes) {
            FileKind::Image(ImageFormat::Tiff) => {
                let offsets = tiff::pages(&mut Cursor::new(&bytes))?;
                (offsets.len(), Container::Tiff(bytes, offsets))
            }
            FileKind::Image(format) => (1, Container::Single(bytes, format)),
            #[cfg(feature = "pdf")]
            FileKind::Pdf => {
                let document = Document::new(bytes)?;
                (document.page_count(), Container::Pdf(Box::new(document)))
            }
            kind => return Err(kind.refusal()),
        };
        Ok(Self { source, pending: 0..count, options: options.clone(), path: None })
    }

    fn decode(&mut self, index: usize) -> Result<Image> {
        let options = &self.options;
        match &mut self.source {
            Container::Single(bytes, ImageFormat::Pnm) => {
                pnm::decode(std::mem::take(bytes), options)
            }
            Container::Single(bytes, ImageFormat::Png) => png::decode(bytes, options),
            Container::Single(bytes, ImageFormat::Jpeg) => jpeg::decode(bytes, options),
            Container::Single(bytes, ImageFormat::Bmp) => bmp::decode(bytes, options),
            Container::Single(bytes, format) => plain::decode(bytes, *format, options),
            Container::Tiff(bytes, offsets) => tiff::decode(bytes, offsets[index], options),
            #[cfg(feature = "pdf")]
            Container::Pdf(document) => document.decode(index, options),
        }
    }

    fn first(mut self) -> Result<Image> {
        self.next().unwrap_or_else(|| Err(Error::input("the file holds no image")))
    }
}

impl Iterator for Pages {
    type Item = Result<Image>;

    fn next(&mut self) -> Option<Result<Image>> {
        self.nth(0)
    }

    fn nth(&mut self, skipped: usize) -> Option<Result<Image>> {
        let index = self.pending.nth(skipped)?;
        let page = watch::part(DECODING, || self.decode(index));
        if self.pending.is_empty() {
            // The file need not take up memory while its last page is traced.
            self.source = Container::Tiff(Vec::new(), Vec::new());
        }
        Some(page.map_err(|error| match &self.path {
            Some(path) => error.in_file(path),
            None => error,
        }))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.pending.size_hint()
    }
}

impl ExactSizeIterator for Pages {}

impl std::fmt::Debug for Pages {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Pages").field("path", &self.path).finish_non_exhaustive()
    }
}

impl Image {
    /// Reads a PNG, JPEG, TIFF, BMP, GIF, WebP, TGA, PNM or PDF file. [`Pages`] reads the further
    /// pages of a TIFF or PDF file, and takes another limit on size.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is in none of these formats, is corrupt, or has over 10⁹ pixels.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Pages::open(path, &ReadOptions::default())?.first()
    }

    /// Like [`Image::open`], for a file's content.
    ///
    /// # Errors
    ///
    /// If the content is in none of the formats, is corrupt, or has over 10⁹ pixels.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Pages::from_bytes(bytes.to_vec(), &ReadOptions::default())?.first()
    }
}

/// The number of pages in a file of some kind, without decoding any. One that cannot be read counts as one.
pub(crate) fn page_count(path: &Path, kind: FileKind) -> usize {
    let count = || match kind {
        FileKind::Image(ImageFormat::Tiff) => {
            Ok(tiff::pages(&mut BufReader::new(File::open(path)?))?.len())
        }
        FileKind::Pdf => Pages::open(path, &ReadOptions::default()).map(|pages| pages.len()),
        _ => Ok(1),
    };
    count().unwrap_or(1)
}
