//! Coope's spiral splines.

use std::f64::consts::TAU;

use punchcut::ErrorKind;
use punchcut::curve::{self, SpiralEnd, SpiralOptions};
use punchcut::kurbo::{Affine, Point, Shape, Vec2};

use crate::shapes::*;

const REINSCH: [(f64, f64); 8] = [
    (-184.0, 44.0),
    (-76.0, 100.0),
    (-45.0, 121.0),
    (0.0, 120.0),
    (29.0, 112.0),
    (55.0, 14.0),
    (104.0, 100.0),
    (135.0, 120.0),
];

fn options(angles: Option<[f64; 2]>, chords: &[f64]) -> SpiralOptions {
    with(|o: &mut SpiralOptions| {
        [o.start, o.end] = angles.map_or([SpiralEnd::Natural; 2], |a| a.map(SpiralEnd::Angle));
        o.chord_angles = chords.to_vec();
    })
}

#[test]
fn the_published_energies_and_lengths_are_reproduced() {
    let arch = [(0.0, 0.0), (1.0, 1.35), (2.0, 0.0)];
    let hook = [(1.0, 0.0), (2.0, 0.0), (0.0, 2.0), (0.0, 1.0)];
    let in_line = [(0.0, 0.0), (0.0, 4.0), (0.0, 1.0), (0.0, 3.0), (0.0, 2.0)];
    let looped = [27.0, 34.0, -1.0, -15.0, -75.0, -300.0, -327.0];
    let cases: [(&[(f64, f64)], _, _, _); 7] = [
        (&[(0.0, 0.0), (1.0, 1.0)], options(Some([0.0, 0.0]), &[]), 4.863459, 1.503891),
        (&arch, options(Some([0.0, 0.0]), &[]), 11.21629, 3.664278),
        (&arch, options(Some([0.0, 360.0]), &[53.0, 307.0]), 9.842400, 5.347986),
        (&REINSCH, options(None, &[]), 0.186045, 492.9196),
        (&REINSCH, options(None, &looped), 0.154888, 572.7310),
        (&hook, options(None, &[]), 2.771497, 9.350514),
        (&in_line, options(None, &[90.0, 270.0, 450.0, 630.0]), 7.397542, 16.41264),
    ];
    for (pairs, options, energy, length) in cases {
        let fit = curve::spiral(&points(pairs), &options).unwrap();
        let path = &fit.curve.path;
        for (found, published) in
            [(fit.energy, energy), (fit.length, length), (path.perimeter(1e-9), length)]
        {
            assert!((found / published - 1.0).abs() < 2e-5, "{found} is not {published}");
        }
        assert!(furthest(&points(pairs), path) < 1e-9 && worst_kink(path) < 1e-9);
        assert!(worst_curvature_step(path) < 1e-3 / length, "{pairs:?}");
    }
}

#[test]
fn uneven_points_on_a_circle_give_that_circle() {
    let on_circle = [0.0, 0.4, 1.5, 2.1, 3.6, 5.0].map(|a| (Vec2::from_angle(a) * 5.0).to_point());
    let closed = with(|o: &mut SpiralOptions| o.closed = true);
    let bent = with(|o: &mut SpiralOptions| [o.start, o.end] = [SpiralEnd::Curvature(0.2); 2]);
    let aimed = options(Some([90.0, 90.0 + 5f64.to_degrees()]), &[]);
    for (options, turn) in [(closed, TAU), (bent, 5.0), (aimed, 5.0)] {
        let fit = curve::spiral(&on_circle, &options).unwrap();
        assert!((fit.length - 5.0 * turn).abs() < 1e-8 && (fit.energy - turn / 5.0).abs() < 1e-8);
        assert!(along(&fit.curve.path).iter().all(|p| (p.to_vec2().hypot() - 5.0).abs() < 2e-5));
    }
}

#[test]
fn rotating_the_points_rotates_the_curve() {
    let upright = curve::spiral(&points(&REINSCH), &Default::default()).unwrap();
    for angle in [0.3, 2.0, 3.0, -1.7] {
        let rotation = Affine::rotate(angle);
        let turned = REINSCH.map(|pair| rotation * Point::from(pair));
        let fit = curve::spiral(&turned, &Default::default()).unwrap();
        assert!(furthest(&along(&fit.curve.path), &(rotation * &upright.curve.path)) < 5e-4);
        assert!((fit.energy / upright.energy - 1.0).abs() < 1e-9);
    }
}

#[test]
fn natural_ends_have_no_curvature() {
    let joins = joins(&curve::spiral(&points(&REINSCH), &Default::default()).unwrap().curve.path);
    assert!(curvature(joins[0][0], 0.0).abs() < 1e-7);
    assert!(curvature(joins[joins.len() - 1][1], 1.0).abs() < 1e-7);
}

#[test]
fn a_spline_that_cannot_exist_is_an_error() {
    let pair = points(&[(0.0, 0.0), (1.0, 0.0)]);
    // An arc that turns by 540° ends behind its start.
    let backwards = curve::spiral(&pair, &options(Some([-270.0, 270.0]), &[0.0])).unwrap_err();
    assert!(backwards.to_string().contains("negative arc length"), "{backwards}");
    // No circle of radius 0.01 has a chord of 1.
    let tight = with(|o: &mut SpiralOptions| [o.start, o.end] = [SpiralEnd::Curvature(100.0); 2]);
    assert_eq!(curve::spiral(&pair, &tight).unwrap_err().kind(), ErrorKind::NoSolution);
}
