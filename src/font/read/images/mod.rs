//! What sheets, folders and BMFont pages share: decoding, telling letters from their ground, and
//! laying out glyphs without metrics.

mod backdrop;
mod color;
mod faults;
mod lettering;
mod tile;

pub(super) use color::Color;
pub(super) use faults::Faults;
pub(super) use lettering::Lettering;
pub(super) use tile::{Tile, spots};

use super::draft::{Floating, FontDraft, count, examples};
use super::pixels::bounds;
use crate::error::{Error, ErrorKind, Result};
use crate::image::{FileKind, Image, Pages, ReadOptions};

/// The width of a space that has to be made up, in ems, in a font whose glyphs differ in width.
const SPACE: f64 = 0.3;

/// Whether data starts as an image or a PDF file does.
pub(super) fn matches(data: &[u8]) -> bool {
    FileKind::of(data).is_read()
}

/// The error for a picture in a format that is not read, if the data is one.
pub(super) fn refusal(data: &[u8]) -> Option<Error> {
    match FileKind::of(data) {
        FileKind::Foreign(format) if !format.is_drawing => Some(format.refusal()),
        FileKind::Pdf if !matches(data) => Some(FileKind::Pdf.refusal()),
        _ => None,
    }
}

/// Decodes the first image in a file. `limit` names `max_pixels` in the error for a larger one.
pub(super) fn decode(data: Vec<u8>, max_pixels: u64, limit: &str) -> Result<Image> {
    let first = pages(data, max_pixels)?.next();
    first
        .unwrap_or_else(|| Err(Error::input("the file holds no image")))
        .map_err(|error| reworded(error, limit))
}

pub(super) fn pages(data: Vec<u8>, max_pixels: u64) -> Result<Pages> {
    Pages::from_bytes(data, &ReadOptions { max_pixels, ..ReadOptions::default() })
}

/// Names the limit in a decoder's error. No flag raises a font's limits, so the advice that follows
/// the figures is cut.
pub(super) fn reworded(error: Error, limit: &str) -> Error {
    match error.message().split(';').next().filter(|_| error.kind() == ErrorKind::Limit) {
        Some(cause) => Error::limit(cause.replace("the limit", &format!("the {limit} limit"))),
        None => error,
    }
}

/// Warns of the glyphs with these names, in which much that stood out was not taken for ink.
pub(super) fn report_dropped(draft: &mut FontDraft, names: Vec<String>) {
    if !names.is_empty() {
        let (number, names) = (count(names.len(), "glyph"), examples(names));
        draft.warn(format!(
            "faint marks or ruled lines were dropped in {number}; \
             --threshold sets what is ink: {names}"
        ));
    }
}

/// Sets the line and the space of a font whose glyphs are cells that stand on y = 0.
/// `spaced` says that the user has given bearings, which make the font proportional.
pub(super) fn lay_out(draft: &mut FontDraft, spaced: bool) -> Result<()> {
    let glyphs = &mut draft.font.glyphs;
    if glyphs.iter().all(|glyph| bounds(glyph).is_none()) {
        return Err(Error::input("every glyph is blank"));
    }
    let height = glyphs.iter().map(|glyph| glyph.top).max().unwrap_or(0);
    let fixed = !spaced && glyphs.iter().all(|glyph| glyph.advance == glyphs[0].advance);
    let space = if fixed { glyphs[0].advance } else { (SPACE * f64::from(height)).ceil() };
    draft.font.ascent = height;
    draft.floating = Some(Floating { letters: 1, otherwise: 0 });
    draft.space = Some(space);
    Ok(())
}
