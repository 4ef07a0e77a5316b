//! Small least-squares problems, one in each lane.

use super::groups::GROUPS;
use crate::numeric::lanes::{Lanes, in_turn};

/// A value for each group of samples.
pub(super) type Column = [Lanes; GROUPS];

/// Normal equations in `N` unknowns; the lower triangle only.
pub(super) struct System<const N: usize> {
    pub matrix: [[Lanes; N]; N],
    pub gradient: [Lanes; N],
    pub error: Lanes,
}

#[inline(always)]
fn dot(a: &Column, b: &Column) -> Lanes {
    let mut sums = [a[0] * b[0], a[1] * b[1]];
    for k in 2..GROUPS {
        sums[k % 2] += a[k] * b[k];
    }
    sums[0] + sums[1]
}

#[inline(always)]
fn weighted(column: &Column, weights: &Column) -> Column {
    let mut product = *column;
    for k in 0..GROUPS {
        product[k] = product[k] * weights[k];
    }
    product
}

impl<const N: usize> System<N> {
    /// The equations of a residual for each group, which changes with each unknown as its column says.
    #[inline(always)]
    pub fn new(columns: &[Column; N], residuals: &Column, weights: &Column) -> Self {
        let error = dot(&weighted(residuals, weights), residuals);
        let mut system = Self { matrix: [Lanes::zeros(); N], gradient: [Lanes::ZERO; N], error };
        for i in in_turn(N) {
            let own = weighted(&columns[i], weights);
            system.gradient[i] = dot(&own, residuals);
            for j in in_turn(i + 1) {
                system.matrix[i][j] = dot(&own, &columns[j]);
            }
        }
        system
    }

    /// Adds a residual that depends on `M` unknowns in a row, from `first` on.
    #[inline(always)]
    pub fn add<const M: usize>(
        &mut self,
        first: usize,
        row: [f32; M],
        residual: Lanes,
        weight: Lanes,
    ) {
        let pull = weight * residual;
        self.error += pull * residual;
        for i in 0..M {
            self.gradient[first + i] += pull * row[i];
            for j in 0..M {
                if j <= i {
                    self.matrix[first + i][first + j] += weight * (row[i] * row[j]);
                }
            }
        }
    }

    /// Replaces the matrix with the factors of `L D Lᵀ`: `L` under the diagonal, and on it the
    /// reciprocals of `D`.
    #[inline(always)]
    #[expect(clippy::needless_range_loop, reason = "loops of a fixed length are unrolled")]
    pub fn factor(&mut self) {
        let m = &mut self.matrix;
        for j in 0..N {
            m[j][j] = m[j][j].at_least(1e-6).recip();
            for i in (0..N).rev() {
                let share = m[i][j] * m[j][j];
                for k in 0..N {
                    if j < k && k <= i {
                        m[i][k] = m[i][k] - share * m[k][j];
                    }
                }
                if j < i {
                    m[i][j] = share;
                }
            }
        }
    }

    /// `L⁻¹ v`, for a `v` that is zero before its entry `first`.
    #[inline(always)]
    pub fn forward(&self, first: usize, mut v: [Lanes; N]) -> [Lanes; N] {
        for i in 0..N {
            for k in 0..N {
                if first <= k && k < i {
                    v[i] = v[i] - self.matrix[i][k] * v[k];
                }
            }
        }
        v
    }

    /// `D⁻¹ v`.
    #[inline(always)]
    pub fn scaled(&self, mut v: [Lanes; N]) -> [Lanes; N] {
        for (i, entry) in v.iter_mut().enumerate() {
            *entry = *entry * self.matrix[i][i];
        }
        v
    }

    /// `L⁻ᵀ v`.
    #[inline(always)]
    pub fn backward(&self, mut v: [Lanes; N]) -> [Lanes; N] {
        for i in (0..N).rev() {
            for k in (0..N).rev() {
                if i < k {
                    v[i] = v[i] - self.matrix[k][i] * v[k];
                }
            }
        }
        v
    }
}
