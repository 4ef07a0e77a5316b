//! Which shape lies in a hole of which.

use kurbo::{PathEl, Point};

use super::paths::{Elements, PathList};

/// Pixels by which the chords of an outline may stray: well under the gap between two outlines.
const FLATNESS: f64 = 0.05;

/// For each shape, the nearest one whose outline lies around it, which is an earlier one. There are
/// `unit` units to a pixel.
///
/// Outlines do not cross, so along the middle of a row of pixels they open and close as brackets do.
pub(super) fn parents(shapes: &PathList, unit: f64) -> Vec<Option<usize>> {
    let mut crossings: Vec<(i64, f64, usize)> = Vec::new();
    for (index, shape) in shapes.shapes().enumerate() {
        let mut last = Point::ZERO;
        let outline = shape.contours().take(1).flat_map(Elements::iter);
        kurbo::flatten(outline, FLATNESS * unit, |element| {
            if let PathEl::LineTo(next) = element {
                let [from, to] = [last.y, next.y].map(|y| (y / unit).round() as i64);
                for row in from.min(to)..from.max(to) {
                    let share = ((row as f64 + 0.5) * unit - last.y) / (next.y - last.y);
                    crossings.push((row, last.lerp(next, share).x, index));
                }
            }
            last = element.end_point().unwrap_or(last);
        });
    }
    crossings.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));

    let (mut parents, mut open) = (vec![None; shapes.count()], Vec::new());
    let mut is_open = vec![false; shapes.count()];
    // How many shapes lie around each, at the least. Where two touch, rounding may seem to put one inside.
    let mut depths = vec![usize::MAX; shapes.count()];
    for (_, _, index) in crossings {
        is_open[index] ^= true;
        if is_open[index] {
            if open.len() < depths[index] {
                depths[index] = open.len();
                parents[index] = open.last().copied().filter(|&parent| parent < index);
            }
            open.push(index);
        } else if let Some(place) = open.iter().rposition(|&other| other == index) {
            open.remove(place);
        }
    }
    parents
}
