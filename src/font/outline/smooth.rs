//! The smooth style for a 1-bit glyph: propose an outline, round it, check it, and mend it.

use std::collections::HashSet;

use kurbo::{Affine, BezPath, Point};

use super::merge::{self, Scale};
use super::promise::Chords;
use super::reading::Reader;
use super::{Habits, Outline, boundary, rounding};
use crate::ink::Bits;

/// How far the quadratics may stray from the cubics, in pixels: first what does not show, then what
/// fits through a narrow place.
const QUADRATIC_TOLERANCES: [f64; 2] = [0.025, 0.005];

/// For each attempt after the first, how far around a fault the outline is drawn again, in pixels,
/// and whether it must then follow the pixels.
#[rustfmt::skip]
const REMEDIES: [(f64, bool); 10] = [
    (0.6, false), (0.6, false), (0.8, false), (0.8, false), (1.2, false), (1.2, false),
    (1.2, true), (2.0, true), (3.0, true), (f64::INFINITY, true),
];

/// For each attempt at merging, how far from the faults so far nodes stay, in shortest lines.
const FREEZING_REACH: [f64; 3] = [0.0, 1.0, 2.5];

/// Faults of one attempt at merging that are kept, which bounds the cost of looking through them.
const MOST_FAULTS: usize = 64;

/// An outline, with its mean and largest distance from the pixels' edges.
pub(super) type Fitted = (Outline, (f64, f64));

/// Draws a glyph so that it covers the centres of its ink pixels and no others. `place` takes the
/// picture's pixels to font units.
pub(super) fn outline(bits: &Bits, habits: &Habits, place: Affine) -> Fitted {
    let mut reader = Reader::new(bits, habits);
    let mut path = reader.path();
    let mut result = finish(&path, bits, place);
    for (radius, for_good) in REMEDIES {
        let Err(faults) = &result else { break };
        reader.avoid(near(faults, radius), for_good);
        path = reader.path();
        result = finish(&path, bits, place);
    }
    match (result, habits.scale) {
        (Ok(read), Some(scale)) => merged(&path, bits, scale, place).unwrap_or(read),
        (Ok(read), None) => read,
        // Only a pixel of very few font units leaves no room for even a bevel.
        (Err(_), _) => (boundary::pixel_outline(bits, place), (0.0, 0.0)),
    }
}

/// A sound reading with its pieces merged. Where that makes a fault, they are left as they were.
fn merged(path: &BezPath, bits: &Bits, scale: Scale, place: Affine) -> Option<Fitted> {
    let mut faults: Vec<Point> = Vec::new();
    for reach in FREEZING_REACH {
        let frozen =
            |node: Point| faults.iter().any(|fault| fault.distance(node) < reach * scale.line);
        match finish(&merge::merged(path, bits, scale, &frozen), bits, place) {
            Ok(fitted) => return Some(fitted),
            Err(found) => faults.extend(found.into_iter().take(MOST_FAULTS)),
        }
    }
    None
}

/// Rounds a path to font units, or says where that outline breaks the promise.
pub(super) fn finish(path: &BezPath, bits: &Bits, place: Affine) -> Result<Fitted, Vec<Point>> {
    let (path, to_pixels, unit) = (place * path, place.inverse(), place.as_coeffs()[0]);
    let [coarse, fine] = QUADRATIC_TOLERANCES.map(|tolerance| tolerance * unit);
    let mut outline = rounding::round(&path, coarse);
    let chords = Chords::new(outline.cubic_contours(), true, to_pixels);
    let mut faults = chords.faults(bits);
    let check = |outline: &Outline| {
        Chords::new(outline.quadratic_contours(), false, to_pixels).faults(bits)
    };
    if faults.is_empty() && !outline.quadratic.is_empty() && !check(&outline).is_empty() {
        outline = rounding::round(&path, fine);
        faults = check(&outline);
    }
    if faults.is_empty() { Ok((outline, chords.errors())) } else { Err(faults) }
}

/// A test for the middles of pixel edges that lie within `radius` of a fault along both axes.
fn near(faults: &[Point], radius: f64) -> impl Fn(Point) -> bool {
    let halves =
        |value: f64| (2.0 * (value - radius)).ceil() as i32..=(2.0 * (value + radius)) as i32;
    let mut marked = HashSet::new();
    for fault in faults.iter().filter(|_| radius.is_finite()) {
        marked.extend(halves(fault.x).flat_map(|x| halves(fault.y).map(move |y| (x, y))));
    }
    move |p| radius.is_infinite() || marked.contains(&((2.0 * p.x) as i32, (2.0 * p.y) as i32))
}
