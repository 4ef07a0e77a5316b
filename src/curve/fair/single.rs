//! One cubic for a run of points, with free or fixed ends (Plass and Stone, sections 4 and 5).

use kurbo::{CubicBez, ParamCurve, Point, Vec2};
use nalgebra::{SMatrix, SVector};

use super::polish::{Aim, polish};
use super::score::{EXACT, Score};
use super::unweighted;
use crate::curve::data::running_sum;
use crate::fit::joint::{Fitting, Foot};
use crate::fit::{Node, Spline};
use crate::numeric::geometry::angle;
use crate::numeric::geometry::slide;

/// What is fixed at one end.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::curve) struct Constraint {
    pub point: Option<Point>,
    /// The unit tangent, in the direction of travel.
    pub tangent: Option<Vec2>,
}

/// How hard the best cubic is sought.
#[derive(Clone, Copy, Debug)]
pub(in crate::curve) enum Thoroughness {
    /// From chord-length parameters, and only until it is within this distance.
    Within(f64),
    /// From three kinds of parameters. A cubic slows in its tight turns, and for one with a loop
    /// chord length may lead to the wrong minimum.
    Thorough,
}

/// The cubic nearest two or more points, as a spline of one segment.
pub(in crate::curve) fn single(
    points: &[Point],
    ends: [Constraint; 2],
    search: Thoroughness,
) -> (Fitting, Score) {
    let chords: Vec<Vec2> = points.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let length: f64 = chords.iter().map(|chord| chord.hypot()).sum();
    let turn = |i: usize| match (chords.get(i.wrapping_sub(1)), chords.get(i)) {
        (Some(a), Some(b)) => angle(*a, *b).abs(),
        _ => 0.0,
    };
    let attempt = |step: &dyn Fn(usize) -> f64| {
        let mut model = linear_fit(points, ends, running_sum((0..chords.len()).map(step)));
        match search {
            Thoroughness::Within(distance) if Score::of(&model).worst <= distance => 0,
            Thoroughness::Within(tolerance) => polish(&mut model, Aim::Fair { tolerance }),
            Thoroughness::Thorough => polish(&mut model, Aim::Least { runs: 8 }),
        };
        if ends.iter().any(|end| end.point.is_none()) {
            trim(&mut model, ends);
            polish(&mut model, Aim::Least { runs: 8 });
        }
        let score = Score::of(&model);
        (model, score)
    };
    let mut best = attempt(&|i| chords[i].hypot());
    let turning = |i: usize| chords[i].hypot() / length + 0.1 * (turn(i) + turn(i + 1));
    let others: [&dyn Fn(usize) -> f64; 2] = [&turning, &|_| 1.0];
    for step in others.into_iter().filter(|_| matches!(search, Thoroughness::Thorough)) {
        if best.1.worst > 1e3 * EXACT || best.1.detours > 0 {
            let other = attempt(step);
            if (other.1.detours, other.1.objective) < (best.1.detours, 0.99 * best.1.objective) {
                best = other;
            }
        }
    }
    best
}

/// A few rounds of linear least squares at fixed parameters, each followed by new feet. That is
/// slow to converge but sure of its ground, which makes it a start for the optimiser.
fn linear_fit(points: &[Point], ends: [Constraint; 2], mut parameters: Vec<f64>) -> Fitting {
    const ROUNDS: usize = 3;
    let total = parameters[parameters.len() - 1].max(f64::MIN_POSITIVE);
    parameters.iter_mut().for_each(|t| *t /= total);
    let mut cubic = least_squares(points, ends, &parameters);
    for _ in 1..ROUNDS {
        let last = points.len() - 1;
        for (t, &point) in parameters.iter_mut().zip(points).take(last).skip(1) {
            *t = slide(&cubic, *t, point).clamp(*t - 0.1, *t + 0.1);
        }
        cubic = least_squares(points, ends, &parameters);
    }
    let feet = parameters.into_iter().map(|t| Foot { t, ..Foot::default() }).collect();
    let contour = unweighted(points.iter().copied(), false);
    Fitting { spline: spline(cubic, ends, points.len()), contour, feet }
}

/// The best cubic for given parameters. Each free quantity has a vector-valued basis function: a
/// direction times a sum of Bernstein polynomials.
fn least_squares(points: &[Point], ends: [Constraint; 2], parameters: &[f64]) -> CubicBez {
    /// The pull towards the plainest cubic, for each point. It settles what few points leave open.
    const RIDGE: f64 = 1e-9;
    let (first, last) = (points[0], points[points.len() - 1]);
    let [start, end] = [ends[0].point.unwrap_or(first), ends[1].point.unwrap_or(last)];
    let third = (end - start) / 3.0;
    let handle = |end: Constraint| end.tangent.map_or(third, |tangent| tangent * third.hypot());
    let plain = CubicBez::new(start, start + handle(ends[0]), end - handle(ends[1]), end);
    // For each end: its position along x and y, and its handle along two directions.
    let axes = [Vec2::new(1.0, 0.0), Vec2::new(0.0, 1.0)];
    let directions = ends.map(|end| {
        let position = if end.point.is_some() { [Vec2::ZERO; 2] } else { axes };
        [position, end.tangent.map_or(axes, |tangent| [tangent, Vec2::ZERO])]
    });
    let directions = directions.as_flattened().as_flattened();

    let (mut moments, mut pulls) = ([[0.0; 4]; 4], [Vec2::ZERO; 4]);
    for (&point, &t) in points.iter().zip(parameters) {
        let (s, miss) = (1.0 - t, point - plain.eval(t));
        let (b1, b2) = (3.0 * s * s * t, 3.0 * s * t * t);
        let basis = [s * s * s + b1, b1, t * t * t + b2, b2];
        for i in 0..4 {
            pulls[i] += basis[i] * miss;
            (0..4).for_each(|j| moments[i][j] += basis[i] * basis[j]);
        }
    }
    let matrix = SMatrix::<f64, 8, 8>::from_fn(|i, j| {
        let ridge = if i == j { RIDGE * points.len() as f64 } else { 0.0 };
        moments[i / 2][j / 2] * directions[i].dot(directions[j]) + ridge
    });
    let side = SVector::<f64, 8>::from_fn(|i, _| pulls[i / 2].dot(directions[i]));
    let Some(amounts) = matrix.cholesky().map(|factor| factor.solve(&side)) else { return plain };
    let [p0, h0, p3, h3] =
        [0, 2, 4, 6].map(|i| amounts[i] * directions[i] + amounts[i + 1] * directions[i + 1]);
    CubicBez::new(plain.p0 + p0, plain.p1 + p0 + h0, plain.p2 + p3 + h3, plain.p3 + p3)
}

/// A cubic for `count` points as a spline. A handle against its fixed tangent is given no length.
fn spline(cubic: CubicBez, ends: [Constraint; 2], count: usize) -> Spline {
    let node = |at: Point, handle: Vec2, end: Constraint, first: usize| {
        let tangent = end.tangent.unwrap_or(Vec2::from_angle(handle.atan2()));
        let (pinned, aimed) = (end.point.is_some(), end.tangent.is_some());
        let handles = [handle.dot(tangent).max(0.0); 2];
        Node { handles, corner: true, pinned, aimed, ..Node::smooth(at, tangent, first as isize) }
    };
    let start = node(cubic.p0, cubic.p1 - cubic.p0, ends[0], 0);
    Spline {
        nodes: vec![start, node(cubic.p3, cubic.p3 - cubic.p2, ends[1], count)],
        closed: false,
    }
}

/// Cuts a lone cubic's free ends back to the outermost feet, and pins them there.
fn trim(fitting: &mut Fitting, ends: [Constraint; 2]) {
    let cubic = fitting.spline.cubic(0);
    let feet: Vec<f64> = fitting.samples(0).map(|i| fitting.foot(0, &cubic.into(), i).0).collect();
    let from = ends[0].point.map_or(feet.iter().copied().fold(1.0, f64::min), |_| 0.0);
    let to = ends[1].point.map_or(feet.iter().copied().fold(0.0, f64::max), |_| 1.0);
    if from < to {
        let part = cubic.subsegment(from..to);
        let held = |end: Constraint, at: Point| Constraint { point: Some(at), ..end };
        fitting.spline = spline(part, [held(ends[0], part.p0), held(ends[1], part.p3)], feet.len());
        fitting.feet.iter_mut().zip(feet).for_each(|(foot, t)| foot.t = (t - from) / (to - from));
    }
}
