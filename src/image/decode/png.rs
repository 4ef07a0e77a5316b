//! PNG. Palette and 1-bit images are unpacked here, so that a large one stays small.

use std::borrow::Cow;

use png::{ColorType, DecodingError, Info, Transformations, Unit};

use super::directory::{Exif, Resolution};
use super::samples::{Samples, grey_ramp, indexed};
use super::{ReadOptions, corrupt, cut_short, reserve, zeroed};
use crate::error::Result;
use crate::image::Image;
use crate::watch::CheckedReader;

/// Deflate cannot pack more than this many bytes into one.
const MOST_DEFLATION: usize = 1032;

/// Bytes in the signature, which the chunks follow.
const SIGNATURE: usize = 8;

/// The chunk that ends a file: its length, name and checksum.
const END: &[u8] = b"\0\0\0\0IEND\xAE\x42\x60\x82";

pub(super) fn decode(bytes: &[u8], options: &ReadOptions) -> Result<Image> {
    let closed = closed(bytes);
    let fault = |error: DecodingError| {
        let is_cut =
            matches!((&error, &closed), (DecodingError::IoError(_), _) | (_, Cow::Owned(_)));
        if is_cut { cut_short("PNG") } else { corrupt("PNG", &error) }.caused_by(error)
    };
    let mut decoder = png::Decoder::new(CheckedReader::new(&closed));
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let header = decoder.read_header_info().map_err(fault)?;
    let (width, height) = options.admit(header.width.into(), header.height.into())?;
    if (header.raw_row_length() - 1).saturating_mul(height) / MOST_DEFLATION > bytes.len() {
        return Err(cut_short("PNG"));
    }
    let bits = header.bit_depth as usize;
    let packed = header.color_type == ColorType::Indexed || bits < 8;
    if !packed {
        decoder.set_transformations(Transformations::EXPAND);
    }
    let mut reader = decoder.read_info().map_err(fault)?;
    let mut data = zeroed(reader.output_buffer_size().unwrap_or(usize::MAX))?;
    let frame = reader.next_frame(&mut data).map_err(fault)?;
    if (frame.width as usize, frame.height as usize) != (width, height) {
        return Err(corrupt("PNG", "its first frame is not the size of the image"));
    }
    // EXIF data may follow the pixels. The image is whole without it, so a fault there is none.
    reader.finish().ok();
    let info = reader.info();
    let channels = frame.color_type.samples();
    let mut image = if packed {
        indexed((width, height), bits, data.chunks_exact(frame.line_size), &palette(info)?)?
    } else if bits == 8 {
        Samples::Bytes(data).into_image(width, height, channels)?
    } else {
        reserve(2 * data.len())?;
        Samples::words(&data, u16::from_be_bytes).into_image(width, height, channels)?
    };
    let resolution = info.pixel_dims.and_then(|size| {
        let per_inch = (size.unit == Unit::Meter).then_some(0.0254);
        Resolution::new(size.xppu.into(), size.yppu.into(), per_inch)
    });
    image.dpi = resolution.map(Resolution::dpi);
    Ok(image.upright(Exif::read(info.exif_metadata.as_deref().unwrap_or(&[])).orientation))
}

/// The file with an end chunk after its last whole chunk, if it has none. The `png` crate gives no
/// pixels until it has seen the chunk that follows them.
fn closed(bytes: &[u8]) -> Cow<'_, [u8]> {
    let mut rest = bytes.get(SIGNATURE..).unwrap_or(&[]);
    while let &[a, b, c, d, ref after @ ..] = rest {
        if after.starts_with(b"IEND") {
            return bytes.into();
        }
        let length = u32::from_be_bytes([a, b, c, d]) as usize;
        let Some(next) = rest.get(length.saturating_add(END.len())..) else { break };
        rest = next;
    }
    [&bytes[..bytes.len() - rest.len()], END].concat().into()
}

fn palette(info: &Info) -> Result<Vec<[u8; 4]>> {
    let transparency = info.trns.as_deref().unwrap_or(&[]);
    if info.color_type == ColorType::Indexed {
        let colors = info.palette.as_deref().ok_or_else(|| corrupt("PNG", "it has no palette"))?;
        let alphas = transparency.iter().copied().chain(std::iter::repeat(255));
        let colors = colors.as_chunks().0.iter();
        return Ok(colors.zip(alphas).map(|(&[r, g, b], alpha)| [r, g, b, alpha]).collect());
    }
    let mut ramp = grey_ramp(info.bit_depth as usize);
    if let Some(clear) = transparency.last().and_then(|&grey| ramp.get_mut(usize::from(grey))) {
        clear[3] = 0;
    }
    Ok(ramp)
}
