//! Several sizes of one face: reading them from one file, and making one font of them.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::Path;

use kurbo::{Affine, BezPath, Rect, Shape};

use super::ReadOptions;
use super::draft::{count, examples};
use crate::error::{Error, Result};
use crate::font::model::{BitmapFont, Glyph, Picture};
use crate::limits::MAX_FONT_PIXELS;

impl BitmapFont {
    /// Like [`open`](Self::open), but reads every size that the file holds, smallest first, unless
    /// [`ReadOptions::size`] picks one.
    ///
    /// # Errors
    ///
    /// As for `open`, and if a file of several sizes is given a length such as
    /// [`ReadOptions::ascent`], which cannot suit them all.
    pub fn open_sizes(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Vec<Self>> {
        Self::read_sizes(options, true, |options| Self::open(&path, options))
            .map_err(|error| error.in_file(path))
    }

    /// Calls `read` for each size of one file if `all_sizes`, or else once.
    pub(crate) fn read_sizes(
        options: &ReadOptions,
        all_sizes: bool,
        read: impl Fn(&ReadOptions) -> Result<Self>,
    ) -> Result<Vec<Self>> {
        let first = read(options)?;
        let sizes: BTreeSet<u32> = first.sizes_in_file.iter().copied().collect();
        if !all_sizes || options.size.is_some() || sizes.len() < 2 {
            return Ok(vec![first]);
        }
        options.check_for_several_sizes()?;
        // Strikes may share their data, so a small file can hold far more than the limit.
        let mut pixels = 0;
        let read_size = |size| {
            let font = read(&ReadOptions { size: Some(size), ..options.clone() })?;
            pixels += font.glyphs.iter().map(weight_in_pixels).sum::<u64>();
            if pixels > MAX_FONT_PIXELS {
                let limit = MAX_FONT_PIXELS / 1_000_000;
                return Err(Error::limit(format!(
                    "the strikes together are over the font pixel limit of {limit} megapixels; \
                     --size picks one"
                )));
            }
            Ok(font)
        };
        sizes.into_iter().map(read_size).collect()
    }

    /// Makes one font of several sizes of a face. It has the names, metrics and glyphs of the
    /// largest, and [`ConvertOptions::strikes`](crate::font::ConvertOptions::strikes) embeds the
    /// bitmaps of each. A character that the largest lacks is enlarged from the next that has it.
    ///
    /// # Errors
    ///
    /// If there is no font, if two have one size, or if they differ in family, weight or slant.
    pub fn from_sizes(sizes: impl IntoIterator<Item = Self>) -> Result<Self> {
        let mut fonts = Vec::new();
        for mut font in sizes {
            fonts.append(&mut font.smaller);
            fonts.push(font);
        }
        fonts.sort_by_key(|font| font.pixel_size);
        fonts.windows(2).try_for_each(|pair| check_pair(&pair[0], &pair[1]))?;
        let mut largest =
            fonts.pop().ok_or_else(|| Error::option("there is no font to convert"))?;
        for font in fonts.iter().rev() {
            borrow_characters(&mut largest, font);
        }
        for font in &fonts {
            let own = font.warnings.iter().filter(|warning| !largest.warnings.contains(warning));
            let all: Vec<_> = own.cloned().chain(differences(&largest, font)).collect();
            let size = font.pixel_size;
            largest.warnings.extend(all.iter().map(|warning| format!("at {size} px, {warning}")));
        }
        largest.smaller = fonts;
        Ok(largest)
    }
}

/// The memory that a glyph takes, as a number of grey pixels.
fn weight_in_pixels(glyph: &Glyph) -> u64 {
    let picture = match &glyph.picture {
        Picture::Raster(ink) => ink.width * ink.height,
        Picture::Vector(_) => 0,
    };
    (size_of::<Glyph>() + picture) as u64
}

fn check_pair(a: &BitmapFont, b: &BitmapFont) -> Result<()> {
    let fault = if a.family != b.family {
        format!("the families {:?} and {:?}; --family gives them one name", a.family, b.family)
    } else if a.weight != b.weight {
        format!("the weights {} and {}; --weight gives them one", a.weight, b.weight)
    } else if a.slant != b.slant {
        "two slants; --slant gives them one".into()
    } else if a.pixel_size == b.pixel_size {
        format!("two strikes of {} px; leave one out", a.pixel_size)
    } else {
        return Ok(());
    };
    Err(Error::option(format!("one font cannot have {fault}")))
}

/// Adds the characters that only the smaller size has to the largest, as outlines.
fn borrow_characters(largest: &mut BitmapFont, smaller: &BitmapFont) {
    let present: HashSet<char> = largest.chars().collect();
    let down = f64::from(largest.pixel_size) / f64::from(smaller.pixel_size);
    let cell = largest.pitch();
    let across = cell.zip(smaller.pitch()).map_or(down, |(large, small)| large / small);
    let (top, mut borrowed) = (largest.ascent, Vec::new());
    for glyph in &smaller.glyphs {
        let chars: Vec<_> = glyph.chars.iter().copied().filter(|c| !present.contains(c)).collect();
        if chars.is_empty() {
            continue;
        }
        borrowed.extend(&chars);
        let place = Affine::translate((f64::from(glyph.left), -f64::from(glyph.top)))
            .then_scale_non_uniform(across, down)
            .then_translate((0.0, f64::from(top)).into());
        let (name, picture) = (glyph.name.clone(), Picture::Vector(place * shape(&glyph.picture)));
        let advance = match (cell, glyph.advance * across) {
            (Some(cell), advance) if advance > 0.0 => (advance / cell).round().max(1.0) * cell,
            (_, advance) => advance.round(),
        };
        largest.glyphs.push(Glyph { name, chars, ..Glyph::new(picture, 0, top, advance) });
    }
    if !borrowed.is_empty() {
        let (large, small) = (largest.pixel_size, smaller.pixel_size);
        let list = list(&borrowed);
        largest.warnings.push(format!("the size of {large} px lacks {list}, so their outlines enlarge the pixels of {small} px"));
    }
}

/// A picture as a path: a rectangle for each run of pixels that are at least half ink.
fn shape(picture: &Picture) -> BezPath {
    let ink = match picture {
        Picture::Raster(ink) => ink,
        Picture::Vector(path) => return path.clone(),
    };
    let bits = ink.half_covered();
    let mut path = BezPath::new();
    for y in 0..ink.height {
        for run in bits.runs(y) {
            let area = Rect::new(run.start as f64, y as f64, run.end as f64, (y + 1) as f64);
            path.extend(area.path_elements(0.0));
        }
    }
    path
}

/// Warnings of where a smaller size is not the largest one scaled down.
fn differences(largest: &BitmapFont, smaller: &BitmapFont) -> Vec<String> {
    let glyphs: HashMap<char, &Glyph> = smaller.glyphs_by_char();
    let scale = f64::from(smaller.pixel_size) / f64::from(largest.pixel_size);
    let (mut lacking, mut respaced) = (Vec::new(), Vec::new());
    for glyph in &largest.glyphs {
        for &c in &glyph.chars {
            match glyphs.get(&c).map(|own| own.advance.round()) {
                None => lacking.push(c),
                Some(advance) if advance != (glyph.advance * scale).round() => respaced.push(c),
                Some(_) => {}
            }
        }
    }
    let mut warnings = Vec::new();
    if !lacking.is_empty() {
        warnings.push(format!("there is no bitmap for {}", list(&lacking)));
    }
    if !respaced.is_empty() {
        warnings.push(format!(
            "programs that scale the largest size's advances, as Pango does, misplace {}; for \
             those, convert this size alone with --size-in-name",
            list(&respaced)
        ));
    }
    warnings
}

/// Such as `2 characters (U+0041, U+0042)`.
fn list(chars: &[char]) -> String {
    let codes = examples(chars.iter().map(|&c| format!("U+{:04X}", u32::from(c))));
    format!("{} ({codes})", count(chars.len(), "character"))
}
