//! A scan or photograph in shades of grey, and how it stands out from its paper.

use kurbo::{Point, Rect};

use crate::image::{Image, Plane, quantile, sample, to_byte};
use crate::ink;

/// The level of bare paper once the light is evened out. It leaves room for noise above it.
pub(super) const PAPER: f32 = 224.0;

/// Pixels along the longer side that a picture keeps at the least: an A4 page at 250 dpi, on which a
/// fine pen is three pixels wide.
const KEPT_SIDE: usize = 2900;

/// The radius within which paper shows beside any printed line or code: as a share of the longer
/// side, which is 5 mm on a page, and the least in pixels.
const PRINT_RADIUS: (f64, usize) = (1.0 / 60.0, 8);

/// Pixels that tell the paper's usual level.
const SAMPLES: usize = 4096;

pub(super) struct Photo {
    /// Dark on light.
    grey: Plane<'static>,
    /// The share of the paper's light that each pixel lacks, out of 255, smoothed once.
    pub depth: Plane<'static>,
    /// The image's pixels to one of these.
    pub scale: f64,
}

impl Photo {
    /// `inverted` says that the lines are light on a dark ground.
    pub fn new(image: &Image, inverted: bool) -> Self {
        let factor = (image.width.max(image.height) / KEPT_SIDE).max(1);
        let grey = ink::brightness(image).reduced(factor);
        let grey = if inverted { grey.map(|level| !level) } else { grey };
        let radius = (PRINT_RADIUS.0 * grey.width.max(grey.height) as f64) as usize;
        let (smooth, radius) = (grey.smoothed(), radius.max(PRINT_RADIUS.1));
        let depth =
            Plane::zip([&smooth, &smooth.dilated(radius).eroded(radius)], |[level, paper]| {
                to_byte(255.0 * f32::from(paper - level) / f32::from(paper.max(1)))
            });
        Self { grey, depth, scale: factor as f64 }
    }

    pub fn bounds(&self) -> Rect {
        Rect::new(0.0, 0.0, self.grey.width as f64, self.grey.height as f64)
    }

    /// The share of the paper's light that is lacking at a point.
    pub fn depth_at(&self, point: Point) -> f32 {
        level_at(&self.depth, point) / 255.0
    }

    /// The level at a point, as sharp as the picture has it.
    pub fn grey_at(&self, point: Point) -> f32 {
        level_at(&self.grey, point)
    }

    /// The picture with its paper at [`PAPER`] everywhere. No mark is over twice `radius` wide.
    pub fn evenly_lit(&self, radius: usize) -> Plane<'static> {
        let closed = self.grey.smoothed().smoothed().dilated(radius).eroded(radius).smoothed();
        // A closing rests on the lightest grains, so the paper itself is a little darker.
        let places = sample(closed.data.len(), SAMPLES);
        let shares =
            places.map(|i| f32::from(self.grey.data[i]) / f32::from(closed.data[i].max(1)));
        let gain = PAPER / quantile(shares, 0.6).unwrap_or(1.0).max(0.5);
        Plane::zip([&self.grey, &closed], |[level, paper]| {
            to_byte(gain * (f32::from(level) + 0.5) / (f32::from(paper) + 0.5))
        })
    }
}

/// A plane's value at a point, where the first pixel lies between 0 and 1.
pub(super) fn level_at(plane: &Plane, point: Point) -> f32 {
    let [x, y] = [(point.x, plane.width), (point.y, plane.height)];
    let [x, y] = [x, y].map(|(at, side)| (at - 0.5).max(0.0).min(side as f64) as f32);
    plane.interpolate(x, y)
}
