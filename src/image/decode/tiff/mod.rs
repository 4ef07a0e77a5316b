//! TIFF: its pages, their strips and tiles, and the meaning of their samples.
//!
//! The strips and tiles are put together here, from what the LZW, Deflate and JPEG crates give.
//! The `tiff` crate, in version 0.11, refuses palettes and LZW tiles that overhang the page, panics
//! on planar tiles, garbles a predictor beside a spare channel, and cannot go on after damage.

mod chunks;
mod codec;
mod color;
mod format;
mod pages;
mod predictor;

use super::directory::{Resolution, Tag, Tags};
use super::jpeg::{JpegColors, JpegStream};
use super::samples::Samples;
use super::{ReadOptions, corrupt, cut_short};
use crate::error::Result;
use crate::image::Image;
use crate::warning::Warning;
use chunks::Chunks;
use codec::Health;
use format::{PixelFormat, unsupported};
pub(super) use pages::pages;

/// The value of the tag Compression for the JPEG of TIFF 6.0, which Technical Note 2 withdrew.
const OLD_JPEG: u64 = 6;

pub(super) fn decode(bytes: &[u8], offset: u64, options: &ReadOptions) -> Result<Image> {
    let tags = Tags::read(bytes, Some(offset)).ok_or_else(|| cut_short("TIFF"))?;
    let size = tags.number(Tag::ImageWidth).zip(tags.number(Tag::ImageLength));
    let (width, height) = size.ok_or_else(|| corrupt("TIFF", "it states no size"))?;
    let size = options.admit(width, height)?;
    let mut image = match tags.number(Tag::Compression) {
        Some(OLD_JPEG) => decode_old_jpeg(&tags, size)?,
        _ => decode_chunks(&tags, size)?,
    };
    let exif = tags.exif();
    image.dpi = exif.resolution.map(Resolution::dpi);
    Ok(image.upright(exif.orientation))
}

fn decode_chunks(tags: &Tags, size: (usize, usize)) -> Result<Image> {
    let format = PixelFormat::read(tags)?;
    let chunks = Chunks::read(tags, size, &format)?;
    let wanted = if format.is_planar { &format.used[..] } else { &[0] };
    let (layers, healths): (Vec<_>, Vec<_>) =
        wanted.iter().map(|&index| chunks.layer(index)).collect::<Result<_>>()?;
    let health = healths.into_iter().reduce(Health::and);
    if health == Some(Health::Lost) {
        return Err(corrupt("TIFF", "not one row of its fax coding can be read"));
    }
    let mut image = color::image(tags, size, &format, layers)?;
    image.warnings.extend((health == Some(Health::Damaged)).then_some(Warning::Damaged));
    Ok(image)
}

/// Reads the form that scanners wrote, in which one whole JPEG stream lies in the file. In the
/// others, its tables and data are scattered in ways that differ from writer to writer.
fn decode_old_jpeg(tags: &Tags, size: (usize, usize)) -> Result<Image> {
    let strip = tags.number(Tag::StripOffsets);
    let read = |start: u64| {
        let bytes = tags.bytes.get(usize::try_from(start).ok()?..)?;
        let stream = JpegStream::new(bytes.starts_with(&[0xFF, 0xD8]).then_some(bytes)?).ok()?;
        let lead = usize::try_from(strip.unwrap_or(start).checked_sub(start)?).ok()?;
        let fits = stream.size() == size && stream.is_in_header(lead);
        fits.then(|| stream.decode(JpegColors::GreyOrRgb).ok())?
            .filter(|decoded| !decoded.is_damaged)
    };
    let decoded =
        [strip, tags.number(Tag::JpegInterchangeFormat)].into_iter().flatten().find_map(read);
    let decoded = decoded.ok_or_else(|| unsupported("with old-style JPEG in separate parts"))?;
    Samples::Bytes(decoded.samples).into_image(size.0, size.1, decoded.channels)
}
