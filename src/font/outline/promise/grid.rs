//! Chords on the grid whose lines run through the pixels' centres.
//!
//! A *cell* is the square between four centres, and has the coordinates of the pixel corner in its
//! middle. It includes its right and lower sides.

use kurbo::{Line, Point};

use crate::font::outline::boundary::Cell;
use crate::image::Bits;

/// Pixels around the picture in which the outline may still run.
pub(super) const BORDER: i32 = 2;

/// Adding this to a number of 32 bits leaves its nearest integer in the low bits of the sum.
const ROUNDER: f64 = (3_u64 << 51) as f64;

/// A straight piece of an outline.
#[derive(Clone, Copy)]
pub(super) struct Chord {
    pub line: Line,
    /// The cells of its two ends.
    pub cells: [Cell; 2],
    /// The index of the chord that follows it.
    pub next: u32,
}

impl Chord {
    /// The chord with x and y exchanged.
    pub fn transposed(&self) -> Self {
        let (Line { p0, p1 }, [[x0, y0], [x1, y1]]) = (self.line, self.cells);
        Self { line: Line::new((p0.y, p0.x), (p1.y, p1.x)), cells: [[y0, x0], [y1, x1]], ..*self }
    }

    /// For each row of centres that it crosses, the x at which it does and the first pixel from there.
    pub fn crossings(&self) -> impl Iterator<Item = (f64, Cell)> {
        let (Line { p0, p1 }, [[_, from], [_, to]]) = (self.line, self.cells);
        (from.min(to)..from.max(to)).map(move |y| {
            let x = p0.lerp(p1, (f64::from(y) + 0.5 - p0.y) / (p1.y - p0.y)).x;
            (x, [ceil(x - 0.5), y])
        })
    }

    /// The chord in pieces whose boxes hold few cells that it does not pass through.
    pub fn pieces(&self) -> impl Iterator<Item = [Point; 2]> {
        let (from, way) = (self.line.p0, self.line.p1 - self.line.p0);
        let count =
            if way.x == 0.0 || way.y == 0.0 { 1 } else { ceil(way.x.abs().max(way.y.abs())) };
        let (mut start, end) = (from, self.line.p1);
        (1..count + 1).map(move |piece| {
            let to = if piece == count {
                end
            } else {
                from + way * (f64::from(piece) / f64::from(count))
            };
            [std::mem::replace(&mut start, to), to]
        })
    }
}

/// The cells of a picture and its border.
#[derive(Clone, Copy)]
pub(super) struct PaddedGrid {
    pub width: i32,
    height: i32,
}

impl PaddedGrid {
    pub fn around(bits: &Bits) -> Self {
        Self { width: bits.width() as i32 + 2 * BORDER, height: bits.height() as i32 + 2 * BORDER }
    }

    pub fn len(self) -> usize {
        self.width as usize * self.height as usize
    }

    pub fn index(self, [x, y]: Cell) -> usize {
        ((y + BORDER) * self.width + x + BORDER) as usize
    }

    pub fn holds(self, [x, y]: Cell) -> bool {
        (0..self.width).contains(&(x + BORDER)) && (0..self.height).contains(&(y + BORDER))
    }
}

/// The cell in which a point lies.
pub(super) fn cell(point: Point) -> Cell {
    [ceil(point.x - 0.5), ceil(point.y - 0.5)]
}

/// Rounds up without a call into the maths library or a checked conversion.
pub(super) fn ceil(value: f64) -> i32 {
    let sum = value + ROUNDER;
    sum.to_bits() as i32 + i32::from(sum - ROUNDER < value)
}
