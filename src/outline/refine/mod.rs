//! The four steps that follow the joint fit, for outlines, centre lines and colour borders alike.
//!
//! 1. [`settle_turns`] decides how each tight turn was drawn, by the pixels where they can tell.
//! 2. [`hold_tolerance`] adds knots until no sample is too far off, in the kind of curve asked for.
//! 3. [`open_cusps`] and [`keep_apart`] redraw what touches or crosses, and [`move_ends`] joins the
//!    contours that should meet.
//! 4. [`finish`] adds nodes at the extrema, and measures what is written.
//!
//! The first two work on a shape at a time, and its samples are then let go. The last two ask for
//! them again only where they have something to change.

mod apart;
mod bands;
mod changes;
mod crossing;
mod cusp;
mod fitted;
mod packed;
mod placed;
mod redraw;
mod tally;
mod turns;

pub(crate) use apart::{keep_apart, open_cusps};
pub(crate) use fitted::{Fitted, Sampler};
pub(crate) use packed::Packed;
pub(crate) use placed::{Placed, Placement, SharedFit};
pub(crate) use turns::{Lean, Pixels, Vote, settle_turns};

use kurbo::{ParamCurveArea, Point};
use rayon::prelude::*;

use crate::drawing::Figures;
use crate::fit::joint::{Goal, Tolerance, extrema};
use crate::fit::{Manner, Sketch};
use crate::options::Fit;
use crate::watch;
use tally::ContourFigures;

/// Samples up to which a contour is a speck.
const SPECK: usize = 12;

/// The area in square pixels under which a speck does not show.
const UNSEEN: f64 = 0.02;

/// The depth in pixels of the arc at a round end. A designer draws it as one curve, with no node at its
/// extremum.
const NIB: f64 = 1.5;

/// Brings a contour within its tolerance, and draws it by a `method`.
pub(crate) fn hold_tolerance(sketch: Sketch, method: Fit) -> Fitted {
    watch::check();
    let Sketch { mut fitting, settings, candidates } = sketch;
    Tolerance::of(&settings).hold(&mut fitting);
    let (samples, precision) = (fitting.contour.samples.len(), settings.precision);
    let swing = if settings.manner == Manner::Plain { 0.5 * precision.noise } else { NIB };
    if method != Fit::G1 {
        // Other curves are drawn from node to node, so the extrema must be nodes first.
        extrema::split(&mut fitting.spline, samples, 0.5 * precision.noise);
        fitting = redraw::redraw(fitting, method, precision.tolerance);
    }
    let errors = Some(fitting.errors(precision.tolerance));
    fitting.spline.drop_empty();
    Fitted { spline: fitting.spline, errors, samples, noise: precision.noise, swing, candidates }
}

/// Moves the ends of an open contour to where it meets others, and lets the segments beside an end
/// that moves far settle again.
pub(crate) fn move_ends(
    fitted: &mut Fitted,
    ends: [Option<Point>; 2],
    (sampler, index): (&impl Sampler, usize),
    method: Fit,
) {
    let count = fitted.spline.count();
    let mut far = vec![false; count];
    for ((k, segment), to) in [(0, 0), (count, count - 1)].into_iter().zip(ends) {
        let at = &mut fitted.spline.nodes[k].at;
        if let Some(to) = to.filter(|to| to != at) {
            far[segment] |= at.distance(to) > fitted.noise;
            (*at, fitted.errors) = (to, None);
        }
    }
    if method == Fit::G1 && far.contains(&true) {
        let (mut fitting, settings) = fitted.on(sampler, index);
        Tolerance::of(&settings).optimize(&mut fitting, &far);
        fitted.spline = fitting.spline;
    }
}

/// Drops what has shrunk to nothing, adds a node at each extremum that has none, and gives the
/// figures of the contours as they then are.
pub(crate) fn finish(fitted: &mut [Fitted], samples: &impl Sampler, method: Fit) -> Figures {
    fitted.par_iter_mut().enumerate().with_min_len(64).for_each(|(index, fitted)| {
        finish_one(fitted, (samples, index), method);
    });
    figures(fitted)
}

/// Finishes a contour, and says whether that changed its nodes.
fn finish_one(fitted: &mut Fitted, (samples, index): (&impl Sampler, usize), method: Fit) -> bool {
    watch::check();
    let count = fitted.spline.count();
    let area = || fitted.spline.segments().map(|segment| segment.signed_area()).sum::<f64>();
    if samples.has_specks() && (1..=SPECK).contains(&fitted.samples) && area().abs() < UNSEEN {
        *fitted = Fitted::default();
    }
    if fitted.errors.is_none() && fitted.spline.count() > 0 {
        let (fitting, settings) = fitted.on(samples, index);
        fitted.errors = Some(fitting.errors(settings.precision.tolerance));
    }
    let first = fitted.spline.nodes.first().copied();
    if method == Fit::G1 {
        extrema::split(&mut fitted.spline, fitted.samples, fitted.swing);
    }
    // Closing the loop again may align the tangents of its first node.
    fitted.spline.count() != count || fitted.spline.nodes.first() != first.as_ref()
}

/// The figures of some finished contours together.
pub(crate) fn figures(fitted: &[Fitted]) -> Figures {
    ContourFigures::sum(fitted.iter().map(ContourFigures::of))
}
