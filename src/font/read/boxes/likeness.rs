//! How much some ink looks like a character, by where its strokes lie on a coarse grid.

use kurbo::{Affine, ParamCurve, ParamCurveArclen, Point, Vec2};

use crate::font::skeleton;

/// Cells along a side of the grid: enough to tell 6 from 9, and too few to tell two hands apart.
const CELLS: usize = 6;

/// Standard deviations of the ink from its mean to the outer cells. An even fill ends at √3.
const DEVIATIONS: f64 = 1.7;

/// The narrower side of a shape is stretched to fill the grid, but by no more than this factor.
const STRETCH: f64 = 2.0;

/// Points on each unit of a skeleton's strokes.
const DENSITY: f64 = 4.0;

/// The ink in each cell, less the mean, scaled to a length of one.
pub(super) struct Pattern([f64; CELLS * CELLS]);

impl Pattern {
    pub fn of(points: impl Iterator<Item = Point> + Clone) -> Option<Self> {
        let count = points.clone().count() as f64;
        let middle = points.clone().map(Point::to_vec2).sum::<Vec2>() / count;
        let spread = |axis: fn(Point) -> f64| {
            (points.clone().map(|at| axis(at - middle).powi(2)).sum::<f64>() / count).sqrt()
        };
        let (width, height) = (spread(|at| at.x), spread(|at| at.y));
        let (least, half) = (width.max(height) / STRETCH, (CELLS - 1) as f64 / 2.0);
        let scale = |spread: f64| half / (DEVIATIONS * spread.max(least));
        let to_grid = Affine::translate(-middle)
            .then_scale_non_uniform(scale(width), scale(height))
            .then_translate(Vec2::splat(half));
        let mut cells = [0.0; CELLS * CELLS];
        for at in points.map(|at| to_grid * at) {
            let share = |cell: usize, at: f64| (1.0 - (cell as f64 - at).abs()).max(0.0);
            for (i, cell) in cells.iter_mut().enumerate() {
                *cell += share(i % CELLS, at.x) * share(i / CELLS, at.y);
            }
        }
        // The root keeps a stroke that was gone over twice from counting double.
        let cells = cells.map(f64::sqrt);
        let mean = cells.iter().sum::<f64>() / cells.len() as f64;
        let length = cells.iter().map(|cell| (cell - mean).powi(2)).sum::<f64>().sqrt();
        (length > 0.0).then(|| Self(cells.map(|cell| (cell - mean) / length)))
    }

    /// That of a character's skeleton, with y down.
    pub fn expected(character: char) -> Option<Self> {
        let along = |segment: kurbo::PathSeg| {
            let count = (DENSITY * segment.arclen(0.1)).ceil() as usize;
            (0..count).map(move |k| Affine::FLIP_Y * segment.eval((k as f64 + 0.5) / count as f64))
        };
        Self::of(
            skeleton::of(character)?.segments().flat_map(along).collect::<Vec<_>>().into_iter(),
        )
    }

    /// The correlation of two patterns, from −1 to 1.
    pub fn likeness(&self, other: &Self) -> f64 {
        self.0.iter().zip(&other.0).map(|(a, b)| a * b).sum()
    }
}
