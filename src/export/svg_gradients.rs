//! The gradient elements of an SVG file, in the user space of its paths.

use std::collections::HashMap;

use flate2::Crc;
use kurbo::{Affine, Vec2};

use super::gradient;
use super::text::{MAX_DECIMALS, SHARE_DECIMALS, hex, number};
use crate::drawing::{Gradient, GradientKind};

/// Decimals of a gradient's place, in pixels. Across a ramp one pixel long, the last is a quarter of
/// a level.
const DECIMALS: u32 = 3;

/// Pixels by which an ellipse may differ from the circle that is written for it: the last decimal.
const ROUND: f64 = 1e-3;

/// The gradients that a file has used so far, each written once.
#[derive(Default)]
pub(super) struct Definitions {
    /// The elements, one a line.
    pub text: String,
    /// What follows the id in each element, by that id.
    contents: HashMap<u32, String>,
}

impl Definitions {
    /// The value of a `fill` or `stroke` that paints with a gradient.
    ///
    /// The id is a checksum of the content, so files that are inlined in one page do not take each
    /// other's gradients.
    pub fn url(&mut self, gradient: &Gradient) -> String {
        let (tag, place) = match gradient.kind {
            GradientKind::Linear => ("linearGradient", axis(gradient.transform)),
            GradientKind::Radial => ("radialGradient", ellipse(gradient.transform)),
        };
        let mut content = format!("gradientUnits=\"userSpaceOnUse\" {place}>");
        for stop in gradient::stops(gradient) {
            let (offset, color) = (number(stop.offset, SHARE_DECIMALS), hex(stop.color));
            let opacity = opacity("stop", stop.opacity);
            content += &format!("<stop offset=\"{offset}\" stop-color=\"{color}\"{opacity}/>");
        }
        let mut checksum = Crc::new();
        checksum.update(content.as_bytes());
        let mut id = checksum.sum();
        while self.contents.get(&id).is_some_and(|other| *other != content) {
            id = id.wrapping_add(1);
        }
        self.contents.entry(id).or_insert_with(|| {
            self.text += &format!("<{tag} id=\"g{id:08x}\" {content}</{tag}>\n");
            content
        });
        format!("url(#g{id:08x})")
    }
}

/// The attribute for the opacity of a `fill`, `stroke` or `stop`, or nothing if it is opaque.
pub(super) fn opacity(part: &str, value: f64) -> String {
    match number(value, SHARE_DECIMALS).as_str() {
        "1" => String::new(),
        value => format!(" {part}-opacity=\"{value}\""),
    }
}

/// The ends of a linear gradient. Under any transform the offset is still a linear function of the
/// position, so an axis along its steepest rise states it exactly.
fn axis(transform: Affine) -> String {
    let [along_x, _, along_y, ..] = transform.inverse().as_coeffs();
    let (start, rise) = (transform.translation(), Vec2::new(along_x, along_y));
    let end = start + rise / rise.hypot2();
    let [x1, y1, x2, y2] = [start.x, start.y, end.x, end.y].map(|value| number(value, DECIMALS));
    format!("x1=\"{x1}\" y1=\"{y1}\" x2=\"{x2}\" y2=\"{y2}\"")
}

/// The circle of a radial gradient, or the unit circle and the transform that stretches it.
fn ellipse(transform: Affine) -> String {
    let [a, b, c, d, x, y] = transform.as_coeffs();
    // The radii are the sum and the difference of the part that turns and the part that mirrors.
    let (turning, mirroring) = ((a + d).hypot(b - c) / 2.0, (a - d).hypot(b + c) / 2.0);
    if turning.min(mirroring) < ROUND {
        let [x, y, radius] = [x, y, turning.max(mirroring)].map(|value| number(value, DECIMALS));
        return format!("cx=\"{x}\" cy=\"{y}\" r=\"{radius}\"");
    }
    // A thin ellipse at a slant needs more decimals, or its two axes could round onto one line.
    let decimals = if (turning - mirroring).abs() < 1.0 { MAX_DECIMALS } else { DECIMALS };
    let matrix = transform.as_coeffs().map(|value| number(value, decimals)).join(" ");
    format!("cx=\"0\" cy=\"0\" r=\"1\" gradientTransform=\"matrix({matrix})\"")
}
