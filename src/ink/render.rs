//! Recognises a clean render, whose levels are exact coverage, and keeps them so.

use super::polarity::{LEAST_CONTRAST, MIDDLE_GREY};
use super::{Coverage, Ink, gamma};
use crate::image::{Bits, Plane, sample};

/// Pixels in the rows that are examined in a large image.
const EXAMINED_PIXELS: usize = 1 << 18;

/// Rows that are examined at the least, however wide they are.
const EXAMINED_ROWS: usize = 64;

/// An image no larger than this many pixels each way is too small to measure as a scan.
const TINY: usize = 32;

/// Hairlines that all stay under this share of black are taken for a pale ink instead.
const FAINTEST_HAIRLINE: f32 = 0.3;

/// The ink of a clean render, or `None` if the image has noise, blur or several inks.
pub(super) fn separate(grey: &Plane) -> Option<Ink> {
    let (width, height) = (grey.width, grey.height);
    let (darkest, paper) = grey.extremes();
    if paper - darkest < LEAST_CONTRAST {
        let all = paper < MIDDLE_GREY;
        return Some(Ink::bilevel(Bits::from_bytes(width, height, &grey.data, |_| all)));
    }
    if grey.data.chunks(4096).all(|part| !has_between(part, darkest, paper)) {
        return Some(Ink::bilevel(Bits::from_bytes(width, height, &grey.data, |v| v == darkest)));
    }
    let census = Census::of(grey, darkest, paper);
    if !census.is_exact(width.max(height) <= TINY) {
        return None;
    }
    // With no pixel wholly inside the ink its darkness is unknown, and black is the likeliest.
    let pale = f32::from(paper - darkest) < FAINTEST_HAIRLINE * f32::from(paper);
    let ink = if census.solid >= 3 || pale { darkest } else { 0 };
    let levels = if let Some(table) = gamma::coverage_table(grey, ink, paper) {
        grey.map(|value| table[usize::from(value)])
    } else if paper - ink == 255 {
        grey.map(|value| !value)
    } else {
        let gain = (255 << 16) / u32::from(paper - ink);
        grey.map(|value| ((u32::from(paper - value) * gain + (1 << 15)) >> 16) as u8)
    };
    Some(Ink::clean(width, height, Coverage::Grey(levels.data.into_owned())))
}

/// Whether an image has exact anti-aliasing, or none.
pub(super) fn is_exact(grey: &Plane, darkest: u8, paper: u8) -> bool {
    Census::of(grey, darkest, paper).is_exact(grey.width.max(grey.height) <= TINY)
}

fn has_between(values: &[u8], low: u8, high: u8) -> bool {
    values.iter().fold(false, |any, &value| any | (value != low) & (value != high))
}

/// Counts of pixels, by what their 3 × 3 neighbourhoods hold.
#[derive(Default)]
struct Census {
    /// Neither paper nor the darkest level.
    partial: usize,
    /// Partial, and far from any edge: grain, ringing or shading.
    stray: usize,
    /// Partial, and beside neither paper nor the darkest level: blur, or very small detail.
    buried: usize,
    /// Partial, yet the darkest of a neighbourhood without paper: the body of a paler ink.
    pale: usize,
    /// At the darkest level and beside no paper, so wholly covered.
    solid: usize,
}

impl Census {
    fn of(grey: &Plane, darkest: u8, paper: u8) -> Self {
        let mut census = Self::default();
        let (mut lows, mut highs, mut scratch) = (vec![0; grey.width], vec![0; grey.width], vec![]);
        let (slight, paler) = ((paper - darkest) / 8, darkest + (paper - darkest) / 4);
        for y in sample(grey.height, EXAMINED_ROWS.max(EXAMINED_PIXELS / grey.width)) {
            let row = grey.row(y);
            if row.iter().fold(255, |low, &value| value.min(low)) == paper {
                continue;
            }
            grey.spread_row(y, 1, u8::min, &mut scratch, &mut lows);
            grey.spread_row(y, 1, u8::max, &mut scratch, &mut highs);
            // Short stretches let the counts be bytes, many of which fit a vector register.
            for ((row, lows), highs) in row.chunks(224).zip(lows.chunks(224)).zip(highs.chunks(224))
            {
                let [mut partial, mut stray, mut buried, mut pale, mut solid] = [0u8; 5];
                for ((&value, &low), &high) in row.iter().zip(lows).zip(highs) {
                    let (between, inside) = ((value != darkest) & (value != paper), high != paper);
                    partial += u8::from(between);
                    stray += u8::from(between & (high - low <= slight));
                    buried += u8::from(inside & (low != darkest));
                    pale += u8::from(inside & (value == low) & (value > paler));
                    solid += u8::from(inside & (value == darkest));
                }
                census.partial += usize::from(partial);
                census.stray += usize::from(stray);
                census.buried += usize::from(buried);
                census.pale += usize::from(pale);
                census.solid += usize::from(solid);
            }
        }
        census
    }

    /// An exact edge has no stray or buried pixel. A blur of half a pixel buries half of them;
    /// the crowded strokes of small type bury up to a third.
    fn is_exact(&self, tiny: bool) -> bool {
        let share = |count: usize| count as f32 / self.partial.max(1) as f32;
        let second_ink = self.pale >= 16 && share(self.pale) > 0.02;
        share(self.stray) < 0.15 && (tiny || share(self.buried) < 0.35 && !second_ink)
    }
}
