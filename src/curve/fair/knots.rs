//! Where the knots of a smooth spline start, when the user does not say.
//!
//! Each list holds the indices of points, rising. For a loop the last is the first, one lap on.

use rayon::prelude::*;

use super::guess::alone;
use super::single::Thoroughness;
use crate::contour::Contour;
use crate::corner::CORNER_ANGLE;
use crate::corner::points::corners;
use crate::curve::data::running_sum;
use crate::numeric::geometry::angle;

fn steps(contour: &Contour) -> usize {
    contour.samples.len() - usize::from(!contour.closed)
}

/// Holmes's choice: as many points in each segment.
pub(in crate::curve) fn even(contour: &Contour, segments: usize) -> Vec<usize> {
    (0..=segments).map(|k| (k * steps(contour) + segments / 2) / segments).collect()
}

/// The ends, and the corners that have points enough on both sides to be more than sparse sampling.
fn breaks(contour: &Contour, tolerance: f64) -> Vec<usize> {
    const MIN_STEPS: usize = 4;
    let (all, count) = (corners(contour, tolerance, CORNER_ANGLE), contour.samples.len());
    let clear = |i: &usize| {
        let (first, last) = (all[0], all[all.len() - 1]);
        let round = if contour.closed { [count - last, first + count] } else { [0, count - 1] };
        let before = i.checked_sub(1).map_or(all[*i] + round[0], |j| all[*i] - all[j]);
        before.min(all.get(i + 1).unwrap_or(&round[1]) - all[*i]) >= MIN_STEPS
    };
    let mut breaks: Vec<usize> = (0..all.len()).filter(clear).map(|i| all[i]).collect();
    if !contour.closed || breaks.is_empty() {
        breaks.insert(0, 0);
    }
    breaks.push(breaks[0] + steps(contour));
    breaks
}

/// Knots on the corners, and the rest so that each segment has a like share of length and turning.
/// There are none if the corners alone are too many.
pub(in crate::curve) fn shared_out(
    contour: &Contour,
    segments: usize,
    tolerance: f64,
) -> Option<Vec<usize>> {
    /// Turning is measured on about this many chords for each segment, to be clear of noise.
    const CHORDS: usize = 6;
    let breaks = breaks(contour, tolerance);
    let stride = (steps(contour) / (CHORDS * segments)).max(1);
    let length: f64 =
        (0..steps(contour)).step_by(stride).map(|i| chord(contour, i, i + stride).hypot()).sum();
    // For each run, the work up to each of its points. A whole turn counts as its whole length.
    let work = |run: &[usize]| {
        running_sum((run[0]..run[1]).map(|i| {
            let (from, to) = (i.saturating_sub(stride).max(run[0]), (i + 1 + stride).min(run[1]));
            let (a, b) = (chord(contour, from, i), chord(contour, i + 1, to));
            let turn = if from < i && i + 1 < to { angle(a, b).abs() } else { 0.0 };
            let pace = chord(contour, from, to).hypot() / (to - from) as f64;
            pace / length + turn / (stride + 1) as f64
        }))
    };
    let runs: Vec<Vec<f64>> = breaks.windows(2).map(work).collect();
    let spare = segments.checked_sub(runs.len())?;
    let totals = running_sum(runs.iter().map(|work| work[work.len() - 1]));
    let given = |run: usize| (spare as f64 * totals[run] / totals[runs.len()]).round() as usize;
    let mut knots = vec![breaks[0]];
    for (run, work) in runs.iter().enumerate() {
        let parts = 1 + given(run + 1).saturating_sub(given(run));
        let share = |part: usize| work[work.len() - 1] * part as f64 / parts as f64;
        knots.extend(
            (1..parts).map(|part| breaks[run] + work.partition_point(|&w| w < share(part))),
        );
        knots.push(breaks[run + 1]);
    }
    (knots.len() == segments + 1 && knots.is_sorted_by(|a, b| a < b)).then_some(knots)
}

fn chord(contour: &Contour, from: usize, to: usize) -> kurbo::Vec2 {
    contour.at(to as isize) - contour.at(from as isize)
}

/// Knots on the corners, and between them as far apart as lone cubics within `tolerance` reach.
pub(in crate::curve) fn grown(contour: &Contour, tolerance: f64) -> Vec<usize> {
    let breaks = breaks(contour, tolerance);
    // One cubic cannot close smoothly on itself.
    let longest = if contour.closed {
        (2 * steps(contour)).div_ceil(3).min(steps(contour) - 1)
    } else {
        usize::MAX
    };
    let grow = |run: &[usize]| {
        let fits = |from: usize, to: usize, search: Thoroughness| {
            let score = alone(contour, [from, to], search).1;
            score.worst <= tolerance && score.detours == 0
        };
        if run[1] - run[0] <= longest && fits(run[0], run[1], Thoroughness::Thorough) {
            return vec![run[1]];
        }
        let (mut knots, mut from, mut last_reach) = (Vec::new(), run[0], 8);
        while from < run[1] {
            let most = (run[1] - from).min(longest);
            let holds = |reach: usize| fits(from, from + reach, Thoroughness::Within(tolerance));
            last_reach = furthest(last_reach.min(most), most, holds);
            from += last_reach;
            knots.push(from);
        }
        // The last segment has only what was left over, so it shares with the one before.
        if let [.., before, middle, end] = [&[run[0]], &knots[..]].concat()[..]
            && end - middle < middle - before
        {
            let place = knots.len() - 2;
            knots[place] = (before + end) / 2;
        }
        knots
    };
    [breaks[0]]
        .into_iter()
        .chain(breaks.par_windows(2).flat_map_iter(grow).collect::<Vec<_>>())
        .collect()
}

/// About the greatest reach up to `most` that `holds`, sought outwards from `guess`. 1 always holds.
fn furthest(guess: usize, most: usize, holds: impl Fn(usize) -> bool) -> usize {
    /// The search stops within one part in this many.
    const PRECISION: usize = 32;
    let (mut good, mut bad, mut reach) = (1, most + 1, guess.max(2));
    while bad - good > 1 + good / PRECISION || bad > most && good < most {
        reach = reach.clamp(good + 1, bad - 1);
        *(if holds(reach) { &mut good } else { &mut bad }) = reach;
        reach = if bad > most { (3 * good).div_ceil(2) } else { (good + bad) / 2 };
    }
    good
}
