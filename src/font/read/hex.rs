//! Unifont's hex format: a line for each glyph, with its code point, a colon and its rows.

use super::cursor::Within;
use super::draft::{Floating, FontDraft, cell};
use super::pixels::bit_rows;
use super::text::{TextLines, push_hex, quote, split_word};
use crate::error::{Error, Result};
use crate::ink::Ink;

/// Rows in a glyph of Unifont, of which an eighth are below the baseline.
const ROWS: usize = 16;

/// Rows, and hexadecimal digits, in a glyph of the 8 by 8 fonts that use the format too.
const SMALL_ROWS: usize = 8;
const SMALL_DIGITS: usize = 16;

/// Lines from which the height is judged: as a rule, Latin-1.
const SAMPLE_LINES: usize = 256;

fn is_comment(line: &[u8]) -> bool {
    line.starts_with(b"#")
}

/// A line's code point and bitmap digits. A comment may follow them.
fn split(line: &[u8]) -> Option<(u32, &[u8])> {
    let (code, rest) = line.split_at(line.iter().position(|&byte| byte == b':')?);
    let code = u32::from_str_radix(str::from_utf8(code.trim_ascii()).ok()?, 16).ok()?;
    let (digits, comment) = split_word(rest[1..].trim_ascii_start());
    (comment.is_empty() || is_comment(comment)).then_some((code, digits))
}

pub(super) fn matches(text: &[u8]) -> bool {
    let first = TextLines::new(text).find(|line| !is_comment(line)).and_then(split);
    first.is_some_and(|(_, digits)| digits.first().is_some_and(u8::is_ascii_hexdigit))
}

pub(super) fn read(text: &[u8]) -> Result<FontDraft> {
    // Most of the first lines tell, so that one line cut in half cannot pass for a small font.
    let sample = TextLines::new(text).filter_map(split).take(SAMPLE_LINES);
    let (small, tall): (Vec<_>, _) = sample.partition(|(_, digits)| digits.len() == SMALL_DIGITS);
    let height = if small.len() > tall.len() { SMALL_ROWS } else { ROWS };

    let mut draft = FontDraft::unicode();
    draft.font.ascent = height as i32;
    draft.floating = Some(Floating { letters: 3, otherwise: height as i32 / 8 });
    let mut lines = TextLines::new(text);
    let mut rows = Vec::new();
    while let Some(line) = lines.find(|line| !is_comment(line)) {
        let malformed = || Error::input(format!("expected CODE:BITMAP, not {}", quote(line)));
        let added = split(line).ok_or_else(malformed).and_then(|(code, digits)| {
            let glyph = glyph(code, digits, height, &mut rows, &mut draft);
            glyph.within(|| format!("glyph U+{code:04X}"))
        });
        added.map_err(|error| error.at_line(lines.number))?;
    }
    Ok(draft)
}

fn glyph(
    code: u32,
    digits: &[u8],
    height: usize,
    rows: &mut Vec<u8>,
    draft: &mut FontDraft,
) -> Result<()> {
    if code > u32::from(char::MAX) {
        return Err(Error::input("the code is past the end of Unicode"));
    }
    if digits.is_empty() || !digits.len().is_multiple_of(2 * height) {
        return Err(Error::input(format!(
            "the bitmap has {} digits, but {height} rows take a multiple of {}",
            digits.len(),
            2 * height
        )));
    }
    let pitch = digits.len() / (2 * height);
    draft.reserve(8 * pitch, height)?;
    rows.clear();
    push_hex(digits, rows).ok_or_else(|| Error::input("the bitmap is not hexadecimal"))?;
    draft.push(Some(code), cell(Ink::bilevel(bit_rows(rows, 8 * pitch, height, pitch)))).map(drop)
}
