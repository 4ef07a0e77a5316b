//! Finds the segments of a shape that reach some columns. No others change the coverage there.

use kurbo::{CubicBez, Rect};

use crate::fit::Spline;
use crate::numeric::geometry::hull;

/// The width of a band of columns, in pixels: about that of a turn's vicinity.
const BAND: f64 = 16.0;

/// A contour of a shape, and one of its segments.
pub(super) type Index = (usize, usize);

/// The segments of a shape, by the bands of columns that they reach.
pub(super) struct Columns {
    /// A band, the first band of a segment that reaches it, and that segment. In order.
    entries: Vec<(i32, i32, Index)>,
}

fn band(x: f64) -> i32 {
    (x / BAND).clamp(0.0, 1e6) as i32
}

impl Columns {
    pub fn of(shape: &[Spline]) -> Self {
        let mut entries = Vec::with_capacity(64);
        for (number, spline) in shape.iter().enumerate() {
            for k in 0..spline.count() {
                let bounds = hull(&spline.curve(k));
                let first = band(bounds.x0);
                entries.extend((first..=band(bounds.x1)).map(|band| (band, first, (number, k))));
            }
        }
        entries.sort_by_key(|entry| entry.0);
        Self { entries }
    }

    /// The segments that may reach the columns of some bounds, and are `wanted`.
    pub fn across(
        &self,
        shape: &[Spline],
        bounds: Rect,
        wanted: impl Fn(Index) -> bool,
    ) -> impl Iterator<Item = CubicBez> {
        let (left, right) = (band(bounds.x0), band(bounds.x1));
        let from = self.entries.partition_point(|entry| entry.0 < left);
        (self.entries[from..].iter().take_while(move |entry| entry.0 <= right))
            .filter(move |&&(band, first, index)| band == first.max(left) && wanted(index))
            .map(|&(_, _, (number, k))| shape[number].curve(k))
    }
}
