//! Rounds outlines to whole units, with as little kink at smooth nodes as the grid allows.
//!
//! A node goes to the nearest grid point. So does a handle, unless a point close by is better in line
//! with the other side of its node. Unlike `--precision`, it can never add a decimal, so a kink may remain.

use kurbo::{BezPath, Line, ParamCurve, PathEl, PathSeg, Point, Shape, Vec2};

use crate::numeric::geometry::{SMOOTH, angle, arms, mapped};

/// Units by which a handle may miss its place. Its curve moves by at most 4/9 of that.
const HANDLE_REACH: f64 = 1.5;

/// Square units of a handle's miss that are worth one radian of kink: one for about 2°.
const KINK_COST: f64 = 30.0;

/// Rounds a contour, unless nothing remains of its area.
pub(super) fn round(contour: &[PathEl]) -> Option<BezPath> {
    let exact: Vec<PathSeg> = kurbo::segments(contour.iter().copied())
        .filter(|segment| segment.start().round() != segment.end().round())
        .collect();
    let mut rounded: Vec<PathSeg> = exact.iter().map(|&one| mapped(one, Point::round)).collect();
    for after in 0..exact.len() {
        let before = (after + exact.len() - 1) % exact.len();
        if angle(arms(&exact[before])[1], arms(&exact[after])[0]).abs() > SMOOTH {
            continue;
        }
        let node = rounded[after].start();
        let [back, ahead] = in_line(node, [exact[before].reverse(), exact[after]]);
        if let PathSeg::Cubic(curve) = &mut rounded[before] {
            curve.p2 = node + back;
        }
        if let PathSeg::Cubic(curve) = &mut rounded[after] {
            curve.p1 = node + ahead;
        }
    }
    let mut path = BezPath::from_path_segments(rounded.into_iter());
    path.extend((!path.is_empty()).then_some(PathEl::ClosePath));
    // The area of a flat contour is 0 but for the error of its sum.
    (path.area() * contour.area().signum() > 1e-3).then_some(path)
}

/// The best arms for two segments that lead away from a smooth `node`, which is on the grid.
fn in_line(node: Point, segments: [PathSeg; 2]) -> [Vec2; 2] {
    let [backs, aheads] = segments.map(|segment| choices(node, segment));
    let pairs = backs.iter().flat_map(|&(back, one)| {
        let cost = move |ahead, other| one + other + KINK_COST * angle(-back, ahead).abs();
        aheads.iter().map(move |&(ahead, other)| ([back, ahead], cost(ahead, other)))
    });
    pairs.min_by(|a, b| a.1.total_cmp(&b.1)).map_or([Vec2::ZERO; 2], |best| best.0)
}

/// The whole steps from `node` along which a segment may leave it, each with its squared miss.
fn choices(node: Point, segment: PathSeg) -> Vec<(Vec2, f64)> {
    let handle = match segment {
        PathSeg::Line(Line { p1, .. }) => return vec![(p1.round() - node, 0.0)],
        _ => segment.to_cubic().p1,
    };
    let steps = [0.0, -1.0, 1.0];
    let near = steps.iter().flat_map(|&x| steps.map(|y| handle.round() + Vec2::new(x, y)));
    near.filter(|&point| point != node && point.distance(handle) <= HANDLE_REACH)
        .map(|point| (point - node, point.distance_squared(handle)))
        .collect()
}

#[cfg(test)]
mod tests {
    use kurbo::{Affine, Circle, CubicBez, Rect};

    use super::*;

    fn kinks(path: &BezPath) -> f64 {
        let segments: Vec<PathSeg> = path.segments().collect();
        let pairs = segments.iter().zip(segments.iter().cycle().skip(1));
        pairs.map(|(a, b)| angle(arms(a)[1], arms(b)[0]).abs()).sum()
    }

    #[test]
    fn a_circle_is_kinked_less_than_half_as_much_as_by_plain_rounding() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut ours, mut plain) = (0.0, 0.0);
        for _ in 0..200 {
            let centre = Vec2::new(random.f64(), random.f64());
            let circle = Circle::new(Point::ZERO, 5.0 + 30.0 * random.f64()).to_path(0.1);
            let circle = Affine::rotate(random.f64()).then_translate(centre) * circle;
            let rounded = round(circle.elements()).unwrap();
            for (exact, rounded) in circle.segments().zip(rounded.segments()) {
                let (exact, CubicBez { p0, p1, p2, .. }) = (exact.to_cubic(), rounded.to_cubic());
                assert_eq!([p0, p1, p2], [exact.p0.round(), p1.round(), p2.round()]);
                assert!(p1.distance(exact.p1).max(p2.distance(exact.p2)) <= 1.5);
            }
            ours += kinks(&rounded);
            let segments = circle.segments().map(|segment| mapped(segment, Point::round));
            plain += kinks(&BezPath::from_path_segments(segments));
        }
        assert!(ours < plain / 2.0, "{ours} against {plain}");
    }

    #[test]
    fn a_contour_thinner_than_a_unit_vanishes() {
        let area = |rect: Rect| round(rect.to_path(0.1).elements()).map(|path| path.area());
        assert_eq!(area(Rect::new(0.0, 0.6, 9.0, 1.4)), None);
        assert_eq!(area(Rect::new(-5.0, -5.0, 15.0, 5.0)), Some(200.0));
    }
}
