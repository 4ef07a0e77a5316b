//! The smooth style for a 1-bit glyph: each part is drawn on its own, and put in its place.
//!
//! A part's outline depends on nothing but its pixels and its clues, and it is drawn in a standard
//! one of its four mirror images. So equal parts get equal outlines wherever they occur.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use kurbo::{Affine, BezPath, Line, ParamCurve, Rect, Shape, Vec2};
use linesweeper::BinaryOp;

use super::boundary::{point, polygon};
use super::character::Character;
use super::parts::{Division, Part};
use super::priors::{Clues, FontPriors};
use super::promise::{Chords, Curves, Errors};
use super::symmetry::Flip;
use super::target::{self, MeasuredOutline};
use super::{Outline, smooth, vector};
use crate::font::model::{BitmapFont, Glyph};
use crate::image::Bits;

/// The gap between an accent and the letter that it rests on, and half the diagonal of the square
/// that is kept free round a corner where parts touch, in pixels.
const GAP: f64 = 0.3;

/// Parts that are remembered before all are forgotten: one for each glyph of the largest OpenType font,
/// and some tens of megabytes.
const REMEMBERED: usize = 1 << 16;

/// The most pixels in the box of a part that is worth remembering.
const LARGEST_REMEMBERED: usize = 32 * 32;

/// Draws the 1-bit glyphs of one font.
pub(super) struct Assembler {
    priors: FontPriors,
    /// Font units to a pixel.
    unit: f64,
    drawn: Mutex<HashMap<(Bits, Clues), Arc<MeasuredOutline>>>,
}

impl Assembler {
    pub fn new(font: &BitmapFont, unit: u16) -> Self {
        Self { priors: FontPriors::new(font, unit), unit: unit.into(), drawn: Mutex::default() }
    }

    /// Draws a glyph. `place` takes its picture's pixels to font units.
    pub fn outline(&self, glyph: &Glyph, bits: &Bits, place: Affine) -> MeasuredOutline {
        let character = Character::new(glyph.chars.iter().copied().min().unwrap_or_default());
        let division = Division::new(bits, &character, self.priors.letter_under(&character));
        let drawn = self.divided(glyph, &character, &division, place);
        let chords = || Chords::new(&drawn.0, Curves::Cubic, place.inverse());
        if !division.is_close() || chords().faults(bits).is_empty() {
            return drawn;
        }
        // Drawn together, the contours give way to each other.
        self.divided(glyph, &character, &Division::whole(bits), place)
    }

    fn divided(
        &self,
        glyph: &Glyph,
        character: &Character,
        division: &Division,
        place: Affine,
    ) -> MeasuredOutline {
        let character = &character.in_parts(division.parts.len());
        let heights = || division.parts.iter().map(|part| part.bits.height());
        let tallest = heights().max();
        let one_body = heights().filter(|&height| Some(height) == tallest).count() == 1;
        let (mut outlines, mut errors) = (Vec::new(), Errors::default());
        for part in &division.parts {
            let body = one_body && Some(part.bits.height()) == tallest;
            let clues = self.priors.clues(glyph, character, part, body);
            let (outline, own) = self.part(part, &clues, place);
            outlines.push(kept_apart(outline, part, division, place));
            errors = errors.with(own);
        }
        (Outline::joined(&outlines), errors)
    }

    fn part(&self, part: &Part, clues: &Clues, place: Affine) -> MeasuredOutline {
        let (bits, flipped) = (&part.bits, |flip| clues.flipped(flip, &part.bits));
        let order = |a: &Flip, b: &Flip| {
            a.words(bits).cmp(b.words(bits)).then_with(|| flipped(*a).cmp(&flipped(*b)))
        };
        let flip = Flip::ALL.into_iter().min_by(order).expect("four images");
        let key = (flip.bits(bits), flipped(flip));
        let own_place = Affine::scale_non_uniform(self.unit, -self.unit);
        let memory = || self.drawn.lock().unwrap_or_else(PoisonError::into_inner);
        let known = memory().get(&key).cloned();
        let drawn = known.unwrap_or_else(|| {
            let priors = self.priors.of(&key.0, key.1.clone());
            let drawn = Arc::new(smooth::outline(&key.0, &priors, own_place));
            if key.0.width() * key.0.height() <= LARGEST_REMEMBERED {
                let mut memory = memory();
                if memory.len() >= REMEMBERED {
                    memory.clear();
                }
                memory.insert(key, drawn.clone());
            }
            drawn
        });
        let origin = Affine::translate(point(part.origin).to_vec2());
        (drawn.0.moved(place * origin * flip.affine(&part.bits) * own_place.inverse()), drawn.1)
    }
}

/// A part's outline without what it has near the places where it touches another part.
fn kept_apart(outline: Outline, part: &Part, division: &Division, place: Affine) -> Outline {
    let diamond = [(GAP, 0.0), (0.0, GAP), (-GAP, 0.0), (0.0, -GAP)].map(Vec2::from);
    let around = |&corner| polygon(&diamond.map(|offset| point(corner) + offset));
    let mut gaps: Vec<BezPath> = division.corners.iter().map(around).collect();
    if let Some(y) = division.seam.filter(|&y| part.origin[1] < y).map(f64::from) {
        let (left, width) = (f64::from(part.origin[0]), part.bits.width() as f64);
        gaps.push(Rect::new(left - 1.0, y - GAP, left + width + 1.0, y + 1.0).to_path(0.0));
    }
    gaps.into_iter().fold(outline, |outline, gap| {
        let (path, gap) = (outline.path(), place * gap);
        let mut sides = gap.segments().map(|side| Line::new(side.start(), side.end()));
        if sides.all(|side| path.segments().all(|segment| segment.intersect_line(side).is_empty()))
        {
            return outline;
        }
        target::rounded(&vector::combined(&path, &gap, BinaryOp::Difference), place)
    })
}
