//! One polynomial in Bézier form, through or near the points, after Farin and Hansford.

use kurbo::{CubicBez, Line, ParamCurve, PathSeg, Point, QuadBez, Vec2};
use nalgebra::DMatrix;
use serde::{Deserialize, Serialize};

use super::data::{Data, too_few};
use super::measure::{Curve, Draft};
use super::polynomial::{MAX_DEGREE, Parameters, too_high};
use crate::error::{Error, Result};

/// The largest condition number that is solved. It leaves six digits of the control points.
const MAX_CONDITION: f64 = 1e10;

/// How near the path keeps to a polynomial above the cubic, as a share of the points' extent.
const ACCURACY: f64 = 1e-6;

/// Halvings of the polynomial on the way to that. The error falls 16-fold with each.
const MAX_DEPTH: u32 = 10;

/// Rows that are reduced at a time, so that memory does not grow with the points.
const BLOCK: usize = 512;

/// Options for [`bezier`].
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct BezierOptions {
    /// Whether the curve ends where it starts. It may have a corner there.
    pub closed: bool,
    /// The degree, from 1 to 25. `None` takes that which passes through every point.
    pub degree: Option<usize>,
    /// The parameter at which the curve should pass each point.
    pub parameters: Parameters,
}

/// The result of [`bezier`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BezierFit {
    /// The polynomial itself up to degree 3, and above that cubics within a millionth of the
    /// points' extent.
    pub curve: Curve,
    /// The Bézier control points: one more than the degree.
    pub control_points: Vec<Point>,
}

/// Finds the polynomial through the points, or the least-squares one of a lower degree.
///
/// What is minimised is the sum of squared distances from each point to the curve's point at its
/// parameter. A point that repeats the one before it counts once.
///
/// ```
/// use punchcut::{curve, kurbo::Point};
///
/// let points = [(-1.0, 0.0), (0.0, 1.0), (0.0, -1.0), (1.0, 0.0)].map(Point::from);
/// let fit = curve::bezier(&points, &Default::default())?;
/// assert!(fit.control_points[1].distance(Point::new(7.0 / 6.0, 4.5)) < 1e-12);
/// # Ok::<(), punchcut::Error>(())
/// ```
///
/// # Errors
///
/// Besides [those of every method](super#errors), if the degree needs more points than there are,
/// and [`NoSolution`](crate::ErrorKind::NoSolution) if it is too high to solve reliably.
pub fn bezier(points: &[Point], options: &BezierOptions) -> Result<BezierFit> {
    let data = Data::new(points, options.closed)?;
    let degree = options.degree.unwrap_or(data.chords());
    if degree <= usize::from(data.closed) {
        return Err(Error::option("the degree must be 1 or more, and 2 or more if closed"));
    }
    if degree > MAX_DEGREE {
        return Err(too_high(degree));
    }
    if degree > data.chords() {
        return Err(too_few(degree + usize::from(!data.closed), data.points.len()));
    }
    let polygon: Vec<Point> = (0..=data.chords()).map(|i| data.at(i)).collect();
    let parameters = options.parameters.assign(&polygon)?;
    let mut control = solve(&data, &parameters, degree).ok_or_else(|| too_high(degree))?;
    if degree == data.chords() {
        (control[0], control[degree]) = (polygon[0], polygon[degree]);
    }

    let mut parts = Vec::new();
    match control[..] {
        [a, b] => parts.push((0.0, Line::new(a, b).into())),
        [a, b, c] => parts.push((0.0, QuadBez::new(a, b, c).raise().into())),
        [a, b, c, d] => parts.push((0.0, CubicBez::new(a, b, c, d).into())),
        _ => push_cubics(&mut parts, &control, 0.0, 0),
    }
    let (starts, segments): (Vec<f64>, Vec<PathSeg>) = parts.into_iter().unzip();
    let knots = [control[0], control[degree]][..2 - usize::from(data.closed)].to_vec();
    let own = |i: usize| starts.partition_point(|&t| t <= parameters[data.place[i]]) - 1;
    let curve = Draft { segments, knots, closed: data.closed }.finish(&data.frame, points, own);
    let control_points = control.into_iter().map(|point| data.frame.outward() * point).collect();
    Ok(BezierFit { curve, control_points })
}

/// The least-squares control points, by a QR factorisation of the Bernstein matrix with the points
/// as two more columns. The normal equations would square its condition number.
fn solve(data: &Data, parameters: &[f64], degree: usize) -> Option<Vec<Point>> {
    // The last control point of a loop is its first.
    let unknowns = degree + usize::from(!data.closed);
    let mut reduced = DMatrix::<f64>::zeros(0, unknowns + 2);
    for (points, parameters) in data.points.chunks(BLOCK).zip(parameters.chunks(BLOCK)) {
        let done = reduced.nrows();
        let mut rows = reduced.resize_vertically(done + points.len(), 0.0);
        for (row, (point, &t)) in (done..).zip(points.iter().zip(parameters)) {
            let mut binomial = 1.0;
            for j in 0..=degree {
                let weight = t.powi(j as i32) * (1.0 - t).powi((degree - j) as i32);
                rows[(row, j % unknowns)] += binomial * weight;
                binomial = binomial * (degree - j) as f64 / (j + 1) as f64;
            }
            (rows[(row, unknowns)], rows[(row, unknowns + 1)]) = (point.x, point.y);
        }
        reduced = rows.qr().unpack_r();
    }
    let triangle = reduced.view((0, 0), (unknowns, unknowns));
    let inverse = triangle.solve_upper_triangular(&DMatrix::identity(unknowns, unknowns))?;
    let reliable = triangle.norm() * inverse.norm() < MAX_CONDITION;
    let solution = triangle.solve_upper_triangular(&reduced.view((0, unknowns), (unknowns, 2)))?;
    let point = |j: usize| Point::new(solution[(j % unknowns, 0)], solution[(j % unknowns, 1)]);
    reliable.then(|| (0..=degree).map(point).collect())
}

/// Appends cubics close to a polynomial, each with the parameter at which it starts.
fn push_cubics(out: &mut Vec<(f64, PathSeg)>, control: &[Point], start: f64, depth: u32) {
    let degree = control.len() - 1;
    let handle = |end: Point, next: Point| -> Vec2 { (next - end) * (degree as f64 / 3.0) };
    let (first, last) = (control[0], control[degree]);
    let (p1, p2) = (first + handle(first, control[1]), last + handle(last, control[degree - 1]));
    let cubic = CubicBez::new(first, p1, p2, last);
    let near = |t: f64| split(control, t).1[0].distance(cubic.eval(t)) <= 0.5 * ACCURACY;
    if depth == MAX_DEPTH || (1..8).all(|eighths| near(f64::from(eighths) / 8.0)) {
        return out.push((start, cubic.into()));
    }
    let (left, right) = split(control, 0.5);
    push_cubics(out, &left, start, depth + 1);
    push_cubics(out, &right, start + 0.5f64.powi(depth as i32 + 1), depth + 1);
}

/// The control points of the parts before and after `t`, by de Casteljau's algorithm.
fn split(control: &[Point], t: f64) -> (Vec<Point>, Vec<Point>) {
    let (mut left, mut right) = (Vec::new(), control.to_vec());
    for remaining in (0..control.len()).rev() {
        left.push(right[0]);
        for i in 0..remaining {
            right[i] = right[i].lerp(right[i + 1], t);
        }
    }
    (left, right)
}
