//! The module that traces images.

mod host;

use punchcut::task::{self, Flags, TaskInput};
use wasm_bindgen::prelude::*;

use host::{NamedBytes, Outcome};

/// Traces an image, as `task::trace_file` does.
#[wasm_bindgen]
pub fn trace(file: &NamedBytes, flags: &str, page: Option<usize>, proof: bool) -> Outcome {
    let file = TaskInput::from(file);
    host::run(|| {
        let (bytes, report) = task::trace_file(file, &Flags::from_json(flags)?, page, proof)?;
        Ok((bytes, report.to_string()))
    })
}

/// Whether a picture shows our form for handwriting, or nothing if the file is no picture.
#[wasm_bindgen]
pub fn shows_form(file: &NamedBytes) -> Option<bool> {
    task::shows_form(&file.bytes())
}
