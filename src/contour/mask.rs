//! Which pixels count as ink: those over half, and the ridges of hairlines that never get there.

use std::borrow::Cow;

use rayon::prelude::*;

use super::hairline::join_hairlines;
use super::{EdgeRule, Sampling};
use crate::image::Bits;
use crate::ink::{Coverage, Ink};
use crate::numeric::lanes::vectorized;

/// Rows that one thread takes at a time; a glyph fits in one such band.
const BAND: usize = 256;

/// Pixels that are classified at a time: a word of them.
const BLOCK: usize = 64;

/// The pixels that the contours go around.
///
/// A pixel that stands out from both its neighbours along a row, a column or a diagonal lies on
/// a hairline and is ink however pale it is. One that sinks below both lies in a thin gap and is
/// paper. Where it does both, the clearer of the two decides.
pub(crate) fn mask<'a>(ink: &'a Ink, edge: EdgeRule, sampling: &Sampling) -> Cow<'a, Bits> {
    let levels = match &ink.coverage {
        Coverage::Bilevel(bits) => return Cow::Borrowed(bits),
        Coverage::Grey(levels) => levels,
    };
    let (width, height) = (ink.width, ink.height);
    let contrasts = match edge {
        EdgeRule::Coverage => {
            [sampling.ridge, sampling.valley].map(|least| (255.0 * (least + 4.0 * ink.noise)) as u8)
        }
        EdgeRule::Level => [u8::MAX; 2],
    };
    let band = |top: usize| -> Vec<u64> {
        crate::watch::check();
        let (rows, stride) = (top..height.min(top + BAND), width.next_multiple_of(BLOCK) + 4);
        // The last five rows, each with paper at either end.
        let mut ring = vec![0; 5 * stride];
        let mut words = Vec::with_capacity(rows.len() * width.div_ceil(BLOCK));
        vectorized(
            #[inline(always)]
            || {
                for newest in rows.start..rows.end + 4 {
                    let copy = &mut ring[newest % 5 * stride + 2..][..width];
                    match newest.checked_sub(2).filter(|&y| y < height) {
                        Some(y) => copy.copy_from_slice(&levels[y * width..][..width]),
                        None => copy.fill(0),
                    }
                    let starts = [1, 2, 3, 4, 5].map(|k| (newest + k) % 5 * stride);
                    for x in (0..width).step_by(BLOCK).filter(|_| newest >= rows.start + 4) {
                        let near = |k: usize| &ring[starts[k] + x..][..BLOCK + 4];
                        words.push(classify(
                            [near(0), near(1), near(2), near(3), near(4)],
                            contrasts,
                        ));
                    }
                }
            },
        );
        words
    };
    let bands: Vec<Vec<u64>> = if height <= BAND {
        vec![band(0)]
    } else {
        (0..height).into_par_iter().step_by(BAND).map(band).collect()
    };
    let mut bits = Bits::new(width, height);
    let rows = bands.iter().flat_map(|words| words.chunks(width.div_ceil(64).max(1)));
    for (y, row) in rows.enumerate() {
        bits.row_mut(y).copy_from_slice(row);
    }
    if edge == EdgeRule::Coverage && ink.noise == 0.0 {
        join_hairlines(&mut bits, ink);
    }
    Cow::Owned(bits)
}

/// A bit for each ink pixel in a block of the middle one of five rows, which are given with two more
/// pixels at either end.
#[inline(always)]
fn classify([a, b, own, d, e]: [&[u8]; 5], contrasts: [u8; 2]) -> u64 {
    let most = own[2..BLOCK + 2].iter().fold(0, |most, &level| level.max(most));
    if most < contrasts[0].min(128) {
        return 0;
    }
    let mut flags = [0; BLOCK];
    for (x, flag) in flags.iter_mut().enumerate() {
        let level = own[x + 2];
        let column = [a[x + 2], b[x + 2], level, d[x + 2], e[x + 2]];
        let row = [own[x], own[x + 1], level, own[x + 3], own[x + 4]];
        let negated = |[a, b, c, d, e]: [u8; 5]| [!a, !b, !c, !d, !e];
        let ridge = prominence(column).max(prominence(row));
        let valley = prominence(negated(column)).max(prominence(negated(row)));
        let is_gap = (valley > contrasts[1]) & (valley > ridge);
        // The pale pixel at any square corner stands out along a diagonal, so that counts half.
        let ground = b[x + 1].max(d[x + 3]).min(b[x + 3].max(d[x + 1]));
        let ridge = ridge.max(level.saturating_sub(ground) / 2);
        let is_hairline = (ridge > contrasts[0]) & (ridge > valley - valley / 4);
        *flag = u8::from((level >= 128) & !is_gap | (level < 128) & is_hairline);
    }
    let mut word = [0];
    Bits::pack(&flags, &mut [0; 8], &mut word);
    word[0]
}

/// How far the middle level rises above the ground on both sides; 0 unless it is the peak.
#[inline(always)]
fn prominence([a, b, level, d, e]: [u8; 5]) -> u8 {
    level.saturating_sub(a.min(b).max(d.min(e))) & u8::from(level >= b.max(d)).wrapping_neg()
}
