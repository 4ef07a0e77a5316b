//! The result of tracing: painted kurbo paths, their size, and how well they fit.

use kurbo::{BezPath, Vec2};

/// An opaque sRGB colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Color {
    /// Red.
    pub r: u8,
    /// Green.
    pub g: u8,
    /// Blue.
    pub b: u8,
}

impl Color {
    /// The colour of traced ink.
    pub const BLACK: Self = Self { r: 0, g: 0, b: 0 };
}

/// How a path is painted.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Paint {
    /// The inside is filled. Holes run against their outlines, so either fill rule will do.
    Fill,
    /// The path is drawn with a round pen.
    Stroke {
        /// The pen's diameter, in pixels.
        width: f64,
    },
}

/// A painted path: one outline followed by its holes, or one pen stroke.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Shape {
    /// Lines and cubics in pixels, y down. Pixel (i, j) covers [i, i+1] × [j, j+1].
    pub path: BezPath,
    /// Whether the path is filled or stroked.
    pub paint: Paint,
    /// The colour of the fill or stroke.
    pub color: Color,
}

/// What a drawing is made of, and how closely it follows the image.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Figures {
    /// Outlines, holes and strokes.
    pub contours: usize,
    /// Straight segments.
    pub lines: usize,
    /// Cubic segments.
    pub curves: usize,
    /// Nodes where the direction jumps.
    pub corners: usize,
    /// Mean distance from the measured edge to the outline, in pixels.
    pub mean_error: f64,
    /// Largest distance from the measured edge to the outline, in pixels.
    pub max_error: f64,
}

/// A traced image.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Drawing {
    /// The image's width in pixels.
    pub width: u32,
    /// The image's height in pixels.
    pub height: u32,
    /// Pixels to the inch along x and y, where the image states it.
    pub dpi: Option<Vec2>,
    /// The shapes, in the order in which they are painted.
    pub shapes: Vec<Shape>,
    /// Counts and fit errors.
    pub figures: Figures,
    /// Whether the light parts of the image were taken as the ink.
    pub inverted: bool,
}
