//! Formats that the `image` crate decodes.

mod tga;

use image::{ImageDecoder, ImageFormat};

use super::directory::{Exif, Resolution};
use super::samples::Samples;
use super::{ReadOptions, corrupt, cut_short, reserve, zeroed};
use crate::error::{Error, Result};
use crate::image::Image;
use crate::watch;

/// The place in a GIF file of the byte n that makes a pixel (n + 15) / 64 as wide as it is high,
/// unless it is zero (GIF89a §18).
const GIF_ASPECT: usize = 12;

/// Decodes a GIF, WebP or TGA file, upright.
pub(super) fn decode(bytes: &[u8], format: ImageFormat, options: &ReadOptions) -> Result<Image> {
    let (mut image, exif) = decode_plainly(bytes, format, options)?;
    match (format, bytes.get(GIF_ASPECT)) {
        (ImageFormat::Tga, _) => tga::amend(&mut image, bytes),
        (ImageFormat::Gif, Some(&aspect @ 1..)) if bytes.starts_with(b"GIF89a") => {
            image.dpi = Resolution::new(64.0, f64::from(aspect) + 15.0, None).map(Resolution::dpi);
        }
        _ => {}
    }
    Ok(image.upright(Exif::read(&exif).orientation))
}

/// Decodes with the `image` crate. Gives the EXIF block too, which is empty if there is none.
pub(super) fn decode_plainly(
    bytes: &[u8],
    format: ImageFormat,
    options: &ReadOptions,
) -> Result<(Image, Vec<u8>)> {
    let name = format!("{format:?}").to_uppercase();
    let fault = |error: image::ImageError| {
        match &error {
            image::ImageError::IoError(_) => cut_short(&name),
            image::ImageError::Unsupported(cause) => Error::unsupported(cause),
            image::ImageError::Decoding(cause) => match std::error::Error::source(cause) {
                Some(source) => corrupt(&name, source),
                None => corrupt(&name, cause),
            },
            cause => corrupt(&name, cause),
        }
        .caused_by(error)
    };
    let mut reader = image::ImageReader::with_format(watch::CheckedReader::new(bytes), format);
    reader.no_limits();
    let mut decoder = reader.into_decoder().map_err(fault)?;
    let (width, height) = decoder.dimensions();
    let (width, height) = options.admit(width.into(), height.into())?;
    let color = decoder.color_type();
    let size = usize::try_from(decoder.total_bytes()).unwrap_or(usize::MAX);
    if matches!(format, ImageFormat::Gif | ImageFormat::WebP) {
        // These decoders hold up to twice the image again, and abort if they cannot.
        reserve(size.saturating_mul(3))?;
    }
    let mut data = zeroed(size)?;
    let exif = decoder.exif_metadata().ok().flatten().unwrap_or_default();
    decoder.read_image(&mut data).map_err(fault)?;
    let channels = usize::from(color.channel_count());
    let samples = match color.bits_per_pixel() as usize / channels {
        8 => Samples::Bytes(data),
        _ => Samples::words(&data, u16::from_ne_bytes),
    };
    Ok((samples.into_image(width, height, channels)?, exif))
}
