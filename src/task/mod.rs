//! One trace, font or fit as flags describe it: what the command and the bindings share.
//!
//! It is not part of the library's API, and may change in any release.

mod file;
mod fit;
mod font;
mod input;
mod kept;
mod methods;
mod purpose;
pub(crate) mod report;
mod trace;

pub use file::trace_file;
pub use fit::FitOutcome;
pub use font::{FontSource, KeptFont, to_woff2};
pub use input::TaskInput;
pub use kept::{KeptDrawing, Written};
pub use purpose::{is_font, shows_form};
pub(crate) use trace::TraceTask;

pub use crate::flags::Flags;
pub use crate::output::write_file;

/// What the user is told of a panic.
pub const BUG: &str = "punchcut failed on this file; this is a bug";
