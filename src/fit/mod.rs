//! Samples to splines: the choice of knots, and the joint G1 optimiser.

mod joint;
mod knots;
pub(crate) mod model;
mod settings;
mod spline;

pub(crate) use joint::extrema::aim;
pub(crate) use joint::handles;
pub(crate) use joint::optimize::{Effort, Outcome, nudge, optimize, optimize_freely};
pub(crate) use joint::residual::{Foot, first_feet};
pub(crate) use joint::tighten::{BY_LINES, tighten};
use joint::{extrema, mend, prune};
pub(crate) use settings::Settings;
pub(crate) use spline::{Kind, Node, Spline, along};

use kurbo::Point;

use crate::contour::{Contour, Precision};
use crate::corner;
use crate::drawing::ImageKind;

/// A sample of no more than this weight was rounded off by a corner, and is not on the outline.
pub(crate) const ROUNDED_OFF: f64 = 0.05;

/// A fitted contour.
#[derive(Clone, Debug, Default)]
pub(crate) struct Fitted {
    pub spline: Spline,
    /// The mean distance from the samples to the spline, in pixels.
    pub mean_error: f64,
    /// The largest such distance, leaving out the samples that corners have rounded off.
    pub max_error: f64,
    /// The summed weight of the samples: about the contour's length.
    pub weight: f64,
    /// The number of samples; none if the spline is exact.
    pub samples: usize,
    /// The number of candidate knots that were searched, to which the work is proportional.
    pub candidates: usize,
}

/// Fits a contour: corners, knots, and then all segments together. An open contour keeps its end
/// points. Samples that a corner has rounded off lose their weight.
pub(crate) fn fit(contour: &mut Contour, settings: &Settings) -> Fitted {
    if contour.samples.len() < 2 {
        return Fitted::default();
    }
    let settings = &settings.for_samples(contour.samples.len());
    let Precision { rounding, tolerance, .. } = settings.precision;
    let is_dot = settings.kind == ImageKind::Scan
        && (contour.samples.len() as f64) < settings.model.noise.dot * (0.6 + rounding);
    if is_dot
        && let Some(fitted) = dot(contour, settings, settings.model.noise.dot_tolerance * tolerance)
    {
        return fitted;
    }
    let candidates = corner::candidates(
        contour,
        &settings.precision,
        settings.corner_angle,
        &settings.model.candidates,
    );
    let Some(mut spline) = knots::choose(contour, &candidates, settings) else {
        return dot(contour, settings, tolerance).unwrap_or_else(|| polygon(contour));
    };
    extrema::aim(&mut spline);
    let mut outcome = optimize(&mut spline, contour, &Effort::of(settings));

    let pruned = prune::prune(&mut spline, contour, settings);
    if prune::shorten_spikes(&mut spline, contour, settings) || pruned {
        outcome = optimize(&mut spline, contour, &Effort::of(settings));
    }
    mend::hold(&mut spline, contour, &mut outcome.feet, settings);
    spline.drop_empty();
    let mut fitted = Fitted::new(spline, contour, &outcome);
    fitted.add_extrema(settings);
    Fitted { candidates: candidates.len(), ..fitted }
}

impl Fitted {
    pub fn new(spline: Spline, contour: &Contour, outcome: &Outcome) -> Self {
        let mut fitted = Self { spline, samples: contour.samples.len(), ..Self::default() };
        let samples = contour.samples.iter().zip(&outcome.feet);
        for (sample, foot) in samples.filter(|(sample, _)| sample.weight > ROUNDED_OFF) {
            fitted.weight += sample.weight;
            fitted.mean_error += sample.weight * foot.distance.abs();
            fitted.max_error = fitted.max_error.max(foot.distance.abs());
        }
        fitted.mean_error /= fitted.weight.max(f64::MIN_POSITIVE);
        fitted
    }

    /// A closed polygon of some length that is known without samples.
    pub fn exact(corners: impl Iterator<Item = Point>, length: f64) -> Self {
        let nodes = corners.map(|at| Node::vertex(at, 0)).collect();
        Self { spline: Spline { nodes, closed: true }, weight: length, ..Self::default() }
    }

    /// Adds a node at each extremum that has none, unless it is lost in the noise.
    pub fn add_extrema(&mut self, settings: &Settings) {
        extrema::split(&mut self.spline, self.samples, 0.5 * settings.precision.noise);
    }
}

/// An ellipse, if the contour is closed and lies `within` so many pixels of one.
fn dot(contour: &Contour, settings: &Settings, within: f64) -> Option<Fitted> {
    if !contour.closed {
        return None;
    }
    let mut spline = knots::oval(contour)?;
    let outcome = optimize(&mut spline, contour, &Effort { iterations: 0, ..Effort::of(settings) });
    Some(Fitted::new(spline, contour, &outcome)).filter(|fitted| fitted.max_error <= within)
}

/// Lines from sample to sample, for a contour that allows nothing better.
fn polygon(contour: &Contour) -> Fitted {
    let vertices =
        (0..).zip(&contour.samples).map(|(index, sample)| Node::vertex(sample.at, index));
    let mut nodes: Vec<Node> = vertices.collect();
    nodes.dedup_by_key(|node| node.at);
    if let Some(last) = nodes.last_mut().filter(|_| !contour.closed) {
        last.first = contour.samples.len() as isize;
    }
    let (samples, spline) = (contour.samples.len(), Spline { nodes, closed: contour.closed });
    Fitted { spline, samples, weight: samples as f64, ..Fitted::default() }
}
