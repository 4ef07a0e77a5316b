//! CCITT Group 3 and Group 4 data (ITU-T T.4 and T.6) as rows of bits, mended where it is damaged.
//!
//! The code tables are the `fax` crate's. Its own decoders stop at 65535 pixels and lack two of
//! the four framings that TIFF allows, and neither they nor `hayro-ccitt` go on after a bad line.

mod lines;
mod stream;

use std::ops::Range;

pub(super) use lines::Framing;
use lines::{EmptyRuns, LineOutcome, Lines};

/// Lost rows that are filled from the row beside them; more are left as paper. One bad line spoils
/// up to four, as T.4 codes every fourth on its own.
const MOST_REPEATS: usize = 4;

/// Lines that must overrun the width alike for that to be their encoder's way, and not noise.
const LEAST_HABIT: usize = 3;

/// The coded rows of one strip or tile.
pub(super) struct Fax<'a> {
    pub bytes: &'a [u8],
    pub framing: Framing,
    pub width: usize,
}

/// A line that could not be read.
struct LostLine {
    rows: Range<usize>,
    bits: usize,
    /// Its length in pixels, if its only fault is that it overruns the width.
    overrun: Option<usize>,
}

/// What one pass over the data found.
#[derive(Default)]
struct Pass {
    /// The rows that the data holds, which may be more than there is room for.
    rows: usize,
    gaps: Vec<LostLine>,
    has_empty_runs: bool,
    /// Whether a Group 4 block was closed, as it should be after its last row.
    is_closed: bool,
    /// Whether codes remain after the last row.
    has_more: bool,
}

impl Pass {
    /// What speaks against this reading of the data, given the rows that it drew: first its faults,
    /// and then the pixels that differ from those above them.
    fn doubt(&self, out: &[u8], stride: usize) -> (usize, u64) {
        let miscount = self.rows.abs_diff(out.len() / stride) + usize::from(self.has_more);
        let steps = out.iter().zip(&out[stride..]).map(|(above, own)| (above ^ own).count_ones());
        (self.gaps.len() + miscount, steps.map(u64::from).sum())
    }
}

impl Fax<'_> {
    /// Fills `out` with packed rows in which the black runs are set, and gives the number of rows
    /// that were lost. `paper` is a byte of white pixels.
    pub fn unpack(&self, out: &mut [u8], paper: u8) -> usize {
        let stride = self.width.div_ceil(8);
        let height = out.len() / stride;
        let mut empty_runs = EmptyRuns::Kept;
        let mut pass = self.draw(out, empty_runs, &[]);
        if pass.has_empty_runs {
            let kept = pass.doubt(out, stride);
            pass = self.draw(out, EmptyRuns::Merged, &[]);
            match pass.doubt(out, stride) < kept {
                true => empty_runs = EmptyRuns::Merged,
                false => pass = self.draw(out, empty_runs, &[]),
            }
        }
        let overrun = pass.gaps.first().and_then(|gap| gap.overrun);
        let is_alike = overrun.is_some() && pass.gaps.iter().all(|gap| gap.overrun == overrun);
        if is_alike && pass.gaps.len() >= LEAST_HABIT {
            pass.gaps.clear();
        }
        if !pass.gaps.is_empty() && pass.rows != height && self.framing != Framing::Group4 {
            pass = self.draw(out, empty_runs, &spans(&pass, height));
        }

        let rest = pass.rows.min(height)..height;
        let mut lost: Vec<_> = pass.gaps.iter().map(|gap| gap.rows.clone()).collect();
        if pass.is_closed && lost.is_empty() {
            // Some encoders close the block early and leave the rest white.
            out[rest.start * stride..].fill(0);
        } else {
            lost.push(rest);
        }
        lost.dedup_by(|next, rows| {
            let touches = rows.end == next.start;
            rows.end = if touches { next.end } else { rows.end };
            touches
        });
        let lost = lost.iter().map(|rows| rows.start.min(height)..rows.end.min(height));
        lost.clone().for_each(|rows| mend(out, stride, rows, paper));
        // A gap that stands for no row is damage all the same.
        lost.map(|rows| rows.len()).sum::<usize>().max(pass.gaps.len().min(1))
    }

    /// Draws the lines in turn. The nth that is lost stands for `spans[n]` rows, or else for one.
    fn draw(&self, out: &mut [u8], empty_runs: EmptyRuns, spans: &[usize]) -> Pass {
        let stride = self.width.div_ceil(8);
        let height = out.len() / stride;
        let mut lines = Lines::new(self.bytes, self.framing, self.width, empty_runs);
        let mut pass = Pass::default();
        // Noise may have split lines, and each split is a gap.
        while pass.rows < height + pass.gaps.len().min(height) {
            let (start, mut span) = (lines.position(), 1);
            let line = lines.read();
            match line {
                LineOutcome::Whole => {}
                LineOutcome::Overrun(_) | LineOutcome::Broken => {
                    span = spans.get(pass.gaps.len()).copied().unwrap_or(1);
                    pass.gaps.push(LostLine {
                        rows: pass.rows..pass.rows + span,
                        bits: lines.position() - start,
                        overrun: if let LineOutcome::Overrun(length) = line {
                            Some(length)
                        } else {
                            None
                        },
                    });
                }
                LineOutcome::Closed | LineOutcome::End => {
                    pass.is_closed = line == LineOutcome::Closed;
                    break;
                }
            }
            if let Some(row) = out.get_mut(pass.rows * stride..(pass.rows + 1) * stride) {
                paint(row, lines.last_read(), self.width);
            }
            pass.rows += span;
        }
        Pass { has_empty_runs: lines.has_empty_runs, has_more: lines.has_more(), ..pass }
    }
}

/// The rows that each gap must stand for, if the rest is to keep its place. Noise that makes an
/// end-of-line code splits a line in two, and noise that breaks one joins two into a long one.
fn spans(pass: &Pass, height: usize) -> Vec<usize> {
    let (gaps, mut spans) = (&pass.gaps, vec![1; pass.gaps.len()]);
    // The likeliest to be half a line follows another gap, and is short.
    let mut halves: Vec<_> = (0..gaps.len()).collect();
    halves.sort_by_key(|&i| (i == 0 || gaps[i - 1].rows.end < gaps[i].rows.start, gaps[i].bits));
    halves.iter().take(pass.rows.saturating_sub(height)).for_each(|&i| spans[i] = 0);
    let mut missing = height.saturating_sub(pass.rows);
    let mut bits: usize = gaps.iter().map(|gap| gap.bits).sum();
    for (span, gap) in spans.iter_mut().zip(gaps) {
        let share = (missing as f64 * gap.bits as f64 / bits.max(1) as f64).round() as usize;
        (*span, missing, bits) = (*span + share, missing - share, bits - gap.bits);
    }
    spans
}

/// Fills rows that were lost.
fn mend(out: &mut [u8], stride: usize, rows: Range<usize>, paper: u8) {
    let beside = rows.start.checked_sub(1).unwrap_or(rows.end) * stride;
    if rows.len() <= MOST_REPEATS && beside < out.len() {
        rows.for_each(|y| out.copy_within(beside..beside + stride, y * stride));
    } else {
        out[rows.start * stride..rows.end * stride].fill(paper);
    }
}

/// Sets the bits from each odd change of colour to the next, and clears the rest.
fn paint(row: &mut [u8], changes: &[usize], width: usize) {
    row.fill(0);
    for run in changes.chunks(2) {
        let (start, end) = (run[0], run.get(1).copied().unwrap_or(width));
        // Flips all the bits from the start on, and then all from the end on.
        row[start / 8] ^= 0xFF >> (start % 8);
        if end / 8 > start / 8 {
            let last = (end / 8).min(row.len() - 1);
            row[start / 8 + 1..=last].fill(0xFF);
        }
        if let Some(byte) = row.get_mut(end / 8) {
            *byte ^= 0xFF >> (end % 8);
        }
    }
}
