//! TeX font metrics. The file is a row of tables of 4-byte words; lengths are in ems.

use crate::error::Result;
use crate::font::read::cursor::{Cursor, Within};
use crate::font::read::text::{decode, non_blank};

/// The tag of a character that has a program of ligatures and kerns.
const HAS_PROGRAM: u8 = 1;

/// In a step of a program: as a skip, the last step; as an operation, the first kind of kern.
const STOP: u8 = 128;

/// Words in a header that reaches to the end of the coding scheme.
const WORDS_WITH_SCHEME: usize = 12;

pub(super) struct TfmMetrics {
    pub checksum: u32,
    pub coding_scheme: Option<String>,
    pub widths: Vec<(u32, f64)>,
    /// The left code, the right code, and the change to the left's width.
    pub kerns: Vec<(u32, u32, f64)>,
    /// The run of an upright stroke for each unit of its rise.
    pub slant: f64,
    pub space: f64,
    pub x_height: f64,
}

pub(super) fn read(data: &[u8]) -> Result<TfmMetrics> {
    let mut file = Cursor::big_endian(data);
    let mut sizes = [0; 12];
    for size in &mut sizes {
        *size = file.size(2)?;
    }
    let [all, header, first, last, widths, heights, depths, italics, steps, kerns, parts, params] =
        sizes;
    let characters = (last + 1).saturating_sub(first);
    if last > 255 || all != 6 + header + characters + sizes[4..].iter().sum::<usize>() {
        return Err(file.at(0).error("the lengths of the tables do not add up"));
    }
    let mut table = |words: usize| file.take(4 * words);
    let (head, mut infos, widths) = (table(header)?, table(characters)?, table(widths)?);
    table(heights + depths + italics)?;
    let (steps, kerns, _, params) = (table(steps)?, table(kerns)?, table(parts)?, table(params)?);

    let scheme = head.ahead(8).rest().split_first().filter(|_| header >= WORDS_WITH_SCHEME);
    let scheme = scheme.and_then(|(&length, text)| text.get(..length.into()));
    let parameter = |index| length(params, index).unwrap_or(0.0);
    let mut metrics = TfmMetrics {
        checksum: head.ahead(0).unsigned(4)?,
        coding_scheme: scheme.and_then(|text| non_blank(&decode(text))),
        widths: Vec::new(),
        kerns: Vec::new(),
        slant: parameter(0),
        space: parameter(1),
        x_height: parameter(4),
    };
    for code in (first as u32..).take(characters) {
        let mut character = || {
            let [width, _, tag, start] = infos.unsigned(4)?.to_be_bytes();
            if width != 0 {
                metrics.widths.push((code, length(widths, width.into())?));
                if tag & 3 == HAS_PROGRAM {
                    program(code, steps, start.into(), kerns, &mut metrics.kerns)?;
                }
            }
            Ok(())
        };
        Result::within(character(), || format!("glyph 0x{code:02X}"))?;
    }
    Ok(metrics)
}

/// A table's entry as a number with 20 bits of fraction.
fn length(table: Cursor, index: usize) -> Result<f64> {
    Ok(f64::from(table.ahead(4 * index).signed(4)?) / f64::from(1 << 20))
}

/// Collects a character's kerns. TeX obeys only the first step for each next character.
fn program(
    code: u32,
    steps: Cursor,
    mut index: usize,
    kerns: Cursor,
    pairs: &mut Vec<(u32, u32, f64)>,
) -> Result<()> {
    let step = |index: usize| steps.ahead(4 * index).unsigned(4).map(u32::to_be_bytes);
    let wide = |high, low| usize::from(u16::from_be_bytes([high, low]));
    if let [129..=255, _, high, low] = step(index)? {
        index = wide(high, low);
    }
    let mut seen = [false; 256];
    loop {
        let [skip, next, operation, low] = step(index)?;
        let first = !std::mem::replace(&mut seen[usize::from(next)], true);
        if first && skip <= STOP && operation >= STOP {
            pairs.push((code, next.into(), length(kerns, wide(operation - STOP, low))?));
        }
        if skip >= STOP {
            return Ok(());
        }
        index += usize::from(skip) + 1;
    }
}
