//! Finds which lines of the text a page shows, and which way up it is.

use std::f64::consts::PI;

use rayon::prelude::*;

use super::cuts::Slices;
use super::layout::{LEAST_HEIGHT, Layout};
use super::proportions::Proportions;
use super::skew::Marks;
use super::slant::Leaning;
use super::strip::Strip;
use super::transcript::TextLine;
use crate::image::Plane;
use crate::watch;

/// The cost of a letter under which a line of text is taken to be a line of the page. A true pair
/// costs about 0.4 if its letters stand apart and 1.6 if all touch; a false one costs 2.5 or more.
const LIKELY: f32 = 2.4;

/// Fewer letters than the first are too few to confirm one another, so they must cost under the second.
const UNCONFIRMED: (f32, f32) = (200.0, 1.6);

/// The width of an `n` in x-heights, from a condensed face to a wide one.
const N_WIDTHS: std::ops::Range<f32> = 0.45..1.9;

/// The x-height in pixels at which lines are paired.
const X_HEIGHT: f64 = 16.0;

/// The cap height of an ordinary text face over its x-height.
const CAPITALS: f64 = 1.45;

/// A way up is taken at once if it gains this share of what a flawless page would.
const CONVINCING: f32 = 0.55;

/// The lines of a page, and what they say.
pub(super) struct Pairing {
    pub layout: Layout,
    /// In the page's pixels.
    pub x_height: f64,
    pub slant: f64,
    /// The index of a row and that of its line of text, in order.
    pub pairs: Vec<(usize, usize)>,
    gain: f32,
    /// The letters that the page seems to have, over all its rows.
    letters: f32,
}

impl Pairing {
    /// `sorts` has the proportions of each sort.
    pub fn of(
        page: &Plane,
        marks: &Marks,
        text: &[&TextLine],
        sorts: &[Proportions],
    ) -> Option<Self> {
        let [across, down] = marks.directions();
        let mut best: Option<Self> = None;
        for angle in [across, across + PI, down, down + PI] {
            let layout = Layout::of(&marks.lettering(angle), angle);
            let Some(own) = layout.and_then(|layout| Self::along(page, layout, text, sorts)) else {
                continue;
            };
            let typed: usize = text.iter().map(|line| line.letters.len()).sum();
            if own.gain > CONVINCING * LIKELY * own.letters.min(typed as f32) {
                return Some(own);
            }
            best = best.filter(|best| best.gain >= own.gain).or(Some(own));
        }
        best
    }

    fn along(
        page: &Plane,
        layout: Layout,
        text: &[&TextLine],
        sorts: &[Proportions],
    ) -> Option<Self> {
        watch::check();
        let letters = || text.iter().flat_map(|line| &line.letters);
        let is_capitals = 10 * letters().filter(|letter| sorts[letter.sort].is_tall()).count()
            > 8 * letters().count();
        let x_height = if is_capitals { layout.height / CAPITALS } else { layout.height };
        if x_height < LEAST_HEIGHT {
            return None;
        }
        let factor = (x_height / X_HEIGHT).max(1.0) as usize;
        let reduced = if factor > 1 { page.reduced(factor) } else { page.borrowed() };
        let to_page = kurbo::Affine::scale(1.0 / factor as f64) * layout.to_page;
        let strip = |row| Strip::of(&reduced, row, to_page, X_HEIGHT / x_height, X_HEIGHT);
        let strips: Vec<_> = layout.rows.par_iter().map(strip).collect();
        let leanings: Vec<_> = strips.par_iter().map(|strip| Leaning::of(&strip.patch())).collect();
        let slant = Leaning::together(&leanings).slant();
        let gains = |strip: &Strip| {
            let slices = Slices::of(strip, slant);
            let gain = |line: &&TextLine| {
                let width: f32 = line.letters.iter().map(|letter| sorts[letter.sort].width).sum();
                let could_be = N_WIDTHS.contains(&(slices.width() / width));
                if could_be {
                    LIKELY * line.letters.len() as f32 - slices.cut(&line.letters, sorts).cost
                } else {
                    0.0
                }
            };
            (text.iter().map(gain).collect::<Vec<_>>(), slices.width())
        };
        let (gains, widths): (Vec<_>, Vec<f32>) = strips.par_iter().map(gains).unzip();
        let (pairs, gain) = in_order(&gains, text.len());
        let paired = pairs.iter().map(|pair| text[pair.1].letters.len()).sum::<usize>() as f32;
        if paired < UNCONFIRMED.0 && gain <= (LIKELY - UNCONFIRMED.1) * paired {
            return None;
        }
        let pairs = with_gaps_filled(&pairs);
        let letters = widths.iter().sum();
        Some(Self { layout, x_height, slant, pairs, gain, letters })
    }
}

/// The pairs of a row and a column, both rising, with the most gain in all, and that gain.
fn in_order(gains: &[Vec<f32>], columns: usize) -> (Vec<(usize, usize)>, f32) {
    let mut best = vec![vec![0.0f32; columns + 1]; gains.len() + 1];
    for (i, row) in gains.iter().enumerate().rev() {
        for j in (0..columns).rev() {
            best[i][j] = (row[j] + best[i + 1][j + 1]).max(best[i + 1][j]).max(best[i][j + 1]);
        }
    }
    let (mut i, mut j, mut pairs) = (0, 0, Vec::new());
    while i < gains.len() && j < columns {
        if gains[i][j] > 0.0 && best[i][j] == gains[i][j] + best[i + 1][j + 1] {
            pairs.push((i, j));
            (i, j) = (i + 1, j + 1);
        } else if best[i][j] == best[i + 1][j] {
            i += 1;
        } else {
            j += 1;
        }
    }
    (pairs, best[0][0])
}

/// Also pairs the rows and columns that lie between two pairs, where there are as many of each. Their
/// letters may be too clogged to be told by their proportions, and the templates will judge them.
fn with_gaps_filled(pairs: &[(usize, usize)]) -> Vec<(usize, usize)> {
    let from = |[(i, j), (k, l)]: &[(usize, usize); 2]| {
        let (i, j, count) = (*i, *j, if k - i == l - j { k - i } else { 1 });
        (0..count).map(move |step| (i + step, j + step))
    };
    pairs.array_windows().flat_map(from).chain(pairs.last().copied()).collect()
}
