//! The EBLC and EBDT tables, which Apple calls `bloc` and `bdat`.

use std::collections::{BTreeMap, HashMap};

use crate::error::{Error, Result};
use crate::font::read::cursor::{Cursor, Within};
use crate::font::read::draft::{FontDraft, check_glyph_count, raster};
use crate::font::read::pixels::{grey, packed};
use crate::ink::Ink;

/// Bytes in a strike's record.
const RECORD: usize = 48;

/// How deep composite glyphs may nest. Real ones hold a letter and an accent.
const MAX_NESTING: usize = 8;

pub(super) struct Strike<'a> {
    /// Pixels to the em.
    pub size: u32,
    table: Cursor<'a>,
    record: Cursor<'a>,
}

#[derive(Clone, Copy)]
struct StrikeMetrics {
    height: usize,
    width: usize,
    left: i32,
    top: i32,
    advance: u8,
}

/// Where a glyph is in the bitmap table, and in which form.
#[derive(Clone, Copy)]
struct Location {
    format: u32,
    offset: usize,
    shared: Option<StrikeMetrics>,
}

pub(super) fn list(table: Cursor<'_>) -> Result<Vec<Strike<'_>>> {
    let mut records = table.ahead(4);
    let count = records.unsigned(4)?;
    // An em has at most 255 pixels, and each size comes in a few depths.
    let strikes = (0..count.min(1024)).map(|_| {
        let record = records.take(RECORD)?;
        Ok(Strike { size: record.ahead(45).unsigned(1)?, table, record })
    });
    strikes.collect()
}

impl Strike<'_> {
    /// Adds the glyphs to the draft, and returns the index that each glyph id got.
    pub fn read(&self, bitmaps: Cursor, draft: &mut FontDraft) -> Result<HashMap<u16, usize>> {
        draft.font.pixel_size = self.size;
        draft.font.ascent = self.record.ahead(16).signed(1)?;
        draft.font.descent = self.record.ahead(17).signed(1)?.abs();
        let depth = self.record.ahead(46).size(1)?;
        if ![1, 2, 4, 8].contains(&depth) {
            return Err(self.record.ahead(46).error(format!("a pixel cannot have {depth} bits")));
        }
        let locations = self.locations().within(|| "strike table")?;
        let reader = StrikeReader { bitmaps, depth, locations: &locations };
        let add = |&id: &u16| {
            let added = reader.glyph(id, 0, draft).and_then(|(metrics, ink)| {
                draft.push(None, raster(ink, metrics.left, metrics.top, metrics.advance.into()))
            });
            Ok((id, added.within(|| format!("glyph {id}"))?))
        };
        locations.keys().map(add).collect()
    }

    fn locations(&self) -> Result<BTreeMap<u16, Location>> {
        let array = self.table.ahead(self.record.ahead(0).size(4)?);
        let mut entries = array;
        let (mut locations, mut listed) = (BTreeMap::new(), 0);
        for _ in 0..self.record.ahead(8).unsigned(4)? {
            let ids = entries.unsigned(2)? as u16..=entries.unsigned(2)? as u16;
            let mut index = array.ahead(entries.size(4)?);
            let place = index;
            let (kind, format, base) = (index.unsigned(2)?, index.unsigned(2)?, index.size(4)?);
            let (size, shared) = match kind {
                2 | 5 => (index.size(4)?, Some(metrics(&mut index, 8)?)),
                1 | 3 | 4 => (0, None),
                _ => return Err(place.error(format!("{kind} is not an index format"))),
            };
            let count = if kind >= 4 { index.size(4)? } else { ids.len() };
            listed = count.saturating_add(listed);
            check_glyph_count(listed)?;
            for i in 0..count {
                let in_range = ids.start().wrapping_add(i as u16);
                let at =
                    |stride: usize, skip: usize, size| index.ahead(stride * i + skip).size(size);
                let (id, start, end) = match kind {
                    1 => (in_range, at(4, 0, 4)?, at(4, 4, 4)?),
                    3 => (in_range, at(2, 0, 2)?, at(2, 2, 2)?),
                    4 => (at(4, 0, 2)? as u16, at(4, 2, 2)?, at(4, 6, 2)?),
                    2 => (in_range, size.saturating_mul(i), usize::MAX),
                    _ => (at(2, 0, 2)? as u16, size.saturating_mul(i), usize::MAX),
                };
                // A glyph that takes no bytes is missing from the strike.
                if start != end {
                    let offset = base.saturating_add(start);
                    locations.entry(id).or_insert(Location { format, offset, shared });
                }
            }
        }
        Ok(locations)
    }
}

/// Reads small metrics, of 5 bytes, or big ones, of 8.
fn metrics(data: &mut Cursor, size: usize) -> Result<StrikeMetrics> {
    let mut data = data.take(size)?;
    let (height, width) = (data.size(1)?, data.size(1)?);
    Ok(StrikeMetrics {
        height,
        width,
        left: data.signed(1)?,
        top: data.signed(1)?,
        advance: data.byte()?,
    })
}

struct StrikeReader<'a> {
    bitmaps: Cursor<'a>,
    /// Bits a pixel.
    depth: usize,
    locations: &'a BTreeMap<u16, Location>,
}

impl StrikeReader<'_> {
    fn glyph(
        &self,
        id: u16,
        nesting: usize,
        draft: &mut FontDraft,
    ) -> Result<(StrikeMetrics, Ink)> {
        let missing = || Error::input(format!("its part, glyph {id}, has no bitmap"));
        let &Location { format, offset, shared } = self.locations.get(&id).ok_or_else(missing)?;
        let mut data = self.bitmaps.ahead(offset);
        let metrics @ StrikeMetrics { width, height, .. } = match (format, shared) {
            (1 | 2 | 8, _) => metrics(&mut data, if format == 8 { 6 } else { 5 })?,
            (6 | 7 | 9, _) => metrics(&mut data, 8)?,
            (5, Some(shared)) => shared,
            _ => return Err(data.error(format!("image format {format} is not read"))),
        };
        draft.reserve(width, height)?;
        if format >= 8 {
            return Ok((metrics, self.composite(data, metrics, nesting, draft)?));
        }
        let pitch =
            (width * self.depth).next_multiple_of(if matches!(format, 1 | 6) { 8 } else { 1 });
        let rows = data.bytes((pitch * height).div_ceil(8))?;
        Ok((metrics, packed(rows, width, height, pitch, self.depth)))
    }

    /// Lays other glyphs over each other, each with its top left corner at a given pixel.
    fn composite(
        &self,
        mut data: Cursor,
        StrikeMetrics { width, height, .. }: StrikeMetrics,
        nesting: usize,
        draft: &mut FontDraft,
    ) -> Result<Ink> {
        if nesting == MAX_NESTING {
            return Err(data.error("the glyph is a part of itself, or its parts nest too deep"));
        }
        let mut ink = grey(width, height, |_, _| 0);
        for _ in 0..data.unsigned(2)? {
            let (id, left, top) = (data.unsigned(2)? as u16, data.signed(1)?, data.signed(1)?);
            // Even a part without pixels counts, so that parts of parts cannot multiply unchecked.
            draft.reserve(width.max(32), height.max(32))?;
            let (_, part) = self.glyph(id, nesting + 1, draft)?;
            let level = |x: i32, y: i32| ink.level(x, y).max(part.level(x - left, y - top));
            ink = grey(width, height, |x, y| level(x as i32, y as i32));
        }
        Ok(ink)
    }
}
