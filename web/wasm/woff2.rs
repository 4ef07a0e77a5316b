//! The module that compresses fonts. Brotli's tables are a fifth of all that fonts need.

mod host;

use wasm_bindgen::prelude::*;

use host::{NamedBytes, Outcome};

/// A TrueType font as WOFF2.
#[wasm_bindgen]
pub fn compress(font: &NamedBytes) -> Outcome {
    let font = font.bytes();
    host::run(|| Ok((punchcut::task::to_woff2(&font)?, "{}".into())))
}
