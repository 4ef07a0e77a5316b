//! What the parts of an outline cost, in the unit of its error.

use crate::contour::{BySource, Precision};

/// The price of a line, in pixels of edge that is off by the noise.
const PRICE: BySource<f64> = BySource([12.0, 22.0, 13.0]);

/// The error in prices of a handle that is a whole chord away from its natural length.
const STIFFNESS: f64 = 5.0;

/// How a contour is fitted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Settings {
    pub precision: Precision,
    /// A vertex whose interior angle is under this many degrees is a corner.
    pub corner_angle: f64,
    /// The squared distance, integrated along the edge in px³, that a line must save to be kept.
    /// Everything else is priced in multiples of it.
    pub price: f64,
}

impl Settings {
    pub fn new(precision: Precision, corner_angle: f64) -> Self {
        let source = precision.source;
        Self {
            precision,
            corner_angle,
            price: PRICE.of(source) * precision.noise * precision.noise,
        }
    }

    /// The same for a contour of so many samples. A tolerance as large as the contour itself would
    /// let it become anything, or nothing.
    pub(super) fn for_samples(&self, samples: usize) -> Self {
        let scale = ((1.0 + samples as f64 / 24.0) / self.precision.tolerance).min(1.0);
        let Precision { noise, tolerance, .. } = self.precision;
        let precision =
            Precision { noise: noise * scale, tolerance: tolerance * scale, ..self.precision };
        Self { precision, price: self.price * scale * scale, ..*self }
    }

    /// The error of a handle that is a whole chord away from its natural length.
    pub fn stiffness(&self) -> f64 {
        STIFFNESS * self.price
    }
}
