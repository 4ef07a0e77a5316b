//! The exact area of each pixel that a polygon covers.
//!
//! Each side adds how the coverage changes from a pixel to the next in its row. The sums along the
//! rows are then the coverage.

use kurbo::Point;

/// Adds a side to the changes in rows of some width. It must lie clear of their last column.
#[inline]
pub(crate) fn sweep(changes: &mut [f64], width: usize, from: Point, to: Point) {
    let along = to - from;
    if along.y == 0.0 {
        return;
    }
    // A line within one pixel, by its middle and the height by which it rises.
    let mut rise = |middle: Point, height: f64| {
        let (column, row) = (middle.x as u32, middle.y as u32);
        let (pixel, past) = (row as usize * width + column as usize, middle.x - f64::from(column));
        changes[pixel] += height * (1.0 - past);
        changes[pixel + 1] += height * past;
    };
    if (from.x as u32, from.y as u32) == (to.x as u32, to.y as u32) {
        return rise(from.midpoint(to), -along.y);
    }
    cut(from, to, |start, end| rise(from + along * (0.5 * (start + end)), along.y * (start - end)));
}

/// Gives where each part of a line that lies in one pixel starts and ends, as shares of the line.
#[inline]
pub(crate) fn cut(from: Point, to: Point, mut part: impl FnMut(f64, f64)) {
    // The next grid line of each direction, and the distance between them, as shares of the line.
    let grid = |at: f64, by: f64| {
        let (past, apart) = (at - f64::from(at as u32), 1.0 / by.abs().max(1e-12));
        [if by > 0.0 { 1.0 - past } else { past } * apart, apart]
    };
    let (mut t, mut next) = (0.0, [grid(from.x, to.x - from.x), grid(from.y, to.y - from.y)]);
    while t < 1.0 {
        let axis = usize::from(next[1][0] < next[0][0]);
        let nearer = &mut next[axis];
        let end = nearer[0].min(1.0);
        nearer[0] += nearer[1];
        part(t, end);
        t = end;
    }
}
