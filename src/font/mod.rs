//! Converts bitmap fonts to outline fonts.

mod accent;
mod area;
mod charset;
mod evidence;
mod model;
mod skeleton;

mod form;
mod read;

mod outline;
mod write;

mod convert;

pub use convert::{ConvertOptions, OutlineFont, convert, convert_with_progress};
pub use form::{Form, FormOptions, FormPaper};
pub use model::{BitmapFont, Slant};
pub use outline::Style;
pub use read::ReadOptions;
pub use write::FontFormat;

#[cfg(feature = "cli")]
pub(crate) use {
    evidence::PrintedPage,
    model::Picture,
    read::{files::file_stem, files::read_stream, names::weight_named, text::text_of},
    write::Names,
};
