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

use crate::contour;
use crate::drawing::Drawing;
use crate::error::Result;
use crate::image::Image;
use crate::ink::{self, Ink};

/// Traces an image.
///
/// The result is the same on any number of threads; the work runs in the current rayon pool.
///
/// # Errors
///
/// An option is out of its range, or the image is over a limit of the chosen [`Mode`].
pub fn trace(image: &Image, options: &TraceOptions) -> Result<Drawing> {
    options.check()?;
    let ink = || -> Result<Ink> {
        let ink = ink::separate(image, options.hints());
        contour::refuse_crowded(&ink, outline::edge(options))?;
        Ok(ink)
    };
    let drawing = match &options.mode {
        Mode::Outline => outline::trace(&ink()?, options),
        Mode::Centerline => centerline::trace(&ink()?, options)?,
        Mode::Color(palette) => color::trace(image, palette, options),
    };
    Ok(Drawing { dpi: image.dpi(), ..drawing })
}
