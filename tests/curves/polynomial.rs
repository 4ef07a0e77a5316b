//! Farin and Hansford's polynomials and Hermite cubics.

use punchcut::curve::{self, BezierOptions, HermiteOptions, Parameters};
use punchcut::kurbo::{CubicBez, ParamCurve, ParamCurveDeriv, Point, Vec2};

use crate::shapes::*;

const TEXTBOOK: [(f64, f64); 4] = [(-1.0, 0.0), (0.0, 1.0), (0.0, -1.0), (1.0, 0.0)];

#[test]
fn the_textbook_cubic_has_its_published_control_points() {
    let fit = curve::bezier(&points(&TEXTBOOK), &Default::default()).unwrap();
    let published = points(&[(-1.0, 0.0), (7.0 / 6.0, 4.5), (-7.0 / 6.0, -4.5), (1.0, 0.0)]);
    assert_near(&fit.control_points, &published, 1e-12);
}

#[test]
fn every_form_gives_the_same_polynomial() {
    let exact = |t: f64| Point::new(1.0 + 2.0 * t - t.powi(4), 3.0 * t * t - t.powi(3));
    let parameters = [-1.0, 0.0, 0.3, 1.0, 2.5];
    let data = parameters.map(exact);
    for t in [-2.0, 0.3, 0.7, 3.0] {
        let forms = [curve::aitken, curve::lagrange].map(|f| f(&data, &parameters, t).unwrap());
        assert_near(&forms, &[exact(t); 2], 1e-10);
    }
    let found = curve::monomial(&data, &parameters).unwrap().into_iter().map(Vec2::to_point);
    let expected = points(&[(1.0, 0.0), (2.0, 0.0), (0.0, 3.0), (0.0, -1.0), (-1.0, 0.0)]);
    assert_near(&found.collect::<Vec<_>>(), &expected, 1e-12);
}

#[test]
fn chord_parameters_pass_each_point_at_its_share_of_the_length() {
    let data = points(&[(0.0, 0.0), (3.0, 4.0), (3.0, 6.0), (6.0, 6.0)]);
    let options = with(|o: &mut BezierOptions| o.parameters = Parameters::Chord);
    let cubic = curve::bezier(&data, &options).unwrap().curve.path.segments().next().unwrap();
    assert_near(&[0.0, 0.5, 0.7, 1.0].map(|t| cubic.eval(t)), &data, 1e-12);
}

#[test]
fn least_squares_leaves_residuals_orthogonal_to_every_power() {
    let data = sampled(1500, |t| Point::new(t.exp(), (5.0 * t).sin()));
    let options = with(|o: &mut BezierOptions| o.degree = Some(3));
    let control = curve::bezier(&data, &options).unwrap().control_points;
    let cubic = CubicBez::new(control[0], control[1], control[2], control[3]);
    for power in 0..4 {
        let sum = data.iter().enumerate().fold(Vec2::ZERO, |sum, (i, &point)| {
            let t = i as f64 / 1499.0;
            sum + (point - cubic.eval(t)) * t.powi(power)
        });
        assert!(sum.hypot() < 1e-9);
    }
}

#[test]
fn the_path_of_a_high_degree_passes_through_the_points() {
    let data = sampled(12, |t| Point::new(t, (4.0 * t).sin()));
    assert!(furthest(&data, &curve::bezier(&data, &Default::default()).unwrap().curve.path) < 3e-6);
}

#[test]
fn a_degree_too_high_to_solve_suggests_g1() {
    let bunched = sampled(20, |t| Point::new(t.powi(6), t.powi(7)));
    let chord = with(|o: &mut BezierOptions| o.parameters = Parameters::Chord);
    for (data, options) in [(three_lobes(60), BezierOptions::default()), (bunched, chord)] {
        assert!(curve::bezier(&data, &options).unwrap_err().to_string().contains("g1"));
    }
}

#[test]
fn hermite_cubics_have_the_given_derivatives_all_round_a_loop() {
    let data = points(&TEXTBOOK);
    let derivatives = [(1.0, 2.0), (3.0, 0.0), (0.5, -1.0), (0.0, 4.0)].map(Vec2::from);
    let options = with(|o: &mut HermiteOptions| o.closed = true);
    let joins = joins(&curve::hermite(&data, &derivatives, &options).unwrap().curve.path);
    assert_eq!(joins.len(), 4);
    for (i, [before, after]) in joins.into_iter().enumerate() {
        let (point, derivative) = (data[(i + 1) % 4], derivatives[(i + 1) % 4].to_point());
        assert_eq!(after.p0, point);
        assert_near(&[before.deriv().end(), after.deriv().start()], &[derivative; 2], 1e-12);
    }
}
