//! Tells from the start of a file what it holds.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use image::ImageFormat;

use super::foreign::Foreign;
use super::pnm;
use crate::error::Error;

/// Bytes at the start of a file that tell its format. SVG needs the most, for its XML prologue.
const HEAD: usize = 1024;

/// Bytes in the header of a TGA file.
const TGA_HEADER: usize = 18;

/// What a file holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FileKind {
    Image(ImageFormat),
    Pdf,
    /// A picture in a format that is not read.
    Foreign(Foreign),
    Empty,
    Other,
}

impl FileKind {
    /// The kind of a file with this content, of which the start is enough.
    pub fn of(bytes: &[u8]) -> Self {
        let head = &bytes[..bytes.len().min(HEAD)];
        // Web servers and editors put a byte order mark or blank lines before a file.
        let text = head.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(head).trim_ascii_start();
        if head.is_empty() {
            Self::Empty
        } else if let Some(format) = image_format(head) {
            Self::Image(format)
        } else if text.starts_with(b"%PDF-") {
            Self::Pdf
        } else {
            Foreign::of(head, text).map_or(Self::Other, Self::Foreign)
        }
    }

    pub fn of_file(path: &Path) -> io::Result<Self> {
        Ok(Self::of(&head(&mut File::open(path)?)?))
    }

    /// Whether this build reads such files.
    pub fn is_read(self) -> bool {
        matches!(self, Self::Image(_)) || self == Self::Pdf && cfg!(feature = "pdf")
    }

    /// The error for a kind that is not read.
    pub fn refusal(self) -> Error {
        match self {
            Self::Pdf => Foreign::PDF.refusal(),
            Self::Foreign(format) => format.refusal(),
            Self::Empty => Error::input("the file is empty"),
            Self::Image(_) | Self::Other => Error::unsupported(
                "not a PNG, JPEG, TIFF, BMP, GIF, WebP, TGA or PNM image, nor a PDF file",
            ),
        }
    }
}

/// Whether a file starts as an image that is read does. A PDF file is a document, not an image.
pub(crate) fn is_image(path: &Path) -> bool {
    matches!(FileKind::of_file(path), Ok(FileKind::Image(_)))
}

/// Reads as much of a file as tells its kind.
pub(super) fn head(file: &mut File) -> io::Result<Vec<u8>> {
    let mut head = Vec::with_capacity(HEAD);
    file.take(HEAD as u64).read_to_end(&mut head)?;
    Ok(head)
}

fn image_format(head: &[u8]) -> Option<ImageFormat> {
    Some(match head {
        [0x89, b'P', b'N', b'G', ..] => ImageFormat::Png,
        [0xFF, 0xD8, 0xFF, ..] => ImageFormat::Jpeg,
        // Canon's raw files start as TIFF does.
        [b'I', b'I', 42, 0, _, _, _, _, b'C', b'R', 2, ..] => return None,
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
    let Some(head) = head.first_chunk::<TGA_HEADER>() else { return false };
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
