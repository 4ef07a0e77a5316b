//! What `punchcut font` tells of a conversion in JSON.

use std::path::Path;

use serde_json::{Value, json};

use super::args::{FORMATS, SLANTS, STYLES, name_of};
use crate::cli::files;
use crate::error::Error;
use crate::font::{BitmapFont, FontFormat, OutlineFont, Style};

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
