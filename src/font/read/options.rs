//! What a user can say about reading a font.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::font::charset::Charset;
use crate::font::model::Slant;
use crate::ink::Hints;
use crate::limits::MAX_METRIC;

/// Options for [`BitmapFont::open`](crate::font::BitmapFont::open). Lengths are in the font's
/// pixels, and `None` keeps what the file says.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Picks the strike with this many pixels to the em. `None` picks the largest.
    pub size: Option<u32>,
    /// The character set of the file's codes, such as `koi8-r` or `cp437`.
    pub encoding: Option<String>,
    /// Reads the input as an image of this many columns and rows of glyphs.
    pub grid: Option<(u32, u32)>,
    /// With `grid`, the pixels between neighbouring cells, across and down. `None` looks for lines.
    pub gutter: Option<(u32, u32)>,
    /// With `grid`, the pixels between the image's edges and the cells, across and down.
    pub margin: Option<(u32, u32)>,
    /// Reads the input as a raw dump or a C array of glyphs with this width and height.
    pub cell: Option<(u32, u32)>,
    /// Reads the input as printed pages that say this, line by line.
    pub text: Option<String>,
    /// Reads the input as letters written in boxes: a form of ours, or any other with `chars`.
    pub boxes: bool,
    /// With `boxes`, takes a grid to be the right way up, whatever it looks like.
    pub upright: bool,
    /// With `boxes`, leaves the letters of a grid that is not our form as uneven in size as they are.
    pub keep_sizes: bool,
    /// With `grid`, the character in each cell, row by row; a line break skips the rest of a row.
    /// With `cell` or `boxes`, the glyphs' characters in order. Otherwise, characters to keep, as for
    /// `unicodes`.
    pub chars: Option<String>,
    /// Code points to keep. With none here and no `chars`, all are kept.
    pub unicodes: Vec<RangeInclusive<u32>>,
    /// Height of the baseline above the bottom of a cell or image. Where the file has no baseline,
    /// `None` finds it from the letters' feet.
    pub baseline: Option<i32>,
    /// Space to the left of each glyph's ink.
    pub left_bearing: Option<i32>,
    /// Space to the right of each glyph's ink.
    pub right_bearing: Option<i32>,
    /// For a sheet or folder, whether the light parts are the ink. `None` works it out.
    pub invert: Option<bool>,
    /// For a sheet or folder, the brightness at which the edge lies, from 0 to 1.
    pub threshold: Option<f64>,
    /// For a sheet or BMFont, whether the letters keep an outline or shadow in another colour.
    pub keep_outline: bool,
    /// The family name.
    pub family: Option<String>,
    /// The weight, from 1 to 1000: 400 is regular and 700 bold.
    pub weight: Option<u16>,
    /// How the letters lean.
    pub slant: Option<Slant>,
    /// Whether the font is monospaced. If it is, odd advances become one cell or two.
    pub monospace: Option<bool>,
    /// The copyright notice.
    pub copyright: Option<String>,
    /// The font's version, such as `1.2`.
    pub version: Option<String>,
    /// Pixels to the em.
    pub pixel_size: Option<u32>,
    /// Height of a line of text above the baseline.
    pub ascent: Option<i32>,
    /// Depth of a line of text below the baseline, positive downwards.
    pub descent: Option<i32>,
    /// Space between lines of text.
    pub line_gap: Option<i32>,
    /// Height of the lower-case letters.
    pub x_height: Option<i32>,
}

impl ReadOptions {
    /// Refuses values that are out of range.
    pub(crate) fn check(&self) -> Result<()> {
        let most = i64::from(MAX_METRIC);
        let ranges = [
            ("weight", self.weight.map(i64::from), 1..=1000),
            ("pixel size", self.pixel_size.map(i64::from), 1..=most),
            ("baseline", self.baseline.map(i64::from), -most..=most),
            ("left bearing", self.left_bearing.map(i64::from), -most..=most),
            ("right bearing", self.right_bearing.map(i64::from), -most..=most),
            ("ascent", self.ascent.map(i64::from), 0..=most),
            ("descent", self.descent.map(i64::from), 0..=most),
            ("line gap", self.line_gap.map(i64::from), 0..=most),
            ("x-height", self.x_height.map(i64::from), 1..=most),
        ];
        for (name, value, range) in ranges {
            if let Some(value) = value.filter(|value| !range.contains(value)) {
                let (low, high) = range.into_inner();
                return Err(Error::option(format!(
                    "the {name} must be from {low} to {high}, not {value}"
                )));
            }
        }
        let fault = if self.threshold.is_some_and(|level| !(0.0..=1.0).contains(&level)) {
            "the threshold must be from 0 to 1"
        } else if self.family.as_ref().is_some_and(|name| name.trim().is_empty()) {
            "the family name is empty"
        } else if self.grid.is_some_and(|(columns, rows)| columns == 0 || rows == 0) {
            "a grid has at least one column and one row"
        } else if self.grid.is_some() && self.chars.is_some() == self.encoding.is_some() {
            "a grid needs either --chars or --encoding to say what is in its cells"
        } else if self.grid.is_none() && (self.gutter.is_some() || self.margin.is_some()) {
            "a gutter or margin needs --grid"
        } else if self.cell.is_some_and(|(width, height)| width == 0 || height == 0) {
            "a cell is at least one pixel wide and one high"
        } else if self.cell.is_some() && self.grid.is_some() {
            "--cell reads a raw dump and --grid an image; give one of them"
        } else if self.text.is_some() && self.boxes {
            "--text reads printed pages and --boxes handwriting; give one of them"
        } else if self.reads_scans() && self.grid.or(self.cell).is_some() {
            "--text and --boxes find the letters themselves, and take no --grid or --cell"
        } else if self.reads_scans() && (self.baseline.is_some() || self.encoding.is_some()) {
            "--text and --boxes take no --baseline or --encoding"
        } else {
            return self.charset().map(drop);
        };
        Err(Error::option(fault))
    }

    /// Whether all the inputs are images that make one font together.
    pub(crate) fn reads_scans(&self) -> bool {
        self.text.is_some() || self.boxes
    }

    /// Refuses lengths that can suit only one size of a face.
    pub(crate) fn check_for_several_sizes(&self) -> Result<()> {
        let lengths = [
            ("--pixel-size", self.pixel_size.is_some()),
            ("--ascent", self.ascent.is_some()),
            ("--descent", self.descent.is_some()),
            ("--line-gap", self.line_gap.is_some()),
            ("--x-height", self.x_height.is_some()),
        ];
        lengths.iter().find(|(_, given)| *given).map_or(Ok(()), |(flag, _)| {
            Err(Error::option(format!(
                "{flag} cannot suit several sizes; name one file, or pick a strike with --size"
            )))
        })
    }

    /// The character set that `encoding` names.
    pub(super) fn charset(&self) -> Result<Option<Charset>> {
        let Some(name) = &self.encoding else { return Ok(None) };
        let unknown = || {
            Error::option(format!(
                "unknown encoding {name:?}; use one such as unicode, iso8859-2, koi8-r, cp437, \
                 cp1251, macroman, jisx0201, jisx0208, gb2312, ksc5601, big5 or tex-text"
            ))
        };
        Charset::named(name).map(Some).ok_or_else(unknown)
    }

    pub(super) fn hints(&self) -> Hints {
        Hints { threshold: self.threshold, invert: self.invert, ..Hints::default() }
    }
}

/// Picks among a file's strikes: the first with the size asked for, or else the first of the
/// largest. Returns its index.
pub(super) fn pick_strike(sizes: &[u32], wanted: Option<u32>) -> Result<usize> {
    let size = wanted.or(sizes.iter().copied().max());
    let size = size.ok_or_else(|| Error::input("the file holds no bitmap font"))?;
    sizes.iter().position(|&other| other == size).ok_or_else(|| {
        Error::option(format!(
            "there is no strike of {size} px; the file has {}",
            list_sizes(sizes)
        ))
    })
}

/// Sizes as a message gives them: `12, 16 px`.
pub(super) fn list_sizes(sizes: &[u32]) -> String {
    let sizes: std::collections::BTreeSet<_> = sizes.iter().collect();
    let sizes: Vec<_> = sizes.iter().map(ToString::to_string).collect();
    format!("{} px", sizes.join(", "))
}
