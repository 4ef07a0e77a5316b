//! What each reading of a stretch costs: its error plus a price for what a designer would avoid.

use super::Settings;
use super::groups::{GROUPS, Groups};
use super::lanes::Lanes;
use super::span::{self, Span};
use crate::contour::BySource;

/// The share of a fit's error that noise may account for.
const DISCOUNT: BySource<f32> = BySource([0.95, 0.44, 0.67]);

/// The error that noise accounts for at most, as a share of its variance along the stretch.
const EXPECTED: BySource<f32> = BySource([0.073, 1.0, 0.094]);

/// A segment with an error of this many prices is never chosen.
const HOPELESS: BySource<f32> = BySource([5.7, 4.1, 6.1]);

/// The error, as a share of the noise's, at which a line's rebate is halved.
const STRAIGHT: f32 = 0.13;

/// A line is short, and likelier part of a curve, under this many times the rounding.
const SHORT: BySource<f32> = BySource([11.0, 2.7, 3.0]);

/// The price added for a line of no length.
const SHORT_LINE: BySource<f32> = BySource([2.6, 0.74, 0.33]);

/// The rebate on a long line that is exactly straight. A line's price is 1.
const LINE_REBATE: BySource<f32> = BySource([0.99, 0.34, 1.7]);

/// The same for a level line, which is often the end of a serif.
const SHORT_LEVEL: BySource<f32> = BySource([0.34, 0.76, 0.35]);

/// The same for a level line.
const LEVEL_REBATE: BySource<f32> = BySource([1.1, 0.67, 0.34]);

/// The price of a level line, which has a parameter less.
const LEVEL: BySource<f32> = BySource([0.54, 0.36, 0.25]);

/// How many prices dearer than the slanting line a level one may be, and still be offered.
const LEVEL_MARGIN: f32 = 0.7;

/// An extremum that a cubic passes costs a price at this many times the noise.
const MISSED: BySource<f32> = BySource([17.0, 8.1, 8.8]);

/// A cubic is priced as a rounded corner where its radius is under this many times the rounding.
const TIGHT: BySource<f32> = BySource([3.2, 1.8, 2.2]);

/// A cubic is tiny under this many times the rounding.
const TINY: f32 = 4.3;

/// An inflection is fully priced when the product of the end curvatures, in chords, is minus one
/// over this.
const INFLECTED: f32 = 60.0;

/// The most that a passed extremum costs.
const MOST_MISSED: f32 = 4.0;

/// The price added for a cubic of no length.
const TINY_CUBIC: f32 = 0.75;

/// The price of control points that are a whole chord from their usual places.
const UNEVEN: BySource<f32> = BySource([2.8, 4.7, 7.5]);

/// The price of an inflection.
const INFLECTION: f32 = 0.45;

/// The price of a cubic.
const CUBIC: BySource<f32> = BySource([1.3, 1.7, 1.2]);

/// Nor is a slanting line whose error is this many prices over the cubic's.
const HOPELESS_LINE: f32 = 3.0;

/// The lengths in pixels at which a straight line's rebate begins, and at which it is whole.
const LONG: [f32; 2] = [3.0, 8.0];

/// The cosine of the greatest angle through which a line is turned to level it.
const LEVEL_COSINE: f32 = 0.94;

/// The distance from a cubic that costs nothing, as a share of its chord. A quarter circle is about
/// that far from the nearest cubic, and no designer gives it a second one.
const UNSEEN: f32 = 1.2e-4;

/// How many times the cubic's error a line may have on top of it at no cost.
const SHARED: BySource<f32> = BySource([1.5, 1.1, 1.2]);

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
    let (one, weight, source) = (Lanes::all(1.0), groups.weight, settings.precision.source);
    let (price, stiffness) = (settings.price as f32, settings.stiffness() as f32);
    let (noise, rounding) = (settings.precision.noise as f32, settings.precision.rounding as f32);
    let [line, level] = span::lines(groups, stiffness);
    let (cubic, shapes) = span::cubics(groups, stiffness, source);

    // Error within the noise says little, however long the stretch over which it adds up.
    let expected = weight * (noise * noise);
    let mut errors = [line.error, level.error, cubic.error];
    for error in &mut errors {
        *error = *error - (*error * DISCOUNT.of(source)).min(expected * EXPECTED.of(source));
    }
    // The cubic's error is noise that a line must bear too, and with fewer parameters to hide it.
    let filled = (weight / (2 * GROUPS) as f32).min(one);
    let shared = errors[2] * filled * filled * SHARED.of(source);
    for k in 0..2 {
        errors[k] = (errors[k] - shared).max(errors[k].min(errors[2]));
    }
    let unseen = (groups.length * UNSEEN).min(Lanes::all(2.0 * noise));
    errors[2] = (errors[2] - unseen * unseen * weight).at_least(0.0);
    let hopeless = Lanes::all(HOPELESS.of(source) * price);

    // A long stretch that is straight well within the noise was most likely drawn so.
    let long = ((weight - LONG[0]) / (LONG[1] - LONG[0])).clamp(0.0, 1.0);
    let straight = expected * STRAIGHT;
    let rebates = [long / (one + line.error / straight), long / (one + level.error / straight)];
    let short = (one - weight / (SHORT.of(source) * rounding)).at_least(0.0);
    let line_cost = errors[0]
        + (short * SHORT_LINE.of(source) - rebates[0] * LINE_REBATE.of(source) + 1.0) * price;
    let level_cost = errors[1]
        + (short * SHORT_LEVEL.of(source) - rebates[1] * LEVEL_REBATE.of(source)
            + LEVEL.of(source))
            * price;
    let ([x, y], [ax, ay]) = (line.spans.ends[0].tangent, level.spans.ends[0].tangent);
    let level_chance = (line_cost + LEVEL_MARGIN * price - level_cost)
        .min(x * ax + y * ay - LEVEL_COSINE)
        .min(hopeless - errors[1]);

    let missed = overshoot / (MISSED.of(source) * noise);
    let tight = (shapes.sharpest * (rounding * TIGHT.of(source)) - 1.0).clamp(0.0, 3.0);
    let tiny = (one - weight / (TINY * rounding)).at_least(0.0);
    let inflected = (shapes.bends * -INFLECTED).clamp(0.0, 1.0);
    let faults = (missed * missed).clamp(0.0, MOST_MISSED)
        + tight
        + tiny * TINY_CUBIC
        + shapes.uneven * UNEVEN.of(source)
        + inflected * INFLECTION;
    let cubic_cost = errors[2] + (faults + CUBIC.of(source)) * price;
    [
        Offer {
            spans: line.spans,
            cost: line_cost,
            chance: (errors[2] + HOPELESS_LINE * price).min(hopeless) - errors[0],
        },
        Offer { spans: level.spans, cost: level_cost, chance: level_chance },
        Offer { spans: cubic.spans, cost: cubic_cost, chance: hopeless - errors[2] },
    ]
}
