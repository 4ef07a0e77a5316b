//! A line of type, cut from its page and straightened: the baseline lies at y = 0, and y runs down.

use std::ops::Range;

use kurbo::{Affine, Point, Vec2};

use super::layout::Row;
use super::patch::{Frame, Patch};
use crate::image::{Patches, Plane};
use crate::ink::Tint;
use crate::watch;

/// How far a strip reaches above and below its baseline, and past its ink, in x-heights.
const REACH: (f64, f64, f64) = (2.4, 1.1, 1.0);

/// The share of full ink from which a pixel belongs to a mark. A blurred hairline has about as much.
pub(super) const MARKED: f32 = 0.35;

/// Where a column of a strip lies on the page.
#[derive(Clone, Copy)]
pub(super) struct Column {
    /// Its middle, on the baseline.
    pub foot: Point,
    /// The step from one row to the next.
    pub down: Vec2,
}

pub(super) struct Strip {
    pub columns: Vec<Column>,
    /// The height of the small letters, in its pixels.
    pub x_height: f64,
    /// The stretches along which its ink touches that of the line above or below.
    pub tangles: Vec<Range<f64>>,
    /// In the levels of a tint.
    levels: Plane<'static>,
}

impl Strip {
    /// A row of a page, with `scale` pixels for each of the page's.
    pub fn of(page: &Plane, row: &Row, to_page: Affine, scale: f64, x_height: f64) -> Self {
        let margin = REACH.2 * x_height / scale;
        let (start, length) =
            (row.span.start - margin, row.span.end - row.span.start + 2.0 * margin);
        let down = (to_page * Point::new(0.0, 1.0 / scale)) - to_page * Point::ZERO;
        let column = |k: usize| {
            let x = start + (k as f64 + 0.5) / scale;
            Column { foot: to_page * Point::new(x, row.baseline.at(x)), down }
        };
        Self::new(page, (0..(length * scale) as usize + 2).map(column).collect(), x_height)
    }

    /// There must be two columns at least.
    pub fn new(page: &Plane, columns: Vec<Column>, x_height: f64) -> Self {
        watch::check();
        let above = (REACH.0 * x_height).ceil();
        let height = (above + (REACH.1 * x_height).ceil()) as usize;
        let levels = Plane::from_rows(columns.len(), height, |y, row| {
            let depth = y as f64 + 0.5 - above;
            for (level, column) in row.iter_mut().zip(&columns) {
                *level = Tint::level(share_at(page, column.foot + depth * column.down));
            }
        });
        let mut strip = Self { columns, x_height, tangles: Vec::new(), levels };
        strip.erase_other_lines();
        strip
    }

    pub fn frame(&self) -> Frame {
        let top = -(REACH.0 * self.x_height).ceil() as i32;
        Frame {
            left: 0,
            top,
            right: self.levels.width as i32,
            bottom: top + self.levels.height as i32,
        }
    }

    pub fn patch(&self) -> Patch {
        let values = self.levels.data.iter().map(|&level| Tint::share(level.into())).collect();
        Patch { frame: self.frame(), values }
    }

    /// Its marks, whose rows are counted from its top.
    pub fn marks(&self) -> Patches {
        let least = Tint::level(MARKED);
        Patches::of(&self.levels.bits(|level| level >= least), true)
    }

    /// The column at any x, which may lie past the strip's ends.
    pub fn column(&self, x: f64) -> Column {
        let first = ((x - 0.5).max(0.0) as usize).min(self.columns.len() - 2);
        let ([a, b], share) = ([0, 1].map(|k| self.columns[first + k]), x - 0.5 - first as f64);
        Column { foot: a.foot.lerp(b.foot, share), down: a.down.lerp(b.down, share) }
    }

    /// From the pixels of a stretch of the strip, counted from its start, to the page's.
    pub fn to_page(&self, stretch: Range<f64>) -> Affine {
        let Column { foot, down } = self.column(stretch.start);
        let along = (self.column(stretch.end).foot - foot) / (stretch.end - stretch.start);
        Affine::new([along.x, along.y, down.x, down.y, foot.x, foot.y])
    }

    /// Takes out the marks that reach in from above or below and stop short of the small letters, and
    /// notes those that go on.
    fn erase_other_lines(&mut self) {
        let (marks, top, last) = (self.marks(), self.frame().top, self.levels.height - 1);
        let body = -self.x_height..0.0;
        // Whether a mark reaches the top, the small letters and the bottom.
        let reaches = marks.tally(|reaches: &mut [bool; 3], run| {
            let own = [run.y == 0, body.contains(&f64::from(run.y as i32 + top)), run.y == last];
            *reaches = [0, 1, 2].map(|k| reaches[k] | own[k]);
        });
        let tangles = marks.tally(|tangle: &mut Option<Range<f64>>, run| {
            let ([above, middle, below], y) =
                (reaches[run.patch], f64::from(run.y as i32 + top) / self.x_height);
            if middle && (above && y < -1.2 || below && y > 0.2) {
                let (start, end) = (run.xs.start as f64, run.xs.end as f64);
                *tangle = Some(
                    tangle.take().map_or(start..end, |old| old.start.min(start)..old.end.max(end)),
                );
            }
        });
        self.tangles = tangles.into_iter().flatten().collect();
        let is_other = |mark: usize| matches!(reaches[mark], [true, false, _] | [_, false, true]);
        let fringe = (0.15 * self.x_height) as usize;
        let others = marks.select(is_other).dilated(fringe);
        let others = others.without(&marks.select(|mark| !is_other(mark)).dilated(fringe / 2));
        self.levels = self.levels.borrowed().within(&others.inverse(), Tint::level(0.0));
    }
}

/// The share of ink at a point of a page, by Catmull and Rom's cubic. imageproc's warps would take
/// a copy of the page for each line.
fn share_at(page: &Plane, at: Point) -> f32 {
    if !(0.0..page.width as f64).contains(&at.x) || !(0.0..page.height as f64).contains(&at.y) {
        return 0.0;
    }
    let taps = |place: f64| {
        let (whole, t) = ((place + 0.5) as isize, (place + 0.5).fract() as f32);
        let side = |t: f32| [0.5 * t * (t * (2.0 - t) - 1.0), 1.0 + t * t * (1.5 * t - 2.5)];
        let ([a, b], [d, c]) = (side(t), side(1.0 - t));
        (whole - 2, [a, b, c, d])
    };
    let ((left, across), (top, down)) = (taps(at.x), taps(at.y));
    let row = |y: isize| {
        (0..4).map(|i| across[i] * f32::from(page.at(left + i as isize, y))).sum::<f32>()
    };
    Tint::share((0..4).map(|j| down[j] * row(top + j as isize)).sum())
}
