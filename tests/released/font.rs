//! The `font` module.

use std::sync::atomic::{AtomicUsize, Ordering};

use punchcut::Figures;
use punchcut::font::{
    self, BitmapFont, ConvertOptions, FontFormat, OutlineFont, ReadOptions, Slant, Style,
};
use punchcut::kurbo::{BezPath, Rect, Shape};
use ttf_parser::{Face, Tag, name_id};

use crate::inputs::{BDF, cone, file, pgm, sheet};
use crate::with;

fn read(data: &[u8], change: impl FnOnce(&mut ReadOptions)) -> BitmapFont {
    BitmapFont::from_bytes(data, &with(change)).unwrap()
}

fn in_pixels(source: &BitmapFont) -> OutlineFont {
    font::convert(source, &with(|options: &mut ConvertOptions| options.style = Style::Pixel))
        .unwrap()
}

fn outline(source: &BitmapFont, character: char) -> BezPath {
    in_pixels(source).outline(source.chars().position(|c| c == character).unwrap()).unwrap()
}

/// An entry of a font's `name` table.
pub fn name(face: &Face, id: u16) -> String {
    face.names()
        .into_iter()
        .filter(|name| name.name_id == id)
        .find_map(|name| name.to_string())
        .unwrap()
}

#[test]
fn a_bitmap_font_tells_its_names_and_characters() {
    let source = read(BDF.as_bytes(), |_| ());
    assert_eq!(
        (source.family(), source.weight(), source.slant()),
        ("Tiny", 400_u16, Slant::Upright)
    );
    assert_eq!((source.pixel_size(), source.glyph_count()), (8_u32, 2_usize));
    assert_eq!(source.chars().collect::<String>(), "Lé");
    let warnings: &[String] = source.warnings();
    assert!(warnings.is_empty(), "{warnings:?}");
    let sample = BitmapFont::open(file("samples/punch-14.bdf"), &ReadOptions::default()).unwrap();
    assert_eq!((sample.family(), sample.pixel_size()), ("Punch", 14));
}

#[test]
fn read_options_pick_the_strike_and_the_characters() {
    let chars =
        |change: fn(&mut ReadOptions)| read(BDF.as_bytes(), change).chars().collect::<String>();
    assert_eq!(chars(|options| options.encoding = Some(String::from("koi8-r"))), "LИ");
    assert_eq!(chars(|options| options.chars = Some(String::from("L"))), "L");
    assert_eq!(chars(|options| options.unicodes = vec![0xe0_u32..=0xff]), "é");
    assert_eq!(chars(|options| options.size = Some(8_u32)), "Lé");
    let absent = with(|options: &mut ReadOptions| options.size = Some(9));
    assert!(BitmapFont::from_bytes(BDF.as_bytes(), &absent).is_err());
}

#[test]
fn read_options_cut_and_place_the_glyphs_of_a_sheet() {
    let cut = |levels: &[u8], grid: (u32, u32), change: fn(&mut ReadOptions)| {
        read(&pgm(levels), |options| {
            (options.grid, options.chars) = (Some(grid), Some("AB"[..grid.0 as usize].into()));
            change(options);
        })
    };
    let placed = cut(&sheet(), (2, 1), |options| {
        (options.baseline, options.left_bearing) = (Some(6_i32), Some(3_i32));
        options.right_bearing = Some(5_i32);
    });
    assert_eq!(outline(&placed, 'B').bounding_box(), Rect::new(3.0, 2.0, 15.0, 26.0));
    let converted = in_pixels(&placed);
    let bytes = converted.to_bytes(FontFormat::Ttf).unwrap();
    let face = Face::parse(&bytes, 0).unwrap();
    let advance = face.glyph_hor_advance(face.glyph_index('B').unwrap());
    assert_eq!(advance, Some(20 * converted.units_per_pixel()));

    let inverted = cut(&sheet(), (2, 1), |options| options.invert = Some(true));
    assert_eq!(outline(&inverted, 'A').area(), f64::from(32 * 48 - 12 * 24));
    // The cone is at a fifth of white at a radius of 4.25.
    let dark = cut(&cone(), (1, 1), |options| options.threshold = Some(0.2_f64));
    assert_eq!(outline(&dark, 'A').bounding_box().width(), 8.0);
}

#[test]
fn read_options_set_the_names_and_metrics() {
    for slant in [Slant::Italic, Slant::Oblique] {
        let source = read(BDF.as_bytes(), |options| {
            (options.family, options.copyright) = (Some("Other".into()), Some("Nobody".into()));
            (options.weight, options.slant) = (Some(700_u16), Some(slant));
            (options.version, options.pixel_size) = (Some("1.2".into()), Some(10_u32));
            (options.ascent, options.descent) = (Some(9_i32), Some(3_i32));
            (options.line_gap, options.x_height) = (Some(2_i32), Some(4_i32));
        });
        assert_eq!((source.family(), source.weight(), source.slant()), ("Other", 700, slant));
        let bytes = in_pixels(&source).to_bytes(FontFormat::Ttf).unwrap();
        let face = Face::parse(&bytes, 0).unwrap();
        assert_eq!(name(&face, name_id::COPYRIGHT_NOTICE), "Nobody");
        assert!(name(&face, name_id::VERSION).contains("1.2"));
        let metrics =
            [face.ascender(), face.descender(), face.line_gap(), face.x_height().unwrap()];
        assert_eq!(
            (face.units_per_em(), metrics),
            (1280, [9, -3, 2, 4].map(|pixels| 128 * pixels))
        );
    }
}

#[test]
fn a_converted_font_tells_its_units_outlines_and_figures() {
    let ConvertOptions { style, source_date, .. } = ConvertOptions::default();
    assert_eq!(
        (style, source_date, Slant::default()),
        (Style::Smooth, None::<i64>, Slant::Upright)
    );
    let (source, done) = (read(BDF.as_bytes(), |_| ()), AtomicUsize::new(0));
    let progress = |glyphs: usize| _ = done.fetch_add(glyphs, Ordering::Relaxed);
    let converted = font::convert_with_progress(&source, &Default::default(), &progress).unwrap();
    assert_eq!((done.into_inner(), converted.glyph_count()), (2, 2_usize));
    assert_eq!((converted.units_per_em(), converted.units_per_pixel()), (1024_u16, 128_u16));
    let ell = converted.outline(0).unwrap();
    assert_eq!((ell.bounding_box(), ell.area()), (Rect::new(1.0, 0.0, 4.0, 5.0), 7.0));
    assert_eq!(converted.outline(2), None);
    let figures: Figures = in_pixels(&source).figures();
    assert_eq!((figures.contours, figures.lines), (2, 6 + 4));
}

#[test]
fn the_source_date_is_written_into_the_font() {
    const SECONDS_FROM_1904_TO_1970: i64 = 2_082_844_800;
    let options = with(|options: &mut ConvertOptions| options.source_date = Some(1000));
    let converted = font::convert(&read(BDF.as_bytes(), |_| ()), &options).unwrap();
    let bytes = converted.to_bytes(FontFormat::Ttf).unwrap();
    let head = Face::parse(&bytes, 0).unwrap().raw_face().table(Tag::from_bytes(b"head")).unwrap();
    assert_eq!(head[20..28], (SECONDS_FROM_1904_TO_1970 + 1000).to_be_bytes());
}

#[test]
fn each_format_is_named_by_its_path_and_saved() {
    let (folder, converted) =
        (tempfile::tempdir().unwrap(), in_pixels(&read(BDF.as_bytes(), |_| ())));
    for (format, name, written, start) in [
        (FontFormat::Ttf, "a.ttf", "a.ttf", "\0\x01\0\0"),
        (FontFormat::Otf, "a.otf", "a.otf", "OTTO"),
        (FontFormat::Woff2, "a.woff2", "a.woff2", "wOF2"),
        (FontFormat::Ufo, "a.ufo", "a.ufo/metainfo.plist", "<?xml"),
        (FontFormat::SvgFolder, "a", "a/uni004C.svg", "<svg"),
    ] {
        let path = folder.path().join(name);
        assert_eq!(FontFormat::from_path(&path).unwrap(), format);
        converted.save(&path, format).unwrap();
        let bytes = std::fs::read(folder.path().join(written)).unwrap();
        assert!(bytes.starts_with(start.as_bytes()), "{format:?}");
        assert_eq!(converted.to_bytes(format).ok(), (name == written).then_some(bytes));
    }
}
