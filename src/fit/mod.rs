//! Samples to splines: the choice of knots, and the joint G1 optimiser.

mod crossing;
mod cubics;
mod extrema;
mod graph;
mod groups;
pub(crate) mod handles;
mod join;
mod knots;
mod lanes;
mod mend;
mod optimize;
mod price;
mod residual;
mod search;
mod settings;
mod span;
mod spline;
mod system;
mod unknowns;

pub(crate) use crossing::{crossings, hull};
pub(crate) use mend::tighten;
pub(crate) use optimize::{Effort, Outcome, optimize, optimize_freely};
pub(crate) use residual::{Foot, first_feet};
pub(crate) use settings::Settings;
pub(crate) use spline::{Kind, Node, Spline};

use crate::contour::Contour;
use crate::corner;
use crate::tune::t;

/// A sample of no more than this weight was rounded off by a corner, and is not on the outline.
const ROUNDED_OFF: f64 = 0.05;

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
    /// The number of samples.
    pub samples: usize,
}

/// Fits a contour: corners, knots, and then all segments together. An open contour keeps its end
/// points. Samples that a corner has rounded off lose their weight.
pub(crate) fn fit(contour: &mut Contour, settings: &Settings) -> Fitted {
    if contour.samples.len() < 2 {
        return Fitted::default();
    }
    let sites = corner::sites(contour, &settings.precision, settings.corner_angle);
    let mut spline =
        knots::choose_knots(contour, &sites, settings).unwrap_or_else(|| polygon(contour));
    extrema::aim(&mut spline);
    let mut outcome = optimize(&mut spline, contour, &Effort::of(settings));
    let n = spline.count();
    mend::hold(&mut spline, contour, &mut outcome.feet, settings);
    crate::tune::count(6, spline.count() - n);
    let mut fitted = Fitted::new(spline, contour, &outcome);
    fitted.add_extrema(settings);
    fitted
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

    /// Adds a node at each extremum that has none, unless it is lost in the noise.
    pub fn add_extrema(&mut self, settings: &Settings) {
        extrema::split(
            &mut self.spline,
            self.samples,
            t!("_exsplit", 0.5) * settings.precision.noise,
        );
    }
}

/// Lines from sample to sample, for a contour too small for anything better.
fn polygon(contour: &Contour) -> Spline {
    crate::tune::count(7, contour.samples.len());
    let vertices =
        (0..).zip(&contour.samples).map(|(index, sample)| Node::vertex(sample.at, index));
    let mut nodes: Vec<Node> = vertices.collect();
    nodes.dedup_by_key(|node| node.at);
    if let Some(last) = nodes.last_mut().filter(|_| !contour.closed) {
        last.first = contour.samples.len() as isize;
    }
    Spline { nodes, closed: contour.closed }
}
