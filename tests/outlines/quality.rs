//! A small, seeded part of the quality benchmark.

use crate::common::glyphs::{CONDITIONS, faces, score};
use crate::common::measure::Score;

/// For each condition, the figures that these letters reach, in the order of [`Score::COLUMNS`].
const MEASURED: [[f64; 7]; 10] = [
    [0.0128, 0.3358, 0.9059, 0.8943, 0.0000, 0.9767, 1.0],
    [0.0036, 0.0754, 0.8616, 0.9943, 0.0000, 0.9945, 1.0],
    [0.0033, 0.0231, 0.8708, 1.0000, 0.0000, 0.9945, 1.0],
    [0.1635, 0.7677, 0.8635, 0.8506, 0.0333, 0.9448, 1.0],
    [0.1470, 0.5281, 0.8653, 0.9801, 0.0000, 0.9699, 1.0],
    [0.0241, 0.4314, 0.8911, 0.9658, 0.0333, 0.9727, 1.0],
    [0.0615, 0.7637, 0.9077, 0.7069, 0.1000, 0.9503, 1.0],
    [0.0412, 0.6139, 0.9151, 0.9060, 0.0000, 0.9754, 1.0],
    [0.0334, 0.4035, 0.8838, 0.9744, 0.0000, 0.9645, 1.0],
    [0.0329, 0.3808, 0.8819, 0.9715, 0.0000, 0.9645, 1.0],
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
