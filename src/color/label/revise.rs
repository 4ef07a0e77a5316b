//! Gives a paint to each visible part that the drawing misses.
//!
//! A thin band whose colour lies between those of its two neighbours passes for their edge, pixel by
//! pixel. Only a drawing shows that one edge cannot be so wide.

use std::collections::HashMap;

use super::artwork::{Artwork, Mix};
use super::seeds::Edges;
use crate::watch;

/// The squared error in standard deviations from which a pixel is missed.
const MISSED: f32 = 64.0;

/// What a part must take off the squared error, in standard deviations, in a clean render and in a
/// noisy image. That is 30 levels on one pixel, or 25 on a dozen after JPEG.
const GAIN: (f32, f32) = (1500.0, 400.0);

/// The share of the error around it that a part must take off.
const SHARE: f32 = 0.5;

/// The squared errors of a drawing in standard deviations, by pixel. Small ones may be left out.
pub(crate) type Misses = HashMap<usize, f32>;

/// A part on trial.
pub(crate) struct Trial {
    /// The pixels that it changed, and what they were.
    before: Vec<(usize, Mix)>,
    /// Those pixels and their neighbours.
    around: Vec<usize>,
    /// The squared error there without it.
    error: f32,
}

/// Starts a part wherever a drawing `misses` much: so many `times` what a part must gain.
pub(crate) fn propose(artwork: &mut Artwork, misses: &Misses, times: f32) -> Vec<Trial> {
    watch::check();
    let is_open = |&i: &usize| !artwork.is_inside(i);
    let mut missed: Vec<(usize, f32)> = misses
        .iter()
        .map(|(&i, &error)| (i, error))
        .filter(|miss| miss.1 >= MISSED && is_open(&miss.0))
        .collect();
    missed.sort_unstable_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
    let doubtful: Vec<usize> = missed
        .iter()
        .flat_map(|miss| artwork.source.around(miss.0).chain([miss.0]))
        .filter(is_open)
        .collect();
    let error = |pixels: &mut dyn Iterator<Item = usize>| {
        pixels.filter_map(|i| misses.get(&i)).sum::<f32>()
    };
    missed
        .retain(|miss| miss.1 + error(&mut artwork.source.around(miss.0)) >= times * gain(artwork));
    if missed.is_empty() {
        return Vec::new();
    }
    let mut edges = Edges::doubting(artwork, &doubtful);
    let changes: Vec<_> = missed.into_iter().filter_map(|(seed, _)| edges.replant(seed)).collect();
    let trial = |before: Vec<(usize, Mix)>| {
        let mut around: Vec<usize> =
            before.iter().flat_map(|&(i, _)| artwork.source.around(i).chain([i])).collect();
        around.sort_unstable();
        around.dedup();
        Trial { error: error(&mut around.iter().copied()), before, around }
    };
    changes.into_iter().map(trial).collect()
}

/// Takes back the parts that have not paid, now that the drawing `misses` so much. Gives the number kept.
pub(crate) fn judge(artwork: &mut Artwork, mut trials: Vec<Trial>, misses: &Misses) -> usize {
    watch::check();
    let count = trials.len();
    trials.retain(|trial| {
        let error: f32 = trial.around.iter().filter_map(|i| misses.get(i)).sum();
        trial.error - error < gain(artwork).max(SHARE * trial.error)
    });
    trials
        .iter()
        .rev()
        .flat_map(|trial| trial.before.iter().rev())
        .for_each(|&(i, mix)| artwork.set(i, mix));
    count - trials.len()
}

fn gain(artwork: &Artwork) -> f32 {
    if artwork.source.is_clean() { GAIN.0 } else { GAIN.1 }
}
