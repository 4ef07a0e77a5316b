//! Gives each letter side bearings by its shape, so that there is as much white beside a round or
//! open side as beside a stem.
//!
//! The white is measured between the baseline and the top of the small letters, or of the capitals
//! for them, along the hand's slant, and only so far into a letter as the eye takes for space.

use kurbo::Vec2;

use super::Measured;
use super::heights::Heights;

/// The mean white on each side of a small letter, and of anything else, in x-heights.
const WHITE: (f64, f64) = (0.17, 0.21);

/// How far into a letter white counts, in x-heights.
const DEPTH: f64 = 0.24;

/// The least bearing, as a share of the mean white.
const CLEARANCE: f64 = 0.3;

/// The most that a tail or a hood may reach over a neighbour, in x-heights.
const OVERHANG: f64 = 0.14;

/// The tangent of the angle by which the letters' stems lean to the right.
pub(super) fn slant(letters: &[Measured]) -> f64 {
    let alphabet = letters.iter().filter(|letter| letter.character.is_alphabetic());
    let stems: Vec2 = alphabet.map(|letter| letter.silhouette.stems).sum();
    if stems.y > 0.0 { stems.x / stems.y } else { 0.0 }
}

/// Where a letter's advance starts and ends, once it has gone up by `rise`.
pub(super) fn sides(letter: &Measured, rise: f64, heights: &Heights, slant: f64) -> (f64, f64) {
    let (character, unit) = (letter.character, heights.small);
    let upright = letter.silhouette.rows().map(|(y, ends)| {
        let lean = slant * (y + rise - unit / 2.0);
        (y + rise, ends.map(|(left, right)| [lean - left, right - lean]))
    });
    let (top, wanted) = if character.is_lowercase() {
        (unit, WHITE.0 * unit)
    } else {
        (heights.capital, WHITE.1 * unit)
    };
    let in_zone =
        upright.clone().filter(|(y, _)| !character.is_alphanumeric() || (0.0..top).contains(y));
    // How far each row reaches out on one side.
    let side = |side: usize| {
        let reach = |(_, ends): (f64, Option<[f64; 2]>)| ends.map(|ends| ends[side]);
        let farthest = upright.clone().filter_map(reach).reduce(f64::max)?;
        let edge = in_zone.clone().filter_map(reach).reduce(f64::max).unwrap_or(farthest);
        let depths = in_zone.clone().filter_map(reach).map(|at| (edge - at).min(DEPTH * unit));
        let white = depths.clone().sum::<f64>() / depths.count().max(1) as f64;
        Some((edge + (wanted - white).max(CLEARANCE * wanted)).max(farthest - OVERHANG * unit))
    };
    let all = letter.silhouette.bounds;
    (side(0).map_or(all.x0, |reach| -reach), side(1).unwrap_or(all.x1))
}
