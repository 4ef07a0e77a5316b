//! Finds where an outline crosses or touches itself.
//!
//! Only chords that pass through one cell are compared. Most cells hold a single *strand*: successive
//! chords that all advance along some direction, and so cannot meet.

use kurbo::{Point, Vec2};

use super::grid::{Chord, PaddedGrid, cell};
use crate::font::outline::boundary::Cell;
use crate::font::outline::scratch::Scratch;

/// Successive chords in one cell.
#[derive(Clone, Copy)]
struct Strand {
    first: u32,
    last: u32,
    /// The [`headings`] that they all have.
    headings: u8,
    /// The index of the strand that came to this cell before it, or else one past all.
    earlier: u32,
}

/// The strands of each cell, as linked lists.
struct Strands<'a> {
    chords: &'a [Chord],
    grid: PaddedGrid,
    /// For each cell, the index of its latest strand.
    latest: Scratch<u32>,
    all: Scratch<Strand>,
}

/// Adds the places where two chords meet.
pub(super) fn find(chords: &[Chord], grid: PaddedGrid, faults: &mut Vec<Point>) {
    let latest = Scratch::filled(u32::MAX, grid.len());
    let mut strands = Strands { chords, grid, latest, all: Scratch::default() };
    for (index, chord) in (0..).zip(chords) {
        let (headings, [from, to]) = (headings(chord.line.p1 - chord.line.p0), chord.cells);
        let mut enter = |[[x0, y0], [x1, y1]]: [Cell; 2]| {
            for y in y0.min(y1)..y0.max(y1) + 1 {
                for x in x0.min(x1)..x0.max(x1) + 1 {
                    strands.enter([x, y], index, headings, faults);
                }
            }
        };
        if from[0] == to[0] || from[1] == to[1] {
            enter([from, to]);
        } else {
            chord.pieces().for_each(|ends| enter(ends.map(cell)));
        }
    }
}

/// A bit for each of the eight axial and diagonal directions along which a step advances.
fn headings(way: Vec2) -> u8 {
    let both = |along: f64| u8::from(along > 0.0) | u8::from(along < 0.0) << 1;
    both(way.x) | both(way.y) << 2 | both(way.x + way.y) << 4 | both(way.x - way.y) << 6
}

impl Strands<'_> {
    /// Adds a chord to a cell, and compares it with those of the other strands there.
    #[inline]
    fn enter(&mut self, cell: Cell, chord: u32, headings: u8, faults: &mut Vec<Point>) {
        let latest = &mut self.latest[self.grid.index(cell)];
        let mut other = *latest;
        match self.all.get_mut(other as usize) {
            Some(strand) if strand.last == chord => return,
            Some(strand)
                if self.chords[strand.last as usize].next == chord
                    && strand.headings & headings != 0 =>
            {
                (strand.last, other) = (chord, strand.earlier);
                strand.headings &= headings;
            }
            _ => {
                *latest = self.all.len() as u32;
                self.all.push(Strand { first: chord, last: chord, headings, earlier: other });
            }
        }
        while let Some(strand) = self.all.get(other as usize) {
            for another in (strand.first..strand.last + 1).rev() {
                if let Some(point) = meeting(self.chords, chord, another) {
                    faults.push(point);
                }
            }
            other = strand.earlier;
        }
    }
}

/// Where two chords meet, other than end to end along their contour.
fn meeting(chords: &[Chord], one: u32, other: u32) -> Option<Point> {
    let (a, b) = (chords[one as usize].line, chords[other as usize].line);
    let apart = |a0: f64, a1: f64, b0: f64, b1: f64| {
        (a0 < b0) & (a0 < b1) & (a1 < b0) & (a1 < b1)
            | (b0 < a0) & (b0 < a1) & (b1 < a0) & (b1 < a1)
    };
    if apart(a.p0.x, a.p1.x, b.p0.x, b.p1.x) | apart(a.p0.y, a.p1.y, b.p0.y, b.p1.y) {
        return None;
    }
    let (u, v) = (a.p1 - a.p0, b.p1 - b.p0);
    if chords[one as usize].next == other || chords[other as usize].next == one {
        let joint = if chords[one as usize].next == other { a.p1 } else { a.p0 };
        return (u.cross(v) == 0.0 && u.dot(v) < 0.0).then_some(joint);
    }
    let sides = [u.cross(b.p0 - a.p0), u.cross(b.p1 - a.p0)];
    let meet = sides[0] * sides[1] <= 0.0 && v.cross(a.p0 - b.p0) * v.cross(a.p1 - b.p0) <= 0.0;
    let along = if sides[0] == sides[1] { 0.5 } else { sides[0] / (sides[0] - sides[1]) };
    meet.then(|| b.p0.lerp(b.p1, along))
}

#[cfg(test)]
mod tests {
    use kurbo::Line;

    use super::*;
    use crate::image::Bits;

    fn contacts(polygons: &[&[(f64, f64)]]) -> Vec<Point> {
        let mut chords = Vec::new();
        for corners in polygons {
            let first = chords.len();
            for (index, &from) in corners.iter().enumerate() {
                let next = (index + 1) % corners.len();
                let line = Line::new(from, corners[next]);
                let cells = [line.p0, line.p1].map(cell);
                chords.push(Chord { line, cells, next: (first + next) as u32 });
            }
        }
        let mut faults = Vec::new();
        find(&chords, PaddedGrid::around(&Bits::new(9, 9)), &mut faults);
        faults
    }

    #[test]
    fn a_bow_tie_crosses_itself_in_the_middle_even_inside_one_cell() {
        for half in [0.1, 3.7] {
            let (low, high) = (4.0 - half, 4.0 + half);
            let faults = contacts(&[&[(low, low), (high, high), (high, low), (low, high)]]);
            assert!(!faults.is_empty());
            assert!(faults.iter().all(|fault| fault.distance(Point::new(4.0, 4.0)) < 1e-9));
        }
    }

    #[test]
    fn contours_that_touch_are_found_and_those_that_come_near_are_not() {
        let square = [(1.0, 1.0), (4.0, 1.0), (4.0, 7.0), (1.0, 7.0)];
        let wedge = |tip: f64| [(tip, 3.0), (8.0, 1.0), (8.0, 6.0)];
        assert!(contacts(&[&square, &wedge(4.0)]).contains(&Point::new(4.0, 3.0)));
        assert_eq!(contacts(&[&square, &wedge(4.01)]), []);
    }

    #[test]
    fn a_spike_without_width_is_found_at_its_tip() {
        let faults = contacts(&[&[(1.0, 1.0), (6.0, 1.0), (4.0, 1.0), (4.0, 5.0)]]);
        assert!(faults.contains(&Point::new(6.0, 1.0)));
    }
}
