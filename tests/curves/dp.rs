//! Plass and Stone's corners, knots and single cubic.

use fastrand::Rng;
use punchcut::curve::{self, CubicOptions, DpFit, DpOptions};
use punchcut::kurbo::{CubicBez, ParamCurve, PathSeg, Point, Vec2};

use crate::shapes::*;

fn fit(points: &[Point], tolerance: f64, closed: bool) -> DpFit {
    let options = with(|o: &mut DpOptions| (o.tolerance, o.closed) = (Some(tolerance), closed));
    curve::dp(points, &options).unwrap()
}

/// For each segment, `L` if it is a line and `C` if not.
fn kinds(fit: &DpFit) -> String {
    let kind = |segment| if matches!(segment, PathSeg::Line(_)) { 'L' } else { 'C' };
    fit.curve.path.segments().map(kind).collect()
}

/// Twenty points on each side of a polygon, from its first vertex to its last.
fn sides(vertices: &[Point]) -> Vec<Point> {
    vertices.windows(2).flat_map(|pair| sampled(21, |t| pair[0].lerp(pair[1], t))).collect()
}

#[test]
fn straight_data_stays_straight() {
    let mut rng = Rng::with_seed(3);
    for degrees in [0.0f64, 1.0, 33.0, 90.0, 200.0] {
        let way = Vec2::from_angle(degrees.to_radians());
        let line = sampled(200, |t| Point::new(3.0, 7.0) + 100.0 * t * way);
        for noise in [0.0, 0.02, 0.05] {
            let fit = fit(&jittered(&line, noise, &mut rng), 0.1, false);
            assert_eq!(kinds(&fit), "L", "at {degrees}° with noise {noise}");
        }
    }
}

#[test]
fn a_quadrilateral_is_four_lines_between_its_corners() {
    let corners = points(&[(0.0, 0.0), (40.0, 9.0), (33.0, 41.0), (-8.0, 30.0), (0.0, 0.0)]);
    let mut outline = sides(&corners);
    outline.rotate_left(7);
    let fit = fit(&outline, 0.05, true);
    assert_eq!((kinds(&fit).as_str(), fit.corners.len()), ("LLLL", 4));
    assert!(furthest(&corners, &fit.curve.path) < 1e-6);
}

#[test]
fn the_corner_angle_decides_whether_a_bend_is_a_corner() {
    // The interior angle is 150°.
    let bend = sides(&points(&[(-20.0, 0.0), (0.0, 0.0), (300f64.sqrt(), 10.0)]));
    let corners = |angle: f64| {
        curve::dp(&bend, &with(|o: &mut DpOptions| o.corner_angle = angle)).unwrap().corners
    };
    assert_eq!((corners(145.0), corners(155.0)), (vec![], vec![20]));
}

#[test]
fn a_slot_is_two_lines_joined_smoothly_by_curves() {
    let centre = |i: usize| Vec2::new(if (45..135).contains(&i) { -30.0 } else { 30.0 }, 0.0);
    let ends: Vec<Point> =
        polar(180, |_| 10.0).iter().enumerate().map(|(i, &point)| point + centre(i)).collect();
    let top = sampled(60, |t| Point::new(29.5 - 59.0 * t, 10.0));
    let bottom: Vec<Point> = top.iter().map(|point| Point::new(-point.x, -10.0)).collect();
    let slot = [&ends[..45], &top, &ends[45..135], &bottom, &ends[135..]].concat();
    let fit = fit(&slot, 0.05, true);
    assert_eq!(kinds(&fit).matches('L').count(), 2, "{}", kinds(&fit));
    assert!(fit.curve.segments <= 6 && fit.corners.is_empty(), "{}", kinds(&fit));
    assert!(furthest(&slot, &fit.curve.path) <= 0.05 && worst_kink(&fit.curve.path) < 1e-9);
}

#[test]
fn a_single_cubic_comes_back_whichever_ends_are_fixed() {
    let cubic = CubicBez::new((0.0, 0.0), (20.0, 50.0), (70.0, 60.0), (100.0, 10.0));
    let data = sampled(40, |t| cubic.eval(t.powf(1.3)));
    for fixed in 0..16 {
        let options = with(|o: &mut CubicOptions| {
            o.start.point = (fixed & 1 > 0).then_some(cubic.p0);
            o.end.point = (fixed & 2 > 0).then_some(cubic.p3);
            o.start.tangent = (fixed & 4 > 0).then_some(cubic.p1 - cubic.p0);
            o.end.tangent = (fixed & 8 > 0).then_some(cubic.p3 - cubic.p2);
        });
        let CubicBez { p0, p1, p2, p3 } = curve::cubic(&data, &options).unwrap().cubic;
        assert_near(&[p0, p1, p2, p3], &[cubic.p0, cubic.p1, cubic.p2, cubic.p3], 0.01);
    }
}

#[test]
fn fixed_ends_hold_against_the_points() {
    let arch = sampled(30, |t| Point::new(10.0 * t, 12.0 * t * (1.0 - t)));
    let options = with(|o: &mut CubicOptions| {
        (o.start.point, o.end.tangent) = (Some(Point::new(0.0, -1.0)), Some(Vec2::new(0.0, -2.0)));
    });
    let cubic = curve::cubic(&arch, &options).unwrap().cubic;
    assert_eq!(cubic.p0, Point::new(0.0, -1.0));
    assert!((cubic.p2.x - cubic.p3.x).abs() < 1e-12 && cubic.p2.y >= cubic.p3.y);
}
