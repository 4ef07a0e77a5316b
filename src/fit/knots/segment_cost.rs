//! What each hypothesis for a stretch costs: its error plus a penalty for what a designer would avoid.

use super::cubics::cubics;
use super::groups::{GROUPS, Groups};
use super::lines::lines;
use super::span::Span;
use crate::fit::Settings;
use crate::numeric::lanes::Lanes;

/// A segment with an error of this many lines is not offered. Splitting it would cost less.
const HOPELESS: f32 = 5.0;

/// The cosine of the greatest angle through which a line is turned to align it.
const ALIGNABLE: f32 = 0.94;

/// An axis-aligned line that is this many lines dearer than the slanting one is not offered. Its
/// knots could not save so much.
const ALIGNED_MARGIN: f32 = 0.5;

/// The distance from a cubic that costs nothing, as a share of its chord. A quarter circle is about
/// that far from the nearest cubic, and no designer gives it a second one.
const UNSEEN: f32 = 1.2e-4;

/// The length of a line that is no facet even in a freehand drawing, over that of one that looks ruled.
const LONGEST_FACET: f32 = 4.0;

/// One hypothesis for the stretch in each lane.
pub(super) struct Offer {
    pub spans: Span<Lanes>,
    pub cost: Lanes,
    /// Positive where the hypothesis has a chance of being chosen.
    pub chance: Lanes,
}

/// The stretches as lines, as axis-aligned lines and as cubics.
///
/// `overshoot` is how far each stretch goes beyond the box of its ends, in pixels.
#[inline(always)]
pub(super) fn offers(groups: &Groups, overshoot: Lanes, settings: &Settings) -> [Offer; 3] {
    let (one, weight, costs) = (Lanes::all(1.0), groups.weight, &settings.model.segments);
    let (unit, stiffness) = (settings.unit as f32, settings.stiffness() as f32);
    let (noise, rounding) = (settings.precision.noise as f32, settings.precision.rounding as f32);
    let [line, aligned] = lines(groups, stiffness, costs);
    let (cubic, shapes) = cubics(groups, [stiffness, unit], costs);

    // Error within the noise says little, however long the stretch over which it adds up.
    let expected = weight * (noise * noise);
    let mut errors = [line.error, aligned.error, cubic.error];
    for error in &mut errors {
        *error = *error - (*error * costs.discount).min(expected * costs.expected);
    }
    // The cubic's error is noise that a line must bear too, and with fewer parameters to hide it.
    let filled = (weight / (2 * GROUPS) as f32).min(one);
    let shared = errors[2] * filled * filled * costs.shared;
    for k in 0..2 {
        errors[k] = (errors[k] - shared).max(errors[k].min(errors[2]));
    }
    let unseen = (groups.length * UNSEEN).min(Lanes::all(2.0 * noise));
    errors[2] = (errors[2] - unseen * unseen * weight).at_least(0.0);
    let hopeless = Lanes::all(HOPELESS * unit);

    // A long stretch that is straight well within the noise was most likely drawn so.
    let long = (weight / costs.long).min(one);
    let straight = expected * costs.straight;
    let priors = [long / (one + line.error / straight), long / (one + aligned.error / straight)];
    let short = (one - weight / (costs.short * rounding)).at_least(0.0);
    let line_cost =
        errors[0] + (short * costs.short_line - priors[0] * costs.line_prior + 1.0) * unit;
    let aligned_cost = errors[1] + (-priors[1] * costs.aligned_prior + costs.aligned) * unit;
    let facet = f32::from(settings.manner.is_loose()) * costs.facet * unit;
    let facet = (one - weight / (LONGEST_FACET * costs.ruled)).at_least(0.0) * facet;
    let (line_cost, aligned_cost) = (line_cost + facet, aligned_cost + facet);
    let ([x, y], [ax, ay]) = (line.spans.ends[0].tangent, aligned.spans.ends[0].tangent);
    let aligned_chance = (line_cost + ALIGNED_MARGIN * unit - aligned_cost)
        .min(x * ax + y * ay - ALIGNABLE)
        .min(hopeless - errors[1]);

    let missed = overshoot / (costs.missed * noise);
    let tight = (shapes.sharpest * (rounding * costs.tight) - 1.0).clamp(0.0, 3.0);
    let tiny = (one - weight / (costs.tiny * rounding)).at_least(0.0);
    let inflected = (shapes.bends * -costs.inflected).clamp(0.0, 1.0);
    let faults = (missed * missed).clamp(0.0, costs.most_missed)
        + tight
        + tiny * costs.tiny_cubic
        + shapes.uneven * costs.uneven
        + inflected * costs.inflection;
    let cubic_cost = errors[2] + (faults + costs.cubic) * unit;
    [
        Offer { spans: line.spans, cost: line_cost, chance: hopeless - errors[0] },
        Offer { spans: aligned.spans, cost: aligned_cost, chance: aligned_chance },
        Offer { spans: cubic.spans, cost: cubic_cost, chance: hopeless - errors[2] },
    ]
}
