//! Traces an image as potrace's callers expect: what is dark is ink, and nothing is guessed, reduced or
//! dropped beyond what the flags say.

use crate::drawing::Drawing;
use crate::error::Result;
use crate::image::{BLACK, Bits, Image, Pixels, WHITE};
use crate::ink::Paper;
use crate::options::{Ends, Fit, TraceOptions};

/// The default of `-O`, in pixels. It stands for the tracer's own tolerance.
pub(super) const USUAL_SLACK: f64 = 0.2;

/// About the tracer's own tolerance on a clean 1-bit image, in pixels.
const BILEVEL_TOLERANCE: f64 = 0.9;

/// About the tracer's own tolerance on a clean grey image, in pixels.
const GREY_TOLERANCE: f64 = 0.6;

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
    pub fn trace(&self, image: &Image) -> Result<Drawing> {
        // Halfway between the lightest level that is black and the next.
        let edge = (255.0 * self.black_level).floor() + 0.5;
        let pixels = without_color(image, edge);
        let is_grey = matches!(pixels, Pixels::Grey(_));
        let tolerance = if is_grey { GREY_TOLERANCE } else { BILEVEL_TOLERANCE };
        let options = TraceOptions {
            threshold: is_grey.then_some(edge / 255.0),
            invert: Some(self.invert),
            despeckle: Some(self.speck.max(0.0)),
            tolerance: (self.slack != USUAL_SLACK).then_some(tolerance + self.slack - USUAL_SLACK),
            fit: if self.smoothness > 0.0 { Fit::G1 } else { Fit::Polygon },
            corner_angle: self.corner_angle(),
            ends: Some(Ends::Sharp),
            paper: Paper::None,
            full_size: true,
            ..TraceOptions::default()
        };
        crate::trace(&Image::new(image.width, image.height, pixels), &options)
    }

    /// The least turn that is a corner is the default one times the square of `-a`. That keeps right
    /// angles up to the last, as potrace does.
    fn corner_angle(&self) -> f64 {
        let usual = TraceOptions::default().corner_angle;
        match self.smoothness {
            ..=0.0 => usual,
            value @ ..=CORNERLESS => 180.0 - (180.0 - usual) * value * value,
            _ => 0.0,
        }
    }
}

/// The image in grey if its levels can place the edge within a pixel, and otherwise in black and white.
fn without_color(image: &Image, edge: f64) -> Pixels {
    if let Pixels::Bilevel(bits, colors) = &image.pixels {
        // Of a palette's two colours the darker is black, whatever the level.
        match colors.map(brightness) {
            [clear, set] if set < clear => return Pixels::Bilevel(bits.clone(), [WHITE, BLACK]),
            [clear, set] if set > clear => return Pixels::Bilevel(bits.clone(), [BLACK, WHITE]),
            _ => {}
        }
    }
    let levels: Vec<u8> = match &image.depth {
        // The bytes of a deep image that is dark throughout were brightened in reading.
        Some(deep) if image.is_grey() => deep.levels.iter().map(|&v| (v / 257) as u8).collect(),
        _ => image.plane(brightness).data.into_owned(),
    };
    let is_black = |level: u8| f64::from(level) < edge;
    let bits = Bits::from_bytes(image.width, image.height, &levels, is_black);
    let mut is_used = [false; 256];
    levels.iter().for_each(|&level| is_used[usize::from(level)] = true);
    let has_greys = is_used.iter().filter(|&&is_used| is_used).count() > 2;
    if has_greys && (1..levels.len()).contains(&bits.count()) {
        Pixels::Grey(levels)
    } else {
        Pixels::Bilevel(bits, [WHITE, BLACK])
    }
}

/// The plain mean of red, green and blue, which is what potrace cuts by, on a white ground.
fn brightness(pixel: [u8; 4]) -> u8 {
    let [r, g, b, alpha] = pixel.map(u32::from);
    let darkness = (3 * 255 - r - g - b) * alpha;
    255 - ((darkness + 3 * 255 / 2) / (3 * 255)) as u8
}
