//! A record without its comment, and a field as a number.

use std::borrow::Cow;

/// A record without its comment, which starts outside quotes. A URL's slashes start none.
pub(super) fn uncommented(record: &str) -> &str {
    if record.trim_start().starts_with(['%', '!', '`']) {
        return "";
    }
    let mut quoted = false;
    let comment = record.bytes().enumerate().position(|(at, byte)| {
        quoted ^= byte == b'"';
        match byte {
            _ if quoted => false,
            b'#' => !is_failed_cell(&record[at + 1..]),
            b'/' => record[at..].starts_with("//") && !record[..at].ends_with(':'),
            _ => false,
        }
    });
    &record[..comment.unwrap_or(record.len())]
}

/// A record without its comment, and without the brackets of `(1, 2),` or `[1, 2]`.
pub(super) fn content(record: &str) -> &str {
    let record = uncommented(record);
    let bare = record.trim();
    if bare.chars().all(|c| c.is_whitespace() || ",;|\"[]\u{1a}\u{feff}".contains(c)) {
        return "";
    }
    let inside = bare.trim_end_matches(',').strip_prefix(['(', '[']);
    inside
        .and_then(|inside| inside.strip_suffix([')', ']']))
        .map_or(record, |inside| inside.trim_matches(['[', ']']))
}

/// Whether the text after a `#` is a spreadsheet's error value, such as `#DIV/0!` or `#N/A`. As a
/// comment, its row would be lost in silence.
fn is_failed_cell(text: &str) -> bool {
    let cell = text.split([',', ';', '|', '\t', ' ']).next().unwrap_or("");
    let shouted = cell.starts_with(char::is_uppercase) && !cell.contains(char::is_lowercase);
    shouted && cell.ends_with(['!', '?']) || ["N/A", "NV", "N/D"].contains(&cell)
}

/// Whether a field is a number, finite or not, with either decimal mark.
pub(super) fn is_number(field: &str) -> bool {
    read(field, '.').or_else(|| read(field, ',')).is_some()
}

/// A field's value where the decimal mark is `mark`. The other mark, a space or an apostrophe may
/// group the digits in threes.
pub(super) fn read(field: &str, mark: char) -> Option<f64> {
    if (mark == '.' || !field.contains('.'))
        && let Ok(value) = field.parse()
    {
        return Some(value);
    }
    let plain = plain(field);
    let unsigned = plain.strip_prefix(['-', '+']).unwrap_or(&plain);
    let groups = |c: char| c != mark && ".,'’ \u{a0}\u{202f}\u{2009}".contains(c);
    let whole_end = unsigned.find([mark, 'e', 'E']).unwrap_or(unsigned.len());
    let (whole, rest) = unsigned.split_at(whole_end);
    if let Some((head, tail)) = whole.split_once(groups) {
        let valid = (1..=3).contains(&head.len()) && !head.starts_with('0');
        if !valid || !tail.split(groups).all(|group| group.len() == 3) || rest.contains(['e', 'E'])
        {
            return None;
        }
    }
    if rest.contains(groups) {
        return None;
    }
    let digits = plain.chars().filter(|&c| !groups(c)).map(|c| if c == mark { '.' } else { c });
    digits.collect::<String>().parse().ok()
}

/// A field with a typeset minus sign or a Fortran exponent put as Rust reads them.
fn plain(field: &str) -> Cow<'_, str> {
    const MINUS: [char; 2] = ['\u{2212}', '\u{2013}'];
    if field.contains(MINUS) || field.contains(['d', 'D']) {
        field.replace(MINUS, "-").replace(['d', 'D'], "e").into()
    } else {
        field.into()
    }
}
