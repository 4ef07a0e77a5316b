//! PBM, PGM, PPM and PAM. The raw forms are used where they lie, without a decoder's copy.

use image::ImageFormat;

use super::plain::decode_plainly;
use super::samples::{Samples, indexed};
use super::{ReadOptions, corrupt, cut_short};
use crate::error::Result;
use crate::image::{BLACK, Image, WHITE};

/// Whether what follows the two bytes of the signature could be a header and not prose.
pub(super) fn starts_header(third: u8, rest: &[u8]) -> bool {
    let rest = rest.trim_ascii_start();
    let keywords = [&b"WIDTH"[..], b"HEIGHT", b"DEPTH", b"MAXVAL", b"TUPLTYPE"];
    third == b'#'
        || matches!(rest, [] | [b'#' | b'0'..=b'9', ..])
        || keywords.iter().any(|keyword| rest.starts_with(keyword))
}

/// What the header of a PBM, PGM or PPM image says.
struct Header {
    width: usize,
    height: usize,
    /// The largest value.
    top: u64,
    channels: usize,
    /// Samples in the image.
    count: usize,
    /// Bytes in a raw raster, and the fewest in a plain one.
    length: usize,
}

impl Header {
    /// `kind` is the digit of the signature, which `text` starts after.
    fn read(kind: u8, text: &mut Text, options: &ReadOptions) -> Result<Self> {
        let (width, height) = options.admit(text.number(usize::MAX)?, text.number(usize::MAX)?)?;
        let top = if matches!(kind, b'1' | b'4') { 1 } else { text.number(usize::MAX)? };
        if !(1..=65535).contains(&top) {
            return Err(corrupt(
                "PNM",
                format!("its largest value, {top}, is not from 1 to 65535"),
            ));
        }
        let channels = if matches!(kind, b'3' | b'6') { 3 } else { 1 };
        let count = (width * height).saturating_mul(channels);
        let length = match kind {
            b'4' => width.div_ceil(8) * height,
            b'5' | b'6' if top > 255 => count.saturating_mul(2),
            _ => count,
        };
        Ok(Self { width, height, top, channels, count, length })
    }
}

/// The bytes of the PBM, PGM or PPM image that comes first, where others may follow it.
pub(crate) fn pnm_length(bytes: &[u8]) -> Option<usize> {
    let &[b'P', kind @ b'1'..=b'6', ..] = bytes else { return None };
    let mut text = Text { bytes, at: 2 };
    let Header { count, length, .. } =
        Header::read(kind, &mut text, &ReadOptions::default()).ok()?;
    if kind >= b'4' {
        return text.raster_start(length).checked_add(length);
    }
    let most_digits = if kind == b'1' { 1 } else { usize::MAX };
    (0..count).try_for_each(|_| text.number(most_digits).map(drop)).ok()?;
    Some(text.at)
}

pub(super) fn decode(mut bytes: Vec<u8>, options: &ReadOptions) -> Result<Image> {
    let kind = bytes[1];
    if kind == b'7' {
        return Ok(decode_plainly(&bytes, ImageFormat::Pnm, options)?.0);
    }
    let mut text = Text { bytes: &bytes, at: 2 };
    let Header { width, height, top, channels, count, length } =
        Header::read(kind, &mut text, options)?;
    let start = text.raster_start(length);
    let raster = bytes.get(start..start.saturating_add(length)).ok_or_else(|| cut_short("PNM"))?;
    let scale = |value: u64| ((value.min(top) * 65535 + top / 2) / top) as u16;
    let words: Vec<u16> = match kind {
        b'4' => {
            let rows = raster.chunks_exact(width.div_ceil(8));
            return indexed((width, height), 1, rows, &[WHITE, BLACK]);
        }
        b'1' => {
            let greys = (0..count).map(|_| Ok(255 * u8::from(text.number(1)? == 0)));
            return Samples::Bytes(greys.collect::<Result<_>>()?).into_image(width, height, 1);
        }
        b'2' | b'3' => {
            (0..count).map(|_| text.number(usize::MAX).map(scale)).collect::<Result<_>>()?
        }
        _ if top == 255 => {
            bytes.truncate(start + length);
            bytes.drain(..start);
            return Samples::Bytes(bytes).into_image(width, height, channels);
        }
        _ if top < 255 => raster.iter().map(|&value| scale(value.into())).collect(),
        _ => raster.as_chunks().0.iter().map(|&p| scale(u16::from_be_bytes(p).into())).collect(),
    };
    Samples::Words(words, (0.0, top as f64)).into_image(width, height, channels)
}

/// Decimal numbers between white space and comments.
struct Text<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl Text<'_> {
    fn number(&mut self, most_digits: usize) -> Result<u64> {
        loop {
            match self.bytes.get(self.at) {
                None => return Err(cut_short("PNM")),
                Some(b'0'..=b'9') => break,
                Some(b'#') => self.skip_comment(),
                Some(byte) if byte.is_ascii_whitespace() => self.at += 1,
                Some(byte) => {
                    let byte = byte.escape_ascii();
                    return Err(corrupt("PNM", format!("\"{byte}\" stands where a number should")));
                }
            }
        }
        let mut value = 0u64;
        for digit in
            self.bytes[self.at..].iter().take(most_digits).take_while(|b| b.is_ascii_digit())
        {
            value = value.saturating_mul(10).saturating_add((digit - b'0').into());
            self.at += 1;
        }
        Ok(value)
    }

    fn skip_comment(&mut self) {
        self.at += self.bytes[self.at..].iter().take_while(|b| !matches!(b, b'\n' | b'\r')).count();
    }

    /// One byte of white space ends the header, but programs on Windows often write two.
    fn raster_start(&mut self, length: usize) -> usize {
        if self.bytes.get(self.at) == Some(&b'#') {
            self.skip_comment();
        }
        let rest = &self.bytes[self.at..];
        self.at + if rest.starts_with(b"\r\n") && rest.len() - 2 == length { 2 } else { 1 }
    }
}
