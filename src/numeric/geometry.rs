//! Flattening, projection and boxes for lines and cubics.

use kurbo::{
    BezPath, CubicBez, Line, ParamCurve, ParamCurveDeriv, ParamCurveNearest, PathEl, PathSeg,
    Point, Rect, Vec2,
};

use super::lanes::{less, more};

/// A change in a segment's parameter under this is rounding.
const ACCURACY: f64 = 1e-12;

/// A node that turns by no more than this many radians, half a degree, is smooth.
pub(crate) const SMOOTH: f64 = std::f64::consts::PI / 360.0;

/// Points that are nearer than this give no direction.
const NO_LENGTH: f64 = 1e-6;

/// The angle in radians from one direction to another, positive from x towards y.
#[inline]
pub(crate) fn angle(from: Vec2, to: Vec2) -> f64 {
    from.cross(to).atan2(from.dot(to))
}

/// The box of a cubic's control points.
#[inline]
pub(crate) fn hull(c: &CubicBez) -> Rect {
    let [xs, ys] = [[c.p0.x, c.p1.x, c.p2.x, c.p3.x], [c.p0.y, c.p1.y, c.p2.y, c.p3.y]];
    let least = |[a, b, c, d]: [f64; 4]| less(less(a, b), less(c, d));
    let most = |[a, b, c, d]: [f64; 4]| more(more(a, b), more(c, d));
    Rect::new(least(xs), least(ys), most(xs), most(ys))
}

/// A curve as `count` chords, at even steps of its parameter.
///
/// Unlike [`kurbo::flatten`] it cuts lines too, for callers that need pieces of a bounded length.
#[inline]
pub(crate) fn chords(curve: impl ParamCurve, count: usize) -> impl Iterator<Item = Line> {
    let mut from = curve.start();
    (1..=count).map(move |step| {
        let to = if step == count { curve.end() } else { curve.eval(step as f64 / count as f64) };
        Line::new(std::mem::replace(&mut from, to), to)
    })
}

/// The elements of each contour of a path, closed or not.
pub(crate) fn subpaths(path: &BezPath) -> impl Iterator<Item = &[PathEl]> {
    path.elements().chunk_by(|_, next| !matches!(next, PathEl::MoveTo(_)))
}

/// A path with each of its contours closed.
pub(crate) fn closed(path: &BezPath) -> BezPath {
    let mut result = BezPath::new();
    for contour in subpaths(path) {
        result.extend(contour.iter().copied());
        if contour.last() != Some(&PathEl::ClosePath) {
            result.close_path();
        }
    }
    result
}

/// The segments of a contour that have [`tangents`]. Unlike [`proper_segments`] it keeps a loop.
pub(crate) fn segments_with_length(contour: &[PathEl]) -> Vec<PathSeg> {
    let has_length =
        |segment: &PathSeg| tangents(segment).iter().all(|tangent| tangent.is_finite());
    kurbo::segments(contour.iter().copied()).filter(has_length).collect()
}

/// The unit tangents at a segment's start and end, both pointing forwards, even where a handle has
/// no length. Those of a point are not finite.
pub(crate) fn tangents(segment: &PathSeg) -> [Vec2; 2] {
    let CubicBez { p0, p1, p2, p3 } = segment.to_cubic();
    [[p1 - p0, p2 - p0, p3 - p0], [p3 - p2, p3 - p1, p3 - p0]].map(|ways| {
        ways.into_iter()
            .find(|way| way.hypot2() > NO_LENGTH * NO_LENGTH)
            .unwrap_or_default()
            .normalize()
    })
}

/// The segments of a contour, without those that lead nowhere.
pub(crate) fn proper_segments(contour: &[PathEl]) -> Vec<PathSeg> {
    let segments = kurbo::segments(contour.iter().copied());
    segments.filter(|segment| segment.start().distance_squared(segment.end()) > 1e-9).collect()
}

/// The handles at a segment's start and end, both pointing forwards. A line gets a cubic's.
pub(crate) fn arms(segment: &PathSeg) -> [Vec2; 2] {
    match *segment {
        PathSeg::Cubic(curve) => [curve.p1 - curve.p0, curve.p3 - curve.p2],
        _ => [(segment.end() - segment.start()) / 3.0; 2],
    }
}

/// The point of a rectangle that is nearest another point.
pub(crate) fn nearest_in(rect: Rect, point: Point) -> Point {
    Point::new(point.x.clamp(rect.x0, rect.x1), point.y.clamp(rect.y0, rect.y1))
}

/// A segment with each of its control points moved.
pub(crate) fn mapped(segment: PathSeg, f: impl Fn(Point) -> Point) -> PathSeg {
    match segment {
        PathSeg::Line(line) => Line::new(f(line.p0), f(line.p1)).into(),
        _ => {
            let cubic = segment.to_cubic();
            CubicBez::new(f(cubic.p0), f(cubic.p1), f(cubic.p2), f(cubic.p3)).into()
        }
    }
}

/// A segment whose first node is moved, together with its handle.
pub(crate) fn starting_at(segment: PathSeg, start: Point) -> PathSeg {
    if let PathSeg::Line(line) = segment {
        return Line::new(start, line.p1).into();
    }
    let mut curve = segment.to_cubic();
    (curve.p0, curve.p1) = (start, curve.p1 + (start - curve.p0));
    curve.into()
}

/// A segment whose last node is moved, together with its handle.
pub(crate) fn ending_at(segment: PathSeg, end: Point) -> PathSeg {
    starting_at(segment.reverse(), end).reverse()
}

/// A segment as a cubic with the same parameter. kurbo's cubic for a line stands still at its ends.
pub(crate) fn evenly(segment: &PathSeg) -> CubicBez {
    match *segment {
        PathSeg::Line(Line { p0, p1 }) => {
            CubicBez::new(p0, p0.lerp(p1, 1.0 / 3.0), p0.lerp(p1, 2.0 / 3.0), p1)
        }
        _ => segment.to_cubic(),
    }
}

/// The point of `segment` that is nearest `point`, wherever on it that is.
pub(crate) fn foot(segment: &PathSeg, point: Point) -> Point {
    if point == segment.start() || point == segment.end() {
        return point;
    }
    // About its own start, a short segment keeps the digits that its polynomial needs.
    let origin = segment.start().to_vec2();
    let near = mapped(*segment, |point| point - origin);
    near.eval(near.nearest(point - origin, ACCURACY).t) + origin
}

/// Moves the parameter `t` to the foot of a point that lies near `cubic`, by Newton's method. It is
/// many times quicker than [`foot`], and finds only the foot that `t` leads down to.
pub(crate) fn slide(cubic: &CubicBez, mut t: f64, point: Point) -> f64 {
    let derivative = cubic.deriv();
    for _ in 0..5 {
        let velocity = derivative.eval(t).to_vec2();
        let step = (point - cubic.eval(t)).dot(velocity) / velocity.hypot2();
        if !step.is_finite() || step.abs() < ACCURACY {
            break;
        }
        t = (t + step).clamp(0.0, 1.0);
    }
    t
}
