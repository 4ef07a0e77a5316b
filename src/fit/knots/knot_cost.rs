//! What a knot costs: a smooth one the strain of joining its sides, and a corner its penalty plus
//! the error of the samples that are left out around it.
//!
//! A corner at which the ink sticks out is a tip, and one at which the paper does is a notch.
//! Designers often draw an acute notch but blunt an acute tip, so the two have their own costs.

use super::join::{Each, Hinge};
use super::span::End;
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
    /// The weight of a corner's distance from its expected place. It keeps in step with the costs at
    /// very small and very large tolerances.
    misfit: f32,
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
            misfit: (settings.precision.noise as f32 / CLEANEST)
                .powi(2)
                .min(1.0 + settings.unit as f32),
        }
    }

    /// The cost of making a span leave each arrival smoothly.
    #[inline(always)]
    pub fn smooth(&self, arrival: &Hinge<Each>, start: &Hinge<Each>) -> Each {
        let ((error, angle), costs) = (arrival.strain(start), self.costs);
        let cost = error * costs.strain + angle * angle * (costs.kink * self.unit);
        let is_joinable = arrival.end.turn_to(&start.end).0 - JOINABLE;
        is_joinable.pick(cost, Each::all(2.0 * BARRED * self.unit))
    }

    /// The cost of a corner between two sides.
    #[inline(always)]
    pub fn corner(&self, before: &End<Each>, after: &End<Each>) -> Each {
        let ((cosine, sine), costs, all) = (before.turn_to(after), self.costs, Each::all);
        let (is_tip, side) = (sine * f32::from(self.closed), sine.pick(all(1.0), all(-1.0)));
        let acute = (-cosine - costs.acute_cosine).at_least(0.0) * costs.acute_tip;
        let own =
            is_tip.pick(acute + costs.tip, all(if self.closed { costs.notch } else { costs.tip }));
        let bend = (before.bend * side).at_least(0.0) + (after.bend * side).at_least(0.0);
        let penalty = own
            + (cosine - self.sharp).pick(all(self.doubt + costs.shallow), all(self.doubt))
            + (cosine - costs.blunt_cosine).at_least(0.0) * costs.blunt
            + bend * costs.ogive / (bend + costs.ogive_bend);

        // The candidate should lie on the nearer side, and not far from the apex.
        let (a, b) = (before.offset * side, after.offset * side);
        let gap = (a.max(b).abs() - costs.gap * self.noise).at_least(0.0);
        let apart = (a * a + b * b - a * b * cosine * 2.0).at_least(0.0).sqrt();
        let beyond = apart - (all(1.0) - cosine) * costs.slack;
        let spike = (beyond / (sine * side) - costs.reach).at_least(0.0);
        let misfit = gap * gap * costs.gap_weight + spike * spike * costs.spike_weight;
        let cost = (penalty * self.unit + misfit * self.misfit)
            / (before.ruled * after.ruled * costs.ruled + 1.0);
        (cosine - self.shallow).max(-cosine - 0.9995).pick(all(BARRED * self.unit), cost)
    }
}
