//! Turns a decoder's interleaved samples into an [`Image`].

use super::{reserve, zeroed};
use crate::error::Result;
use crate::image::{Bits, DeepLevels, Image, Pixels};

/// Interleaved grey, grey and alpha, RGB or RGBA samples.
pub(super) enum Samples {
    Bytes(Vec<u8>),
    /// With the file's own values for 0 and 65535.
    Words(Vec<u16>, (f64, f64)),
}

impl Samples {
    /// 16-bit samples from pairs of bytes.
    pub fn words(data: &[u8], read: impl Fn([u8; 2]) -> u16) -> Self {
        Self::Words(data.as_chunks().0.iter().map(|&pair| read(pair)).collect(), (0.0, 65535.0))
    }

    /// Values spread over the range that they use, which takes in 0 and `top`.
    pub fn spread(values: impl Iterator<Item = f64> + Clone, top: f64) -> Self {
        let (low, high) = (values.clone().filter(|value| value.is_finite()))
            .fold((0.0, top), |(low, high), value| (value.min(low), value.max(high)));
        let words = values.map(|value| ((value - low) / (high - low) * 65535.0 + 0.5) as u16);
        Self::Words(words.collect(), (low, high))
    }

    pub fn into_image(self, width: usize, height: usize, channels: usize) -> Result<Image> {
        let (bytes, depth) = match self {
            Self::Bytes(bytes) => (bytes, None),
            Self::Words(words, span) => {
                let bytes = narrow(&words, channels);
                (bytes, Some(DeepLevels { levels: brightness(words, channels), span }))
            }
        };
        let pixels = match channels {
            1 => Pixels::Grey(bytes),
            2 => {
                reserve(2 * bytes.len())?;
                let pairs = bytes.as_chunks().0.iter();
                Pixels::Rgba(pairs.flat_map(|&[grey, alpha]| [grey, grey, grey, alpha]).collect())
            }
            3 => Pixels::Rgb(bytes),
            _ => Pixels::Rgba(bytes),
        };
        Ok(Image { depth, ..Image::new(width, height, pixels) })
    }
}

/// Rounds to 8 bits. Instruments store 10 or 12 bits in 16 without scaling them, which would
/// round to nearly black, so such grey data is scaled by the bits that it does use.
fn narrow(words: &[u16], channels: usize) -> Vec<u8> {
    let full = match words.iter().copied().max() {
        Some(top @ ..4096) if channels == 1 => {
            (u32::from(top).max(255) + 1).next_power_of_two() - 1
        }
        _ => 65535,
    };
    let scale = 255.0 / full as f32;
    words.iter().map(|&word| (f32::from(word) * scale + 0.5) as u8).collect()
}

fn brightness(words: Vec<u16>, channels: usize) -> Vec<u16> {
    match channels {
        1 => words,
        2 => words.into_iter().step_by(2).collect(),
        _ => (words.chunks_exact(channels).map(|p| [p[0], p[1], p[2]].map(u32::from)))
            .map(|[r, g, b]| ((77 * r + 150 * g + 29 * b + 128) >> 8) as u16)
            .collect(),
    }
}

/// An image from rows of palette indices of 1, 2, 4 or 8 bits, packed from the top of each byte.
/// An index past the palette's end is black.
pub(super) fn indexed<'a>(
    (width, height): (usize, usize),
    bits: usize,
    rows: impl Iterator<Item = &'a [u8]>,
    palette: &[[u8; 4]],
) -> Result<Image> {
    let table: [[u8; 4]; 256] =
        std::array::from_fn(|i| palette.get(i).copied().unwrap_or([0, 0, 0, 255]));
    if bits == 1 {
        reserve(width.div_ceil(64) * 8 * height)?;
        let pixels = Pixels::Bilevel(Bits::from_packed(width, height, rows), [table[0], table[1]]);
        return Ok(Image::new(width, height, pixels));
    }
    let channels = if palette.iter().any(|color| color[3] < 255) {
        4
    } else if palette.iter().all(|&[r, g, b, _]| r == g && g == b) {
        1
    } else {
        3
    };
    let mut data = zeroed(width * height * channels)?;
    for (row, out) in rows.zip(data.chunks_exact_mut(width * channels)) {
        for (x, pixel) in out.chunks_exact_mut(channels).enumerate() {
            let index = usize::from(row[x * bits / 8]) >> (8 - bits - x * bits % 8);
            let color = table[index & ((1 << bits) - 1)];
            pixel.iter_mut().zip(color).for_each(|(to, from)| *to = from);
        }
    }
    Samples::Bytes(data).into_image(width, height, channels)
}

/// The palette of a grey image of 8 bits or fewer, from black to white.
pub(super) fn grey_ramp(bits: usize) -> Vec<[u8; 4]> {
    let top = (1 << bits) - 1;
    (0..=top).map(|i| (i * 255 / top) as u8).map(|grey| [grey, grey, grey, 255]).collect()
}
