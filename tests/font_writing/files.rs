//! Names, metrics, limits and folders.

use std::fs;

use punchcut::ErrorKind;
use ttf_parser::{GlyphId, name_id};

use super::*;

fn block(width: usize) -> Bitmap {
    drawn(width, 7, |x, _| x > 1.0)
}

fn name(face: &Face, id: u16) -> Option<String> {
    face.names().into_iter().find(|name| name.name_id == id)?.to_string()
}

fn ttf(properties: &[&str], glyphs: &[(char, Bitmap)]) -> Vec<u8> {
    convert(&bdf(12, properties, glyphs), Style::Pixel).to_bytes(FontFormat::Ttf).unwrap()
}

#[test]
fn styles_converted_one_by_one_form_a_family() {
    for (weight, slant, family, style, postscript) in [
        ("Regular", "R", "Odd & Even", "Regular", "OddEven-Regular"),
        ("Bold", "R", "Odd & Even", "Bold", "OddEven-Bold"),
        ("Regular", "I", "Odd & Even", "Italic", "OddEven-Italic"),
        ("Bold", "O", "Odd & Even", "Bold Italic", "OddEven-BoldOblique"),
        ("Light", "I", "Odd & Even Light", "Italic", "OddEven-LightItalic"),
    ] {
        let properties = [format!("WEIGHT_NAME \"{weight}\""), format!("SLANT \"{slant}\"")];
        let bytes = ttf(
            &["FAMILY_NAME \"Odd & Even\"", &properties[0], &properties[1]],
            &[('H', block(6))],
        );
        let face = Face::parse(&bytes, 0).unwrap();
        let names = [name_id::FAMILY, name_id::SUBFAMILY, name_id::POST_SCRIPT_NAME];
        assert_eq!(names.map(|id| name(&face, id).unwrap()), [family, style, postscript]);
        assert_eq!(name(&face, name_id::TYPOGRAPHIC_FAMILY).unwrap_or(family.into()), "Odd & Even");
        assert_eq!((face.is_bold(), face.italic_angle() < 0.0), (weight == "Bold", slant != "R"));
    }
}

#[test]
fn metrics_are_the_sources_in_whole_pixels() {
    let properties = ["X_HEIGHT 5", "UNDERLINE_THICKNESS 2", "COPYRIGHT \"Mine\""];
    let bytes = ttf(&properties, &[('H', block(6))]);
    let face = Face::parse(&bytes, 0).unwrap();
    let unit = face.units_per_em() as i16 / 12;
    assert_eq!(face.units_per_em() % 12, 0);
    assert_eq!((face.ascender(), face.descender()), (12 * unit, 0));
    assert_eq!((face.x_height(), face.capital_height()), (Some(5 * unit), Some(7 * unit)));
    assert_eq!(face.underline_metrics().unwrap().thickness, 2 * unit);
    assert_eq!(name(&face, name_id::COPYRIGHT_NOTICE).unwrap(), "Mine");
    assert!(face.glyph_bounding_box(GlyphId(0)).is_some(), ".notdef shows");
}

#[test]
fn a_font_of_whole_cells_has_a_fixed_pitch() {
    let fixed = |other: char, width: usize| {
        Face::parse(&ttf(&[], &[('i', block(6)), (other, block(width))]), 0)
            .unwrap()
            .is_monospaced()
    };
    assert!(fixed('m', 6) && fixed('語', 12));
    assert!(!fixed('m', 12) && !fixed('語', 11));
}

#[test]
fn characters_past_the_first_plane_are_mapped_and_claimed() {
    let bytes = ttf(&[], &[('😀', block(9)), ('Ж', block(6))]);
    let face = Face::parse(&bytes, 0).unwrap();
    assert_eq!(face.glyph_name(face.glyph_index('😀').unwrap()), Some("u1F600"));
    let ranges = face.tables().os2.unwrap().unicode_ranges();
    assert_eq!(ranges.0, 1 << 9 | 1 << 57, "Cyrillic, and beyond the first plane");
}

#[test]
fn a_font_holds_65534_scattered_characters_and_no_more() {
    let glyphs =
        |count| ('!'..).step_by(2).take(count).map(|c| (c, bitmap("#"))).collect::<Vec<_>>();
    // ttf-parser counts offsets in 16 bits, and so needs a font with one glyph to spare.
    let nearly_full = glyphs(65_533);
    let font = convert(&bdf(8, &[], &nearly_full), Style::Pixel);
    for (format, winding) in FORMATS {
        let bytes = font.to_bytes(format).unwrap();
        let face = Face::parse(&bytes, 0).unwrap();
        for (c, _) in [&nearly_full[0], &nearly_full[30_000], &nearly_full[65_532]] {
            assert_eq!(kurbo::Shape::area(&outline(&face, *c, &font)), f64::from(winding));
        }
    }
    let full = convert(&bdf(8, &[], &glyphs(65_534)), Style::Pixel).to_bytes(FontFormat::Otf);
    assert_eq!(Face::parse(&full.unwrap(), 0).unwrap().number_of_glyphs(), 65_535);
    let over = convert(&bdf(8, &[], &glyphs(65_535)), Style::Pixel);
    let error = over.to_bytes(FontFormat::Woff2).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert!(error.message().contains("--chars") && error.message().contains("--unicodes"));
}

#[test]
fn the_date_is_the_one_asked_for() {
    let source = bdf(12, &[], &[('H', block(6))]);
    let source = BitmapFont::from_bytes(source.as_bytes(), &ReadOptions::default()).unwrap();
    let mut options = ConvertOptions::default();
    options.source_date = Some(1_709_210_096);
    let folder = tempfile::tempdir().unwrap();
    let ufo = folder.path().join("a.ufo");
    font::convert(&source, &options).unwrap().save(&ufo, FontFormat::Ufo).unwrap();
    assert!(
        fs::read_to_string(ufo.join("fontinfo.plist")).unwrap().contains("2024/02/29 12:34:56")
    );
    options.source_date = Some(-1);
    assert_eq!(font::convert(&source, &options).unwrap_err().kind(), ErrorKind::InvalidOption);
}

#[test]
fn glyph_names_stay_inside_the_folder_and_apart_on_any_file_system() {
    let names = ["../../out", "/tmp/abs", "a<b>&", "..", "con", "Twin", "twin", "twin"];
    let glyphs: Vec<_> = ('A'..='J').map(|c| (c, block(6))).collect();
    let mut source = bdf(12, &[], &glyphs).replace("ENCODING 74", "ENCODING 97");
    for (code, name) in (66..).zip(names) {
        source =
            source.replace(&format!("g{code}\nENCODING {code}"), &format!("{name}\nENCODING -1"));
    }
    let font = convert(&source, Style::Pixel);
    for (format, inside, extension) in
        [(FontFormat::SvgFolder, "", "svg"), (FontFormat::Ufo, "glyphs", "glif")]
    {
        let root = tempfile::tempdir().unwrap();
        let out = root.path().join("deep/er/out");
        fs::create_dir_all(out.parent().unwrap()).unwrap();
        font.save(&out, format).unwrap();
        let entries =
            walkdir::WalkDir::new(root.path()).into_iter().map(|e| e.unwrap().into_path());
        let files: Vec<_> =
            entries.filter(|path| path.extension().is_some_and(|e| e == extension)).collect();
        assert!(files.iter().all(|file| file.parent() == Some(&out.join(inside))), "{files:?}");
        let folded: std::collections::HashSet<_> =
            files.iter().map(|f| f.to_string_lossy().to_lowercase()).collect();
        assert!(folded.len() == files.len() && files.len() >= glyphs.len(), "{files:?}");
    }
}

#[test]
fn a_ufo_replaces_a_ufo_but_no_other_folder() {
    let font = convert(&bdf(12, &[], &[('H', block(6))]), Style::Smooth);
    let folder = tempfile::tempdir().unwrap();
    let (ufo, other) = (folder.path().join("a.ufo"), folder.path().join("b.ufo"));
    font.save(&ufo, FontFormat::Ufo).unwrap();
    font.save(&ufo, FontFormat::Ufo).unwrap();
    assert!(norad::Font::load(&ufo).unwrap().get_glyph("H").is_some());
    fs::create_dir(&other).unwrap();
    fs::write(other.join("notes.txt"), "keep").unwrap();
    assert_eq!(font.save(&other, FontFormat::Ufo).unwrap_err().path(), Some(other.as_path()));
    assert!(other.join("notes.txt").exists());
}
