//! Fits the strokes that thinning has found.

use rayon::prelude::*;

use crate::contour::Precision;
use crate::drawing::ImageKind;
use crate::fit::joint::{self, Effort, Fitting};
use crate::fit::{Settings, Sketch};
use crate::ink::{Coverage, Ink};
use crate::outline::refine;
use crate::stroke::sampled::{Drafted, Stroke};
use crate::stroke::width::{self, Width};

/// The middle of a stroke is known no better than this, in pixels: many renderers place an edge
/// only to a quarter of a pixel, and along a level stroke both edges err alike.
const LEAST_NOISE: f64 = 0.08;

/// The noise in pixels of the middle of a 1-bit stroke. Each edge is uniform over a pixel, which
/// leaves 1/√24 for the mean of two, and a little more because they often step together.
const BILEVEL_NOISE: f64 = 0.22;

/// A stroke is fitted as if its noise were at least this, in pixels. Under a pen's width, a node
/// that gains less does not show.
const LEAST_FITTED_NOISE: f64 = 0.12;

/// A stroke of this many pixels is smoothed over all the roughness of the ink. A shorter one is
/// followed more closely, for in small lettering a wobble of that size is the letter.
const LONG_STROKE: f64 = 200.0;

/// The least noise in pixels of the middle of a stroke, in ink whose `edges` have these settings.
pub(super) fn least_noise(ink: &Ink, edges: &Settings) -> f64 {
    match ink.coverage {
        Coverage::Bilevel(_) => BILEVEL_NOISE,
        Coverage::Grey(_) => edges.precision.noise.max(LEAST_NOISE),
    }
}

/// Fits strokes whose samples have from the `least` to the `most` noise, and gives each the width of
/// its pen, which may be that of the `others`.
pub(super) fn drafts(
    strokes: &[Stroke],
    [least, most]: [f64; 2],
    (edges, tolerance): (&Settings, Option<f64>),
    others: &[Drafted],
) -> Vec<Drafted> {
    let fit = |(stroke, width): (&Stroke, f64)| {
        let share = (stroke.contour.samples.len() as f64 / LONG_STROKE).sqrt().min(1.0);
        let noise = least.max(share * most).max(LEAST_FITTED_NOISE);
        let precision = Precision::new(noise, edges.precision.rounding);
        let settings = Settings::of_points(precision, edges.corner_angle).within(tolerance);
        let mut sketch = [stroke.fit(&settings)];
        free_ends(&mut sketch[0]);
        refine::settle_turns(&mut sketch, None);
        let [sketch] = sketch;
        Drafted { sketch, width, hosts: stroke.hosts }
    };
    let known = others.iter().map(|other| Width::exact(other.width));
    let widths: Vec<Width> =
        strokes.iter().map(|stroke| measured(stroke, edges.kind)).chain(known).collect();
    strokes.par_iter().zip(width::of_pens(&widths)).map(fit).collect()
}

/// A stroke's width, and how far it may be from its pen's.
fn measured(stroke: &Stroke, kind: ImageKind) -> Width {
    /// The share by which a width is uncertain on a long stroke, and the further share on a dot,
    /// in a render.
    const RENDERED: [f64; 2] = [0.04, 0.1];
    /// Those two shares in a scan or a 1-bit image. A real pen's line varies by more, but to even
    /// that out would show.
    const SCANNED: [f64; 2] = [0.06, 0.06];
    /// The most pixels by which a width is changed. More would show as a step in either edge.
    const MOST: f64 = 0.75;
    let [long, short] = if kind == ImageKind::Render { RENDERED } else { SCANNED };
    let (pixels, weight) = (stroke.width, stroke.length() + stroke.width);
    Width { pixels, doubt: (pixels * (long + short * pixels / weight.max(1e-9))).min(MOST), weight }
}

/// Moves the ends of a centre line sideways to where the whole curve wants them, for they were
/// estimated from the stretch beside them.
fn free_ends(Sketch { fitting, settings, .. }: &mut Sketch) {
    let (Fitting { spline, contour, .. }, effort) = (&*fitting, Effort::of(settings));
    if spline.closed || contour.samples.len() < 3 || spline.count() == 0 {
        return;
    }
    let (mut free, mut moved) = (spline.clone(), fitting.clone());
    free.nodes.iter_mut().for_each(|node| node.pinned = false);
    joint::optimize(&mut free, contour, &effort);
    for (end, side) in [(0, 1), (spline.count(), 0)] {
        let (at, across) =
            (&mut moved.spline.nodes[end].at, free.nodes[end].tangents[side].turn_90());
        *at += across * across.dot(free.nodes[end].at - *at).clamp(-1.0, 1.0);
    }
    moved.optimize(&effort);
    let tolerance = settings.precision.tolerance;
    let is_finite = moved.spline.segments().all(|segment| segment.is_finite());
    if is_finite && moved.errors(tolerance).max <= fitting.errors(tolerance).max.max(tolerance) {
        *fitting = moved;
    }
}
