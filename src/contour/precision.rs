//! How well samples tell the edge. Every tolerance of the later stages derives from this.

use crate::ink::{Coverage, Ink};
use crate::tune::t;

/// The uncertainty of a contour's samples, in pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Precision {
    /// Root-mean-square distance of the samples from the true edge.
    pub noise: f64,
    /// How far along the edge the raster rounds a corner off.
    pub rounding: f64,
    /// How far the outline may stray from a sample.
    pub tolerance: f64,
}

impl Precision {
    /// The precision of the samples that an image gives.
    pub fn of(ink: &Ink) -> Self {
        match ink.coverage {
            Coverage::Bilevel(_) => Self::new(t!("bn", 0.15), t!("br", 0.9)),
            Coverage::Grey(_) => {
                // A level's error moves the edge by that error over the edge's slope.
                let spread = (1.0 + std::f64::consts::TAU * ink.blur * ink.blur).sqrt();
                Self::new(
                    (ink.noise * spread * t!("sn", 1.0)).hypot(t!("gn", 0.04)),
                    t!("gr", 0.45) + t!("sr", 1.3) * ink.blur,
                )
            }
        }
    }

    /// Samples of this noise and rounding, with the tolerance that the noise calls for.
    pub fn new(noise: f64, rounding: f64) -> Self {
        Self { noise, rounding, tolerance: t!("tol0", 0.4) + t!("tol1", 4.0) * noise }
    }

    /// The same samples from edges that are rougher by this standard deviation in pixels.
    pub fn roughened(self, roughness: f64) -> Self {
        let extra = t!("rough", 1.2) * (roughness - t!("_rough0", 0.008)).max(0.0);
        Self::new(self.noise.hypot(extra), self.rounding + t!("roughr", 1.5) * extra)
    }

    /// The precision to which a contour of some length in pixels is fitted. A short one is followed
    /// more closely than its noise deserves, for in small lettering a wobble of that size is the letter.
    pub fn for_length(self, length: usize) -> Self {
        let share = (length as f64 / t!("_longc", 300.0)).sqrt().min(1.0);
        Self::new((share * self.noise).max(self.noise.min(t!("_leastn", 0.12))), self.rounding)
    }

    /// The same samples under the user's tolerance, where there is one.
    pub fn within(self, tolerance: Option<f64>) -> Self {
        let Some(tolerance) = tolerance else { return self };
        Self { noise: self.noise * tolerance / self.tolerance, tolerance, ..self }
    }
}
