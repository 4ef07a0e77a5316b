//! A line of text as fields, and a field as a number.

use std::borrow::Cow;

/// What stands between the fields of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Delimiter {
    Character(char),
    Space,
}

impl Delimiter {
    /// The delimiter that a line appears to use. A comma may also be a decimal mark, so it counts
    /// only where nothing else parts two numbers.
    pub fn of(line: &str) -> Self {
        let parts = |&mark: &char| {
            let fields = Self::Character(mark).split(line);
            line.contains(mark) && fields.iter().filter(|field| !field.is_empty()).count() > 1
        };
        [';', '\t', '|'].into_iter().find(parts).map(Self::Character).unwrap_or_else(|| {
            let words = Self::Space.split(line);
            let is_whole = |word: &&str| is_number(word) && word.trim_matches(',') == *word;
            let spaced = words.len() > 1 && words.iter().all(is_whole);
            let comma = Self::Character(',');
            if !spaced && comma.split(line).len() > 1 { comma } else { Self::Space }
        })
    }

    /// The fields, trimmed and without their quotes.
    pub fn split(self, line: &str) -> Vec<&str> {
        let this =
            if self == Self::Character('\t') && !line.contains('\t') { Self::Space } else { self };
        let mut quoted = false;
        let parts = line.split(|character: char| {
            quoted ^= character == '"';
            !quoted
                && match this {
                    Self::Character(delimiter) => character == delimiter,
                    Self::Space => character == ' ' || character == '\t',
                }
        });
        let parts = parts.filter(|part| this != Self::Space || !part.trim().is_empty());
        parts
            .map(|part| part.trim_matches(|c: char| c.is_whitespace() || "\"'".contains(c)))
            .collect()
    }
}

/// A line without its comment, and without the brackets of `(1, 2),` or `[1, 2]`.
pub(super) fn content(line: &str) -> &str {
    let mut quoted = false;
    let comment = line.char_indices().find(|&(index, character)| {
        quoted ^= character == '"';
        !quoted && character == '#' && !is_failed_cell(&line[index + 1..])
    });
    let line = &line[..comment.map_or(line.len(), |(index, _)| index)];
    let line = line.split_once("//").map_or(line, |(before, _)| before);
    let bare = line.trim();
    if bare.starts_with(['%', '!', '`'])
        || bare.chars().all(|c| c.is_whitespace() || ",;|\"[]\u{1a}\u{feff}".contains(c))
    {
        return "";
    }
    let inside = bare.trim_end_matches(',').strip_prefix(['(', '[']);
    inside
        .and_then(|inside| inside.strip_suffix([')', ']']))
        .map_or(line, |inside| inside.trim_matches(['[', ']']))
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
