//! A measured or guessed point of a centre line.

use kurbo::Point;

use crate::stroke::gauge::Spot;

/// A point of the centre line.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mark {
    pub spot: Spot,
    /// 1 for a good measurement, and less for a disturbed one or a guess.
    pub trust: f64,
}

impl Mark {
    /// A point that follows from the arms around it. It holds the fit in place, but cannot bend it.
    pub fn guess(at: Point, radius: f64) -> Self {
        Self { spot: Spot { at, radius }, trust: 0.3 }
    }
}
