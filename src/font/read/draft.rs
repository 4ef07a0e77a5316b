//! A font as a reader leaves it: with the file's own codes, and gaps where the file is silent.

use super::options::list_sizes;
use crate::error::{Error, Result};
use crate::font::charset::windows_name;
use crate::font::model::{BitmapFont, Glyph, Kern, Picture};
use crate::ink::Ink;
use crate::limits::{
    MAX_FONT_PIXELS, MAX_GLYPH_SIDE, MAX_GLYPHS, MAX_KERNING_PAIRS, MAX_METRIC, MAX_STRIKES,
};
use crate::watch;

/// Bytes kept of a glyph's name: twice what PostScript allows.
pub(super) const MAX_NAME_BYTES: usize = 255;

/// Examples that a warning gives before it trails off.
const EXAMPLES: usize = 5;

/// What a file says about the character set of its codes.
#[derive(Clone, Debug)]
pub(super) enum Codes {
    /// It names the set, which may be one that we do not know.
    Stated(String),
    /// It names none, and this one is usual for its format.
    Assumed(&'static str),
    /// It names none.
    Unstated,
}

impl Codes {
    /// A Windows character set, by its number or its word.
    pub fn windows(set: &str) -> Self {
        match windows_name(set) {
            // This means the DOS code page of whichever machine shows the font.
            name if name == "OEM" => Self::Assumed("cp437"),
            name => Self::Stated(name),
        }
    }
}

/// Where the baseline of a font goes whose file has none.
#[derive(Clone, Copy, Debug)]
pub(super) struct Floating {
    /// How many flat-footed letters it takes to place the baseline under them.
    pub letters: usize,
    /// The baseline's height above the cells' bottom in a font with too few such letters.
    pub otherwise: i32,
}

#[derive(Debug)]
pub(super) struct FontDraft {
    /// An empty family, a pixel size of 0, and an ascent and descent of 0 mean unknown.
    pub font: BitmapFont,
    pub charset: Codes,
    /// Each code with the index of its glyph.
    pub codes: Vec<(u32, usize)>,
    /// The code whose glyph stands in for missing characters.
    pub default_code: Option<u32>,
    /// Set if the glyphs' cells stand on y = 0 because the file has no baseline.
    pub floating: Option<Floating>,
    /// The advance of a space to add if the font has none.
    pub space: Option<f64>,
    /// Whether the reader has picked this font by size from those in its file.
    pub has_strikes: bool,
    pixels: u64,
}

impl FontDraft {
    pub fn new(charset: Codes) -> Self {
        Self {
            font: BitmapFont::regular(),
            charset,
            codes: Vec::new(),
            default_code: None,
            floating: None,
            space: None,
            has_strikes: false,
            pixels: 0,
        }
    }

    /// A draft whose codes are code points.
    pub fn unicode() -> Self {
        Self::new(Codes::Stated("Unicode".into()))
    }

    /// A draft for the cells of a text screen, which are all alike and have no baseline.
    pub fn console(charset: Codes, height: usize) -> Self {
        let mut draft = Self::new(charset);
        draft.font.monospaced = Some(true);
        (draft.font.pixel_size, draft.font.ascent) = (height as u32, height as i32);
        // VGA's 16 rows have 4 below the baseline.
        draft.floating = Some(Floating { letters: 3, otherwise: height as i32 / 4 });
        draft
    }

    pub fn warn(&mut self, warning: impl Into<String>) {
        self.font.warnings.push(warning.into());
    }

    /// Notes that a strike was picked, and warns if the user did not choose among several sizes.
    pub fn report_strikes(&mut self, sizes: &[u32], wanted: Option<u32>) {
        let size = self.font.pixel_size;
        self.has_strikes = true;
        self.font.sizes_in_file = sizes.to_vec();
        if wanted.is_none() && sizes.iter().any(|&other| other != size) {
            let sizes = list_sizes(sizes);
            self.warn(format!(
                "converted the largest of the strikes ({sizes}); --size picks another"
            ));
        }
    }

    /// Warns if the file has other strikes of the size that was picked.
    pub fn report_twins(&mut self, sizes: &[u32]) {
        let size = self.font.pixel_size;
        if let alike @ 2.. = sizes.iter().filter(|&&other| other == size).count() {
            let twins = count(alike - 1, "other font");
            self.warn(format!(
                "converted the first font of {size} px, and left out {twins} of that size"
            ));
        }
    }

    /// Warns that the outlines will look stretched if a pixel's sides differ by more than 2%.
    pub fn check_resolution(&mut self, x: f64, y: f64) {
        if x > 0.0 && y > 0.0 && (x / y - 1.0).abs() > 0.02 {
            self.warn(format!(
                "the font was made for {x:.0} x {y:.0} dpi; its pixels are drawn square"
            ));
        }
    }

    /// Counts a picture against the limits. Call it before allocating the picture.
    pub fn reserve(&mut self, width: usize, height: usize) -> Result<()> {
        watch::check();
        check_glyph_size(width, height)?;
        // A 1-bit row takes 8 bytes at least, so a narrower one counts as 8 grey pixels.
        self.pixels += (width.max(8) * height) as u64;
        if self.pixels > MAX_FONT_PIXELS {
            let limit = MAX_FONT_PIXELS / 1_000_000;
            return Err(Error::limit(format!(
                "the glyphs together are over the font pixel limit of {limit} megapixels"
            )));
        }
        Ok(())
    }

    /// Adds a glyph, and returns its index.
    pub fn push(&mut self, code: Option<u32>, glyph: Glyph) -> Result<usize> {
        watch::check();
        let index = self.font.glyphs.len();
        check_glyph_count(index + 1)?;
        check_metric("advance", glyph.advance)?;
        check_metric("left bearing", glyph.left.into())?;
        check_metric("top bearing", glyph.top.into())?;
        self.codes.extend(code.map(|code| (code, index)));
        self.font.glyphs.push(glyph);
        Ok(index)
    }

    /// Adds a kerning pair. Of two for the same glyphs, the first counts.
    pub fn kern(&mut self, left: usize, right: usize, amount: f64) -> Result<()> {
        watch::check();
        check_metric("kerning", amount)?;
        check_pair_count(self.font.kerning.len() + 1)?;
        self.font.kerning.push(Kern { left, right, amount });
        Ok(())
    }
}

/// A glyph without a name or a character.
pub(super) fn raster(ink: Ink, left: i32, top: i32, advance: f64) -> Glyph {
    Glyph::new(Picture::Raster(ink), left, top, advance)
}

/// A glyph that fills its cell and stands on y = 0.
pub(super) fn cell(ink: Ink) -> Glyph {
    let (width, height) = (ink.width as f64, ink.height as i32);
    raster(ink, 0, height, width)
}

/// Sets the underline by the y of its top edge and its thickness. FontForge often states lengths
/// that are not pixels, so a line that lies over an em away or is over half an em thick is not set.
pub(super) fn set_underline(font: &mut BitmapFont, position: Option<i32>, thickness: Option<i32>) {
    let em = if font.pixel_size == 0 { MAX_METRIC.cast_unsigned() } else { font.pixel_size };
    if position.is_none_or(|y| y.unsigned_abs() <= em)
        && thickness.is_none_or(|pixels| pixels.unsigned_abs() <= em.div_ceil(2))
    {
        font.underline_position = position;
        font.underline_thickness = thickness.filter(|&pixels| pixels > 0);
    }
}

pub(super) fn check_strike_count(count: usize) -> Result<()> {
    if count > MAX_STRIKES {
        return Err(Error::limit(format!("the file is over the limit of {MAX_STRIKES} strikes")));
    }
    Ok(())
}

pub(super) fn check_glyph_size(width: usize, height: usize) -> Result<()> {
    if width.max(height) > MAX_GLYPH_SIDE as usize {
        return Err(Error::limit(format!(
            "{width} x {height} pixels is over the glyph size limit of {MAX_GLYPH_SIDE} a side"
        )));
    }
    Ok(())
}

pub(super) fn check_glyph_count(count: usize) -> Result<()> {
    if count > MAX_GLYPHS {
        return Err(Error::limit(format!(
            "{count} glyphs is over the glyph count limit of {MAX_GLYPHS}"
        )));
    }
    Ok(())
}

pub(super) fn check_pair_count(count: usize) -> Result<()> {
    if count > MAX_KERNING_PAIRS {
        return Err(Error::limit(format!(
            "the font is over the kerning limit of {MAX_KERNING_PAIRS} pairs"
        )));
    }
    Ok(())
}

pub(super) fn check_metric(name: &str, pixels: f64) -> Result<()> {
    if pixels.abs() <= f64::from(MAX_METRIC) {
        return Ok(());
    }
    Err(Error::limit(format!(
        "the {name} of {pixels} pixels is over the font metric limit of {MAX_METRIC}"
    )))
}

/// `1 glyph` or `3 glyphs`.
pub(super) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The first few of some items, for a warning.
pub(super) fn examples(items: impl IntoIterator<Item = String>) -> String {
    let mut items: Vec<_> = items.into_iter().take(EXAMPLES + 1).collect();
    if let Some(surplus) = items.get_mut(EXAMPLES) {
        *surplus = "...".into();
    }
    items.join(", ")
}
