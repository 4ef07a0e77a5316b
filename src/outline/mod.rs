//! Traces the edge of one ink as filled outlines.

mod borders;
mod dither;
mod draft;
mod filled;
mod forms;
pub(crate) mod refine;
mod sharing;
mod survey;

pub(crate) use borders::{edge_rule, speck_area};
pub(crate) use filled::Filled;

use crate::contour::EdgeRule;
use crate::drawing::Drawing;
use crate::fit::Manner;
use crate::fit::model::CostModel;
use crate::ink::Ink;
use crate::options::{Ends, TraceOptions};
use crate::warning::Warning;
use crate::watch;
use borders::Borders;
use draft::Draft;
use survey::Survey;

/// The size in pixels of a pencil's grain. A smaller tolerance asks for it to be followed.
const GRAIN: f64 = 0.75;

/// Follows the borders, fits each, and takes the four steps of [`refine`]. The shapes are not in the
/// drawing, but beside it.
pub(crate) fn outlines(
    ink: &Ink,
    options: &TraceOptions,
    model: &'static CostModel,
) -> (Drawing, Filled) {
    let mut borders = watch::part(0.04, || Borders::new(ink, options, model));
    let is_dithered = borders.is_dithered;
    let is_freehand =
        options.ends.map_or_else(|| borders.looks_freehand(), |ends| ends == Ends::Round);
    let is_free =
        edge_rule(options) == EdgeRule::Coverage && options.tolerance.is_none_or(|px| px >= GRAIN);
    let evened = (is_freehand && is_free).then(|| ink.evened()).flatten();
    if is_freehand {
        borders = evened
            .as_ref()
            .map_or(borders, |ink| watch::part(0.04, || Borders::new(ink, options, model)))
            .drawn(Manner::Freehand);
    }
    let (survey, is_judged) = (Survey::of(&borders, options), borders.can_all_be_judged());
    if survey.is_round && !is_judged {
        borders = borders.drawn(Manner::Round);
    }
    let pixels = borders.pixels(survey.lean).filter(|_| is_judged);
    let draft = |shape: &[usize]| Draft::of(shape, &borders, pixels.as_ref(), options.fit).fitted;
    let fit = |shape: &[usize]| survey.draft(shape).unwrap_or_else(|| draft(shape));
    let mut placed = watch::part(0.8, || borders.fit(pixels.is_some(), fit));
    watch::part(0.85, || refine::keep_apart(&mut placed, &borders, options.fit));
    let figures = placed.finish(&borders, options.fit);
    let is_guess = options.ends.is_none() && borders.manner() != Manner::Plain;
    let warnings =
        [is_guess.then_some(Warning::EndsRounded), is_dithered.then_some(Warning::Dithered)];
    let drawing = Drawing {
        width: ink.width as u32,
        height: ink.height as u32,
        figures,
        warnings: warnings.into_iter().flatten().collect(),
        inverted: ink.inverted,
        ..Drawing::default()
    };
    (drawing, Filled::new(placed, borders.shapes()))
}

/// Whether an ink is a scan of strokes that were drawn by hand. One letter is too little to tell.
pub(crate) fn looks_freehand(ink: &Ink, options: &TraceOptions, model: &'static CostModel) -> bool {
    watch::part(0.0, || Borders::new(ink, options, model)).looks_freehand()
}

/// The [`outlines`] with their paths.
pub(crate) fn trace(ink: &Ink, options: &TraceOptions, model: &'static CostModel) -> Drawing {
    let (drawing, filled) = outlines(ink, options, model);
    Drawing { shapes: filled.shapes(), ..drawing }
}

#[cfg(test)]
mod tests {
    use super::refine::{Sampler, SharedFit};
    use super::*;
    use crate::fit::model::PRESETS;
    use crate::ink::Coverage;
    use crate::numeric::geometry::foot;

    #[test]
    fn the_largest_error_is_the_distance_from_a_sample_to_what_is_written() {
        // Blots this small are all moved by their pixels, and many must be drawn apart.
        for seed in 0..40 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let ink = Ink::clean(12, 12, Coverage::Grey((0..144).map(|_| rng.u8(..)).collect()));
            let (options, model) = (TraceOptions::default(), &PRESETS.render);
            let (Drawing { figures, .. }, filled) = outlines(&ink, &options, model);
            let borders = Borders::new(&ink, &options, model);
            let is_attained = |SharedFit { packed, source, .. }: &SharedFit| {
                let spline = packed.unpack(kurbo::Vec2::ZERO).spline;
                borders.of(*source as usize).0.samples.iter().any(|sample| {
                    let feet = spline.segments().map(|segment| foot(&segment, sample.at));
                    feet.map(|foot| foot.distance(sample.at))
                        .any(|d| (d - figures.max_error).abs() < 2e-3)
                })
            };
            assert!(filled.placed.fits.iter().any(is_attained), "seed {seed}: {figures:?}");
        }
    }
}
