//! The `curve` module.

use std::f64::consts::TAU;

use punchcut::ErrorKind;
use punchcut::curve::{
    self, AsplineFit, AsplineOptions, BezierFit, BezierOptions, Columns, Continuity, CubicEnd,
    CubicFit, CubicOptions, Curve, DpFit, DpOptions, G1Fit, G1Options, HermiteFit, HermiteOptions,
    Knots, OrderOptions, Parameters, Piece, Points, SpiralEnd, SpiralFit, SpiralOptions,
};
use punchcut::kurbo::{BezPath, CubicBez, ParamCurve, PathEl, Point, Vec2};

use crate::inputs::{circle, ell, file};
use crate::with;

fn is_closed(curve: &Curve) -> bool {
    curve.path.elements().last() == Some(&PathEl::ClosePath)
}

/// Points of y = x², for x = 0, 1 and 2.
fn parabola() -> [Point; 3] {
    [(0.0, 0.0), (1.0, 1.0), (2.0, 4.0)].map(Point::from)
}

#[test]
fn the_default_choices_are_the_plainest() {
    assert_eq!(
        (Knots::default(), SpiralEnd::default()),
        (Knots::Tolerance(None), SpiralEnd::Natural)
    );
    assert_eq!((Continuity::default(), Columns::default()), (Continuity::G2, Columns::Xy));
    assert_eq!(
        (Parameters::default(), DpOptions::default().corner_angle),
        (Parameters::Uniform, 135.0)
    );
}

#[test]
fn points_keep_their_derivatives_and_lines() {
    let Points { points, derivatives, lines, .. } =
        Points::from_bytes(b"x,y,dx,dy\n0,1,2,3\n4,5,6,7\n", Columns::XyDxDy).unwrap();
    assert_eq!(points, vec![Point::new(0.0, 1.0), Point::new(4.0, 5.0)]);
    assert_eq!(derivatives, vec![Vec2::new(2.0, 3.0), Vec2::new(6.0, 7.0)]);
    assert_eq!(lines, vec![2_usize, 3]);
    assert_eq!(Points::open(file("samples/points/arch.csv"), Columns::Xy).unwrap().points.len(), 6);
}

#[test]
fn dp_finds_a_corner_and_its_curve_tells_the_distances() {
    let DpFit { curve, knots, corners, .. } = curve::dp(&ell(), &DpOptions::default()).unwrap();
    assert_eq!((knots, corners), (vec![0_usize, 9, 18], vec![9_usize]));
    let Curve { path, segments, knots, nearest, rms, max, .. } = curve;
    assert_eq!((BezPath::segments(&path).count(), segments), (2, 2_usize));
    assert!(Point::distance(knots[1], Point::ZERO) < 1e-9 && rms < 1e-9_f64 && max < 1e-9_f64);
    assert!(nearest.len() == 19 && Point::distance(nearest[3], ell()[3]) < 1e-9);

    let round =
        with(|o: &mut DpOptions| (o.closed, o.tolerance, o.corner_angle) = (true, Some(0.1), 0.0));
    let fit = curve::dp(&ell(), &round).unwrap();
    assert!(is_closed(&fit.curve) && fit.curve.max <= 0.1 && fit.corners.is_empty());
}

#[test]
fn g1_takes_its_knots_from_a_tolerance_a_count_or_a_list() {
    let fit = |knots| {
        curve::g1(&circle(40), &with(|o: &mut G1Options| (o.closed, o.knots) = (true, knots)))
            .unwrap()
    };
    assert!(fit(Knots::Tolerance(Some(1e-4_f64))).curve.max <= 1e-4);
    assert_eq!(fit(Knots::Segments(5_usize)).curve.segments, 5);
    let G1Fit { curve, knots, objective_before, objective_after, iterations, .. } =
        fit(Knots::At(vec![0_usize, 10, 20, 30]));
    assert_eq!(knots, vec![0_usize, 10, 20, 30]);
    assert!(is_closed(&curve) && iterations > 0_usize);
    assert!((0_f64..objective_before).contains(&objective_after));
}

#[test]
fn cubic_holds_its_fixed_ends() {
    let drawn = CubicBez::new((0.0, 0.0), (4.0, 0.0), (8.0, 3.0), (10.0, 8.0));
    let points: Vec<Point> = (0..=20).map(|k| drawn.eval(f64::from(k) / 20.0)).collect();
    let start = with(|end: &mut CubicEnd| {
        (end.point, end.tangent) = (Some(drawn.p0), Some(Vec2::new(1.0, 0.0)))
    });
    let end = with(|end: &mut CubicEnd| end.point = Some(drawn.p3));
    let options = with(|options: &mut CubicOptions| (options.start, options.end) = (start, end));
    let CubicFit { cubic, curve, .. } = curve::cubic(&points, &options).unwrap();
    let CubicBez { p0, p1, p3, .. } = cubic;
    assert!(p0.distance(drawn.p0) + p1.y.abs() + p3.distance(drawn.p3) < 1e-9 && curve.max < 1e-3);
}

#[test]
fn a_spiral_is_a_circle_where_its_points_and_ends_allow() {
    let options = with(|o: &mut SpiralOptions| (o.closed, o.accuracy) = (true, Some(1e-3_f64)));
    let SpiralFit { curve, energy, length, .. } = curve::spiral(&circle(5), &options).unwrap();
    assert!(is_closed(&curve) && (length - 10.0 * TAU).abs() + (energy - 0.1 * TAU).abs() < 1e-6);

    let half = with(|options: &mut SpiralOptions| {
        (options.start, options.end) = (SpiralEnd::Angle(90.0), SpiralEnd::Curvature(0.1));
        options.chord_angles = vec![135_f64, 225.0];
    });
    let fit = curve::spiral(&circle(4)[..3], &half).unwrap();
    assert!((fit.length - 5.0 * TAU).abs() < 1e-6 && fit.iterations > 0_usize);
}

#[test]
fn the_pieces_of_an_aspline_are_zero_at_their_ends_and_minus_one_at_their_apex() {
    let powers: [[u8; 3]; 10] = Piece::POWERS;
    let apex = powers.iter().position(|&power| power == [0, 3, 0]).unwrap();
    for continuity in [Continuity::G2, Continuity::G3] {
        let options = with(|options: &mut AsplineOptions| {
            (options.closed, options.tolerance, options.continuity) =
                (true, Some(0.05), continuity);
        });
        let AsplineFit { curve, pieces, .. } = curve::aspline(&circle(40), &options).unwrap();
        assert!(is_closed(&curve) && curve.max <= 0.05);
        let Piece { triangle, coefficients, .. } = pieces[0];
        let [start, top, end] = triangle.map(|corner: Point| pieces[0].evaluate(corner));
        assert!(start.abs() + (top + 1.0).abs() + end.abs() < 1e-9);
        assert_eq!((coefficients.len(), coefficients[apex]), (10, -1_f64));
    }
}

#[test]
fn bezier_passes_through_its_points_unless_its_degree_is_lower() {
    let BezierFit { curve, control_points, .. } =
        curve::bezier(&parabola(), &Default::default()).unwrap();
    assert!(curve.max < 1e-9 && Point::distance(control_points[1], Point::new(1.0, 0.0)) < 1e-9);
    let options = with(|options: &mut BezierOptions| {
        (options.closed, options.degree, options.parameters) =
            (true, Some(6_usize), Parameters::Chord);
    });
    let fit = curve::bezier(&circle(40), &options).unwrap();
    assert!(is_closed(&fit.curve) && fit.control_points.len() == 7);
    let error = curve::bezier(&circle(40), &BezierOptions::default()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::NoSolution);
}

#[test]
fn hermite_handles_are_a_third_of_the_derivatives() {
    let derivatives = [Vec2::new(0.0, 6.0), Vec2::new(3.0, 0.0)];
    let options = with(|options: &mut HermiteOptions| options.closed = true);
    let HermiteFit { curve, control_points, .. } =
        curve::hermite(&[Point::ZERO, Point::new(4.0, 0.0)], &derivatives, &options).unwrap();
    assert!(is_closed(&curve));
    assert_eq!(control_points[1..3], [Point::new(0.0, 2.0), Point::new(3.0, 0.0)]);
}

#[test]
fn the_forms_of_a_polynomial_agree_with_a_parabola() {
    let (points, parameters) = (parabola(), [0.0, 1.0, 2.0]);
    assert_eq!(curve::aitken(&points, &parameters, 3.0).unwrap(), Point::new(3.0, 9.0));
    assert_eq!(curve::lagrange(&points, &parameters, 3.0).unwrap(), Point::new(3.0, 9.0));
    let coefficients: Vec<Vec2> = curve::monomial(&points, &parameters).unwrap();
    assert_eq!(coefficients, [(0.0, 0.0), (1.0, 0.0), (0.0, 1.0)].map(Vec2::from));
    let bent = [(0.0, 0.0), (1.0, 0.0), (1.0, 3.0)].map(Point::from);
    assert_eq!(Parameters::Uniform.assign(&bent).unwrap(), vec![0_f64, 0.5, 1.0]);
    assert_eq!(Parameters::Chord.assign(&bent).unwrap(), vec![0_f64, 0.25, 1.0]);
}

#[test]
fn a_loop_is_ordered_anticlockwise_from_its_leftmost_point() {
    let options = with(|options: &mut OrderOptions| options.closed = true);
    assert_eq!(curve::order(&circle(8), &options).unwrap(), vec![4_usize, 5, 6, 7, 0, 1, 2, 3]);
}
