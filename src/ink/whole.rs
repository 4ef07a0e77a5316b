//! Ink in whole pixels: each is ink or paper by its own value, whatever lies beside it.

use super::polarity::{LEAST_CONTRAST, MIDDLE_GREY};
use super::tone::Tone;
use super::{Found, Hints, Ink, Paper, colors, level};
use crate::image::{Bits, Image, Pixels};
use crate::warning::Warning;

/// Finds the pixels that are ink. No sheet is looked for, and marks are judged only if the hints say
/// what becomes of faint ones.
pub(crate) fn find_whole_pixels(image: &Image, hints: Hints) -> Found {
    let is_measured = hints.threshold.is_none() && hints.range.is_none();
    if matches!(image.pixels, Pixels::Bilevel(..)) || is_measured && hints.faint.is_some() {
        return super::find(image, Hints { paper: Paper::None, full_size: true, ..hints });
    }
    if let Some(range) = hints.range {
        return Found::plain(level::whole_band(image, range, hints.invert == Some(true)));
    }
    let tone = Tone::of(image, hints.invert);
    let grey = if is_measured { tone.of_render() } else { tone.grey.borrowed() };
    let edge = match (hints.threshold, grey.extremes()) {
        (Some(threshold), _) => 255.0 * if tone.inverted { 1.0 - threshold } else { threshold },
        (None, (darkest, paper)) if paper - darkest < LEAST_CONTRAST => MIDDLE_GREY.into(),
        (None, (darkest, paper)) => f64::from(darkest).midpoint(paper.into()),
    };
    let bits = Bits::from_bytes(image.width, image.height, &grey.data, |v| f64::from(v) < edge);
    let mut found = Found::plain(Ink { inverted: tone.inverted, ..Ink::bilevel(bits) });
    if is_measured && colors::are_several(image, &found.ink, found.placement) {
        found.warnings.push(Warning::ColorsFlattened);
    }
    found
}
