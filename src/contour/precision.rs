//! How well samples tell the edge. Every tolerance of the later stages derives from this.

use super::Border;
use crate::ink::{Coverage, Ink};

/// What samples were measured on. Each errs in its own way, so each has its own prices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    /// Sharp anti-aliasing without noise.
    Render,
    /// A 1-bit image.
    Bilevel,
    /// Blurred or noisy grey levels, and anything else whose errors are random.
    Scan,
}

impl Source {
    pub fn of(ink: &Ink) -> Self {
        match ink.coverage {
            Coverage::Bilevel(_) => Self::Bilevel,
            Coverage::Grey(_) if ink.noise + ink.blur > 0.0 => Self::Scan,
            Coverage::Grey(_) => Self::Render,
        }
    }
}

/// A constant with a value for a render, for a 1-bit image and for a scan.
///
/// These values were fitted to typefaces; `docs/quality.md` says how.
pub(crate) struct BySource<T>(pub [T; 3]);

impl<T: Copy> BySource<T> {
    #[inline(always)]
    pub fn of(&self, source: Source) -> T {
        self.0[source as usize]
    }
}

/// The noise in pixels that is allowed for on the cleanest edge.
const LEAST_NOISE: BySource<f64> = BySource([0.04, 0.1, 0.1]);

/// How far the pixels alone round a corner off, in pixels.
const LEAST_ROUNDING: BySource<f64> = BySource([0.49, 0.28, 0.55]);

/// The rounding that each pixel of blur adds.
const BLUR_ROUNDING: f64 = 1.18;

/// Measured noise counts this many times over, for neighbouring samples err alike.
const CORRELATION: f64 = 1.2;

/// The roughness in pixels that 8-bit levels and curvature leave on an exact edge.
const EXACT_ROUGHNESS: f64 = 0.008;

/// The default tolerance is this many pixels, plus four times the noise.
const LEAST_TOLERANCE: f64 = 0.4;

/// The least share of the noise that prices go by, however tight the tolerance.
const LEAST_SCALE: f64 = 0.35;

/// A contour of this many pixels is smoothed over all the image's noise.
const LONG_CONTOUR: f64 = 300.0;

/// A short contour is smoothed over no more noise than this, in pixels.
const SHORT_NOISE: BySource<f64> = BySource([0.08, 0.1, 0.08]);

/// The [`Border::fineness`] at which a border is half detail.
const FINE: f64 = 0.09;

/// The noise in pixels that is allowed for on a border that is all detail.
const FINE_NOISE: BySource<f64> = BySource([0.04, 0.035, 0.08]);

/// The uncertainty of a contour's samples, in pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Precision {
    /// Root-mean-square distance of the samples from the true edge.
    pub noise: f64,
    /// How far along the edge the raster rounds a corner off.
    pub rounding: f64,
    /// How far the outline may stray from a sample.
    pub tolerance: f64,
    pub source: Source,
}

impl Precision {
    /// The precision of the samples that an image gives.
    pub fn of(ink: &Ink) -> Self {
        let source = Source::of(ink);
        // A level's error moves the edge by that error over the edge's slope.
        let spread = (1.0 + std::f64::consts::TAU * ink.blur * ink.blur).sqrt();
        let noise = (CORRELATION * ink.noise * spread).hypot(LEAST_NOISE.of(source));
        let rounding = LEAST_ROUNDING.of(source).max(BLUR_ROUNDING * ink.blur + 0.1);
        Self { source, ..Self::new(noise, rounding) }
    }

    /// Samples with random errors, and the tolerance that those call for.
    pub fn new(noise: f64, rounding: f64) -> Self {
        Self { noise, rounding, tolerance: LEAST_TOLERANCE + 4.0 * noise, source: Source::Scan }
    }

    /// The same samples from edges that are rougher by this standard deviation in pixels.
    pub fn roughened(self, roughness: f64) -> Self {
        let extra = CORRELATION * (roughness - EXACT_ROUGHNESS).max(0.0);
        Self {
            source: self.source,
            ..Self::new(self.noise.hypot(extra), self.rounding + 1.5 * extra)
        }
    }

    /// The variance in px² beyond what is allowed for on the cleanest edge.
    pub fn excess_variance(&self) -> f64 {
        (self.noise.powi(2) - LEAST_NOISE.of(self.source).powi(2)).max(0.0)
    }

    /// The precision to which a border is fitted. One that is short or full of fine detail is followed
    /// more closely than its noise deserves, for in small lettering such a wobble is the letter.
    pub fn for_border(self, border: &Border) -> Self {
        let source = self.source;
        let share = (border.headings.len() as f64 / LONG_CONTOUR).sqrt().min(1.0);
        let noise = (share * self.noise).max(self.noise.min(SHORT_NOISE.of(source)));
        let plain = 1.0 / (1.0 + (border.fineness() / FINE).powi(4));
        let least = FINE_NOISE.of(source).min(noise);
        let noise = least + (noise - least) * plain;
        Self { source, ..Self::new(noise, self.rounding) }
    }

    /// The same samples under the user's tolerance, where there is one.
    pub fn within(self, tolerance: Option<f64>) -> Self {
        let Some(tolerance) = tolerance else { return self };
        // A tight tolerance makes the samples no better, least of all those beside a corner.
        let scale = (tolerance / self.tolerance).max(LEAST_SCALE);
        let rounding = self.rounding * (1.0 + 2.0 * (1.0 - scale).max(0.0));
        let rounding = if self.source == Source::Render { rounding } else { self.rounding };
        Self { noise: self.noise * scale, rounding, tolerance, ..self }
    }
}
