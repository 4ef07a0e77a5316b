//! Plain geometry comes back as it was drawn.

use std::f64::consts::TAU;

use punchcut::kurbo::{BezPath, Circle, PathSeg, Point, Rect, RoundedRect, Shape, Vec2};
use punchcut::{ErrorKind, TraceOptions};

use crate::common::draw::{Coverage, normal};
use crate::common::glyphs::placed;
use crate::common::measure::{distance, nodes};
use crate::common::{outline, whole};
use crate::{counts, poses, trace};

/// A polygon whose vertices lie at these distances from its middle, in turn.
fn polygon(count: u32, radii: [f64; 2]) -> BezPath {
    let vertex =
        |k: u32| Vec2::from_angle(TAU * f64::from(k) / f64::from(count)) * radii[k as usize % 2];
    let mut path = BezPath::new();
    path.move_to(vertex(0).to_point());
    (1..count).for_each(|k| path.line_to(vertex(k).to_point()));
    path.close_path();
    path
}

fn ring(outer: f64, inner: f64) -> BezPath {
    let mut path = Circle::new(Point::ZERO, outer).to_path(1e-4);
    path.extend(Circle::new(Point::ZERO, inner).to_path(1e-4).reverse_subpaths());
    path
}

fn assert_recovered(shape: BezPath, expected: (usize, usize), within: f64) {
    for (drawn, coverage) in poses(shape) {
        let traced = outline(&coverage.image());
        assert_eq!(counts(&traced), expected, "{}", traced.to_svg());
        let (_, worst) = distance(&drawn, &traced);
        assert!(worst <= within, "{worst} px off: {}", traced.to_svg());
    }
}

#[test]
fn a_tilted_square_is_four_lines() {
    assert_recovered(polygon(4, [32.0; 2]), (4, 0), 0.02);
}

#[test]
fn a_five_pointed_star_is_ten_lines() {
    let is_recovered = |(drawn, coverage): &(BezPath, Coverage)| {
        let traced = outline(&coverage.image());
        counts(&traced) == (10, 0) && distance(drawn, &traced).1 <= 0.03
    };
    // In about one pose of twenty, a tip of 36° keeps a small extra segment.
    let recovered = poses(polygon(10, [32.0, 32.0 * 0.382])).filter(is_recovered).count();
    assert!(recovered >= 22, "{recovered} of 24");
}

#[test]
fn a_ring_is_eight_cubics() {
    assert_recovered(ring(32.0, 20.0), (0, 8), 0.02);
}

#[test]
fn a_large_thin_ring_is_eight_cubics_too() {
    for radius in [60.0, 150.0] {
        let (drawn, coverage) = poses(ring(radius, radius - 4.0)).next().unwrap();
        let traced = outline(&coverage.image());
        assert_eq!(counts(&traced), (0, 8));
        assert!(distance(&drawn, &traced).1 < 0.05);
    }
}

#[test]
fn a_hairline_that_never_reaches_half_ink_stays_whole_and_keeps_its_area() {
    for (drawn, coverage) in poses(ring(20.0, 19.6)) {
        let traced = trace(&coverage, |_| ());
        assert_eq!(traced.figures.contours, 2);
        assert!((whole(&traced).area().abs() / drawn.area().abs() - 1.0).abs() < 0.02);
    }
}

#[test]
fn a_rounded_box_has_level_lines_that_run_smoothly_into_its_curves() {
    let drawn = RoundedRect::new(8.3, 7.6, 90.7, 60.2, 12.0).to_path(1e-4);
    let traced = outline(&Coverage::of(&drawn, 100, 70).image());
    assert_eq!(counts(&traced), (4, 4));
    assert!(nodes(&traced).iter().all(|node| node.turn < 1e-6));
    for segment in traced.segments() {
        if let PathSeg::Line(line) = segment {
            assert!(line.p0.x == line.p1.x || line.p0.y == line.p1.y, "{line:?}");
        }
    }
}

/// Of the poses of a shape, how many come out with this many corners.
fn with_corners(shape: BezPath, corners: usize) -> usize {
    let count = |traced: BezPath| nodes(&traced).iter().filter(|node| node.turn > 5.0).count();
    poses(shape).filter(|(_, coverage)| count(outline(&coverage.image())) == corners).count()
}

#[test]
fn the_ends_of_a_thin_bar_stay_round_or_square() {
    for length in [30.0, 120.0] {
        let bar = Rect::new(0.0, 0.0, length, 2.4);
        let ends = [
            with_corners(bar.to_rounded_rect(1.2).to_path(1e-4), 0),
            with_corners(bar.to_path(0.0), 4),
        ];
        assert!(ends.iter().all(|&right| right >= 20), "{length}: {ends:?} of 24");
    }
}

#[test]
fn a_corner_with_a_radius_of_a_pixel_is_round() {
    let round = with_corners(RoundedRect::new(0.0, 0.0, 90.0, 40.0, 1.0).to_path(1e-4), 0);
    assert!(round >= 22, "{round} of 24");
}

#[test]
fn a_wedge_that_is_cut_off_keeps_both_corners_of_its_tip() {
    let wedge = BezPath::from_svg("M0 0L30 9.2V10.8L0 20Z").unwrap();
    let blunt = with_corners(wedge, 4);
    assert!(blunt >= 22, "{blunt} of 24");
}

#[test]
fn a_bow_of_half_a_pixel_stays_a_curve() {
    let drawn = BezPath::from_svg("M8 8.3Q48 9.3 88 8.3V40.4H8Z").unwrap();
    let traced = outline(&Coverage::of(&drawn, 96, 48).image());
    assert_eq!(counts(&traced).0, 3);
    assert!(distance(&drawn, &traced).1 < 0.03);
}

#[test]
fn a_curve_that_ends_nearly_along_its_chord_is_followed_closely() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..16 {
        let sail = BezPath::from_svg("M0 0C2 22 30 60 50 90H80V0Z").unwrap();
        let (drawn, coverage) = placed(sail, &mut rng);
        let (_, worst) = distance(&drawn, &outline(&coverage.image()));
        assert!(worst < 0.125, "{worst} px off");
    }
}

#[test]
fn the_corner_angle_decides_whether_a_hexagon_has_corners() {
    let (_, coverage) = poses(polygon(6, [32.0; 2])).next().unwrap();
    assert_eq!(trace(&coverage, |options| options.corner_angle = 135.0).figures.corners, 6);
    assert_eq!(trace(&coverage, |options| options.corner_angle = 100.0).figures.corners, 0);
}

#[test]
fn inexact_anti_aliasing_adds_next_to_no_nodes() {
    let mut segments = 0;
    for (drawn, exact) in poses(polygon(4, [60.0; 2])) {
        let gamma = exact.map(|share| 1.0 - (1.0 - share).powf(1.0 / 2.2));
        let coarse = exact.map(|share| (share * 8.0).round() / 8.0);
        for coverage in [gamma, coarse] {
            let traced = outline(&coverage.image());
            segments += traced.segments().count();
            assert!(distance(&drawn, &traced).0 < 0.25);
        }
    }
    assert!(segments <= 48 * 4 + 4, "{segments}");
}

#[test]
fn the_frayed_edges_of_a_one_bit_scan_add_few_nodes() {
    let (mut rng, mut segments) = (fastrand::Rng::with_seed(2), 0);
    for (_, exact) in poses(polygon(4, [80.0; 2])) {
        let frayed = exact.blurred(0.9).map(|share| share + 0.06 * normal(&mut rng)).bilevel();
        segments += outline(&frayed.image()).segments().count();
    }
    assert!(segments <= 24 * 8, "{segments}");
}

#[test]
fn thin_bars_and_dots_of_a_scan_keep_their_area() {
    let mut rng = fastrand::Rng::with_seed(3);
    for _ in 0..12 {
        let mut drawn = Rect::new(0.0, 0.0, 30.0, 30.0).to_path(0.1);
        for x in (4..12).map(|k| f64::from(k) * 10.3) {
            drawn.extend(Rect::new(x, 10.0, x + 1.5, 21.0).path_elements(0.1));
            drawn.extend(Circle::new((x + 0.7, 4.0), 1.3).path_elements(1e-3));
        }
        let grainy =
            placed(drawn, &mut rng).1.map(|share| 0.15 + 0.7 * share + 0.03 * normal(&mut rng));
        let shapes = trace(&grainy, |_| ()).shapes;
        assert_eq!(shapes.len(), 17);
        assert!(shapes.iter().all(|shape| shape.path.area() > 0.35 * shape.path.perimeter(0.01)));
    }
}

#[test]
fn despeckling_drops_a_speck_with_its_hole() {
    let drawn = BezPath::from_svg("M2 2h20v20H2ZM30 2h3v3h-3ZM31 3v1h1V3Z").unwrap();
    let contours =
        |area| trace(&Coverage::of(&drawn, 40, 24), |o| o.despeckle = Some(area)).figures.contours;
    assert_eq!([contours(0.0), contours(1.0), contours(9.0)], [3, 2, 1]);
}

#[test]
fn options_out_of_range_are_refused() {
    let changes: [fn(&mut TraceOptions); 6] = [
        |options| options.tolerance = Some(0.0),
        |options| options.tolerance = Some(f64::NAN),
        |options| options.corner_angle = 181.0,
        |options| options.threshold = Some(1.5),
        |options| options.despeckle = Some(-1.0),
        |options| options.range = Some((9.0, 3.0)),
    ];
    for change in changes {
        let mut options = TraceOptions::default();
        change(&mut options);
        let result = punchcut::trace(&Coverage::from_fn(4, 4, |_, _| 0.0).image(), &options);
        assert_eq!(result.unwrap_err().kind(), ErrorKind::InvalidOption);
    }
}
