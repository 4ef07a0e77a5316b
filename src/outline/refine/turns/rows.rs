//! Finds the segments of a shape that reach some rows. No others change the coverage there.

use kurbo::{CubicBez, Rect};

use crate::fit::Spline;
use crate::numeric::geometry::hull;

/// The height of a band of rows, in pixels: about that of a turn's vicinity.
const BAND: f64 = 16.0;

/// A contour of a shape, and one of its segments.
pub(super) type Index = (usize, usize);

/// The segments of a shape, by the bands of rows that they reach.
pub(super) struct Rows {
    /// A band, the first band of a segment that reaches it, and that segment. In order.
    entries: Vec<(i32, i32, Index)>,
}

fn band(y: f64) -> i32 {
    (y / BAND).floor().clamp(-1.0, 1e6) as i32
}

impl Rows {
    pub fn of(shape: &[Spline]) -> Self {
        let mut entries = Vec::new();
        for (number, spline) in shape.iter().enumerate() {
            for k in 0..spline.count() {
                let bounds = hull(&spline.curve(k));
                let first = band(bounds.y0);
                entries.extend((first..=band(bounds.y1)).map(|band| (band, first, (number, k))));
            }
        }
        entries.sort_unstable();
        Self { entries }
    }

    /// The segments that may reach the rows of some bounds, and are `wanted`.
    pub fn across(
        &self,
        shape: &[Spline],
        bounds: Rect,
        wanted: impl Fn(Index) -> bool,
    ) -> Vec<CubicBez> {
        let (top, bottom) = (band(bounds.y0), band(bounds.y1));
        let from = self.entries.partition_point(|entry| entry.0 < top);
        (self.entries[from..].iter().take_while(|entry| entry.0 <= bottom))
            .filter(|&&(band, first, index)| band == first.max(top) && wanted(index))
            .map(|&(_, _, (number, k))| shape[number].curve(k))
            .collect()
    }
}
