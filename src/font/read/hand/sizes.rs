//! Evens out the sizes of letters that were written without guides.
//!
//! Alone in a box, a letter has no neighbour to be measured against, and comes out larger or smaller
//! than its writer would make it in a word.

use super::Measured;
use super::heights::{Heights, median};
use crate::font::skeleton::{CAP_HEIGHT, X_HEIGHT};

/// The ratio by which a letter may differ from its kind and be left alone. A hand's letters in a line
/// differ as much, and so do round and flat ones in type.
const NATURAL: f64 = 1.05;

/// The most that a letter is scaled by. Its strokes change in weight as much.
const MOST: f64 = 1.2;

/// Letters of one kind from which its height is known well enough.
const ENOUGH: usize = 5;

/// Signs that are as tall as capitals.
const TALL: &str = "?!&%";

/// The factor that brings each letter close to the height of its kind.
pub(super) fn factors(letters: &[Measured], heights: &Heights) -> Vec<f64> {
    let kinds: [&dyn Fn(&Measured) -> bool; 4] = [
        &|letter| letter.stance.reaches(X_HEIGHT),
        &|letter| letter.stance.reaches(CAP_HEIGHT) && letter.character.is_lowercase(),
        &|letter| letter.stance.reaches(CAP_HEIGHT) && letter.character.is_uppercase(),
        &|letter| letter.stance.reaches(CAP_HEIGHT) && letter.character.is_numeric(),
    ];
    let usual = kinds.map(|is_kind| {
        let own = || letters.iter().filter(|letter| is_kind(letter)).map(Measured::height);
        median(own()).filter(|_| own().count() >= ENOUGH)
    });
    let factor = |letter: &Measured| {
        let is_tall = TALL.contains(letter.character);
        let wanted = match kinds.iter().position(|is_kind| is_kind(letter)) {
            Some(kind) => usual[kind]?,
            None => usual[2].filter(|_| is_tall)?.max(heights.ascender),
        };
        let ratio = wanted / letter.height();
        Some((ratio / ratio.clamp(NATURAL.recip(), NATURAL)).clamp(MOST.recip(), MOST))
    };
    letters.iter().map(|letter| factor(letter).unwrap_or(1.0)).collect()
}
