//! Small least-squares problems, one in each lane.

use crate::numeric::lanes::Lanes;

/// Normal equations in six unknowns; the lower triangle only.
pub(super) struct System {
    pub matrix: [[Lanes; 6]; 6],
    pub gradient: [Lanes; 6],
    pub error: Lanes,
}

impl System {
    pub const ZERO: Self =
        Self { matrix: [[Lanes::ZERO; 6]; 6], gradient: [Lanes::ZERO; 6], error: Lanes::ZERO };

    /// Adds a residual that depends on `N` unknowns in a row, from `first` on.
    #[inline(always)]
    pub fn add<const N: usize>(
        &mut self,
        first: usize,
        row: [Lanes; N],
        residual: Lanes,
        weight: Lanes,
    ) {
        self.error += weight * residual * residual;
        for i in 0..N {
            let weighted = row[i] * weight;
            self.gradient[first + i] += weighted * residual;
            for (j, &other) in row.iter().enumerate() {
                if j <= i {
                    self.matrix[first + i][first + j] += weighted * other;
                }
            }
        }
    }

    /// Replaces the matrix with its Cholesky factor, the diagonal as reciprocals.
    #[inline(always)]
    pub fn factor(&mut self) {
        let m = &mut self.matrix;
        for i in 0..6 {
            for j in 0..=i {
                let mut value = m[i][j];
                for (&a, &b) in m[i][..j].iter().zip(&m[j]) {
                    value = value - a * b;
                }
                m[i][j] = if j < i { value * m[j][j] } else { value.at_least(1e-6).sqrt().recip() };
            }
        }
    }

    #[inline(always)]
    pub fn forward(&self, mut v: [Lanes; 6]) -> [Lanes; 6] {
        for i in 0..6 {
            for k in 0..i {
                v[i] = v[i] - self.matrix[i][k] * v[k];
            }
            v[i] = v[i] * self.matrix[i][i];
        }
        v
    }

    #[inline(always)]
    pub fn backward(&self, mut v: [Lanes; 6]) -> [Lanes; 6] {
        for i in (0..6).rev() {
            for k in i + 1..6 {
                v[i] = v[i] - self.matrix[k][i] * v[k];
            }
            v[i] = v[i] * self.matrix[i][i];
        }
        v
    }
}
