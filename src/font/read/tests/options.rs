//! Subsets, overrides and names.

use super::*;
use crate::font::Slant;

#[test]
fn a_subset_keeps_the_characters_asked_for_and_the_default_glyph() {
    let unicodes = vec![0x31..=0x31, 0x30..=0x32];
    let options = ReadOptions { chars: Some("bЖa".into()), unicodes, ..Default::default() };
    let font = read_with(SAMPLE, options).unwrap();
    assert_eq!(font.chars().collect::<String>(), "012ab");
    assert_eq!((font.glyph_count(), font.default_glyph), (6, Some(5)));
    assert_eq!(font.warnings, ["the font lacks 1 character asked for: 'Ж' (U+0416)"]);

    let none = ReadOptions { chars: Some("Ж".into()), ..Default::default() };
    assert_fails(read_with(SAMPLE, none), ErrorKind::InvalidInput, &["none of the characters"]);
}

#[test]
fn the_styles_of_a_family_get_one_name() {
    let named = |name: &str| {
        let font = read(SAMPLE.replace("\"Punch\"", &format!("\"{name}\"")));
        (font.family, font.weight, font.slant)
    };
    assert_eq!(named("Punch Bold Italic"), ("Punch".into(), 700, Slant::Italic));
    assert_eq!(named("punch-semibold"), ("punch".into(), 600, Slant::Upright));
    assert_eq!(named("Lat15-PunchBold16"), ("Lat15-Punch16".into(), 700, Slant::Upright));
    assert_eq!(named("Kobold"), ("Kobold".into(), 400, Slant::Upright));
}

#[test]
fn overrides_replace_what_the_file_says() {
    let options = ReadOptions {
        family: Some("Other Bold".into()),
        weight: Some(300),
        slant: Some(Slant::Oblique),
        pixel_size: Some(16),
        ascent: Some(12),
        ..Default::default()
    };
    let font = read_with(SAMPLE, options).unwrap();
    assert_eq!((font.family(), font.weight, font.slant), ("Other Bold", 300, Slant::Oblique));
    assert_eq!((font.pixel_size, font.ascent, font.descent), (16, 12, 3));

    let heavy = ReadOptions { weight: Some(1001), ..Default::default() };
    assert_fails(read_with(SAMPLE, heavy), ErrorKind::InvalidOption, &["weight", "1 to 1000"]);
    let sized = ReadOptions { size: Some(12), ..Default::default() };
    assert_fails(read_with(SAMPLE, sized), ErrorKind::InvalidOption, &["has 14 px"]);
}

#[test]
fn heights_that_the_file_omits_are_measured() {
    let bare = SAMPLE.replace("X_HEIGHT 7\n", "").replace("CAP_HEIGHT 10\n", "");
    let font = read(bare);
    assert_eq!((font.x_height, font.cap_height), (Some(7.0), Some(10.0)));
}
