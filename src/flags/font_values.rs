//! Parsers for the values that only the flags of a font take.

use std::ops::RangeInclusive;

use crate::font::weight_named;

#[derive(Clone)]
pub(super) struct CodeRanges(pub Vec<RangeInclusive<u32>>);

/// Code points and ranges of them between commas or blanks.
pub(super) fn code_ranges(text: &str) -> Result<CodeRanges, String> {
    let code = |text: &str| {
        let digits = ["U+", "0X"].iter().find_map(|prefix| text.strip_prefix(prefix));
        u32::from_str_radix(digits.unwrap_or(text), 16)
            .ok()
            .filter(|&code| code <= char::MAX.into())
    };
    let range = |item: &str| {
        let (low, high) = item.split_once('-').or(item.split_once("..")).unwrap_or((item, item));
        Some(code(low)?..=code(high)?).filter(|range| !range.is_empty())
    };
    let text = text.to_ascii_uppercase();
    let items = text.split(|c: char| c == ',' || c.is_whitespace()).filter(|item| !item.is_empty());
    let ranges = items.map(range).collect::<Option<Vec<_>>>().filter(|ranges| !ranges.is_empty());
    let expected = "expected hexadecimal code points or rising ranges, such as 20-7E,U+20AC";
    ranges.map(CodeRanges).ok_or_else(|| expected.into())
}

/// Two numbers around an `x`, each at least `least`.
fn pair(text: &str, least: u32) -> Option<(u32, u32)> {
    let number = |text: &str| text.trim().parse().ok().filter(|&number| number >= least);
    text.split_once(['x', 'X', '×']).and_then(|(x, y)| number(x).zip(number(y)))
}

pub(super) fn grid(text: &str) -> Result<(u32, u32), String> {
    pair(text, 1).ok_or_else(|| "expected columns and rows, such as 16x6".into())
}

pub(super) fn cell(text: &str) -> Result<(u32, u32), String> {
    pair(text, 1).ok_or_else(|| "expected a width and a height, such as 8x16".into())
}

pub(super) fn spacing(text: &str) -> Result<(u32, u32), String> {
    let both = text.trim().parse().ok().map(|pixels| (pixels, pixels));
    both.or_else(|| pair(text, 0)).ok_or_else(|| "expected pixels, such as 1 or 2x1".into())
}

pub(super) fn weight(text: &str) -> Result<u16, String> {
    let weight = text.parse().ok().or_else(|| weight_named(text));
    let expected = "expected a number from 1 to 1000, or a name such as light, regular or bold";
    weight.filter(|weight| (1..=1000).contains(weight)).ok_or_else(|| expected.into())
}
