//! The size of a page, and where the picture lies on it. Lengths are in points, y up.

use kurbo::{Affine, BezPath, Rect, Shape, Size, Vec2};

use super::paths::{Elements, PathList};
use crate::error::{Error, Result};
use crate::numeric::units::POINTS_PER_INCH;

/// Points along a side of a picture or a page: from what six decimals write well to what
/// PostScript's integers hold.
const SIDES: std::ops::RangeInclusive<f64> = 1e-3..=2e9;

/// The share of a fixed page's side that a picture may take when margins of an inch leave less.
const LEAST_ROOM: f64 = 0.75;

/// A length as it was given.
#[derive(Clone, Copy, Debug)]
pub(super) struct Length {
    pub amount: f64,
    /// Points in its unit, if it has one.
    pub unit: Option<f64>,
}

impl Length {
    /// `bare` is the points in the unit of a length that has none.
    pub fn in_points(self, bare: f64) -> f64 {
        self.amount * self.unit.unwrap_or(bare)
    }
}

/// What the flags say about size and position.
pub(super) struct Placement {
    /// The page, if it does not follow the picture.
    pub page: Option<Size>,
    /// The picture's width and height before it is turned.
    pub sides: [Option<f64>; 2],
    /// The size of a pixel, along any axis whose side is not given.
    pub pixel: Option<Vec2>,
    /// A pixel's height over its width, where neither the sides nor `pixel` settle that.
    pub stretch: f64,
    /// Degrees, anticlockwise.
    pub angle: f64,
    /// Left and right, then bottom and top.
    pub margins: [[Option<f64>; 2]; 2],
    /// Whether the picture is the outlines alone, and not the whole image.
    pub tight: bool,
}

/// A picture on its page: scaled, then turned, then moved.
pub(super) struct PageLayout {
    pub page: Size,
    pub scale: Vec2,
    /// Degrees, anticlockwise, above -180 and up to 180.
    pub angle: f64,
    pub origin: Vec2,
}

impl PageLayout {
    /// From the picture's coordinates to the page's.
    pub fn transform(&self) -> Affine {
        turned(self.scale, self.angle).then_translate(self.origin)
    }
}

impl Placement {
    /// Places the `shapes` of an image that covers `frame`. Both have `unit` units to a pixel.
    pub fn lay_out(&self, shapes: &PathList, frame: Rect, unit: f64) -> Result<PageLayout> {
        let bounds = |transform: Affine| {
            let outlines = shapes.shapes().take_while(|_| self.tight).flat_map(Elements::contours);
            let boxes = outlines
                .map(|contour| (transform * BezPath::from_iter(contour.iter())).bounding_box());
            boxes.reduce(|a, b| a.union(b)).unwrap_or_else(|| transform.transform_rect_bbox(frame))
        };
        let angle = 180.0 - (180.0 - self.angle).rem_euclid(360.0);
        let mut scale = self.pixel_size(bounds(Affine::IDENTITY).size() / unit) / unit;
        if let (Some(page), [None, None], None) = (self.page, self.sides, self.pixel) {
            let size = bounds(turned(scale, angle)).size();
            let [across, up] = self.margins;
            scale *= f64::min(
                room(page.width, across)? / size.width,
                room(page.height, up)? / size.height,
            );
        }
        let picture = bounds(turned(scale, angle));
        let (width, left) =
            place(picture.width(), self.page.map(|page| page.width), self.margins[0]);
        let (height, bottom) =
            place(picture.height(), self.page.map(|page| page.height), self.margins[1]);
        let page = Size::new(width, height);
        check_size("picture", picture.size(), "-W, -H, -r, -x and -S")?;
        check_size("page", page, "-P and the margins")?;
        if left.abs().max(bottom.abs()) > *SIDES.end() {
            return Err(Error::option("the margins put the picture far off the page; reduce them"));
        }
        Ok(PageLayout {
            page,
            scale,
            angle,
            origin: Vec2::new(left - picture.x0, bottom - picture.y0),
        })
    }

    /// The size of a pixel in a picture of so many.
    fn pixel_size(&self, pixels: Size) -> Vec2 {
        let [width, height] = self.sides;
        let x = width.map(|width| width / pixels.width).or(self.pixel.map(|pixel| pixel.x));
        let y = height.map(|height| height / pixels.height).or(self.pixel.map(|pixel| pixel.y));
        let x = x.or(y.map(|y| y / self.stretch)).unwrap_or(1.0);
        Vec2::new(x, y.unwrap_or(x * self.stretch))
    }
}

fn turned(scale: Vec2, degrees: f64) -> Affine {
    Affine::scale_non_uniform(scale.x, scale.y).then_rotate(degrees.to_radians())
}

/// How much of a fixed page's side the picture may take.
fn room(side: f64, margins: [Option<f64>; 2]) -> Result<f64> {
    match margins {
        [Some(before), Some(after)] if before + after < side => Ok(side - before - after),
        [Some(_), Some(_)] => {
            Err(Error::option("the margins leave no room on the page; reduce them or enlarge -P"))
        }
        _ => Ok((side - 2.0 * POINTS_PER_INCH).max(LEAST_ROOM * side)),
    }
}

/// Along one axis, the page's side and the distance at which a picture of some `extent` starts.
fn place(extent: f64, fixed: Option<f64>, margins: [Option<f64>; 2]) -> (f64, f64) {
    let [before, after] = margins.map(Option::unwrap_or_default);
    match (fixed, margins) {
        (None, _) => (before + extent + after, before),
        (Some(side), [Some(_), None]) => (side, before),
        (Some(side), [None, Some(_)]) => (side, side - after - extent),
        (Some(side), _) => (side, before.midpoint(side - after - extent)),
    }
}

fn check_size(what: &str, Size { width, height }: Size, flags: &str) -> Result<()> {
    if SIDES.contains(&width) && SIDES.contains(&height) {
        return Ok(());
    }
    let (least, most) = SIDES.into_inner();
    let [width, height] = [width, height].map(|side| side as f32);
    Err(Error::option(format!(
        "the {what} would measure {width:?} x {height:?} points, and a side must be from {least} \
         to {most}; check {flags}"
    )))
}
