//! The images in one input. PNM and BMP files may follow each other in it.

use crate::error::{Error, Result};
use crate::image::{Pages, ReadOptions};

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

/// The bytes of the PBM, PGM or PPM image that comes first.
fn pnm_length(bytes: &[u8]) -> Option<usize> {
    let [b'P', kind @ b'1'..=b'6', header @ ..] = bytes else { return None };
    let mut rest = header;
    let (width, height) = (number(&mut rest, usize::MAX)?, number(&mut rest, usize::MAX)?);
    let top = if matches!(kind, b'1' | b'4') { 1 } else { number(&mut rest, usize::MAX)? };
    let channels = if matches!(kind, b'3' | b'6') { 3 } else { 1 };
    let samples = width.checked_mul(height)?.checked_mul(channels)?;
    let raster = match kind {
        b'4' => width.div_ceil(8) * height,
        b'5' | b'6' => samples.checked_mul(if top > 255 { 2 } else { 1 })?,
        _ => {
            let most_digits = if *kind == b'1' { 1 } else { usize::MAX };
            (0..samples).try_for_each(|_| number(&mut rest, most_digits).map(drop))?;
            return Some(bytes.len() - rest.len());
        }
    };
    // One byte of white space ends the header, or two in a lone image from Windows.
    let rest = skip_comment(rest);
    let gap = if rest.starts_with(b"\r\n") && rest.len() - 2 == raster { 2 } else { 1 };
    (bytes.len() - rest.len() + gap).checked_add(raster)
}

/// The bytes of the BMP image that comes first, if another starts where its header says that it ends.
/// Many programs fill that field in wrongly.
fn bmp_length(bytes: &[u8]) -> Option<usize> {
    let length = u32::from_le_bytes(*bytes.strip_prefix(b"BM")?.first_chunk()?) as usize;
    let next = bytes.get(length..).filter(|_| length > 0)?;
    let is_image = matches!(next, [b'B', b'M', _, _, _, _, 0, 0, 0, 0, ..]);
    (is_image || pnm_length(next).is_some()).then_some(length)
}

/// Takes a decimal number off the front of `text`.
fn number(text: &mut &[u8], most_digits: usize) -> Option<usize> {
    let rest = skip_blank(text);
    let count = rest.iter().take(most_digits).take_while(|byte| byte.is_ascii_digit()).count();
    *text = &rest[count..];
    str::from_utf8(&rest[..count]).ok()?.parse().ok()
}

/// What follows any white space and comments.
fn skip_blank(mut text: &[u8]) -> &[u8] {
    while matches!(text, [first, ..] if *first == b'#' || first.is_ascii_whitespace()) {
        text = skip_comment(text.trim_ascii_start());
    }
    text
}

/// From the end of the line on, if a comment comes first.
fn skip_comment(text: &[u8]) -> &[u8] {
    let comment = text.iter().take_while(|byte| text[0] == b'#' && !matches!(byte, b'\n' | b'\r'));
    &text[comment.count()..]
}
