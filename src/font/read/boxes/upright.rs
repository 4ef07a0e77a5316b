//! Tells which way up a grid lies that has no code to say so.
//!
//! Each of the four turns is given the sum of its letters' likenesses to their characters, and a
//! little for each thing that is then where forms usually have it.

use super::likeness::Pattern;
use super::page::Page;
use super::written::quarter_turns;

/// What each counts, in likenesses. A letter has about 0.4 more the right way up than any other.
struct Evidence {
    /// The picture is upright as it is.
    untouched: f64,
    title_above: f64,
    /// Many forms have them above.
    labels_below: f64,
    /// A short row or empty boxes come last.
    gaps_last: f64,
}

const WEIGHTS: Evidence =
    Evidence { untouched: 0.25, title_above: 0.3, labels_below: 0.1, gaps_last: 0.3 };

/// The mean likeness under which letters are not the characters that they were said to be, if there
/// are so many. Hands have about 0.7, and letters that are one box out 0.3.
const UNLIKE: (f64, usize) = (0.45, 12);

/// Turns a page upright, or with `is_upright` only orders its boxes. They hold `chars`.
pub(super) fn turn(
    page: &mut Page,
    chars: &[Option<char>],
    is_upright: bool,
    warnings: &mut Vec<String>,
) {
    let expected: Vec<_> = chars.iter().map(|&character| Pattern::expected(character?)).collect();
    let points: Vec<_> =
        page.boxes.iter().map(|(_, written)| Some(written.as_ref()?.points())).collect();
    let judge = |quarters: usize| {
        let rows = page.rows(quarters);
        let likeness = |(&index, expected): (&usize, &Option<Pattern>)| {
            let turned = points[index].as_ref()?.iter().map(|&at| quarter_turns(quarters) * at);
            Some(expected.as_ref()?.likeness(&Pattern::of(turned)?))
        };
        let likenesses: Vec<f64> =
            rows.iter().flatten().zip(&expected).filter_map(likeness).collect();
        let filled =
            |row: &Vec<usize>| row.iter().filter(|&&index| points[index].is_some()).count();
        let signs = [
            (quarters == 0, WEIGHTS.untouched),
            (page.surround.title_above[quarters], WEIGHTS.title_above),
            (page.surround.labels_below[quarters], WEIGHTS.labels_below),
            (has_gaps_last(&rows.iter().map(filled).collect::<Vec<_>>()), WEIGHTS.gaps_last),
        ];
        let likeness: f64 = likenesses.iter().sum();
        let score = likeness + signs.iter().filter(|sign| sign.0).map(|sign| sign.1).sum::<f64>();
        (
            score,
            quarters,
            likenesses.len() >= UNLIKE.1 && likeness < UNLIKE.0 * likenesses.len() as f64,
        )
    };
    let turns = (0..if is_upright { 1 } else { 4 }).rev().map(judge);
    let (_, quarters, is_unlike) = turns.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
    page.turn(quarters);
    if quarters > 0 {
        let how = if quarters == 2 { "upside down" } else { "on its side" };
        warnings.push(page.says(&format!(
            "the page looks to be {how}, and was turned; --upright reads it as it lies"
        )));
    }
    if is_unlike {
        warnings.push(page.says(
            "the letters do not look like their characters; --chars must name the boxes row by row",
        ));
    }
}

/// Whether rows with so many letters each are alike but for those at the end, which have fewer.
/// Columns that end in a short row are alike to one letter, so that does not count.
fn has_gaps_last(letters: &[usize]) -> bool {
    letters.is_sorted_by(|a, b| a >= b)
        && letters.first().zip(letters.last()).is_some_and(|(a, b)| *a > b + 1)
}
