//! Tridiagonal systems that need not be symmetric, in linear time.

/// The equation `before·x[i−1] + diagonal·x[i] + after·x[i+1] = value`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Row {
    pub before: f64,
    pub diagonal: f64,
    pub after: f64,
    pub value: f64,
}

/// Solves two or more rows whose indices wrap round. A system that is not cyclic has zeros for the
/// first `before` and the last `after`.
///
/// There is no pivoting, so the diagonal should dominate. `None` says that elimination broke down.
pub(crate) fn solve(rows: &[Row]) -> Option<Vec<f64>> {
    let (last, rest) = rows.split_last()?;
    // Forward: x[i] = constant + by_last·x[n−1] − by_next·x[i+1].
    let mut terms = Vec::with_capacity(rest.len());
    let (mut constant, mut by_last, mut by_next) = (0.0, 1.0, 0.0);
    for row in rest {
        let pivot = row.diagonal - row.before * by_next;
        constant = (row.value - row.before * constant) / pivot;
        by_last = -row.before * by_last / pivot;
        by_next = row.after / pivot;
        terms.push([constant, by_last, by_next]);
    }
    // Backward: x[i] = constant + by_last·x[n−1].
    let mut next = [0.0, 1.0];
    for term in terms.iter_mut().rev() {
        next = [term[0] - term[2] * next[0], term[1] - term[2] * next[1]];
        term[..2].copy_from_slice(&next);
    }
    let (after, before) = (terms.first()?, terms.last()?);
    let x_last = (last.value - last.before * before[0] - last.after * after[0])
        / (last.diagonal + last.before * before[1] + last.after * after[1]);
    let x: Vec<f64> = terms.iter().map(|term| term[0] + term[1] * x_last).chain([x_last]).collect();
    x.iter().all(|x| x.is_finite()).then_some(x)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cyclic_system_gives_back_the_unknowns_that_made_it() {
        let mut rng = fastrand::Rng::with_seed(1);
        for n in 2..12 {
            let x: Vec<f64> = (0..n).map(|_| rng.f64()).collect();
            let row = |i: usize| {
                let (before, diagonal, after) = (rng.f64(), 2.0 + rng.f64(), -rng.f64());
                let value = before * x[(i + n - 1) % n] + diagonal * x[i] + after * x[(i + 1) % n];
                Row { before, diagonal, after, value }
            };
            let found = solve(&(0..n).map(row).collect::<Vec<_>>()).unwrap();
            assert!(found.iter().zip(&x).all(|(a, b)| (a - b).abs() < 1e-12));
        }
    }

    #[test]
    fn a_singular_system_has_no_solution() {
        assert!(solve(&[Row { value: 1.0, ..Row::default() }; 3]).is_none());
    }
}
