//! A folder with an image or an SVG file for each glyph, named for its character.

use std::path::{Path, PathBuf};

use kurbo::Rect;
use rayon::prelude::*;

use super::draft::{FontDraft, cell, check_glyph_count, check_glyph_size, count, examples};
use super::pixels::bounds;
use super::{ReadOptions, files, hand, images, svg, text, xml};
use crate::error::{Error, Result};
use crate::font::charset::char_for_name;
use crate::font::model::{Glyph, Picture};
use crate::image::is_image;
use crate::ink::{self, Hints};
use crate::limits::MAX_GLYPH_SIDE;
use crate::warning::Warning;

/// A file with one of these extensions is meant as a glyph, so it is an error if it is not one.
const EXTENSIONS: [&str; 15] = [
    "svg", "svgz", "png", "jpg", "jpeg", "tif", "tiff", "bmp", "gif", "webp", "tga", "pbm", "pgm",
    "ppm", "pnm",
];

/// Files that are decoded side by side before they are counted against the limits.
const BATCH: usize = 16;

/// A segment of an SVG glyph takes about as much memory as a row of this many grey pixels.
const SEGMENT_PIXELS: usize = 64;

/// How much the margins of crops may differ, as a share of the tallest glyph. It is about half a
/// descender, which a shared frame leaves under most letters.
const CROP_SLACK: f64 = 0.12;

pub(super) fn read(folder: &Path, options: &ReadOptions) -> Result<FontDraft> {
    if options.grid.is_some() {
        return Err(Error::option("--grid is for an image of glyphs, not for a folder"));
    }
    let mut draft = FontDraft::unicode();
    let paths = list(folder, &mut draft)?;
    let (mut incomplete, mut cleaned) = (Vec::new(), Vec::new());
    let mut faults = images::Faults::default();
    for batch in paths.chunks(BATCH) {
        let loaded: Vec<_> = batch.par_iter().map(|path| load(path, options.hints())).collect();
        for (path, loaded) in batch.iter().zip(loaded) {
            let added = loaded.and_then(|(glyph, loss, warnings)| {
                faults.add(label(path).as_ref(), &warnings);
                incomplete.extend((loss == Some(Loss::Effects)).then(|| label(path)));
                cleaned.extend((loss == Some(Loss::Marks)).then(|| label(path)));
                add(glyph, &files::file_stem(path), &mut draft)
            });
            added.map_err(|error| error.in_file(path))?;
        }
    }
    faults.report(&mut draft);
    if !incomplete.is_empty() {
        let (number, files) = (count(incomplete.len(), "glyph"), examples(incomplete));
        draft.warn(format!(
            "ignored text, images, filters, clipping, masks, patterns or markers in {number}; \
             convert them to plain paths: {files}"
        ));
    }
    images::report_dropped(&mut draft, cleaned);
    if options.invert.is_none() {
        agree_on_polarity(&paths, options, &mut draft)?;
    }
    let spaced = options.left_bearing.or(options.right_bearing).is_some();
    images::lay_out(&mut draft, spaced)?;
    if options.baseline.is_none() && are_crops(&draft.font.glyphs) {
        hand::set_crops(&mut draft, spaced);
        draft.warn(
            "the images are cropped to their ink, so the letters were placed and spaced by their \
             shapes; --baseline 0 keeps them on their images' bottom edges",
        );
        return Ok(draft);
    }
    let tight = |glyph: &Glyph| bounds(glyph).is_none_or(|ink| ink.width() + 0.5 > glyph.advance);
    if !spaced && draft.font.glyphs.iter().all(tight) {
        draft.warn("the glyphs have no margins, so letters will touch; --bearing spaces them");
    }
    Ok(draft)
}

/// Whether the glyphs were each cut out round their ink, and so share no frame: their heights
/// differ, and their margins below and above do not.
fn are_crops(glyphs: &[Glyph]) -> bool {
    let frames: Vec<_> =
        glyphs.iter().filter_map(|glyph| Some((f64::from(glyph.top), bounds(glyph)?))).collect();
    let spread = |measure: fn(&(f64, Rect)) -> f64| {
        let values = frames.iter().map(measure);
        values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)
    };
    let margins = spread(|(_, ink)| ink.y0).max(spread(|(top, ink)| top - ink.y1));
    let tallest = frames.iter().map(|(_, ink)| ink.height()).fold(0.0, f64::max);
    margins <= CROP_SLACK * tallest && spread(|&(top, _)| top) > margins
}

fn label(path: &Path) -> String {
    text::quote(path.file_name().unwrap_or_default().as_encoded_bytes())
}

/// The glyph files in order of their names.
fn list(folder: &Path, draft: &mut FontDraft) -> Result<Vec<PathBuf>> {
    let mut names = Vec::new();
    for entry in folder.read_dir()? {
        names.push(PathBuf::from(entry?.file_name()));
        check_glyph_count(names.len())?;
    }
    names.sort_unstable();
    let (mut paths, mut others) = (Vec::new(), Vec::new());
    for name in names {
        let stem = name.file_stem().unwrap_or_default();
        if stem.as_encoded_bytes().starts_with(b".") && stem != ".notdef" && stem != "." {
            continue;
        }
        let extension = name.extension().unwrap_or_default();
        match files::inside(folder, &name) {
            path if EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known)) => {
                paths.push(path?);
            }
            Ok(path) if is_image(&path) => paths.push(path),
            _ => others.push(label(&name)),
        }
    }
    if paths.is_empty() {
        return Err(Error::input(
            "the folder has no glyphs; name them like A.png, uni0041.svg or ampersand.png",
        ));
    } else if !others.is_empty() {
        let (number, names) = (count(others.len(), "item"), examples(others));
        draft.warn(format!("passed over {number} that cannot be a glyph: {names}"));
    }
    Ok(paths)
}

/// What a file shows that is not in its glyph.
#[derive(PartialEq)]
enum Loss {
    Effects,
    Marks,
}

fn load(path: &Path, hints: Hints) -> Result<(Glyph, Option<Loss>, Vec<Warning>)> {
    let data = files::read(path)?;
    let data = files::unpack(&data)?;
    let text = text::normalize(&data);
    if xml::matches(&text) {
        let (glyph, whole) = svg::read(&text)?;
        return Ok((glyph, (!whole).then_some(Loss::Effects), Vec::new()));
    }
    let image = images::decode(data.to_vec(), u64::from(MAX_GLYPH_SIDE).pow(2), "glyph size")?;
    check_glyph_size(image.width() as usize, image.height() as usize)?;
    let (ink, has_dropped) = ink::separate(&image, hints);
    Ok((cell(ink), has_dropped.then_some(Loss::Marks), image.warnings))
}

fn add(glyph: Glyph, stem: &str, draft: &mut FontDraft) -> Result<()> {
    match &glyph.picture {
        Picture::Raster(ink) => draft.reserve(ink.width, ink.height)?,
        Picture::Vector(path) => {
            path.elements().iter().try_for_each(|_| draft.reserve(SEGMENT_PIXELS, 1))?;
        }
    }
    let name = if matches!(stem, "_notdef" | "notdef") { ".notdef" } else { stem };
    draft.push(char_for_file(stem).map(u32::from), Glyph { name: Some(name.into()), ..glyph })?;
    Ok(())
}

/// The character that a file is named for: by a glyph name, by that name with the underscore that
/// UFO puts after each capital, or by a code point such as `0041`.
fn char_for_file(stem: &str) -> Option<char> {
    let plain = || {
        let before = std::iter::once(' ').chain(stem.chars());
        let kept =
            stem.chars().zip(before).filter(|&(c, before)| c != '_' || !before.is_uppercase());
        kept.map(|(character, _)| character).collect::<String>()
    };
    let digits = stem.strip_prefix("0x").or(Some(stem).filter(|stem| stem.len() >= 4));
    let digits = digits.filter(|_| stem.contains(|c: char| c.is_ascii_digit()));
    char_for_name(stem)
        .or_else(|| char_for_name(&plain()))
        .or_else(|| char_for_name(&format!("U+{}", digits?)))
}

/// Reads again those images that came out the other way round from most: on its own, a tightly
/// cropped hyphen looks like an empty dark page.
fn agree_on_polarity(
    paths: &[PathBuf],
    options: &ReadOptions,
    draft: &mut FontDraft,
) -> Result<()> {
    let inverted = |glyph: &Glyph| match &glyph.picture {
        Picture::Raster(ink) => Some(ink.inverted),
        Picture::Vector(_) => None,
    };
    let glyphs = &mut draft.font.glyphs;
    let voters = glyphs.iter().filter(|glyph| bounds(glyph).is_some()).filter_map(inverted);
    let most = voters.map(|inverted| if inverted { 1 } else { -1 }).sum::<i64>() > 0;
    let hints = Hints { invert: Some(most), ..options.hints() };
    for (glyph, path) in glyphs.iter_mut().zip(paths) {
        if inverted(glyph) == Some(!most) {
            glyph.picture = load(path, hints).map_err(|error| error.in_file(path))?.0.picture;
        }
    }
    Ok(())
}
