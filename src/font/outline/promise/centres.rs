//! Finds the pixel centres that an outline has on the wrong side, or passes too near.

use std::collections::HashMap;

use kurbo::{Line, Point, Vec2};

use super::grid::{BORDER, Chord, PaddedGrid, ceil};
use crate::font::outline::boundary::{Cell, centre};
use crate::font::outline::scratch::Scratch;
use crate::image::Bits;

/// The clearance where the outline passes a centre on two sides. A spot of a ninth of a pixel at the
/// centre is then still mostly of the right colour.
const WEDGE_CLEARANCE: f64 = 0.05;

/// The cosine of about 45°. Chords that turn by more pass a centre on two sides.
const ONE_SIDE: f64 = 0.7;

/// Adds the centres of ink that the chords do not go round once, and those of paper that they do.
pub(super) fn wrong(chords: &[Chord], bits: &Bits, faults: &mut Vec<Point>) {
    let grid = PaddedGrid::around(bits);
    // How the winding number changes along each row, less how it should.
    let mut changes = Scratch::filled(0_i8, grid.len());
    let mut change = |pixel: Cell, by: i8| {
        let change = &mut changes[grid.index(pixel)];
        *change = change.wrapping_add(by);
    };
    for chord in chords {
        let by = if chord.cells[1][1] > chord.cells[0][1] { 1 } else { -1 };
        chord.crossings().for_each(|(_, pixel)| change(pixel, by));
    }
    for y in 0..bits.height() {
        for run in bits.runs(y) {
            change([run.start as i32, y as i32], -1);
            change([run.end as i32, y as i32], 1);
        }
    }
    if changes.iter().fold(0, |any, change| any | change) == 0 {
        return;
    }
    for (y, row) in (-BORDER..).zip(changes.chunks(grid.width as usize)) {
        let mut excess = 0_i8;
        for (x, &change) in (-BORDER..).zip(row) {
            excess = excess.wrapping_add(change);
            if excess != 0 {
                faults.push(centre([x, y]));
            }
        }
    }
}

/// Adds the centres that a chord passes within `clearance` pixels, or that two pass in a wedge.
pub(super) fn grazed(chords: &[Chord], clearance: f64, faults: &mut Vec<Point>) {
    let mut first_directions: HashMap<Cell, Vec2> = HashMap::new();
    let span = |a: f64, b: f64| {
        ceil(a.min(b) - 0.5 - WEDGE_CLEARANCE)..ceil(a.max(b) - 0.5 + WEDGE_CLEARANCE)
    };
    for chord in chords.iter().filter(|chord| may_graze(chord)) {
        let (from, way) = (chord.line.p0, chord.line.p1 - chord.line.p0);
        for [a, b] in chord.pieces() {
            for y in span(a.y, b.y) {
                for x in span(a.x, b.x) {
                    let offset = centre([x, y]) - from;
                    let offset = offset - way * (offset.dot(way) / way.hypot2()).clamp(0.0, 1.0);
                    if offset.hypot2() < WEDGE_CLEARANCE.powi(2) {
                        let other = *first_directions.entry([x, y]).or_insert(way.normalize());
                        if offset.hypot2() < clearance.powi(2)
                            || other.dot(way.normalize()) < ONE_SIDE
                        {
                            faults.push(centre([x, y]));
                        }
                    }
                }
            }
        }
    }
}

/// Whether a chord comes near both a row and a column of centres.
fn may_graze(chord: &Chord) -> bool {
    let (Line { p0, p1 }, [x, y]) = (chord.line, chord.cells[0]);
    let leaves = |a: f64, b: f64, middle: i32| {
        let far = |at: f64| (at - f64::from(middle)).abs() >= 0.5 - WEDGE_CLEARANCE;
        far(a) | far(b)
    };
    leaves(p0.x, p1.x, x) & leaves(p0.y, p1.y, y)
}
