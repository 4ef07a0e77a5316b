//! Samples to splines: the choice of knots, and the joint G1 optimiser.

mod graph;
mod groups;
pub(crate) mod handles;
mod join;
mod knots;
mod lanes;
mod optimize;
mod price;
mod residual;
mod search;
mod settings;
mod span;
mod spline;
mod system;
mod unknowns;

pub(crate) use optimize::{Effort, Outcome, optimize, optimize_freely};
pub(crate) use residual::{Foot, first_feet};
pub(crate) use settings::Settings;
pub(crate) use spline::{Kind, Node, Spline};

use kurbo::Vec2;

use crate::contour::Contour;
use crate::corner;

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
}

/// Fits a contour: corners, knots, and then all segments together. An open contour keeps its end
/// points. Samples that a corner has rounded off lose their weight.
pub(crate) fn fit(contour: &mut Contour, settings: &Settings) -> Fitted {
    if contour.samples.len() < 2 {
        return Fitted::default();
    }
    let sites = corner::sites(contour, &settings.precision, settings.corner_angle);
    let mut spline =
        knots::choose_knots(contour, &sites, settings).unwrap_or_else(|| polygon(contour, &sites));
    let dbg = crate::tune::t!("dbg", 0.0) > 0.0;
    let show = |s: &Spline| {
        for n in &s.nodes {
            eprintln!(
                "{:.2} {:?} c{} {} t{:.2} {:.2} h{:.2?}",
                n.at, n.kind, n.corner as u8, n.first, n.tangents[0], n.tangents[1], n.handles
            )
        }
    };
    if dbg {
        for s in &sites {
            eprintln!(
                "site {} {:.2} {:?} {:.1}",
                s.sample, contour.samples[s.sample].at, s.role, s.rank
            )
        }
        show(&spline);
    }
    let outcome = optimize(&mut spline, contour, &Effort::of(settings));
    if dbg {
        eprintln!("{:?} {}", outcome.errors, outcome.iterations);
        show(&spline);
    }
    Fitted::new(spline, contour, &outcome)
}

impl Fitted {
    pub fn new(spline: Spline, contour: &Contour, outcome: &Outcome) -> Self {
        let mut fitted = Self { spline, ..Self::default() };
        for (sample, foot) in
            contour.samples.iter().zip(&outcome.feet).filter(|(sample, _)| sample.weight > 0.05)
        {
            fitted.weight += sample.weight;
            fitted.mean_error += sample.weight * foot.distance.abs();
            fitted.max_error = fitted.max_error.max(foot.distance.abs());
        }
        fitted.mean_error /= fitted.weight.max(f64::MIN_POSITIVE);
        fitted
    }
}

/// Lines from site to site, for a contour too small or too ragged for anything better.
fn polygon(contour: &Contour, sites: &[corner::Site]) -> Spline {
    if crate::tune::t!("dbg", 0.0) > 0.0 {
        eprintln!("polygon fallback {}", contour.samples.len());
    }
    let node = |site: &corner::Site| {
        let at = contour.samples[site.sample].at;
        Node {
            corner: true,
            pinned: true,
            kind: Kind::Line,
            ..Node::smooth(at, Vec2::new(1.0, 0.0), site.sample as isize)
        }
    };
    let mut nodes: Vec<Node> = sites.iter().map(node).collect();
    nodes.dedup_by_key(|node| node.first);
    if let Some(last) = nodes.last_mut().filter(|_| !contour.closed) {
        last.first += 1;
    }
    Spline { nodes, closed: contour.closed }
}
