//! JPEG: its resolution and orientation, and whether all of it is there.

use image::ImageFormat;

use super::directory::Exif;
use super::plain::decode_plainly;
use super::{ReadOptions, cut_short, dpi};
use crate::error::Result;
use crate::image::Image;

const JFIF: u8 = 0xE0;
const START_OF_SCAN: u8 = 0xDA;
const END_OF_IMAGE: [u8; 2] = [0xFF, 0xD9];

/// Each block of 8 × 8 pixels takes a bit at the least.
const MOST_PIXELS_IN_A_BYTE: usize = 512;

pub(super) fn decode(bytes: &[u8], options: &ReadOptions) -> Result<Image> {
    let word = |high: u8, low: u8| u16::from_be_bytes([high, low]);
    let (mut rest, mut resolution, mut pixels) = (&bytes[2..], None, 0);
    loop {
        match *rest {
            [0xFF, START_OF_SCAN, ..] => break,
            [0xFF, marker @ 0xC0..=0xFE, high, low, ..] => {
                let end = 2 + usize::from(word(high, low)).max(2);
                match (marker, rest.get(4..end).ok_or_else(|| cut_short("JPEG"))?) {
                    (JFIF, &[b'J', b'F', b'I', b'F', 0, _, _, unit @ 1..=2, a, b, c, d, ..]) => {
                        let per_inch = if unit == 1 { 1.0 } else { 2.54 };
                        resolution = dpi(word(a, b).into(), word(c, d).into(), per_inch);
                    }
                    (0xC0..=0xC2, &[_, a, b, c, d, ..]) => {
                        let size = options.admit(word(c, d).into(), word(a, b).into())?;
                        pixels = size.0 * size.1;
                    }
                    _ => {}
                }
                rest = &rest[end..];
            }
            [_, ..] => rest = &rest[1..],
            [] => return Err(cut_short("JPEG")),
        }
    }
    // The decoder would fill in what is missing with grey, which would then be traced.
    let ends = rest.windows(2).rev().any(|pair| pair == END_OF_IMAGE);
    if !ends || pixels / MOST_PIXELS_IN_A_BYTE > rest.len() {
        return Err(cut_short("JPEG"));
    }
    let (mut image, exif) = decode_plainly(bytes, ImageFormat::Jpeg, options)?;
    let exif = Exif::read(&exif);
    image.dpi = resolution.or(exif.dpi);
    Ok(image.upright(exif.orientation))
}
