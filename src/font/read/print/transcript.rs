//! The text of the pages, as the pieces of type that it was set from.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;
use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};

use crate::font::model::is_mark;

/// The ligatures that Unicode has characters for.
pub(super) const CODED_LIGATURES: [(&str, char); 7] = [
    ("ff", '\u{FB00}'),
    ("fi", '\u{FB01}'),
    ("fl", '\u{FB02}'),
    ("ffi", '\u{FB03}'),
    ("ffl", '\u{FB04}'),
    ("ſt", '\u{FB05}'),
    ("st", '\u{FB06}'),
];

/// Each typewriter's quotation mark, with the opening and the closing one that it stands for.
pub(super) const QUOTES: [(char, char, char); 2] = [('"', '“', '”'), ('\'', '‘', '’')];

pub(super) struct Transcript {
    /// Those that are not blank.
    pub lines: Vec<TextLine>,
    /// What each sort says: a character with any marks that Unicode does not join to it, or the
    /// letters of a ligature.
    pub sorts: Vec<String>,
    /// The typewriter's quotation marks that the text uses.
    pub plain_quotes: Vec<char>,
    places: HashMap<String, usize>,
}

pub(super) struct TextLine {
    /// Counted from 1.
    pub number: usize,
    /// As they were typed.
    pub words: Vec<String>,
    pub letters: Vec<Letter>,
}

/// One use of a sort.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Letter {
    pub sort: usize,
    /// The index of its word in the line.
    pub word: usize,
}

impl Transcript {
    pub fn new(text: &str) -> Self {
        let plain_quotes =
            QUOTES.iter().map(|quote| quote.0).filter(|&c| text.contains(c)).collect();
        let mut transcript =
            Self { lines: Vec::new(), sorts: Vec::new(), plain_quotes, places: HashMap::new() };
        let text = text.replace("\r\n", "\n");
        for (line, number) in text.split(['\n', '\r', '\u{85}', '\u{2028}', '\u{2029}']).zip(1..) {
            // A soft hyphen shows only where the line breaks.
            let line = line.trim_end();
            let line = line.strip_suffix('\u{AD}').map_or(line.into(), |start| format!("{start}-"));
            let line: String =
                line.chars().filter(|&c| c.is_whitespace() || !is_unseen(c)).collect();
            let words: Vec<String> = line.split_whitespace().map(String::from).collect();
            let mut letters = Vec::new();
            for (word, text) in words.iter().enumerate() {
                let sorts =
                    pieces(text, word == 0).into_iter().map(|piece| transcript.sort(&piece));
                letters.extend(sorts.map(|sort| Letter { sort, word }));
            }
            if !letters.is_empty() {
                transcript.lines.push(TextLine { number, words, letters });
            }
        }
        transcript
    }

    /// The index of the sort that says something, which is added if it is new.
    pub fn sort(&mut self, says: &str) -> usize {
        *self.places.entry(says.into()).or_insert_with(|| {
            self.sorts.push(says.into());
            self.sorts.len() - 1
        })
    }

    /// The first character of a sort.
    pub fn initial(&self, sort: usize) -> char {
        self.sorts[sort].chars().next().unwrap_or(' ')
    }
}

fn is_unseen(character: char) -> bool {
    use GeneralCategory::{Control, Format};
    matches!(character.general_category(), Control | Format)
}

/// A word's characters, each with its marks. Ligatures are taken apart, as the page tells whether it
/// has them, and plain quotation marks open or close by their place.
fn pieces(word: &str, starts_line: bool) -> Vec<String> {
    let apart = |c: char| match CODED_LIGATURES.iter().find(|ligature| ligature.1 == c) {
        Some(ligature) => ligature.0.chars().collect(),
        None => vec![c],
    };
    let is_alone = !word.contains(char::is_alphanumeric);
    let mut pieces: Vec<String> = Vec::new();
    for c in word.nfc().flat_map(apart) {
        let opens = match pieces.last() {
            Some(before) => before.contains(['(', '[', '“', '‘']),
            None => !is_alone || starts_line,
        };
        let quote = QUOTES.iter().find(|quote| quote.0 == c);
        match pieces.last_mut() {
            Some(base) if is_mark(c) => base.push(c),
            _ => pieces.push(quote.map_or(c, |quote| if opens { quote.1 } else { quote.2 }).into()),
        }
    }
    pieces
}
