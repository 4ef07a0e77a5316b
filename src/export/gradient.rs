//! What the formats ask of a gradient: whether it can be drawn, and stops in rising order.

use crate::drawing::{Gradient, Stop};

/// The largest coefficient of a gradient's transform or of its inverse. It is far beyond any image
/// in pixels, and still a number that every format holds.
const MAX_COEFFICIENT: f64 = 1e9;

/// Whether a gradient has stops to blend, and a transform that neither collapses nor overflows.
pub(super) fn is_drawable(gradient: &Gradient) -> bool {
    let both = [gradient.transform, gradient.transform.inverse()].map(|way| way.as_coeffs());
    gradient.stops.len() > 1
        && both.as_flattened().iter().all(|value| value.abs() <= MAX_COEFFICIENT)
}

/// The stops as SVG reads them: offsets and opacities from 0 to 1, and no offset below the last.
pub(super) fn stops(gradient: &Gradient) -> impl Iterator<Item = Stop> {
    gradient.stops.iter().scan(0.0, |offset: &mut f64, stop| {
        *offset = offset.max(stop.offset).min(1.0);
        Some(Stop { offset: *offset, color: stop.color, opacity: opacity(stop.opacity) })
    })
}

/// An opacity from 0 to 1. One that is no number is opaque.
pub(super) fn opacity(value: f64) -> f64 {
    if value.is_nan() { 1.0 } else { value.clamp(0.0, 1.0) }
}
