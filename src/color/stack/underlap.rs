//! Draws the hidden edge of a shape: a few lines that run under the shapes above it.

use kurbo::{Line, ParamCurve, ParamCurveArclen, ParamCurveNearest, PathSeg, Point, Vec2};

/// How far the edge tries to lie beyond the border, in pixels. Deeper takes fewer lines.
const DEPTHS: [f64; 6] = [8.0, 5.0, 3.0, 2.0, 1.4, 0.9];

/// The depth under a shape too thin for any of those.
const LEAST_DEPTH: f64 = 0.4;

/// The share of its depth by which a line may cut past a point.
const SLACK: f64 = 0.65;

/// Pixels of border between the points that are tried.
const SPACING: f64 = 1.5;

/// The most points that one line passes, which keeps the cost linear.
const MOST_PASSED: usize = 512;

/// Pixels that a short cut keeps between itself and anything that shows.
const CLEARANCE: f64 = 2.0;

/// The least slope at which a short cut leaves an end of the border.
const TAPER: f64 = 0.15;

/// The largest area in square pixels that is searched to save a corner.
const MOST_SWEPT: f64 = 20_000.0;

/// Lines to the left of a border, from its start to its end unless it is `closed`. They keep to
/// the pixels that are `covered`.
pub(super) fn underlap(
    border: &[PathSeg],
    closed: bool,
    covered: impl Fn(i32, i32) -> bool,
) -> Vec<PathSeg> {
    let (Some(first), Some(last)) = (border.first(), border.last()) else { return Vec::new() };
    let is_covered = |at: Point| covered(at.x.floor() as i32, at.y.floor() as i32);
    // A disc that touches the border and is all covered holds no part of any other border.
    let fits = |centre: Point, depth: f64| {
        let count = (4.0 * depth) as usize + 3;
        let rim =
            (0..count).map(|i| Vec2::from_angle(std::f64::consts::TAU * i as f64 / count as f64));
        is_covered(centre)
            && rim.into_iter().all(|out| {
                [0.5, 1.0].iter().all(|share| is_covered(centre + out * (share * (depth - 0.75))))
            })
    };
    let mut points = vec![(first.start(), 0.0)];
    for segment in border {
        let count = (segment.arclen(0.1) / SPACING).ceil().max(1.0);
        for t in (0..count as usize).map(|i| (i as f64 + 0.5) / count) {
            let (at, ahead) = (segment.eval(t), segment.eval(t + 0.01) - segment.eval(t - 0.01));
            let left = Vec2::new(ahead.y, -ahead.x) / ahead.length().max(1e-12);
            let depth = DEPTHS.into_iter().find(|&depth| fits(at + left * depth, depth));
            let depth = depth.unwrap_or(LEAST_DEPTH);
            points.push((at + left * depth, SLACK * depth));
        }
    }
    points.push((last.end(), 0.0));
    if closed {
        let end = points.len() - 1;
        (points[0], points[end]) = (points[1], points[1]);
    }
    let mut corners = vec![points[0].0];
    let mut from = 0;
    while from + 1 < points.len() {
        let passes = |&to: &usize| {
            let line = Line::new(points[from].0, points[to].0);
            points[from + 1..to]
                .iter()
                .all(|&(at, slack)| line.nearest(at, 0.0).distance_sq <= slack * slack)
        };
        let to = (from + 1..points.len().min(from + MOST_PASSED))
            .take_while(passes)
            .last()
            .unwrap_or(from + 1);
        corners.push(points[to].0);
        from = to;
    }
    let ends = (!closed).then(|| [first.start(), last.end()]);
    // A line may only come near the border where it starts or ends on it.
    let is_clear = |at: Point| {
        let room = ends.map_or(f64::MAX, |[a, b]| at.distance(a).min(at.distance(b)));
        room < 2.0 || fits(at, (0.75 + TAPER * (room - 4.0)).clamp(0.75, CLEARANCE))
    };
    let is_spare = |a: Point, b: Point, c: Point| {
        let mut rays = along(b, c).map(|to| along(a, to));
        a.distance(b).max(a.distance(c)) * b.distance(c) < MOST_SWEPT
            && along(a, c).all(is_clear)
            && rays.all(|mut ray| {
                ray.all(|at| {
                    is_covered(at)
                        || ends.is_some_and(|ends| ends.iter().any(|end| end.distance(at) < 2.0))
                })
            })
    };
    let mut kept: Vec<Point> = Vec::new();
    for (i, &corner) in corners.iter().enumerate() {
        while let [.., a, b] = kept[..]
            && kept.len() + corners.len() - i > (if closed { 4 } else { 3 })
            && is_spare(a, b, corner)
        {
            kept.pop();
        }
        kept.push(corner);
    }
    kept.windows(2).map(|pair| PathSeg::Line(Line::new(pair[0], pair[1]))).collect()
}

/// Points at most a pixel apart on a line.
fn along(from: Point, to: Point) -> impl Iterator<Item = Point> {
    let steps = from.distance(to).ceil().max(1.0);
    (1..=steps as usize).map(move |i| from.lerp(to, i as f64 / steps))
}
