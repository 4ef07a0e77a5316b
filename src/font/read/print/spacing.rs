//! Side bearings, the word space and kerning, by least squares from the gaps between impressions.
//!
//! The gap between the boxes of two letters is the right bearing of the first and the left one of the
//! second, and between words the space of their line, which justifying stretches.

use std::collections::BTreeMap;

use kurbo::Rect;

use super::line::{Fate, Line};
use crate::image::quantile;
use crate::numeric::median::median;

/// Rounds of weighing the gaps again, and sweeps over the unknowns in each.
const ROUNDS: (usize, usize) = (6, 60);

/// The deviation of a bearing from the usual one, in x-heights, before any gap is seen.
const BEARING_SPREAD: f64 = 0.12;

/// The least deviation of a gap, in x-heights: that of placing two flawless impressions.
const LEAST_NOISE: f64 = 0.002;

/// A pair is kerned if it is off by the first in x-heights, and by the second in standard errors.
/// Among some hundreds of pairs, one would pass three by chance.
const KERNED: (f64, f64) = (0.025, 4.0);

/// The word space of an ordinary text face, in x-heights.
const USUAL_SPACE: f64 = 0.6;

pub(super) struct Spacing {
    /// The left and the right bearing of each sort.
    pub bearings: Vec<[f64; 2]>,
    /// `None` if no two words stand side by side.
    pub space: Option<f64>,
    /// The two sorts of a pair, and the amount.
    pub kerning: Vec<(usize, usize, f64)>,
}

struct Gap {
    sorts: [usize; 2],
    /// Its line, if it lies between two words.
    space: Option<usize>,
    width: f64,
    weight: f64,
}

/// The unknowns: two bearings for each sort, then the space of each line.
struct Solver {
    gaps: Vec<Gap>,
    values: Vec<f64>,
    sorts: usize,
}

impl Spacing {
    /// `boxes` has the bounds of each sort's outline, if it has one.
    pub fn of(lines: &[Line], boxes: &[Option<Rect>], x_height: f64) -> Self {
        let mut solver = Solver {
            gaps: gaps(lines, boxes),
            values: vec![0.0; 2 * boxes.len() + lines.len()],
            sorts: boxes.len(),
        };
        let noise = solver.solve(x_height);
        let mut pairs: BTreeMap<[usize; 2], Vec<f64>> = BTreeMap::new();
        for gap in solver.gaps.iter().filter(|gap| gap.space.is_none()) {
            pairs.entry(gap.sorts).or_default().push(solver.residual(gap));
        }
        // A bearing that only one pair has shown cannot be told from a kern.
        let partners =
            |side: usize, sort: usize| pairs.keys().filter(|pair| pair[side] == sort).count();
        let is_telling: Vec<_> =
            pairs.keys().map(|pair| partners(0, pair[0]).min(partners(1, pair[1])) > 1).collect();
        let kerned = |([left, right], offs): ([usize; 2], Vec<f64>)| {
            let (amount, count) = (median(offs.iter().copied())?, offs.len() as f64);
            let agree = offs.iter().filter(|off| (*off - amount).abs() < 3.0 * noise).count();
            // One wide gap is more often a loose sort or a thin space than a kern.
            let is_shown =
                3 * agree > 2 * offs.len() && (count > 1.0 || amount < -1.5 * KERNED.1 * noise);
            let is_off =
                amount.abs() > (KERNED.0 * x_height).max(KERNED.1 * 1.25 * noise / count.sqrt());
            (is_shown && is_off).then_some((left, right, amount))
        };
        let kerning = pairs
            .into_iter()
            .zip(is_telling)
            .filter_map(|(pair, is_telling)| kerned(pair).filter(|_| is_telling))
            .collect();
        // Justifying stretches a space more often than it shrinks one.
        let space = quantile(solver.spaces().map(|space| space as f32), 0.25).map(f64::from);
        let bearings = solver.values[..2 * boxes.len()].as_chunks().0.to_vec();
        Self { bearings, space, kerning }
    }

    pub fn space_or_usual(&self, x_height: f64) -> f64 {
        self.space.unwrap_or(USUAL_SPACE * x_height).max(0.2 * x_height)
    }
}

fn gaps(lines: &[Line], boxes: &[Option<Rect>]) -> Vec<Gap> {
    let mut gaps = Vec::new();
    for (number, line) in lines.iter().enumerate() {
        for [a, b] in line.impressions.array_windows() {
            let Some((first, second)) = boxes[a.letter.sort].zip(boxes[b.letter.sort]) else {
                continue;
            };
            if [a, b].iter().all(|one| one.fate != Fate::LeftOut)
                && !line.strays.iter().any(|x| (a.at.x..b.at.x).contains(x))
            {
                let (sorts, space) = (
                    [a.letter.sort, b.letter.sort],
                    (a.letter.word != b.letter.word).then_some(number),
                );
                gaps.push(Gap {
                    sorts,
                    space,
                    width: b.at.x + second.x0 - a.at.x - first.x1,
                    weight: 1.0,
                });
            }
        }
    }
    gaps
}

impl Solver {
    fn unknowns(&self, gap: &Gap) -> impl Iterator<Item = usize> + use<> {
        [2 * gap.sorts[0] + 1, 2 * gap.sorts[1]]
            .into_iter()
            .chain(gap.space.map(|line| 2 * self.sorts + line))
    }

    fn residual(&self, gap: &Gap) -> f64 {
        gap.width - self.unknowns(gap).map(|unknown| self.values[unknown]).sum::<f64>()
    }

    /// The space of its line, for each gap between words.
    fn spaces(&self) -> impl Iterator<Item = f64> {
        self.gaps.iter().filter_map(|gap| Some(self.values[2 * self.sorts + gap.space?]))
    }

    /// The deviation of the gaps within words, or of those between them.
    fn noise(&self, is_spaced: bool) -> f64 {
        let some = self.gaps.iter().filter(|gap| gap.space.is_some() == is_spaced);
        // A gap that alone settles an unknown has no residual, so a high quantile is taken: 1.15 σ.
        quantile(some.map(|gap| self.residual(gap).abs() as f32), 0.75)
            .map_or(0.0, |off| f64::from(off) / 1.15)
    }

    /// Iteratively reweighted least squares, by Gauss and Seidel's sweeps. Returns the deviation of a
    /// gap within a word.
    fn solve(&mut self, x_height: f64) -> f64 {
        let widths = |is_spaced: bool| {
            median(
                self.gaps
                    .iter()
                    .filter(|gap| gap.space.is_some() == is_spaced)
                    .map(|gap| gap.width),
            )
        };
        let bearing = widths(false).unwrap_or(0.15 * x_height) / 2.0;
        let (first_space, space) = (2 * self.sorts, widths(true).unwrap_or(0.0) - 2.0 * bearing);
        self.values[..first_space].fill(bearing);
        self.values[first_space..].fill(space);
        let mut uses = vec![Vec::new(); self.values.len()];
        for (index, gap) in self.gaps.iter().enumerate() {
            self.unknowns(gap).for_each(|unknown| uses[unknown].push(index));
        }
        let (least, mut stretch) = (LEAST_NOISE * x_height, x_height);
        for _ in 0..ROUNDS.0 {
            let within = self.noise(false).max(least);
            let noises = [within, self.noise(true).max(within)];
            for index in 0..self.gaps.len() {
                let (off, noise) = (
                    self.residual(&self.gaps[index]),
                    noises[usize::from(self.gaps[index].space.is_some())],
                );
                self.gaps[index].weight =
                    1.0 / (noise * noise) / (1.0 + (off / (3.0 * noise)).powi(2)).powi(2);
            }
            for _ in 0..ROUNDS.1 {
                let space = self.spaces().sum::<f64>() / self.spaces().count().max(1) as f64;
                for (unknown, uses) in uses.iter().enumerate() {
                    let (usual, spread) = if unknown < first_space {
                        (bearing, BEARING_SPREAD * x_height)
                    } else {
                        (space, stretch)
                    };
                    let (mut pull, mut total) = (
                        (usual - self.values[unknown]) / (spread * spread),
                        1.0 / (spread * spread),
                    );
                    for gap in uses.iter().map(|&index| &self.gaps[index]) {
                        (pull, total) =
                            (pull + gap.weight * self.residual(gap), total + gap.weight);
                    }
                    self.values[unknown] += pull / total;
                }
            }
            // Where the lines are not justified, their spaces draw together into one.
            let middle = median(self.spaces()).unwrap_or(0.0);
            stretch = median(self.spaces().map(|space| (space - middle).abs()))
                .map_or(least, |off| (1.5 * off).max(least));
        }
        // The gaps cannot tell a left bearing from a right one, so the two get the same median.
        let used = |side: usize| {
            median(
                (side..first_space)
                    .step_by(2)
                    .filter(|&k| !uses[k].is_empty())
                    .map(|k| self.values[k]),
            )
        };
        let shift = used(0).zip(used(1)).map_or(0.0, |(left, right)| (right - left) / 2.0);
        for (unknown, value) in
            self.values[..first_space].iter_mut().enumerate().filter(|(k, _)| !uses[*k].is_empty())
        {
            *value += if unknown % 2 == 0 { shift } else { -shift };
        }
        self.noise(false).max(least)
    }
}
