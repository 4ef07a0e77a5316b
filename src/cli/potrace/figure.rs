//! A traced image on its page, in potrace's coordinates: what every backend writes.

use kurbo::{Affine, BezPath, PathEl, Point, Rect};

use super::grid;
use super::layout::{PageLayout, Placement};
use crate::drawing::{Color, Drawing};
use crate::error::Result;
use crate::numeric::geometry::subpaths;

pub(super) const CREATOR: &str = concat!("punchcut ", env!("CARGO_PKG_VERSION"));

/// The relative error that is allowed in a scale or an angle: 0.01 px across 100,000.
const FACTOR_ERROR: f64 = 1e-7;

pub(super) struct Figure {
    /// Each outline, anticlockwise, with its holes. The origin is the image's bottom left corner, y up.
    /// A shape comes after any that lies around it.
    pub shapes: Vec<BezPath>,
    pub layout: PageLayout,
    /// The contours that were lost in rounding.
    pub vanished: usize,
}

impl Figure {
    /// With a `unit`, coordinates are whole numbers of which so many make a pixel. Without, they are pixels.
    pub fn new(drawing: Drawing, unit: Option<f64>, placement: &Placement) -> Result<Self> {
        let (width, height) = (f64::from(drawing.width), f64::from(drawing.height));
        let scale = unit.unwrap_or(1.0);
        let flip = Affine::new([scale, 0.0, 0.0, -scale, 0.0, scale * height]);
        let paths = drawing.shapes.into_iter().map(|shape| flip * shape.path.reverse_subpaths());
        let exact: Vec<BezPath> = paths.collect();
        let (shapes, vanished) = if unit.is_some() { grid::round(&exact) } else { (exact, 0) };
        let frame = Rect::new(0.0, 0.0, scale * width, scale * height);
        let layout = placement.lay_out(&shapes, frame, scale)?;
        Ok(Self { shapes, layout, vanished })
    }
}

/// The colours of a figure.
#[derive(Clone, Copy)]
pub(super) struct Paints {
    pub ink: Color,
    /// The colour of holes, unless they are clear.
    pub holes: Option<Color>,
}

impl Paints {
    /// The paths that paint a shape, in order, with their colours.
    pub fn fills(self, shape: &BezPath) -> Vec<(&[PathEl], Color)> {
        match self.holes {
            None => vec![(shape.elements(), self.ink)],
            Some(holes) => {
                let colors = [self.ink].into_iter().chain(std::iter::repeat(holes));
                subpaths(shape).zip(colors).collect()
            }
        }
    }
}

/// A scale or an angle with so many decimals, or with more if that would move the picture.
pub(super) fn factor(value: f64, least_decimals: usize) -> String {
    let is_close = |text: &String| {
        text.parse().is_ok_and(|read: f64| (read - value).abs() <= FACTOR_ERROR * value.abs())
    };
    let mut texts = (least_decimals..=24).map(|decimals| format!("{value:.decimals$}"));
    texts.find(is_close).unwrap_or_else(|| "0".into())
}

/// The control points and the end of a move, line or cubic, each less `origin`, as whole numbers.
pub(super) fn coordinates(element: PathEl, origin: Point) -> impl Iterator<Item = i64> {
    let points = match element {
        PathEl::MoveTo(end) | PathEl::LineTo(end) => [None, None, Some(end)],
        PathEl::CurveTo(a, b, end) => [Some(a), Some(b), Some(end)],
        _ => [None; 3],
    };
    let steps = points.into_iter().flatten().map(move |point| point - origin);
    steps.flat_map(|step| [step.x as i64, step.y as i64])
}
