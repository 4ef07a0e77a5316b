//! A glyph as seen from its two sides, which is all that placing and spacing it need.

use kurbo::{Affine, BezPath, Line, ParamCurve, PathEl, Point, Rect, Shape, Vec2};

use crate::font::model::{Glyph, Picture};

/// Rows in which a glyph is measured: enough for the gap under a dot to have several.
const ROWS: usize = 96;

/// How far chords may stray from the outline, in rows.
const FLATNESS: f64 = 0.25;

/// The tangent of the most that a stem leans.
const STEEP: f64 = 0.55;

/// Lengths are in the font's pixels, with y up.
pub(super) struct Silhouette {
    pub bounds: Rect,
    /// The left and right ends of the ink in each row, from the bottom up.
    rows: Vec<Option<(f64, f64)>>,
    /// The sum of the steep stretches of its outline, each taken upwards.
    pub stems: Vec2,
}

impl Silhouette {
    pub fn of(glyph: &Glyph) -> Self {
        let outline = match &glyph.picture {
            Picture::Vector(path) => path.clone(),
            Picture::Raster(ink) => {
                let bits = ink.half_covered();
                let row = |y: usize| {
                    let (left, right) = (bits.runs(y).next()?.start, bits.runs(y).last()?.end);
                    Some(Rect::new(left as f64, y as f64, right as f64, y as f64 + 1.0))
                };
                (0..bits.height()).filter_map(row).flat_map(|row| row.path_elements(0.0)).collect()
            }
        };
        Self::of_path(
            &(Affine::FLIP_Y.then_translate((glyph.left.into(), glyph.top.into()).into())
                * outline),
        )
    }

    pub fn of_path(path: &BezPath) -> Self {
        let bounds = path.bounding_box();
        let step = (bounds.height() / ROWS as f64).max(1e-6);
        let mut flat: Vec<PathEl> = Vec::new();
        kurbo::flatten(
            path,
            FLATNESS * bounds.size().max_side().max(1.0) / ROWS as f64,
            |element| flat.push(element),
        );
        let (mut rows, mut stems) = (vec![None; ROWS], Vec2::ZERO);
        for chord in kurbo::segments(flat) {
            let (a, b) = (chord.start(), chord.end());
            let Line { p0: low, p1: high } =
                if a.y < b.y { Line::new(a, b) } else { Line::new(b, a) };
            let rise = high - low;
            stems += if rise.x.abs() < STEEP * rise.y { rise } else { Vec2::ZERO };
            let row = |at: Point| (((at.y - bounds.y0) / step).round() as usize).min(ROWS);
            for (k, ends) in rows.iter_mut().enumerate().take(row(high)).skip(row(low)) {
                let x = low.x + rise.x * (bounds.y0 + (k as f64 + 0.5) * step - low.y) / rise.y;
                *ends = Some(
                    ends.map_or((x, x), |(left, right): (f64, f64)| (left.min(x), right.max(x))),
                );
            }
        }
        Self { bounds, rows, stems }
    }

    /// The height of each row, and the ends of its ink.
    pub fn rows(&self) -> impl Iterator<Item = (f64, Option<(f64, f64)>)> + Clone {
        (self.rows.iter().enumerate()).map(|(k, &ends)| (self.height_at(k as f64 + 0.5), ends))
    }

    fn height_at(&self, row: f64) -> f64 {
        self.bounds.y0 + self.bounds.height() * row / ROWS as f64
    }

    /// The bottom and top of each part that has no empty row, from the lowest up.
    fn parts(&self) -> impl Iterator<Item = (f64, f64)> {
        let mut end = 0;
        self.rows.chunk_by(|a, b| a.is_some() == b.is_some()).filter_map(move |rows| {
            end += rows.len();
            rows[0].map(|_| (self.height_at((end - rows.len()) as f64), self.height_at(end as f64)))
        })
    }

    /// The tallest of its [`parts`](Self::parts): a letter without its dot or accent.
    pub fn body(&self) -> (f64, f64) {
        let tallest = self.parts().max_by(|a, b| (a.1 - a.0).total_cmp(&(b.1 - b.0)));
        tallest.unwrap_or((self.bounds.y0, self.bounds.y1))
    }
}
