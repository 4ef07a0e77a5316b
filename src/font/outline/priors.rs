//! What the font and the character say about a glyph that its pixels do not.

use super::boundary::StraightRun;
use super::merge::Scale;
use super::promise;
use crate::font::model::{BitmapFont, Glyph, Picture};

/// Glyphs on which the width of stems is measured.
const SAMPLE: usize = 200;

/// Pixels to the em under which a curve has too few steps to need more than one arc.
const SMALLEST_MERGED: f64 = 18.0;

/// Pixels to the em from which a font is more likely sampled from outlines than drawn by the pixel.
const SMALLEST_SAMPLED: f64 = 28.0;

/// Pixels to the em from which FreeType flattens curves roughly, up to where a font's units are too
/// coarse to allow for that.
const DRAWN_ROUGHLY: std::ops::RangeInclusive<f64> = 24.0..=128.0;

/// Ideographs and the scripts around them start here, and keep to no baseline or x-height.
const FIRST_EAST_ASIAN: char = '\u{2e80}';

/// What is expected of one glyph's outline. Coordinates are the picture's.
#[derive(Clone, Debug)]
pub(super) struct GlyphPriors {
    /// The font's usual stem width in pixels.
    pub stem: i32,
    /// How far from the centres of pixels to draw.
    pub margin: f64,
    /// What counts as noise when pieces are merged. A small font has nothing to merge.
    pub scale: Option<Scale>,
    /// Whether the extremes of curves may lie anywhere between two rows of centres.
    pub sampled: bool,
    /// Whether FreeType draws the font's native size with its rough 1-bit rasteriser.
    pub drawn_roughly: bool,
    /// Whether the character is a cross. Five pixels are one, and otherwise a dot.
    pub cross: bool,
    /// The y of the baseline, the x-height and the cap height, for letters that keep to them.
    guides: Option<[f64; 3]>,
    /// The left, top, right and bottom of the cell, for a character that joins its neighbours.
    cell: Option<[i32; 4]>,
}

/// Measurements of a whole font.
pub(super) struct FontPriors {
    stem: i32,
    margin: f64,
    size: f64,
    heights: [f64; 3],
    ascent: i32,
    descent: i32,
}

impl FontPriors {
    pub fn new(font: &BitmapFont, unit: u16) -> Self {
        let heights = [0.0, font.x_height.unwrap_or(0.0), font.cap_height.unwrap_or(0.0)];
        Self {
            stem: stem(font),
            margin: promise::margin(unit.into()),
            size: font.pixel_size.into(),
            heights,
            ascent: font.ascent,
            descent: font.descent,
        }
    }

    pub fn of(&self, glyph: &Glyph) -> GlyphPriors {
        let is = |test: fn(char) -> bool| glyph.chars.iter().any(|&c| test(c));
        let right = glyph.advance as i32 - glyph.left;
        let cell = [-glyph.left, glyph.top - self.ascent, right, glyph.top + self.descent];
        let mut heights = self.heights;
        // A capital or a figure ends at the x-height only by chance.
        if is(|c| c.is_uppercase() || c.is_ascii_digit()) {
            heights[1] = heights[0];
        }
        GlyphPriors {
            stem: self.stem,
            margin: self.margin,
            scale: (self.size >= SMALLEST_MERGED && !is(joins_neighbours)).then(|| Scale {
                line: 0.2 * self.size,
                stray: (self.size / 70.0).clamp(0.3, 0.9),
                margin: self.margin,
            }),
            sampled: self.size >= SMALLEST_SAMPLED,
            drawn_roughly: DRAWN_ROUGHLY.contains(&self.size),
            cross: is(|c| matches!(c, '+' | '±' | '†' | '‡' | '⁺' | '₊' | '∓' | '⊕' | '＋')),
            guides: (!is(|c| c >= FIRST_EAST_ASIAN))
                .then(|| heights.map(|height| f64::from(glyph.top) - height)),
            cell: is(joins_neighbours).then_some(cell),
        }
    }
}

impl GlyphPriors {
    /// Whether letters end at this height.
    pub fn is_guide(&self, y: f64) -> bool {
        self.guides.is_some_and(|guides| guides.contains(&y))
    }

    /// Whether a run lies where the next cell's character carries the stroke on.
    pub fn meets_neighbour(&self, run: &StraightRun) -> bool {
        let axis = usize::from(run.step[1] == 0);
        self.cell
            .is_some_and(|cell| run.start[axis] <= cell[axis] || run.start[axis] >= cell[axis + 2])
    }
}

/// Box drawing but for its diagonals, the pieces of tall brackets and integrals, and the joining
/// scripts: Arabic, Syriac and N'Ko.
fn joins_neighbours(c: char) -> bool {
    matches!(u32::from(c), 0x2500..=0x2570 | 0x2574..=0x257f | 0x2320..=0x2321 | 0x239b..=0x23b3
        | 0x0620..=0x064a | 0x0710..=0x072f | 0x07ca..=0x07ea | 0xfb50..=0xfdff | 0xfe70..=0xfefc)
}

/// Whether a character is a pattern of rectangles that tiles with its neighbours: dashed and
/// straight box drawing, blocks, shades, sextants and octants. Its pixels are its design.
pub(super) fn is_mosaic(c: char) -> bool {
    matches!(u32::from(c), 0x2500..=0x256c | 0x2574..=0x259f | 0x1cd00..=0x1cde5
        | 0x1fb00..=0x1fb3b | 0x1fb70..=0x1fb97)
}

/// The commonest length of a row of ink in the font's letters.
fn stem(font: &BitmapFont) -> i32 {
    let is_letter = |glyph: &&Glyph| glyph.chars.iter().any(|c| c.is_alphabetic());
    let mut sample: Vec<&Glyph> = font.glyphs.iter().filter(is_letter).take(SAMPLE).collect();
    if sample.is_empty() {
        sample.extend(font.glyphs.iter().take(SAMPLE));
    }
    let mut counts = [0_usize; 64];
    for glyph in sample {
        let Picture::Raster(ink) = &glyph.picture else { continue };
        for y in 0..ink.height as i32 {
            let mut length = 0;
            for x in 0..=ink.width as i32 {
                if ink.level(x, y) >= 128 {
                    length += 1;
                } else if length > 0 {
                    counts[std::mem::take(&mut length).min(counts.len() - 1)] += 1;
                }
            }
        }
    }
    (1..counts.len()).rev().max_by_key(|&length| counts[length]).unwrap_or(1) as i32
}
