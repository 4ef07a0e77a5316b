//! X11's Portable Compiled Format, in every byte order, bit order, scan unit and padding.

use std::borrow::Cow;

use super::cursor::{Cursor, Within, until_nul};
use super::draft::{Codes, FontDraft, MAX_NAME_BYTES, check_glyph_count};
use super::pixels::bit_rows;
use super::text::{decode, non_blank, quote};
use super::xlfd::{MAX_VALUE_BYTES, Properties};
use crate::error::{Error, Result};
use crate::font::model::Glyph;

pub(super) const MAGIC: &[u8] = b"\x01fcp";

// The kinds of table.
const PROPERTIES: u32 = 1;
const ACCELERATORS: u32 = 1 << 1;
const METRICS: u32 = 1 << 2;
const BITMAPS: u32 = 1 << 3;
const ENCODINGS: u32 = 1 << 5;
const GLYPH_NAMES: u32 = 1 << 7;
const BDF_ACCELERATORS: u32 = 1 << 8;

// The flags in a table's format.
const HIGH_BYTE_FIRST: u32 = 1 << 2;
const HIGH_BIT_FIRST: u32 = 1 << 3;
const COMPRESSED_METRICS: u32 = 1 << 8;

/// In the encodings table, a code without a glyph.
const NO_GLYPH: usize = 0xFFFF;

/// A table's format, and a cursor after it in the table's byte order.
type Table<'a> = (u32, Cursor<'a>);

/// The left and right of a glyph's bitmap, its advance, and the bitmap's ascent and descent.
type PcfMetrics = [i32; 5];

pub(super) fn read(data: &[u8]) -> Result<FontDraft> {
    let optional = |kind, name| table(data, kind).within(|| format!("{name} table"));
    let required = |kind, name| {
        let missing = || Error::input(format!("offset 4: the contents list no {name} table"));
        optional(kind, name)?.ok_or_else(missing)
    };
    let mut draft = FontDraft::new(Codes::Unstated);
    let metrics = metrics(required(METRICS, "metrics")?).within(|| "metrics table")?;
    let bitmaps = required(BITMAPS, "bitmap")?;
    // A file cut in its bitmaps has lost the names too; the glyph that was cut says more.
    let names = optional(GLYPH_NAMES, "glyph name")
        .and_then(|table| table.map_or(Ok(Vec::new()), |table| names(table, metrics.len())));
    glyphs(bitmaps, &metrics, names.as_deref().unwrap_or_default(), &mut draft)?;
    encodings(required(ENCODINGS, "encoding")?, &mut draft).within(|| "encoding table")?;
    names?;

    let accelerators = optional(BDF_ACCELERATORS, "accelerator")?;
    if let Some(table) = accelerators.or(optional(ACCELERATORS, "accelerator")?) {
        line(table, &mut draft).within(|| "accelerator table")?;
    }
    if let Some(table) = optional(PROPERTIES, "property")? {
        properties(table).within(|| "property table")?.describe(&mut draft);
    }
    Ok(draft)
}

/// Finds a table. Its stated size is not used, as `bdftopcf` overstates that of the last.
fn table(data: &[u8], kind: u32) -> Result<Option<Table<'_>>> {
    let mut contents = Cursor::little_endian(data).at(MAGIC.len());
    for _ in 0..contents.unsigned(4)? {
        let mut entry = contents.take(16)?;
        if entry.unsigned(4)? == kind {
            let mut table = contents.at(entry.ahead(8).size(4)?);
            let format = table.unsigned(4)?;
            table.big_endian = format & HIGH_BYTE_FIRST != 0;
            return Ok(Some((format, table)));
        }
    }
    Ok(None)
}

fn metrics((format, mut table): Table) -> Result<Vec<PcfMetrics>> {
    let compressed = format & COMPRESSED_METRICS != 0;
    let count = table.size(if compressed { 2 } else { 4 })?;
    check_glyph_count(count)?;
    let mut next = || {
        let mut values = PcfMetrics::default();
        for value in &mut values {
            *value = if compressed { i32::from(table.byte()?) - 0x80 } else { table.signed(2)? };
        }
        table.skip(if compressed { 0 } else { 2 }).map(|()| values)
    };
    (0..count).map(|index| next().within(|| format!("glyph {index}"))).collect()
}

fn names<'a>((_, mut table): Table<'a>, glyphs: usize) -> Result<Vec<&'a [u8]>> {
    let mut read = || {
        let count = table.size(4)?;
        let mut offsets = table.take(count.saturating_mul(4))?;
        let size = table.size(4)?;
        let strings = table.bytes(size)?;
        (0..count.min(glyphs)).map(|_| string(strings, &mut offsets, MAX_NAME_BYTES)).collect()
    };
    Result::within(read(), || "glyph name table")
}

/// The string that the offset under the cursor points to.
fn string<'a>(strings: &'a [u8], offset: &mut Cursor, most: usize) -> Result<&'a [u8]> {
    let place = *offset;
    let start = strings.get(offset.size(4)?..);
    Ok(until_nul(start.ok_or_else(|| place.error("a string lies outside its table"))?, most))
}

fn glyphs(
    table: Table,
    metrics: &[PcfMetrics],
    names: &[&[u8]],
    draft: &mut FontDraft,
) -> Result<()> {
    let (format, mut table) = table;
    let mut head = || {
        let count = table.size(4)?;
        if count != metrics.len() {
            return Err(table.error(format!("{count} bitmaps for {} glyphs", metrics.len())));
        }
        Ok((table.take(4 * count)?, table.take(16)?))
    };
    let (mut offsets, sizes) = head().within(|| "bitmap table")?;
    let size = sizes.ahead(4 * (format as usize & 3)).size(4)?;
    let data = in_reading_order(&table.rest()[..size.min(table.rest().len())], format);

    for (index, &[left, right, advance, ascent, descent]) in metrics.iter().enumerate() {
        let name = names.get(index);
        let mut read = || {
            let start = offsets.size(4)?;
            let fault = |cause| table.ahead(start).error(cause);
            let (Ok(width), Ok(height)) =
                ((right - left).try_into(), (ascent + descent).try_into())
            else {
                return Err(fault("the bitmap has a negative size"));
            };
            draft.reserve(width, height)?;
            let pitch = width.div_ceil(8).next_multiple_of(1 << (format & 3));
            let rows = data.get(start..).filter(|rows| rows.len() >= pitch * height);
            let rows = rows.ok_or_else(|| fault("the bitmap is cut short"))?;
            let bits = bit_rows(rows, width, height, pitch);
            let name = name.and_then(|name| non_blank(&decode(name)));
            draft.push(None, Glyph { name, ..Glyph::bilevel(bits, left, ascent, advance.into()) })
        };
        read().within(|| format!("glyph {}", name.map_or(index.to_string(), |n| quote(n))))?;
    }
    Ok(())
}

/// Bitmap data with the leftmost pixel in the highest bit of the first byte.
fn in_reading_order(data: &[u8], format: u32) -> Cow<'_, [u8]> {
    let mut data = Cow::Borrowed(data);
    let high_bit_first = format & HIGH_BIT_FIRST != 0;
    if !high_bit_first {
        data.to_mut().iter_mut().for_each(|byte| *byte = byte.reverse_bits());
    }
    if high_bit_first != (format & HIGH_BYTE_FIRST != 0) {
        data.to_mut().chunks_exact_mut(1 << (format >> 4 & 3)).for_each(<[u8]>::reverse);
    }
    data
}

fn encodings((_, mut table): Table, draft: &mut FontDraft) -> Result<()> {
    let start = table;
    let low = table.unsigned(2)?..=table.unsigned(2)?;
    let high = table.unsigned(2)?..=table.unsigned(2)?;
    if *low.end().max(high.end()) > 0xFF {
        return Err(start.error("the range of a code's bytes goes past 255"));
    }
    draft.default_code = Some(table.unsigned(2)?).filter(|&code| code as usize != NO_GLYPH);
    for code in high.flat_map(|high| low.clone().map(move |low| high << 8 | low)) {
        let place = table;
        match table.size(2)? {
            NO_GLYPH => {}
            index if index < draft.font.glyphs.len() => draft.codes.push((code, index)),
            index => {
                return Err(place.error(format!("code {code} has glyph {index}, which is missing")));
            }
        }
    }
    Ok(())
}

/// Reads the ascent and descent, which follow eight flags and precede the glyphs' extremes.
fn line((_, mut table): Table, draft: &mut FontDraft) -> Result<()> {
    let mut fields = table.take(44)?.ahead(8);
    draft.font.ascent = fields.signed(4)?;
    draft.font.descent = fields.signed(4)?;
    Ok(())
}

fn properties((_, mut table): Table) -> Result<Properties> {
    let count = table.size(4)?;
    let mut entries = table.take(count.saturating_mul(9))?;
    table.skip(count.wrapping_neg() % 4)?;
    let size = table.size(4)?;
    let strings = table.bytes(size)?;
    let mut properties = Properties::default();
    // X11 counts a font's properties in 16 bits.
    for _ in 0..count.min(0xFFFF) {
        let key = string(strings, &mut entries, MAX_NAME_BYTES)?;
        if entries.byte()? == 0 {
            let value = entries.signed(4)?;
            properties.set(key, || value.to_string());
        } else {
            let value = string(strings, &mut entries, MAX_VALUE_BYTES)?;
            properties.set(key, || value);
        }
    }
    Ok(properties)
}
