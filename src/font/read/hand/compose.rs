//! Composes accented letters from the bases and the loose accents that were written.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use kurbo::{Affine, BezPath, Point, Rect, Shape};

use super::heights::Heights;
use super::silhouette::Silhouette;
use crate::font::accent;
use crate::numeric::geometry::subpaths;

/// Latin, Greek and Cyrillic.
const SCRIPTS: [RangeInclusive<char>; 3] =
    ['\u{C0}'..='\u{24F}', '\u{386}'..='\u{4FF}', '\u{1E00}'..='\u{1EFF}'];

/// Letters whose dot gives way to an accent.
const DOTTED: &str = "ijіј";

/// Letters that take their caron as an apostrophe to the right.
const APOSTROPHISED: &str = "dlLt";

/// The gap between a letter and its accent, and how far an attached one goes into it, in x-heights.
const GAP: f64 = 0.16;
const OVERLAP: f64 = 0.06;

/// The largest accent in x-heights. One that was written to fill its box is scaled down to it.
const LARGEST: (f64, f64) = (0.95, 0.6);

/// The share of a letter's height at its top or foot on whose middle an accent is centred.
const END: f64 = 0.3;

/// The share of an accent's width that may stick out beside a narrow letter.
const OVERHANG: f64 = 0.15;

/// An outline with y up, and its advance.
#[derive(Clone)]
pub(super) struct Sort {
    pub path: BezPath,
    pub advance: f64,
}

pub(super) struct Composer<'a> {
    pub written: &'a HashMap<char, Sort>,
    pub heights: Heights,
    pub slant: f64,
}

impl Composer<'_> {
    /// Every letter that was not written, and whose parts were.
    pub fn letters(&self) -> impl Iterator<Item = (char, Sort)> {
        let missing = SCRIPTS
            .into_iter()
            .flatten()
            .filter(|c| c.is_alphabetic() && !self.written.contains_key(c));
        missing.filter_map(|character| Some((character, self.letter(character)?)))
    }

    fn letter(&self, character: char) -> Option<Sort> {
        let (base, marks) = accent::parts(character);
        let mut sort = self.written.get(&base).filter(|_| !marks.is_empty())?.clone();
        if DOTTED.contains(base) && !marks.iter().all(|&mark| accent::is_below(mark)) {
            let own = self.written.get(if base == 'i' { &'ı' } else { &'ȷ' });
            sort = own.filter(|_| base.is_ascii()).cloned().unwrap_or_else(|| dotless(sort));
        }
        for mark in marks {
            let shapes = |mark: char| [mark].into_iter().chain(accent::loose(mark));
            // A comma stands in for a cedilla or a caron, so one of those must have been written.
            let shape =
                self.accent(shapes(mark).chain(shapes('\u{327}').filter(|_| mark == '\u{326}')))?;
            match (base, mark) {
                (_, '\u{30C}') if APOSTROPHISED.contains(base) => self.add_apostrophe(&mut sort)?,
                // Latvian's cedilla is a comma, which goes over the g and is turned there.
                ('g', '\u{327}') => {
                    self.add(&mut sort, Affine::scale(-1.0) * self.accent(",".chars())?, '\u{312}')
                }
                ('G' | 'K' | 'k' | 'L' | 'l' | 'N' | 'n' | 'R' | 'r', '\u{327}')
                | (_, '\u{326}') => {
                    self.add(&mut sort, self.accent("\u{326},".chars())?, '\u{326}');
                }
                _ => self.add(&mut sort, shape, mark),
            }
        }
        let all = sort.path.bounding_box();
        let own = self.written[&base].path.bounding_box();
        let room = OVERHANG * all.width();
        let before = (own.x0.min(-room) - all.x0).max(0.0);
        let after = (all.x1 - own.x1.max(sort.advance + room)).max(0.0);
        Some(Sort {
            path: Affine::translate((before, 0.0)) * sort.path,
            advance: sort.advance + before + after,
        })
    }

    /// The first of some characters that was written, no larger than an accent is.
    fn accent(&self, mut shapes: impl Iterator<Item = char>) -> Option<BezPath> {
        let path = &shapes.find_map(|shape| self.written.get(&shape))?.path;
        let size = path.bounding_box().size() / self.heights.small;
        Some(Affine::scale((LARGEST.0 / size.width).min(LARGEST.1 / size.height).min(1.0)) * path)
    }

    /// Adds the `shape` of a combining mark above or below.
    fn add(&self, sort: &mut Sort, shape: BezPath, mark: char) {
        let (base, own) = (Silhouette::of_path(&sort.path), shape.bounding_box());
        let (all, unit) = (base.bounds, self.heights.small);
        let (from, to) = if accent::is_attached(mark) {
            // A cedilla hangs from the middle of the foot, and an ogonek from its right end.
            let foot = band(&base, all.y0, all.y0 + 2.0 * OVERLAP * unit);
            let head = band(&Silhouette::of_path(&shape), own.y1 - OVERLAP * unit, own.y1);
            let x = if mark == '\u{328}' { foot.x1 - head.width() / 2.0 } else { foot.center().x };
            let lowest = base
                .rows()
                .find(|row| row.1.is_some_and(|(left, right)| (left..=right).contains(&x)));
            (
                Point::new(head.center().x, own.y1),
                Point::new(x, lowest.map_or(all.y0, |row| row.0) + OVERLAP * unit),
            )
        } else if accent::is_below(mark) {
            let foot = band(&base, all.y0, all.y0 + END * all.height());
            (Point::new(own.center().x, own.y1), Point::new(foot.center().x, all.y0 - GAP * unit))
        } else {
            let head = band(&base, all.y1 - END * all.height(), all.y1);
            let bottom = all.y1 + GAP * unit;
            let lean = self.slant * (bottom + own.height() / 2.0 - head.center().y);
            (Point::new(own.center().x, own.y0), Point::new(head.center().x + lean, bottom))
        };
        sort.path.extend(Affine::translate(to - from) * shape);
    }

    fn add_apostrophe(&self, sort: &mut Sort) -> Option<()> {
        let shape = self.accent("’,'".chars())?;
        let (base, own) = (Silhouette::of_path(&sort.path), shape.bounding_box());
        let top = base.bounds.y1.max(self.heights.ascender);
        let beside =
            band(&base, (top - own.height()).min(base.bounds.y1 - own.height() / 2.0), top);
        let to = Point::new(beside.x1 + GAP * self.heights.small, top);
        sort.path.extend(Affine::translate(to - Point::new(own.x0, own.y1)) * shape);
        Some(())
    }
}

/// The bounds of the ink between two heights, or of all of it if there is none there.
fn band(silhouette: &Silhouette, low: f64, high: f64) -> Rect {
    let rows = silhouette.rows().filter(|row| (low..=high).contains(&row.0));
    let inked = rows.filter_map(|(y, ends)| ends.map(|(left, right)| Rect::new(left, y, right, y)));
    inked.reduce(|a, b| a.union(b)).unwrap_or(silhouette.bounds)
}

/// A letter without the contours above its body.
fn dotless(sort: Sort) -> Sort {
    let (_, top) = Silhouette::of_path(&sort.path).body();
    let kept = subpaths(&sort.path).filter(|contour| contour.bounding_box().center().y < top);
    Sort { path: kept.flatten().copied().collect(), ..sort }
}
