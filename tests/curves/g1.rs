//! Holmes's smooth cubics.

use std::f64::consts::TAU;

use fastrand::Rng;
use punchcut::ErrorKind;
use punchcut::curve::{self, G1Fit, G1Options, Knots};
use punchcut::kurbo::{CubicBez, ParamCurve, Point, Shape};

use crate::shapes::*;

fn fit(points: &[Point], knots: Knots, closed: bool) -> punchcut::Result<G1Fit> {
    curve::g1(points, &with(|o: &mut G1Options| (o.knots, o.closed) = (knots, closed)))
}

#[test]
fn a_vee_gets_its_exact_corner_from_handles_of_no_length() {
    // The corner is on the 19th point, and then halfway between the 18th and the 19th.
    for first in [-18.0, -17.5] {
        let xs = (0..36).map(|i| (first + f64::from(i)) / 18.0);
        let vee: Vec<Point> = xs.map(|x| Point::new(x, x.abs())).collect();
        let fit = fit(&vee, Knots::At(vec![0, 18, 35]), false).unwrap();
        let [[left, right]] = joins(&fit.curve.path)[..] else { panic!("{fit:?}") };
        assert_near(&[left.p2, left.p3, right.p1], &[Point::ZERO; 3], 0.002);
        assert!(furthest(&vee, &fit.curve.path) < 0.002);
        assert!(fit.objective_after <= fit.objective_before);
    }
}

#[test]
fn uneven_points_of_a_looping_cubic_give_it_back() {
    let cubics = [
        CubicBez::new((0.0, 0.0), (150.0, 100.0), (-50.0, 100.0), (100.0, 0.0)),
        CubicBez::new((0.0, 0.0), (4.0, 3.0), (-2.0, 3.0), (2.0, 0.0)),
        CubicBez::new((10.0, 5.0), (300.0, 140.0), (-120.0, 200.0), (130.0, -20.0)),
    ];
    let mut rng = Rng::with_seed(1);
    for cubic in cubics {
        let mut random: Vec<f64> = (0..78).map(|_| rng.f64()).chain([0.0, 1.0]).collect();
        random.sort_by(f64::total_cmp);
        let spacings = [
            random.iter().map(|&t| cubic.eval(t)).collect(),
            sampled(80, |t| cubic.eval(t * t)),
            sampled(80, |t| cubic.eval(t + 0.12 * (TAU * t).sin())),
        ];
        for points in spacings {
            for knots in [Knots::Segments(1), Knots::At(vec![0, 79]), Knots::Tolerance(Some(1e-3))]
            {
                let curve = fit(&points, knots, false).unwrap().curve;
                assert!(curve.segments == 1 && curve.max < 1e-3, "{curve:?}");
                let found = curve.path.segments().next().unwrap().to_cubic();
                assert_near(&[found.p1, found.p2], &[cubic.p1, cubic.p2], 0.01);
            }
        }
    }
}

#[test]
fn a_figure_of_eight_is_followed_through_its_crossing() {
    let eight = sampled(201, |t| Point::new((TAU * t).sin(), 0.5 * (2.0 * TAU * t).sin()));
    let curve = fit(&eight, Knots::Tolerance(Some(0.002)), true).unwrap().curve;
    let length: f64 = eight.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
    assert!(furthest(&eight, &curve.path) <= 0.002 && curve.segments <= 7, "{curve:?}");
    assert!((curve.path.perimeter(1e-9) / length - 1.0).abs() < 0.0005);
    assert!(worst_kink(&curve.path) < 1e-9);
}

#[test]
fn four_cubics_fit_a_circle_better_than_the_usual_handles() {
    // Handles of 4(√2 − 1)/3 stray by 0.027% of the radius.
    let fit = fit(&polar(200, |_| 1.0), Knots::Segments(4), true).unwrap();
    assert!(fit.curve.segments == 4 && fit.curve.max < 2.7e-4, "{fit:?}");
    assert!(fit.objective_after < fit.objective_before && fit.iterations > 0);
}

#[test]
fn the_default_tolerance_smooths_noise_away() {
    let wave = sampled(2000, |t| Point::new(100.0 * t, 20.0 * (TAU * t).sin()));
    let noisy = jittered(&wave, 0.5, &mut Rng::with_seed(2));
    let curve = fit(&noisy, Knots::default(), false).unwrap().curve;
    assert!(curve.segments <= 2, "{} segments", curve.segments);
    assert!(furthest(&wave, &curve.path) < 1.0);
}

#[test]
fn dense_points_of_two_cubics_give_them_back() {
    let first = CubicBez::new((0.0, 0.0), (10.0, 30.0), (30.0, 40.0), (50.0, 40.0));
    let second = CubicBez::new((50.0, 40.0), (90.0, 40.0), (60.0, -10.0), (100.0, 0.0));
    let points = [first, second].map(|cubic| sampled(2000, |t| cubic.eval(t))).concat();
    let curve = fit(&points, Knots::At(vec![0, 1900, 3999]), false).unwrap().curve;
    assert!(curve.max < 1e-3, "{}", curve.max);
}

#[test]
fn a_hundred_thousand_points_need_no_more_cubics_than_a_thousand() {
    let [few, many] = [1000, 100_000]
        .map(|count| fit(&three_lobes(count), Knots::Tolerance(Some(0.05)), true).unwrap().curve);
    assert!(many.max <= 0.05 && many.segments <= few.segments + 2);
}

#[test]
fn impossible_knots_are_refused() {
    let arc = &three_lobes(40)[..10];
    for knots in [Knots::At(vec![5, 3]), Knots::At(vec![0, 10]), Knots::Segments(0)] {
        assert_eq!(fit(arc, knots, false).unwrap_err().kind(), ErrorKind::InvalidOption);
    }
    assert!(fit(arc, Knots::Segments(10), false).unwrap_err().to_string().contains("too few"));
}
