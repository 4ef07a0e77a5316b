//! Shares a line's ink among its letters by their proportions alone.
//!
//! Along the slant of the stems, the ink is cut into slices at every gap and every thin place. Dynamic
//! programming then gives each letter the run of slices that suits it best.

use std::ops::Range;

use super::patch::{Frame, Patch};
use super::proportions::Proportions;
use super::strip::Strip;
use super::transcript::Letter;

/// In x-heights: the thickest ink that is cut, and the narrowest slice.
const CUT: (f32, f32) = (0.5, 0.16);

/// What a cut through ink costs, and what each x-height of its thickness adds.
const CUT_COST: (f32, f32) = (0.8, 3.0);

/// What a gap inside a letter costs, and what each x-height of its width adds.
const BREAK_COST: (f32, f32) = (1.0, 12.0);

/// The gap in x-heights between the widest within a word and the narrowest between two.
const WORD_GAP: f32 = 0.36;

/// What a letter without ink costs, or a letter's worth of ink without one, or a space without a gap.
const MISMATCH: f32 = 6.0;

/// The most slices in a letter.
const MOST_SLICES: usize = 9;

/// How far a letter may lie from its place by the widths of those before it: a share of the line,
/// and a number of letters.
const DRIFT: (f32, f32) = (0.08, 4.0);

/// Ink between two cuts. Lengths are in x-heights, and heights are above the baseline.
#[derive(Clone, Copy, Default)]
struct Slice {
    left: f32,
    right: f32,
    top: f32,
    bottom: f32,
    area: f32,
    /// The thickness of the ink that was cut at its left, if any.
    cut: f32,
    /// The width of all the slices before it.
    before: f32,
}

/// The slices of a line, from left to right.
pub(super) struct Slices {
    all: Vec<Slice>,
    slant: f64,
}

/// The slices that each letter has, and how unlikely that is.
pub(super) struct Cutting {
    pub runs: Vec<Range<usize>>,
    pub cost: f32,
}

impl Slices {
    pub fn of(strip: &Strip, slant: f64) -> Self {
        let (frame, unit) = (strip.frame(), strip.x_height as f32);
        // For each column along the slant: its ink, and the first and the last row of that.
        let mut columns = vec![(0.0, i32::MAX, i32::MIN); frame.width()];
        for run in strip.marks().runs {
            let y = run.y as i32 + frame.top;
            for x in run.xs {
                let column = &mut columns
                    [upright(x, y, slant).clamp(0.0, (frame.width() - 1) as f64) as usize];
                *column = (column.0 + 1.0 / unit, column.1.min(y), column.2.max(y + 1));
            }
        }
        let ink = |x: usize| columns.get(x).map_or(0.0, |column| column.0);
        let smooth = |x: usize| ink(x.wrapping_sub(1)) + 2.0 * ink(x) + ink(x.wrapping_add(1));
        let reach = (CUT.1 * unit).round() as usize;
        let is_thinnest = |x: usize| {
            let is_under =
                |k: usize| smooth(x) < smooth(x.wrapping_sub(k)) && smooth(x) <= smooth(x + k);
            ink(x) < CUT.0 && (1..=reach).all(is_under)
        };
        let (mut all, mut before): (Vec<Slice>, f32) = (Vec::new(), 0.0);
        for (x, &(ink_here, top, bottom)) in columns.iter().enumerate().filter(|(_, c)| c.0 > 0.0) {
            let (left, top, bottom) = (x as f32 / unit, -top as f32 / unit, -bottom as f32 / unit);
            let is_joined = ink(x.wrapping_sub(1)) > 0.0;
            if !is_joined || is_thinnest(x) {
                let cut = if is_joined { ink_here } else { 0.0 };
                all.push(Slice { left, top, bottom, cut, before, ..Slice::default() });
            }
            if let Some(slice) = all.last_mut() {
                (slice.top, slice.bottom) = (slice.top.max(top), slice.bottom.min(bottom));
                (slice.right, slice.area) = (left + 1.0 / unit, slice.area + ink_here / unit);
            }
            before += 1.0 / unit;
        }
        Self { all, slant }
    }

    /// The width of the ink without its gaps, in x-heights.
    pub fn width(&self) -> f32 {
        self.all.last().map_or(0.0, |last| last.before + last.right - last.left)
    }

    /// The width of a run of slices in x-heights, unless it is empty.
    pub fn span(&self, run: &Range<usize>) -> Option<f32> {
        let run = &self.all[run.clone()];
        Some(run.last()?.right - run[0].left)
    }

    /// The likeliest way to give the slices to some letters. `sorts` has the proportions of each sort.
    pub fn cut(&self, letters: &[Letter], sorts: &[Proportions]) -> Cutting {
        let (slices, count) = (&self.all, self.all.len());
        let unit =
            self.width() / letters.iter().map(|letter| sorts[letter.sort].width).sum::<f32>();
        let letter_area = slices.iter().map(|slice| slice.area).sum::<f32>() / letters.len() as f32;
        let skip = |slice: &Slice| MISMATCH * (0.05 + 1.5 * slice.area / letter_area).min(1.0);
        // For so many letters and so many slices: the least cost, and the slices before the last step.
        // A step that took no letter has them negated.
        let mut table = vec![vec![(f32::INFINITY, 0); count + 1]; letters.len() + 1];
        table[0][0].0 = 0.0;
        let (mut expected, drift) = (0.0, DRIFT.0 * self.width() + DRIFT.1 * unit);
        for k in 0..=letters.len() {
            let first = slices.partition_point(|slice| slice.before < expected - drift);
            let last = slices.partition_point(|slice| slice.before <= expected + drift);
            let (done, ahead) = table.split_at_mut(k + 1);
            let row = &mut done[k];
            for start in 0..last.min(count) {
                let cost = row[start].0 + skip(&slices[start]);
                if cost < row[start + 1].0 {
                    row[start + 1] = (cost, !(start as i32));
                }
            }
            let Some(letter) = letters.get(k) else { break };
            let (sort, next) = (&sorts[letter.sort], &mut ahead[0]);
            let is_spaced = k > 0 && letters[k - 1].word != letter.word;
            for start in (first.saturating_sub(1)..=last).filter(|&start| row[start].0.is_finite())
            {
                let so_far =
                    row[start].0 + if k > 0 { self.parting(start, is_spaced) } else { 0.0 };
                let costs = self.letters_from(start, sort, unit).map(|cost| so_far + cost);
                for (to, cost) in
                    next[start..].iter_mut().zip([row[start].0 + MISMATCH].into_iter().chain(costs))
                {
                    if cost < to.0 {
                        *to = (cost, start as i32);
                    }
                }
            }
            expected += unit * sort.width;
        }
        let (cost, mut runs, mut end) = (table[letters.len()][count].0, Vec::new(), count);
        while cost.is_finite() && runs.len() < letters.len() {
            let step = table[letters.len() - runs.len()][end].1;
            runs.extend((step >= 0).then_some(step as usize..end));
            end = if step >= 0 { step } else { !step } as usize;
        }
        runs.reverse();
        Cutting { runs, cost }
    }

    /// The cost of ending a letter before a slice, with or without a space.
    fn parting(&self, slice: usize, is_spaced: bool) -> f32 {
        let (Some(before), Some(after)) =
            (self.all.get(slice.wrapping_sub(1)), self.all.get(slice))
        else {
            return 0.0;
        };
        let gap = (after.left - before.right) / WORD_GAP;
        let cut = if after.cut > 0.0 { CUT_COST.0 + CUT_COST.1 * after.cut } else { 0.0 };
        // Old print has spaces before its stops that nobody types.
        cut + MISMATCH
            * if is_spaced { 0.7 * (1.0 - gap).max(0.0) } else { 0.6 * (gap - 1.0).clamp(0.0, 1.0) }
    }

    /// The cost of a letter that has one slice from `start` on, then two, and so on.
    fn letters_from(
        &self,
        start: usize,
        sort: &Proportions,
        unit: f32,
    ) -> impl Iterator<Item = f32> {
        let slices = &self.all[start..self.all.len().min(start + MOST_SLICES)];
        let (mut top, mut bottom, mut breaks) = (f32::MIN, f32::MAX, 0.0);
        slices.iter().enumerate().map_while(move |(k, slice)| {
            (top, bottom) = (top.max(slice.top), bottom.min(slice.bottom));
            if k > 0 && slice.cut == 0.0 {
                let gap = slice.left - slices[k - 1].right;
                breaks += if sort.has_gaps && gap < WORD_GAP {
                    0.0
                } else {
                    BREAK_COST.0 + BREAK_COST.1 * gap
                };
            }
            let excess = ((slice.right - slices[0].left) / (unit * sort.width)).ln();
            (k == 0 || excess < 4.0 * sort.spread)
                .then(|| breaks + sort.width_cost(excess) + sort.height_cost(top, bottom))
        })
    }

    /// The ink of each letter. A mark goes whole to the letter that has most of it, overhang and all.
    pub fn pictures(&self, strip: &Strip, cutting: &Cutting) -> Vec<Option<Patch>> {
        let (marks, frame, unit) = (strip.marks(), strip.frame(), strip.x_height as f32);
        let mut owners = vec![None; self.all.len()];
        for (letter, run) in cutting.runs.iter().enumerate() {
            owners[run.clone()].fill(Some(letter));
        }
        let owner = |x: usize, row: usize| {
            let at = (upright(x, row as i32 + frame.top, self.slant).floor() as f32 + 0.5) / unit;
            owners[self.all.partition_point(|slice| slice.left <= at).saturating_sub(1)]
        };
        let claims = marks.tally(|claims: &mut Vec<Option<usize>>, run| {
            claims.extend(run.xs.clone().map(|x| owner(x, run.y)))
        });
        let mut areas = vec![0; cutting.runs.len()];
        claims.iter().flatten().flatten().for_each(|&letter| areas[letter] += 1);
        let sole = |mut claims: Vec<Option<usize>>| {
            claims.sort_unstable();
            let mut shares: Vec<_> =
                claims.chunk_by(|a, b| a == b).map(|part| (part.len(), part[0])).collect();
            shares.sort_unstable();
            let (_, most) = shares.pop()?;
            // It is shared if it is much of another letter.
            let is_slight = |&(area, letter): &(usize, Option<usize>)| {
                letter.is_none_or(|k| 3 * area < areas[k])
            };
            shares.iter().all(is_slight).then_some(most)
        };
        let soles: Vec<_> = claims.into_iter().map(sole).collect();
        let mut pixels = vec![Vec::new(); cutting.runs.len()];
        for run in &marks.runs {
            for x in run.xs.clone() {
                if let Some(letter) = soles[run.patch].unwrap_or_else(|| owner(x, run.y)) {
                    pixels[letter].push((x as i32, run.y as i32 + frame.top));
                }
            }
        }
        let ink = strip.patch();
        pixels.iter().map(|own| picture(&ink, own, unit)).collect()
    }
}

/// Where the middle of a pixel lies once the stems are upright.
fn upright(x: usize, y: i32, slant: f64) -> f64 {
    x as f64 + 0.5 + slant * f64::from(y)
}

/// Some marked pixels of a strip with their blurred fringe, and without any other mark.
fn picture(ink: &Patch, pixels: &[(i32, i32)], x_height: f32) -> Option<Patch> {
    let fringe = (0.12 * x_height).round() as i32;
    let one = |&(x, y): &(i32, i32)| Frame { left: x, top: y, right: x + 1, bottom: y + 1 };
    let frame = pixels.iter().map(one).reduce(Frame::union)?.grown(fringe);
    let mut own = Patch::new(frame);
    for (x, y) in pixels {
        own.values[(y - frame.top) as usize * frame.width() + (x - frame.left) as usize] = 1.0;
    }
    let ink = ink.framed(frame);
    let all = ink.clone().map(|share| f32::from(share >= super::strip::MARKED));
    let near = |marks: &Patch| marks.blurred(fringe as f32 / 2.0);
    let shares = near(&own).zip(&near(&all), |own, all| own / (all + 0.01));
    Some(ink.zip(&shares.zip(&own, f32::max), |ink, share| ink * share))
}
