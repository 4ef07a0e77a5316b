//! Text files as people save them: with a byte-order mark, in UTF-16, with any line ending.

use std::borrow::Cow;
use std::str::FromStr;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::draft::count;
use crate::error::{Error, Result};

/// Characters of the input that a message quotes: enough to find the place by.
const QUOTED_CHARS: usize = 40;

/// The text in an encoding that extends ASCII, without a byte-order mark.
pub(super) fn normalize(data: &[u8]) -> Cow<'_, [u8]> {
    let (encoding, mark) = Encoding::for_bom(data).unwrap_or(match data {
        [1..=127, 0, 1..=127, 0, ..] => (UTF_16LE, 0),
        [0, 1..=127, 0, 1..=127, ..] => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    });
    if encoding == UTF_8 {
        return Cow::Borrowed(&data[mark..]);
    }
    Cow::Owned(encoding.decode_without_bom_handling(&data[mark..]).0.into_owned().into_bytes())
}

/// Reads bytes as UTF-8 if they are, and else as Latin-1 with Windows's additions.
pub(super) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes)
        .map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::Borrowed)
}

/// What a plain text file says.
pub(crate) fn text_of(data: &[u8]) -> Result<String> {
    let text = decode(&normalize(data)).into_owned();
    if text.contains('\0') || text.starts_with("{\\rtf") || text.starts_with("%PDF-") {
        return Err(Error::input("this is not plain text; save it as a .txt file"));
    }
    Ok(text)
}

/// A name or notice, if it is more than blanks.
pub(super) fn non_blank(text: &str) -> Option<String> {
    Some(text.trim()).filter(|text| !text.is_empty()).map(str::to_owned)
}

/// The start of some input in quotation marks, safe to print.
pub(super) fn quote(bytes: &[u8]) -> String {
    let start = decode(&bytes[..bytes.len().min(4 * QUOTED_CHARS)]);
    format!("{:?}", start.chars().take(QUOTED_CHARS).collect::<String>())
}

pub(super) fn number<T: FromStr>(bytes: &[u8]) -> Option<T> {
    str::from_utf8(bytes).ok()?.parse().ok()
}

/// A line's first word, and the rest without its blanks.
pub(super) fn split_word(line: &[u8]) -> (&[u8], &[u8]) {
    let end = line.iter().position(u8::is_ascii_whitespace).unwrap_or(line.len());
    (&line[..end], line[end..].trim_ascii_start())
}

/// The parts of some text that blanks separate.
pub(super) fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

/// The first `N` arguments of a keyword.
pub(super) fn integers<const N: usize>(keyword: &[u8], arguments: &[u8]) -> Result<[i32; N]> {
    let mut values = [0; N];
    let mut words = words(arguments);
    for value in &mut values {
        *value = words.next().and_then(number).ok_or_else(|| {
            let (keyword, found) = (decode(keyword), quote(arguments));
            let wanted = count(N, "whole number");
            Error::input(format!("{keyword} needs {wanted}, not {found}"))
        })?;
    }
    Ok(values)
}

/// Appends the bytes that hexadecimal digits spell; an odd last digit is the high half of a byte.
pub(super) fn push_hex(digits: &[u8], bytes: &mut Vec<u8>) -> Option<()> {
    let value = |digit: &u8| char::from(*digit).to_digit(16).map(|value| value as u8);
    for pair in digits.chunks(2) {
        bytes.push(value(&pair[0])? << 4 | pair.get(1).map_or(Some(0), value)?);
    }
    Some(())
}

/// The lines that are not blank, trimmed.
#[derive(Clone)]
pub(super) struct TextLines<'a> {
    rest: &'a [u8],
    /// The number of the line last read, counted from 1.
    pub number: usize,
}

impl<'a> TextLines<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        // DOS editors end a file with Ctrl-Z.
        Self { rest: text.strip_suffix(b"\x1a").unwrap_or(text), number: 0 }
    }

    /// The next line with the blanks that it starts with.
    pub fn next_indented(&mut self) -> Option<&'a [u8]> {
        while !self.rest.is_empty() {
            let end = self.rest.iter().position(|&byte| byte == b'\n' || byte == b'\r');
            let (line, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
            self.rest = rest.strip_prefix(b"\r\n").or(rest.get(1..)).unwrap_or_default();
            self.number += 1;
            let line = line.trim_ascii_end();
            if !line.is_empty() {
                return Some(line);
            }
        }
        None
    }
}

impl<'a> Iterator for TextLines<'a> {
    type Item = &'a [u8];

    fn next(&mut self) -> Option<&'a [u8]> {
        self.next_indented().map(<[u8]>::trim_ascii_start)
    }
}
