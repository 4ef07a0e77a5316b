//! What it costs for two fitted segments to meet at a site.

use kurbo::Vec2;

use super::Settings;
use super::span::{End, Span, entry};
use crate::corner::CORNER_ANGLE;
use crate::tune::t;

/// The end of a chain of segments, and how firmly the chain holds it.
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
fn above(value: f32, least: f32) -> f32 {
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
            },
            spread: [
                above(spread[0] - mismatch.product(offset, offset), 0.0),
                spread[1] - mismatch.product(offset, angle),
                above(spread[2] - mismatch.product(angle, angle), 0.0),
            ],
        }
    }

    /// The tangent that this arrival and a span agree on.
    pub fn shared_tangent(&self, span: &Span) -> Vec2 {
        let (mismatch, start) = (Mismatch::new(self, span), span.ends[0].direction());
        let row = [span.covariance[entry(1, 0)], span.covariance[entry(1, 1)]];
        let turn = mismatch.product(row, mismatch.by).clamp(-0.7, 0.7);
        (start + start.turn_90() * f64::from(turn)).normalize()
    }
}

/// Prices knots.
pub(super) struct Joins {
    price: f32,
    /// The cosine of the least turn that the corner angle makes a corner.
    sharp: f32,
    /// The cosine of the least turn that stays sharp where the samples leave no doubt.
    shallow: f32,
    rounding: f32,
    noise: f32,
    /// The added price of a corner on a small contour, whose curves are tight.
    doubt: f32,
}

impl Joins {
    pub fn new(settings: &Settings, samples: usize) -> Self {
        let turn = (180.0 - settings.corner_angle).to_radians();
        let least =
            if settings.corner_angle < CORNER_ANGLE { turn } else { turn.min(t!("shallow", 0.2)) };
        Self {
            price: settings.price as f32,
            sharp: turn.cos() as f32,
            shallow: least.cos() as f32,
            rounding: settings.precision.rounding as f32,
            noise: settings.precision.noise as f32,
            doubt: (t!("small", 0.37)
                / (1.0
                    + (samples as f64 / (t!("smalln", 140.0) * settings.precision.rounding))
                        .powi(2))) as f32,
        }
    }

    /// The error added by making a span leave an arrival smoothly.
    #[inline(always)]
    pub fn smooth(&self, arrival: &Arrival, span: &Span) -> f32 {
        if arrival.end.turn_to(&span.ends[0]).0 < 1.0 - t!("smoothcos", 0.2) as f32 {
            return 200.0 * self.price;
        }
        let mismatch = Mismatch::new(arrival, span);
        t!("joink", 1.0) as f32 * mismatch.product(mismatch.by, mismatch.by)
            + t!("joina", 4.0) as f32 * self.price * mismatch.by[1] * mismatch.by[1]
    }

    /// The price of a corner between two sides, plus the error of the samples left out around it.
    ///
    /// The site should lie just inside the corner, by as much as the raster rounds it off.
    #[inline(always)]
    pub fn corner(&self, before: &End, after: &End) -> f32 {
        let (cosine, sine) = before.turn_to(after);
        if cosine > self.shallow || cosine < -0.9995 {
            return 100.0 * self.price;
        }
        let (a, b) = (-before.offset * sine.signum(), -after.offset * sine.signum());
        let (nearer, farther) = (-above(-a, -b), above(a.abs(), b.abs()));
        let half_sine = (0.5 - 0.5 * cosine).sqrt();
        let inset = t!("inset", 0.18) as f32 * above(self.rounding - 0.4, 0.0) * half_sine;
        let gap = above((nearer - inset).abs() - t!("gapdead", 0.5) as f32 * self.noise, 0.0);
        // How far the apex lies from the site, beyond what a corner this acute explains.
        let convex = sine > 0.0;
        let slack = if convex { t!("slackx", 0.15) } else { t!("slackv", 0.35) } as f32
            * (1.0 + t!("slackr", 0.6) as f32 * self.rounding)
            * (1.0 - cosine);
        let reach = (above(a * a + b * b - 2.0 * a * b * cosine, 0.0).sqrt() - slack) / sine.abs();
        let beyond =
            above(reach - if convex { t!("reachx", 0.6) } else { t!("reachv", 0.8) } as f32, 0.0);
        let wide = above(
            farther - t!("wide0", 0.4) as f32 - t!("wide1", 0.35) as f32 * self.rounding,
            0.0,
        );
        let outside = above(-nearer - self.noise, 0.0);
        let price = if convex { t!("pcorner", 0.2) } else { t!("pcornerv", 0.8) } as f32
            + self.doubt
            + t!("pshallow", 1.5) as f32 * f32::from(cosine > self.sharp)
            + t!("pblunt", 0.5) as f32 * above(cosine - t!("blunt", 0.2) as f32, 0.0)
            + if convex { t!("pacutex", 1.5) } else { t!("pacutev", 0.3) } as f32
                * above(-cosine - t!("acutec", 0.27) as f32, 0.0);
        let misfit = t!("gapw", 1.0) as f32 * gap * gap
            + t!("beyondw", 0.3) as f32 * beyond * beyond
            + t!("widew", 0.4) as f32 * wide * wide
            + t!("outw", 0.3) as f32 * outside * outside;
        price * self.price + misfit * (t!("_mis", 25.0) as f32 * self.noise).min(1.0 + self.price)
    }
}

/// From a site to where the tangents of two sides meet.
pub(super) fn apex(before: &End, after: &End) -> Vec2 {
    let (arrive, leave) = (before.direction(), after.direction());
    (leave * f64::from(before.offset) - arrive * f64::from(after.offset)) / arrive.cross(leave)
}
