//! The structure that an editor expects, on letters under every condition.

use std::sync::LazyLock;

use punchcut::kurbo::{
    self, Affine, BezPath, Line, ParamCurve, ParamCurveDeriv, ParamCurveExtrema,
};
use punchcut::kurbo::{PathSeg, Point, Rect};
use punchcut::{Drawing, TraceOptions, Warning};

use crate::common::draw::Coverage;
use crate::common::glyphs::{CONDITIONS, bitmap, faces, glyph, placed};
use crate::common::measure::{contours, distance, nodes, tangents};
use crate::common::{outline, whole};
use crate::trace;

static TRACED: LazyLock<Vec<Drawing>> = LazyLock::new(|| {
    let (mut rng, mut drawings) = (fastrand::Rng::with_seed(1), Vec::new());
    for (face, (kind, size)) in faces().iter().flat_map(|face| CONDITIONS.map(|c| (face, c))) {
        for character in "agRW&".chars() {
            let (_, image) = bitmap(glyph(face, character, size.into()).unwrap(), kind, &mut rng);
            drawings.push(punchcut::trace(&image, &TraceOptions::default()).unwrap());
        }
    }
    drawings
});

fn letters(size: f64) -> Vec<(BezPath, Coverage)> {
    let (mut rng, [_, serif, _]) = (fastrand::Rng::with_seed(2), faces());
    "agRS&".chars().map(|c| placed(glyph(&serif, c, size).unwrap(), &mut rng)).collect()
}

/// Whether any two bits of a finely flattened path pass through each other.
pub fn crosses(path: &BezPath) -> bool {
    let mut flat = BezPath::new();
    kurbo::flatten(path, 0.002, |element| flat.push(element));
    let mut lines: Vec<Line> =
        flat.segments().map(|line| Line::new(line.start(), line.end())).collect();
    let left = |line: &Line| line.p0.x.min(line.p1.x);
    lines.sort_by(|a, b| left(a).total_cmp(&left(b)));
    let parts = |a: &Line, b: &Line| {
        let [p, q] = [b.p0, b.p1].map(|point| (a.p1 - a.p0).normalize().cross(point - a.p0));
        p.min(q) < -0.005 && p.max(q) > 0.005
    };
    lines.iter().enumerate().any(|(k, a)| {
        let mut near = lines[k + 1..].iter().take_while(|b| left(b) < a.p0.x.max(a.p1.x));
        near.any(|b| parts(a, b) && parts(b, a))
    })
}

#[test]
fn every_node_that_is_not_a_corner_is_g1() {
    for drawing in TRACED.iter() {
        let jumps = nodes(&whole(drawing)).iter().filter(|node| node.turn > 1e-4).count();
        assert!(jumps <= drawing.figures.corners, "{}", whole(drawing).to_svg());
    }
}

#[test]
fn no_segment_has_a_loop_or_a_cusp() {
    for segment in TRACED.iter().flat_map(|drawing| contours(&whole(drawing)).concat()) {
        let PathSeg::Cubic(cubic) = segment else { continue };
        let velocity = |k: u32| cubic.deriv().eval(f64::from(k) / 64.0).to_vec2();
        let turn = |k: u32| {
            velocity(k).cross(velocity(k + 1)).abs().atan2(velocity(k).dot(velocity(k + 1)))
        };
        assert!((0..64).all(|k| turn(k) < 0.5), "{segment:?}");
        assert!((0..64).map(turn).sum::<f64>() < 1.3 * std::f64::consts::PI, "{segment:?}");
    }
}

#[test]
fn no_contour_crosses_itself_or_another() {
    assert!(crosses(&BezPath::from_svg("M0 0L9 8V0L0 9Z").unwrap()));
    for drawing in TRACED.iter() {
        assert!(!crosses(&whole(drawing)), "{}", whole(drawing).to_svg());
    }
}

#[test]
fn extrema_have_nodes() {
    for drawing in TRACED.iter() {
        // A quarter of a pixel as it was traced, which in frayed print is four of the image's.
        let slack = if drawing.warnings.contains(&Warning::Reduced) { 1.0 } else { 0.25 };
        for segment in contours(&whole(drawing)).concat() {
            let ends = Rect::from_points(segment.start(), segment.end()).inflate(slack, slack);
            assert!(ends.contains_rect(segment.bounding_box()), "{segment:?}");
        }
    }
}

#[test]
fn the_handles_of_an_o_are_exactly_level() {
    let (mut rng, [sans, ..]) = (fastrand::Rng::with_seed(3), faces());
    for (kind, size) in CONDITIONS {
        let traced = outline(&bitmap(glyph(&sans, 'O', size.into()).unwrap(), kind, &mut rng).1);
        for contour in contours(&traced) {
            let is_level =
                |segment: &&PathSeg| tangents(segment)[0].x * tangents(segment)[0].y == 0.0;
            assert!(contour.iter().filter(is_level).count() >= 4, "{}", traced.to_svg());
        }
    }
}

#[test]
fn mirroring_or_turning_the_image_does_the_same_to_the_outline() {
    // In 1-bit a doubtful turn can go either way, for the steps of a border tie.
    for (_, grey) in letters(96.0) {
        for (coverage, within) in [(grey.bilevel(), (0.03, 1.0)), (grey, (0.005, 0.1))] {
            let (width, height) = (coverage.width as f64, coverage.height as f64);
            let plain = outline(&coverage.image());
            let mirrored = (coverage.mirrored(), [-1.0, 0.0, 0.0, 1.0, width, 0.0]);
            let turned = (coverage.transposed().mirrored(), [0.0, 1.0, -1.0, 0.0, height, 0.0]);
            for (moved, matrix) in [mirrored, turned] {
                let (mean, worst) =
                    distance(&(Affine::new(matrix) * &plain), &outline(&moved.image()));
                assert!(mean < within.0 && worst < within.1, "{mean} {worst}");
            }
        }
    }
}

#[test]
fn a_larger_tolerance_gives_fewer_segments_and_is_kept() {
    let segments = [0.05, 0.2, 1.0, 3.0].map(|tolerance| {
        let each = letters(300.0).into_iter().map(|(drawn, coverage)| {
            let drawing = trace(&coverage, |options| options.tolerance = Some(tolerance));
            assert!(drawing.figures.max_error <= tolerance, "{:?}", drawing.figures);
            // The pixels themselves leave a corner in doubt by a part of one.
            let (_, worst) = distance(&drawn, &whole(&drawing));
            assert!(worst <= tolerance.max(0.2), "{worst} at {tolerance}");
            drawing.figures.lines + drawing.figures.curves
        });
        each.sum::<usize>()
    });
    assert!(segments.is_sorted_by(|a, b| a > b), "{segments:?}");
}

#[test]
fn a_contour_too_long_to_search_at_once_is_still_smooth_and_close() {
    let mut drawn = BezPath::new();
    let point = |k: u32| {
        let angle = f64::from(k) * std::f64::consts::TAU / 20_000.0;
        Point::new(330.0, 330.0)
            + kurbo::Vec2::from_angle(angle) * (300.0 + 8.0 * (60.0 * angle).sin())
    };
    drawn.move_to(point(0));
    (1..20_000).for_each(|k| drawn.line_to(point(k)));
    drawn.close_path();
    let drawing = trace(&Coverage::of(&drawn, 660, 660), |_| ());
    assert_eq!((drawing.figures.contours, drawing.figures.corners), (1, 0));
    assert!(distance(&drawn, &whole(&drawing)).1 < 0.3);
}
