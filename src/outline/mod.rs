//! Traces the edge of one ink as filled outlines.

mod borders;
mod draft;
pub(crate) mod refine;
mod survey;

pub(crate) use borders::{edge_rule, speck_area};

use kurbo::BezPath;

use crate::contour::EdgeRule;
use crate::drawing::{Color, Drawing, Figures, Paint, Shape};
use crate::fit::Manner;
use crate::fit::model::CostModel;
use crate::ink::Ink;
use crate::options::{Ends, TraceOptions};
use crate::warning::Warning;
use borders::Borders;
use draft::Draft;
use refine::Fitted;
use survey::Survey;

/// The size in pixels of a pencil's grain. A smaller tolerance asks for it to be followed.
const GRAIN: f64 = 0.75;

/// The outlines of an ink.
pub(crate) struct Outlines {
    /// Each outline with its holes.
    pub shapes: Vec<Shape>,
    /// The contours that they are made of.
    pub fitted: Vec<Fitted>,
    pub figures: Figures,
    pub warnings: Vec<Warning>,
}

/// Follows the borders, fits each, and takes the four steps of [`refine`].
pub(crate) fn outlines(ink: &Ink, options: &TraceOptions, model: &'static CostModel) -> Outlines {
    let mut borders = Borders::new(ink, options, model);
    let is_freehand =
        options.ends.map_or_else(|| borders.looks_freehand(), |ends| ends == Ends::Round);
    let is_free =
        edge_rule(options) == EdgeRule::Coverage && options.tolerance.is_none_or(|px| px >= GRAIN);
    let evened = (is_freehand && is_free).then(|| ink.evened()).flatten();
    if is_freehand {
        borders = evened
            .as_ref()
            .map_or(borders, |ink| Borders::new(ink, options, model))
            .drawn(Manner::Freehand);
    }
    let (survey, is_judged) = (Survey::of(&borders, options), borders.can_all_be_judged());
    if survey.is_round && !is_judged {
        borders = borders.drawn(Manner::Round);
    }
    let pixels = borders.pixels(survey.lean).filter(|_| is_judged);
    let draft = |shape: &[usize]| Draft::of(shape, &borders, pixels.as_ref(), options.fit).fitted;
    let mut fitted =
        borders.fit(pixels.is_some(), |shape| survey.draft(shape).unwrap_or_else(|| draft(shape)));
    refine::keep_apart(&mut fitted, &borders, options.fit);
    let figures = refine::finish(&mut fitted, &borders, options.fit);
    let shapes = borders.shapes().filter_map(|shape| filled(&fitted[shape])).collect();
    let is_guess = options.ends.is_none() && borders.manner() != Manner::Plain;
    let warnings = Vec::from_iter(is_guess.then_some(Warning::EndsRounded));
    Outlines { shapes, fitted, figures, warnings }
}

/// Whether an ink is a scan of strokes that were drawn by hand. One letter is too little to tell.
pub(crate) fn looks_freehand(ink: &Ink, options: &TraceOptions, model: &'static CostModel) -> bool {
    Borders::new(ink, options, model).looks_freehand()
}

pub(crate) fn trace(ink: &Ink, options: &TraceOptions, model: &'static CostModel) -> Drawing {
    let Outlines { shapes, figures, warnings, .. } = outlines(ink, options, model);
    let (width, height) = (ink.width as u32, ink.height as u32);
    Drawing {
        width,
        height,
        shapes,
        figures,
        warnings,
        inverted: ink.inverted,
        ..Drawing::default()
    }
}

/// An outline and its holes as one shape, unless the outline has vanished.
fn filled(contours: &[Fitted]) -> Option<Shape> {
    let mut path = BezPath::with_capacity(contours.iter().map(|one| one.spline.count() + 2).sum());
    contours.iter().for_each(|one| one.spline.append_to(&mut path));
    (contours[0].spline.count() > 0).then_some(Shape::new(path, Paint::Fill, Color::BLACK))
}

#[cfg(test)]
mod tests {
    use super::refine::Sampler;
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
            let Outlines { fitted, figures, .. } = outlines(&ink, &options, model);
            let borders = Borders::new(&ink, &options, model);
            let is_attained = |(index, fitted): (usize, &Fitted)| {
                borders.of(index).0.samples.iter().any(|sample| {
                    let feet = fitted.spline.segments().map(|segment| foot(&segment, sample.at));
                    feet.map(|foot| foot.distance(sample.at))
                        .any(|d| (d - figures.max_error).abs() < 2e-3)
                })
            };
            assert!(fitted.iter().enumerate().any(is_attained), "seed {seed}: {figures:?}");
        }
    }
}
