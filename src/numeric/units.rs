//! Units of length.

pub(crate) const MM_PER_INCH: f64 = 25.4;

/// The point of PostScript and PDF.
pub(crate) const POINTS_PER_INCH: f64 = 72.0;

/// The resolution of an image that states none: that of a CSS pixel.
pub(crate) const DEFAULT_DPI: f64 = 96.0;
