//! BMFont in its three forms.

use super::writers::{le, picture, png};
use super::*;

const TEXT: &str = r#"info face="Two Words" size=-8 bold=1 italic=0 charset="" unicode=1 outline=0
common lineHeight=9 base=7 pages=1 alphaChnl=0
page id=0 file="page one.png"
chars count=1
char id=70 x=0 y=0 width=10 height=6 letter=""" xoffset=1 yoffset=2 xadvance=12 page=0 chnl=15
kerning first=70 second=70 amount=-1
"#;

const XML: &str = r#"<?xml version="1.0"?>
<font><info face="Two Words" size="-8" bold="1" unicode="1"/><common lineHeight="9" base="7"/>
<pages><page id="0" file="page one.png"/></pages>
<chars><char id="70" x="0" y="0" width="10" height="6" xoffset="1" yoffset="2" xadvance="12"/></chars>
<kernings><kerning first="70" second="70" amount="-1"/></kernings></font>"#;

const WHITE: [u8; 4] = [255; 4];
const BLACK: [u8; 4] = [0, 0, 0, 255];

fn binary() -> Vec<u8> {
    let blocks = [
        [le(&[(2, -8), (1, 0x50), (8, 0), (3, 0)]), b"Two Words\0".to_vec()].concat(),
        le(&[(2, 9), (2, 7), (7, 0), (4, 0)]),
        b"page one.png\0".to_vec(),
        le(&[(4, 70), (4, 0), (2, 10), (2, 6), (2, 1), (2, 2), (2, 12), (1, 0), (1, 15)]),
        le(&[(4, 70), (4, 70), (2, -1)]),
    ];
    let mut data = b"BMF\x03".to_vec();
    for (kind, block) in (1..).zip(blocks) {
        data.extend([le(&[(1, kind), (4, block.len() as i64)]), block].concat());
    }
    data
}

fn open(description: impl AsRef<[u8]>, page: &[u8]) -> Result<BitmapFont> {
    let folder = folder(&[("font.fnt", description.as_ref()), ("page one.png", page)]);
    BitmapFont::open(folder.path().join("font.fnt"), &ReadOptions::default())
}

/// The flag with a margin of paper to its right.
fn page(ink: [u8; 4], paper: [u8; 4]) -> Vec<u8> {
    png(12, 6, |x, y| if FLAG[y].as_bytes().get(x) == Some(&b'#') { ink } else { paper })
}

#[test]
fn the_three_forms_read_alike() {
    for description in [TEXT.as_bytes(), XML.as_bytes(), &binary()] {
        let font = open(description, &picture(FLAG, WHITE, BLACK)).unwrap();
        assert_eq!(pixels(glyph(&font, 'F')), drawn(FLAG, 1, 5));
        assert_eq!((glyph(&font, 'F').advance, kerning(&font, 'F', 'F')), (12.0, Some(-1.0)));
        assert_eq!((font.family(), font.weight, font.warnings()), ("Two Words", 700, &[][..]));
        assert_eq!((font.pixel_size, font.ascent, font.descent), (8, 7, 2));
    }
}

#[test]
fn the_ink_is_found_wherever_the_page_keeps_it() {
    let outlined = TEXT.replace("outline=0", "outline=1").replace("alphaChnl=0", "alphaChnl=1");
    let cases = [
        (TEXT.to_owned(), page(WHITE, [255, 255, 255, 0])),
        (TEXT.to_owned(), page(BLACK, [0; 4])),
        (TEXT.to_owned(), page(BLACK, WHITE)),
        (TEXT.to_owned(), page([200, 200, 0, 255], [255, 0, 255, 255])),
        (TEXT.replace("chnl=15", "chnl=1"), page([0, 0, 255, 0], [255, 255, 0, 255])),
        (TEXT.replace("chnl=15", "chnl=4"), page([255, 0, 0, 0], [0, 255, 255, 0])),
        (TEXT.replace("chnl=15", "chnl=8"), page([0, 0, 0, 255], [255, 255, 255, 0])),
        (outlined, page(WHITE, [0, 0, 0, 250])),
    ];
    for (index, (description, page)) in cases.iter().enumerate() {
        let font = open(description, page).unwrap();
        assert_eq!(pixels(&font.glyphs[0]), drawn(FLAG, 1, 5), "case {index}");
    }
}

#[test]
fn grey_glyphs_stay_grey() {
    let font = open(TEXT, &page([255, 255, 255, 200], [0; 4])).unwrap();
    assert!(matches!(&font.glyphs[0].picture, Picture::Raster(ink) if ink.level(0, 0) == 200));
}

#[test]
fn a_faulty_glyph_is_named_with_its_line() {
    let page = page(WHITE, BLACK);
    let outside = open(TEXT.replace("x=0", "x=3"), &page);
    assert_fails(outside, ErrorKind::InvalidInput, &["font.fnt:5: glyph 70", "outside its page"]);
    let outside = open(XML.replace("x=\"0\"", "x=\"3\""), &page);
    assert_fails(outside, ErrorKind::InvalidInput, &["font.fnt:4: glyph 70"]);
    let cut = open(&TEXT[..TEXT.find("xadv").unwrap()], &page);
    assert_fails(cut, ErrorKind::InvalidInput, &["font.fnt:5: glyph 70: xadvance is missing"]);
    assert_fails(open(TEXT.replace("one", "two"), &page), ErrorKind::Io, &["page two.png"]);
}

#[test]
fn a_page_cannot_lie_outside_the_fonts_folder() {
    let outer = folder(&[("secret.png", &page(WHITE, BLACK))]);
    let (inner, secret) = (outer.path().join("font"), outer.path().join("secret.png"));
    std::fs::create_dir(&inner).unwrap();
    let mut names = vec!["../secret.png", "..\\secret.png", secret.to_str().unwrap()];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(&secret, inner.join("link.png")).unwrap();
        std::os::unix::fs::symlink(outer.path(), inner.join("up")).unwrap();
        names.extend(["link.png", "up/secret.png"]);
    }
    for name in names {
        std::fs::write(inner.join("font.fnt"), TEXT.replace("page one.png", name)).unwrap();
        let font = BitmapFont::open(inner.join("font.fnt"), &ReadOptions::default());
        assert_fails(font, ErrorKind::InvalidInput, &["outside the font's folder"]);
    }
}
