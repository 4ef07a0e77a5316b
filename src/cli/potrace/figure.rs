//! A traced image on its page, in potrace's coordinates: what every backend writes.

use kurbo::{Affine, BezPath, PathEl, Point, Size};
use rayon::prelude::*;

use super::grid;
use super::layout::{PageLayout, Placement};
use super::paths::{Elements, PathList};
use crate::drawing::Color;
use crate::error::Result;
use crate::outline::Filled;

pub(super) const CREATOR: &str = concat!("punchcut ", env!("CARGO_PKG_VERSION"));

/// The relative error that is allowed in a scale or an angle: 0.01 px across 100,000.
const FACTOR_ERROR: f64 = 1e-7;

/// Contours that are rounded in parallel before they are packed: a few megabytes of a dither.
const WAVE: usize = 8192;

pub(super) struct Figure {
    /// Each outline, anticlockwise, with its holes. The origin is the image's bottom left corner, y up.
    /// A shape comes after any that lies around it.
    pub shapes: PathList,
    pub layout: PageLayout,
    /// The contours that were lost in rounding.
    pub vanished: usize,
}

impl Figure {
    /// With a `unit`, coordinates are whole numbers of which so many make a pixel. Without, they are pixels.
    /// The image has a `size` in pixels.
    pub fn new(
        filled: &Filled,
        size: Size,
        unit: Option<f64>,
        placement: &Placement,
    ) -> Result<Self> {
        let scale = unit.unwrap_or(1.0);
        let flip = Affine::new([scale, 0.0, 0.0, -scale, 0.0, scale * size.height]);
        let drawn = |room: &mut BezPath, &(contour, _): &(usize, bool)| {
            filled.build(contour..contour + 1, room);
            let exact = flip * room.reverse_subpaths();
            if unit.is_some() { grid::round(exact.elements()) } else { Some(exact) }
        };
        let mut contours = (0..filled.count()).flat_map(|shape| {
            let contours = filled.contours(shape);
            contours.clone().map(move |contour| (contour, contour == contours.start))
        });
        let (mut shapes, mut vanished, mut has_outline) = (PathList::default(), 0, false);
        while let wave @ [_, ..] = &Vec::from_iter(contours.by_ref().take(WAVE))[..] {
            let paths: Vec<_> =
                wave.par_iter().with_min_len(64).map_init(BezPath::new, drawn).collect();
            for (&(_, is_outline), path) in wave.iter().zip(paths) {
                // The holes of an outline that has vanished go with it.
                has_outline = if is_outline { path.is_some() } else { has_outline };
                match path.filter(|_| has_outline) {
                    Some(path) => shapes.push(&path, is_outline),
                    None => vanished += 1,
                }
            }
        }
        let layout = placement.lay_out(&shapes, (size * scale).to_rect(), scale)?;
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
    pub fn fills(self, shape: Elements<'_>) -> impl Iterator<Item = (Elements<'_>, Color)> {
        let apart = self.holes.into_iter().flat_map(move |holes| {
            shape.contours().zip([self.ink].into_iter().chain(std::iter::repeat(holes)))
        });
        apart.chain(self.holes.is_none().then_some((shape, self.ink)))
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
