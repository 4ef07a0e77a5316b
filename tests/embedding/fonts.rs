//! Fonts from glyphs in memory.

use punchcut::font::{
    self, BitmapFont, BitmapGlyph, ConvertOptions, FontFormat, OutlineFont, ReadOptions, Style,
};
use punchcut::kurbo::{Rect, Shape};

use crate::block;

fn in_pixels(source: &BitmapFont) -> OutlineFont {
    let mut options = ConvertOptions::default();
    options.style = Style::Pixel;
    font::convert(source, &options).unwrap()
}

fn advance(converted: &OutlineFont, character: char) -> f64 {
    let bytes = converted.to_bytes(FontFormat::Ttf).unwrap();
    let face = ttf_parser::Face::parse(&bytes, 0).unwrap();
    let units = face.glyph_hor_advance(face.glyph_index(character).unwrap()).unwrap();
    f64::from(units) / f64::from(converted.units_per_pixel())
}

#[test]
fn a_placed_glyph_lies_where_it_was_put_even_if_it_is_all_ink() {
    let glyphs = [
        BitmapGlyph::new('-', block(4, 1, [0, 0, 4, 1])).placed(1, 4, 6.0),
        BitmapGlyph::new('j', block(3, 9, [1, 0, 2, 9])).placed(-1, 7, 3.0),
    ];
    let mut options = ReadOptions::default();
    (options.family, options.pixel_size) = (Some("Stick".into()), Some(10));
    let source = BitmapFont::from_glyphs(glyphs, &options).unwrap();
    assert_eq!((source.family(), source.pixel_size()), ("Stick", 10));
    let converted = in_pixels(&source);
    let bounds = |index| converted.outline(index).unwrap().bounding_box().round();
    assert_eq!(
        [bounds(0), bounds(1)],
        [Rect::new(1.0, 3.0, 5.0, 4.0), Rect::new(0.0, -2.0, 1.0, 7.0)]
    );
    assert_eq!([advance(&converted, '-'), advance(&converted, 'j')], [6.0, 3.0]);
}

#[test]
fn cells_get_a_baseline_under_their_letters_and_a_space() {
    let cells = [('I', [3, 2, 5, 9]), ('j', [3, 4, 5, 12])]
        .map(|(c, ink)| BitmapGlyph::new(c, block(8, 12, ink)));
    let converted = in_pixels(&BitmapFont::from_glyphs(cells, &ReadOptions::default()).unwrap());
    let foot = |index| converted.outline(index).unwrap().bounding_box().round().y0;
    assert_eq!([foot(0), foot(1), advance(&converted, ' ')], [0.0, -3.0, 8.0]);
}

#[test]
fn glyphs_that_make_no_font_are_refused_by_their_character() {
    let glyph = || BitmapGlyph::new('A', block(4, 4, [1, 1, 3, 3]));
    let refusal = |glyphs: Vec<_>| {
        BitmapFont::from_glyphs(glyphs, &ReadOptions::default()).unwrap_err().to_string()
    };
    assert_eq!(refusal(vec![]), "the font has no glyphs");
    assert_eq!(refusal(vec![glyph(), glyph()]), "glyph 'A': there are two of it");
    assert!(refusal(vec![glyph().placed(0, 4, f64::NAN)]).starts_with("glyph 'A': the advance"));
    assert!(
        refusal(vec![BitmapGlyph::new('B', block(5000, 1, [0; 4]))])
            .starts_with("glyph 'B': 5000 x 1")
    );
}
