//! How two fitted segments can be made to meet at a candidate.

use kurbo::Vec2;

use super::span::{End, Span, entry};

/// The end of a route of segments, and how firmly the route holds it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Arrival {
    pub end: End,
    /// The variance of the offset, its covariance with the angle, and the variance of the angle.
    spread: [f32; 3],
}

/// The disagreement between an arrival and the start of a span: offset and angle, and the inverse
/// of their covariance.
struct Mismatch {
    by: [f32; 2],
    inverse: [f32; 3],
}

impl Mismatch {
    #[inline(always)]
    fn new(arrival: &Arrival, span: &Span) -> Self {
        let (start, c) = (&span.ends[0], &span.covariance);
        let a = arrival.spread[0] + c[entry(0, 0)] + 1e-6;
        let b = arrival.spread[1] + c[entry(1, 0)];
        let d = arrival.spread[2] + c[entry(1, 1)] + 1e-8;
        let scale = 1.0 / above(a * d - b * b, 1e-3 * a * d);
        let by = [arrival.end.offset - start.offset, start.turn_to(&arrival.end).1];
        Self { by, inverse: [d * scale, -b * scale, a * scale] }
    }

    /// `uᵀ inverse v`.
    #[inline(always)]
    fn product(&self, u: [f32; 2], v: [f32; 2]) -> f32 {
        let [a, b, d] = self.inverse;
        u[0] * (a * v[0] + b * v[1]) + u[1] * (b * v[0] + d * v[1])
    }
}

/// The greater of two numbers, without the care for NaN that makes `max` slow.
#[inline(always)]
pub(super) fn above(value: f32, least: f32) -> f32 {
    if value > least { value } else { least }
}

impl Arrival {
    /// The end of a span that starts at a corner.
    #[inline(always)]
    pub fn alone(span: &Span) -> Self {
        let c = &span.covariance;
        Self { end: span.ends[1], spread: [c[entry(2, 2)], c[entry(3, 2)], c[entry(3, 3)]] }
    }

    /// The end of a span that has been bent to leave this arrival smoothly: a Kalman update.
    #[inline(always)]
    pub fn through(&self, span: &Span) -> Self {
        let (mismatch, Self { end, spread }) = (Mismatch::new(self, span), Self::alone(span));
        let c = &span.covariance;
        let (offset, angle) = ([c[entry(2, 0)], c[entry(2, 1)]], [c[entry(3, 0)], c[entry(3, 1)]]);
        let ([x, y], turn) = (end.tangent, mismatch.product(angle, mismatch.by));
        let scale = 1.0 / (1.0 + turn * turn).sqrt();
        Self {
            end: End {
                offset: end.offset + mismatch.product(offset, mismatch.by),
                tangent: [(x - y * turn) * scale, (y + x * turn) * scale],
                ..end
            },
            spread: [
                above(spread[0] - mismatch.product(offset, offset), 0.0),
                spread[1] - mismatch.product(offset, angle),
                above(spread[2] - mismatch.product(angle, angle), 0.0),
            ],
        }
    }

    /// The error added by making a span leave this arrival smoothly, and the angle between them.
    #[inline(always)]
    pub fn strain(&self, span: &Span) -> (f32, f32) {
        let mismatch = Mismatch::new(self, span);
        (mismatch.product(mismatch.by, mismatch.by), mismatch.by[1])
    }

    /// The tangent that this arrival and a span agree on.
    pub fn shared_tangent(&self, span: &Span) -> Vec2 {
        let (mismatch, start) = (Mismatch::new(self, span), span.ends[0].direction());
        let row = [span.covariance[entry(1, 0)], span.covariance[entry(1, 1)]];
        let turn = mismatch.product(row, mismatch.by).clamp(-0.7, 0.7);
        (start + start.turn_90() * f64::from(turn)).normalize()
    }
}

/// From a candidate to where the tangents of two sides meet.
pub(super) fn apex(before: &End, after: &End) -> Vec2 {
    let (arrive, leave) = (before.direction(), after.direction());
    (leave * f64::from(before.offset) - arrive * f64::from(after.offset)) / arrive.cross(leave)
}
