//! Adds the pieces of an outline to the pixels of a canvas, whose rows have some `stride`.
//!
//! Each piece adds how the coverage changes from a pixel to the one below. The sums down the columns
//! are then the coverage.

use super::pieces::Flat;
use crate::numeric::lanes::{Lanes, WIDTH, in_turn};

/// Points kept clear of the border.
#[inline(always)]
pub(super) fn inside([x, y]: [Lanes; 2], limits: [f32; 2]) -> [Lanes; 2] {
    [x.clamp(0.501, limits[0]), y.clamp(0.501, limits[1])]
}

/// The first of the four pixels around each inside point, and their shares of it. Both sides of a
/// pixel's border have one, so that an outline can be drawn across it.
#[inline(always)]
pub(super) fn shares([x, y]: [Lanes; 2], stride: usize) -> ([u32; WIDTH], [Lanes; 4]) {
    let (column, row) = ((x - 0.5).below(), (y - 0.5).below());
    let (u, v) = (x - 0.5 - column, y - 0.5 - row);
    let shares = [(-u + 1.0) * (-v + 1.0), u * (-v + 1.0), (-u + 1.0) * v, u * v];
    ((row * stride as f32 + column).indices(), shares)
}

/// Adds the length of an outline to the pixels that hold it.
#[inline(always)]
pub(super) fn measure(flat: &Flat, lengths: &mut [f32], stride: usize, limits: [f32; 2]) {
    for pieces in &flat.pieces {
        let ([x0, y0], [x1, y1]) = (inside(pieces.from, limits), inside(pieces.to, limits));
        let length = ((x1 - x0) * (x1 - x0) + (y1 - y0) * (y1 - y0)).sqrt();
        let (places, [a, b, c, d]) = shares([(x0 + x1) * 0.5, (y0 + y1) * 0.5], stride);
        let parts = [[a * length, b * length], [c * length, d * length]];
        scatter(lengths, stride, &places[..pieces.count], &parts);
    }
}

/// Adds an outline to the changes in coverage down the columns.
#[inline(always)]
pub(super) fn sweep(flat: &Flat, changes: &mut [f32], stride: usize, limits: [f32; 2]) {
    for ends in &flat.overhead {
        let [from, to] = ends.map(|x| Lanes::all(x).clamp(0.501, limits[0]));
        for i in in_turn(stride / WIDTH) {
            let (lefts, changes) =
                (Lanes::NUMBERS + (i * WIDTH) as f32, &mut changes.as_chunks_mut().0[i]);
            let crossed = (to - lefts).clamp(0.0, 1.0) - (from - lefts).clamp(0.0, 1.0);
            *changes = (Lanes::of(*changes) + crossed).0;
        }
    }
    for pieces in &flat.pieces {
        let ([x0, y0], [x1, y1]) = (inside(pieces.from, limits), inside(pieces.to, limits));
        // A piece lies in two columns and two rows at most. It is parted between the columns.
        let (column, row) = (x0.min(x1).below(), y0.min(y1).below());
        let (left, right) = ((x1 - x0).pick(y0, y1) - row, (x1 - x0).pick(y1, y0) - row);
        let first = x1.min(column + 1.0) - x0.min(column + 1.0);
        let middle = left + (right - left) * (first.abs() / (x1 - x0).abs().at_least(1e-9));
        let mut parts = [[Lanes::ZERO; 2]; 3];
        for (k, (width, side)) in [(first, left), (x1 - x0 - first, right)].into_iter().enumerate()
        {
            let (low, high, mean) = (side.min(middle), side.max(middle), (side + middle) * 0.5);
            // The mean depth of the part in the second row.
            let (least, most) = ((low - 1.0).at_least(0.0), (high - 1.0).at_least(0.0));
            let depth = (least + most) * 0.5 * (most / (high - low).max(most).at_least(1e-9));
            parts[0][k] = width * (depth - mean + 1.0);
            parts[1][k] = width * (mean - depth - depth);
            parts[2][k] = width * depth;
        }
        let places = (row * stride as f32 + column).indices();
        scatter(changes, stride, &places[..pieces.count], &parts);
    }
}

/// Adds each lane of some rows of two `parts` to the pixels from its place on.
#[inline(always)]
fn scatter<const ROWS: usize>(
    to: &mut [f32],
    stride: usize,
    places: &[u32],
    parts: &[[Lanes; 2]; ROWS],
) {
    // A column at a time: a pair that overlaps the pair before would have to wait for it to be stored.
    for column in 0..2 {
        for (lane, &place) in places.iter().enumerate().take(WIDTH) {
            let near = &mut to[place as usize + column..][..(ROWS - 1) * stride + 1];
            for (row, parts) in parts.iter().enumerate() {
                near[row * stride] += parts[column].0[lane];
            }
        }
    }
}
