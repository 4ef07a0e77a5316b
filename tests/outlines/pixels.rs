//! The SVG draws the input again, whatever the input.

use punchcut::export::{self, ExportOptions, Format};
use punchcut::kurbo::{PathEl, Rect, Shape};
use punchcut::{Drawing, Fit};
use resvg::{tiny_skia, usvg};

use crate::common::draw::Coverage;
use crate::common::glyphs::{faces, glyph, placed};
use crate::common::whole;
use crate::structure::crosses;
use crate::{counts, trace};

fn svg(drawing: &Drawing) -> String {
    String::from_utf8(export::to_bytes(drawing, Format::Svg, &ExportOptions::default()).unwrap())
        .unwrap()
}

/// The coverage by a drawing's SVG, as resvg paints it under a fill rule.
fn redrawn(drawing: &Drawing, rule: &str) -> Coverage {
    let svg = svg(drawing).replace("<path ", &format!("<path style='fill-rule:{rule}' "));
    let tree = usvg::Tree::from_str(&svg, &Default::default(), &Default::default()).unwrap();
    let mut pixmap = tiny_skia::Pixmap::new(drawing.width, drawing.height).unwrap();
    let scale = drawing.width as f32 / tree.size().width();
    resvg::render(&tree, tiny_skia::Transform::from_scale(scale, scale), &mut pixmap.as_mut());
    let shares = pixmap.pixels().iter().map(|pixel| f32::from(pixel.alpha()) / 255.0).collect();
    Coverage { width: drawing.width as usize, height: drawing.height as usize, shares }
}

/// The mean and the largest difference of two images.
fn difference(a: &Coverage, b: &Coverage) -> (f32, f32) {
    let each = || a.shares.iter().zip(&b.shares).map(|(a, b)| (a - b).abs());
    (each().sum::<f32>() / a.shares.len() as f32, each().fold(0.0, f32::max))
}

fn assert_same_pixels(is_ink: impl Fn(usize, usize) -> bool) {
    let coverage = Coverage::from_fn(64, 64, |x, y| f32::from(is_ink(x, y)));
    let drawing = trace(&coverage, |_| ());
    for rule in ["nonzero", "evenodd"] {
        let (_, most) = difference(&redrawn(&drawing, rule), &coverage);
        assert!(most < 0.01, "{most}: {}", svg(&drawing));
    }
}

#[test]
fn a_blank_image_gives_a_valid_empty_svg() {
    let blank = Coverage::from_fn(64, 48, |_, _| 0.0);
    let drawing = trace(&blank, |_| ());
    assert!(drawing.shapes.is_empty() && svg(&drawing).contains("viewBox=\"0 0 64 48\""));
    assert_eq!(difference(&redrawn(&drawing, "nonzero"), &blank).1, 0.0);
}

#[test]
fn shapes_that_touch_the_edge_redraw_to_the_same_pixels() {
    assert_same_pixels(|x, y| x < 20 && y < 30 || x >= 50 || (5..9).contains(&x) && y >= 40);
    assert_same_pixels(|_, _| true);
}

#[test]
fn one_pixel_rules_redraw_to_the_same_pixels() {
    assert_same_pixels(|x, y| y == 0 || y == 9 && x < 40 || x == 50 && y > 20);
    assert_same_pixels(|x, y| x % 8 == 3 || y % 8 == 5);
    assert_same_pixels(|x, y| y % 2 == 0 && (4..60).contains(&x));
}

#[test]
fn nested_boxes_redraw_to_the_same_pixels() {
    for width in [1, 2, 5] {
        assert_same_pixels(|x, y| x.min(y).min(63 - x).min(63 - y) / width % 2 == 0);
    }
}

#[test]
fn small_dots_and_dashes_redraw_to_the_same_pixels() {
    assert_same_pixels(|x, y| x % 8 <= x / 16 && y % 8 <= y / 16);
}

#[test]
fn a_letter_redraws_close_to_its_bitmap() {
    let (_, coverage) =
        placed(glyph(&faces()[1], 'g', 64.0).unwrap(), &mut fastrand::Rng::with_seed(1));
    let (mean, most) = difference(&redrawn(&trace(&coverage, |_| ()), "evenodd"), &coverage);
    // resvg itself places an edge only to a quarter of a pixel.
    assert!(mean < 0.007 && most < 0.22, "{mean} {most}");
}

/// Blots, from single pixels to smooth ones, in black and white or with grey edges.
fn random(rng: &mut fastrand::Rng, sides: std::ops::Range<usize>) -> Coverage {
    let (sigma, level, grey) = (0.1 + 1.5 * rng.f32(), 0.4 + 0.2 * rng.f32(), rng.bool());
    let field = Coverage::from_fn(rng.usize(sides.clone()), rng.usize(sides), |_, _| rng.f32());
    let blots = field.blurred(sigma).map(|value| (0.5 + 30.0 * (value - level)).clamp(0.0, 1.0));
    if grey { blots } else { blots.bilevel() }
}

#[test]
fn any_small_bitmap_gives_closed_finite_contours_that_redraw_close_to_it() {
    let (mut total, mut tangled) = (0.0, 0);
    for seed in 0..300 {
        let coverage = random(&mut fastrand::Rng::with_seed(seed), 1..24);
        let fit =
            [Fit::G1, Fit::G1, Fit::G1, Fit::Spiral, Fit::Aspline, Fit::Polygon][seed as usize % 6];
        let path = whole(&trace(&coverage, |options| options.fit = fit));
        assert!(fit != Fit::Polygon || counts(&path).1 == 0, "seed {seed}: curves");
        let count = |is: fn(&PathEl) -> bool| path.iter().filter(is).count();
        assert_eq!(count(|e| matches!(e, PathEl::MoveTo(_))), count(|e| *e == PathEl::ClosePath));
        assert!(path.is_finite(), "seed {seed}");
        let frame = Rect::new(0.0, 0.0, coverage.width as f64, coverage.height as f64);
        assert!(frame.inflate(1.5, 1.5).contains_rect(path.bounding_box()), "seed {seed}: a spike");
        tangled += usize::from(crosses(&path));
        let (mean, _) =
            difference(&Coverage::of(&path, coverage.width, coverage.height), &coverage);
        // In the smallest bitmaps, one pixel is a large share.
        assert!(mean < 0.2 + 2.0 / coverage.shares.len() as f32, "seed {seed}: {mean}");
        total += mean;
    }
    assert!(total / 300.0 < 0.077, "{total}");
    assert_eq!(tangled, 0);
}

#[test]
fn the_bytes_are_the_same_on_any_number_of_threads() {
    for seed in 0..2 {
        let coverage = random(&mut fastrand::Rng::with_seed(seed), 150..200);
        let [one, many] = [1, 5].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| svg(&trace(&coverage, |_| ())))
        });
        assert!(one == many && one.contains('C'));
    }
}
