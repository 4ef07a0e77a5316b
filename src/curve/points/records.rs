//! Text as records, and a record as fields.
//!
//! `csv-core`, the parser of the `csv` crate, says where a quoted field ends. It is called field by
//! field, since the `csv` crate's reader allows neither a space before a quote nor a comment
//! after a row.

use std::cell::RefCell;
use std::ops::Range;

use csv_core::{ReadFieldResult, Reader, ReaderBuilder};

use super::fields::{is_number, uncommented};

/// What stands between the fields of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Delimiter {
    Semicolon,
    Tab,
    Bar,
    Comma,
    /// Any number of spaces and tabs.
    Space,
}

thread_local! {
    /// A reader for each delimiter. Each builds a table, which is too slow to do for every row.
    static READERS: RefCell<[Reader; 5]> = RefCell::new(
        Delimiter::ALL.map(|delimiter| ReaderBuilder::new().delimiter(delimiter.byte()).build()),
    );
}

impl Delimiter {
    pub const ALL: [Self; 5] = [Self::Semicolon, Self::Tab, Self::Bar, Self::Comma, Self::Space];

    fn byte(self) -> u8 {
        b";\t|, "[self as usize]
    }

    /// The delimiter that a record appears to use. A comma may also be a decimal mark, so it counts
    /// only where nothing else parts two numbers.
    pub fn of(record: &str) -> Self {
        let parts = |mark: &Self| {
            record.as_bytes().contains(&mark.byte())
                && mark.split(record).iter().filter(|field| !field.is_empty()).count() > 1
        };
        [Self::Semicolon, Self::Tab, Self::Bar].into_iter().find(parts).unwrap_or_else(|| {
            let words = Self::Space.split(record);
            let is_whole = |word: &&str| is_number(word) && word.trim_matches(',') == *word;
            let spaced = words.len() > 1 && words.iter().all(is_whole);
            if !spaced && Self::Comma.split(record).len() > 1 { Self::Comma } else { Self::Space }
        })
    }

    /// The fields, trimmed and without their quotes.
    pub fn split(self, record: &str) -> Vec<&str> {
        let this = if self == Self::Tab && !record.contains('\t') { Self::Space } else { self };
        let has_tabs = this == Self::Space && record.contains('\t');
        let spaced = has_tabs.then(|| record.replace('\t', " "));
        (this.fields(spaced.as_deref().unwrap_or(record)).map(|field| &record[field]))
            .filter(|field| this != Self::Space || !field.trim().is_empty())
            .map(unquoted)
            .collect()
    }

    /// Where the fields of the text's first record lie, with their quotes.
    fn fields(self, text: &str) -> impl Iterator<Item = Range<usize>> {
        let (bytes, mut next) = (text.as_bytes(), Some(0));
        let is_blank = move |&&byte: &&u8| byte == b' ' || byte == b'\t' && self != Self::Tab;
        std::iter::from_fn(move || {
            let start = next? + bytes[next?..].iter().take_while(is_blank).count();
            let end = start + self.field_length(&bytes[start..]);
            next = (bytes.get(end) == Some(&self.byte())).then_some(end + 1);
            Some(start..end)
        })
    }

    fn field_length(self, text: &[u8]) -> usize {
        if !text.starts_with(b"\"") {
            let is_end = |&byte: &u8| byte == self.byte() || byte == b'\r' || byte == b'\n';
            return text.iter().position(is_end).unwrap_or(text.len());
        }
        READERS.with_borrow_mut(|readers| {
            let (reader, mut length) = (&mut readers[self as usize], 0);
            reader.reset();
            loop {
                match reader.read_field(&text[length..], &mut [0; 64]) {
                    (ReadFieldResult::OutputFull, read, _) => length += read,
                    (ReadFieldResult::Field { .. }, read @ 1.., _) => return length + read - 1,
                    _ => return text.len(),
                }
            }
        })
    }

    /// How far the text's first record reaches. A quote that is not closed at the end of a field is
    /// a slip or an inch mark, and must not swallow the rows below it.
    fn reach(self, text: &str) -> usize {
        let is_sound = |field: &Range<usize>| {
            let field = text[field.clone()].trim_end_matches([' ', '\t']);
            !field.contains(['\r', '\n']) || field.ends_with('"') && !has_open_quote(field)
        };
        self.fields(text).take_while(is_sound).last().map_or(0, |field| field.end)
    }
}

/// A field without the spaces and quotes around it. A quote that only ends it is an inch mark.
fn unquoted(field: &str) -> &str {
    let is_quoted = field.trim_start().starts_with('"');
    field.trim_matches(|c: char| c.is_whitespace() || c == '\'' || c == '"' && is_quoted)
}

pub(super) fn has_open_quote(text: &str) -> bool {
    text.bytes().filter(|&byte| byte == b'"').count() % 2 == 1
}

/// The lines with their numbers, whichever of LF, CR LF and CR ends them.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines().flat_map(|line| line.trim_end_matches('\r').split('\r')))
}

/// The records from a line on, each with the number of its first line. A record is one line, unless
/// a quoted field between any of the delimiters holds a line break.
pub(super) fn records<'a>(
    text: &'a str,
    first_line: usize,
    delimiters: &[Delimiter],
) -> impl Iterator<Item = (usize, &'a str)> {
    let place = |line: &str| line.as_ptr().addr() - text.as_ptr().addr();
    let mut lines = lines(text).skip(first_line - 1);
    std::iter::from_fn(move || {
        let (number, mut last) = lines.next()?;
        let start = place(last);
        if last.contains('"') && has_open_quote(uncommented(last)) {
            let reach = delimiters.iter().map(|mark| mark.reach(&text[start..])).max()?;
            while place(last) + last.len() < start + reach {
                last = lines.next()?.1;
            }
        }
        Some((number, &text[start..place(last) + last.len()]))
    })
}
