//! A small, seeded part of the quality benchmark.

use crate::common::glyphs::{CONDITIONS, faces, score};
use crate::common::measure::Score;

/// For each condition, the figures that these letters must reach, in the order of [`Score::COLUMNS`].
const AIMS: [[f64; 7]; 6] = [
    [0.08, 0.75, 1.15, 0.65, 1.0, 0.75, 0.93],
    [0.04, 0.50, 1.15, 0.90, 0.5, 0.92, 0.98],
    [0.03, 0.40, 1.15, 0.95, 0.2, 0.92, 0.99],
    [0.18, 1.00, 1.10, 0.70, 1.5, 0.75, 0.95],
    [0.16, 0.95, 1.10, 0.80, 0.5, 0.85, 0.98],
    [0.09, 1.00, 1.15, 0.70, 0.5, 0.80, 0.98],
];

#[test]
fn letters_come_back_as_their_designer_drew_them() {
    let mut misses = Vec::new();
    for (condition, aims) in CONDITIONS.into_iter().zip(AIMS) {
        let figures = score(&faces(), "EJMPZcfnu7", condition).figures();
        for ((column, figure), aim) in Score::COLUMNS.into_iter().zip(figures).zip(aims) {
            let more_is_better = matches!(column, "corners" | "lines" | "topology");
            if if more_is_better { figure < aim } else { figure > aim } {
                misses.push(format!("{condition:?}: {column} is {figure:.3}, not {aim}"));
            }
        }
    }
    assert!(misses.is_empty(), "{misses:#?}");
}
