//! Checks a finished outline against the pixels: it covers the ink centres and no others, keeps
//! clear of them all, and neither crosses nor touches itself.

mod centres;
mod contacts;
mod grid;

use kurbo::{Affine, Line, Point};

use super::Outline;
use super::boundary::Cell;
use super::scratch::Scratch;
use crate::image::Bits;
use crate::numeric::geometry::chords;
use grid::{Chord, PaddedGrid, cell};

/// The least distance from the outline to a pixel's centre, in pixels. It covers a rasteriser's
/// rounding to 1/64 pixel and its flattening of curves.
const CLEARANCE: f64 = 0.02;

/// The least distance from the outline to a pixel's centre, in pixels, in a font so large that a
/// pixel has few font units. It only keeps the side certain.
const LEAST_CLEARANCE: f64 = 0.003;

/// The clearance to leave before rounding to font units and converting to quadratics, in pixels:
/// the usual, and the most that still lets a diagonal through.
const MARGINS: (f64, f64) = (0.028, 0.2);

/// How far rounding seldom moves an outline, in font units.
const ROUNDING: f64 = 0.6;

/// How far the chords that stand for a curve may stray from it, in pixels.
const FLATNESS: f64 = 0.004;

/// The height in pixels under which a rough rasteriser takes a piece of a curve for a line, and the
/// clearance that such lines need for its rounding.
const ROUGH_STEP: f64 = 0.5;
const ROUGH_CLEARANCE: f64 = 0.012;

/// How far from the centres to draw, in pixels, if a pixel has `unit` font units.
pub(super) fn margin(unit: f64) -> f64 {
    (LEAST_CLEARANCE + ROUNDING / unit).clamp(MARGINS.0, MARGINS.1)
}

/// The curves of an outline that are checked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Curves {
    Cubic,
    Quadratic,
    /// The quadratics, halved only until they are lower than half a pixel, as FreeType does.
    Rough,
}

/// Distances from an outline to the middles of the pixels' edges that it stands for, in pixels.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Errors {
    sum: f64,
    largest: f64,
    count: u32,
}

impl Errors {
    pub fn with(self, other: Self) -> Self {
        let largest = self.largest.max(other.largest);
        Self { sum: self.sum + other.sum, largest, count: self.count + other.count }
    }

    pub fn mean_and_largest(self) -> (f64, f64) {
        (self.sum / f64::from(self.count.max(1)), self.largest)
    }
}

/// An outline as straight chords, in the picture's pixels.
pub(super) struct Chords {
    chords: Scratch<Chord>,
    /// How far it must keep from the centres.
    clearance: f64,
}

/// Where the next chord starts.
struct Pen {
    at: Point,
    cell: Cell,
}

impl Chords {
    pub fn new(outline: &Outline, curves: Curves, to_pixels: Affine) -> Self {
        let font_unit = to_pixels.as_coeffs()[0];
        let clearance = (MARGINS.0 - font_unit).clamp(LEAST_CLEARANCE, CLEARANCE);
        let clearance = if curves == Curves::Rough { ROUGH_CLEARANCE } else { clearance };
        let mut chords = Self { chords: Scratch::default(), clearance };
        let cubic = curves == Curves::Cubic;
        let nodes = if cubic { &outline.cubic } else { &outline.quadratic };
        for contour in nodes.split_inclusive(|node| node.last) {
            let first = chords.chords.len() as u32;
            let node = |index: usize| contour[if index < contour.len() { index } else { 0 }];
            let point = |index: usize| to_pixels * node(index).point();
            let (mut pen, mut index) = (Pen { at: point(0), cell: cell(point(0)) }, 1);
            while index <= contour.len() {
                let (here, next) = (point(index), point(index + 1));
                if !node(index).is_handle() {
                    chords.line(&mut pen, here);
                    index += 1;
                } else if cubic {
                    chords.curve(&mut pen, here, next, point(index + 2));
                    index += 3;
                } else {
                    let implied = node(index + 1).is_handle();
                    let end = if implied { here.midpoint(next) } else { next };
                    if curves == Curves::Rough {
                        chords.rough_curve(&mut pen, here, end);
                    } else {
                        let handle = pen.at.lerp(here, 2.0 / 3.0);
                        chords.curve(&mut pen, handle, end.lerp(here, 2.0 / 3.0), end);
                    }
                    index += if implied { 1 } else { 2 };
                }
            }
            if let Some(last) = chords.chords[first as usize..].last_mut() {
                last.next = first;
            }
        }
        chords
    }

    fn line(&mut self, pen: &mut Pen, to: Point) {
        if pen.at != to {
            let (line, cells) = (Line::new(pen.at, to), [pen.cell, cell(to)]);
            let next = self.chords.len() as u32 + 1;
            self.chords.push(Chord { line, cells, next });
            *pen = Pen { at: to, cell: cells[1] };
        }
    }

    fn curve(&mut self, pen: &mut Pen, p1: Point, p2: Point, p3: Point) {
        let curve = kurbo::CubicBez::new(pen.at, p1, p2, p3);
        let bend =
            ((p2 - p1) - (p1 - pen.at)).hypot2().max(((p3 - p2) - (p2 - p1)).hypot2()).sqrt();
        let count = (0.75 * bend / FLATNESS.min(self.clearance / 3.0)).sqrt().ceil().max(1.0);
        chords(curve, count as usize).for_each(|chord| self.line(pen, chord.p1));
    }

    fn rough_curve(&mut self, pen: &mut Pen, handle: Point, to: Point) {
        if (to.y - pen.at.y).abs() < ROUGH_STEP {
            return self.line(pen, to);
        }
        let (first, second) = (pen.at.midpoint(handle), handle.midpoint(to));
        self.rough_curve(pen, first, first.midpoint(second));
        self.rough_curve(pen, second, to);
    }

    /// The places where the promise is broken.
    pub fn faults(&self, bits: &Bits) -> Vec<Point> {
        let grid = PaddedGrid::around(bits);
        let outside = self.chords.iter().filter(|chord| !grid.holds(chord.cells[0]));
        let mut faults: Vec<Point> = outside.map(|chord| chord.line.p0).collect();
        if faults.is_empty() {
            centres::wrong(&self.chords, bits, &mut faults);
            centres::grazed(&self.chords, self.clearance, &mut faults);
            contacts::find(&self.chords, grid, &mut faults);
        }
        faults
    }

    /// The errors, each measured between two centres and square to the outline.
    pub fn errors(&self) -> Errors {
        let mut errors = Errors::default();
        for chord in self.chords.iter().filter(|chord| chord.cells[0] != chord.cells[1]) {
            for chord in [*chord, chord.transposed()] {
                for (at, [x, _]) in chord.crossings() {
                    let miss = (at - f64::from(x)) * (chord.line.p1 - chord.line.p0).normalize().y;
                    errors = errors.with(Errors { sum: miss.abs(), largest: miss.abs(), count: 1 });
                }
            }
        }
        errors
    }
}
