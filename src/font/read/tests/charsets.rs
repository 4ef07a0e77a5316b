//! From codes and glyph names to Unicode.

use super::*;

fn chars(font: &BitmapFont) -> String {
    font.chars().collect()
}

#[test]
fn legacy_sets_map_as_their_standards_say() {
    let cases = [
        ("ISO8859-1", 0x80, "\u{80}"),
        ("ISO8859-2", 0xA3, "Ł"),
        ("ISO8859-5", 0xB6, "Ж"),
        ("ISO8859-7", 0xD9, "Ω"),
        ("ISO8859-9", 0xD0, "Ğ"),
        ("ISO8859-9", 0x80, "\u{80}"),
        ("ISO8859-11", 0xA1, "ก"),
        ("ISO8859-15", 0xA4, "€"),
        ("ISO8859-16", 0xAA, "Ș"),
        ("ISO646.1991-IRV", 0x24, "$"),
        ("KOI8-R", 0xF6, "Ж"),
        ("KOI8-U", 0xA4, "є"),
        ("KOI8-U", 0xAE, "╝"),
        ("IBM-CP437", 0x03, "♥"),
        ("IBM-CP866", 0x86, "Ж"),
        ("IBM-850", 0x9B, "ø"),
        ("microsoft-cp1252", 0x80, "€"),
        ("JISX0201.1976-0", 0x5C, "¥"),
        ("JISX0201.1976-0", 0xB1, "ｱ"),
        ("JISX0208.1983-0", 0x3021, "亜"),
        ("JISX0208.1983-0", 0x2141, "\u{FF5E}\u{301C}"),
        ("JISX0212.1990-0", 0x3021, "丂"),
        ("GB2312.1980-0", 0x3021, "啊"),
        ("GB2312.1980-1", 0xB0A1, "啊"),
        ("KSC5601.1987-0", 0x3021, "가"),
        ("BIG5-0", 0xA440, "一"),
        ("Adobe-Standard", 0xAE, "ﬁ"),
        ("TeX-text", 0x19, "ß"),
        ("TeX-text", 0x7C, "—"),
        ("TeX-text", 0x27, "’'"),
        ("TeX-typewriter", 0x7C, "|"),
        ("Cork-", 0x20, "␣"),
        ("Cork-", 0xBF, "£"),
    ];
    for (set, code, expected) in cases {
        let font = read(coded(set, &[("unnamed", code)]));
        assert_eq!((chars(&font).as_str(), font.warnings()), (expected, &[][..]), "{set}");
    }
}

#[test]
fn encoding_overrides_the_files_set() {
    let encoded = |name: &str| {
        let options = ReadOptions { encoding: Some(name.into()), ..Default::default() };
        read_with(coded("ISO8859-1", &[("AE", 0xC6)]), options)
    };
    for (name, expected) in [("Windows-1251", "Ж"), ("latin2", "Ć"), ("437", "╞")] {
        assert_eq!(chars(&encoded(name).unwrap()), expected);
    }
    assert_fails(encoded("klingon"), ErrorKind::InvalidOption, &["\"klingon\"", "koi8-r"]);
}

#[test]
fn an_unknown_set_goes_to_the_private_use_area_and_says_so() {
    let font = read(coded("Acme-Icons", &[("pin", 0x41), ("cog", 0x1234)]));
    assert_eq!(chars(&font), "\u{F041}\u{F1234}");
    assert_warns(&font, "\"Acme-Icons\" is unknown, so its glyphs went to the private use area");
}

#[test]
fn an_unknown_set_with_standard_glyph_names_follows_the_names() {
    let font = read(coded("Adobe-FontSpecific", &[("alpha", 97), ("beta", 98), ("doodle", 99)]));
    assert_eq!(chars(&font), "αβ\u{F063}");
    assert_warns(&font, "mapped by their names");
    assert_warns(&font, "0x63 to U+F063");
}

#[test]
fn no_glyph_is_dropped_for_its_code() {
    let glyphs = [("A", 65), ("again", 65), ("fi", -1), ("A.alt", -1), ("unassigned", 0xA5)];
    let font = read(coded("ISO8859-3", &glyphs));
    assert_eq!((font.glyph_count(), chars(&font).as_str()), (5, "Aﬁ\u{F0A5}"));
    assert_warns(&font, "\"again\", \"A.alt\"");
    assert_warns(&font, "0xA5 to U+F0A5");
}
