//! Converts bitmap fonts to outline fonts.

mod model;

mod outline;
mod write;

mod convert;

pub use convert::{ConvertOptions, OutlineFont, convert, convert_with_progress};
pub use model::{BitmapFont, Slant};
pub use outline::Style;
pub use write::FontFormat;
