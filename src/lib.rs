//! Turns bitmaps into outlines.

mod error;
mod limits;
mod output;
mod tune;

mod numeric;

mod ink;

mod contour;

mod corner;

mod fit;

pub mod curve;

mod drawing;

mod trace;

pub mod export;

pub mod font;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

pub use drawing::{Color, Drawing, Figures, Paint, Shape};
pub use error::{Error, ErrorKind, Result};
pub use ink::{Image, Pages, ReadOptions};
pub use kurbo;
pub use trace::{Fit, Layers, Mode, Palette, TraceOptions, trace};
