//! The Unicode ranges and code pages that a font claims, as bits of the `OS/2` table.

use oem_cp::code_table::DECODING_TABLE_CP_MAP;
use read_fonts::tables::os2::OS2_UNICODE_RANGES;

/// The bit for "has characters past U+FFFF".
const BEYOND_PLANE_0: u8 = 57;

/// The bit for code page 1252.
const LATIN_1: u8 = 0;

/// For the bit of each Windows code page, letters that tell it from the others. A full count would
/// miss the fonts made for ISO 8859 or KOI8, which serve the same languages with fewer characters.
#[rustfmt::skip]
const TELLING: [(u8, &str); 13] = [
    (1, "čłő"), (2, "Жя"), (3, "Ωλ"), (4, "ğİş"), (5, "אש"), (6, "بل"), (7, "āėų"), (8, "ơư"),
    (16, "กอ"), (17, "あア円駅"), (18, "汉们这"), (19, "가한"), (20, "們這說ㄅ"),
];

/// The DOS code pages, from bit 48 on.
const DOS: [u16; 16] =
    [869, 866, 865, 864, 863, 862, 861, 860, 857, 855, 852, 775, 737, 708, 850, 437];

/// The bits of the ranges in which the sorted `chars` have a character.
pub(super) fn unicode_ranges(chars: &[char]) -> u128 {
    let any = |first: u32, last: u32| {
        let next = chars.get(chars.partition_point(|&c| u32::from(c) < first));
        next.is_some_and(|&c| u32::from(c) <= last)
    };
    let ranges = OS2_UNICODE_RANGES.iter().chain(&[(0x1_0000, 0x10_ffff, BEYOND_PLANE_0)]);
    ranges.filter(|range| any(range.0, range.1)).fold(0, |bits, range| bits | 1 << range.2)
}

/// The bits of the code pages that the sorted `chars` serve. Windows needs at least one.
pub(super) fn code_pages(chars: &[char]) -> u64 {
    let has = |c: char| chars.binary_search(&c).is_ok();
    let upper_half: Vec<u8> = (128..=255).collect();
    let mut bits = 0;
    for (bit, _) in TELLING.iter().filter(|(_, letters)| letters.chars().all(has)) {
        bits |= 1 << bit;
    }
    for (bit, page) in (48..).zip(DOS) {
        let text = DECODING_TABLE_CP_MAP.get(&page).map(|t| t.decode_string_lossy(&upper_half));
        let needed = |c: &char| c.is_alphabetic() || ('─'..='╬').contains(c);
        if text.is_some_and(|text| text.chars().filter(needed).all(has)) {
            bits |= 1 << bit;
        }
    }
    if bits == 0 || ('a'..='z').all(has) { bits | 1 << LATIN_1 } else { bits }
}
