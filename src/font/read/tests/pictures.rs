//! Sheets, and folders of images and SVG files.

use kurbo::{BezPath, Shape};

use super::writers::picture;
use super::*;

mod sheets;

const WHITE: [u8; 4] = [255; 4];
const BLACK: [u8; 4] = [0, 0, 0, 255];

const SHEET: AsciiRows = &[
    ".#.......#..", //
    ".#...##.....",
    ".##..##.....",
    "......#.....",
    ".....###....",
    "............",
    "............",
    "............",
];

fn sheet(chars: &str, options: ReadOptions) -> Result<BitmapFont> {
    let options = ReadOptions { grid: Some((3, 2)), chars: Some(chars.into()), ..options };
    read_with(picture(SHEET, BLACK, WHITE), options)
}

fn open(files: &[(&str, &[u8])], options: ReadOptions) -> Result<BitmapFont> {
    BitmapFont::open(folder(files).path(), &options)
}

fn svg(body: &str) -> String {
    format!(r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 100 100">{body}</svg>"#)
}

fn open_svg(text: &str) -> Result<BitmapFont> {
    open(&[("plus.svg", text.as_bytes())], ReadOptions::default())
}

fn outline(font: &BitmapFont) -> &BezPath {
    let Picture::Vector(path) = &glyph(font, '+').picture else { panic!("not a vector") };
    path
}

#[test]
fn a_sheet_is_fixed_pitch_and_stands_on_its_letters() {
    let font = sheet("Lq\n ¯", ReadOptions::default()).unwrap();
    assert_eq!((font.pixel_size, font.ascent, font.descent), (4, 3, 1));
    assert_eq!(pixels(glyph(&font, 'L')), drawn(&["#", "#", "##"], 1, 3));
    assert_eq!(pixels(glyph(&font, 'q')), drawn(&["##", "##", ".#"], 1, 2));
    assert_eq!(pixels(glyph(&font, '¯')), drawn(&["###"], 1, 3));
    assert!(font.glyphs.iter().all(|glyph| glyph.advance == 4.0));
    assert_warns(&font, "kept 1 glyph that cannot be typed");
}

#[test]
fn bearings_make_a_sheet_proportional() {
    let (left_bearing, right_bearing) = (Some(0), Some(1));
    let options =
        ReadOptions { baseline: Some(0), left_bearing, right_bearing, ..Default::default() };
    let font = sheet("Lq' ¯", options).unwrap();
    assert_eq!(pixels(glyph(&font, '\'')), [(0, 3)].into());
    assert_eq!(['L', '\'', '¯', ' '].map(|c| glyph(&font, c).advance), [3.0, 2.0, 4.0, 2.0]);
}

#[test]
fn a_sheets_cells_may_be_the_codes_of_a_character_set() {
    let encoding = Some("cp437".into());
    let options = ReadOptions { grid: Some((3, 2)), encoding, ..Default::default() };
    let font = read_with(picture(SHEET, WHITE, BLACK), options).unwrap();
    assert_eq!(pixels(glyph(&font, '☻')), [(1, 3)].into());
}

#[test]
fn more_characters_than_cells_is_an_error() {
    let font = sheet("abcdefg", ReadOptions::default());
    assert_fails(font, ErrorKind::InvalidOption, &["7 characters", "3x2"]);
}

#[test]
fn files_are_named_for_their_characters() {
    let flag = picture(FLAG, BLACK, WHITE);
    let names = ["A", "uni0416", "ampersand", "u1F600", "U+20AC", "00E9", "B_", "ß", "7", "face"];
    let names = names.map(|name| format!("{name}.png"));
    let mut files: Vec<_> = names.iter().map(|name| (name.as_str(), &flag[..])).collect();
    files.extend([("notes.txt", &b"hello"[..]), (".DS_Store", b"")]);
    let font = open(&files, ReadOptions::default()).unwrap();
    assert_eq!(font.chars().collect::<BTreeSet<_>>(), "AЖ&😀€éBß7 ".chars().collect());
    assert_eq!(pixels(glyph(&font, '&')), drawn(FLAG, 0, 6));
    assert_warns(&font, "1 item that cannot be a glyph: \"notes.txt\"");
    assert_warns(&font, "\"face\"");
    assert_warns(&font, "--bearing");
}

#[test]
fn a_tightly_cropped_bar_is_ink_like_the_other_glyphs() {
    let (flag, bar) = (picture(FLAG, BLACK, WHITE), picture(&["###"], BLACK, WHITE));
    let options = ReadOptions { baseline: Some(0), ..Default::default() };
    let font = open(&[("F.png", &flag), ("hyphen.png", &bar)], options).unwrap();
    assert_eq!(pixels(glyph(&font, '-')), drawn(&["###"], 0, 1));
}

#[test]
fn a_broken_glyph_file_is_named() {
    let font = open(&[("A.png", b"not a picture")], ReadOptions::default());
    assert_fails(font, ErrorKind::Unsupported, &["A.png"]);
    let wide = writers::png(4097, 1, |_, _| BLACK);
    let font = open(&[("A.png", &wide)], ReadOptions::default());
    assert_fails(font, ErrorKind::Limit, &["A.png", "glyph size limit"]);
}

#[test]
fn an_svg_glyph_is_the_area_that_it_paints() {
    let cases = [
        (r#"<path d="M10 10h40v40h-40z M20 20h10v10h-10z" fill-rule="evenodd"/>"#, 1500.0),
        (r#"<path d="M10 10h40v40h-40z M20 20h10v10h-10z"/>"#, 1600.0),
        (
            r#"<path d="M10 10h40v10h-40z"/><path d="M10 30h40v10h-40z" transform="scale(1 1)"/>"#,
            800.0,
        ),
        (r#"<path d="M10 10h40v10h-40z"/><path d="M10 30v10h40v-10z"/>"#, 800.0),
        (r#"<path d="M10 50h40" stroke="navy" stroke-width="10" stroke-linecap="square"/>"#, 500.0),
        (r#"<g transform="scale(2 3)"><rect width="10" height="10" fill="white"/></g>"#, 600.0),
        (r#"<rect width="9" height="9"/><rect width="5" height="5" fill="white"/>"#, 56.0),
        (r#"<rect width="100" height="100" fill="white"/><rect width="5" height="5"/>"#, 25.0),
        (
            r##"<defs><path id="a" d="M0 0h5v5h-5z"/></defs><use href="#a"/><use href="#a" x="9"/>"##,
            50.0,
        ),
    ];
    for (body, area) in cases {
        let font = open_svg(&svg(body)).unwrap();
        assert!((outline(&font).area() - area).abs() < 0.01, "{body}: {}", outline(&font).area());
        assert_eq!((font.pixel_size, glyph(&font, '+').advance), (100, 100.0));
    }
}

#[test]
fn an_svg_glyph_takes_the_baseline_and_exact_bearings() {
    let text = svg(r#"<rect x="10.25" y="30" width="20.5" height="50"/>"#);
    let (left_bearing, right_bearing) = (Some(5), Some(7));
    let options =
        ReadOptions { baseline: Some(25), left_bearing, right_bearing, ..Default::default() };
    let font = open(&[("plus.svg", text.as_bytes())], options).unwrap();
    let ink = crate::font::read::pixels::bounds(glyph(&font, '+')).unwrap();
    assert_eq!((ink, glyph(&font, '+').advance), (kurbo::Rect::new(5.0, -5.0, 25.5, 45.0), 32.5));
}

#[test]
fn an_svg_glyph_reads_no_other_file_and_says_what_it_ignored() {
    let other = folder(&[("big.svg", svg(r#"<rect width="90" height="90"/>"#).as_bytes())]);
    let path = other.path().join("big.svg").display().to_string();
    let body = format!(
        r#"<image href="{path}" width="90" height="90"/><clipPath id="c"><rect width="99"
        height="99"/></clipPath><rect width="5" height="5" clip-path="url(#c)"/>"#
    );
    let font = open_svg(&svg(&body)).unwrap();
    assert_eq!(outline(&font).area(), 25.0);
    assert_warns(&font, "ignored text, images");
}

#[test]
fn a_shape_with_a_drop_shadow_is_drawn_without_it() {
    let body = r#"<style>/* a soft shadow under it */ svg .a { filter: url(#f) }</style>
        <filter id="f"><feDropShadow/></filter><rect class="a" width="5" height="5"/>"#;
    let font = open_svg(&svg(body)).unwrap();
    assert_eq!(outline(&font).area(), 25.0);
    assert_warns(&font, "filters");
}

#[test]
fn an_svg_may_have_plain_entities_as_illustrator_writes_them() {
    let text = r#"<!DOCTYPE svg [<!ENTITY ns "http://www.w3.org/2000/svg">]>
        <svg xmlns="&ns;" width="9" height="9"><rect width="5" height="5"/></svg>"#;
    assert_eq!(outline(&open_svg(text).unwrap()).area(), 25.0);
}

#[test]
fn an_svg_that_would_grow_without_bound_names_the_limit() {
    let doubling = (1..40)
        .map(|i| format!(r##"<g id="g{i}"><use href="#g{0}"/><use href="#g{0}"/></g>"##, i - 1));
    let long = format!("<!DOCTYPE svg [<!ENTITY a '{}'>]>", "x".repeat(10_000));
    let (down, up) = ("<g>".repeat(60), "</g>".repeat(60));
    let backtracking = format!("<style>a {}{{fill:red}}</style>{down}{up}", "g ".repeat(12));
    let (stops, shapes) = ("<stop/>".repeat(4000), "<rect fill='url(#f)'/>".repeat(4000));
    let shared_stops = format!("<linearGradient id='f'>{stops}</linearGradient>{shapes}");
    let tangle = (0..2000).map(|i| format!("L{} {}", i % 2 * 100, i * 37 % 100));
    let cases = [
        (svg(&"<g>".repeat(100_000)), "XML nesting limit"),
        (svg(r##"<g id="a"><use href="#a"/></g>"##), "XML nesting limit"),
        (svg(&format!("<g id='g0'/>{}", doubling.collect::<String>())), "XML size limit"),
        (format!("<!DOCTYPE svg [<!ENTITY b '&a;&a;'>]>{}", svg("&b;")), "XML entity limit"),
        (long + &svg(&"&a;".repeat(10_000)), "XML size limit"),
        (svg(&format!("<path d='M0 0{}'/>", tangle.collect::<String>())), "glyph crossing limit"),
        (svg("<path d='M0 0h99' stroke='red' stroke-dasharray='1e-6'/>"), "glyph segment limit"),
        (svg(&format!("<path d='M0 0{}'/>", "a9 9 0 111 1".repeat(60_000))), "glyph segment limit"),
        (svg("<path d='M0 0A1 1 0 1 1 1e30 1'/>"), "SVG radius limit"),
        (svg("<circle r='1e38'/>"), "SVG radius limit"),
        (svg(&backtracking), "SVG style limit"),
        (svg(&shared_stops), "SVG style limit"),
        (svg("<path d='M0 0h1e30v9z'/>"), "font metric limit"),
    ];
    for (text, limit) in cases {
        assert_fails(open_svg(&text), ErrorKind::Limit, &["plus.svg", limit]);
    }
}
