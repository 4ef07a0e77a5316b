//! Compact path data, and fewer decimals.

use std::f64::consts::TAU;

use kurbo::{BezPath, ParamCurve, PathSeg, Point, Rect, Shape as _, Vec2};

use super::{attributes, drawing, read, text};
use crate::export::{ExportOptions, Format, to_bytes};
use crate::numeric::geometry::{SMOOTH, angle, tangents};

/// A long smooth walk of lines and cubics, with handles of half a pixel to 30.
fn walk(random: &mut fastrand::Rng) -> BezPath {
    let (mut at, mut heading) = (Point::new(500.0, 400.0), random.f64() * TAU);
    let mut path = BezPath::new();
    path.move_to(at);
    for index in 0..1500 {
        let (leaving, size) = (Vec2::from_angle(heading), 0.5 * 60f64.powf(random.f64()));
        if index % 3 == 2 && random.bool() {
            at += leaving * size * 3.0;
            path.line_to(at);
            continue;
        }
        heading += 3.0 * random.f64() - 1.5;
        let (from, arriving) = (at, Vec2::from_angle(heading));
        at += (leaving + arriving) * size * 1.8;
        path.curve_to(from + leaving * size, at - arriving * size, at);
    }
    path
}

#[test]
fn at_any_precision_nothing_drifts_and_smooth_nodes_stay_smooth() {
    let path = walk(&mut fastrand::Rng::with_seed(1));
    for (precision, compact) in [(0, true), (1, true), (1, false), (2, true), (4, false), (5, true)]
    {
        let change = |options: &mut ExportOptions| {
            (options.precision, options.compact) = (Some(precision), compact)
        };
        let written: Vec<PathSeg> =
            read(&text(&drawing([path.clone()]), Format::Svg, change)).segments().collect();
        assert_eq!(written.len(), 1500);
        let unit = 0.1f64.powi(precision as i32);
        for (own, true_one) in written.iter().zip(path.segments()) {
            assert!(own.end().distance(true_one.end()) < 1.5 * unit, "{precision}: {own:?}");
            assert!(
                own.eval(0.5).distance(true_one.eval(0.5)) < 2.5 * unit,
                "{precision}: {own:?}"
            );
        }
        let kinks =
            written.array_windows().map(|[a, b]| angle(tangents(a)[1], tangents(b)[0]).abs());
        assert!(kinks.fold(0.0, f64::max) < 1.001 * SMOOTH, "{precision}");
    }
}

#[test]
fn corners_and_extrema_have_just_the_decimals_asked_for() {
    let shapes = drawing([
        Rect::new(1.234, 2.345, 30.456, 40.567).to_path(0.1),
        kurbo::Circle::new((70.123, 80.987), 9.876).to_path(0.1),
    ]);
    for precision in 0..3 {
        let data = attributes(
            &text(&shapes, Format::Svg, |options| options.precision = Some(precision)),
            "d",
        )
        .concat();
        let numbers = data.split(|c: char| c.is_alphabetic() || c == ' ');
        let decimals =
            numbers.map(|number| number.split_once('.').map_or(0, |(_, fraction)| fraction.len()));
        assert_eq!(decimals.max(), Some(precision as usize), "{data}");
    }
    let options = ExportOptions { precision: Some(7), ..ExportOptions::default() };
    assert!(to_bytes(&shapes, Format::Svg, &options).is_err());
}

#[test]
fn compact_data_leaves_out_all_that_the_grammar_implies() {
    for (long, short) in [
        ("M100 100L120.5 100L120.5 130L100 130Z", "m100 100h20.5v30H100z"),
        ("M100 100L100.5 100.5L101 99.7L111 109.7Z", "m100 100 .5.5.5-.8 10 10z"),
        ("M900 700L1 2", "m900 700L1 2"),
        (
            "M100 100C100 105 105 110 110 110C115 110 120 105 120 100",
            "m100 100c0 5 5 10 10 10s10-5 10-10",
        ),
        ("M100 100L110 100L100 110ZM102 102L102 104L104 102Z", "m100 100h10l-10 10zm2 2v2l2-2z"),
    ] {
        let path = BezPath::from_svg(long).unwrap();
        let svg = text(&drawing([path]), Format::Svg, |options| options.compact = true);
        assert_eq!(attributes(&svg, "d"), [short]);
    }
}

#[test]
fn compact_shapes_share_a_path_unless_their_overlap_would_show() {
    let mut squares = drawing([0.0, 5.0].map(|x| Rect::new(x, 0.0, x + 10.0, 10.0).to_path(0.1)));
    let paths = |squares: &_| {
        attributes(&text(squares, Format::Svg, |options| options.compact = true), "d").len()
    };
    assert_eq!(paths(&squares), 1);
    squares.shapes.iter_mut().for_each(|shape| shape.opacity = 0.5);
    assert_eq!(paths(&squares), 2);
}
