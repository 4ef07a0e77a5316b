//! Turns bitmaps and bitmap fonts into the outlines that a designer would have drawn: corners sharp
//! and in place, straight edges as single lines, and smooth curves with few nodes.
//!
//! ```
//! use punchcut::export::{self, ExportOptions, Format};
//! use punchcut::{Image, TraceOptions};
//!
//! let image = Image::open("samples/glyph.png")?;
//! let drawing = punchcut::trace(&image, &TraceOptions::default())?;
//!
//! // The letter R is one shape: an outline and a hole, in a kurbo path.
//! assert_eq!((drawing.shapes.len(), drawing.figures.contours), (1, 2));
//! println!("{}", drawing.shapes[0].path.to_svg());
//!
//! let svg = export::to_bytes(&drawing, Format::Svg, &ExportOptions::default())?;
//! assert!(svg.ends_with(b"</svg>\n"));
//! # Ok::<(), punchcut::Error>(())
//! ```
//!
//! | to | use |
//! | --- | --- |
//! | trace outlines, centre lines, colour or exact pixels | [`trace()`] and [`TraceOptions`] |
//! | write SVG, PDF, EPS or DXF | [`export`] |
//! | convert a bitmap font, a printed page or handwriting | [`font`] |
//! | fit a curve to points | [`curve`] |
//! | follow or stop long work | [`Watch`] |
//!
//! Options implement serde's traits, with the names of their fields. A field that is left out has its
//! default, and one that is unknown is an error.
//!
//! The default features are `cli`, which builds the command, `pdf`, which reads PDF files, and `proof`,
//! which writes proof pages. Turn them off for a smaller library.

// Without the command, the helpers that only it calls are unused.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod drawing;
mod error;
mod file_name;
mod limits;
mod warning;
mod watch;

mod output;

mod numeric;

mod image;

mod ink;

mod contour;

mod corner;

mod fit;

pub mod curve;

mod options;

mod outline;

mod stroke;

mod color;

mod pixel;

mod trace;

#[cfg(feature = "tune")]
#[doc(hidden)]
pub mod tuning;

mod cut;

pub mod export;

pub mod font;

#[cfg(feature = "bindings")]
mod flags;

#[cfg(feature = "bindings")]
#[doc(hidden)]
pub mod task;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

/// The examples of the manual are tests too.
#[cfg(doctest)]
#[doc = include_str!("../docs/progress.md")]
struct ProgressPage;

#[cfg(all(doctest, feature = "cli"))]
#[doc = include_str!("../docs/library.md")]
struct LibraryPage;

pub use crate::image::{Image, Pages, PixelBuffer, PixelLayout, ReadOptions, Region};
pub use drawing::{Color, Drawing, Figures, Gradient, GradientKind, ImageKind, Paint, Shape, Stop};
pub use error::{Error, ErrorKind, Result};
pub use ink::{Faint, Paper};
pub use kurbo;
pub use options::{Ends, Fit, Layers, Mode, Palette, TraceOptions};
pub use trace::trace;
pub use warning::Warning;
pub use watch::Watch;
