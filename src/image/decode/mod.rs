//! Reads image files, going by their content and never by their names.

mod bmp;
mod directory;
mod fax;
mod jpeg;
mod plain;
mod png;
mod pnm;
mod samples;
mod tiff;

use std::fs::File;
use std::io::{BufReader, Cursor, Read};
use std::path::{Path, PathBuf};

use image::ImageFormat;
use kurbo::Vec2;

use super::Image;
use crate::error::{Error, Result};
use crate::limits::MAX_PIXELS;

/// Bytes at the start of a file that tell its format: the length of a TGA header.
const HEAD: u64 = 18;

/// Options for reading images with [`Pages`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// An image of more pixels than this is refused from its header. The default is 10⁹.
    pub max_pixels: u64,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self { max_pixels: MAX_PIXELS }
    }
}

impl ReadOptions {
    /// Checks the size that a header claims.
    fn admit(&self, width: u64, height: u64) -> Result<(usize, usize)> {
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

/// The images in one file, decoded one at a time: each page of a TIFF file, or the only image
/// (the first frame) of any other.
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
    bytes: Vec<u8>,
    format: ImageFormat,
    /// Where each page that is still to come starts in the file.
    offsets: std::vec::IntoIter<u64>,
    options: ReadOptions,
    path: Option<PathBuf>,
}

impl Pages {
    /// Opens a PNG, JPEG, TIFF, BMP, GIF, WebP, TGA or PNM file.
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
            format_of(&bytes)?;
            file.read_to_end(&mut bytes)?;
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
        let format = format_of(&bytes)?;
        let offsets = match format {
            ImageFormat::Tiff => tiff::pages(&mut Cursor::new(&bytes))?,
            _ => vec![0],
        };
        let offsets = offsets.into_iter();
        Ok(Self { bytes, format, offsets, options: options.clone(), path: None })
    }

    fn decode(&mut self, offset: u64) -> Result<Image> {
        let options = &self.options;
        match self.format {
            ImageFormat::Tiff => tiff::decode(&mut self.bytes, offset, options),
            ImageFormat::Pnm => pnm::decode(std::mem::take(&mut self.bytes), options),
            ImageFormat::Png => png::decode(&self.bytes, options),
            ImageFormat::Jpeg => jpeg::decode(&self.bytes, options),
            ImageFormat::Bmp => bmp::decode(&self.bytes, options),
            format => plain::decode(&self.bytes, format, options),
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
        let offset = self.offsets.nth(skipped)?;
        let page = self.decode(offset);
        if self.offsets.len() == 0 {
            self.bytes = Vec::new();
        }
        Some(page.map_err(|error| match &self.path {
            Some(path) => error.in_file(path),
            None => error,
        }))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.offsets.size_hint()
    }
}

impl ExactSizeIterator for Pages {}

impl std::fmt::Debug for Pages {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Pages").field("path", &self.path).finish_non_exhaustive()
    }
}

impl Image {
    /// Reads a PNG, JPEG, TIFF, BMP, GIF, WebP, TGA or PNM file. [`Pages`] reads the further
    /// pages of a TIFF file, and takes another limit on size.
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

/// Whether a file starts as an image does.
pub(crate) fn is_image(path: &Path) -> bool {
    File::open(path).and_then(|mut file| head(&mut file)).is_ok_and(|head| sniff(&head).is_some())
}

/// The number of pages in a file, without decoding any. A file that cannot be read counts as one.
pub(crate) fn page_count(path: &Path) -> usize {
    let count = || {
        let mut file = File::open(path).ok()?;
        sniff(&head(&mut file).ok()?).filter(|&format| format == ImageFormat::Tiff)?;
        Some(tiff::pages(&mut BufReader::new(file)).ok()?.len())
    };
    count().unwrap_or(1)
}

fn head(file: &mut File) -> std::io::Result<Vec<u8>> {
    let mut head = Vec::with_capacity(HEAD as usize);
    file.take(HEAD).read_to_end(&mut head)?;
    Ok(head)
}

fn sniff(head: &[u8]) -> Option<ImageFormat> {
    Some(match head {
        [0x89, b'P', b'N', b'G', ..] => ImageFormat::Png,
        [0xFF, 0xD8, 0xFF, ..] => ImageFormat::Jpeg,
        [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => ImageFormat::Tiff,
        [b'G', b'I', b'F', b'8', b'7' | b'9', b'a', ..] => ImageFormat::Gif,
        [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => ImageFormat::WebP,
        [b'P', b'1'..=b'7', b' ' | b'\t' | b'\n' | b'\r' | b'#', rest @ ..]
            if pnm::starts_header(head[2], rest) =>
        {
            ImageFormat::Pnm
        }
        // Text may start with "BM" too, so the size of the header that follows must be small.
        [b'B', b'M', _, _, _, _, _, _, _, _, _, _, _, _, 12..=124, 0, 0, 0, ..] => ImageFormat::Bmp,
        _ if is_tga(head) => ImageFormat::Tga,
        _ => return None,
    })
}

/// TGA has no signature, so the fields of its header must make sense together.
fn is_tga(head: &[u8]) -> bool {
    let Some(head) = head.first_chunk::<{ HEAD as usize }>() else { return false };
    let word = |at: usize| u16::from_le_bytes([head[at], head[at + 1]]);
    let (has_map, map_length, map_bits, bits) = (head[1], word(5), head[7], head[16]);
    let map_fits = match has_map {
        0 => word(3) == 0 && map_length == 0,
        1 => map_length > 0 && matches!(map_bits, 15 | 16 | 24 | 32),
        _ => false,
    };
    let kind_fits = match head[2] {
        1 | 9 => has_map == 1 && matches!(bits, 8 | 16),
        2 | 10 => matches!(bits, 15 | 16 | 24 | 32),
        3 | 11 => matches!(bits, 8 | 16),
        _ => false,
    };
    map_fits && kind_fits && word(12) > 0 && word(14) > 0 && head[17] & 0xC0 == 0
}

fn format_of(head: &[u8]) -> Result<ImageFormat> {
    sniff(head).ok_or_else(|| match head {
        [] => Error::input("the file is empty"),
        _ => Error::unsupported("not a PNG, JPEG, TIFF, BMP, GIF, WebP, TGA or PNM image"),
    })
}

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
