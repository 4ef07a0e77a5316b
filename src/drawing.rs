//! The result of tracing: painted kurbo paths, their size, and how well they fit.

use kurbo::{Affine, BezPath, PathEl, Point, Rect, Vec2};
use serde::{Deserialize, Serialize};

use crate::warning::Warning;

/// An opaque sRGB colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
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

/// How a gradient's offset follows from a point of its unit space.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GradientKind {
    /// The offset is x.
    Linear,
    /// The offset is the distance from the origin.
    Radial,
}

/// The colour of a gradient at one offset.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stop {
    /// From 0 to 1.
    pub offset: f64,
    /// The colour, without the opacity multiplied in.
    pub color: Color,
    /// From 0 (clear) to 1 (opaque).
    pub opacity: f64,
}

/// A gradient as SVG has it: colour and opacity are each interpolated between the stops, in sRGB, and
/// the first and last stops run on beyond the ends.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Gradient {
    /// Whether the colour changes along a line or out from a point.
    pub kind: GradientKind,
    /// From the unit space to pixels. For a linear gradient it keeps angles; for a radial one it may
    /// turn the circle into an ellipse.
    pub transform: Affine,
    /// Two or more, by rising offset, from 0 to 1.
    pub stops: Vec<Stop>,
}

/// A painted path: one outline followed by its holes, or one pen stroke.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Shape {
    /// Lines and cubics in pixels, y down. Pixel (i, j) covers [i, i+1] × [j, j+1].
    pub path: BezPath,
    /// Whether the path is filled or stroked.
    pub paint: Paint,
    /// The colour of the fill or stroke. With a gradient, its mean over the shape.
    pub color: Color,
    /// From 0 (clear) to 1 (opaque). With a gradient, its mean over the shape.
    pub opacity: f64,
    /// If there is one, it is painted in place of `color` and `opacity`.
    pub gradient: Option<Gradient>,
}

impl Shape {
    /// A shape of one opaque colour.
    pub(crate) fn new(path: BezPath, paint: Paint, color: Color) -> Self {
        Self { path, paint, color, opacity: 1.0, gradient: None }
    }

    /// Whether two shapes have the same colour, opacity and gradient.
    pub(crate) fn has_paint_of(&self, other: &Self) -> bool {
        (self.color, self.opacity, &self.gradient) == (other.color, other.opacity, &other.gradient)
    }

    /// Whether the shape has one opaque colour.
    pub(crate) fn is_solid(&self) -> bool {
        self.opacity == 1.0 && self.gradient.is_none()
    }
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

/// The kind of image that was recognised, which decides how its pixels are read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ImageKind {
    /// Two levels: the edge passes somewhere between the centres of two pixels.
    Bilevel,
    /// Drawn by a computer: each level is the share of the pixel that is covered.
    #[default]
    Render,
    /// A scan or a photograph, whose paper, ink, blur and noise were measured.
    Scan,
}

/// A traced image.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Drawing {
    /// The image's width in pixels; with a [`Paper::Size`](crate::Paper::Size), the sheet's.
    pub width: u32,
    /// The height of the image, or of that sheet, in pixels.
    pub height: u32,
    /// Pixels to the inch along x and y, where the paper's size or [the image](crate::Image::dpi) states it.
    pub dpi: Option<Vec2>,
    /// The shapes, in the order in which they are painted.
    pub shapes: Vec<Shape>,
    /// Counts and fit errors.
    pub figures: Figures,
    /// Whether the light parts of the image were taken as the ink.
    pub inverted: bool,
    /// How the image's pixels were read.
    pub kind: ImageKind,
    /// What was guessed or left out.
    pub warnings: Vec<Warning>,
}

impl Drawing {
    /// Moves and scales the shapes, their pens and their errors.
    pub(crate) fn transform(&mut self, transform: Affine) {
        let scale = transform.determinant().sqrt();
        for shape in &mut self.shapes {
            shape.path.apply_affine(transform);
            if let Some(gradient) = &mut shape.gradient {
                gradient.transform = transform * gradient.transform;
            }
            if let Paint::Stroke { width } = &mut shape.paint {
                *width *= scale;
            }
        }
        self.figures.mean_error *= scale;
        self.figures.max_error *= scale;
    }

    /// [Confines](confine) every shape.
    pub(crate) fn confine(&mut self, frame: Rect, bounds: Rect) {
        self.shapes.iter_mut().for_each(|shape| confine(&mut shape.path, frame, bounds));
    }
}

/// Moves the nodes that lie on or beyond the border of `frame` to that of `bounds`, and keeps all
/// within it.
pub(crate) fn confine(path: &mut BezPath, frame: Rect, bounds: Rect) {
    let confined = |at: f64, [from, to]: [f64; 2], [least, most]: [f64; 2]| match at {
        _ if at < from + 1e-9 => least,
        _ if at > to - 1e-9 => most,
        _ => at.clamp(least, most),
    };
    for element in path.elements_mut() {
        if let PathEl::MoveTo(at) | PathEl::LineTo(at) | PathEl::CurveTo(_, _, at) = element {
            *at = Point::new(
                confined(at.x, [frame.x0, frame.x1], [bounds.x0, bounds.x1]),
                confined(at.y, [frame.y0, frame.y1], [bounds.y0, bounds.y1]),
            );
        }
    }
}
