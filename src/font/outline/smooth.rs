//! The smooth style for a 1-bit glyph: propose an outline, round it, check it, and mend it.

use std::collections::HashSet;

use kurbo::{Affine, BezPath, Point};

use super::hypothesis::GlyphHypotheses;
use super::merge::{Merged, Scale};
use super::promise::{Chords, Curves};
use super::{GlyphPriors, Outline, boundary, rounding};
use crate::image::Bits;

/// How far the quadratics may stray from the cubics, in pixels: first what does not show, then what
/// fits through a narrow place, then what leaves a rough rasteriser only short curves to cut across.
const QUADRATIC_TOLERANCES: [f64; 5] = [0.025, 0.005, 0.002, 0.0007, 0.0002];

/// For each attempt after the first, how far around a fault the outline is drawn again, in pixels,
/// and whether it must then follow the pixels.
#[rustfmt::skip]
const REMEDIES: [(f64, bool); 10] = [
    (0.6, false), (0.6, false), (0.8, false), (0.8, false), (1.2, false), (1.2, false),
    (1.2, true), (2.0, true), (3.0, true), (f64::INFINITY, true),
];

/// Rounds of mending a merged outline, and the faults mended in each. They bound its cost.
const MENDING_ROUNDS: usize = 6;
const MOST_FAULTS: usize = 64;

/// Times that a hypothesis is merged, each sparing the places where those before went wrong.
const MERGE_ATTEMPTS: usize = 3;

/// An outline, with its mean and largest distance from the pixels' edges.
pub(super) type MeasuredOutline = (Outline, (f64, f64));

/// Draws a glyph so that it covers the centres of its ink pixels and no others. `place` takes the
/// picture's pixels to font units.
pub(super) fn outline(bits: &Bits, priors: &GlyphPriors, place: Affine) -> MeasuredOutline {
    let target = GlyphTarget { bits, place, priors };
    let mut hypotheses = GlyphHypotheses::new(bits, priors);
    let mut path = hypotheses.path();
    let mut result = target.finish(&path);
    for (radius, for_good) in REMEDIES {
        let Err(faults) = &result else { break };
        hypotheses.avoid(near(faults, radius), for_good);
        path = hypotheses.path();
        result = target.finish(&path);
    }
    match (result, priors.scale) {
        (Ok(unmerged), Some(scale)) => merged(&path, scale, &target).unwrap_or(unmerged),
        (Ok(unmerged), None) => unmerged,
        // Only a pixel of very few font units leaves no room for even a bevel.
        (Err(_), _) => (boundary::pixel_outline(bits, place), (0.0, 0.0)),
    }
}

/// A sound hypothesis with its pieces merged, except around the faults that cannot be mended.
fn merged(path: &BezPath, scale: Scale, target: &GlyphTarget) -> Option<MeasuredOutline> {
    let mut spared = Vec::new();
    for _ in 0..MERGE_ATTEMPTS {
        match mended(Merged::new(path, target.bits, scale, &spared), target) {
            Ok(fitted) => return Some(fitted),
            Err(faults) => spared.extend(faults),
        }
    }
    None
}

/// A merged outline that keeps the promise, or the faults that are left.
fn mended(mut merged: Merged, target: &GlyphTarget) -> Result<MeasuredOutline, Vec<Point>> {
    let mut faults = Vec::new();
    for _ in 0..MENDING_ROUNDS {
        faults = match target.finish(&merged.path()) {
            Ok(fitted) => return Ok(fitted),
            Err(faults) => faults,
        };
        faults.dedup();
        faults.truncate(MOST_FAULTS);
        if faults.iter().filter(|&&fault| merged.mend(fault)).count() == 0 {
            break;
        }
    }
    Err(faults)
}

/// A glyph's pixels, and how its outline is going to be stored and drawn.
struct GlyphTarget<'a> {
    bits: &'a Bits,
    place: Affine,
    priors: &'a GlyphPriors,
}

impl GlyphTarget<'_> {
    /// Rounds a path to font units, or says where that outline breaks the promise.
    fn finish(&self, path: &BezPath) -> Result<MeasuredOutline, Vec<Point>> {
        let (path, to_pixels) = (self.place * path, self.place.inverse());
        let round = |tolerance: f64| rounding::round(&path, tolerance * self.place.as_coeffs()[0]);
        let check =
            |outline: &Outline, curves| Chords::new(outline, curves, to_pixels).faults(self.bits);
        let outline = round(QUADRATIC_TOLERANCES[0]);
        let chords = Chords::new(&outline, Curves::Cubic, to_pixels);
        let mut faults = chords.faults(self.bits);
        if !faults.is_empty() {
            return Err(faults);
        } else if outline.quadratic.is_empty() {
            return Ok((outline, chords.errors()));
        }
        let mut sound = None;
        let finer = QUADRATIC_TOLERANCES[1..].iter().map(|&tolerance| round(tolerance));
        for outline in std::iter::once(outline).chain(finer) {
            faults = check(&outline, Curves::Quadratic);
            if faults.is_empty() {
                if !self.priors.drawn_roughly || check(&outline, Curves::Rough).is_empty() {
                    return Ok((outline, chords.errors()));
                }
                sound.get_or_insert(outline);
            }
        }
        sound.map(|outline| (outline, chords.errors())).ok_or(faults)
    }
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
