//! The pipeline from an image to a drawing.

mod centerline;
mod color;
mod options;
mod outline;
mod redraw;
mod refine;
mod untangle;

pub use options::{Fit, Layers, Mode, Palette, TraceOptions};
pub(crate) use outline::trace as trace_outlines;

use crate::drawing::Drawing;
use crate::error::Result;
use crate::ink::{self, Image, Ink};

/// Traces an image.
pub fn trace(image: &Image, options: &TraceOptions) -> Result<Drawing> {
    let ink = || -> Ink { ink::separate(image, options.hints()) };
    let drawing = match &options.mode {
        Mode::Outline => outline::trace(&ink(), options),
        Mode::Centerline => centerline::trace(&ink(), options)?,
        Mode::Color(palette) => color::trace(image, palette, options),
    };
    Ok(Drawing { dpi: image.dpi(), ..drawing })
}
