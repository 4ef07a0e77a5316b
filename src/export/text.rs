//! Numbers, colours and users' text as they are written in files.

use crate::drawing::Color;

/// The most decimals that a number is written with.
pub(crate) const MAX_DECIMALS: u32 = 6;

/// Decimals of an opacity or a gradient's offset: a fortieth of one of 255 levels.
pub(super) const SHARE_DECIMALS: u32 = 4;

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
    if value < 0 {
        out.push('-');
    }
    let (mut whole, mut fraction) = ((value / ONE).abs(), (value % ONE).abs());
    let mut digits = [0; 20];
    let mut count = 0;
    while whole > 0 || count == 0 {
        digits[count] = (whole % 10) as u8;
        whole /= 10;
        count += 1;
    }
    let mut push_digit = |digit: u8| out.push(char::from(b'0' + (digit & 0xf)));
    digits[..count].iter().rev().for_each(|&digit| push_digit(digit));
    if fraction > 0 {
        out.push('.');
    }
    while fraction > 0 {
        fraction *= 10;
        out.push(char::from(b'0' + ((fraction / ONE) as u8 & 0xf)));
        fraction %= ONE;
    }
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
