//! Turns the samples of a TIFF page into grey or RGB, with plain alpha.

use super::chunks::SamplePlane;
use super::format::{Number, Photometric, PixelFormat};
use crate::error::Result;
use crate::image::Image;
use crate::image::decode::directory::{Tag, Tags};
use crate::image::decode::samples::{Samples, grey_ramp, indexed};
use crate::image::decode::{corrupt, reserve, zeroed};

/// The image of a page. `layers` holds all the channels in one, or else one for each that is used.
pub(super) fn image(
    tags: &Tags,
    (width, height): (usize, usize),
    format: &PixelFormat,
    layers: Vec<SamplePlane>,
) -> Result<Image> {
    let (bits, channels) = (format.bits, format.used.len());
    if format.stored == 1 && 8 % bits == 0 {
        let rows = layers[0].data.chunks_exact(layers[0].stride);
        return indexed((width, height), bits, rows, &palette(tags, format)?);
    }
    reserve((width * height * channels).saturating_mul(2 * bits.div_ceil(8).max(2)))?;
    let data = interleave(layers, (width, height), format)?;
    if format.photometric == Photometric::Palette {
        let (colors, top) = (palette(tags, format)?, (1 << bits) - 1);
        let pixels = data.chunks_exact(channels).flat_map(|pixel| {
            let [r, g, b, _] = colors[usize::from(pixel[0])];
            [r, g, b, pixel.get(1).map_or(255, |&alpha| (usize::from(alpha) * 255 / top) as u8)]
        });
        return Samples::Bytes(pixels.collect()).into_image(width, height, 4);
    }
    let mut samples = widen(data, format);
    let channels = match &mut samples {
        Samples::Bytes(values) => to_rgb(values, format, 255.0, |v| (v + 0.5) as u8),
        Samples::Words(values, _) => to_rgb(values, format, 65535.0, |v| (v + 0.5) as u16),
    };
    samples.into_image(width, height, channels)
}

/// The colours of the values of a single sample of up to 8 bits.
fn palette(tags: &Tags, format: &PixelFormat) -> Result<Vec<[u8; 4]>> {
    let mut colors = grey_ramp(format.bits);
    if format.photometric == Photometric::WhiteIsZero {
        colors.reverse();
    } else if format.photometric == Photometric::Palette {
        let (map, count) = (tags.numbers(Tag::ColorMap), colors.len());
        if map.len() < 3 * count {
            return Err(corrupt("TIFF", "its palette is missing or cut short"));
        }
        // Old programs write 8-bit colours where 16 are due.
        let shift = if map.iter().all(|&value| value < 256) { 0 } else { 8 };
        for (i, color) in colors.iter_mut().enumerate() {
            (0..3).for_each(|c| color[c] = (map[c * count + i] >> shift) as u8);
        }
    }
    Ok(colors)
}

/// The samples that are used, pixel by pixel, each in whole bytes.
fn interleave(
    mut layers: Vec<SamplePlane>,
    (width, height): (usize, usize),
    format: &PixelFormat,
) -> Result<Vec<u8>> {
    let (bits, channels, size) = (format.bits, format.used.len(), format.bits.div_ceil(8));
    let is_planar = format.is_planar;
    if layers.len() == 1 && bits % 8 == 0 && (is_planar || channels == format.stored) {
        return Ok(layers.swap_remove(0).data);
    }
    let mut data = zeroed(width * height * channels * size)?;
    for (channel, &place) in format.used.iter().enumerate() {
        let (layer, first, step) =
            if is_planar { (&layers[channel], 0, 1) } else { (&layers[0], place, format.stored) };
        let rows = data.chunks_exact_mut(width * channels * size);
        for (out, row) in rows.zip(layer.data.chunks_exact(layer.stride)) {
            let slots = out[channel * size..].chunks_mut(channels * size);
            for (slot, i) in slots.zip((first..).step_by(step)) {
                match bits {
                    8 => slot[0] = row[i],
                    16 | 32 | 64 => slot[..size].copy_from_slice(&row[i * size..][..size]),
                    ..8 => slot[0] = packed(row, i, bits) as u8,
                    _ => slot[..2].copy_from_slice(&packed(row, i, bits).to_ne_bytes()),
                }
            }
        }
    }
    Ok(data)
}

/// One of a row of values of under 16 bits, which are packed from the top of each byte.
fn packed(row: &[u8], index: usize, bits: usize) -> u16 {
    let at = index * bits;
    let word = u32::from_be_bytes(std::array::from_fn(|i| row.get(at / 8 + i).map_or(0, |&b| b)));
    (word << (at % 8) >> (32 - bits)) as u16
}

/// Brings samples of any type to 8 or 16 bits. Signed, wide and floating-point values are
/// spread over the range that they use, which takes in 0 and 1.
fn widen(mut data: Vec<u8>, format: &PixelFormat) -> Samples {
    fn spread<const N: usize>(data: &[u8], top: f64, read: impl Fn([u8; N]) -> f64) -> Samples {
        Samples::spread(data.as_chunks().0.iter().map(|&bytes| read(bytes)), top)
    }
    match (format.number, format.bits) {
        (Number::Unsigned, 8) => Samples::Bytes(data),
        (Number::Unsigned, bits @ ..8) => {
            let ramp = grey_ramp(bits);
            data.iter_mut().for_each(|value| *value = ramp[usize::from(*value)][0]);
            Samples::Bytes(data)
        }
        (Number::Unsigned, bits @ ..16) => {
            spread(&data, f64::from((1 << bits) - 1), |bytes| u16::from_ne_bytes(bytes).into())
        }
        (Number::Unsigned, 16) => Samples::words(&data, u16::from_ne_bytes),
        (Number::Unsigned, _) => spread(&data, 1.0, |bytes| u32::from_ne_bytes(bytes).into()),
        (Number::Signed, 16) => spread(&data, 1.0, |bytes| i16::from_ne_bytes(bytes).into()),
        (Number::Signed, _) => spread(&data, 1.0, |bytes| i32::from_ne_bytes(bytes).into()),
        (Number::Float, 32) => spread(&data, 1.0, |bytes| f32::from_ne_bytes(bytes).into()),
        (Number::Float, _) => spread(&data, 1.0, f64::from_ne_bytes),
    }
}

/// Converts to grey or RGB with plain alpha, in place. Gives the number of channels left.
fn to_rgb<T: Copy + Into<f32>>(
    values: &mut Vec<T>,
    format: &PixelFormat,
    full: f32,
    round: impl Fn(f32) -> T,
) -> usize {
    let (photometric, used) = (format.photometric, format.used.len());
    if matches!(photometric, Photometric::BlackIsZero | Photometric::Rgb)
        && !format.is_premultiplied
    {
        return used;
    }
    let (count, kept) = (values.len() / used, used - usize::from(photometric == Photometric::Cmyk));
    for i in 0..count {
        let mut p = [0.0; 5];
        (0..used).for_each(|c| p[c] = values[i * used + c].into());
        if format.is_premultiplied && photometric != Photometric::YCbCr {
            (0..used - 1).for_each(|c| p[c] = (p[c] * (full / p[used - 1].max(1.0))).min(full));
        }
        match photometric {
            Photometric::Cmyk => {
                let [r, g, b] = [0, 1, 2].map(|c| (full - p[c]) * (full - p[3]) / full);
                p = [r, g, b, p[4], 0.0];
            }
            Photometric::YCbCr => {
                let (y, cb, cr) = (p[0], p[1] - (full + 1.0) / 2.0, p[2] - (full + 1.0) / 2.0);
                p = [
                    y + 1.402 * cr,
                    y - 0.344_136 * cb - 0.714_136 * cr,
                    y + 1.772 * cb,
                    p[3],
                    0.0,
                ];
            }
            Photometric::WhiteIsZero => p[0] = full - p[0],
            _ => {}
        }
        (0..kept).for_each(|c| values[i * kept + c] = round(p[c]));
    }
    values.truncate(count * kept);
    kept
}
