//! JPEG files: their pixels, resolution and orientation.

mod decoders;
mod markers;
mod stream;

use super::ReadOptions;
use super::directory::{Exif, Resolution};
use super::samples::Samples;
use crate::error::Result;
use crate::image::Image;
use crate::warning::Warning;
pub(super) use decoders::JpegColors;
pub(super) use stream::JpegStream;

pub(super) fn decode(bytes: &[u8], options: &ReadOptions) -> Result<Image> {
    let stream = JpegStream::new(bytes)?;
    let (width, height) = stream.size();
    options.admit(width as u64, height as u64)?;
    let decoded = stream.decode(JpegColors::GreyOrRgb)?;
    let mut image = Samples::Bytes(decoded.samples).into_image(width, height, decoded.channels)?;
    image.warnings.extend(decoded.is_damaged.then_some(Warning::Damaged));

    let exif = Exif::read(stream.markers.exif);
    let jfif = stream.markers.density.and_then(|(unit, [x, y])| {
        let per_inch = [None, Some(1.0), Some(2.54)].get(usize::from(unit))?;
        Resolution::new(x.into(), y.into(), *per_inch)
    });
    let chosen = match (jfif, exif.resolution) {
        (Some(jfif), Some(exif)) if exif.is_real() && jfif.yields_to(exif) => Some(exif),
        (Some(jfif), Some(exif)) if exif.is_real() && !jfif.agrees_with(exif) => {
            // An editor that sets a resolution writes JFIF anew, and may copy EXIF as it was.
            image.warnings.push(Warning::ResolutionsDisagree);
            Some(jfif)
        }
        (jfif, exif) => jfif.or(exif),
    };
    image.dpi = chosen.map(Resolution::dpi);
    Ok(image.upright(exif.orientation))
}
