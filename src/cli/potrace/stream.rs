//! The images in one input. PNM and BMP files may follow each other in it.

use crate::error::{Error, Result};
use crate::image::{Pages, ReadOptions, pnm_length};

pub(super) struct ImageStream {
    /// The files, which hold at least one image. None is decoded yet.
    pub files: Vec<Pages>,
    /// Whether bytes that are no image follow the last.
    pub has_leftovers: bool,
}

impl ImageStream {
    /// Whatever cannot be measured is one file to the end, so that its decoder names the fault.
    pub fn of(mut bytes: &[u8]) -> Result<Self> {
        let mut files = Vec::new();
        while files.is_empty() || matches!(bytes, [b'P', b'1'..=b'7', ..] | [b'B', b'M', ..]) {
            let length = pnm_length(bytes).or_else(|| bmp_length(bytes)).unwrap_or(usize::MAX);
            let (file, rest) = bytes.split_at(length.min(bytes.len()));
            files.push(Pages::from_bytes(file.to_vec(), &ReadOptions::default())?);
            bytes = skip_blank(rest);
        }
        let stream = Self { files, has_leftovers: !bytes.is_empty() };
        if stream.images() > 0 { Ok(stream) } else { Err(Error::input("the file holds no image")) }
    }

    pub fn images(&self) -> usize {
        self.files.iter().map(Pages::len).sum()
    }
}

/// The bytes of the BMP image that comes first, if another starts where its header says that it ends.
/// Many programs fill that field in wrongly.
fn bmp_length(bytes: &[u8]) -> Option<usize> {
    let length = u32::from_le_bytes(*bytes.strip_prefix(b"BM")?.first_chunk()?) as usize;
    let next = bytes.get(length..).filter(|_| length > 0)?;
    let is_image = matches!(next, [b'B', b'M', _, _, _, _, 0, 0, 0, 0, ..]);
    (is_image || pnm_length(next).is_some()).then_some(length)
}

/// What follows any white space and comments.
fn skip_blank(text: &[u8]) -> &[u8] {
    let mut rest = text.trim_ascii_start();
    while rest.starts_with(b"#") {
        let comment = rest.iter().take_while(|byte| !matches!(byte, b'\n' | b'\r')).count();
        rest = rest[comment..].trim_ascii_start();
    }
    rest
}
