//! Takes a hypothesis to a finished outline: even, inside its frame, symmetric, rounded and checked.

use kurbo::{Affine, BezPath, Point, Shape};
use linesweeper::BinaryOp;

use super::balance::{balanced, is_inside};
use super::promise::{Chords, Curves, Errors};
use super::symmetry::{self, Flip};
use super::{Outline, PartPriors, rounding, vector};
use crate::image::Bits;

/// How far the quadratics may stray from the cubics, in pixels: first what does not show, then what
/// fits through a narrow place, then what leaves a rough rasteriser only short curves to cut across.
const QUADRATIC_TOLERANCES: [f64; 5] = [0.025, 0.005, 0.002, 0.0007, 0.0002];

/// How far a corner may pass the frame and be cut off, in pixels.
const SLACK: f64 = 2.0;

/// An outline, with its distances from the pixels' edges.
pub(super) type MeasuredOutline = (Outline, Errors);

/// A part's pixels, and how its outline is going to be stored and drawn.
#[derive(Clone)]
pub(super) struct PartTarget<'a> {
    pub bits: &'a Bits,
    /// Takes pixels to font units.
    pub place: Affine,
    pub priors: &'a PartPriors,
    pub symmetries: Vec<Flip>,
}

impl PartTarget<'_> {
    /// Makes a path even, framed and symmetric, and rounds it, or says where that fails.
    pub fn finish(&self, path: &BezPath) -> Result<MeasuredOutline, Vec<Point>> {
        let frame = self.priors.frame;
        if let Some(outline) = self.framed(path) {
            return Ok(outline);
        }
        // Corners that cannot be drawn in are cut off.
        let clipped = |path: &BezPath| {
            if is_inside(path, frame) {
                return self.symmetric(path);
            }
            let [path, frame] = [path, &frame.to_path(0.0)].map(|path| self.place * path);
            let inside = vector::combined(&path, &frame, BinaryOp::Intersection);
            self.symmetric(&(self.place.inverse() * inside))
        };
        let even = self.priors.clues.even;
        let loose = even.then(|| balanced(path, self.bits, self.priors, SLACK)).flatten();
        loose.and_then(|path| clipped(&path).ok()).map_or_else(|| clipped(path), Ok)
    }

    /// The outline of a path whose corners can all be drawn into the frame.
    pub fn framed(&self, path: &BezPath) -> Option<MeasuredOutline> {
        self.symmetric(&*balanced(path, self.bits, self.priors, 0.0)?).ok()
    }

    fn symmetric(&self, path: &BezPath) -> Result<MeasuredOutline, Vec<Point>> {
        if self.symmetries.is_empty() {
            return self.checked(path);
        }
        // A corner just off an axis is doubled by one half and mended by the other.
        let other =
            self.symmetries.iter().fold(path.clone(), |path, flip| flip.path(&path, self.bits));
        let mut halves =
            [path, &other].map(|path| symmetry::symmetric(path, self.bits, &self.symmetries));
        halves.sort_by_cached_key(|path| {
            (path.elements().len(), (path.perimeter(0.01) * 100.0) as u64)
        });
        self.checked(&halves[0])
    }

    /// Rounds a path to font units, or says where that outline breaks the promise.
    fn checked(&self, path: &BezPath) -> Result<MeasuredOutline, Vec<Point>> {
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

/// Rounds a path in font units. `place` takes pixels to those units.
pub(super) fn rounded(path: &BezPath, place: Affine) -> Outline {
    rounding::round(path, QUADRATIC_TOLERANCES[1] * place.as_coeffs()[0])
}
