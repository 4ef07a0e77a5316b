//! What is told of a drawing or a font, as the fields of `--json`.

use serde_json::{Value, json};

use crate::drawing::{Drawing, Figures, ImageKind};
use crate::flags::font::{FORMATS, SLANTS, STYLES};
use crate::flags::values::name_of;
use crate::font::{BitmapFont, FontFormat, OutlineFont, Style};
use crate::warning::Warning;

/// The note for an image whose light parts were taken as its ink, though nobody asked for that.
pub(crate) const INVERTED: &str = "light on dark, so inverted; --no-invert traces the dark parts";

/// Adds the fields of one JSON object to another.
pub(crate) fn extend(json: &mut Value, more: Value) {
    if let (Value::Object(json), Value::Object(more)) = (json, more) {
        json.extend(more);
    }
}

/// Adds a drawing's size, figures and `warnings` to a JSON object.
pub(crate) fn add_drawing(json: &mut Value, drawing: &Drawing, warnings: &[Warning]) {
    json["width"] = drawing.width.into();
    json["height"] = drawing.height.into();
    json["inverted"] = drawing.inverted.into();
    add_figures(json, drawing.figures);
    json["kind"] = match drawing.kind {
        ImageKind::Bilevel => "bilevel",
        ImageKind::Render => "render",
        ImageKind::Scan => "scan",
    }
    .into();
    json["warnings"] = warnings.iter().map(Warning::to_string).collect();
}

/// Adds a font's names, metrics, figures and warnings to a JSON object.
pub(crate) fn add_font(
    json: &mut Value,
    format: FontFormat,
    style: Style,
    source: &BitmapFont,
    converted: &OutlineFont,
) {
    let fields = json!({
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
    extend(json, fields);
    add_figures(json, converted.figures());
    json["warnings"] = [source.warnings(), converted.warnings()].concat().into();
}

/// Adds a drawing's or a font's counts and fit errors to a JSON object.
fn add_figures(json: &mut Value, figures: Figures) {
    let rounded = |pixels: f64| (pixels * 1e4).round() / 1e4;
    json["contours"] = figures.contours.into();
    json["lines"] = figures.lines.into();
    json["curves"] = figures.curves.into();
    json["corners"] = figures.corners.into();
    json["mean_error"] = rounded(figures.mean_error).into();
    json["max_error"] = rounded(figures.max_error).into();
}
