//! What a knot costs: a smooth one the strain of joining its sides, and a corner its price plus
//! the error of the samples that are left out around it.
//!
//! A corner at which the ink sticks out is a tip, and one at which the paper does is a notch.
//! Designers often draw an acute notch but blunt an acute tip, so the two have their own prices.

use super::Settings;
use super::join::{Arrival, above};
use super::span::{End, Span};
use crate::contour::{BySource, Contour, Precision, Source};
use crate::corner::CORNER_ANGLE;

/// The least turn in radians that stays a corner where the samples leave no doubt.
const SHALLOWEST: f64 = 0.2;

/// A contour is small, and its curves are tight, under this many samples for each pixel of
/// rounding.
const SMALL: f64 = 140.0;

/// The price added to a corner on the smallest contour.
const SMALL_DOUBT: BySource<f32> = BySource([0.9, 0.37, 0.37]);

/// The price of a notch, in lines.
const NOTCH: BySource<f32> = BySource([1.0, 1.4, 1.4]);

/// See [`Corner::acute`].
const ACUTE_NOTCH: f32 = 0.3;

/// See [`Corner::reach`].
const NOTCH_REACH: BySource<f32> = BySource([0.46, 1.3, 1.2]);

/// See [`Corner::reach`].
const NOTCH_SLACK: BySource<f32> = BySource([0.24, 0.42, 0.37]);

/// The price of a tip, in lines.
const TIP: BySource<f32> = BySource([0.44, 0.67, 0.63]);

/// See [`Corner::acute`].
const ACUTE_TIP: BySource<f32> = BySource([1.4, 2.4, 1.9]);

/// See [`Corner::reach`].
const TIP_REACH: BySource<f32> = BySource([0.57, 0.82, 0.78]);

/// See [`Corner::reach`].
const TIP_SLACK: BySource<f32> = BySource([0.21, 0.3, 0.22]);

/// The share of a smooth knot's predicted strain that is left after the optimiser.
const STRAIN: BySource<f32> = BySource([0.22, 0.12, 0.25]);

/// The price of a radian between the sides of a smooth knot, which grows with its square.
const KINK: BySource<f32> = BySource([0.65, 1.6, 1.9]);

/// The price added to a corner that turns less than the corner angle asks.
const SHALLOW: BySource<f32> = BySource([2.6, 2.4, 1.4]);

/// The price added for each unit by which the cosine of a corner's turn is over `BLUNT`.
const BLUNT_PRICE: BySource<f32> = BySource([0.67, 0.64, 1.2]);

/// The cosine of the turn under which a corner is blunt.
const BLUNT: f32 = 0.2;

/// Minus the cosine of the turn over which a corner is acute.
const ACUTE: f32 = 0.27;

/// How far blur moves a sharp corner's edge inside it, for each pixel of rounding.
const INSET: f32 = 0.18;

/// How far a corner's site may be from its expected place at no cost, in units of the noise.
const GAP: BySource<f32> = BySource([0.64, 0.48, 0.21]);

/// How far in pixels a corner's site may be from its farther side at no cost.
const WIDE: BySource<f32> = BySource([0.76, 0.84, 0.6]);

/// The weight of the site's distance from its expected place, in samples.
const GAP_WEIGHT: BySource<f32> = BySource([0.44, 0.77, 1.2]);

/// The added weight of that distance if the site is outside the corner.
const OUTSIDE_WEIGHT: BySource<f32> = BySource([0.42, 0.46, 0.24]);

/// The weight of the site's distance from the farther side.
const WIDE_WEIGHT: f32 = 0.4;

/// The weight of the apex's distance from the site.
const SPIKE_WEIGHT: BySource<f32> = BySource([0.22, 0.58, 0.39]);

/// The cosine of the greatest angle between two sides that can be joined smoothly.
const JOINABLE: f32 = 0.8;

/// The price of a knot that is chosen only if there is no other way.
const BARRED: f32 = 100.0;

/// The price added to a corner whose sides curve tightly into it, as those of a round end do.
const OGIVE: BySource<f32> = BySource([1.1, 1.2, 0.88]);

/// The summed curvature of the sides, in 1/px, at which half of that is added.
const OGIVE_BEND: BySource<f32> = BySource([0.29, 0.33, 0.17]);

/// How many times cheaper a corner is, less one, between two long lines.
const RULED: BySource<f32> = BySource([3.0, 2.1, 1.8]);

/// The prices of one kind of corner.
#[derive(Clone, Copy)]
struct Corner {
    price: f32,
    /// The price added for each unit by which the cosine of its turn is under `-ACUTE`.
    acute: f32,
    /// How far its apex may lie from its site in pixels, and how much farther when it is acute.
    reach: [f32; 2],
}

/// Prices the knots of a contour.
pub(super) struct KnotPrices {
    price: f32,
    /// The cosine of the least turn that the corner angle makes a corner.
    sharp: f32,
    /// The cosine of the least turn that stays sharp where the samples leave no doubt.
    shallow: f32,
    rounding: f32,
    noise: f32,
    source: Source,
    /// A notch and a tip.
    corners: [Corner; 2],
}

impl KnotPrices {
    pub fn new(settings: &Settings, contour: &Contour) -> Self {
        let Precision { rounding, noise, source, .. } = settings.precision;
        let turn = (180.0 - settings.corner_angle).to_radians();
        let least = if settings.corner_angle < CORNER_ANGLE { turn } else { turn.min(SHALLOWEST) };
        let size = (contour.samples.len() as f64 / (SMALL * rounding)) as f32;
        let (doubt, blur) =
            (SMALL_DOUBT.of(source) / (1.0 + size * size), 1.0 + 0.6 * rounding as f32);
        let notch = Corner {
            price: NOTCH.of(source) + doubt,
            acute: ACUTE_NOTCH,
            reach: [NOTCH_REACH.of(source), NOTCH_SLACK.of(source) * blur],
        };
        let tip = Corner {
            price: TIP.of(source) + doubt,
            acute: ACUTE_TIP.of(source),
            reach: [TIP_REACH.of(source), TIP_SLACK.of(source) * blur],
        };
        Self {
            price: settings.price as f32,
            sharp: turn.cos() as f32,
            shallow: least.cos() as f32,
            rounding: rounding as f32,
            noise: noise as f32,
            source,
            // An open contour has no inside.
            corners: if contour.closed {
                [notch, tip]
            } else {
                [Corner { price: tip.price, ..notch }; 2]
            },
        }
    }

    /// The cost of making a span leave an arrival smoothly.
    #[inline(always)]
    pub fn smooth(&self, arrival: &Arrival, span: &Span) -> f32 {
        if arrival.end.turn_to(&span.ends[0]).0 < JOINABLE {
            return 2.0 * BARRED * self.price;
        }
        let ((error, angle), source) = (arrival.strain(span), self.source);
        STRAIN.of(source) * error + KINK.of(source) * self.price * angle * angle
    }

    /// The cost of a corner between two sides.
    #[inline(always)]
    pub fn corner(&self, before: &End, after: &End) -> f32 {
        let ((cosine, sine), source) = (before.turn_to(after), self.source);
        if cosine > self.shallow || cosine < -0.9995 {
            return BARRED * self.price;
        }
        let corner = &self.corners[usize::from(sine > 0.0)];
        let bend = above(before.bend * sine.signum(), 0.0) + above(after.bend * sine.signum(), 0.0);
        let price = corner.price
            + SHALLOW.of(source) * f32::from(cosine > self.sharp)
            + BLUNT_PRICE.of(source) * above(cosine - BLUNT, 0.0)
            + corner.acute * above(-cosine - ACUTE, 0.0)
            + OGIVE.of(source) * bend / (bend + OGIVE_BEND.of(source));

        // The site should lie on the nearer side, or as far inside it as blur puts it.
        let (a, b) = (-before.offset * sine.signum(), -after.offset * sine.signum());
        let (nearer, farther) = (-above(-a, -b), above(a.abs(), b.abs()));
        let inset = INSET * above(self.rounding - 0.4, 0.0) * (0.5 - 0.5 * cosine).sqrt();
        let gap = above((nearer - inset).abs() - GAP.of(source) * self.noise, 0.0);
        let outside = above(-nearer - self.noise, 0.0);
        // It should not be far from the other side either, nor from the apex.
        let wide = above(farther - WIDE.of(source) - 0.35 * self.rounding, 0.0);
        let apart = above(a * a + b * b - 2.0 * a * b * cosine, 0.0).sqrt();
        let spike =
            above((apart - corner.reach[1] * (1.0 - cosine)) / sine.abs() - corner.reach[0], 0.0);
        let misfit = GAP_WEIGHT.of(source) * gap * gap
            + OUTSIDE_WEIGHT.of(source) * outside * outside
            + WIDE_WEIGHT * wide * wide
            + SPIKE_WEIGHT.of(source) * spike * spike;
        // The weight keeps in step with the prices at very small and very large tolerances.
        let cost =
            price * self.price + misfit * (625.0 * self.noise * self.noise).min(1.0 + self.price);
        cost / (1.0 + RULED.of(source) * before.ruled * after.ruled)
    }
}
