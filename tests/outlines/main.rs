//! Outlines traced from bitmaps of known shapes.

#[path = "../common/mod.rs"]
mod common;
mod pixels;
mod quality;
mod shapes;
mod structure;

use common::draw::Coverage;
use punchcut::kurbo::{BezPath, PathSeg};
use punchcut::{Drawing, TraceOptions};

/// The numbers of lines and of cubics.
fn counts(path: &BezPath) -> (usize, usize) {
    let lines = path.segments().filter(|segment| matches!(segment, PathSeg::Line(_))).count();
    (lines, path.segments().count() - lines)
}

/// Traces the dark pixels, however many they are.
fn trace(coverage: &Coverage, change: impl FnOnce(&mut TraceOptions)) -> Drawing {
    let mut options = TraceOptions::default();
    options.invert = Some(false);
    change(&mut options);
    punchcut::trace(&coverage.image(), &options).unwrap()
}
