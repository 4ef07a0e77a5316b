//! Outlines traced from bitmaps of known shapes.

#[path = "../common/mod.rs"]
mod common;
mod dithers;
mod freehand;
mod options;
mod pixels;
mod quality;
mod shapes;
mod structure;
mod thin;
mod worn;

use std::f64::consts::PI;

use common::draw::Coverage;
use common::glyphs::placed;
use punchcut::kurbo::{Affine, BezPath, PathSeg};
use punchcut::{Drawing, TraceOptions};

/// The numbers of lines and of cubics.
fn counts(path: &BezPath) -> (usize, usize) {
    let lines = path.segments().filter(|segment| matches!(segment, PathSeg::Line(_))).count();
    (lines, path.segments().count() - lines)
}

/// A shape at many angles and places between the pixels.
fn poses(shape: BezPath) -> impl Iterator<Item = (BezPath, Coverage)> {
    let mut rng = fastrand::Rng::with_seed(1);
    (0..24).map(move |_| placed(Affine::rotate(rng.f64() * PI) * &shape, &mut rng))
}

/// Traces the dark pixels, however many they are.
fn trace(coverage: &Coverage, change: impl FnOnce(&mut TraceOptions)) -> Drawing {
    let mut options = TraceOptions::default();
    options.invert = Some(false);
    change(&mut options);
    punchcut::trace(&coverage.image(), &options).unwrap()
}
