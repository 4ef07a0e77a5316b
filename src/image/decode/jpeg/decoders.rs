//! The two JPEG decoders.
//!
//! `zune-jpeg` is the faster, and reads the usual files. It is called directly, since the `image`
//! crate runs it only in the lenient mode that fills in lost data without a word. In version 0.5.15
//! it garbles a sequential file with several scans, and rare samplings: `jpeg-decoder` reads those.

use jpeg_decoder::ColorTransform;
use zune_jpeg::errors::DecodeErrors;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use super::markers::Markers;
use crate::error::Result;
use crate::image::decode::{corrupt, cut_short, zeroed};
use crate::watch;

/// What the components of a stream are turned into.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::image::decode) enum JpegColors {
    GreyOrRgb,
    /// They stay as they are, for a file that says itself what they mean.
    AsStored,
}

/// The interleaved samples of a stream. If `is_strict`, a bad code is an error.
pub(super) fn decode(
    bytes: &[u8],
    markers: &Markers,
    colors: JpegColors,
    is_strict: bool,
) -> Result<Vec<u8>> {
    let frame = &markers.frame;
    let is_usual = frame.components.iter().all(|component| {
        let ((x, y), first) = (component.sampling, frame.components[0].sampling);
        (x * y).is_power_of_two() && x <= first.0 && y <= first.1
    });
    if is_usual && (frame.is_progressive() || !markers.has_partial_scan) {
        decode_usual(bytes, colors, is_strict)
    } else {
        decode_rare(bytes, frame.components.len(), colors)
    }
}

fn decode_usual(bytes: &[u8], colors: JpegColors, is_strict: bool) -> Result<Vec<u8>> {
    let fault = |cause: DecodeErrors| {
        corrupt("JPEG", cause.to_string().trim().trim_matches('"')).caused_by(cause)
    };
    // Stray bytes among the headers cost no pixel, so those are always read leniently.
    let options = DecoderOptions::default().set_strict_mode(false);
    let options = options.set_max_width(usize::MAX).set_max_height(usize::MAX);
    let mut decoder = zune_jpeg::JpegDecoder::new_with_options(ZCursor::new(bytes), options);
    decoder.decode_headers().map_err(fault)?;
    let space = match (colors, decoder.input_colorspace()) {
        (JpegColors::AsStored, Some(space)) | (_, Some(space @ ColorSpace::Luma)) => space,
        _ => ColorSpace::RGB,
    };
    decoder.set_options(options.set_strict_mode(is_strict).jpeg_set_out_colorspace(space));
    let mut samples = zeroed(decoder.output_buffer_size().unwrap_or(usize::MAX))?;
    decoder.decode_into(&mut samples).map_err(fault)?;
    Ok(samples)
}

fn decode_rare(bytes: &[u8], components: usize, colors: JpegColors) -> Result<Vec<u8>> {
    let mut decoder = jpeg_decoder::Decoder::new(watch::CheckedReader::new(bytes));
    match (colors, components) {
        (JpegColors::AsStored, 3) => decoder.set_color_transform(ColorTransform::RGB),
        (JpegColors::AsStored, 4) => decoder.set_color_transform(ColorTransform::CMYK),
        _ => {}
    }
    let samples = decoder.decode().map_err(|error| {
        match &error {
            jpeg_decoder::Error::Io(_) => cut_short("JPEG"),
            cause => corrupt("JPEG", cause),
        }
        .caused_by(error)
    })?;
    // Four components come as amounts of ink, which Adobe's files store inverted.
    Ok(match (colors, components) {
        (JpegColors::AsStored, 4) => samples.into_iter().map(|ink| !ink).collect(),
        (JpegColors::GreyOrRgb, 4) => (samples.as_chunks().0.iter())
            .flat_map(|&[c, m, y, k]| [c, m, y].map(|ink| u16::from(!ink) * u16::from(!k) / 255))
            .map(|level| level as u8)
            .collect(),
        _ => samples,
    })
}
