//! A sheet of glyphs: an image cut into equal cells.

use super::ReadOptions;
use super::draft::{FontDraft, cell, check_glyph_count, check_glyph_size, count};
use super::images;
use super::pixels::{bounds, grey};
use crate::error::{Error, Result};
use crate::image::Bits;
use crate::ink::{self, Coverage, Ink};
use crate::limits::MAX_SHEET_PIXELS;

pub(super) fn read(data: &[u8], grid: (u32, u32), options: &ReadOptions) -> Result<FontDraft> {
    if !images::matches(data) {
        return Err(Error::option("--grid is for an image of glyphs, and this is not an image"));
    }
    let (columns, rows) = (grid.0 as usize, grid.1 as usize);
    check_glyph_count(columns.saturating_mul(rows))?;
    let codes = match &options.chars {
        Some(text) => codes_of_cells(text, columns, rows)?,
        None => (0..grid.0 * grid.1).map(Some).collect(),
    };
    let image = images::decode(data.to_vec(), MAX_SHEET_PIXELS, "sheet size")?;
    let (width, height) = (image.width() as usize, image.height() as usize);
    if width < columns || height < rows {
        return Err(Error::option(format!(
            "an image of {width} x {height} pixels is too small for a grid of {columns}x{rows}"
        )));
    }
    let (cell_width, cell_height) = (width / columns, height / rows);
    check_glyph_size(cell_width, cell_height)?;
    let (sheet, has_dropped) = ink::separate(&image, options.hints());
    drop(image);

    let mut draft = FontDraft::unicode();
    if has_dropped {
        draft.warn("faint marks or ruled lines were dropped; --threshold sets what is ink");
    }
    if width % columns != 0 || height % rows != 0 {
        draft.warn(format!(
            "{width} x {height} pixels do not divide evenly by {columns}x{rows}; cells of \
             {cell_width} x {cell_height} were spread over the image"
        ));
    }
    let spaced = options.left_bearing.or(options.right_bearing).is_some();
    let mut seen = std::collections::HashSet::new();
    for index in 0..columns * rows {
        draft.reserve(cell_width, cell_height)?;
        let corner = (index % columns * width / columns, index / columns * height / rows);
        let glyph = cell(crop(&sheet, corner, cell_width, cell_height));
        // Spaces pad the text over unused cells, and over those that are not wanted.
        let code = codes.get(index).copied().flatten();
        let code = code.filter(|&code| code != 0x20 || seen.insert(code));
        let inked = bounds(&glyph).is_some();
        // With bearings, a space as wide as a whole cell would gape, so one is made to suit.
        if inked || code.is_some_and(|code| !(spaced && code == 0x20)) {
            draft.push(code, glyph)?;
        }
    }
    images::lay_out(&mut draft, spaced)?;
    Ok(draft)
}

/// The code point in each cell. A line break skips what is left of a row.
fn codes_of_cells(text: &str, columns: usize, rows: usize) -> Result<Vec<Option<u32>>> {
    let mut codes = Vec::new();
    for line in text.lines() {
        codes.resize(codes.len().next_multiple_of(columns), None);
        codes.extend(line.chars().map(|character| Some(character.into())));
        if codes.len() > columns * rows {
            let characters = count(text.lines().flat_map(str::chars).count(), "character");
            return Err(Error::option(format!(
                "the {characters} of --chars do not fit a grid of {columns}x{rows}"
            )));
        }
    }
    Ok(codes)
}

fn crop(sheet: &Ink, (left, top): (usize, usize), width: usize, height: usize) -> Ink {
    let level = |x: usize, y: usize| sheet.level((left + x) as i32, (top + y) as i32);
    let part = match sheet.coverage {
        Coverage::Bilevel(_) => Ink::bilevel(Bits::from_fn(width, height, |x, y| level(x, y) != 0)),
        Coverage::Grey(_) => grey(width, height, level),
    };
    Ink { noise: sheet.noise, blur: sheet.blur, ..part }
}
