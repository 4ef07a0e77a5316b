//! The flags that say how one image is traced, one font converted or one curve fitted.
//!
//! They are defined once, for clap. The command takes them as words, and the bindings by [name](Flags).
//! Their structs have no doc comments, which clap would take for the command's description.

mod export;
pub(crate) mod fit;
pub(crate) mod font;
mod font_values;
mod level;
mod named;
mod trace;
pub(crate) mod values;

pub(crate) use fit::FitFlags;
pub(crate) use font::FontFlags;
pub use named::Flags;
pub(crate) use trace::TraceFlags;
