//! The proof page of a font: its glyphs over their pixels, and any printed pages set again in it.

use std::collections::HashMap;

use kurbo::{Affine, BezPath};
use rayon::prelude::*;

use super::convert::OutlineFont;
use super::evidence::PrintedPage;
use super::model::{BitmapFont, Picture};
use super::write::FontFormat;
use crate::error::{Error, Result};
use crate::export::proof::{Printed, ProofEntry, font_page};
use crate::image::Bits;
use crate::ink::Ink;

/// A web page on which to check a font: each glyph over its pixels, and a box to type in. It needs the
/// feature `proof`, which is on by default.
///
/// # Errors
///
/// If `converted` has other glyphs than `source`, or does not fit a TrueType file.
pub fn proof(source: &BitmapFont, converted: &OutlineFont) -> Result<String> {
    if source.glyph_count() != converted.glyph_count() {
        return Err(Error::option("the outline font was not converted from this bitmap font"));
    }
    let glyphs =
        (0..source.glyph_count()).into_par_iter().map(|index| glyph(source, converted, index));
    let pages = source.printed.par_iter().map(|page| reset(page, source, converted));
    let title = format!("{} {}", source.family(), converted.style_name());
    let font = converted.to_bytes(FontFormat::Ttf)?;
    Ok(font_page(&title, &font, source.pixel_size().into(), pages.chain(glyphs).collect()))
}

fn glyph(source: &BitmapFont, converted: &OutlineFont, index: usize) -> ProofEntry {
    let glyph = &source.glyphs[index];
    let blank;
    let (ink, to_ink) = match (&glyph.picture, &glyph.evidence) {
        (_, Some(evidence)) => (&evidence.ink, evidence.to_ink),
        (Picture::Raster(ink), _) => (ink, Affine::IDENTITY),
        (Picture::Vector(_), _) => {
            let size = |pixels: f64| pixels.max(1.0).ceil() as usize;
            let height = f64::from(glyph.top + source.descent);
            blank = Ink::bilevel(Bits::new(size(glyph.advance), size(height)));
            (&blank, Affine::IDENTITY)
        }
    };
    let (left, top) = (f64::from(glyph.left), f64::from(glyph.top));
    let to_picture = Affine::new([1.0, 0.0, 0.0, -1.0, -left, top]);
    let path = to_ink * to_picture * converted.outline(index).unwrap_or_default();
    let (name, character) = (converted.glyph_name(index), glyph.chars.first().copied());
    let printed = glyph.evidence.as_ref().and_then(|evidence| evidence.impressions.as_ref());
    let printed = printed.map(|all| Printed {
        counts: [all.kept, all.damaged],
        shown: all.shown.iter().map(|one| (&one.levels[..], one.excess, one.is_kept)).collect(),
    });
    ProofEntry::glyph(name, character, ink, &path, converted.glyph_figures(index), printed)
}

/// A page with each word set from where it starts, by the font's own advances, kerning and ligatures.
fn reset(page: &PrintedPage, source: &BitmapFont, converted: &OutlineFont) -> ProofEntry {
    let coded = source
        .glyphs
        .iter()
        .enumerate()
        .flat_map(|(index, glyph)| glyph.chars.iter().map(move |&c| (c, index)));
    let indices: HashMap<char, usize> = coded.collect();
    let words = page.words.iter().map(|word| {
        let mut rest: Vec<_> = word.text.chars().map(|c| indices.get(&c).copied()).collect();
        let (mut path, mut pen, mut before) = (BezPath::new(), 0.0, None);
        // After a character that the font lacks, the place of the rest is not known.
        while let Some(&Some(first)) = rest.first() {
            let starts = |parts: &[usize]| {
                parts.len() <= rest.len() && parts.iter().zip(&rest).all(|(a, b)| Some(*a) == *b)
            };
            let joined = source
                .ligatures
                .iter()
                .filter(|joined| starts(&joined.parts))
                .max_by_key(|joined| joined.parts.len());
            let (index, length) =
                joined.map_or((first, 1), |joined| (joined.glyph, joined.parts.len()));
            let pair = source
                .kerning
                .binary_search_by_key(&(before, index), |kern| (Some(kern.left), kern.right));
            pen += pair.map_or(0.0, |pair| source.kerning[pair].amount);
            let place = word.to_page * Affine::translate((pen, 0.0)) * Affine::FLIP_Y;
            path.extend(place * converted.outline(index).unwrap_or_default());
            (pen, before) = (pen + source.glyphs[index].advance, Some(index));
            rest.drain(..length);
        }
        (path, word.is_kept)
    });
    let name = page.name.file_name().map_or("page".into(), |name| name.to_string_lossy());
    ProofEntry::reset(&name, &page.picture, words, source.printed.len())
}
