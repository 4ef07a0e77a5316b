//! Symmetric positive-definite systems whose entries keep near the diagonal.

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
}

impl Banded {
    /// A zero matrix whose row `i` may have entries from column `first[i]` on.
    pub fn new(first: Vec<usize>) -> Self {
        let mut size = 0;
        let rows = first.iter().enumerate().map(|(row, &from)| {
            let origin = size - from;
            size += row + 1 - from;
            origin
        });
        let origin = rows.collect();
        Self { first, origin, entries: vec![0.0; size] }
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
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        // Each diagonal entry of the factor is stored as its reciprocal.
        for (i, &from) in self.first.iter().enumerate() {
            let (above, row) = self.entries.split_at_mut(self.origin[i] + from);
            let (row, diagonal) = row.split_at_mut(i - from);
            for j in from..i {
                let (shared, origin) = (from.max(self.first[j]), self.origin[j]);
                let known = dot(&row[shared - from..j - from], &above[origin + shared..origin + j]);
                row[j - from] = (row[j - from] - known) * above[origin + j];
            }
            let pivot = diagonal[0] - dot(row, row);
            if !(pivot > 0.0 && pivot.is_finite()) {
                return false;
            }
            diagonal[0] = 1.0 / pivot.sqrt();
            rhs[i] = (rhs[i] - dot(row, &rhs[from..i])) * diagonal[0];
        }
        for (i, &from) in self.first.iter().enumerate().rev() {
            let row = &self.entries[self.origin[i] + from..=self.origin[i] + i];
            let x = rhs[i] * row[i - from];
            rhs[i] = x;
            for (value, entry) in rhs[from..i].iter_mut().zip(row) {
                *value -= entry * x;
            }
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cyclic_system_gives_back_the_vector_that_made_it() {
        let x = [1.0, -2.0, 3.0, 0.5, 4.0, -1.0];
        let mut matrix = Banded::new(vec![0, 0, 1, 2, 3, 0]);
        let mut rhs = [0.0; 6];
        for i in 0..6 {
            let next = (i + 1) % 6;
            *matrix.entry(i, i) = 4.0;
            *matrix.entry(i.max(next), i.min(next)) = -1.0;
            rhs[i] = 4.0 * x[i] - x[next] - x[(i + 5) % 6];
        }
        assert!(matrix.solve(&mut rhs));
        assert!(rhs.iter().zip(x).all(|(found, x)| (found - x).abs() < 1e-12));
    }

    #[test]
    fn an_indefinite_matrix_is_refused() {
        let mut matrix = Banded::new(vec![0, 0]);
        (*matrix.entry(0, 0), *matrix.entry(1, 1), *matrix.entry(1, 0)) = (1.0, 1.0, 2.0);
        assert!(!matrix.solve(&mut [1.0, 1.0]));
    }
}
