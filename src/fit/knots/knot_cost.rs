//! What a knot costs: a smooth one the strain of joining its sides, and a corner its penalty plus
//! the error of the samples that are left out around it.
//!
//! A corner at which the ink sticks out is a tip, and one at which the paper does is a notch.
//! Designers often draw an acute notch but blunt an acute tip, so the two have their own costs.

use super::join::{Arrival, above};
use super::span::{End, Span};
use crate::contour::Contour;
use crate::corner::CORNER_ANGLE;
use crate::fit::Settings;
use crate::fit::model::KnotCosts;

/// The least turn in radians that stays a corner where the samples leave no doubt.
const SHALLOWEST: f64 = 0.2;

/// The cosine of the greatest angle between two sides that can be joined smoothly.
const JOINABLE: f32 = 0.8;

/// The penalty of a knot that is chosen only if there is no other way.
const BARRED: f32 = 100.0;

/// The noise in pixels of an exact render at the default tolerance.
const CLEANEST: f32 = 0.04;

/// Weighs the knots of a contour.
pub(super) struct Joins {
    /// The cost of a line.
    unit: f32,
    /// The cosine of the least turn that the corner angle makes a corner.
    sharp: f32,
    /// The cosine of the least turn that stays sharp where the samples leave no doubt.
    shallow: f32,
    noise: f32,
    costs: &'static KnotCosts,
    /// Whether the contour has an inside, and so has tips and notches.
    closed: bool,
    /// The penalty on each corner for the contour's being small.
    doubt: f32,
}

impl Joins {
    pub fn new(settings: &Settings, contour: &Contour) -> Self {
        let costs = &settings.model.knots;
        let turn = (180.0 - settings.corner_angle).to_radians();
        let least = if settings.corner_angle < CORNER_ANGLE { turn } else { turn.min(SHALLOWEST) };
        let size =
            contour.samples.len() as f32 / (costs.small * settings.precision.rounding as f32);
        Self {
            unit: settings.unit as f32,
            sharp: turn.cos() as f32,
            shallow: least.cos() as f32,
            noise: settings.precision.noise as f32,
            costs,
            closed: contour.closed,
            doubt: costs.small_doubt / (1.0 + size * size)
                + f32::from(settings.manner.is_loose()) * costs.freehand,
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
        let is_tip = self.closed && sine > 0.0;
        let own = if self.closed && !is_tip { costs.notch } else { costs.tip };
        let bend = above(before.bend * sine.signum(), 0.0) + above(after.bend * sine.signum(), 0.0);
        let penalty = own
            + self.doubt
            + costs.shallow * f32::from(cosine > self.sharp)
            + costs.blunt * above(cosine - costs.blunt_cosine, 0.0)
            + f32::from(is_tip) * costs.acute_tip * above(-cosine - costs.acute_cosine, 0.0)
            + costs.ogive * bend / (bend + costs.ogive_bend);

        // The candidate should lie on the nearer side, and not far from the apex.
        let (a, b) = (-before.offset * sine.signum(), -after.offset * sine.signum());
        let gap = above(above(-a, -b).abs() - costs.gap * self.noise, 0.0);
        let apart = above(a * a + b * b - 2.0 * a * b * cosine, 0.0).sqrt();
        let spike = above((apart - costs.slack * (1.0 - cosine)) / sine.abs() - costs.reach, 0.0);
        let misfit = costs.gap_weight * gap * gap + costs.spike_weight * spike * spike;
        // The weight keeps in step with the costs at very small and very large tolerances.
        let cost =
            penalty * self.unit + misfit * (self.noise / CLEANEST).powi(2).min(1.0 + self.unit);
        cost / (1.0 + costs.ruled * before.ruled * after.ruled)
    }
}
