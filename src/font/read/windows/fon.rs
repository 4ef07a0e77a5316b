//! Finds the font resources in a 16-bit (NE) or 32-bit (PE) Windows library.

use crate::error::Result;
use crate::font::read::cursor::{Cursor, Within};

pub(super) const MAGIC: &[u8] = b"MZ";

/// The resource type RT_FONT.
const FONT: u32 = 8;

/// Marks an NE resource type as a number.
const NUMBERED: u32 = 0x8000;

/// Marks an entry of a PE resource directory as another directory.
const DIRECTORY: usize = 1 << 31;

/// The offset of each font in the file.
pub(super) fn fonts(file: Cursor) -> Result<Vec<usize>> {
    let find = || {
        let header = file.at(file.at(0x3C).size(4)?);
        match header.ahead(0).bytes(2)? {
            b"NE" => in_ne(header),
            b"PE" => in_pe(header),
            _ => Err(header.error("expected the NE or PE header of a Windows font library")),
        }
    };
    find().within(|| "resource table")
}

fn in_ne(header: Cursor) -> Result<Vec<usize>> {
    let mut table = header.ahead(header.ahead(0x24).size(2)?);
    let shift = table.unsigned(2)?;
    if shift > 16 {
        return Err(table.error(format!("resources cannot be aligned to {shift} bits")));
    }
    loop {
        let kind = table.unsigned(2)?;
        if kind == 0 {
            return Ok(Vec::new());
        }
        let count = table.take(6)?.size(2)?;
        let mut entries = table.take(12 * count)?;
        if kind == NUMBERED | FONT {
            return (0..count).map(|_| Ok(entries.take(12)?.size(2)? << shift)).collect();
        }
    }
}

fn in_pe(header: Cursor) -> Result<Vec<usize>> {
    let optional = header.ahead(24);
    let (count, first) = (header.ahead(6).size(2)?, optional.ahead(header.ahead(20).size(2)?));
    // Windows loads at most 96 sections.
    let sections = (0..count.min(96)).map(|index| {
        let mut section = first.ahead(40 * index + 12);
        Ok((section.size(4)?, section.size(4)?, section.size(4)?))
    });
    let sections = sections.collect::<Result<Vec<_>>>()?;
    let follow = |mut pointer: Cursor| {
        let (place, address) = (pointer, pointer.size(4)?);
        let offset = sections.iter().find_map(|&(start, size, offset)| {
            address.checked_sub(start).filter(|&within| within < size)?.checked_add(offset)
        });
        offset.ok_or_else(|| place.error("the address is in no section"))
    };
    let wide = optional.ahead(0).unsigned(2)? == 0x20B;
    let root = header.at(follow(optional.ahead(if wide { 128 } else { 112 }))?);

    // The tree has three levels: type, name and language. Of the languages, the first is read.
    let entries = |offset: usize| {
        let mut counts = root.ahead((offset & !DIRECTORY) + 12);
        Result::Ok((counts.size(2)? + counts.size(2)?, counts))
    };
    let (count, mut kinds) = entries(0)?;
    for _ in 0..count {
        if let (FONT, names) = (kinds.unsigned(4)?, kinds.size(4)?) {
            let (count, names) = entries(names)?;
            let font = |index: usize| {
                let (_, languages) = entries(names.ahead(8 * index + 4).size(4)?)?;
                follow(root.ahead(languages.ahead(4).size(4)?))
            };
            return (0..count).map(font).collect();
        }
    }
    Ok(Vec::new())
}
