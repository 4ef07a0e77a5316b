//! What holds for every method, whatever the points.

use fastrand::Rng;
use punchcut::curve::{
    self, AsplineOptions, BezierOptions, Continuity, Curve, DpOptions, G1Options, HermiteOptions,
    Knots, OrderOptions, SpiralOptions,
};
use punchcut::kurbo::{Affine, PathEl, Point, Shape, Vec2};
use punchcut::{ErrorKind, Result};

use crate::shapes::*;

/// The methods that promise to meet a tolerance.
const BOUNDED: [&str; 4] = ["g1", "dp", "aspline", "aspline g3"];
const OTHERS: [&str; 4] = ["g1 segments", "spiral", "bezier", "hermite"];

fn methods() -> impl Iterator<Item = &'static str> {
    BOUNDED.into_iter().chain(OTHERS)
}

fn fit(method: &str, points: &[Point], closed: bool, tolerance: Option<f64>) -> Result<Curve> {
    let g1 = |knots| with(|o: &mut G1Options| (o.closed, o.knots) = (closed, knots));
    let aspline = |continuity| {
        with(|o: &mut AsplineOptions| {
            (o.closed, o.tolerance, o.continuity) = (closed, tolerance, continuity);
        })
    };
    let dp = with(|o: &mut DpOptions| (o.closed, o.tolerance) = (closed, tolerance));
    let bezier = with(|o: &mut BezierOptions| (o.closed, o.degree) = (closed, Some(3)));
    Ok(match method {
        "g1" => curve::g1(points, &g1(Knots::Tolerance(tolerance)))?.curve,
        "g1 segments" => curve::g1(points, &g1(Knots::Segments(3)))?.curve,
        "dp" => curve::dp(points, &dp)?.curve,
        "aspline" => curve::aspline(points, &aspline(Continuity::G2))?.curve,
        "aspline g3" => curve::aspline(points, &aspline(Continuity::G3))?.curve,
        "spiral" => curve::spiral(points, &with(|o: &mut SpiralOptions| o.closed = closed))?.curve,
        "bezier" => curve::bezier(points, &bezier)?.curve,
        _ => {
            let options = with(|o: &mut HermiteOptions| o.closed = closed);
            curve::hermite(points, &vec![Vec2::ZERO; points.len()], &options)?.curve
        }
    })
}

#[test]
fn scale_and_distance_from_the_origin_do_not_matter() {
    let lobes = three_lobes(90);
    let maps = [1e-8, 1e7, 1e-60, 1e60].map(Affine::scale);
    for (method, closed) in methods().flat_map(|method| [(method, false), (method, true)]) {
        let plain = fit(method, &lobes, closed, Some(0.1)).unwrap();
        for map in maps.into_iter().chain([Affine::translate((1e9, -1e9))]) {
            let moved: Vec<Point> = lobes.iter().map(|&point| map * point).collect();
            let curve = fit(method, &moved, closed, Some(0.1 * map.as_coeffs()[0])).unwrap();
            let distance = furthest(&lobes, &(map.inverse() * curve.path));
            assert!(distance <= (1.5 * plain.max).max(0.1001), "{method} {map:?}: {distance}");
            assert!(curve.segments <= 3 * plain.segments / 2, "{method} {map:?}");
        }
    }
}

#[test]
fn repeated_points_change_nothing() {
    let lobes = three_lobes(60);
    let repeats = lobes.iter().enumerate().flat_map(|(i, &point)| vec![point; 1 + i % 3]);
    let repeated: Vec<Point> = repeats.chain([lobes[0]]).collect();
    for method in methods() {
        let [a, b] = [&lobes, &repeated].map(|p| fit(method, p, true, None).unwrap().path);
        assert_eq!(a, b, "{method}");
    }
}

#[test]
fn points_in_a_line_give_that_line() {
    for way in [Vec2::new(1.0, 0.0), Vec2::new(0.0, -1.0), Vec2::new(0.6, 0.8)] {
        let line = sampled(25, |t| (way * (t + t * t)).to_point());
        for method in methods() {
            let path = fit(method, &line, false, None).unwrap().path;
            assert!(along(&path).iter().all(|p| way.cross(p.to_vec2()).abs() < 1e-9), "{method}");
            assert!((path.perimeter(1e-9) - 2.0).abs() < 1e-6, "{method}");
        }
    }
}

#[test]
fn unusable_points_are_refused_by_every_method() {
    let bad = [vec![], vec![Point::ZERO], vec![Point::new(1.0, 1.0); 5]];
    let wild = [f64::NAN, f64::INFINITY, 1e300].map(|x| points(&[(0.0, 0.0), (x, 1.0)]));
    let too_many = vec![Point::ZERO; 5_000_001];
    for method in methods() {
        for points in bad.iter().chain(&wild) {
            let kind = fit(method, points, false, None).unwrap_err().kind();
            assert_eq!(kind, ErrorKind::InvalidInput, "{method} {points:?}");
        }
        let error = fit(method, &too_many, false, None).unwrap_err();
        assert!(error.to_string().contains("limit of 5000000"), "{method}");
    }
}

/// Points about a unit across: scattered, on a coarse grid, in a line, on a walk with steps of
/// very different sizes, or on a noisy curve.
fn awkward(rng: &mut Rng) -> Vec<Point> {
    let (kind, count, mut at) = (rng.u8(..6), rng.usize(4..40), Point::ZERO);
    let next = |i: usize| {
        let (random, t) = (Vec2::new(rng.f64(), rng.f64()), i as f64 / count as f64);
        match kind {
            0 => random.to_point(),
            1 => ((3.0 * random).floor() / 2.0).to_point(),
            2 => Point::new(random.x, 0.5 * random.x),
            3 => {
                at += Vec2::from_angle(7.0 * random.x) * 1e-9f64.powf(random.y * random.y);
                at
            }
            4 => Point::new(t, (i % 2) as f64 * random.y),
            _ => (Vec2::from_angle(9.0 * t) * t + 0.02 * random).to_point(),
        }
    };
    let ends = points(&[(0.0, 0.0), (1.0, 0.5), (0.5, 0.25)]);
    (0..count).map(next).chain(ends).collect()
}

#[test]
fn awkward_points_give_a_finite_curve_within_the_tolerance() {
    let mut failures = Vec::new();
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let (mut points, closed) = (awkward(&mut rng), rng.bool());
        let tolerance = [1e-5, 1e-3, 0.03, 5.0][rng.usize(..4)];
        if rng.u8(..4) == 0 {
            let order = curve::order(&points, &with(|o: &mut OrderOptions| o.closed = closed));
            points = order.unwrap().into_iter().map(|index| points[index]).collect();
        }
        for method in methods() {
            let bounded = BOUNDED.contains(&method);
            let sound = |curve: &Curve| {
                let is_closed = curve.path.elements().last() == Some(&PathEl::ClosePath);
                let near = || furthest(&points, &curve.path) <= tolerance && curve.max <= tolerance;
                curve.path.is_finite()
                    && curve.rms.is_finite()
                    && is_closed == closed
                    && (!bounded || near())
            };
            match fit(method, &points, closed, Some(tolerance)) {
                Ok(curve) if sound(&curve) => {}
                Err(error) if method == "spiral" && error.kind() == ErrorKind::NoSolution => {}
                other => failures.push(format!("{seed} {method}: {:?}", other.map(|c| c.max))),
            }
        }
    }
    assert!(failures.is_empty(), "{failures:#?}");
}
