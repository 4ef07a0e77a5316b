//! Outlines that the tracer draws with spirals, A-splines and lines.

use punchcut::kurbo::{BezPath, PathSeg, Point, Vec2};
use punchcut::{Fit, Image, TraceOptions};

use crate::shapes::*;

const SIDE: u32 = 160;
const CENTRE: Vec2 = Vec2::new(80.0, 80.0);

/// The outline of a shape, both about the origin.
fn traced(inside: impl Fn(Vec2) -> bool, fit: Fit, tolerance: f64) -> BezPath {
    let pixel = |index: u32| {
        let corner = Vec2::new((index % SIDE).into(), (index / SIDE).into()) - CENTRE;
        let part = |i: u32| Vec2::new(f64::from(i % 8) + 0.5, f64::from(i / 8) + 0.5) / 8.0;
        (255 - (0..64).filter(|&i| inside(corner + part(i))).count() * 255 / 64) as u8
    };
    let image = Image::from_grey(SIDE, SIDE, (0..SIDE * SIDE).map(pixel).collect()).unwrap();
    let options = with(|o: &mut TraceOptions| (o.fit, o.tolerance) = (fit, Some(tolerance)));
    let drawing = punchcut::trace(&image, &options).unwrap();
    punchcut::kurbo::Affine::translate(-CENTRE) * &drawing.shapes[0].path
}

fn in_lobes(at: Vec2) -> bool {
    at.hypot() < 50.0 + 15.0 * (3.0 * at.atan2()).cos()
}

#[test]
fn every_kind_of_curve_keeps_within_the_tolerance() {
    for fit in [Fit::G1, Fit::Spiral, Fit::Aspline, Fit::Polygon] {
        for tolerance in [0.25, 1.0] {
            let path = traced(in_lobes, fit, tolerance);
            let distance = furthest(&three_lobes(720), &path);
            assert!(distance <= tolerance, "{fit:?} is {distance} off, at {tolerance}");
            let all_lines = path.segments().all(|segment| matches!(segment, PathSeg::Line(_)));
            assert_eq!(all_lines, fit == Fit::Polygon);
        }
    }
}

#[test]
fn spirals_and_asplines_have_continuous_curvature() {
    for fit in [Fit::Spiral, Fit::Aspline] {
        let path = traced(in_lobes, fit, 0.25);
        assert!(worst_kink(&path) < 1e-9 && worst_curvature_step(&path) < 1e-4, "{fit:?}");
    }
}

#[test]
fn corners_and_lines_stay_as_they_are() {
    let in_half_disc = |at: Vec2| at.hypot() < 50.0 && at.y > 0.0;
    for fit in [Fit::Spiral, Fit::Aspline, Fit::Polygon] {
        let path = traced(in_half_disc, fit, 0.25);
        let spans = |a: Point, b: Point| {
            a.distance((-50.0, 0.0).into()).max(b.distance((50.0, 0.0).into())) < 0.3
        };
        let is_diameter =
            |segment| matches!(segment, PathSeg::Line(l) if spans(l.p0, l.p1) || spans(l.p1, l.p0));
        assert!(path.segments().any(is_diameter), "{fit:?}: {}", path.to_svg());
    }
}
