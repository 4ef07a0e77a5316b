//! Writes an outline font, with a file for each format.

mod cff;
mod face;
mod glyph;
mod layout;
mod marks;
mod metrics;
mod names;
mod ranges;
mod sfnt;
mod strike;
mod style;
mod substitution;
mod svg;
mod truetype;
mod ufo;

use std::path::Path;

use serde::{Deserialize, Serialize};

pub(crate) use face::Face;
pub(crate) use names::Names;

use crate::error::{Error, Result};
use crate::output;

/// Glyphs that an OpenType file holds besides `.notdef`: its count has 16 bits.
const MAX_OPENTYPE_GLYPHS: usize = 65_534;

/// Brotli's strongest setting takes seconds a megabyte, so larger fonts than this, in bytes, get
/// its next best method.
const MAX_BYTES_FOR_BEST_BROTLI: usize = 1 << 20;

/// A format in which an outline font can be saved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum FontFormat {
    /// OpenType with quadratic TrueType outlines.
    Ttf,
    /// OpenType with cubic CFF outlines.
    Otf,
    /// The TrueType font compressed for the web.
    Woff2,
    /// A Unified Font Object 3 folder, for font editors.
    Ufo,
    /// A folder with an SVG file for each glyph.
    SvgFolder,
    /// OpenType with bitmap strikes and no outlines, for FreeType. The font must have been
    /// converted with [`ConvertOptions::strikes`](crate::font::ConvertOptions::strikes).
    Otb,
}

impl FontFormat {
    /// The format that a path's extension names. A path without one, or a folder, takes SVG files.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let extension = path.extension().map(|text| text.to_string_lossy().to_ascii_lowercase());
        let folder = path.to_string_lossy().ends_with(std::path::is_separator) || path.is_dir();
        match extension.as_deref() {
            Some("ttf") => Ok(Self::Ttf),
            Some("otf") => Ok(Self::Otf),
            Some("woff2") => Ok(Self::Woff2),
            Some("otb") => Ok(Self::Otb),
            Some("ufo") => Ok(Self::Ufo),
            Some(other) if !folder => Err(Error::option(format!(
                "cannot write a font as .{other}; use .ttf, .otf, .woff2, .otb or .ufo, or name a \
                 folder for an SVG of each glyph"
            ))
            .in_file(path)),
            _ => Ok(Self::SvgFolder),
        }
    }

    /// Fails if the format cannot hold strikes and the font has them, or the other way round.
    pub(crate) fn check_strikes(self, has_strikes: bool) -> Result<()> {
        let cause = match (self, has_strikes) {
            (Self::Otb, false) => "an OTB holds only strikes, so convert the font with those",
            (Self::Ttf | Self::Otb, _) | (_, false) => return Ok(()),
            _ => "this format cannot hold bitmap strikes; write a .ttf or .otb, or drop --strikes",
        };
        Err(Error::option(cause))
    }

    /// Fails if the format cannot hold this many glyphs and a `.notdef`.
    pub(crate) fn check_glyph_count(self, count: usize) -> Result<()> {
        if count <= MAX_OPENTYPE_GLYPHS || matches!(self, Self::Ufo | Self::SvgFolder) {
            return Ok(());
        }
        Err(Error::limit(format!(
            "{count} glyphs are over the limit of {MAX_OPENTYPE_GLYPHS} that an OpenType font \
             holds; choose a subset with --chars or --unicodes"
        )))
    }
}

pub(crate) fn save(face: &Face, path: &Path, format: FontFormat) -> Result<()> {
    format.check_strikes(!face.strikes.is_empty())?;
    match format {
        FontFormat::Ufo => ufo::save(face, path),
        FontFormat::SvgFolder => svg::save(face, path),
        _ => output::write_file(path, &to_bytes(face, format)?),
    }
}

pub(crate) fn to_bytes(face: &Face, format: FontFormat) -> Result<Vec<u8>> {
    let font = uncompressed(face, format)?;
    if format == FontFormat::Woff2 { to_woff2(&font) } else { Ok(font) }
}

/// Compresses a TrueType font.
pub(crate) fn to_woff2(font: &[u8]) -> Result<Vec<u8>> {
    let quality = if font.len() <= MAX_BYTES_FOR_BEST_BROTLI { 11 } else { 9 };
    ttf2woff2::encode(font, quality.into()).map_err(unwritable)
}

/// The content of a file, where WOFF2 is the TrueType font that it holds.
pub(crate) fn uncompressed(face: &Face, format: FontFormat) -> Result<Vec<u8>> {
    format.check_glyph_count(face.glyphs.len() - 1)?;
    format.check_strikes(!face.strikes.is_empty())?;
    match format {
        FontFormat::Ttf | FontFormat::Woff2 => truetype::font(face),
        FontFormat::Otb => truetype::bitmap_font(face),
        FontFormat::Otf => cff::font(face),
        FontFormat::Ufo | FontFormat::SvgFolder => {
            Err(Error::option("this format is a folder, so it can only be saved to a path"))
        }
    }
}

/// The error for something that a format has no room for.
fn unwritable(cause: impl std::fmt::Display) -> Error {
    Error::unsupported(format!("the font does not fit the format: {cause}"))
}

/// The error for a glyph with more points than a format holds.
fn too_intricate(name: &str, limit: &str) -> Error {
    Error::limit(format!(
        "the outline of glyph {name:?} is over the limit of {limit}; leave it out with --chars or \
         --unicodes, or write a .ufo"
    ))
}
