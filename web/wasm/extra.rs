//! The module for what is seldom needed and large: WOFF2, with Brotli's tables, and the blank form.

mod host;

use punchcut::font::{Form, FormOptions, FormPaper};
use wasm_bindgen::prelude::*;

use host::{NamedBytes, Outcome};

/// A TrueType font as WOFF2.
#[wasm_bindgen]
pub fn compress(font: &NamedBytes) -> Outcome {
    let font = font.bytes();
    host::run(|| Ok((punchcut::task::to_woff2(&font)?, "{}".into())))
}

/// The form for handwriting, as PDF.
#[wasm_bindgen]
pub fn blank_form(is_letter: bool) -> Outcome {
    let mut options = FormOptions::default();
    options.paper = if is_letter { FormPaper::Letter } else { FormPaper::A4 };
    host::run(|| Ok((Form::new(&options)?.to_pdf()?, "{}".into())))
}
