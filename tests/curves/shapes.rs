//! Points on known curves, and measures that do not rely on the library's own.

use std::f64::consts::TAU;

use fastrand::Rng;
use punchcut::kurbo::{
    BezPath, CubicBez, ParamCurve, ParamCurveDeriv, ParamCurveNearest, PathEl, PathSeg, Point, Vec2,
};

/// Default options with some fields set.
pub fn with<T: Default>(set: impl FnOnce(&mut T)) -> T {
    let mut options = T::default();
    set(&mut options);
    options
}

pub fn points(pairs: &[(f64, f64)]) -> Vec<Point> {
    pairs.iter().map(|&pair| pair.into()).collect()
}

/// `count` points of a curve, at even steps of its parameter from 0 to 1.
pub fn sampled(count: usize, at: impl Fn(f64) -> Point) -> Vec<Point> {
    (0..count).map(|i| at(i as f64 / (count - 1) as f64)).collect()
}

/// `count` points of a loop round the origin, whose radius is given for each angle.
pub fn polar(count: usize, radius: impl Fn(f64) -> f64) -> Vec<Point> {
    let angles = (0..count).map(|i| TAU * i as f64 / count as f64);
    angles.map(|angle| (Vec2::from_angle(angle) * radius(angle)).to_point()).collect()
}

pub fn three_lobes(count: usize) -> Vec<Point> {
    polar(count, |angle| 50.0 + 15.0 * (3.0 * angle).cos())
}

/// The points, each moved by up to `size` along both axes.
pub fn jittered(points: &[Point], size: f64, rng: &mut Rng) -> Vec<Point> {
    let mut shift = || size * (2.0 * rng.f64() - 1.0);
    points.iter().map(|&point| point + (shift(), shift())).collect()
}

pub fn shuffled(points: &[Point], seed: u64) -> Vec<Point> {
    let mut points = points.to_vec();
    Rng::with_seed(seed).shuffle(&mut points);
    points
}

/// The furthest that any of the points lies from a path.
pub fn furthest(points: &[Point], path: &BezPath) -> f64 {
    let square = |&point: &Point| {
        path.segments().map(|s| s.nearest(point, 1e-12).distance_sq).fold(f64::INFINITY, f64::min)
    };
    points.iter().map(square).fold(0.0, f64::max).sqrt()
}

/// Points all along a path.
pub fn along(path: &BezPath) -> Vec<Point> {
    path.segments().flat_map(|segment| sampled(9, |t| segment.eval(t))).collect()
}

pub fn curvature(cubic: CubicBez, t: f64) -> f64 {
    let velocity = cubic.deriv().eval(t).to_vec2();
    velocity.cross(cubic.deriv().deriv().eval(t).to_vec2()) / velocity.hypot().powi(3)
}

/// The two segments at each join of one contour, as cubics.
pub fn joins(path: &BezPath) -> Vec<[CubicBez; 2]> {
    let cubic = |segment: PathSeg| match segment {
        PathSeg::Line(line) => {
            CubicBez::new(line.p0, line.eval(1.0 / 3.0), line.eval(2.0 / 3.0), line.p1)
        }
        _ => segment.to_cubic(),
    };
    let mut cubics: Vec<CubicBez> = path.segments().map(cubic).collect();
    if path.elements().last() == Some(&PathEl::ClosePath) {
        cubics.push(cubics[0]);
    }
    cubics.windows(2).map(|pair| [pair[0], pair[1]]).collect()
}

/// The largest angle between the handles at a join, in radians.
pub fn worst_kink(path: &BezPath) -> f64 {
    let kink = |[a, b]: [CubicBez; 2]| {
        let (arriving, leaving) = (a.p3 - a.p2, b.p1 - b.p0);
        arriving.cross(leaving).abs().atan2(arriving.dot(leaving))
    };
    joins(path).into_iter().map(kink).fold(0.0, f64::max)
}

/// The largest step in curvature at a join.
pub fn worst_curvature_step(path: &BezPath) -> f64 {
    let step = |[a, b]: [CubicBez; 2]| (curvature(a, 1.0) - curvature(b, 0.0)).abs();
    joins(path).into_iter().map(step).fold(0.0, f64::max)
}

#[track_caller]
pub fn assert_near(found: &[Point], expected: &[Point], distance: f64) {
    let near = found.iter().zip(expected).all(|(a, b)| a.distance(*b) <= distance);
    assert!(near && found.len() == expected.len(), "{found:?} is not {expected:?}");
}
