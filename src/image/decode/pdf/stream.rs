//! What an image's stream states, and the checks on it that hayro leaves out.

use hayro::hayro_interpret::{Image, Paint};
use hayro::hayro_syntax::Filter;
use hayro::hayro_syntax::object::stream::ImageDecodeParams;
use hayro::hayro_syntax::object::{Array, Dict, Name, Object, Stream};

use crate::error::Result;
use crate::image::decode::{ReadOptions, reserve};

/// Bytes that hayro may hold for each pixel of an image: four inks, and the colour made of them.
const BYTES_PER_PIXEL: usize = 7;

/// Pixels in a row of a fax-coded stream that states no number (ISO 32000-1, table 11).
const FAX_COLUMNS: u32 = 1728;

/// The markers that start a JPEG 2000 codestream and its segment of sizes (T.800, A.5.1).
const JPX_START: [u8; 4] = [0xFF, 0x4F, 0xFF, 0x51];

/// The type of the JBIG2 segment that gives the page's size (T.88, 7.4.8).
const JBIG2_PAGE: u8 = 48;

pub(super) fn of<'i>(image: &'i Image) -> &'i Stream<'i> {
    match image {
        Image::Stencil(stencil) => stencil.stream(),
        Image::Raster(raster) => raster.stream(),
    }
}

/// Whether what lies under an image may show through it.
pub(super) fn is_masked(image: &Image) -> bool {
    let has = |key| of(image).dict().contains_key(key);
    matches!(image, Image::Stencil(_)) || ["SMask", "Mask", "SMaskInData"].into_iter().any(has)
}

/// The RGBA colour of a paint that is no pattern.
pub(super) fn color(paint: &Paint) -> Option<[u8; 4]> {
    match paint {
        Paint::Color(color) => Some(color.to_rgba().to_rgba8()),
        Paint::Pattern(_) => None,
    }
}

/// Checks each size that an image or its mask claims.
pub(super) fn admit(image: &Image, options: &ReadOptions) -> Result<()> {
    let masks = ["SMask", "Mask"].map(|key| of(image).dict().get::<Stream>(key));
    for stream in masks.iter().flatten().chain([of(image)]) {
        for (width, height) in [stated_size(stream), coded_size(stream)].into_iter().flatten() {
            let (width, height) = options.admit(width.into(), height.into())?;
            let bytes = if is_bilevel(stream) { 1 } else { BYTES_PER_PIXEL };
            reserve(width.saturating_mul(height).saturating_mul(bytes))?;
        }
    }
    Ok(())
}

/// Whether a sample has one bit. Here and elsewhere, the short keys are those of an inline image.
pub(super) fn is_bilevel(stream: &Stream) -> bool {
    let dict = stream.dict();
    dict.get::<u8>("BitsPerComponent").or(dict.get("BPC")) == Some(1)
        || dict.get::<bool>("ImageMask").or(dict.get("IM")) == Some(true)
}

/// Whether an image is a JPEG file whose colours are the same inside the PDF file and out of it.
pub(super) fn is_plain_jpeg(image: &Image) -> bool {
    let (stream, dict) = (of(image), of(image).dict());
    let is_grey_or_rgb = match dict.get::<Object>("ColorSpace") {
        Some(Object::Name(name)) => matches!(name.as_str(), "DeviceGray" | "DeviceRGB"),
        // Profiles are ignored, as in any other image.
        Some(Object::Array(space)) => {
            let profile =
                space.flex_iter().next::<Name>().is_some_and(|name| name.as_str() == "ICCBased");
            let inks =
                space.filter_iter::<Stream>().next().and_then(|icc| icc.dict().get::<u8>("N"));
            profile && matches!(inks, Some(1 | 3))
        }
        _ => false,
    };
    let is_mapped = |ranges: Array| ranges.iter::<(f32, f32)>().any(|range| range != (0.0, 1.0));
    stream.filters()[..] == [Filter::DctDecode]
        && is_grey_or_rgb
        && !is_masked(image)
        && !dict.get("Decode").is_some_and(is_mapped)
        && parameter(stream, "ColorTransform").is_none_or(|transform| transform == 1)
}

/// How many rows of a 1-bit image its data holds. hayro fills in the rest without a word.
pub(super) fn bilevel_rows(stream: &Stream) -> Option<usize> {
    let (width, height) = stated_size(stream).filter(|_| is_bilevel(stream))?;
    // JBIG2 is decoded whole or not at all, and slowly.
    if stream.filters().contains(&Filter::Jbig2Decode) {
        return None;
    }
    // Of an indexed image, the fax decoder gives packed rows, and only those that it has found.
    let packed = ImageDecodeParams { is_indexed: true, width, height, ..Default::default() };
    let decoded = stream.decoded_image(&packed).ok()?;
    let width = decoded.image_data.map_or(width, |image| image.width);
    decoded.data.len().checked_div(width.div_ceil(8) as usize)
}

fn stated_size(stream: &Stream) -> Option<(u32, u32)> {
    let side = |short, long| stream.dict().get(short).or(stream.dict().get(long));
    side("W", "Width").zip(side("H", "Height"))
}

/// The size that the decoder goes by, where that is not the stated one.
fn coded_size(stream: &Stream) -> Option<(u32, u32)> {
    let size_at = |data: &[u8], at: usize| match data.get(at..)?.as_chunks().0 {
        &[width, height, ..] => Some((u32::from_be_bytes(width), u32::from_be_bytes(height))),
        _ => None,
    };
    match stream.filters()[..] {
        [.., Filter::CcittFaxDecode] => {
            Some((parameter(stream, "Columns").unwrap_or(FAX_COLUMNS), stated_size(stream)?.1))
        }
        [Filter::JpxDecode] => {
            let data = stream.raw_data();
            size_at(&data, data.windows(4).position(|word| word == JPX_START)? + 8)
        }
        [Filter::Jbig2Decode] => {
            let data = stream.raw_data();
            // A page in stripes leaves its height open.
            size_at(&data, 11).filter(|size| data[4] == JBIG2_PAGE && size.1 != u32::MAX)
        }
        _ => None,
    }
}

/// A number among the parameters of a stream's filters.
fn parameter(stream: &Stream, key: &str) -> Option<u32> {
    match stream.dict().get("DP").or(stream.dict().get("DecodeParms"))? {
        Object::Dict(parameters) => parameters.get(key),
        Object::Array(each) => {
            each.filter_iter::<Dict>().find_map(|parameters| parameters.get(key))
        }
        _ => None,
    }
}
