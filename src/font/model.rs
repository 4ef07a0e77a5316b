//! The one model of a bitmap font. Every reader fills it, and nothing after knows the file format.
//!
//! Lengths are in the font's pixels. x runs right from the glyph's origin, y up from the baseline.

use std::collections::{HashMap, HashSet};

use kurbo::{Affine, BezPath};
use serde::{Deserialize, Serialize};
use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};

use super::evidence::{Evidence, PrintedPage};
use crate::image::Bits;
use crate::ink::Ink;

/// The widest glyph of a fixed-pitch font, in cells. Unifont has a few of four.
const MAX_CELLS: f64 = 4.0;

/// The height of the capitals of an ordinary text face, in ems.
pub(super) const USUAL_CAP_HEIGHT: f64 = 0.7;

/// A bitmap font at one size, with its characters mapped to Unicode.
///
/// [`from_sizes`](Self::from_sizes) makes one that also holds smaller sizes of its face.
#[derive(Clone, Debug, Default)]
pub struct BitmapFont {
    /// Not empty, and without words for the weight or slant.
    pub(crate) family: String,
    /// From 1 to 1000: 400 is regular and 700 bold.
    pub(crate) weight: u16,
    /// OpenType's width class, from 1 to 9: 3 is condensed and 5 normal.
    pub(crate) width_class: u16,
    pub(crate) slant: Slant,
    /// Degrees anticlockwise from the vertical, so negative for an italic.
    pub(crate) italic_angle: Option<f64>,
    pub(crate) copyright: Option<String>,
    /// A notice beside the copyright, usually the licence.
    pub(crate) notice: Option<String>,
    pub(crate) foundry: Option<String>,
    /// As the source words it, such as `15.1.01`.
    pub(crate) version: Option<String>,
    /// Whether the source or the user calls the font monospaced. `None` leaves it to the advances.
    pub(crate) monospaced: Option<bool>,
    /// Pixels to the em, at least 1: the size at which the font draws its bitmaps.
    pub(crate) pixel_size: u32,
    /// Height of a line of text above the baseline.
    pub(crate) ascent: i32,
    /// Depth of a line of text below the baseline, positive downwards.
    pub(crate) descent: i32,
    /// Space between one line's descent and the next line's ascent.
    pub(crate) line_gap: i32,
    /// As stated by the source, or else measured on `x`.
    pub(crate) x_height: Option<f64>,
    /// As stated by the source, or else measured on `H`.
    pub(crate) cap_height: Option<f64>,
    /// The y of the underline's top edge, so zero or negative as a rule.
    pub(crate) underline_position: Option<i32>,
    pub(crate) underline_thickness: Option<i32>,
    /// Index of the glyph that stands in for missing characters: the picture for `.notdef`.
    pub(crate) default_glyph: Option<usize>,
    /// In the source's order. No code point belongs to two of them.
    pub(crate) glyphs: Vec<Glyph>,
    /// Sorted by left and then right glyph, with no pair twice and no amount zero.
    pub(crate) kerning: Vec<Kern>,
    pub(crate) ligatures: Vec<Ligature>,
    /// For each character that has several drawings, their indices. The first has the character.
    pub(crate) variants: Vec<Vec<usize>>,
    /// The pixel sizes of all strikes in the source's file, if its format has several.
    pub(crate) sizes_in_file: Vec<u32>,
    /// The face's other sizes, smallest first. They only become strikes.
    pub(crate) smaller: Vec<BitmapFont>,
    /// The pages that it was made from, if it was.
    pub(crate) printed: Vec<PrintedPage>,
    /// What the reader had to guess or could not keep.
    pub(crate) warnings: Vec<String>,
}

/// How a font's letters lean.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Slant {
    /// Not at all.
    #[default]
    Upright,
    /// To the right, with cursive letter forms.
    Italic,
    /// To the right, with the upright's letter forms.
    Oblique,
}

/// One glyph.
#[derive(Clone, Debug)]
pub(crate) struct Glyph {
    /// The source's name for it, which may be any text and need not be unique.
    pub name: Option<String>,
    /// The characters it draws: none, one or several.
    pub chars: Vec<char>,
    /// Not negative. A whole number, except from TFM widths and SVG files.
    pub advance: f64,
    /// The x of the picture's left edge.
    pub left: i32,
    /// The y of the picture's top edge.
    pub top: i32,
    pub picture: Picture,
    /// What a vector picture was traced from, if it was.
    pub evidence: Option<Box<Evidence>>,
}

/// What a glyph looks like. A point (x, y) of a picture, with y running down as in an image, lies
/// at (`left` + x, `top` − y) in the glyph.
#[derive(Clone, Debug)]
pub(crate) enum Picture {
    /// 1-bit or grey pixels. It may have blank margins, and may be 0 by 0.
    Raster(Ink),
    /// Closed contours from an SVG file or the tracer, filled by the non-zero rule. They may overlap
    /// and may run either way round.
    Vector(BezPath),
}

/// A change to the advance of one glyph when another follows it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Kern {
    /// Index into [`BitmapFont::glyphs`].
    pub left: usize,
    /// Index into [`BitmapFont::glyphs`].
    pub right: usize,
    /// Negative draws the pair closer.
    pub amount: f64,
}

/// One glyph that stands for several in a row. All are indices into [`BitmapFont::glyphs`].
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Ligature {
    pub parts: Vec<usize>,
    pub glyph: usize,
}

impl Glyph {
    /// A glyph without a name or a character.
    pub fn new(picture: Picture, left: i32, top: i32, advance: f64) -> Self {
        Self { name: None, chars: Vec::new(), advance, left, top, picture, evidence: None }
    }

    /// A 1-bit glyph without a name or a character.
    pub fn bilevel(bits: Bits, left: i32, top: i32, advance: f64) -> Self {
        Self::new(Picture::Raster(Ink::bilevel(bits)), left, top, advance)
    }

    /// Moves the picture to the right. Pixels move by the whole part of the distance.
    pub fn shift(&mut self, distance: f64) {
        match &mut self.picture {
            Picture::Raster(_) => self.left += distance as i32,
            Picture::Vector(path) => path.apply_affine(Affine::translate((distance, 0.0))),
        }
        if let Some(evidence) = &mut self.evidence {
            evidence.to_ink *= Affine::translate((-distance, 0.0));
        }
    }

    /// Whether it draws a character and advances.
    pub fn is_spacing(&self) -> bool {
        self.advance > 0.0 && !self.chars.is_empty()
    }

    /// Whether it draws a visible character of ASCII.
    pub fn is_ascii(&self) -> bool {
        self.chars.iter().any(char::is_ascii_graphic)
    }
}

/// Whether a character combines with the one before it and takes no room of its own.
pub(crate) fn is_mark(character: char) -> bool {
    use GeneralCategory::{EnclosingMark, NonspacingMark};
    matches!(character.general_category(), NonspacingMark | EnclosingMark)
}

impl BitmapFont {
    /// A regular, upright font without glyphs.
    pub(crate) fn regular() -> Self {
        Self { weight: 400, width_class: 5, ..Self::default() }
    }

    /// The index of the glyph that draws a character.
    pub(crate) fn find(&self, character: char) -> Option<usize> {
        self.glyphs.iter().position(|glyph| glyph.chars.contains(&character))
    }

    pub(crate) fn glyphs_by_char(&self) -> HashMap<char, &Glyph> {
        self.glyphs.iter().flat_map(|glyph| glyph.chars.iter().map(move |&c| (c, glyph))).collect()
    }

    pub(crate) fn spacing_glyphs(&self) -> impl Iterator<Item = &Glyph> {
        self.glyphs.iter().filter(|glyph| glyph.is_spacing())
    }

    /// The cell width, if every character takes whole cells and those of ASCII take one. That
    /// counts fonts with double-width ideographs and zero-width marks, as terminals need.
    pub(crate) fn whole_cell(&self) -> Option<f64> {
        let cell = self.spacing_glyphs().map(|glyph| glyph.advance).min_by(f64::total_cmp)?;
        let fits = |glyph: &Glyph| {
            let cells = glyph.advance / cell;
            cells.fract() == 0.0 && cells <= if glyph.is_ascii() { 1.0 } else { MAX_CELLS }
        };
        self.spacing_glyphs().all(fits).then_some(cell)
    }

    /// The cell width, if the font has a fixed pitch.
    pub(crate) fn pitch(&self) -> Option<f64> {
        self.whole_cell().filter(|_| self.monospaced != Some(false))
    }

    /// The height of the capitals. Where the source is silent, it is that of an ordinary text face.
    pub(crate) fn cap_height(&self) -> f64 {
        let usual = (USUAL_CAP_HEIGHT * f64::from(self.pixel_size)).round();
        self.cap_height.unwrap_or(usual.min(self.ascent.into()))
    }

    /// Keeps the glyphs that `keep` accepts by their index, the default glyph, and the kerning,
    /// ligatures and variants among them.
    pub(crate) fn retain_glyphs(&mut self, mut keep: impl FnMut(usize, &mut Glyph) -> bool) {
        let mut places = Vec::with_capacity(self.glyphs.len());
        let mut kept = 0;
        self.glyphs.retain_mut(|glyph| {
            let keep = keep(places.len(), glyph) || self.default_glyph == Some(places.len());
            places.push(keep.then_some(kept));
            kept += usize::from(keep);
            keep
        });
        self.default_glyph = self.default_glyph.and_then(|index| places[index]);
        self.kerning.retain_mut(|pair| {
            let moved = places[pair.left].zip(places[pair.right]);
            moved.map(|both| (pair.left, pair.right) = both).is_some()
        });
        let moved = |index: &mut usize| places[*index].map(|place| *index = place).is_some();
        self.ligatures
            .retain_mut(|joined| moved(&mut joined.glyph) && joined.parts.iter_mut().all(moved));
        self.variants.retain_mut(|drawings| drawings.iter_mut().all(moved));
    }

    /// The glyphs that substitutions lead to from those that `is_typed` accepts by their index.
    pub(crate) fn substitutes(&self, is_typed: impl Fn(usize) -> bool) -> HashSet<usize> {
        let joined =
            self.ligatures.iter().filter(|joined| joined.parts.iter().all(|&i| is_typed(i)));
        let varied = self.variants.iter().filter(|drawings| is_typed(drawings[0]));
        joined.map(|joined| joined.glyph).chain(varied.flatten().copied()).collect()
    }

    /// Ends the family name with the pixel size, as in `Terminus 16`, so that several sizes can be
    /// installed side by side. A name whose last word is the size stays as it is.
    pub fn add_size_to_name(&mut self) {
        let size = format!(" {}", self.pixel_size);
        if !self.family.ends_with(&size) {
            self.family += &size;
        }
    }

    /// Whether the converted font is marked as monospaced.
    pub fn is_monospaced(&self) -> bool {
        self.pitch().is_some()
    }

    /// The family name.
    pub fn family(&self) -> &str {
        &self.family
    }

    /// The weight, from 1 to 1000: 400 is regular and 700 bold.
    pub fn weight(&self) -> u16 {
        self.weight
    }

    /// How the letters lean.
    pub fn slant(&self) -> Slant {
        self.slant
    }

    /// Pixels to the em: the size at which the converted font draws the original bitmaps.
    pub fn pixel_size(&self) -> u32 {
        self.pixel_size
    }

    /// The number of glyphs.
    pub fn glyph_count(&self) -> usize {
        self.glyphs.len()
    }

    /// The characters that the font draws, in the order of its glyphs.
    pub fn chars(&self) -> impl Iterator<Item = char> + '_ {
        self.glyphs.iter().flat_map(|glyph| glyph.chars.iter().copied())
    }

    /// What had to be guessed or could not be kept while reading, a sentence each.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}
