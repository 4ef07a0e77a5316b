//! What it costs for two fitted segments to meet at a site.

use kurbo::Vec2;

use super::Settings;
use super::span::{End, Span};
use crate::corner::CORNER_ANGLE;
use crate::tune::t;

/// The end of a chain of segments, and how firmly the chain holds it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Arrival {
    pub end: End,
    /// The variance of the offset, its covariance with the angle, and the variance of the angle.
    spread: [f64; 3],
}

/// The disagreement between an arrival and the start of a span: offset and angle, and the inverse
/// of their covariance.
struct Mismatch {
    by: [f64; 2],
    inverse: [f64; 3],
}

impl Mismatch {
    #[inline]
    fn new(arrival: &Arrival, span: &Span) -> Self {
        let (start, c) = (&span.ends[0], &span.covariance);
        let a = arrival.spread[0] + f64::from(c[0][0]) + 1e-6;
        let b = arrival.spread[1] + f64::from(c[0][1]);
        let d = arrival.spread[2] + f64::from(c[1][1]) + 1e-8;
        let scale = 1.0 / (a * d - b * b).max(1e-3 * a * d);
        let by = [arrival.end.offset - start.offset, start.tangent.cross(arrival.end.tangent)];
        Self { by, inverse: [d * scale, -b * scale, a * scale] }
    }

    /// `uᵀ inverse v`.
    #[inline]
    fn product(&self, u: [f64; 2], v: [f64; 2]) -> f64 {
        let [a, b, d] = self.inverse;
        u[0] * (a * v[0] + b * v[1]) + u[1] * (b * v[0] + d * v[1])
    }
}

impl Arrival {
    /// The end of a span that starts at a corner.
    #[inline]
    pub fn alone(span: &Span) -> Self {
        let c = &span.covariance;
        Self { end: span.ends[1], spread: [c[2][2], c[2][3], c[3][3]].map(f64::from) }
    }

    /// The end of a span that has been bent to leave this arrival smoothly: a Kalman update.
    #[inline]
    pub fn through(&self, span: &Span) -> Self {
        let (mismatch, mut next) = (Mismatch::new(self, span), Self::alone(span));
        let [offset, angle] =
            [2, 3].map(|row| [0, 1].map(|column| f64::from(span.covariance[row][column])));
        let turn = mismatch.product(angle, mismatch.by);
        let tangent = next.end.tangent + next.end.tangent.turn_90() * turn;
        next.end = End {
            offset: next.end.offset + mismatch.product(offset, mismatch.by),
            tangent: tangent / tangent.length(),
        };
        next.spread[0] = (next.spread[0] - mismatch.product(offset, offset)).max(0.0);
        next.spread[1] -= mismatch.product(offset, angle);
        next.spread[2] = (next.spread[2] - mismatch.product(angle, angle)).max(0.0);
        next
    }

    /// The error added by making a span leave this arrival smoothly.
    #[inline]
    pub fn smooth_cost(&self, span: &Span, price: f64) -> f64 {
        if self.end.tangent.dot(span.ends[0].tangent) < 1.0 - t!("smoothcos", 0.2) {
            return 200.0 * price;
        }
        let mismatch = Mismatch::new(self, span);
        t!("joink", 1.0) * mismatch.product(mismatch.by, mismatch.by)
            + t!("joina", 4.0) * price * mismatch.by[1] * mismatch.by[1]
    }

    /// The tangent that this arrival and a span agree on.
    pub fn shared_tangent(&self, span: &Span) -> Vec2 {
        let (mismatch, start) = (Mismatch::new(self, span), span.ends[0].tangent);
        let row = [0, 1].map(|column| f64::from(span.covariance[1][column]));
        let tangent = start + start.turn_90() * mismatch.product(row, mismatch.by).clamp(-0.7, 0.7);
        tangent / tangent.length()
    }
}

/// Prices corners.
pub(super) struct Corners {
    price: f64,
    /// The cosine of the least turn that the corner angle makes a corner.
    sharp: f64,
    /// The cosine of the least turn that stays sharp where the samples leave no doubt.
    shallow: f64,
    rounding: f64,
    noise: f64,
}

impl Corners {
    pub fn new(settings: &Settings) -> Self {
        let turn = (180.0 - settings.corner_angle).to_radians();
        let least =
            if settings.corner_angle < CORNER_ANGLE { turn } else { turn.min(t!("shallow", 0.2)) };
        let precision = &settings.precision;
        Self {
            price: settings.price,
            sharp: turn.cos(),
            shallow: least.cos(),
            rounding: precision.rounding,
            noise: precision.noise,
        }
    }

    /// The price of a corner between two sides, plus the error of the samples left out around it.
    ///
    /// The site should lie just inside the corner, by as much as the raster rounds it off.
    #[inline]
    pub fn cost(&self, before: &End, after: &End) -> f64 {
        let (cosine, sine) =
            (before.tangent.dot(after.tangent), before.tangent.cross(after.tangent));
        if cosine > self.shallow || cosine < -0.9995 {
            return 100.0 * self.price;
        }
        let inside = [before.offset, after.offset].map(|offset| -offset * sine.signum());
        let half_sine = (0.5 - 0.5 * cosine).sqrt();
        let inset = t!("inset", 0.2) * (self.rounding - t!("inset0", 0.4)).max(0.0) * half_sine;
        let gap =
            ((inside[0].min(inside[1]) - inset).abs() - t!("gapdead", 0.5) * self.noise).max(0.0);
        let reach = apex(before, after).length();
        let tangent = 2.0 * half_sine * half_sine / sine.abs();
        let beyond = (reach
            - t!("reachc", 0.8)
            - (t!("reacht1", 0.3) * self.rounding + t!("reacht", 0.2)) * tangent)
            .max(0.0);
        let price = if cosine > self.sharp { t!("pshallow", 1.0) } else { t!("pcorner", 0.2) };
        let wide = (inside[0].abs().max(inside[1].abs())
            - t!("wide0", 0.4)
            - t!("wide1", 0.4) * self.rounding)
            .max(0.0);
        let outside = (-inside[0].min(inside[1]) - self.noise).max(0.0);
        let misfit = t!("gapw", 1.0) * gap * gap
            + t!("beyondw", 0.1) * beyond * beyond
            + t!("widew", 0.5) * wide * wide
            + t!("outw", 0.3) * outside * outside;
        price * self.price + misfit
    }
}

/// From a site to where the tangents of two sides meet.
#[inline]
pub(super) fn apex(before: &End, after: &End) -> Vec2 {
    (after.tangent * before.offset - before.tangent * after.offset)
        / before.tangent.cross(after.tangent)
}
