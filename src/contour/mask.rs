//! Which pixels count as ink: those over half, and the ridges of hairlines that never get there.

use std::borrow::Cow;

use rayon::prelude::*;

use super::hairline::join_hairlines;
use super::{EdgeRule, Sampling};
use crate::image::Bits;
use crate::ink::{Coverage, Ink};

/// Rows that one thread takes at a time; a glyph fits in one such band.
const BAND: usize = 256;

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
        let blank = vec![0; width];
        let mut padded: [Vec<u8>; 3] = std::array::from_fn(|_| vec![0; width + 4]);
        let mut flags = vec![0; width.next_multiple_of(64)];
        let mut words = Vec::new();
        for y in top..height.min(top + BAND) {
            let rows: [&[u8]; 5] = std::array::from_fn(|k| match (y + k).checked_sub(2) {
                Some(y) if y < height => &levels[y * width..][..width],
                _ => &blank[..],
            });
            if rows[2].iter().fold(0, |most, &level| level.max(most)) < contrasts[0].min(128) {
                words.resize(words.len() + flags.len() / 64, 0);
                continue;
            }
            for (copy, row) in padded.iter_mut().zip(&rows[1..]) {
                copy[2..width + 2].copy_from_slice(row);
            }
            classify(&padded, [rows[0], rows[4]], contrasts, &mut flags[..width]);
            words.extend(flags.as_chunks().0.iter().map(pack));
        }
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

/// Sets a flag to 1 for each ink pixel of the middle one of five rows. The inner three are given
/// with two pixels of paper at either end.
fn classify(inner: &[Vec<u8>; 3], outer: [&[u8]; 2], contrasts: [u8; 2], flags: &mut [u8]) {
    let width = flags.len();
    let shifts = |row: usize| -> [&[u8]; 5] { std::array::from_fn(|k| &inner[row][k..][..width]) };
    let [a, e] = outer.map(|row| &row[..width]);
    let [_, north_west, b, north_east, _] = shifts(0);
    let [f, g, level, h, i] = shifts(1);
    let [_, south_west, d, south_east, _] = shifts(2);
    for x in 0..width {
        let (column, row) =
            ([a[x], b[x], level[x], d[x], e[x]], [f[x], g[x], level[x], h[x], i[x]]);
        let ridge = prominence(column).max(prominence(row));
        let valley = prominence(column.map(|v| !v)).max(prominence(row.map(|v| !v)));
        let flipped = if level[x] >= 128 {
            (valley > contrasts[1]) & (valley > ridge)
        } else {
            // The pale pixel at any square corner stands out along a diagonal, so that counts half.
            let ground = north_west[x].max(south_east[x]).min(north_east[x].max(south_west[x]));
            let ridge = ridge.max(level[x].saturating_sub(ground) / 2);
            (ridge > contrasts[0]) & (ridge > valley - valley / 4)
        };
        flags[x] = u8::from((level[x] >= 128) ^ flipped);
    }
}

/// How far the middle level rises above the ground on both sides; 0 unless it is the peak.
#[inline(always)]
fn prominence([a, b, level, d, e]: [u8; 5]) -> u8 {
    if level >= b.max(d) { level.saturating_sub(a.min(b).max(d.min(e))) } else { 0 }
}

/// Packs 64 flags of 0 or 1 into a word, the first flag lowest.
fn pack(flags: &[u8; 64]) -> u64 {
    // The product gathers bit 0 of each of eight bytes in the top byte.
    let byte =
        |eight: &[u8; 8]| u64::from_le_bytes(*eight).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    flags.as_chunks().0.iter().rev().fold(0, |word, eight| word << 8 | byte(eight))
}
