//! Bajaj and Xu's implicit cubics.

use fastrand::Rng;
use punchcut::curve::{self, AsplineFit, AsplineOptions, Continuity, OrderOptions, Piece};
use punchcut::kurbo::{Point, Vec2};

use crate::shapes::*;

fn fit(points: &[Point], continuity: Continuity) -> AsplineFit {
    let options = with(|o: &mut AsplineOptions| {
        (o.closed, o.tolerance, o.continuity) = (true, Some(0.1), continuity);
    });
    curve::aspline(points, &options).unwrap()
}

/// The curvature of a piece at its start (0) or its end (2), and the derivative of that by arc
/// length, from the power series of its zeros there.
fn bending(piece: &Piece, end: usize) -> (f64, f64) {
    // The coefficient for powers of the weights of this end, the apex and the other end.
    let b = |own: u8, apex: u8, other: u8| {
        let powers = if end == 0 { [own, apex, other] } else { [other, apex, own] };
        piece.coefficients[Piece::POWERS.iter().position(|&p| p == powers).unwrap()]
    };
    // The other end's weight is k·a² + m·a³ + …, where a is the apex's.
    let k = -b(1, 2, 0) / b(2, 0, 1);
    let m = k - (b(0, 3, 0) + 6.0 * b(1, 1, 1) * k) / (3.0 * b(2, 0, 1));
    let [leg, chord] = [1, 2 - end].map(|i| piece.triangle[i] - piece.triangle[end]);
    let (v, a, j): (Vec2, Vec2, Vec2) = (leg, 2.0 * k * chord, 6.0 * m * chord);
    let rate = (v.cross(j) * v.hypot2() - 3.0 * v.cross(a) * v.dot(a)) / v.hypot2().powi(3);
    (if end == 0 { 1.0 } else { -1.0 } * v.cross(a) / v.hypot().powi(3), rate)
}

/// The largest steps in curvature and in its derivative at the joins of a loop.
fn worst_steps(pieces: &[Piece]) -> (f64, f64) {
    let pairs = pieces.iter().zip(pieces.iter().cycle().skip(1));
    pairs.fold((0.0, 0.0), |worst, (before, after)| {
        assert_eq!(before.triangle[2], after.triangle[0]);
        let (a, b) = (bending(before, 2), bending(after, 0));
        assert!([a.0, a.1, b.0, b.1].iter().all(|value| value.is_finite()));
        (f64::max(worst.0, (a.0 - b.0).abs()), f64::max(worst.1, (a.1 - b.1).abs()))
    })
}

#[test]
fn three_lobes_in_order_or_shuffled_take_at_most_forty_pieces_of_matching_curvature() {
    for depth in [5.0, 10.0, 12.0, 15.0, 20.0] {
        let lobes = polar(400, |angle| 50.0 + depth * (3.0 * angle).cos());
        let scattered = shuffled(&lobes, 4);
        let order = curve::order(&scattered, &with(|o: &mut OrderOptions| o.closed = true));
        let ordered: Vec<Point> = order.unwrap().iter().map(|&i| scattered[i]).collect();
        for points in [&lobes, &ordered] {
            let fit = fit(points, Continuity::G2);
            assert!(fit.pieces.len() <= 40, "{} pieces", fit.pieces.len());
            assert!(furthest(&lobes, &fit.curve.path) <= 0.1);
            assert!(worst_steps(&fit.pieces).0 < 1e-9 && worst_kink(&fit.curve.path) < 1e-9);
            assert!(worst_curvature_step(&fit.curve.path) < 1e-6);
        }
    }
}

#[test]
fn the_path_keeps_its_curvature_at_every_join_from_any_start_and_in_either_direction() {
    for (count, depth, noise) in [(3, 12.0, 0.02), (4, 13.0, 0.05), (5, 17.0, 0.0)] {
        let lobes = polar(400, |angle| 50.0 + depth * (f64::from(count) * angle).cos());
        let mut forwards = jittered(&lobes, noise, &mut Rng::with_seed(1));
        for start in 0..400 / count {
            let backwards: Vec<Point> = forwards.iter().rev().copied().collect();
            for points in [&forwards, &backwards] {
                let curve = fit(points, Continuity::G2).curve;
                let step = worst_curvature_step(&curve.path);
                assert!(step < 1e-5, "{count} lobes from point {start}: {step}");
                assert!(worst_kink(&curve.path) < 1e-9 && curve.max <= 0.1);
            }
            forwards.rotate_left(1);
        }
    }
}

#[test]
fn third_order_joins_match_the_derivative_of_curvature_too() {
    let lobes = three_lobes(400);
    let fit = fit(&lobes, Continuity::G3);
    let (curvature, rate) = worst_steps(&fit.pieces);
    assert!(curvature < 1e-9 && rate < 1e-9, "{curvature} {rate}");
    assert!(furthest(&lobes, &fit.curve.path) <= 0.1);
}

#[test]
fn each_ray_from_an_apex_crosses_its_piece_once_and_on_the_path() {
    for continuity in [Continuity::G2, Continuity::G3] {
        let fit = fit(&three_lobes(400), continuity);
        for piece in &fit.pieces {
            let [start, apex, end] = piece.triangle;
            for base in &sampled(12, |t| start.lerp(end, t))[1..11] {
                let ray = sampled(1000, |t| apex.lerp(*base, t));
                let inside = |point: &Point| piece.evaluate(*point) > 0.0;
                let changes = ray.windows(2).filter(|pair| inside(&pair[0]) != inside(&pair[1]));
                let zeros: Vec<Point> = changes.map(|pair| pair[0].midpoint(pair[1])).collect();
                assert_eq!(zeros.len(), 1);
                let allowed = 0.002 + ray[0].distance(ray[1]);
                assert!(furthest(&zeros, &fit.curve.path) < allowed);
            }
        }
    }
}

#[test]
fn coefficients_leave_out_the_multinomial_factor() {
    for piece in fit(&three_lobes(400), Continuity::G2).pieces {
        let [start, apex, end] = piece.triangle.map(Point::to_vec2);
        let factors = [1.0, 3.0, 3.0, 3.0, 6.0, 3.0, 1.0, 3.0, 3.0, 1.0];
        let sum: f64 = piece.coefficients.iter().zip(factors).map(|(b, factor)| b * factor).sum();
        let centre = ((start + apex + end) / 3.0).to_point();
        assert!((piece.evaluate(centre) - sum / 27.0).abs() < 1e-9 * sum.abs().max(1.0));
    }
}

#[test]
fn a_circle_is_four_pieces() {
    assert_eq!(fit(&polar(400, |_| 50.0), Continuity::G2).pieces.len(), 4);
}
