//! What `punchcut font` tells of a conversion in JSON.

use std::path::Path;

use serde_json::{Value, json};

use crate::error::Error;
use crate::font::{BitmapFont, FontFormat, OutlineFont, Style};
use crate::task::report::add_font;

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
    });
    add_font(&mut report, format, style, source, converted);
    report
}

/// The line for a font of a batch that was not converted.
pub(super) fn failure(input: &Path, error: &Error) -> Value {
    let (input, error) = (input.to_string_lossy(), error.to_string());
    json!({ "input": input, "output": null, "status": "failed", "error": error })
}
