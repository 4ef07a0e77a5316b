//! A smooth surface through weighted values on a grid, some of which are missing.

use nalgebra::{Matrix3, Vector3};

use crate::image::Plane;

/// The weight that a coarser grid's value has beside a cell's neighbours, of whom a full set
/// weighs one. Small, so that it only fills holes.
const COARSE_WEIGHT: f32 = 0.004;

/// Values at the centres of square cells, row by row.
pub(super) struct Surface {
    columns: usize,
    rows: usize,
    values: Vec<f32>,
}

impl Surface {
    /// Fits `(value, weight)` pairs. The overall slope is taken out first, because averaging
    /// would flatten it at the border and beside holes.
    pub fn fit(columns: usize, samples: &[(f32, f32)]) -> Self {
        let rows = samples.len() / columns;
        let basis = |i: usize| {
            let centred = |at: usize, count: usize| at as f64 - (count - 1) as f64 / 2.0;
            Vector3::new(1.0, centred(i % columns, columns), centred(i / columns, rows))
        };
        // The diagonal keeps the slope finite when the samples lie on one line.
        let mut normal = Matrix3::from_diagonal(&Vector3::new(1e-9, 0.1, 0.1));
        let mut target = Vector3::zeros();
        for (i, &(value, weight)) in samples.iter().enumerate() {
            let weighted = basis(i) * f64::from(weight);
            normal += weighted * basis(i).transpose();
            target += weighted * f64::from(value);
        }
        let slope = normal.try_inverse().map_or_else(Vector3::zeros, |inverse| inverse * target);
        let values = (0..samples.len()).map(|i| basis(i).dot(&slope) as f32).collect();
        let mut surface = Self { columns, rows, values };
        // The second pass restores the curvature that the first one flattens.
        for _ in 0..2 {
            let rest =
                samples.iter().zip(&surface.values).map(|(&(value, w), at)| [w * (value - at), w]);
            let rest = Self::fill(columns, rows, rest.collect());
            surface.values.iter_mut().zip(rest.values).for_each(|(value, rest)| *value += rest);
        }
        surface
    }

    /// Local weighted means of `[weight × value, weight]`, leaning on a grid of half the size.
    fn fill(columns: usize, rows: usize, mut sums: Vec<[f32; 2]>) -> Self {
        if let [[sum, weight]] = sums[..] {
            return Self { columns, rows, values: vec![sum / weight.max(1e-12)] };
        }
        let (half_columns, half_rows) = (columns.div_ceil(2), rows.div_ceil(2));
        let mut halved = vec![[0.0; 2]; half_columns * half_rows];
        for (y, row) in sums.chunks_exact(columns).enumerate() {
            for (x, sum) in row.iter().enumerate() {
                let to = &mut halved[y / 2 * half_columns + x / 2];
                *to = [to[0] + sum[0], to[1] + sum[1]];
            }
        }
        let coarse = Self::fill(half_columns, half_rows, halved);
        sums = smooth(&sums, columns, rows);
        let mut values = Vec::with_capacity(sums.len());
        for (y, row) in sums.chunks_exact(columns).enumerate() {
            let (above, below, t) = between(y, 2, half_rows);
            let (above, below) = (coarse.row(above), coarse.row(below));
            values.extend(row.iter().enumerate().map(|(x, [sum, weight])| {
                let (left, right, s) = between(x, 2, half_columns);
                let fallback =
                    mix(mix(above[left], above[right], s), mix(below[left], below[right], s), t);
                (sum + COARSE_WEIGHT * fallback) / (weight + COARSE_WEIGHT)
            }));
        }
        Self { columns, rows, values }
    }

    /// For each cell, whether the next across or down differs from it by more than a share.
    pub fn steep_cells(&self, share: f32) -> Vec<bool> {
        let differs = |i: usize, j: usize| {
            self.values
                .get(j)
                .is_some_and(|next| (next - self.values[i]).abs() > share * self.values[i])
        };
        let steep = |i: usize| {
            differs(i, i + self.columns)
                || !(i + 1).is_multiple_of(self.columns) && differs(i, i + 1)
        };
        (0..self.values.len()).map(steep).collect()
    }

    fn row(&self, y: usize) -> &[f32] {
        &self.values[y * self.columns..][..self.columns]
    }

    /// The surface at each pixel, for cells `side` pixels across.
    pub fn to_plane(&self, side: usize, width: usize, height: usize) -> Plane<'static> {
        let places: Vec<_> = (0..width).map(|x| between(x, side, self.columns)).collect();
        // Levels have six bits of fraction, and the weights of rows eight.
        let widen = |y: usize| -> Vec<i16> {
            let row = self.row(y);
            let level = |&(a, b, t): &(usize, usize, f32)| mix(row[a], row[b], t).clamp(1.0, 255.0);
            places.iter().map(|place| (64.0 * level(place) + 32.0) as i16).collect()
        };
        Plane::from_bands(
            width,
            height,
            #[inline(always)]
            |rows, band| {
                let mut held = (usize::MAX, Vec::new(), usize::MAX, Vec::new());
                for (y, out) in rows.zip(band.chunks_exact_mut(width)) {
                    let (above, below, t) = between(y, side, self.rows);
                    if above != held.0 {
                        let upper = if above == held.2 { held.3 } else { widen(above) };
                        held = (above, upper, below, widen(below));
                    }
                    let t = (256.0 * t) as i16;
                    for ((to, &a), &b) in out.iter_mut().zip(&held.1).zip(&held.3) {
                        let level = i32::from(a) + ((i32::from(b - a) * i32::from(t)) >> 8);
                        *to = ((level >> 6) as i16).clamp(1, 255) as u8;
                    }
                }
            },
        )
    }
}

/// The two cells whose centres a pixel lies between, and how far along. Past the outer centres
/// the share leaves the range from 0 to 1, which carries the slope on.
fn between(pixel: usize, side: usize, cells: usize) -> (usize, usize, f32) {
    let at = (pixel as f32 + 0.5) / side as f32 - 0.5;
    let first = (at as usize).min(cells.saturating_sub(2));
    (first, (first + 1).min(cells - 1), at - first as f32)
}

fn mix(a: f32, b: f32, share: f32) -> f32 {
    a + (b - a) * share
}

/// The weights 1 2 1 each way, with nothing beyond the border.
fn smooth(sums: &[[f32; 2]], columns: usize, rows: usize) -> Vec<[f32; 2]> {
    let blend = |from: &[[f32; 2]], i: usize, before: Option<usize>, after: Option<usize>| {
        let [before, after] = [before, after].map(|i| i.map_or([0.0; 2], |i| from[i]));
        [0, 1].map(|c| 0.25 * (before[c] + after[c]) + 0.5 * from[i][c])
    };
    let places = || (0..rows).flat_map(|y| (0..columns).map(move |x| (x, y, y * columns + x)));
    let across: Vec<_> = places()
        .map(|(x, _, i)| blend(sums, i, (x > 0).then(|| i - 1), (x + 1 < columns).then(|| i + 1)))
        .collect();
    places()
        .map(|(_, y, i)| {
            blend(&across, i, i.checked_sub(columns), (y + 1 < rows).then(|| i + columns))
        })
        .collect()
}
