//! Tells an image's ink from its paper.

mod coverage;
mod flat;
mod gamma;
mod level;
mod polarity;
mod render;
mod scan;
#[cfg(test)]
mod tests;
mod tone;

pub(crate) use coverage::{Coverage, Ink};
pub(crate) use flat::{Artwork, Paints, bounded, soften};

use crate::image::{Bits, Image, Pixels};
use tone::Tone;

/// What the user has said about the ink; the rest is measured.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Hints {
    /// The brightness of the edge, from 0 to 1.
    pub threshold: Option<f64>,
    /// Whether the light parts are the ink, or with `range` the values outside it.
    pub invert: Option<bool>,
    /// The band of values that is ink, in the file's own units.
    pub range: Option<(f64, f64)>,
}

/// Tells an image's ink from its paper.
pub(crate) fn separate(image: &Image, hints: Hints) -> Ink {
    if image.width == 0 || image.height == 0 {
        return Ink::bilevel(Bits::new(image.width, image.height));
    }
    if let Pixels::Bilevel(bits, colors) = &image.pixels {
        return level::of_two_colors(bits, *colors, hints);
    }
    if let Some(range) = hints.range {
        return level::band(image, range, hints.invert == Some(true));
    }
    let tone = Tone::of(image, hints.invert);
    let ink = if let Some(threshold) = hints.threshold {
        level::cut(&tone.grey, if tone.inverted { 1.0 - threshold } else { threshold })
    } else if let Some(contrast) = tone.color_contrast() {
        render::separate(&contrast.plane).unwrap_or_else(|| {
            scan::separate(if contrast.shows_in_grey { &tone.grey } else { &contrast.plane })
        })
    } else {
        render::separate(&tone.grey).unwrap_or_else(|| scan::separate(&tone.grey))
    };
    Ink { inverted: tone.inverted, ..ink }
}
