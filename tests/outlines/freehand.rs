//! The drawing as a whole tells whether its ends are round.

use punchcut::kurbo::{Affine, BezPath, Circle, Rect, Shape};
use punchcut::{Ends, Warning};

use crate::common::glyphs::{faces, glyph, placed};
use crate::common::measure::{distance, nodes};
use crate::common::{pen, whole};
use crate::trace;

fn corners(path: &BezPath) -> usize {
    nodes(path).iter().filter(|node| node.turn >= 5.0).count()
}

/// A shape in each cell of a grid that is six wide.
fn grid(count: u8, cell: f64, shape: impl Fn(u8) -> BezPath) -> BezPath {
    let place = |k: u8| Affine::translate((f64::from(k % 6) * cell, f64::from(k / 6) * cell));
    (0..count).flat_map(|k| place(k) * shape(k)).collect()
}

#[test]
fn the_strokes_of_a_pen_have_hardly_a_corner() {
    let mut found = 0;
    for seed in 0..4 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (drawn, coverage) = placed(pen::strokes(110.0, &mut rng), &mut rng);
        let drawing = trace(&coverage.scanned(&mut rng), |_| {});
        found += corners(&whole(&drawing));
        assert!(distance(&drawn, &whole(&drawing)).0 < 0.15, "seed {seed}");
    }
    assert!(found <= 4, "{found} corners on 128 ends");
}

#[test]
fn a_guess_at_round_ends_is_a_warning_and_can_be_overruled() {
    let mut rng = fastrand::Rng::with_seed(1);
    let arc = BezPath::from_svg("M0 0Q40 30 80 0L82.1 2.8Q40 34.4 -2.1 2.8Z").unwrap();
    let arcs = grid(18, 180.0, |k| Affine::rotate(f64::from(k)) * &arc);
    let scan = placed(arcs, &mut rng).1.scanned(&mut rng);
    let guessed = trace(&scan, |_| {});
    assert_eq!((corners(&whole(&guessed)), guessed.warnings), (0, vec![Warning::EndsRounded]));
    let sharp = trace(&scan, |options| options.ends = Some(Ends::Sharp));
    assert!(corners(&whole(&sharp)) >= 2 * 18 && sharp.warnings.is_empty());
}

#[test]
fn round_ends_leave_the_corners_where_strokes_cross() {
    let cross = "M0 20H20V0H24V20H44V24H24V44H20V24H0Z";
    let cross = Affine::rotate(0.4) * BezPath::from_svg(cross).unwrap();
    let (_, coverage) = placed(cross, &mut fastrand::Rng::with_seed(1));
    let drawing = trace(&coverage, |options| options.ends = Some(Ends::Round));
    assert_eq!((corners(&whole(&drawing)), drawing.warnings), (4, vec![]));
}

#[test]
fn type_and_ruled_bars_are_not_taken_for_handwriting() {
    let mut rng = fastrand::Rng::with_seed(1);
    let letter =
        |k: u8| glyph(&faces()[usize::from(k % 3)], char::from(b'a' + k % 26), 48.0).unwrap();
    let bar =
        |k: u8| Affine::rotate(f64::from(k)) * Rect::new(-100.0, -2.5, 100.0, 2.5).to_path(0.1);
    for page in [grid(48, 56.0, letter), grid(18, 220.0, bar)] {
        let scan = placed(Affine::rotate(0.05) * page, &mut rng).1.scanned(&mut rng);
        assert_eq!(trace(&scan, |_| {}).warnings, [], "{} px wide", scan.width);
    }
}

#[test]
fn a_speck_is_never_a_triangle() {
    let mut rng = fastrand::Rng::with_seed(1);
    let wedge = BezPath::from_svg("M0 0L5 1L2 4.5Z").unwrap();
    let speck = |k: u8| match k % 2 {
        0 => Affine::rotate(f64::from(k)) * &wedge,
        _ => Circle::new((0.0, 0.0), 1.6 + 0.03 * f64::from(k)).to_path(0.01),
    };
    let scan = placed(grid(30, 20.3, speck), &mut rng).1.scanned(&mut rng);
    let drawing = trace(&scan, |options| options.faint = Some(punchcut::Faint::Keep));
    assert_eq!((drawing.figures.contours, corners(&whole(&drawing))), (30, 0));
}
