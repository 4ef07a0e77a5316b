//! Draws known outlines and measures traced ones against them, for tests, benchmarks and examples.

// Each of those uses a part.
#![allow(dead_code)]

pub mod camera;
pub mod draw;
pub mod forms;
pub mod glyphs;
pub mod measure;
pub mod pages;
pub mod pen;
pub mod press;

use punchcut::kurbo::BezPath;
use punchcut::{Drawing, Image, TraceOptions};

/// All the shapes of a drawing as one path.
pub fn whole(drawing: &Drawing) -> BezPath {
    drawing.shapes.iter().flat_map(|shape| shape.path.iter()).collect()
}

/// The outline of an image's dark parts, with the default options.
pub fn outline(image: &Image) -> BezPath {
    whole(&punchcut::trace(image, &TraceOptions::default()).expect("any image can be traced"))
}
