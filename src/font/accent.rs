//! The accents from which letters are composed.

use unicode_normalization::char::{canonical_combining_class, decompose_canonical};

/// Each combining accent, and the characters that show it alone, the truest first.
const ACCENTS: [(char, &str); 13] = [
    ('\u{300}', "`"),
    ('\u{301}', "´"),
    ('\u{302}', "ˆ^"),
    ('\u{303}', "˜~"),
    ('\u{304}', "¯"),
    ('\u{306}', "˘"),
    ('\u{307}', "˙"),
    ('\u{308}', "¨"),
    ('\u{30A}', "˚°"),
    ('\u{30B}', "˝"),
    ('\u{30C}', "ˇ"),
    ('\u{327}', "¸"),
    ('\u{328}', "˛"),
];

/// Unicode's combining classes of the marks that go under their base: touching it, and apart.
const BELOW: [u8; 2] = [202, 220];

/// The characters that show a combining accent alone, the truest first.
pub(super) fn loose(mark: char) -> impl Iterator<Item = char> {
    ACCENTS.iter().filter(move |accent| accent.0 == mark).flat_map(|accent| accent.1.chars())
}

/// Whether a combining mark goes under its base.
pub(super) fn is_below(mark: char) -> bool {
    BELOW.contains(&canonical_combining_class(mark))
}

/// Whether a combining mark touches its base.
pub(super) fn is_attached(mark: char) -> bool {
    canonical_combining_class(mark) == BELOW[0]
}

/// A character's base, and its combining marks from the innermost on.
pub(super) fn parts(character: char) -> (char, Vec<char>) {
    let mut marks = Vec::new();
    decompose_canonical(character, |part| marks.push(part));
    (marks.remove(0), marks)
}
