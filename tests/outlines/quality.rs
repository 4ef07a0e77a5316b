//! A small, seeded part of the quality benchmark.

use crate::common::glyphs::{CONDITIONS, faces, score};
use crate::common::measure::Score;

/// For each condition, the figures that these letters reach, in the order of [`Score::COLUMNS`].
const MEASURED: [[f64; 7]; 6] = [
    [0.0139, 0.343, 0.926, 0.877, 0.000, 0.992, 1.0],
    [0.0036, 0.089, 0.873, 0.994, 0.000, 0.989, 1.0],
    [0.0032, 0.021, 0.873, 1.000, 0.000, 0.997, 1.0],
    [0.1693, 0.800, 0.845, 0.856, 0.033, 0.950, 1.0],
    [0.1478, 0.546, 0.864, 0.977, 0.000, 0.962, 1.0],
    [0.0310, 0.371, 0.873, 0.992, 0.000, 0.943, 1.0],
];

/// How many times its measured value an error may be. The error of a share is what it lacks of 1.
const MARGIN: f64 = 1.2;

/// A fifth more than none is none, so a count may also be one worse. These are one kink in the 30
/// glyphs, and one of the 130 or more corners or lines that a condition has.
const ONE_KINK: f64 = 0.034;
const ONE_MISS: f64 = 0.008;

#[test]
fn letters_come_back_as_their_designer_drew_them() {
    let mut misses = Vec::new();
    for (condition, row) in CONDITIONS.into_iter().zip(MEASURED) {
        let figures = score(&faces(), "EJMPZcfnu7", condition).figures();
        for ((column, figure), measured) in Score::COLUMNS.into_iter().zip(figures).zip(row) {
            let holds = match column {
                "corners" | "lines" => 1.0 - figure <= MARGIN * (1.0 - measured) + ONE_MISS,
                "kinks" => figure <= MARGIN * measured + ONE_KINK,
                "topology" => figure >= measured,
                _ => figure <= MARGIN * measured,
            };
            if !holds {
                misses.push(format!("{condition:?}: {column} is {figure:.4}, not {measured}"));
            }
        }
    }
    assert!(misses.is_empty(), "{misses:#?}");
}
