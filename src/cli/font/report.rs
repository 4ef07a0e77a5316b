//! What `punchcut font` tells of a conversion: the JSON and the proof page.

use std::path::Path;

use kurbo::Affine;
use rayon::prelude::*;
use serde_json::{Value, json};

use super::args::{FORMATS, SLANTS, STYLES, name_of};
use crate::cli::files;
use crate::error::{Error, Result};
use crate::export::proof::{ProofEntry, font_page};
use crate::font::{BitmapFont, FontFormat, OutlineFont, Picture, Style};
use crate::image::Bits;
use crate::ink::Ink;

pub(super) fn json(
    input: &Path,
    output: &Path,
    format: FontFormat,
    style: Style,
    source: &BitmapFont,
    converted: &OutlineFont,
) -> Value {
    let mut report = json!({
        "input": input.to_string_lossy(),
        "output": output.to_string_lossy(),
        "status": "converted",
        "format": name_of(FORMATS, format),
        "style": name_of(STYLES, style),
        "family": source.family(),
        "subfamily": converted.style_name(),
        "weight": source.weight(),
        "slant": name_of(SLANTS, source.slant()),
        "monospaced": source.is_monospaced(),
        "strikes": converted.strike_sizes(),
        "pixel_size": source.pixel_size(),
        "ascent": source.ascent,
        "descent": source.descent,
        "units_per_em": converted.units_per_em(),
        "units_per_pixel": converted.units_per_pixel(),
        "glyphs": source.glyph_count(),
        "characters": source.chars().count(),
        "kerning_pairs": source.kerning.len(),
        "ligatures": source.ligatures.len(),
        "variants": source.variants.iter().map(|drawings| drawings.len() - 1).sum::<usize>(),
    });
    files::add_figures(&mut report, converted.figures());
    report["warnings"] = [source.warnings(), converted.warnings()].concat().into();
    report
}

/// The line for a font of a batch that was not converted.
pub(super) fn failure(input: &Path, error: &Error) -> Value {
    let (input, error) = (input.to_string_lossy(), error.to_string());
    json!({ "input": input, "output": null, "status": "failed", "error": error })
}

pub(super) fn proof(source: &BitmapFont, converted: &OutlineFont) -> Result<Vec<u8>> {
    let entries = source.glyphs.par_iter().enumerate().map(|(index, glyph)| {
        let blank;
        let (ink, to_ink) = match (&glyph.picture, &glyph.evidence) {
            (_, Some(evidence)) => (&evidence.ink, evidence.to_ink),
            (Picture::Raster(ink), _) => (ink, Affine::IDENTITY),
            (Picture::Vector(_), _) => {
                let size = |pixels: f64| pixels.max(1.0).ceil() as usize;
                let height = f64::from(glyph.top + source.descent);
                blank = Ink::bilevel(Bits::new(size(glyph.advance), size(height)));
                (&blank, Affine::IDENTITY)
            }
        };
        let (left, top) = (f64::from(glyph.left), f64::from(glyph.top));
        let to_picture = Affine::new([1.0, 0.0, 0.0, -1.0, -left, top]);
        let path = to_ink * to_picture * converted.outline(index).unwrap_or_default();
        let (name, character) = (converted.glyph_name(index), glyph.chars.first().copied());
        ProofEntry::glyph(name, character, ink, &path, converted.glyph_figures(index))
    });
    let title = format!("{} {}", source.family(), converted.style_name());
    let font = converted.to_bytes(FontFormat::Ttf)?;
    Ok(font_page(&title, &font, source.pixel_size().into(), entries.collect()))
}
