//! Colours as points in a space where an anti-aliased pixel lies on the line between two of them.

use nalgebra::{Vector3, Vector4};

use crate::drawing::Color;

/// Brightness, two colour differences and alpha, in levels, with alpha multiplied in. The first three
/// are JPEG's channels.
pub(crate) type Tint = Vector4<f32>;

/// The weights of red, green and blue in brightness, by Rec. 601.
const LUMA: [f32; 3] = [0.299, 0.587, 0.114];

/// What brings the differences of blue and red from brightness to a range of 255 levels.
const CHROMA: [f32; 2] = [0.564, 0.713];

/// The tint of a pixel whose alpha is not multiplied in.
#[inline]
pub(crate) fn of(color: [u8; 4]) -> Tint {
    let [r, g, b, alpha] = color.map(f32::from);
    let (y, share) = (LUMA[0] * r + LUMA[1] * g + LUMA[2] * b, alpha * (1.0 / 255.0));
    Tint::new(y * share, CHROMA[0] * (b - y) * share, CHROMA[1] * (r - y) * share, alpha)
}

/// The tint of an opaque colour.
pub(crate) fn of_color(Color { r, g, b }: Color) -> Tint {
    of([r, g, b, 255])
}

/// Red, green and blue with alpha still multiplied in. They may lie out of range.
pub(crate) fn to_rgb(tint: Tint) -> Vector3<f32> {
    let (b, r) = (tint.x + tint.y / CHROMA[0], tint.x + tint.z / CHROMA[1]);
    Vector3::new(r, (tint.x - LUMA[0] * r - LUMA[2] * b) / LUMA[1], b)
}

/// The nearest colour and opacity that can be written.
pub(crate) fn to_color(tint: Tint) -> (Color, f64) {
    let rgb = (to_rgb(tint) * (255.0 / tint.w.max(1e-3))).map(|level| level.round() as u8);
    let opacity = f64::from(tint.w.round().clamp(0.0, 255.0)) / 255.0;
    (Color { r: rgb.x, g: rgb.y, b: rgb.z }, opacity)
}

/// The nearest tint that a pixel can have.
pub(crate) fn rounded(tint: Tint) -> Tint {
    let (Color { r, g, b }, _) = to_color(tint);
    of([r, g, b, tint.w.round() as u8])
}

/// The share of `to` in the mix of two tints that is nearest to a third, and the squared distance left.
#[inline]
pub(crate) fn unmix(tint: Tint, from: Tint, to: Tint) -> (f32, f32) {
    let span = to - from;
    let share = ((tint - from).dot(&span) / span.norm_squared().max(1e-6)).clamp(0.0, 1.0);
    (share, (from + span * share - tint).norm_squared())
}

/// The index of the nearest of some tints, and its squared distance.
#[inline]
pub(crate) fn nearest(tint: Tint, among: impl Iterator<Item = Tint>) -> (usize, f32) {
    let distances = among.map(|other| (other - tint).norm_squared()).enumerate();
    distances.fold((0, f32::MAX), |best, next| if next.1 < best.1 { next } else { best })
}
