//! The source's bitmaps as strikes, and the `EBLC` and `EBDT` tables that hold them.
//!
//! A strike has one index of format 1 over all glyphs, in which a glyph without a bitmap takes no
//! bytes. Its images have format 2: small metrics, and then rows without padding.

use super::glyph::FaceGlyph;
use crate::error::{Error, Result};
use crate::font::model::{BitmapFont, Glyph, Picture};
use crate::image::Bits;
use crate::ink::{Coverage, Ink};

/// Version 2.0, with which both tables start.
const VERSION: [u8; 4] = [0, 2, 0, 0];

/// Bytes in a strike's `BitmapSize` record.
const RECORD_BYTES: usize = 48;

/// The flag of a strike whose small metrics are for horizontal text.
const HORIZONTAL: u8 = 1;

/// What the tables' single bytes allow, for messages.
const LIMITS: &str = "a strike holds bitmaps up to 255 px, with bearings and lines up to 127 px";

/// The bitmaps of one size, by glyph id.
#[derive(Clone, Debug)]
pub(crate) struct Strike {
    /// Pixels to the em.
    pub size: u8,
    ascender: i8,
    descender: i8,
    /// Bits to a pixel: 1 or 8.
    depth: u8,
    bitmaps: Vec<Option<Bitmap>>,
}

/// A glyph's pixels, without blank margins.
#[derive(Clone, Debug)]
struct Bitmap {
    height: u8,
    width: u8,
    left: i8,
    top: i8,
    advance: u8,
    rows: Vec<u8>,
}

/// A strike for each size of a font, smallest first, and warnings of what did not fit.
/// `ids` has the place in `glyphs` of each glyph of the largest size.
pub(super) fn strikes(
    font: &BitmapFont,
    glyphs: &[FaceGlyph],
    ids: &[usize],
) -> Result<(Vec<Strike>, Vec<String>)> {
    let (mut strikes, mut warnings) = (Vec::new(), Vec::new());
    for source in font.smaller.iter().chain([font]) {
        let mut sources = vec![None; glyphs.len()];
        if source.pixel_size == font.pixel_size {
            ids.iter().zip(&font.glyphs).for_each(|(&id, glyph)| sources[id] = Some(glyph));
        } else {
            let own = source.glyphs_by_char();
            for (found, glyph) in sources.iter_mut().zip(glyphs) {
                *found = glyph.chars.iter().find_map(|c| own.get(c).copied());
            }
        }
        let notdef = notdef(source);
        sources[0] = Some(&notdef);
        match Strike::new(source, &sources) {
            Ok(strike) => {
                warnings.extend(strike.report_losses(&sources, glyphs));
                strikes.push(strike);
            }
            Err(error) if font.smaller.is_empty() => return Err(error),
            Err(error) => warnings.push(format!("{error}; it was left out")),
        }
    }
    if strikes.is_empty() {
        return Err(Error::limit(format!("none of the sizes can be a strike: {LIMITS}")));
    }
    Ok((strikes, warnings))
}

/// The glyph for missing characters: the source's own if it has one, and otherwise a hollow box.
fn notdef(font: &BitmapFont) -> Glyph {
    let own = font.default_glyph.map(|index| &font.glyphs[index]);
    own.filter(|glyph| glyph.advance > 0.0).cloned().unwrap_or_else(|| {
        let advance = font.pitch().unwrap_or((font.pixel_size / 2).max(4).into());
        let (width, height) = ((advance as usize).max(2) - 1, font.cap_height().max(1.0) as usize);
        let frame = |x, y| x == 0 || y == 0 || x == width - 1 || y == height - 1;
        Glyph::bilevel(Bits::from_fn(width, height, frame), 0, height as i32, advance)
    })
}

fn ink(glyph: &Glyph) -> Option<&Ink> {
    match &glyph.picture {
        Picture::Raster(ink) => Some(ink),
        Picture::Vector(_) => None,
    }
}

impl Strike {
    fn new(font: &BitmapFont, sources: &[Option<&Glyph>]) -> Result<Self> {
        let (size, ascent, descent) = (font.pixel_size, font.ascent, font.descent);
        let mut inks = font.glyphs.iter().filter_map(ink);
        // A folder of SVG files is given a space, which is a bitmap without pixels.
        if !inks.clone().any(|ink| ink.width > 0) && font.glyphs.iter().any(|g| ink(g).is_none()) {
            return Err(Error::option("SVG glyphs have no bitmaps to put in a strike"));
        }
        let (Ok(size), Ok(ascender), Ok(descender)) =
            (size.try_into(), ascent.try_into(), (-descent).try_into())
        else {
            return Err(Error::limit(format!(
                "the size of {size} px, with an ascent of {ascent} and a descent of {descent}, is \
                 over the limit: {LIMITS}"
            )));
        };
        let depth = if inks.any(|ink| matches!(ink.coverage, Coverage::Grey(_))) { 8 } else { 1 };
        let bitmaps = sources.iter().map(|&glyph| Bitmap::new(glyph?, depth)).collect();
        Ok(Self { size, ascender, descender, depth, bitmaps })
    }

    /// A warning of the source's glyphs that the strike cannot hold.
    fn report_losses(&self, sources: &[Option<&Glyph>], glyphs: &[FaceGlyph]) -> Option<String> {
        let is_lost = |&id: &usize| sources[id].is_some() && self.bitmaps[id].is_none();
        let mut lost = (0..glyphs.len()).filter(is_lost);
        let first = &glyphs[lost.next()?].name;
        let others = match lost.count() {
            0 => String::new(),
            count => format!(" and {count} more"),
        };
        Some(format!(
            "the strike of {} px lacks glyph {first:?}{others}: {LIMITS}, and no outlines",
            self.size
        ))
    }

    /// The `SbitLineMetrics` record.
    fn line_metrics(&self) -> [u8; 12] {
        let inked = || self.bitmaps.iter().flatten().filter(|bitmap| bitmap.width > 0);
        let signed = |value: Option<i32>| value.unwrap_or(0).clamp(-128, 127) as u8;
        let least = |measure: fn(&Bitmap) -> i32| signed(inked().map(measure).min());
        let (caret_rise, caret_run, caret_offset) = (1, 0, 0);
        [
            self.ascender as u8,
            self.descender as u8,
            inked().map(|bitmap| bitmap.width).max().unwrap_or(0),
            caret_rise,
            caret_run,
            caret_offset,
            least(|bitmap| bitmap.left.into()),
            least(|b| i32::from(b.advance) - i32::from(b.left) - i32::from(b.width)),
            signed(inked().map(|bitmap| bitmap.top.into()).max()),
            least(|bitmap| i32::from(bitmap.top) - i32::from(bitmap.height)),
            0,
            0,
        ]
    }
}

impl Bitmap {
    /// None for a glyph that has no pixels, or whose measurements do not fit in bytes.
    fn new(glyph: &Glyph, depth: u8) -> Option<Self> {
        let ink = ink(glyph)?;
        let advance = (glyph.advance.round() as u32).try_into().ok()?;
        let (columns, rows) = (0..ink.width as i32, 0..ink.height as i32);
        let in_row = |&y: &i32| columns.clone().any(|x| ink.level(x, y) > 0);
        let in_column = |&x: &i32| rows.clone().any(|y| ink.level(x, y) > 0);
        let Some(top) = rows.clone().find(in_row) else {
            return Some(Self { height: 0, width: 0, left: 0, top: 0, advance, rows: Vec::new() });
        };
        let (left, right) = (columns.clone().find(in_column)?, columns.clone().rfind(in_column)?);
        let bottom = rows.clone().rfind(in_row)?;
        let pixels = (top..=bottom).flat_map(|y| (left..=right).map(move |x| ink.level(x, y)));
        let levels: Vec<u8> = pixels.collect();
        let pack =
            |eight: &[u8]| eight.iter().zip(0..).map(|(level, i)| (level & 0x80) >> i).sum::<u8>();
        Some(Self {
            height: (bottom + 1 - top).try_into().ok()?,
            width: (right + 1 - left).try_into().ok()?,
            left: (glyph.left + left).try_into().ok()?,
            top: (glyph.top - top).try_into().ok()?,
            advance,
            rows: if depth == 1 { levels.chunks(8).map(pack).collect() } else { levels },
        })
    }
}

/// The `EBLC` table, which says where each bitmap is, and the `EBDT` table, which holds them.
pub(super) fn tables(strikes: &[Strike]) -> Result<(Vec<u8>, Vec<u8>)> {
    let long = |value: usize| (value as u32).to_be_bytes();
    let mut locations = [VERSION, long(strikes.len())].concat();
    let indices_start = locations.len() + RECORD_BYTES * strikes.len();
    let (mut indices, mut data) = (Vec::new(), VERSION.to_vec());
    for strike in strikes {
        let (index_start, data_start) = (indices.len(), data.len());
        // The first and the last glyph id, of 16 bits each.
        let range = long(strike.bitmaps.len() - 1);
        let (subtable_offset, formats) = (long(8), [0, 1, 0, 2]);
        indices.extend([range, subtable_offset, formats, long(data_start), long(0)].concat());
        for bitmap in &strike.bitmaps {
            if let Some(Bitmap { height, width, left, top, advance, rows }) = bitmap {
                data.extend([*height, *width, *left as u8, *top as u8, *advance]);
                data.extend(rows);
            }
            indices.extend(long(data.len() - data_start));
        }
        let (subtables, color) = (1, 0);
        let place = [indices_start + index_start, indices.len() - index_start, subtables, color];
        locations.extend(place.map(long).concat());
        // The second copy is for vertical text, which the flag rules out.
        locations.extend(strike.line_metrics().repeat(2));
        locations.extend(range);
        locations.extend([strike.size, strike.size, strike.depth, HORIZONTAL]);
    }
    if i32::try_from(data.len()).is_err() {
        return Err(Error::limit("the strikes together are over the limit of 2 GiB"));
    }
    locations.extend(indices);
    Ok((locations, data))
}
