//! The binary form of a BMFont description, version 3.

use super::{Char, Description};
use crate::error::{Error, Result};
use crate::font::read::cursor::{Cursor, Within, until_nul};
use crate::font::read::draft::MAX_NAME_BYTES;
use crate::font::read::text::decode;

pub(in crate::font::read) const MAGIC: &[u8] = b"BMF";

// The flags of the info block.
const UNICODE: u8 = 0x40;
const ITALIC: u8 = 0x20;
const BOLD: u8 = 0x10;

/// Pages that a glyph's one byte can number.
const MAX_PAGES: usize = 256;

pub(super) fn read(data: &[u8]) -> Result<Description> {
    let mut file = Cursor::little_endian(data).at(MAGIC.len());
    match file.byte()? {
        3 => {}
        other => {
            return Err(Error::unsupported(format!(
                "offset 3: this binary BMFont is of version {other}; only version 3 is read"
            )));
        }
    }
    let mut font = Description::default();
    while !file.rest().is_empty() {
        let place = file;
        let (kind, size) = (file.byte()?, file.size(4)?);
        // Reading what there is of a cut block lets the error name the glyph at the cut.
        let mut block = file.ahead(0).take(size.min(file.rest().len()))?;
        match kind {
            1 => info(&mut block, &mut font).within(|| "info block")?,
            2 => common(&mut block, &mut font).within(|| "common block")?,
            3 => {
                let names = block.rest().split(|&byte| byte == 0).take(MAX_PAGES);
                font.pages = (0..).zip(names.map(|name| decode(name).into_owned())).collect();
            }
            4 => {
                while !block.rest().is_empty() {
                    let id = block.signed(4)?;
                    let read = character(id.cast_unsigned(), &mut block);
                    font.add_char(read.within(|| format!("glyph {id}"))?)?;
                }
            }
            5 => {
                while !block.rest().is_empty() {
                    let mut pair = block.take(10).within(|| "kerning block")?;
                    font.add_kern(pair.unsigned(4)?, pair.unsigned(4)?, pair.signed(2)?.into())?;
                }
            }
            _ => return Err(place.error(format!("{kind} is not a kind of block"))),
        }
        file.skip(size).within(|| format!("block {kind}"))?;
    }
    Ok(font)
}

fn info(block: &mut Cursor, font: &mut Description) -> Result<()> {
    font.size = block.signed(2)?;
    // BMFont counts these bits from the highest, and leaves the lowest three clear. Other tools
    // took its "bit 0" for the lowest.
    let flags = block.byte()?;
    let flags = if flags & 7 == 0 { flags } else { flags.reverse_bits() };
    (font.italic, font.bold) = (flags & ITALIC != 0, flags & BOLD != 0);
    let charset = block.byte()?;
    if flags & UNICODE == 0 {
        font.charset = charset.to_string();
    }
    block.skip(9)?;
    font.outline = block.byte()?.into();
    font.face = decode(until_nul(block.rest(), MAX_NAME_BYTES)).into_owned();
    Ok(())
}

fn common(block: &mut Cursor, font: &mut Description) -> Result<()> {
    font.line = Some((block.signed(2)?, block.signed(2)?));
    block.skip(7)?;
    let [alpha, red, green, blue] = block.unsigned(4)?.to_le_bytes();
    font.channels = [red, green, blue, alpha];
    Ok(())
}

fn character(id: u32, block: &mut Cursor) -> Result<Char> {
    Ok(Char {
        id,
        x: block.size(2)?,
        y: block.size(2)?,
        width: block.size(2)?,
        height: block.size(2)?,
        left: block.signed(2)?,
        down: block.signed(2)?,
        advance: block.signed(2)?.into(),
        page: block.unsigned(1)?,
        channels: block.byte()?,
        line: None,
    })
}
