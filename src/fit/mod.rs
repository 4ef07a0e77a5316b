//! Samples to a spline: the choice of knots, and the joint G1 optimiser.

pub(crate) mod joint;
mod knots;
pub(crate) mod model;
mod settings;
mod spline;

pub(crate) use settings::{Manner, Settings};
pub(crate) use spline::{Kind, Node, Spline, along};

use crate::contour::{Contour, Precision};
use crate::corner;
use joint::{Effort, Fitting, extrema, through_samples};

/// A contour after the joint fit. Samples that a corner has rounded off have lost their weight.
#[derive(Clone, Debug)]
pub(crate) struct Sketch {
    pub fitting: Fitting,
    /// The settings, as they suit a contour of its size.
    pub settings: Settings,
    /// The number of candidate knots that were searched, to which the work is proportional.
    pub candidates: usize,
}

/// Fits a contour: candidate knots, the cheapest of them, and then all segments together. An open
/// contour keeps its end points.
pub(crate) fn fit(mut contour: Contour, settings: &Settings) -> Sketch {
    crate::watch::check();
    let settings = settings.for_samples(contour.samples.len());
    let Settings { precision, corner_angle, model, .. } = settings;
    let sketch = |fitting, candidates| Sketch { fitting, settings, candidates };
    if contour.samples.len() < 2 {
        return sketch(Fitting::new(Spline::default(), contour), 0);
    }
    let Precision { rounding, tolerance, .. } = precision;
    if (contour.samples.len() as f64) < model.noise.dot * (0.6 + rounding)
        && let Some(dot) = dot(&contour, model.noise.dot_tolerance * tolerance)
    {
        return sketch(dot, 0);
    }

    let candidates = corner::candidates(&contour, &precision, corner_angle, &model.candidates);
    if let Some(mut spline) = knots::choose(&mut contour, &candidates, &settings) {
        extrema::aim(&mut spline);
        let feet = joint::optimize(&mut spline, &contour, &Effort::of(&settings)).feet;
        if spline.segments().all(|segment| segment.is_finite()) {
            return sketch(Fitting { spline, contour, feet }, candidates.len());
        }
    }
    let plain = || Fitting::projected(through_samples(&contour, corner_angle), contour.clone());
    sketch(dot(&contour, tolerance).unwrap_or_else(plain), candidates.len())
}

/// An ellipse, if the contour is closed and lies `within` so many pixels of one.
fn dot(contour: &Contour, within: f64) -> Option<Fitting> {
    let spline = contour.closed.then(|| knots::oval(contour))??;
    Some(Fitting::projected(spline, contour.clone())).filter(|dot| dot.errors(within).max <= within)
}
