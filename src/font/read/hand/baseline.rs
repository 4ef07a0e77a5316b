//! Puts letters on one baseline, with tails below it and quotes up high.

use super::heights::{Heights, median};
use super::stance::Stance;
use super::{Footing, Measured};

/// How far a round letter that was written on a guide may dip below it, in cap heights.
const OVERSHOOT: f64 = 0.02;

/// How far from its usual place what was written on guides may stay, in cap heights: the top of a
/// letter with a tail, and a sign.
const SLACK: (f64, f64) = (0.035, 0.3);

/// The least share of a letter with a tail that is below the baseline.
const LEAST_TAIL: f64 = 0.15;

/// A letter has a tail if it is so many times as tall as the height that it should reach.
const TOO_TALL: f64 = 1.13;

/// A letter on guides was meant to go below the baseline if it does by the first number of cap
/// heights, with its top within the second of its guide.
const MEANT: (f64, f64) = (0.2, 0.12);

/// How far each letter must go up.
pub(super) fn rises(letters: &[Measured], heights: &Heights, footing: Footing) -> Vec<f64> {
    let foot = |letter: &Measured| letter.silhouette.bounds.y0;
    let standing = letters.iter().filter(|letter| matches!(letter.stance, Stance::Stands(_)));
    let unguided = || median(letters.iter().filter(|_| footing == Footing::Loose).map(foot));
    // A writer may keep above the line, or below it.
    let drift = median(standing.map(foot)).or_else(unguided).unwrap_or(0.0);
    let rise = |letter: &Measured| match footing {
        Footing::Loose => wanted(letter, heights).unwrap_or(-drift),
        Footing::Guided => guided(letter, heights, -drift),
    };
    letters.iter().map(rise).collect()
}

/// The rise that puts a letter where its character usually is, if that is known.
fn wanted(letter: &Measured, heights: &Heights) -> Option<f64> {
    let (all, (bottom, top)) = (letter.silhouette.bounds, letter.silhouette.body());
    let at = |height| heights.at(height, letter.character);
    Some(match letter.stance {
        Stance::MayHang(height) if top - bottom > TOO_TALL * at(height) => at(height) - top,
        Stance::Stands(_) if letter.has_mark_below() => -bottom,
        Stance::Stands(_) | Stance::MayHang(_) => -all.y0,
        Stance::Hangs(height) => (at(height) - top).min(-bottom - LEAST_TAIL * (top - bottom)),
        Stance::Straddles(share) => -all.y0 - share * all.height(),
        Stance::Floats { share, height } => at(height) - all.y0 - share * all.height(),
        Stance::Free => return None,
    })
}

/// The rise nearest to `written` that leaves a letter close enough to its usual place.
fn guided(letter: &Measured, heights: &Heights, written: f64) -> f64 {
    let Some(wanted) = wanted(letter, heights) else { return written };
    let (all, cap) = (letter.silhouette.bounds, heights.capital);
    let (below, above) = match letter.stance {
        Stance::Stands(Some(top)) | Stance::MayHang(top)
            if all.y0 + written < -MEANT.0 * cap
                && (all.y1 + written - heights.at(top, letter.character)).abs() < MEANT.1 * cap =>
        {
            return written;
        }
        Stance::Stands(_) | Stance::MayHang(_) => (OVERSHOOT, 0.0),
        Stance::Hangs(_) => (SLACK.0, SLACK.0),
        _ => (SLACK.1, SLACK.1),
    };
    written.max(wanted - below * cap).min(wanted + above * cap)
}
