//! A sheet of glyphs: an image cut into equal cells.

mod cells;
mod enlarged;
mod ground;
mod lattice;
mod lines;

use super::ReadOptions;
use super::draft::{FontDraft, cell, check_glyph_count, check_glyph_size, count};
use super::images;
use super::pixels::bounds;
use crate::error::{Error, Result};
use crate::image::Image;
use crate::limits::MAX_SHEET_PIXELS;
use cells::Cells;
use lattice::Lattice;

pub(super) fn read(data: &[u8], grid: (u32, u32), options: &ReadOptions) -> Result<FontDraft> {
    if !images::matches(data) {
        let no_image = "--grid is for an image of glyphs, and this is not an image";
        return Err(Error::option(
            images::refusal(data).map_or(no_image.into(), |error| error.to_string()),
        ));
    }
    let (columns, rows) = (grid.0 as usize, grid.1 as usize);
    check_glyph_count(columns.saturating_mul(rows))?;
    let codes = match &options.chars {
        Some(text) => codes_of_cells(text, columns, rows)?,
        None => (0..grid.0 * grid.1).map(Some).collect(),
    };
    let image = images::decode(data.to_vec(), MAX_SHEET_PIXELS, "sheet size")?;
    let is_blank = |&index: &usize| matches!(codes.get(index), None | Some(None | Some(0x20)));
    let blanks: Vec<_> = (0..columns * rows).filter(is_blank).collect();

    let (mut draft, mut faults) = (FontDraft::unicode(), images::Faults::default());
    faults.add("".as_ref(), &image.warnings);
    faults.report(&mut draft);
    let lattice = place_cells(&image, [columns, rows], &blanks, options, &mut draft)?;
    let [width, height] = lattice.cell();
    (0..columns * rows).try_for_each(|_| draft.reserve(width, height))?;
    let (image, lattice) = lattice.pack(image);
    let cells = read_at_own_size(&image, &lattice, &blanks, options);
    drop(image);
    draft.font.warnings.extend(cells.warnings);

    let spaced = options.left_bearing.or(options.right_bearing).is_some();
    let mut seen = std::collections::HashSet::new();
    for (index, glyph) in cells.inks.into_iter().map(cell).enumerate() {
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
    draft.font.monospaced = (!spaced).then_some(true);
    Ok(draft)
}

/// The cells between the grid lines if those agree with the options, and else as the options say.
fn place_cells(
    image: &Image,
    grid: [usize; 2],
    blanks: &[usize],
    options: &ReadOptions,
    draft: &mut FontDraft,
) -> Result<Lattice> {
    let per_axis = |(x, y): (u32, u32)| [x as usize, y as usize];
    let (gutter, margin) = (options.gutter.map(per_axis), options.margin.map(per_axis));
    let ((width, height), [columns, rows]) = ((image.width, image.height), grid);
    let Some(stated) = Lattice::stated(image, grid, gutter.unwrap_or_default(), margin) else {
        let gaps = if gutter.or(margin).is_some() { " with that gutter and margin" } else { "" };
        return Err(Error::option(format!(
            "an image of {width} x {height} pixels is too small for a grid of {columns}x{rows}{gaps}"
        )));
    };
    let [cell_width, cell_height] = stated.cell();
    check_glyph_size(cell_width, cell_height)?;

    let agrees = |found: &Lattice| {
        let same = |axis: usize, own: usize| found.0[axis].gutter().is_none_or(|at| at == own);
        gutter.is_none_or(|[across, down]| margin.is_none() && same(0, across) && same(1, down))
    };
    if let Some((found, color)) =
        lines::find(image, grid, margin, blanks).filter(|at| agrees(&at.0))
    {
        let [width, height] = found.cell();
        draft.warn(format!(
            "left out grid lines in {color}, around cells of {width} x {height} pixels; \
             --gutter and --margin place the cells otherwise"
        ));
        return Ok(found);
    }
    if !stated.is_even() {
        draft.warn(format!(
            "{width} x {height} pixels do not divide evenly by {columns}x{rows}; cells of \
             {cell_width} x {cell_height} were spread over the image, and --gutter and --margin \
             place them otherwise"
        ));
    }
    Ok(stated)
}

/// Undoes an enlargement, unless the user has given lengths in the image's pixels.
fn read_at_own_size(
    image: &Image,
    lattice: &Lattice,
    blanks: &[usize],
    options: &ReadOptions,
) -> Cells {
    let read = |image: &Image, lattice: &Lattice| Cells::read(image, lattice, blanks, options);
    let mut cells = read(image, lattice);
    if options.pixel_size.or(options.size).is_some() {
        return cells;
    }
    let Some(mut small) = enlarged::original(image, lattice, &cells, read) else { return cells };
    let (width, height) = (small.inks[0].width, small.inks[0].height);
    let finding = format!("the sheet was enlarged from cells of {width} x {height} pixels");
    let ReadOptions { baseline, left_bearing, right_bearing, ascent, descent, .. } = *options;
    let lengths = [
        baseline,
        left_bearing,
        right_bearing,
        ascent,
        descent,
        options.line_gap,
        options.x_height,
    ];
    if lengths.into_iter().flatten().any(|length| length != 0) {
        cells.warnings.push(format!(
            "{finding}, but is read at full size, as lengths were given in its pixels"
        ));
        return cells;
    }
    let full = lattice.cell()[1];
    small
        .warnings
        .push(format!("{finding}, and is read at that size; --pixel-size {full} keeps it large"));
    small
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
