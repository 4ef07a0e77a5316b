//! From a bitmap font to an outline font that is ready to save.

use std::path::Path;

use kurbo::{Affine, BezPath};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::model::BitmapFont;
use super::outline::{Drawer, Style};
use super::write::{self, Face, FontFormat};
use crate::drawing::Figures;
use crate::error::{Error, Result};
use crate::watch;

/// The date of a font when nobody gives one, so that the same input always gives the same bytes:
/// the start of the year 2000, in seconds since 1970.
const DEFAULT_DATE: i64 = 946_684_800;

/// The last second of the year 9999, past which a UFO cannot write a date.
const LAST_DATE: i64 = 253_402_300_799;

/// The share of what is left of a watched run that drawing the glyphs takes. Saving usually follows.
const CONVERTING: f64 = 0.9;

/// Options for [`convert`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ConvertOptions {
    /// How pixels become outlines.
    pub style: Style,
    /// The date written into the font, in seconds since 1970. `None` takes it from the environment
    /// variable `SOURCE_DATE_EPOCH`, and without that uses 1 January 2000.
    pub source_date: Option<i64>,
    /// Whether to embed the source's bitmaps, as a strike for each of its sizes. Such a font can be
    /// saved as [`FontFormat::Ttf`] or [`FontFormat::Otb`].
    pub strikes: bool,
}

/// A converted font.
///
/// Glyphs are indexed as in the [`BitmapFont`] it came from.
#[derive(Clone, Debug)]
pub struct OutlineFont {
    face: Face,
    figures: Vec<Figures>,
    warnings: Vec<String>,
}

/// Draws every glyph of a bitmap font as an outline.
///
/// Fails if the font is too large for 16-bit coordinates, if the date is not valid, or if strikes
/// are asked for and no size can be one.
pub fn convert(font: &BitmapFont, options: &ConvertOptions) -> Result<OutlineFont> {
    convert_with_progress(font, options, &|_| {})
}

/// Like [`convert`], and calls `progress` from any thread with the number of glyphs just finished.
pub fn convert_with_progress(
    font: &BitmapFont,
    options: &ConvertOptions,
    progress: &(dyn Fn(usize) + Sync),
) -> Result<OutlineFont> {
    let date = date(options)?;
    let drawer = Drawer::new(font, options.style)?;
    let (outlines, figures) = watch::part(CONVERTING, || {
        let meter = watch::Meter::new(font.glyphs.len());
        let draw = |glyph| {
            watch::check();
            let drawn = drawer.draw(glyph);
            progress(1);
            meter.advance(1);
            drawn
        };
        font.glyphs.par_iter().map(draw).unzip()
    });
    let mut face = Face::new(font, outlines, drawer.unit(), date);
    let warnings = if options.strikes { face.add_strikes(font)? } else { Vec::new() };
    Ok(OutlineFont { face, figures, warnings })
}

fn date(options: &ConvertOptions) -> Result<i64> {
    let variable = std::env::var_os("SOURCE_DATE_EPOCH").filter(|text| !text.is_empty());
    let (name, text) = match (options.source_date, variable) {
        (Some(date), _) => ("the source date", date.to_string()),
        (None, Some(text)) => ("SOURCE_DATE_EPOCH", text.to_string_lossy().into_owned()),
        (None, None) => return Ok(DEFAULT_DATE),
    };
    text.trim().parse().ok().filter(|date| (0..=LAST_DATE).contains(date)).ok_or_else(|| {
        Error::option(format!("{name} is {text:?}, but must be a count of seconds since 1970"))
    })
}

impl OutlineFont {
    /// Writes the font to a file or folder. A failure leaves what was there before.
    pub fn save(&self, path: impl AsRef<Path>, format: FontFormat) -> Result<()> {
        write::save(&self.face, path.as_ref(), format).map_err(|error| error.in_file(path))
    }

    /// The font as a file's content. Fails for the formats that are folders.
    pub fn to_bytes(&self, format: FontFormat) -> Result<Vec<u8>> {
        write::to_bytes(&self.face, format)
    }

    /// The pixel sizes of the embedded strikes, smallest first.
    pub fn strike_sizes(&self) -> Vec<u32> {
        self.face.strikes.iter().map(|strike| strike.size.into()).collect()
    }

    /// What could not be kept while converting, a sentence each. Those from reading are in
    /// [`BitmapFont::warnings`].
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Font units to the em.
    pub fn units_per_em(&self) -> u16 {
        self.face.metrics.units_per_em
    }

    /// Font units to a pixel of the source.
    pub fn units_per_pixel(&self) -> u16 {
        self.face.unit
    }

    /// The number of glyphs, not counting the `.notdef` that is added.
    pub fn glyph_count(&self) -> usize {
        self.figures.len()
    }

    /// A glyph's lines and cubics in the source's pixels, from its origin and with y up.
    /// Outlines run anticlockwise and holes clockwise.
    pub fn outline(&self, index: usize) -> Option<BezPath> {
        let glyph = &self.face.glyphs[*self.face.ids.get(index)?];
        Some(Affine::scale(1.0 / f64::from(self.face.unit)) * glyph.outline.path())
    }

    /// Counts and fit errors over all glyphs.
    pub fn figures(&self) -> Figures {
        let mut total = Figures::default();
        for glyph in &self.figures {
            total.contours += glyph.contours;
            total.lines += glyph.lines;
            total.curves += glyph.curves;
            total.corners += glyph.corners;
            total.mean_error += glyph.mean_error;
            total.max_error = total.max_error.max(glyph.max_error);
        }
        total.mean_error /= self.figures.iter().filter(|f| f.contours > 0).count().max(1) as f64;
        total
    }

    /// Like [`to_bytes`](Self::to_bytes), where WOFF2 is the TrueType font that it holds.
    pub(crate) fn uncompressed(&self, format: FontFormat) -> Result<Vec<u8>> {
        write::uncompressed(&self.face, format)
    }

    pub(crate) fn glyph_figures(&self, index: usize) -> Figures {
        self.figures[index]
    }

    pub(crate) fn glyph_name(&self, index: usize) -> &str {
        &self.face.glyphs[self.face.ids[index]].name
    }

    /// Such as `Regular` or `Condensed Bold Italic`.
    pub(crate) fn style_name(&self) -> &str {
        &self.face.names.style
    }
}
