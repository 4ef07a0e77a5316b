//! Strokes and gaps that are no wider than a pixel.

use punchcut::kurbo::{Affine, BezPath, Circle, Shape};

use crate::common::draw::Coverage;
use crate::common::whole;
use crate::{poses, trace};

#[test]
fn a_hairline_joins_a_stem_only_if_it_reaches_it() {
    // The stem widens beside the hairline's last pixel, so that pixel is no ridge.
    let contours = |last: f32| {
        let coverage = Coverage::from_fn(24, 16, |x, y| match (x, y) {
            (3..7, 2..14) | (7, 2..8) => 1.0,
            (7, 8) => last,
            (8..20, 8) => 0.35,
            _ => 0.0,
        });
        trace(&coverage, |_| ()).figures.contours
    };
    assert_eq!([contours(0.35), contours(0.0)], [1, 2]);
}

#[test]
fn two_dots_that_are_a_pixel_apart_stay_apart() {
    let dots = [0.0, 3.4].into_iter().flat_map(|y| Circle::new((0.0, y), 1.2).path_elements(1e-4));
    let apart =
        poses(dots.collect()).filter(|(_, dots)| trace(dots, |_| ()).figures.contours == 2).count();
    assert!(apart >= 19, "{apart} of 24");
}

#[test]
fn thin_junctions_are_not_taken_for_a_tone_curve() {
    let four = BezPath::from_svg("M0 0H2.5V16H0V12.5H-6V11.5ZM0 0.8L-5.6 11.5H0Z").unwrap();
    for turn in [0.0, 0.4, 0.8, 1.2] {
        for (drawn, coverage) in poses(Affine::rotate(turn) * &four) {
            let share = (whole(&trace(&coverage, |_| ())).area() / drawn.area()).abs();
            assert!((share - 1.0).abs() < 0.15, "{share} of the ink of {}", drawn.to_svg());
        }
    }
}
