//! How well samples tell the edge.

/// The uncertainty of a contour's samples, in pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Precision {
    /// Root-mean-square distance of the samples from the true edge.
    pub noise: f64,
    /// How far along the edge the raster rounds a corner off.
    pub rounding: f64,
    /// How far the samples must stray from a course to show a feature, and not their own errors.
    pub feature: f64,
    /// How far the outline may stray from a sample.
    pub tolerance: f64,
}

impl Precision {
    /// The default tolerance on an exact edge, in pixels: less than shows at the image's own size.
    const LEAST_TOLERANCE: f64 = 0.4;

    /// The standard deviations within which all but one sample in 16,000 lie.
    pub const DEVIATIONS: f64 = 4.0;

    /// Samples with random errors, and the tolerance that those call for.
    pub fn new(noise: f64, rounding: f64) -> Self {
        let tolerance = Self::LEAST_TOLERANCE + Self::DEVIATIONS * noise;
        Self { noise, rounding, feature: tolerance, tolerance }
    }
}
