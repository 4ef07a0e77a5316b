//! Converts bitmap fonts to outline fonts.

mod model;

pub use model::{BitmapFont, Slant};
