//! A small, seeded part of the quality benchmark.

use crate::common::glyphs::{CONDITIONS, faces, score};
use crate::common::measure::Score;

/// For each condition, the figures that these letters reach, in the order of [`Score::COLUMNS`].
const MEASURED: [[f64; 7]; 10] = [
    [0.0164, 0.339, 0.893, 0.872, 0.000, 0.984, 1.0],
    [0.0036, 0.078, 0.867, 0.988, 0.000, 0.994, 1.0],
    [0.0033, 0.021, 0.873, 1.000, 0.000, 0.994, 1.0],
    [0.1697, 0.808, 0.852, 0.848, 0.033, 0.923, 1.0],
    [0.1481, 0.546, 0.852, 0.980, 0.000, 0.962, 1.0],
    [0.0303, 0.480, 0.875, 0.969, 0.000, 0.948, 1.0],
    [0.0303, 0.480, 0.875, 0.969, 0.000, 0.948, 1.0],
    [0.0303, 0.480, 0.875, 0.969, 0.000, 0.948, 1.0],
    [0.0303, 0.480, 0.875, 0.969, 0.000, 0.948, 1.0],
    [0.0303, 0.480, 0.875, 0.969, 0.000, 0.948, 1.0],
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
