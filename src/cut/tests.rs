//! Offsets, silhouettes and arcs of shapes whose answers geometry gives.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use kurbo::{
    Affine, BezPath, Circle, Ellipse, ParamCurve, ParamCurveNearest, PathSeg, Point, Rect,
    Shape as _, Vec2,
};

use super::arcs::{ArcContour, ArcSegment, read_back, redraw};
use super::{offset, silhouette};
use crate::drawing::{Color, Paint, Shape};
use crate::numeric::geometry::{self, angle, segments_with_length, subpaths, tangents};
use crate::warning::Warning;

fn closed(shape: impl kurbo::Shape) -> BezPath {
    geometry::closed(&shape.to_path(1e-3))
}

fn disc(x: f64, y: f64, radius: f64) -> BezPath {
    closed(Circle::new((x, y), radius))
}

fn filled(outline: BezPath, holes: &[BezPath]) -> Shape {
    let holes = holes.iter().flat_map(BezPath::reverse_subpaths);
    Shape::new(outline.into_iter().chain(holes).collect(), Paint::Fill, Color::BLACK)
}

fn moved(shapes: &[Shape], distance: f64) -> (Vec<Shape>, Vec<Warning>) {
    let mut warnings = Vec::new();
    (offset(shapes, distance, &mut warnings), warnings)
}

fn distance(path: &BezPath, point: Point) -> f64 {
    path.segments()
        .map(|segment| segment.nearest(point, 1e-9).distance_sq)
        .fold(f64::MAX, f64::min)
        .sqrt()
}

fn points(path: &BezPath) -> impl Iterator<Item = Point> {
    path.segments()
        .flat_map(|segment| (0..24).map(move |step| segment.eval(f64::from(step) / 24.0)))
}

fn corners(path: &BezPath) -> Vec<Point> {
    let segments = segments_with_length(path.elements());
    let pairs = segments.iter().zip(segments.iter().cycle().skip(1));
    pairs
        .filter(|(a, b)| angle(tangents(a)[1], tangents(b)[0]).abs() > 1e-6)
        .map(|(a, _)| a.end())
        .collect()
}

/// A lobed loop of cubics and lines, about 100 across, with some corners.
fn blob(random: &mut fastrand::Rng) -> BezPath {
    let count = random.u32(4..12);
    let step = TAU / f64::from(count);
    let mut node = |index: u32| {
        let outwards = Vec2::from_angle(step * f64::from(index));
        let radius = 20.0 + 40.0 * random.f64();
        let handle = (outwards.turn_90() + outwards * (random.f64() - 0.5)) * radius * step * 0.3;
        let part = if random.u8(..4) == 0 { 0.3 * handle.hypot() } else { 0.0 };
        ((outwards * radius).to_point(), handle, handle + outwards * part, random.u8(..5) == 0)
    };
    let nodes: Vec<_> = (0..count).map(&mut node).collect();
    let mut path = BezPath::new();
    path.move_to(nodes[0].0);
    for (&(from, _, leaving, is_line), &(to, arriving, ..)) in
        nodes.iter().zip(nodes.iter().cycle().skip(1))
    {
        if is_line { path.line_to(to) } else { path.curve_to(from + leaving, to - arriving, to) }
    }
    path.close_path();
    path
}

fn chain(path: &BezPath, tolerance: f64) -> Vec<ArcSegment> {
    match read_back(&redraw(path, tolerance).segments().collect::<Vec<_>>()) {
        ArcContour::Chain(chain) => chain,
        circle => panic!("{circle:?}"),
    }
}

fn radius(part: &ArcSegment) -> f64 {
    part.start.distance(part.end) / (2.0 * (part.sweep / 2.0).sin().abs())
}

#[test]
fn an_offset_holds_just_the_points_within_its_distance() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..40 {
        let by = (0.2 + 25.0 * random.f64().powi(2)) * if random.bool() { 1.0 } else { -1.0 };
        let shape = filled(blob(&mut random), &[disc(0.0, 0.0, 1.0 + 4.0 * random.f64())]);
        let (result, _) = moved(std::slice::from_ref(&shape), by);
        for point in result.iter().flat_map(|shape| points(&shape.path)) {
            assert!((distance(&shape.path, point) - by.abs()).abs() < 0.06, "{by} at {point:?}");
        }
        for _ in 0..100 {
            let point = Point::new(160.0 * random.f64() - 80.0, 160.0 * random.f64() - 80.0);
            let outside =
                distance(&shape.path, point) * if shape.path.contains(point) { -1.0 } else { 1.0 };
            let winding: i32 = result.iter().map(|shape| shape.path.winding(point)).sum();
            assert!(
                (outside - by).abs() < 0.06 || winding == i32::from(outside < by),
                "{by} at {point:?}"
            );
        }
    }
}

#[test]
fn a_square_grows_round_corners_and_shrinks_to_four_lines() {
    let square = [filled(closed(Rect::new(0.0, 0.0, 40.0, 40.0)), &[])];
    let (grown, shrunk) = (&moved(&square, 5.0).0[0].path, &moved(&square, -5.0).0[0].path);
    assert!((grown.area() - (1600.0 + 4.0 * 200.0 + 25.0 * PI)).abs() < 0.1);
    assert_eq!((grown.segments().count(), corners(grown).len()), (8, 0));
    assert!((shrunk.area() - 900.0).abs() < 1e-6);
    assert_eq!(shrunk.segments().filter(|side| matches!(side, PathSeg::Line(_))).count(), 4);
    assert_eq!(shrunk.segments().count(), 4);
}

#[test]
fn a_contour_that_crosses_or_touches_itself_grows_like_any_other() {
    let twisted_tip = "M0 0L20 5.02L20.2 4.98L20.2 5.02L20 4.98L0 10Z";
    let pinched_hole = "M0 0H4V4H0ZM1 1V2H2V3H3V2H2V1Z";
    for (data, by) in [(twisted_tip, 3.0), (pinched_hole, 0.2), (pinched_hole, -0.2)] {
        let path = BezPath::from_svg(data).unwrap();
        let (result, warnings) = moved(&[filled(path.clone(), &[])], by);
        assert!(result.len() == 1 && warnings.is_empty(), "{data} by {by}");
        let mut misses = points(&result[0].path).map(|point| distance(&path, point) - by.abs());
        assert!(misses.all(|miss| miss.abs() < 0.25 * by.abs()), "{data} by {by}");
        assert_eq!(result[0].path.area() > path.area(), by > 0.0);
    }
}

#[test]
fn what_is_too_narrow_is_lost_with_a_warning() {
    let ring = [filled(disc(0.0, 0.0, 20.0), &[disc(0.0, 0.0, 6.0)])];
    for (by, contours, warning) in [
        (5.0, 2, None),
        (6.5, 1, Some(Warning::HolesClosed)),
        (40.0, 1, Some(Warning::HolesClosed)),
        (-6.5, 2, None),
        (-7.5, 0, Some(Warning::ShapesVanished)),
        (-40.0, 0, Some(Warning::ShapesVanished)),
    ] {
        let (shapes, warnings) = moved(&ring, by);
        let found: usize = shapes.iter().map(|shape| subpaths(&shape.path).count()).sum();
        assert_eq!((found, warnings), (contours, Vec::from_iter(warning)), "{by}");
    }
}

#[test]
fn shapes_merge_where_they_meet_and_shrink_as_one_where_they_abut() {
    let pair = [filled(disc(0.0, 0.0, 10.0), &[]), filled(disc(26.0, 0.0, 10.0), &[])];
    assert_eq!([2.9, 3.1].map(|by| moved(&pair, by).0.len()), [2, 1]);
    let tiles = [0.0, 10.0].map(|x| filled(closed(Rect::new(x, 0.0, x + 10.0, 10.0)), &[]));
    let (shrunk, _) = moved(&tiles, -1.0);
    assert_eq!((shrunk.len(), shrunk[0].path.segments().count()), (1, 4));
    assert!((shrunk[0].path.area() - 18.0 * 8.0).abs() < 1e-6);
}

#[test]
fn a_stroke_grows_as_the_area_that_its_pen_covers() {
    let pen = |path: &str| {
        Shape::new(BezPath::from_svg(path).unwrap(), Paint::Stroke { width: 4.0 }, Color::BLACK)
    };
    for (path, area) in [("M0 0L30 40", 50.0 * 10.0 + 25.0 * PI), ("M5 5L5 5", 25.0 * PI)] {
        assert!((moved(&[pen(path)], 3.0).0[0].path.area() - area).abs() < 0.1, "{path}");
    }
    let frame = moved(&[pen("M0 0H40V40H0Z")], 3.0).0;
    assert!((frame[0].path.area() - (2400.0 + 25.0 * PI - 900.0)).abs() < 0.1);
}

#[test]
fn a_silhouette_is_the_outer_contours_node_for_node() {
    let outer = blob(&mut fastrand::Rng::with_seed(2));
    let apart = disc(200.0, 0.0, 9.0);
    let shapes = [
        filled(outer.clone(), &[disc(0.0, 0.0, 8.0)]),
        filled(disc(0.0, 0.0, 3.0), &[]),
        filled(apart.clone(), &[]),
    ];
    let paths: Vec<BezPath> = silhouette(&shapes).into_iter().map(|shape| shape.path).collect();
    assert!(paths.len() == 2 && paths.contains(&outer) && paths.contains(&apart));
}

#[test]
fn arcs_keep_the_tolerance_both_ways_and_turn_only_at_the_corners() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..40 {
        let path = Affine::scale(10f64.powf(2.0 * random.f64() - 1.0)) * blob(&mut random);
        let tolerance = 0.05 + 0.5 * random.f64();
        let arcs = redraw(&path, tolerance);
        let apart = |a, b| points(a).map(|point| distance(b, point)).fold(0.0, f64::max);
        assert!(apart(&path, &arcs).max(apart(&arcs, &path)) <= tolerance, "{}", path.to_svg());
        assert!(
            corners(&arcs).iter().all(|corner| corners(&path).contains(corner)),
            "{}",
            path.to_svg()
        );
    }
}

#[test]
fn a_contour_within_the_tolerance_of_a_circle_is_that_circle() {
    let oval =
        |radii: (f64, f64)| closed(Ellipse::new((70.0, 50.0), radii, 0.4)).reverse_subpaths();
    for radius in [3.0, 30.0, 3000.0] {
        let arcs = redraw(&oval((radius + 0.2, radius - 0.2)), 0.3);
        let ArcContour::Circle { circle, is_positive } =
            read_back(&arcs.segments().collect::<Vec<_>>())
        else {
            panic!("{radius}");
        };
        assert!(circle.center.distance(Point::new(70.0, 50.0)) < 0.01 && !is_positive);
        assert!((circle.radius - radius).abs() < 0.01, "{circle:?}");
    }
    assert_eq!(chain(&oval((31.0, 29.0)), 0.3).len(), 4);
}

#[test]
fn a_fillet_is_one_arc_between_lines_that_keep_their_course() {
    let plate = Rect::new(0.0, 0.0, 160.0, 90.0).to_rounded_rect((4.0, 10.0, 20.0, 30.0));
    let (arcs, lines): (Vec<ArcSegment>, Vec<ArcSegment>) =
        chain(&closed(plate), 0.25).into_iter().partition(|part| part.sweep != 0.0);
    let mut radii: Vec<f64> = arcs.iter().map(|arc| (radius(arc) * 10.0).round() / 10.0).collect();
    radii.sort_by(f64::total_cmp);
    assert_eq!((radii, lines.len()), (vec![4.0, 10.0, 20.0, 30.0], 4));
    assert!(arcs.iter().all(|arc| (arc.sweep - FRAC_PI_2).abs() < 1e-6));
    let is_on_a_side =
        |end: Point| [end.x, end.x - 160.0, end.y, end.y - 90.0].iter().any(|gap| gap.abs() < 1e-6);
    assert!(lines.iter().all(|line| is_on_a_side(line.start) && is_on_a_side(line.end)));
}

#[test]
fn a_fillet_between_two_circles_is_one_arc_too() {
    let bosses = [filled(disc(0.0, 0.0, 90.0), &[]), filled(disc(220.0, 0.0, 60.0), &[])];
    let link = moved(&moved(&bosses, 120.0).0, -120.0).0;
    let mut radii: Vec<f64> =
        chain(&link[0].path, 0.25).iter().map(|arc| radius(arc).round()).collect();
    radii.sort_by(f64::total_cmp);
    assert_eq!(radii, [60.0, 90.0, 120.0, 120.0]);
}

#[test]
fn a_straight_cubic_is_a_line_and_no_arc_ends_where_it_starts() {
    let straight = BezPath::from_svg("M0 0L1.1 0.7C1.43 0.91 1.87 1.19 2.2 1.4L3.3 2.1").unwrap();
    assert!(chain(&straight, 0.1).iter().all(|part| part.sweep == 0.0));
    let mut with_loop = BezPath::from_svg("M5 -9L5 0").unwrap();
    with_loop.extend(
        Circle::new(Point::ZERO, 5.0)
            .path_elements(1e-3)
            .skip(1)
            .filter(|element| element.end_point().is_some()),
    );
    with_loop.line_to((5.0, 9.0));
    let parts = chain(&with_loop, 0.1);
    assert!((parts.iter().map(|part| part.sweep).sum::<f64>() - TAU).abs() < 1e-6);
    assert!(parts.iter().all(|part| part.start.distance(part.end) > 1.0), "{parts:?}");
}

#[test]
fn an_open_path_keeps_its_ends_even_with_a_cusp_or_a_loop() {
    for data in
        ["M0 0C40 30 0 30 40 0", "M0 0C90 60 -50 60 40 0", "M0 0C0 0 40 0 40 0", "M0 0Q20 30 40 0"]
    {
        let path = BezPath::from_svg(data).unwrap();
        let (arcs, bent) = (redraw(&path, 0.1), chain(&path, 0.1));
        assert_eq!((bent[0].start, bent[bent.len() - 1].end), (Point::ZERO, Point::new(40.0, 0.0)));
        assert!(points(&path).all(|point| distance(&arcs, point) <= 0.1), "{data}");
        assert!(points(&arcs).all(|point| distance(&path, point) <= 0.1), "{data}");
    }
}
