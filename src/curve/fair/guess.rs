//! The spline from which the optimiser starts, for given knots.

use kurbo::{CubicBez, Point, Vec2};
use nalgebra::{Matrix3, Matrix3x2, RowVector2, Vector3};
use rayon::prelude::*;

use super::polish::{Aim, polish};
use super::score::{EXACT, Score};
use super::single::{Constraint, Thoroughness, single};
use crate::contour::Contour;
use crate::corner::points::{CORNER_COSINE, hidden_corner};
use crate::curve::data::running_sum;
use crate::fit::joint::Fitting;
use crate::fit::{Node, Spline};

/// The most points of a segment that are used to fit it alone. They fix its six unknowns as well
/// as more would, and the optimiser sees them all afterwards.
const MAX_POINTS_ALONE: usize = 128;

/// Segments with fewer steps than this say nothing of their own tangents.
const MIN_STEPS_ALONE: usize = 4;

/// The better of Holmes's first guess and the segments fitted alone. `knots` are the indices of
/// points, rising; for a loop the last is the first again, one lap on.
pub(in crate::curve) fn first_guess(
    contour: &Contour,
    knots: &[usize],
    search: Thoroughness,
) -> Fitting {
    let plain = holmes(contour, knots);
    let mut sharp = contour.clone();
    let inner = &knots[usize::from(!contour.closed)..knots.len() - 1];
    let moved: Vec<_> = inner.iter().map(|&knot| hidden_corner(contour, knot as isize)).collect();
    for (&knot, corner) in inner.iter().zip(&moved) {
        if let Some((corner, _)) = corner {
            sharp.samples[contour.wrap(knot as isize)].at = *corner;
        }
    }
    let mut alone = from_segments_alone(&holmes(&sharp, knots), knots, search);
    alone.contour = contour.clone();
    for (k, corner) in (usize::from(!contour.closed)..).zip(moved) {
        if let Some((_, is_before)) = corner {
            let first = &mut alone.spline.nodes[k].first;
            alone.feet[contour.wrap(*first)].t = if is_before { 0.95 } else { 0.05 };
            *first += isize::from(is_before);
        }
    }
    let (theirs, ours) = (Score::of(&plain), Score::of(&alone));
    if theirs.worst > EXACT && ours.objective < theirs.objective { alone } else { plain }
}

/// Knots on the points, tangents from five points each, and handles a third of their chords.
fn holmes(contour: &Contour, knots: &[usize]) -> Fitting {
    let node = |&knot: &usize| {
        let knot = knot as isize;
        Node::smooth(contour.at(knot), local_tangent(contour, knot, 2), knot)
    };
    let nodes = knots[..knots.len() - usize::from(contour.closed)].iter().map(node).collect();
    let mut spline = Spline { nodes, closed: contour.closed };
    let count = spline.count();
    for k in 0..count {
        let (next, third) = (spline.after(k), spline.chord(k).hypot() / 3.0);
        (spline.nodes[k].handles[1], spline.nodes[next].handles[0]) = (third, third);
    }
    if !contour.closed {
        spline.nodes[count].first += 1;
        for end in [0, count] {
            (spline.nodes[end].corner, spline.nodes[end].pinned) = (true, true);
        }
    }
    Fitting::new(spline, contour.clone())
}

/// Fits each segment with its own tangents, agrees on one at each knot, and fits it again to those.
fn from_segments_alone(plain: &Fitting, knots: &[usize], search: Thoroughness) -> Fitting {
    let free = |pair: &[usize]| {
        let enough = pair[1] - pair[0] >= MIN_STEPS_ALONE;
        let (model, score) = enough.then(|| alone(&plain.contour, [pair[0], pair[1]], search))?;
        (score.detours == 0).then_some(model)
    };
    let fits: Vec<Option<Fitting>> = knots.par_windows(2).map(free).collect();
    let mut model = plain.clone();
    for (k, node) in model.spline.nodes.iter_mut().enumerate() {
        let before = (plain.spline.closed || k > 0).then(|| plain.spline.before(k));
        let sides = [before, Some(k)].map(|k| Some(fits.get(k?)?.as_ref()?.spline.cubic(0)));
        if let Some(tangent) = shared_tangent(sides) {
            node.tangents = [tangent; 2];
        }
    }

    let held = |(k, pair): (usize, &[usize])| {
        let free = fits[k].as_ref()?;
        let tangents = [k, model.spline.after(k)].map(|k| model.spline.nodes[k].tangents[0]);
        let mut fit = free.clone();
        for (node, tangent) in fit.spline.nodes.iter_mut().zip(tangents) {
            let agreement = node.tangents[0].dot(tangent);
            let kept = if agreement * agreement > 0.5 + 0.5 * CORNER_COSINE {
                agreement.max(0.0)
            } else {
                0.0
            };
            *node = Node {
                tangents: [tangent; 2],
                handles: node.handles.map(|h| h * kept),
                aimed: true,
                ..*node
            };
        }
        polish(&mut fit, Aim::Fair { tolerance: 0.0 });
        Some((fit, pair[1] - pair[0]))
    };
    let fits: Vec<Option<(Fitting, usize)>> = knots.par_windows(2).enumerate().map(held).collect();
    for (k, (fit, steps)) in fits.into_iter().enumerate().filter_map(|(k, fit)| Some((k, fit?))) {
        let next = model.spline.after(k);
        model.spline.nodes[k].handles[1] = fit.spline.nodes[0].handles[1];
        model.spline.nodes[next].handles[0] = fit.spline.nodes[1].handles[0];
        let used = fit.feet.len() - 1;
        for (step, index) in model.samples(k).enumerate() {
            model.feet[model.contour.wrap(index)].t = fit.feet[(step * used + steps / 2) / steps].t;
        }
    }
    model
}

/// The tangent for the knot between two cubics, where either is known.
///
/// At a corner one handle must vanish, which costs a straight side nothing. So the more bent side
/// has its way, and of two straight sides neither does.
fn shared_tangent([before, after]: [Option<CubicBez>; 2]) -> Option<Vec2> {
    /// A cubic whose handles keep within this share of its chord from it is straight.
    const STRAIGHT: f64 = 1e-4;
    let handles = [before.map(|c| c.p3 - c.p2), after.map(|c| c.p1 - c.p0)];
    if let (Some(before), Some(after)) = (before, after) {
        // A handle may be too short to show the way, so the way is taken to the next one too.
        let ways = [(before.p3 - before.p2, before), (after.p1 - after.p0, after)]
            .map(|(handle, c)| Vec2::from_angle((handle + 0.02 * (c.p2 - c.p1)).atan2()));
        let bends = [before, after].map(|CubicBez { p0, p1, p2, p3 }| {
            ((p1 - p0).cross(p3 - p0).abs() + (p2 - p0).cross(p3 - p0).abs()) / (p3 - p0).hypot2()
        });
        if ways[0].dot(ways[1]) < CORNER_COSINE {
            let between = Vec2::from_angle((ways[0] + ways[1]).atan2());
            return Some(if bends[0].max(bends[1]) < STRAIGHT {
                between
            } else {
                ways[usize::from(bends[1] > bends[0])]
            });
        }
    }
    let sum = handles.into_iter().flatten().fold(Vec2::ZERO, |sum, handle| sum + handle);
    (sum != Vec2::ZERO).then(|| sum.normalize())
}

/// The cubic from one point to a later one, by itself.
pub(super) fn alone(
    contour: &Contour,
    [from, to]: [usize; 2],
    search: Thoroughness,
) -> (Fitting, Score) {
    let steps = (to - from).min(MAX_POINTS_ALONE);
    let point =
        |step: usize| contour.at((from + (step * (to - from) + steps / 2) / steps) as isize);
    let points: Vec<Point> = (0..=steps).map(point).collect();
    let ends = [0, 1].map(|end| Constraint { point: Some(points[end * steps]), tangent: None });
    single(&points, ends, search)
}

/// The unit tangent at a point, of the least-squares parabola through it and `reach` points either
/// side, at their chord-length parameters.
fn local_tangent(contour: &Contour, index: isize, reach: isize) -> Vec2 {
    let last = contour.samples.len() as isize - 1;
    let width = 2 * if contour.closed { reach.min(last / 2) } else { reach };
    let from =
        if contour.closed { index - width / 2 } else { (index - reach).min(last - width).max(0) };
    let to = if contour.closed { from + width } else { (from + width).min(last) };
    let stations = running_sum((from..to).map(|i| contour.gap(i)));
    let own = stations[(index - from) as usize];
    let (mut matrix, mut sums) = (Matrix3::zeros(), Matrix3x2::zeros());
    for (i, station) in (from..).zip(&stations) {
        let t = (station - own) / stations[stations.len() - 1];
        let (powers, offset) = (Vector3::new(1.0, t, t * t), contour.at(i) - contour.at(index));
        matrix += powers * powers.transpose();
        sums += powers * RowVector2::new(offset.x, offset.y);
    }
    let fitted = matrix.cholesky().filter(|_| to - from > 1).map(|factor| factor.solve(&sums));
    let chord = contour.at(index + 1) - contour.at(index - 1);
    let slope = fitted.map(|c| Vec2::new(c[(1, 0)], c[(1, 1)])).filter(|slope| slope.is_finite());
    Vec2::from_angle(slope.unwrap_or(chord).atan2())
}
