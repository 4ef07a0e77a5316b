//! Cubics that stand in for a smooth curve, and keep its tangents and curvatures where they meet.

use kurbo::{CubicBez, Line, ParamCurve, PathSeg, Point, Vec2};

use crate::numeric::geometry::slide;

/// Halvings of a curve. The error falls 64-fold with each, so only a cusp needs them all.
const MAX_DEPTH: u32 = 10;

/// Halvings that are spent in search of one cubic with both end curvatures. A part that still has
/// none becomes three cubics.
const MAX_DEPTH_FOR_CURVATURE: u32 = 4;

/// Angles under this many radians, and lengths under this many chords, are rounding.
const ROUNDING: f64 = 1e-12;

/// Handles outside this range, in chords, make an uneven cubic.
const HANDLES: std::ops::Range<f64> = 0.08..0.9;

/// A curve at one of its points, to second order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Pose {
    pub point: Point,
    /// The unit tangent.
    pub tangent: Vec2,
    /// Positive where the curve turns from x towards y.
    pub curvature: f64,
}

/// Appends cubics within `accuracy` of the curve `pose(t)`, for t from 0 to 1.
pub(super) fn push_cubics(out: &mut Vec<PathSeg>, pose: &impl Fn(f64) -> Pose, accuracy: f64) {
    push_part(out, pose, [(0.0, pose(0.0)), (1.0, pose(1.0))], accuracy, 0);
}

fn push_part(
    out: &mut Vec<PathSeg>,
    pose: &impl Fn(f64) -> Pose,
    [(t0, start), (t1, end)]: [(f64, Pose); 2],
    accuracy: f64,
    depth: u32,
) {
    let half = 0.5 * (t0 + t1);
    let middle = pose(half);
    let chord = end.point - start.point;
    let along = |pose: &Pose| pose.tangent.cross(chord).abs() < ROUNDING * pose.tangent.dot(chord);
    if [start, middle, end].iter().all(along) {
        return out.push(Line::new(start.point, end.point).into());
    }
    let (cubic, matched) = join(&start, &end);
    let is_near = |distance: &dyn Fn(f64, Point) -> f64| {
        let near = |t: f64, point: Point| distance(t, point) <= accuracy;
        near(0.5, middle.point)
            && [0.25, 0.75].into_iter().all(|t| near(t, pose(t0 + t * (t1 - t0)).point))
    };
    if !matched && depth >= MAX_DEPTH_FOR_CURVATURE {
        let spans = join_by_three(&start, &end);
        let distance = |_, point: Point| {
            spans.iter().map(|span| offset(span, 0.5, point)).fold(f64::INFINITY, f64::min)
        };
        if spans.iter().all(CubicBez::is_finite) && is_near(&distance) {
            return out.extend(spans.map(PathSeg::from));
        }
    }
    if depth == MAX_DEPTH || matched && is_near(&|t, point| offset(&cubic, t, point)) {
        return out.push(cubic.into());
    }
    push_part(out, pose, [(t0, start), (half, middle)], accuracy, depth + 1);
    push_part(out, pose, [(half, middle), (t1, end)], accuracy, depth + 1);
}

/// The cubic with the points and tangents of two poses, and whether it has their curvatures too.
///
/// With handles α and β in chords, the curvatures are κ₀ and κ₁ where 1.5κ₀α² + cβ = a and
/// 1.5κ₁β² + cα = b; a, b and c are the sines of the angles among the tangents and the chord.
/// Near a circle the root is triple, so Newton's method is damped, and bisection stands behind it.
fn join(start: &Pose, end: &Pose) -> (CubicBez, bool) {
    /// The share of the end curvatures that may be missed.
    const MISMATCH: f64 = 1e-6;
    let (chord, length) = (end.point - start.point, start.point.distance(end.point));
    let cubic = |alpha: f64, beta: f64| {
        let (p1, p2) = (alpha * length * start.tangent, beta * length * end.tangent);
        CubicBez::new(start.point, start.point + p1, end.point - p2, end.point)
    };
    let (a, b) = (start.tangent.cross(chord) / length, chord.cross(end.tangent) / length);
    let c = start.tangent.cross(end.tangent);
    let (k0, k1) = (1.5 * start.curvature * length, 1.5 * end.curvature * length);
    // These handles put a circular arc's middle in place.
    let arc = |tangent: Vec2| 2.0 / (3.0 * (1.0 + (tangent.dot(chord) / length).max(0.0)));
    let guess = (arc(start.tangent), arc(end.tangent));
    let (mut alpha, mut beta) = guess;
    let allowed = MISMATCH * (a.abs() + b.abs()) + ROUNDING + 4.0 * f64::EPSILON / length;
    for _ in 0..40 {
        let (r0, r1) = (k0 * alpha * alpha + c * beta - a, k1 * beta * beta + c * alpha - b);
        if r0.abs() + r1.abs() <= allowed {
            if HANDLES.contains(&alpha) && HANDLES.contains(&beta) {
                return (cubic(alpha, beta), true);
            }
            break;
        }
        let (j0, j1) = (2.0 * k0 * alpha, 2.0 * k1 * beta);
        let damping = 16.0 * (r0 * r0 + r1 * r1);
        let (m0, m1, m) = (j0 * j0 + c * c + damping, j1 * j1 + c * c + damping, c * (j0 + j1));
        let (g0, g1) = (j0 * r0 + c * r1, c * r0 + j1 * r1);
        alpha -= (m1 * g0 - m * g1) / (m0 * m1 - m * m);
        beta -= (m0 * g1 - m * g0) / (m0 * m1 - m * m);
    }
    let other = |alpha: f64| (a - k0 * alpha * alpha) / c;
    let miss = |alpha: f64| k1 * other(alpha).powi(2) + c * alpha - b;
    match handle_where_zero(miss, guess.0) {
        Some(alpha) if HANDLES.contains(&other(alpha)) => (cubic(alpha, other(alpha)), true),
        _ => (cubic(guess.0, guess.1), false),
    }
}

/// Three cubics with the points, tangents and curvatures of two poses, which meet each other with
/// equal curvature.
///
/// One cubic has no such solution where the curvature changes steeply just inside an end. A uniform
/// cubic B-spline of three spans always has: each pose fixes three of its six de Boor points.
fn join_by_three(start: &Pose, end: &Pose) -> [CubicBez; 3] {
    let speed = start.point.distance(end.point) / 3.0;
    let de_boor = |pose: &Pose, inward: f64| {
        let velocity = inward * speed * pose.tangent;
        let acceleration = pose.curvature * speed * speed * pose.tangent.turn_90();
        (pose.point + velocity / 3.0, pose.point + velocity + acceleration / 3.0)
    };
    let ((d1, d2), (d4, d3)) = (de_boor(start, 1.0), de_boor(end, -1.0));
    let (before, after) = (d1.midpoint(d2), d3.midpoint(d4));
    let (first, second) = (d2.lerp(d3, 1.0 / 3.0), d2.lerp(d3, 2.0 / 3.0));
    let knots = [before.midpoint(first), second.midpoint(after)];
    [
        CubicBez::new(start.point, d1, before, knots[0]),
        CubicBez::new(knots[0], first, second, knots[1]),
        CubicBez::new(knots[1], after, d4, end.point),
    ]
}

/// The handle nearest `guess` at which `miss` changes sign.
fn handle_where_zero(miss: impl Fn(f64) -> f64, guess: f64) -> Option<f64> {
    let outwards = (1..=40).flat_map(|step| [-0.01, 0.01].map(|way| guess + way * f64::from(step)));
    let crossed = |handle: f64| miss(handle) * miss(guess) <= 0.0;
    let (mut near, mut far) =
        (guess, outwards.filter(|handle| HANDLES.contains(handle)).find(|&h| crossed(h))?);
    for _ in 0..48 {
        let middle = 0.5 * (near + far);
        *(if crossed(middle) { &mut far } else { &mut near }) = middle;
    }
    Some(far)
}

/// The distance to `cubic` from a point that lies near its parameter `t`. It is never too small.
pub(super) fn offset(cubic: &CubicBez, t: f64, point: Point) -> f64 {
    cubic.eval(slide(cubic, t, point)).distance(point)
}
