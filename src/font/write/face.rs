//! Everything that the writers need, worked out once so that all formats agree.

use std::collections::BTreeSet;

use kurbo::Point;

use super::glyph::FaceGlyph;
use super::marks::{MarkAnchor, Side};
use super::metrics::Metrics;
use super::names::{self, Names};
use super::strike::{self, Strike};
use crate::error::Result;
use crate::font::model::{BitmapFont, Ligature, Slant, is_mark};
use crate::font::outline::Outline;

/// An outline font in font units.
#[derive(Clone, Debug)]
pub(crate) struct Face {
    /// Font units to a pixel.
    pub unit: u16,
    /// Seconds since 1970.
    pub date: i64,
    pub weight: u16,
    pub width_class: u16,
    pub slant: Slant,
    pub names: Names,
    pub metrics: Metrics,
    /// `.notdef`, the glyphs that have characters in the order of those, then the rest.
    pub glyphs: Vec<FaceGlyph>,
    /// For each glyph of the source, its index in `glyphs`.
    pub ids: Vec<usize>,
    /// Left glyph, right glyph and amount, sorted.
    pub kerning: Vec<(usize, usize, i16)>,
    /// As in the source, with indices into `glyphs`.
    pub ligatures: Vec<Ligature>,
    /// As in the source, with indices into `glyphs`.
    pub variants: Vec<Vec<usize>>,
    /// The sides of a base to which the font's marks attach, sorted. Empty if it has no marks.
    pub mark_sides: Vec<Side>,
    /// The embedded bitmaps, smallest first.
    pub strikes: Vec<Strike>,
}

impl Face {
    /// Puts a font's facts together with its glyphs' outlines.
    pub fn new(font: &BitmapFont, mut outlines: Vec<Outline>, unit: u16, date: i64) -> Self {
        let units = |pixels: f64| (pixels * f64::from(unit)).round();
        // In the order of their characters, tens of thousands of glyphs are a few ranges in `cmap`.
        let mut order: Vec<usize> = (0..font.glyphs.len()).collect();
        order.sort_by_key(|&i| font.glyphs[i].chars.iter().min().map_or(u32::MAX, |&c| c.into()));
        let names = names::glyph_names(order.iter().map(|&index| &font.glyphs[index]));
        let metrics = Metrics::new(font, unit);
        let mut ids = vec![0; order.len()];
        let mut glyphs = Vec::with_capacity(order.len() + 1);
        for (&index, name) in order.iter().zip(names) {
            ids[index] = glyphs.len() + 1;
            let chars = font.glyphs[index].chars.clone();
            let advance = units(font.glyphs[index].advance) as u16;
            let outline = std::mem::take(&mut outlines[index]);
            let mark = chars.first().filter(|&&c| is_mark(c));
            let mark = mark.map(|&c| MarkAnchor::new(c, advance, &outline, metrics.pitch, unit));
            glyphs.push(FaceGlyph { name, chars, advance, outline, mark });
        }
        let default = font.default_glyph.map(|index| &glyphs[ids[index] - 1]);
        glyphs.insert(0, notdef(default, &metrics, unit));
        let mut kerning: Vec<_> = (font.kerning.iter())
            .map(|kern| (ids[kern.left], ids[kern.right], units(kern.amount) as i16))
            .filter(|&(_, _, amount)| amount != 0)
            .collect();
        kerning.sort_unstable();
        let moved = |indices: &Vec<usize>| indices.iter().map(|&index| ids[index]).collect();
        let ligature =
            |joined: &Ligature| Ligature { parts: moved(&joined.parts), glyph: ids[joined.glyph] };
        let ligatures = font.ligatures.iter().map(ligature).collect();
        let variants = font.variants.iter().map(moved).collect();
        let (weight, width_class, slant) = (font.weight, font.width_class, font.slant);
        let names = Names::new(font);
        let sides: BTreeSet<_> = glyphs.iter().filter_map(|glyph| Some(glyph.mark?.side)).collect();
        Self {
            unit,
            date,
            weight,
            width_class,
            slant,
            names,
            metrics,
            glyphs,
            ids,
            kerning,
            ligatures,
            variants,
            mark_sides: sides.into_iter().collect(),
            strikes: Vec::new(),
        }
    }

    /// Embeds the bitmaps of each size of the source. Returns warnings of those that do not fit.
    pub fn add_strikes(&mut self, font: &BitmapFont) -> Result<Vec<String>> {
        let (strikes, warnings) = strike::strikes(font, &self.glyphs, &self.ids)?;
        self.strikes = strikes;
        Ok(warnings)
    }

    /// Every character, sorted.
    pub fn chars(&self) -> Vec<char> {
        let mut chars: Vec<char> = self.glyphs.iter().flat_map(|g| &g.chars).copied().collect();
        chars.sort_unstable();
        chars
    }
}

/// The glyph for missing characters: the source's own if it shows, and otherwise a hollow box.
fn notdef(default: Option<&FaceGlyph>, metrics: &Metrics, unit: u16) -> FaceGlyph {
    let shows = |glyph: &&FaceGlyph| glyph.advance > 0 && glyph.outline != Outline::default();
    let (advance, outline) = match default.filter(shows) {
        Some(glyph) => (glyph.advance, glyph.outline.clone()),
        None => {
            let size = metrics.units_per_em / unit;
            let advance = metrics.pitch.unwrap_or((size / 2).max(4) * unit);
            let (width, height) = (f64::from(advance), f64::from(metrics.cap_height.max(4)));
            let pen = f64::from((size / 16).max(1) * unit).min(width / 4.0).min(height / 4.0);
            let frame = |inset: f64| {
                let (right, top) = (width - pen - inset, height - inset);
                [(inset, inset), (right, inset), (right, top), (inset, top)].map(Point::from)
            };
            let mut hole = frame(pen);
            hole.reverse();
            (advance, Outline::polygons([frame(0.0), hole]))
        }
    };
    FaceGlyph { name: ".notdef".into(), chars: Vec::new(), advance, outline, mark: None }
}
