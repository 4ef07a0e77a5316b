//! Measures how far an image's edges are from exact ones.
//!
//! Many renderers sample coverage coarsely, and a 1-bit scan frays its edges. That is noise, and
//! must not become nodes.

use super::follow::{RIGHT, STEPS};
use super::{Border, Sampling};
use crate::drawing::ImageKind;
use crate::ink::Ink;

/// The most roughness that is believed, in pixels.
const MOST_WIGGLE: f64 = 0.2;

/// The most steps along a 1-bit edge within which out, in and out again is a wiggle.
const WIGGLE: usize = 10;

/// About how many places on the edges of a grey image are examined.
const PLACES: usize = 160;

/// The fewest usable places that say anything.
const FEWEST: usize = 10;

/// The roughness in pixels of the coarsest anti-aliasing, which has four levels.
const MOST_RIPPLE: f64 = 0.1;

/// The weights of a fourth difference, which is zero along a cubic.
const FOURTH: [f64; 5] = [1.0, -4.0, 6.0, -4.0, 1.0];

/// The standard deviation in pixels of the edges about a smooth curve, beyond the image's noise.
pub(crate) fn roughness<'a>(
    ink: &Ink,
    borders: impl Iterator<Item = &'a Border> + Clone,
    sampling: &Sampling,
) -> f64 {
    match ink.kind() {
        ImageKind::Bilevel => wiggle(borders, sampling),
        ImageKind::Scan => 0.0,
        ImageKind::Render => ripple(ink, borders).min(MOST_RIPPLE),
    }
}

/// The roughness of anti-aliased edges, from the median of their fourth differences.
fn ripple<'a>(ink: &Ink, borders: impl Iterator<Item = &'a Border> + Clone) -> f64 {
    let length: usize = borders.clone().map(|border| border.headings.len()).sum();
    let steps = borders.clone().flat_map(Border::steps).step_by(length / PLACES + 1);
    let mut sizes: Vec<f64> = steps.filter_map(|step| fourth_difference(ink, step)).collect();
    if sizes.len() < FEWEST {
        return 0.0;
    }
    // The weights have a norm of √70, and the median of a normal size is 0.674 deviations.
    let middle = sizes.len() / 2;
    *sizes.select_nth_unstable_by(middle, f64::total_cmp).1 / (0.674 * 70_f64.sqrt())
}

/// The size of the fourth difference of a slanting edge's place in five rows that cross it.
fn fourth_difference(ink: &Ink, (x, y, heading): (i32, i32, usize)) -> Option<f64> {
    let (x, y) = (x + RIGHT[heading].0, y + RIGHT[heading].1);
    let (along, out) = (STEPS[heading], STEPS[(heading + 3) & 3]);
    let mut places = [0.0; 5];
    for (side, place) in (-2..).zip(&mut places) {
        let level =
            |k: i32| ink.level(x + k * out.0 + side * along.0, y + k * out.1 + side * along.1);
        let full = [0, -1, -2, -3].into_iter().find(|&k| level(k) == 255)?;
        let bare = (full + 1..=4).find(|&k| level(k) == 0)?;
        *place =
            f64::from(full) + (full + 1..bare).map(|k| f64::from(level(k)) / 255.0).sum::<f64>();
    }
    let difference: f64 = places.iter().zip(FOURTH).map(|(place, weight)| place * weight).sum();
    (0.08..4.0).contains(&(places[4] - places[0]).abs()).then_some(difference.abs())
}

/// The roughness of 1-bit edges, from how often a step to one side is undone at once and then
/// taken again, which a smooth edge does not do.
fn wiggle<'a>(borders: impl Iterator<Item = &'a Border> + Clone, sampling: &Sampling) -> f64 {
    /// Steps in a border under which it may be a letter drawn pixel by pixel.
    const SHORTEST: usize = 64;
    /// Steps that are examined at the most.
    const EXAMINED: usize = 1 << 16;
    // A dither, or a line one pixel wide, wiggles because it was drawn so.
    let is_solid = |border: &&Border| border.area.unsigned_abs() as usize > border.headings.len();
    let long =
        || borders.clone().filter(|border| border.headings.len() >= SHORTEST).filter(is_solid);
    let stride = long().map(|border| border.headings.len()).sum::<usize>() / EXAMINED + 1;
    let (mut wiggles, mut length) = (0, SHORTEST);
    for border in long().step_by(stride) {
        let headings = &border.headings[..border.headings.len().min(EXAMINED)];
        let runs: Vec<(u8, usize)> =
            headings.chunk_by(|a, b| a == b).map(|run| (run[0], run.len())).collect();
        let wiggles_at = |r: &&[(u8, usize)]| {
            let steps = r[0].1 + r[2].1 + r[4].1 == 3 && r[0].0 == r[4].0 && r[0].0 != r[2].0;
            let on_level = steps && r[1].0 == r[3].0 && r[1].1 + r[3].1 <= WIGGLE;
            // On a smooth diagonal, either the treads or the risers are all one pixel.
            let is_stair = r[0].0 == r[2].0 && r[1].0 == r[3].0;
            on_level || is_stair && matches!([r[0].1, r[1].1, r[2].1, r[3].1], [1, 2, 2, 1])
        };
        wiggles += runs.windows(5).filter(wiggles_at).count();
        length += headings.len();
    }
    (sampling.wiggle * (wiggles as f64 / length as f64).sqrt()).min(MOST_WIGGLE)
}
