//! Numbers, colours and users' text as they are written in files.

use crate::drawing::Color;

/// The most decimals that a number is written with.
pub(crate) const MAX_DECIMALS: u32 = 6;

/// Decimals of an opacity or a gradient's offset: a fortieth of one of 255 levels.
pub(super) const SHARE_DECIMALS: u32 = 4;

/// The most numbers that a command has: those of an arc.
const MOST_NUMBERS: usize = 7;

/// One, in units of the last decimal.
pub(super) const ONE: i64 = 10i64.pow(MAX_DECIMALS);

/// `value` rounded to `decimals` places, in millionths.
pub(super) fn millionths(value: f64, decimals: u32) -> i64 {
    const POWERS: [i64; MAX_DECIMALS as usize + 1] = [1, 10, 100, 1000, 10_000, 100_000, 1_000_000];
    let scaled = value * POWERS[decimals as usize] as f64;
    let rounded = (scaled + 0.5f64.copysign(scaled)) as i64;
    rounded.saturating_mul(POWERS[(MAX_DECIMALS - decimals) as usize])
}

/// Appends a count of millionths as a decimal, with no exponent and no trailing zeros.
pub(super) fn push_millionths(out: &mut String, value: i64) {
    push_numbers(out, &[value]);
}

/// Appends up to [`MOST_NUMBERS`] counts of millionths as decimals, with a space between them.
pub(super) fn push_numbers(out: &mut String, values: &[i64]) {
    /// A sign, 13 digits, a point, 6 decimals and a space.
    const LONGEST: usize = 22;
    const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);
    const EIGHT_DIGITS: u64 = 100_000_000;
    let (mut text, mut length) = ([0; MOST_NUMBERS * LONGEST + 8], 0);
    // Eight bytes are stored at a time, of which the first few are kept.
    let mut put = |bytes: u64, kept: u32| {
        text[length..length + 8].copy_from_slice(&bytes.to_le_bytes());
        length += kept as usize;
    };
    for (index, &value) in values.iter().enumerate() {
        let (whole, fraction) =
            (value.unsigned_abs() / ONE as u64, value.unsigned_abs() % ONE as u64);
        put(b' '.into(), u32::from(index > 0));
        put(b'-'.into(), u32::from(value < 0));
        let is_long = whole >= EIGHT_DIGITS;
        let first = digits(if is_long { whole / EIGHT_DIGITS } else { whole });
        let zeros = (first.trailing_zeros() / 8).min(7);
        put((first | ZEROS) >> (8 * zeros), 8 - zeros);
        if is_long {
            put(digits(whole % EIGHT_DIGITS) | ZEROS, 8);
        }
        // Six decimals leave the first byte for the point.
        let decimals = digits(fraction) >> 8;
        put(decimals | ZEROS << 8 | u64::from(b'.'), 8 - decimals.leading_zeros() / 8);
    }
    out.push_str(str::from_utf8(&text[..length]).unwrap_or_default());
}

/// The eight decimal digits of a number, one a byte, the most significant in the lowest.
fn digits(number: u64) -> u64 {
    // Each step divides all the lanes of the word at once, by multiplying and shifting.
    let fours = (number / 10_000) | (number % 10_000) << 32;
    let hundreds = (fours * 10_486) >> 20 & 0x0000_007F_0000_007F;
    let twos = hundreds | (fours - 100 * hundreds) << 16;
    let tens = (twos * 103) >> 10 & 0x000F_000F_000F_000F;
    tens | (twos - 10 * tens) << 8
}

/// Appends `value`, which is under 9e12, with at most `decimals` (up to 6) places.
pub(crate) fn push_number(out: &mut String, value: f64, decimals: u32) {
    push_millionths(out, millionths(value, decimals));
}

/// What [`push_number`] would append.
pub(crate) fn number(value: f64, decimals: u32) -> String {
    let mut out = String::new();
    push_number(&mut out, value, decimals);
    out
}

/// A colour as `#rrggbb`.
pub(crate) fn hex(color: Color) -> String {
    format!("#{:02x}{:02x}{:02x}", color.r, color.g, color.b)
}

/// Text made safe for XML or HTML content and quoted attributes.
/// Characters that XML cannot hold become U+FFFD.
pub(crate) fn escape_xml(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '"' => out.push_str("&quot;"),
            '\'' => out.push_str("&#39;"),
            '\t' | '\n' | '\r' => out.push(character),
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => out.push(char::REPLACEMENT_CHARACTER),
            _ => out.push(character),
        }
    }
    out
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_have_no_needless_characters() {
        for (value, decimals, text) in [
            (0.0, 2, "0"),
            (-0.004, 2, "0"),
            (12.0, 3, "12"),
            (-0.05, 2, "-0.05"),
            (99.996, 2, "100"),
            (1e-6, 6, "0.000001"),
            (1234567.8912, 3, "1234567.891"),
        ] {
            assert_eq!(number(value, decimals), text);
        }
    }

    #[test]
    fn a_number_of_any_size_has_the_digits_of_its_millionths() {
        let mut rng = fastrand::Rng::with_seed(1);
        let random = (0..20_000).map(|_| rng.i64(..) >> rng.u32(..64));
        for value in random.chain((0..10_000).map(|k| k * 10_001 * ONE)).chain([i64::MIN, i64::MAX])
        {
            let sign = if value < 0 { "-" } else { "" };
            let full = format!("{sign}{}.{:06}", (value / ONE).abs(), (value % ONE).abs());
            let mut out = String::new();
            push_numbers(&mut out, &[value; MOST_NUMBERS]);
            assert_eq!(
                out,
                [full.trim_end_matches('0').trim_end_matches('.'); MOST_NUMBERS].join(" ")
            );
        }
    }

    #[test]
    fn escaped_text_reads_back_as_text() {
        let name = "<a href='x'>\"&amp;\u{1}é";
        let xml = format!("<t a='{0}' b=\"{0}\">{0}</t>", escape_xml(name));
        let document = roxmltree::Document::parse(&xml).unwrap();
        let (root, expected) = (document.root_element(), name.replace('\u{1}', "\u{fffd}"));
        for found in [root.text(), root.attribute("a"), root.attribute("b")] {
            assert_eq!(found, Some(&*expected));
        }
    }
}
