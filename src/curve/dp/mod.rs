//! Lines, cubics and corners, after Plass and Stone's "Curve-Fitting with Piecewise Parametric
//! Cubics".

mod resample;

use kurbo::{Point, Vec2};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::data::{Data, too_many_pieces};
use super::fair::{self, SCALE};
use super::measure::Curve;
use crate::contour::{Contour, Precision};
use crate::corner::{CORNER_ANGLE, points};
use crate::error::{Error, Result};
use crate::fit::joint::{Fitting, Tolerance, extrema};
use crate::fit::{self, Kind, Node, Settings, Sketch, Spline};
use crate::limits::MAX_PIECES;

/// A run is scaled until the tolerance is this many pixels, as for a clean image.
const TOLERANCE_IN_PIXELS: f64 = 0.2;

/// The finest tolerance for the knot search, in working units, as it is in single precision.
const FINEST_SEARCH: f64 = 2e-3;

/// The costs of a line that are tried in turn, in squared tolerances times the polygon's mean
/// side. The first suits a smooth curve; a lower one sees the small features that it passes over.
const COSTS: [f64; 3] = [0.8, 0.2, 0.05];

/// Options for [`dp`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct DpOptions {
    /// Whether the curve returns to its start.
    pub closed: bool,
    /// How far a point may lie from the curve. `None` is [the default](super#tolerance).
    pub tolerance: Option<f64>,
    /// A vertex whose interior angle is under this many degrees is a corner: 135 by default.
    pub corner_angle: f64,
}

impl Default for DpOptions {
    fn default() -> Self {
        Self { closed: false, tolerance: None, corner_angle: CORNER_ANGLE }
    }
}

/// The result of [`dp`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct DpFit {
    /// Lines and cubics that meet smoothly, but for the corners.
    pub curve: Curve,
    /// For each knot, the index of the point nearest it.
    pub knots: Vec<usize>,
    /// Those of `knots` that are corners, without the ends of an open curve.
    pub corners: Vec<usize>,
}

/// Finds the corners, and between them the lines and cubics that cost least.
///
/// The corners are the sharp vertices of a polygon within the tolerance. The tracer's dynamic
/// programming then picks the knots that minimise squared error plus a penalty for each segment. A
/// line costs less than a cubic, so straight runs stay straight, and as in a traced outline a
/// curve has knots at its extremes. A segment that still misses the tolerance is divided.
///
/// ```
/// use punchcut::{curve, kurbo::Point};
///
/// let ell: Vec<Point> = (-9..10).map(|i| Point::new(i.max(0) as f64, -i.min(0) as f64)).collect();
/// let fit = curve::dp(&ell, &Default::default())?;
/// assert_eq!((fit.curve.segments, fit.corners), (2, vec![9]));
/// # Ok::<(), punchcut::Error>(())
/// ```
///
/// # Errors
///
/// Besides [those of every method](super#errors), past the limit of 100,000 segments.
pub fn dp(points: &[Point], options: &DpOptions) -> Result<DpFit> {
    if !(0.0..=180.0).contains(&options.corner_angle) {
        return Err(Error::option("the corner angle must be from 0 to 180 degrees"));
    }
    let data = Data::new(points, options.closed)?;
    let contour = fair::contour(&data);
    // A shape that is smaller than the tolerance must still keep its shape.
    let tolerance = SCALE * data.tolerance(options.tolerance)?;
    let search = tolerance.clamp(FINEST_SEARCH, 0.05 * SCALE * data.frame.diagonal);
    let corners = points::corners(&contour, search, options.corner_angle);
    if corners.len() > MAX_PIECES {
        return Err(too_many_pieces());
    }

    let mut best: Option<Fitting> = None;
    for cost in COSTS {
        let spline = choose(&contour, &corners, search, cost);
        let chosen = spline.count();
        if best.as_ref().is_some_and(|best| best.spline.count() <= chosen) {
            break;
        }
        let mut model = Fitting::new(spline, contour.clone());
        fair::hold(&mut model, tolerance)?;
        let mended = model.spline.count() > chosen;
        best = best.filter(|best| best.spline.count() < model.spline.count()).or(Some(model));
        if !mended {
            break;
        }
    }
    let model = best.ok_or_else(too_many_pieces)?;
    let knots = fair::knot_indices(&model, &data);
    let inner = usize::from(!data.closed)..model.spline.count();
    let corners = inner.filter(|&k| model.spline.nodes[k].corner).map(|k| knots[k]).collect();
    Ok(DpFit { curve: fair::finish(&model, &data, points), knots, corners })
}

/// The tracer's spline for each run between corners, joined up.
fn choose(contour: &Contour, corners: &[usize], tolerance: f64, cost: f64) -> Spline {
    let (count, closed) = (contour.samples.len(), contour.closed);
    if closed && corners.is_empty() {
        return Spline { nodes: fit_run(contour, [0, count - 1], true, tolerance, cost), closed };
    }
    let breaks = match closed {
        true => [corners, &[corners[0] + count]].concat(),
        false => [&[0], corners, &[count - 1]].concat(),
    };
    let run = |pair: &[usize]| fit_run(contour, [pair[0], pair[1]], false, tolerance, cost);
    let mut nodes: Vec<Node> = Vec::new();
    for mut run in breaks.par_windows(2).map(run).collect::<Vec<_>>() {
        if let Some(end) = nodes.pop() {
            arrive(&mut run[0], &end);
        }
        nodes.extend(run);
    }
    if closed && let Some(end) = nodes.pop() {
        arrive(&mut nodes[0], &end);
    }
    Spline { nodes, closed }
}

/// Makes the start of one run the corner at which another ends.
fn arrive(start: &mut Node, end: &Node) {
    (start.tangents[0], start.handles[0], start.pinned) = (end.tangents[0], end.handles[0], false);
}

/// The nodes for the points from one index to another, both included.
fn fit_run(
    contour: &Contour,
    [from, to]: [usize; 2],
    closed: bool,
    tolerance: f64,
    cost: f64,
) -> Vec<Node> {
    /// Samples for each side of the polygon, beyond which they are set more than a pixel apart.
    const SAMPLES_TO_A_SIDE: f64 = 24.0;
    let (origin, scale) = (contour.at(from as isize), TOLERANCE_IN_PIXELS / tolerance);
    let place = |index: usize| ((contour.at(index as isize) - origin) * scale).to_point();
    let points: Vec<Point> = (from..=to).map(place).collect();
    let run = Contour::new(points.iter().copied(), closed);
    let polygon = points::vertices(&run, TOLERANCE_IN_PIXELS);
    let end = |index: usize, first: usize| {
        let node = Node::smooth(contour.at(index as isize), Vec2::new(1.0, 0.0), first as isize);
        Node { corner: true, pinned: true, kind: Kind::Line, ..node }
    };
    let line = vec![end(from, from), end(to, to + 1)];
    if polygon.len() == 2 && !closed {
        return line;
    }
    let sides = polygon.windows(2).map(|pair| points[pair[0]].distance(points[pair[1]]));
    let side = sides.sum::<f64>() / (polygon.len() - 1).max(1) as f64;

    let dense = resample::resample(&points, closed, (side / SAMPLES_TO_A_SIDE).max(1.0));
    let mut settings = Settings::of_points(Precision::new(0.3 * TOLERANCE_IN_PIXELS, 0.0), 0.0);
    settings.unit = cost * TOLERANCE_IN_PIXELS.powi(2) * side;
    let Sketch { mut fitting, settings, .. } = fit::fit(dense.contour, &settings);
    Tolerance::of(&settings).hold(&mut fitting);
    extrema::split(&mut fitting.spline, dense.sources.len(), 0.5 * settings.precision.noise);
    let mut nodes = fitting.spline.nodes;
    if nodes.len() < 2 || !nodes.iter().all(|node| node.at.is_finite()) {
        return line;
    }
    let samples = dense.sources.len() as isize;
    for node in &mut nodes {
        let (lap, sample) = (node.first.div_euclid(samples), node.first.rem_euclid(samples));
        node.first = (from + dense.sources[sample as usize]) as isize + lap * points.len() as isize;
        node.at = origin + node.at.to_vec2() / scale;
        node.handles = node.handles.map(|handle| handle / scale);
        // The axes mean nothing to a user's points.
        node.kind = if node.kind == Kind::Cubic { Kind::Cubic } else { Kind::Line };
        node.aimed = false;
    }
    if let ([first, .., last], false) = (&mut nodes[..], closed) {
        (first.at, last.at) = (line[0].at, line[1].at);
    }
    nodes
}
