//! A font from glyphs that the caller holds in memory.

use std::collections::HashSet;

use rayon::prelude::*;

use super::cursor::Within;
use super::draft::{FontDraft, cell, raster};
use super::{ReadOptions, finish, images};
use crate::error::{Error, Result};
use crate::font::model::BitmapFont;
use crate::image::Image;
use crate::ink::{self, Hints};

/// The picture of one character, for [`BitmapFont::from_glyphs`].
#[derive(Clone, Debug)]
pub struct BitmapGlyph {
    character: char,
    image: Image,
    /// Its left edge, top edge and advance.
    place: Option<(i32, i32, f64)>,
}

impl BitmapGlyph {
    /// A glyph that fills a cell: it advances by the image's width, and the bottoms of all cells line up.
    pub fn new(character: char, image: Image) -> Self {
        Self { character, image, place: None }
    }

    /// Puts the image's left edge `left` pixels right of the origin and its top edge `top` pixels above
    /// the baseline, and has the glyph advance by `advance`.
    #[must_use]
    pub fn placed(self, left: i32, top: i32, advance: f64) -> Self {
        Self { place: Some((left, top, advance)), ..self }
    }
}

impl BitmapFont {
    /// Makes a font of glyphs in memory. Their dark parts are the ink, unless [`ReadOptions::invert`] says
    /// otherwise.
    ///
    /// If no glyph is [placed](BitmapGlyph::placed), the baseline is found under the letters and a space
    /// is added. Otherwise the cells among them stand on the baseline.
    ///
    /// ```
    /// use punchcut::Image;
    /// use punchcut::font::{BitmapFont, BitmapGlyph, ReadOptions};
    ///
    /// let stem = BitmapGlyph::new('l', Image::from_grey(1, 7, vec![0; 7])?).placed(1, 7, 3.0);
    /// let mut options = ReadOptions::default();
    /// (options.family, options.pixel_size) = (Some("Stick".into()), Some(10));
    /// let font = BitmapFont::from_glyphs([stem], &options)?;
    /// assert_eq!(font.chars().collect::<String>(), "l");
    /// # Ok::<(), punchcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If there is no glyph, if two have one character, if one is over a limit, or if an option is for
    /// another kind of source.
    pub fn from_glyphs(
        glyphs: impl IntoIterator<Item = BitmapGlyph>,
        options: &ReadOptions,
    ) -> Result<Self> {
        options.check()?;
        if options.reads_scans() || options.grid.or(options.cell).is_some() {
            return Err(Error::option("single glyphs take no --grid, --cell, --text or --boxes"));
        }
        let glyphs: Vec<_> = glyphs.into_iter().collect();
        let (mut draft, mut seen) = (FontDraft::unicode(), HashSet::new());
        let label = |glyph: &BitmapGlyph| format!("glyph {:?}", glyph.character);
        for glyph in &glyphs {
            if !seen.insert(glyph.character) {
                return Err(Error::input("there are two of it")).within(|| label(glyph));
            }
            draft.reserve(glyph.image.width, glyph.image.height).within(|| label(glyph))?;
        }
        let hints = Hints { invert: options.invert.or(Some(false)), ..options.hints() };
        let inks: Vec<_> =
            glyphs.par_iter().map(|glyph| ink::separate(&glyph.image, hints)).collect();
        let mut cleaned = Vec::new();
        for (glyph, (ink, has_dropped)) in glyphs.iter().zip(inks) {
            cleaned.extend(has_dropped.then(|| format!("{:?}", glyph.character)));
            let drawn = match glyph.place {
                Some((left, top, advance)) => raster(ink, left, top, advance),
                None => cell(ink),
            };
            draft.push(Some(glyph.character.into()), drawn).within(|| label(glyph))?;
        }
        images::report_dropped(&mut draft, cleaned);
        if !glyphs.is_empty() && glyphs.iter().all(|glyph| glyph.place.is_none()) {
            images::lay_out(&mut draft, options.left_bearing.or(options.right_bearing).is_some())?;
        }
        finish::finish(draft, "", options)
    }
}
