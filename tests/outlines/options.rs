//! What a tolerance and a corner angle promise, whatever the image.

use punchcut::kurbo::{Rect, Shape};

use crate::common::draw::Coverage;
use crate::common::glyphs::{faces, glyph, placed};
use crate::common::measure::{distance, nodes};
use crate::common::whole;
use crate::{poses, trace};

/// Small letters and random blots, as renders, 1-bit images and scans.
fn awkward() -> impl Iterator<Item = Coverage> {
    let (mut rng, [_, serif, _]) = (fastrand::Rng::with_seed(4), faces());
    (0..60).map(move |k| {
        let character = char::from(b"kW&g4"[k % 5]);
        let grey = match k % 2 {
            0 => placed(glyph(&serif, character, 14.0 + k as f64).unwrap(), &mut rng).1,
            _ => Coverage::from_fn(20, 20, |_, _| rng.f32()),
        };
        match k % 3 {
            0 => grey,
            1 => grey.bilevel(),
            _ => grey.scanned(&mut rng),
        }
    })
}

#[test]
fn a_corner_angle_of_zero_allows_no_corner() {
    for (k, coverage) in awkward().enumerate() {
        let drawing = trace(&coverage, |options| {
            options.corner_angle = 0.0;
            options.tolerance = (k % 4 == 0).then_some(0.1);
        });
        let sharpest = nodes(&whole(&drawing)).iter().map(|node| node.turn).fold(0.0, f64::max);
        assert!(drawing.figures.corners == 0 && sharpest < 0.01, "image {k}: {sharpest}°");
    }
}

#[test]
fn a_tolerance_leaves_thin_bars_as_true_to_their_pixels() {
    let bar = Rect::new(0.0, 0.0, 30.0, 2.4).to_rounded_rect(1.2).to_path(1e-4);
    for tolerance in [0.2, 0.3, 0.5] {
        let is_true = |(drawn, coverage): &(_, Coverage)| {
            let drawing = trace(coverage, |options| options.tolerance = Some(tolerance));
            drawing.figures.corners == 0 && distance(drawn, &whole(&drawing)).1 < 0.15
        };
        let right = poses(bar.clone()).filter(is_true).count();
        assert!(right >= 22, "{right} of 24 at {tolerance}");
    }
}
