//! The outlines, heights, spacing and ligatures that a page gives.

use punchcut::font::Slant;
use punchcut::kurbo::Shape;
use read_fonts::tables::gpos::{PairPos, PositionLookup};
use read_fonts::tables::gsub::{LigatureSubst, SubstitutionLookup};
use read_fonts::types::GlyphId16;
use read_fonts::{FontRef, TableProvider};

use crate::common::glyphs;
use crate::common::press::{PROSE, Press};
use crate::{Revival, SIZE, SMALL_LETTERS, serif};

/// What the font adds between two characters, in pixels.
fn kerning(font: &Revival, left: char, right: char) -> f64 {
    let [left, right] =
        [left, right].map(|c| GlyphId16::new(font.face().glyph_index(c).unwrap().0));
    let amount = || {
        let lookups = FontRef::new(&font.file).unwrap().gpos().ok()?.lookup_list().unwrap();
        let PositionLookup::Pair(lookup) = lookups.lookups().get(0).unwrap() else { return None };
        lookup.subtables().iter().find_map(|subtable| {
            let PairPos::Format1(table) = subtable.unwrap() else { return None };
            let set = table.pair_sets().get(table.coverage().unwrap().get(left)? as usize).unwrap();
            let mut records = set.pair_value_records().iter().map(Result::unwrap);
            records.find(|record| record.second_glyph() == right)?.value_record1().x_advance()
        })
    };
    font.pixels(amount().unwrap_or(0))
}

/// For each ligature: the glyphs of its parts, and its own.
fn ligatures(font: &Revival) -> Vec<(Vec<u16>, u16)> {
    let Ok(table) = FontRef::new(&font.file).unwrap().gsub() else { return Vec::new() };
    let lookup = table.lookup_list().unwrap().lookups().get(0).unwrap();
    let SubstitutionLookup::Ligature(lookup) = lookup else { panic!("another substitution") };
    let LigatureSubst::Format1(table) = lookup.subtables().get(0).unwrap() else {
        panic!("another format")
    };
    let mut found = Vec::new();
    for (first, set) in table.coverage().unwrap().iter().zip(table.ligature_sets().iter()) {
        for ligature in set.unwrap().ligatures().iter().map(Result::unwrap) {
            let rest = ligature.component_glyph_ids().iter().map(|id| id.get().to_u16());
            found.push((
                [first.to_u32() as u16].into_iter().chain(rest).collect(),
                ligature.ligature_glyph().to_u16(),
            ));
        }
    }
    found
}

#[test]
fn a_page_gives_its_typeface_back_with_its_heights_and_spacing() {
    let press = serif();
    let font = Revival::of(&press.page(&PROSE, 1), &PROSE);
    assert_eq!(font.left_out(), [""; 0]);
    font.assert_is(&press, SMALL_LETTERS, 1.0, 0.11);
    assert_eq!((font.source.slant(), ligatures(&font)), (Slant::Upright, Vec::new()));

    let drawn = |character| glyphs::glyph(&press.face, character, SIZE).unwrap().bounding_box();
    let found = |character| font.outline(character).bounding_box();
    for flat in "hlnrE".chars() {
        assert!(found(flat).y1.abs() < 0.04, "{flat} stands at {}", found(flat).y1);
    }
    assert_eq!(found('o').y0, found('e').y0);
    assert!((found('o').y1 - drawn('o').y1).abs() < 0.15, "o overshoots by {}", found('o').y1);

    for pair in ["th", "he", "en", "in", "ro", "ta", "pu", "wa"] {
        let [a, b] = [0, 1].map(|k| pair.chars().nth(k).unwrap());
        let wanted = press.advance(a) - drawn(a).center().x + drawn(b).center().x;
        let step = font.advance(a) - found(a).center().x + found(b).center().x;
        assert!((step - wanted).abs() < 0.3, "{pair} steps {step}, not {wanted}");
        assert_eq!(kerning(&font, a, b), 0.0, "{pair}");
    }
    assert!((font.advance(' ') - press.advance(' ')).abs() < 0.2, "{}", font.advance(' '));
}

#[test]
fn many_impressions_give_a_closer_outline_than_one() {
    let (press, line) = (serif(), "bank vows");
    let error = |count: usize| {
        let font = Revival::of(&press.page(&vec![line; count], 2), &vec![line; count]);
        let off = |character| {
            let (drawn, traced) =
                (glyphs::glyph(&press.face, character, SIZE).unwrap(), font.outline(character));
            let shift = drawn.bounding_box().center() - traced.bounding_box().center();
            crate::measure::distance(&drawn, &(punchcut::kurbo::Affine::translate(shift) * traced))
                .0
        };
        "bankvows".chars().map(off).sum::<f64>()
    };
    let (one, many) = (error(1), error(12));
    assert!(many < 0.7 * one, "{many} against {one}");
}

#[test]
fn pairs_that_are_kerned_on_the_page_are_kerned_in_the_font() {
    let lines = [&PROSE[..], &["To Tom, To Toby, The Tin and This Town"]].concat();
    let press = Press { kerning: vec![("To", -0.12)], ..serif() };
    let font = Revival::of(&press.page(&lines, 3), &lines);
    // Only the differences among a letter's pairs are told apart from its bearing.
    let against = |a, b, plain| kerning(&font, a, b) - kerning(&font, a, plain);
    assert!((against('T', 'o', 'h') + 0.12 * SIZE).abs() < 0.5, "{}", against('T', 'o', 'h'));
    assert_eq!(kerning(&font, 'h', 'e'), 0.0);
}

#[test]
fn a_ligature_becomes_one_and_leaves_its_letters_alone() {
    let lines = [&PROSE[..], &["To file the first fine edge takes a firm hand."]].concat();
    let (press, printed) = (serif(), lines.join("\n").replace("fi", "\u{FB01}"));
    let font = Revival::of(&press.page(&printed.lines().collect::<Vec<_>>(), 4), &lines);
    let id = |character| font.face().glyph_index(character).unwrap().0;
    assert_eq!(ligatures(&font), [(vec![id('f'), id('i')], id('\u{FB01}'))]);
    font.assert_is(&press, "fi\u{FB01}", 1.0, 0.15);
    assert_eq!(font.left_out(), [""; 0]);
}

#[test]
fn an_italic_whose_letters_touch_and_overhang_is_parted() {
    let press = Press { tracking: -0.06, ..Press::new(dejavu::serif::italic(), SIZE) };
    let font = Revival::of(&press.page(&PROSE, 5), &PROSE);
    font.assert_is(&press, "acdefhilmnoprstu", 1.0, 0.15);
    let angle = font.face().italic_angle();
    assert!((angle - press.face.italic_angle()).abs() < 1.0, "{angle}");
}

#[test]
fn plain_quotation_marks_stand_for_opening_and_closing_ones() {
    let typed = [&PROSE[..4], &["\"it's cut,\" he said, \"so it's done\""]].concat();
    let printed = [&PROSE[..4], &["“it’s cut,” he said, “so it’s done”"]].concat();
    let press = serif();
    let font = Revival::of(&press.page(&printed, 6), &typed);
    font.assert_is(&press, "“”’", 1.0, 0.3);
    assert_eq!([font.outline('"'), font.outline('\'')], [font.outline('”'), font.outline('’')]);
}
