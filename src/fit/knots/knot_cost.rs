//! What a knot costs: a smooth one the strain of joining its sides, and a corner its penalty plus
//! the error of the samples that are left out around it.
//!
//! A corner at which the ink sticks out is a tip, and one at which the paper does is a notch.
//! Designers often draw an acute notch but blunt an acute tip, so the two have their own costs.

use super::join::{Arrival, above};
use super::span::{End, Span};
use crate::contour::{Contour, Precision};
use crate::corner::CORNER_ANGLE;
use crate::fit::Settings;
use crate::fit::model::KnotCosts;

/// The least turn in radians that stays a corner where the samples leave no doubt.
const SHALLOWEST: f64 = 0.2;

/// The cosine of the greatest angle between two sides that can be joined smoothly.
const JOINABLE: f32 = 0.8;

/// The penalty of a knot that is chosen only if there is no other way.
const BARRED: f32 = 100.0;

/// The costs of one kind of corner.
#[derive(Clone, Copy)]
struct CornerCosts {
    penalty: f32,
    /// The penalty added for each unit by which the cosine of its turn is under `-costs.acute_cosine`.
    acute: f32,
    /// How far its apex may lie from its candidate in pixels, and how much farther when it is acute.
    reach: [f32; 2],
}

/// Weighs the knots of a contour.
pub(super) struct Joins {
    /// The cost of a line.
    unit: f32,
    /// The cosine of the least turn that the corner angle makes a corner.
    sharp: f32,
    /// The cosine of the least turn that stays sharp where the samples leave no doubt.
    shallow: f32,
    rounding: f32,
    noise: f32,
    costs: &'static KnotCosts,
    /// A notch and a tip.
    corners: [CornerCosts; 2],
}

impl Joins {
    pub fn new(settings: &Settings, contour: &Contour) -> Self {
        let Precision { rounding, noise, .. } = settings.precision;
        let costs = &settings.model.knots;
        let turn = (180.0 - settings.corner_angle).to_radians();
        let least = if settings.corner_angle < CORNER_ANGLE { turn } else { turn.min(SHALLOWEST) };
        let size = (contour.samples.len() as f64 / (f64::from(costs.small) * rounding)) as f32;
        let (doubt, blur) =
            (costs.small_doubt / (1.0 + size * size), 1.0 + costs.blur_reach * rounding as f32);
        let notch = CornerCosts {
            penalty: costs.notch + doubt,
            acute: costs.acute_notch,
            reach: [costs.notch_reach, costs.notch_slack * blur],
        };
        let tip = CornerCosts {
            penalty: costs.tip + doubt,
            acute: costs.acute_tip,
            reach: [costs.tip_reach, costs.tip_slack * blur],
        };
        Self {
            unit: settings.unit as f32,
            sharp: turn.cos() as f32,
            shallow: least.cos() as f32,
            rounding: rounding as f32,
            noise: noise as f32,
            costs,
            // An open contour has no inside.
            corners: if contour.closed {
                [notch, tip]
            } else {
                [CornerCosts { penalty: tip.penalty, ..notch }; 2]
            },
        }
    }

    /// The cost of making a span leave an arrival smoothly.
    #[inline(always)]
    pub fn smooth(&self, arrival: &Arrival, span: &Span) -> f32 {
        if arrival.end.turn_to(&span.ends[0]).0 < JOINABLE {
            return 2.0 * BARRED * self.unit;
        }
        let ((error, angle), costs) = (arrival.strain(span), self.costs);
        costs.strain * error + costs.kink * self.unit * angle * angle
    }

    /// The cost of a corner between two sides.
    #[inline(always)]
    pub fn corner(&self, before: &End, after: &End) -> f32 {
        let ((cosine, sine), costs) = (before.turn_to(after), self.costs);
        if cosine > self.shallow || cosine < -0.9995 {
            return BARRED * self.unit;
        }
        let corner = &self.corners[usize::from(sine > 0.0)];
        let bend = above(before.bend * sine.signum(), 0.0) + above(after.bend * sine.signum(), 0.0);
        let penalty = corner.penalty
            + costs.shallow * f32::from(cosine > self.sharp)
            + costs.blunt * above(cosine - costs.blunt_cosine, 0.0)
            + corner.acute * above(-cosine - costs.acute_cosine, 0.0)
            + costs.ogive * bend / (bend + costs.ogive_bend);

        // The candidate should lie on the nearer side, or as far inside it as blur puts it.
        let (a, b) = (-before.offset * sine.signum(), -after.offset * sine.signum());
        let (nearer, farther) = (-above(-a, -b), above(a.abs(), b.abs()));
        let inset = costs.inset
            * above(self.rounding - costs.inset_from, 0.0)
            * (0.5 - 0.5 * cosine).sqrt();
        let gap = above((nearer - inset).abs() - costs.gap * self.noise, 0.0);
        let outside = above(-nearer - self.noise, 0.0);
        // It should not be far from the other side either, nor from the apex.
        let wide = above(farther - costs.wide - costs.wide_rounding * self.rounding, 0.0);
        let apart = above(a * a + b * b - 2.0 * a * b * cosine, 0.0).sqrt();
        let spike =
            above((apart - corner.reach[1] * (1.0 - cosine)) / sine.abs() - corner.reach[0], 0.0);
        let misfit = costs.gap_weight * gap * gap
            + costs.outside_weight * outside * outside
            + costs.wide_weight * wide * wide
            + costs.spike_weight * spike * spike;
        // The weight keeps in step with the costs at very small and very large tolerances.
        let cost =
            penalty * self.unit + misfit * (625.0 * self.noise * self.noise).min(1.0 + self.unit);
        cost / (1.0 + costs.ruled * before.ruled * after.ruled)
    }
}
