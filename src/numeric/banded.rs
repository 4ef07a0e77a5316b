//! Symmetric positive-definite systems whose entries keep near the diagonal.

use super::lanes::{Vector, in_turn, vectorized};

/// The most rows at the end of a matrix that are factored together.
const TOGETHER: usize = 8;

/// Entries from which a row is worth that.
const LONG_ROW: usize = 16;

type Rows = Vector<f64, TOGETHER>;

/// The lower triangle of a symmetric matrix, each row stored from its first entry to the diagonal.
///
/// Factoring fills nothing outside that envelope, so a band costs linear time. So does a cyclic
/// band, in which only the last few rows reach back to the first columns.
#[derive(Clone, Debug, Default)]
pub(crate) struct Banded {
    /// The first stored column of each row.
    first: Vec<usize>,
    /// For each row, where in `entries` its column 0 would be.
    origin: Vec<usize>,
    entries: Vec<f64>,
    /// Room for the last rows, column by column.
    columns: Vec<Rows>,
}

impl Banded {
    /// A zero matrix whose row `i` may have entries from column `first[i]` on.
    pub fn new(first: Vec<usize>) -> Self {
        let mut matrix = Self::default();
        matrix.reshape(first.len(), |own| own.copy_from_slice(&first));
        matrix
    }

    /// Becomes a matrix of so many rows, whose entries mean nothing yet. `widen` is given each row's
    /// diagonal as its first column, and moves those to the left.
    pub fn reshape(&mut self, rows: usize, widen: impl FnOnce(&mut [usize])) {
        self.first.clear();
        self.first.extend(0..rows);
        widen(&mut self.first);
        let mut size = 0;
        self.origin.clear();
        self.origin.extend(self.first.iter().enumerate().map(|(row, &from)| {
            let origin = size - from;
            size += row + 1 - from;
            origin
        }));
        self.entries.resize(size, 0.0);
    }

    /// Sets every entry to zero.
    pub fn clear(&mut self) {
        self.entries.fill(0.0);
    }

    /// Takes the entries of a matrix with the same envelope.
    pub fn copy_from(&mut self, other: &Self) {
        self.entries.copy_from_slice(&other.entries);
    }

    /// The entry in `row` and `column`, which must not be right of the diagonal.
    #[inline]
    pub fn entry(&mut self, row: usize, column: usize) -> &mut f64 {
        debug_assert!((self.first[row]..=row).contains(&column));
        &mut self.entries[self.origin[row] + column]
    }

    /// Overwrites `rhs` with the solution, and the matrix with its Cholesky factor.
    /// Returns false if the matrix is not positive definite.
    pub fn solve(&mut self, rhs: &mut [f64]) -> bool {
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).fold(0.0, |sum, (a, b)| sum + a * b);
        let size = self.first.len();
        // The rows that close a cycle, and the columns of them that are done together.
        let last = size.saturating_sub(TOGETHER);
        let border = (last..size).find(|&i| i - self.first[i] > LONG_ROW).unwrap_or(size);
        // Each diagonal entry of the factor is stored as its reciprocal.
        for i in 0..size {
            if i == border {
                self.eliminate_before(border, rhs);
            }
            let (from, origin) = (self.first[i], self.origin[i]);
            let from = if i < border { from } else { from.max(border) };
            let (above, row) = self.entries.split_at_mut(origin + from);
            let (row, diagonal) = row.split_at_mut(i - from);
            let (mut pivot, mut rest) = (diagonal[0], rhs[i]);
            for j in from..i {
                let (shared, origin) = (from.max(self.first[j]), self.origin[j]);
                let known = dot(&row[shared - from..j - from], &above[origin + shared..origin + j]);
                let entry = (row[j - from] - known) * above[origin + j];
                (row[j - from], pivot, rest) =
                    (entry, pivot - entry * entry, rest - entry * rhs[j]);
            }
            if !(pivot > 0.0 && pivot < f64::INFINITY) {
                return false;
            }
            // The root and the quotient do not wait for each other.
            diagonal[0] = pivot.sqrt() * pivot.recip();
            rhs[i] = rest * diagonal[0];
        }
        for (i, &from) in self.first.iter().enumerate().rev() {
            let row = &self.entries[self.origin[i] + from..=self.origin[i] + i];
            let x = rhs[i] * row[i - from];
            rhs[i] = x;
            for j in (from..i).rev() {
                rhs[j] -= row[j - from] * x;
            }
        }
        true
    }

    /// Factors the columns before `border` of the rows from there on, with a row in each lane, and takes
    /// their share from the other columns and from `rhs`.
    fn eliminate_before(&mut self, border: usize, rhs: &mut [f64]) {
        let Self { first, origin, entries, columns } = self;
        let rows = border..first.len();
        columns.clear();
        columns.resize(border, Rows::ZERO);
        for (lane, i) in rows.clone().enumerate() {
            for j in first[i]..border {
                columns[j].0[lane % TOGETHER] = entries[origin[i] + j];
            }
        }
        let (mut products, mut known) = ([Rows::ZERO; TOGETHER], Rows::ZERO);
        vectorized(
            #[inline(always)]
            || {
                for j in in_turn(border) {
                    let (row, mut column) =
                        (&entries[origin[j] + first[j]..=origin[j] + j], columns[j]);
                    for k in in_turn(j - first[j]) {
                        column = column - columns[first[j] + k] * Rows::all(row[k]);
                    }
                    column = column * Rows::all(row[j - first[j]]);
                    (columns[j], known) = (column, known + column * Rows::all(rhs[j]));
                    for lane in in_turn(rows.len()) {
                        products[lane] += column * Rows::all(columns[j].0[lane]);
                    }
                }
            },
        );
        for (lane, i) in rows.enumerate() {
            rhs[i] -= known.0[lane];
            for j in first[i]..border {
                entries[origin[i] + j] = columns[j].0[lane % TOGETHER];
            }
            for j in first[i].max(border)..=i {
                entries[origin[i] + j] -= products[lane].0[j - border];
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cyclic_system_gives_back_the_vector_that_made_it() {
        for size in [6, 40] {
            let x: Vec<f64> = (0..size).map(|i| (i as f64).sin()).collect();
            let first = |i: usize| if i + 2 >= size { 0 } else { i.saturating_sub(2) };
            let (mut matrix, mut rhs) = (Banded::new((0..size).map(first).collect()), x.clone());
            for (i, rhs) in rhs.iter_mut().enumerate() {
                *matrix.entry(i, i) = 5.0;
                *rhs *= 5.0;
                for step in [1, 2] {
                    let (next, before) = ((i + step) % size, (i + size - step) % size);
                    *matrix.entry(i.max(next), i.min(next)) = -1.0;
                    *rhs -= x[next] + x[before];
                }
            }
            assert!(matrix.solve(&mut rhs));
            assert!(rhs.iter().zip(x).all(|(found, x)| (found - x).abs() < 1e-12));
        }
    }

    #[test]
    fn an_indefinite_matrix_is_refused() {
        let mut matrix = Banded::new(vec![0, 0]);
        (*matrix.entry(0, 0), *matrix.entry(1, 1), *matrix.entry(1, 0)) = (1.0, 1.0, 2.0);
        assert!(!matrix.solve(&mut [1.0, 1.0]));
    }
}
