//! Traces an image as potrace's callers expect: what is dark is ink, and nothing is guessed, reduced or
//! dropped beyond what the flags say.

use crate::error::Result;
use crate::image::{BLACK, Bits, Image, Pixels, WHITE};
use crate::ink::Paper;
use crate::options::{Ends, Fit, TraceOptions};
use crate::outline::Filled;
use crate::trace::traced;

/// The default of `-O`, in pixels. It stands for the tracer's own tolerance.
pub(super) const USUAL_SLACK: f64 = 0.2;

/// About the tracer's own tolerance on a clean 1-bit image, in pixels.
const USUAL_TOLERANCE: f64 = 0.9;

/// The tolerance of a polygon, in pixels. Its chords all lie inside a curve, so it must keep closer than
/// a spline to hold the same area. Less would follow the pixels' steps.
const POLYGON_TOLERANCE: f64 = 0.5;

/// The value of `-a` above which potrace's manual promises no corners.
const CORNERLESS: f64 = 4.0 / 3.0;

/// What the flags say about the outline.
pub(super) struct Tracing {
    /// The brightness, from 0 to 1, up to which a pixel is black.
    pub black_level: f64,
    pub invert: bool,
    /// The area of the largest speck that is dropped, in pixels.
    pub speck: f64,
    /// The value of `-a`: 0 for a polygon, and 1 by default.
    pub smoothness: f64,
    /// The value of `-O`.
    pub slack: f64,
}

impl Tracing {
    pub fn trace(&self, image: &Image) -> Result<Filled> {
        let pixels = Pixels::Bilevel(self.black(image), [WHITE, BLACK]);
        let looser = self.slack - USUAL_SLACK;
        let (fit, tolerance) = match self.smoothness {
            ..=0.0 => (Fit::Polygon, Some(POLYGON_TOLERANCE)),
            _ => (Fit::G1, (looser != 0.0).then_some(USUAL_TOLERANCE + looser)),
        };
        let options = TraceOptions {
            invert: Some(self.invert),
            despeckle: Some(self.speck.max(0.0)),
            tolerance,
            fit,
            corner_angle: self.corner_angle(),
            ends: Some(Ends::Sharp),
            paper: Paper::None,
            full_size: true,
            ..TraceOptions::default()
        };
        let image = Image::new(image.width, image.height, pixels);
        Ok(traced(&image, &options)?.filled.unwrap_or_default())
    }

    /// The least turn that is a corner is the default one times the square of `-a`. So right angles
    /// stay corners until none are allowed.
    fn corner_angle(&self) -> f64 {
        let usual = TraceOptions::default().corner_angle;
        match self.smoothness {
            ..=0.0 => usual,
            value @ ..=CORNERLESS => 180.0 - (180.0 - usual) * value * value,
            _ => 0.0,
        }
    }

    /// The pixels that count as black. Grey levels are not kept to place the edge, as those of flat
    /// colours and of JPEG's ringing would bend it.
    fn black(&self, image: &Image) -> Bits {
        let (width, height) = (image.width, image.height);
        let is_black = |level: u8| f64::from(level) <= 255.0 * self.black_level;
        match (&image.pixels, &image.depth) {
            // Of a palette's two colours the darker is black, whatever the level. FontForge gives two greys.
            (Pixels::Bilevel(bits, [clear, set]), _) if brightness(*clear) != brightness(*set) => {
                if brightness(*set) < brightness(*clear) {
                    bits.clone()
                } else {
                    bits.clone().inverse()
                }
            }
            // The bytes of a deep image that is dark throughout were brightened in reading.
            (Pixels::Grey(_), Some(deep)) => Bits::from_fn(width, height, |x, y| {
                is_black((deep.levels[y * width + x] / 257) as u8)
            }),
            _ => Bits::from_bytes(width, height, &image.plane(brightness).data, is_black),
        }
    }
}

/// The plain mean of red, green and blue, which is what potrace cuts by, on a white ground.
fn brightness(pixel: [u8; 4]) -> u8 {
    let [r, g, b, alpha] = pixel.map(u32::from);
    let darkness = (3 * 255 - r - g - b) * alpha;
    255 - ((darkness + 3 * 255 / 2) / (3 * 255)) as u8
}
