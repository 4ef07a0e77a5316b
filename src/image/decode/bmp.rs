//! BMP: its resolution, and 1-bit images as bits.

use image::ImageFormat;

use super::plain::decode_plainly;
use super::samples::indexed;
use super::{ReadOptions, cut_short, dpi};
use crate::error::Result;
use crate::image::Image;

/// Bytes in the file header, which the information header follows.
const FILE_HEADER: usize = 14;

/// Bytes in a BITMAPINFOHEADER. Later versions add to it; the one before has no resolution.
const INFO_HEADER: usize = 40;

pub(super) fn decode(bytes: &[u8], options: &ReadOptions) -> Result<Image> {
    let header_size = usize::from(bytes[FILE_HEADER]);
    if header_size < INFO_HEADER || bytes.len() < FILE_HEADER + INFO_HEADER {
        return Ok(decode_plainly(bytes, ImageFormat::Bmp, options)?.0);
    }
    let field = |at: usize| i32::from_le_bytes(std::array::from_fn(|i| bytes[at + i]));
    let size = options.admit(field(18).unsigned_abs().into(), field(22).unsigned_abs().into())?;
    let (bits, compression) = (bytes[28], field(30));
    let mut image = if bits == 1 && compression == 0 {
        let stride = size.0.div_ceil(32) * 4;
        let part = |start: usize, length: usize| {
            bytes.get(start..start.saturating_add(length)).ok_or_else(|| cut_short("BMP"))
        };
        let colors = part(FILE_HEADER + header_size, 8)?.as_chunks().0;
        let palette: Vec<_> = colors.iter().map(|&[b, g, r, _]| [r, g, b, 255]).collect();
        let rows = part(field(10) as u32 as usize, stride * size.1)?.chunks_exact(stride);
        // Rows run from the bottom up unless the height is negative.
        match field(22) {
            ..0 => indexed(size, 1, rows, &palette)?,
            _ => indexed(size, 1, rows.rev(), &palette)?,
        }
    } else {
        decode_plainly(bytes, ImageFormat::Bmp, options)?.0
    };
    image.dpi = dpi(field(38).into(), field(42).into(), 0.0254);
    Ok(image)
}
