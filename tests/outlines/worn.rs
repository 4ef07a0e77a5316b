//! Print that is frayed, blurred or sharpened comes back as it was cut.

use std::f64::consts::TAU;

use punchcut::kurbo::{Affine, BezPath, Rect, Shape, Vec2};
use punchcut::{TraceOptions, Warning};

use crate::common::draw::Coverage;
use crate::common::glyphs::{faces, glyph, placed};
use crate::common::measure::{contours, distance, nodes};
use crate::common::{outline, whole};
use crate::{counts, trace};

fn seeded(seed: u64) -> fastrand::Rng {
    fastrand::Rng::with_seed(seed)
}

/// A rectangle that lies a little askew, and its print on rough paper.
fn frayed_block(seed: u64) -> (BezPath, Coverage) {
    let block = Affine::rotate(0.2) * Rect::new(0.0, 0.0, 300.0, 120.0).to_path(0.1);
    let (drawn, coverage) = placed(block, &mut seeded(seed));
    (drawn, coverage.frayed(&mut seeded(seed)))
}

#[test]
fn a_frayed_rectangle_is_four_lines() {
    for seed in 0..3 {
        let (drawn, print) = frayed_block(seed);
        for scan in [print.bilevel(), print.scanned(&mut seeded(seed))] {
            let drawing = trace(&scan, |_| {});
            assert_eq!(counts(&whole(&drawing)), (4, 0), "seed {seed}");
            assert!(distance(&drawn, &whole(&drawing)).0 < 0.25, "half of the fraying");
            assert_eq!(drawing.warnings, [Warning::Reduced]);
        }
    }
}

#[test]
fn a_small_tolerance_and_the_full_size_keep_the_worn_look() {
    let print = frayed_block(0).1.bilevel();
    let close = trace(&print, |options| options.tolerance = Some(0.3));
    assert!(close.warnings.is_empty() && close.figures.max_error <= 0.3);
    // The fibres are some 10 px apart on 840 px of edge.
    assert!(nodes(&whole(&close)).len() > 80);
    assert!(trace(&print, |options| options.full_size = true).warnings.is_empty());
}

#[test]
fn one_print_has_about_the_same_nodes_at_300_600_and_1200_dpi() {
    // Letters of 38 pt, which is 640 pixels to the em at 1200 dpi.
    let letter = |(k, character): (u8, char)| {
        Affine::translate((f64::from(k) * 480.0, 0.0))
            * glyph(&faces()[1], character, 640.0).unwrap()
    };
    let word: BezPath = (0..).zip("Rag".chars()).flat_map(letter).collect();
    let (drawn, coverage) = placed(Affine::rotate(0.01) * word, &mut seeded(1));
    let (print, designed) = (coverage.frayed(&mut seeded(1)), nodes(&drawn).len());
    let counts = [4, 2, 1].map(|side| {
        let scan = print.reduced(side).scanned(&mut seeded(2)).jpeg();
        let traced = Affine::scale(side as f64) * outline(&scan);
        assert_eq!(contours(&traced).len(), contours(&drawn).len());
        assert!(distance(&drawn, &traced).0 < 0.4, "a tenth of a pixel at 300 dpi");
        nodes(&traced).len()
    });
    let (least, most) = (counts.iter().min().unwrap(), *counts.iter().max().unwrap());
    assert!(100 * most <= 115 * least && most <= designed, "{counts:?} for {designed}");
}

#[test]
fn the_teeth_of_a_saw_are_not_taken_for_fraying() {
    // Teeth 3 px deep and 9 px apart, all round a disc.
    let point =
        |k: u32| Vec2::from_angle(TAU * f64::from(k) / 168.0) * [120.0, 117.0][k as usize % 2];
    let mut saw = BezPath::new();
    saw.move_to(point(0).to_point());
    (1..168).for_each(|k| saw.line_to(point(k).to_point()));
    saw.close_path();
    let (drawn, coverage) = placed(saw, &mut seeded(1));
    for scan in [coverage.bilevel(), coverage.scanned(&mut seeded(1))] {
        let drawing = trace(&scan, |_| {});
        assert!(drawing.warnings.is_empty(), "{:?}", drawing.warnings);
        // A plain circle would be 0.75 px off on average. In 1 bit the teeth are 0.3 to 0.47 px off, by
        // their place between the pixels.
        let (mean, _) = distance(&drawn, &whole(&drawing));
        assert!(mean < 0.5, "{:?}: {mean}", drawing.kind);
    }
}

#[test]
fn the_blocks_of_a_code_are_not_taken_for_fraying() {
    for side in [12, 20, 33] {
        let mut rng = seeded(side as u64);
        let blocks =
            Coverage::from_fn(15, 15, |x, y| f32::from(x % 14 > 0 && y % 14 > 0 && rng.bool()));
        let code = Coverage::from_fn(15 * side, 15 * side, |x, y| blocks.at(x / side, y / side));
        for scan in [code.scanned(&mut rng), code] {
            assert_eq!(trace(&scan, |_| {}).warnings, [], "blocks of {side} px");
        }
    }
}

#[test]
fn hatching_beside_a_frayed_solid_keeps_every_line() {
    let print = frayed_block(1).1;
    let is_hatched =
        |x: usize, y: usize| (20..100).contains(&x) && x % 4 < 2 && (10..50).contains(&y);
    let both = Coverage::from_fn(print.width, print.height + 40, |x, y| match y.checked_sub(40) {
        _ if is_hatched(x, y) => 1.0,
        Some(y) => print.at(x, y),
        None => 0.0,
    });
    assert_eq!(trace(&both.bilevel(), |_| {}).figures.contours, 1 + 20);
}

#[test]
fn blur_neither_widens_a_hairline_nor_fills_a_gap() {
    // Two stems with a gap of 2.5 px between them, and a hairline of 1.3 px that leaves one.
    let figure = "M0 0H9V29H40V30.3H9V60H0Z M-11.5 0H-2.5V60H-11.5Z";
    for seed in 0..6 {
        let figure = Affine::rotate(0.3) * BezPath::from_svg(figure).unwrap();
        let (drawn, coverage) = placed(figure, &mut seeded(seed));
        let traced = outline(&coverage.scanned(&mut seeded(seed)).jpeg());
        assert_eq!(contours(&traced).len(), 2, "seed {seed}");
        let (mean, _) = distance(&drawn, &traced);
        assert!(mean < 0.16, "seed {seed}: {mean}");
    }
}

#[test]
fn a_phones_sharpening_leaves_straight_edges_whole() {
    for seed in 0..6 {
        let frame = "M0 0H90V70H0Z M14 14V56H76V14Z";
        let (drawn, coverage) =
            placed(Affine::rotate(0.1) * BezPath::from_svg(frame).unwrap(), &mut seeded(seed));
        let roomy = Coverage::of(
            &(Affine::translate((12.0, 12.0)) * &drawn),
            coverage.width + 24,
            coverage.height + 24,
        );
        let photograph = roomy.blurred(1.1).scanned(&mut seeded(seed)).sharpened().jpeg();
        let traced = whole(&punchcut::trace(&photograph, &TraceOptions::default()).unwrap());
        assert!(matches!(counts(&traced), (8, 0 | 1)), "seed {seed}: {:?}", counts(&traced));
        let (mean, _) = distance(&drawn, &(Affine::translate((-12.0, -12.0)) * traced));
        assert!(mean < 0.06, "seed {seed}: {mean}");
    }
}
