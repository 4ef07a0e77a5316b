//! What each reading of a stretch costs: its error plus a price for what a designer would avoid.

use super::Settings;
use super::groups::Groups;
use super::lanes::Lanes;
use super::span::{self, Span};
use crate::tune::t;

/// One reading of the stretch in each lane.
pub(super) struct Offer {
    pub spans: Span<Lanes>,
    pub cost: Lanes,
    /// Positive where the reading has a chance of being chosen.
    pub chance: Lanes,
}

/// The stretches as lines, as level lines and as cubics.
///
/// `overshoot` is how far each stretch goes beyond the box of its ends, in pixels.
#[inline(always)]
pub(super) fn offers(groups: &Groups, overshoot: Lanes, settings: &Settings) -> [Offer; 3] {
    let (one, weight) = (Lanes::all(1.0), groups.weight);
    let (price, stiffness) = (settings.price as f32, settings.stiffness() as f32);
    let (noise, rounding) = (settings.precision.noise as f32, settings.precision.rounding as f32);
    let [line, level] = span::lines(groups, stiffness);
    let (cubic, shapes) = span::cubics(groups, stiffness);

    // Error within the noise says little, however long the stretch over which it adds up.
    let expected = weight * (noise * noise);
    let mut errors = [line.error, level.error, cubic.error];
    for error in &mut errors {
        *error =
            *error - (*error * t!("deadk", 0.44) as f32).min(expected * t!("dead", 0.12) as f32);
    }
    let hopeless = Lanes::all(t!("hopeless", 4.0) as f32 * price);

    // A long stretch that is straight well within the noise was most likely drawn so.
    let long = ((weight - t!("long0", 3.0) as f32) / t!("long1", 5.0) as f32).clamp(0.0, 1.0);
    let straight = expected * t!("straight", 0.13) as f32;
    let rebates = [long / (one + line.error / straight), long / (one + level.error / straight)];
    let short = (one - weight / (t!("tinyl", 1.5) as f32 * rounding)).at_least(0.0);
    let line_cost = errors[0]
        + (short * t!("tinyline", 0.5) as f32 - rebates[0] * t!("rline", 0.5) as f32
            + t!("pline", 1.0) as f32)
            * price;
    let level_cost = errors[1]
        + (short * t!("tinylevel", 0.5) as f32 - rebates[1] * t!("rlevel", 0.7) as f32
            + t!("plevel", 0.7) as f32)
            * price;
    let ([x, y], [ax, ay]) = (line.spans.ends[0].tangent, level.spans.ends[0].tangent);
    let level_chance = (line_cost + t!("levelkeep", 0.7) as f32 * price - level_cost)
        .min(x * ax + y * ay - (1.0 - t!("levelcos", 0.06) as f32))
        .min(hopeless - errors[1]);

    let missed = overshoot / (t!("miss", 6.0) as f32 * noise);
    let tight = (shapes.sharpest * (rounding * t!("tight", 2.0) as f32) - 1.0).clamp(0.0, 3.0);
    let tiny = (one - weight / (t!("tinyc", 4.3) as f32 * rounding)).at_least(0.0);
    let inflected = (shapes.bends * -t!("inflk", 60.0) as f32).clamp(0.0, 1.0);
    let faults = (missed * missed).clamp(0.0, t!("missmax", 4.0) as f32)
        + tight * t!("tightw", 1.1) as f32
        + tiny * t!("tinycubic", 0.75) as f32
        + shapes.uneven * t!("uneven", 4.0) as f32
        + inflected * t!("infl", 0.45) as f32;
    let cubic_cost = errors[2] + (faults + t!("pcubic", 1.6) as f32) * price;
    [
        Offer {
            spans: line.spans,
            cost: line_cost,
            chance: Lanes::all(t!("hopelessl", 4.0) as f32 * price) - errors[0],
        },
        Offer { spans: level.spans, cost: level_cost, chance: level_chance },
        Offer { spans: cubic.spans, cost: cubic_cost, chance: hopeless - errors[2] },
    ]
}
