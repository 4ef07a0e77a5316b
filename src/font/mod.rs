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

#[cfg(feature = "proof")]
mod proof;

pub use convert::{ConvertOptions, OutlineFont, convert, convert_with_progress};
pub use form::{Form, FormOptions, FormPaper};
pub use model::{BitmapFont, Slant};
pub use outline::Style;
#[cfg(feature = "proof")]
pub use proof::proof;
pub use read::{BitmapGlyph, ReadOptions};
pub use write::FontFormat;

pub(crate) use read::files::{file_stem, has_font_name, read as read_file, read_stream};
pub(crate) use read::{names::weight_named, shows_form, text::text_of};
pub(crate) use write::{Names, to_woff2};
