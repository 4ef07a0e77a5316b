//! How a TIFF page stores its samples, and which of them make the picture.

use crate::error::{Error, Result};
use crate::image::decode::corrupt;
use crate::image::decode::directory::{Tag, Tags};

/// What the first samples of a pixel mean.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Photometric {
    WhiteIsZero,
    BlackIsZero,
    Rgb,
    Palette,
    Cmyk,
    YCbCr,
}

/// The type of a sample.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Number {
    Unsigned,
    Signed,
    Float,
}

/// The samples of a pixel.
pub(super) struct PixelFormat {
    pub photometric: Photometric,
    pub number: Number,
    /// Bits in a sample.
    pub bits: usize,
    /// Samples in the file.
    pub stored: usize,
    /// The places of those that are used: the colour's, and then any alpha.
    pub used: Vec<usize>,
    /// Whether each channel has strips or tiles of its own.
    pub is_planar: bool,
    pub is_premultiplied: bool,
}

impl PixelFormat {
    pub fn read(tags: &Tags) -> Result<Self> {
        let one_for_all = |tag, name: &str| match tags.numbers(tag)[..] {
            [] => Ok(1),
            [first, ref rest @ ..] if rest.iter().all(|&other| other == first) => Ok(first),
            _ => Err(unsupported(format!("whose channels differ in {name}"))),
        };
        let bits = one_for_all(Tag::BitsPerSample, "depth")?;
        let number = match (one_for_all(Tag::SampleFormat, "type")?, bits) {
            (1 | 4, 1..=16 | 32) | (2, 8) => Number::Unsigned,
            (2, 16 | 32) => Number::Signed,
            (3, 32 | 64) => Number::Float,
            (format, _) => {
                let kind = ["unsigned", "signed", "floating-point"];
                let kind = kind.get((format as usize).wrapping_sub(1)).unwrap_or(&"complex");
                return Err(unsupported(format!("with {kind} samples of {bits} bits")));
            }
        };
        let (photometric, colors) = match tags.number(Tag::PhotometricInterpretation) {
            // Fax programs leave it out.
            None if bits == 1 => (Photometric::WhiteIsZero, 1),
            None => return Err(corrupt("TIFF", "it does not say what its samples mean")),
            Some(0) => (Photometric::WhiteIsZero, 1),
            Some(1) => (Photometric::BlackIsZero, 1),
            Some(2) => (Photometric::Rgb, 3),
            Some(3) if bits <= 8 => (Photometric::Palette, 1),
            Some(3) => return Err(unsupported(format!("with a palette of {bits} bits"))),
            Some(5) => (Photometric::Cmyk, 4),
            Some(6) => (Photometric::YCbCr, 3),
            Some(8..=10) => return Err(unsupported("in Lab colour")),
            Some(32803 | 34892) => return Err(unsupported("with a camera's raw data")),
            Some(other) => return Err(unsupported(format!("in colour space {other}"))),
        };
        let stored = tags.number(Tag::SamplesPerPixel).unwrap_or(1);
        if !(colors as u64..=u16::MAX.into()).contains(&stored) {
            return Err(corrupt(
                "TIFF",
                format!("it has {stored} channels, where {colors} are due"),
            ));
        }
        let (stored, mut extras) = (stored as usize, tags.numbers(Tag::ExtraSamples));
        // Kind 1 is premultiplied alpha and 2 is plain; 0 is a spare channel, such as a selection.
        if extras.is_empty() && stored == colors + 1 {
            extras.push(2);
        }
        let alpha = (stored.saturating_sub(extras.len()).max(colors)..stored)
            .zip(extras)
            .find(|&(_, kind)| matches!(kind, 1 | 2));
        Ok(Self {
            photometric,
            number,
            bits: bits as usize,
            stored,
            used: (0..colors).chain(alpha.map(|(place, _)| place)).collect(),
            is_planar: tags.number(Tag::PlanarConfiguration) == Some(2),
            is_premultiplied: matches!(alpha, Some((_, 1))),
        })
    }
}

/// The error for a kind of TIFF that is not read.
pub(super) fn unsupported(kind: impl std::fmt::Display) -> Error {
    Error::unsupported(format!(
        "TIFF {kind} is not read; convert it with `magick FILE -colorspace sRGB out.png`"
    ))
}
