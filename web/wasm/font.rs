//! The module that converts fonts.

mod host;

use punchcut::task::{self, Flags, FontSource, KeptFont, TaskInput};
use wasm_bindgen::prelude::*;

use host::{NamedBytes, Outcome};

/// Converts one font, several sizes of one, or the scans that make one. WOFF2 is left for the module
/// `extra` to compress.
#[wasm_bindgen]
pub fn convert_font(files: Vec<NamedBytes>, text: Option<NamedBytes>, flags: &str) -> Outcome {
    let source = FontSource::Files(files.iter().map(TaskInput::from).collect());
    let text = text.as_ref().map(TaskInput::from);
    host::run(|| {
        let font = KeptFont::convert(source, text, &Flags::from_json(flags)?)?;
        Ok((font.uncompressed()?, font.report().to_string()))
    })
}

/// Whether a file is meant as a bitmap font.
#[wasm_bindgen]
pub fn is_font(file: &NamedBytes) -> bool {
    task::is_font(file.name().as_ref(), &file.bytes())
}
