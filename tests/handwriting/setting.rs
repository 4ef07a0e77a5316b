//! Where letters stand, how they are spaced, and what is composed of them.

use punchcut::font::{BitmapFont, ReadOptions};
use punchcut::kurbo::{Affine, Point, Rect, Shape};

use super::common::draw::Coverage;
use super::common::measure;
use super::grids::Grid;
use super::{Written, boxes, filled, form, letter, read};

/// Asserts that characters are as high on the line as the typeface has them, to so many millimetres.
#[track_caller]
fn assert_stand_as_in_type(font: &Written, chars: &str, tolerance: f64) {
    for character in chars.chars() {
        let error = font.bounds(character).y1 - letter(character, Point::ZERO).bounding_box().y1;
        assert!(error.abs() < tolerance, "{character:?} is {error:.2} mm too low");
    }
}

/// A folder of the typeface's letters at 5 px to the millimetre, each in the frame that is given for
/// its bounds.
fn folder(chars: &str, frame: impl Fn(Rect) -> Rect, options: &ReadOptions) -> Written {
    let folder = tempfile::tempdir().unwrap();
    for character in chars.chars() {
        let path = Affine::scale(5.0) * letter(character, Point::ZERO);
        let frame = frame(path.bounding_box()).expand();
        let [width, height] = [frame.width(), frame.height()].map(|side| side as usize);
        let levels =
            Coverage::of(&(Affine::translate(-frame.origin().to_vec2()) * path), width, height)
                .levels();
        let file = folder.path().join(format!("uni{:04X}.png", u32::from(character)));
        image::save_buffer(file, &levels, width as u32, height as u32, image::ColorType::L8)
            .unwrap();
    }
    Written::new(BitmapFont::open(folder.path(), options).unwrap())
}

#[test]
fn letters_in_the_middles_of_their_boxes_come_to_stand_as_in_type() {
    let chars = "Hxbgjy.,'-(Q";
    let font = read(&[Grid(4.0).plain(chars).scan()], &boxes(Some(chars))).unwrap();
    assert_stand_as_in_type(&font, "Hxbgjy.Q", 0.35);
    assert_stand_as_in_type(&font, ",'-(", 0.8);
    let face = font.face();
    assert!(face.ascender() >= face.global_bounding_box().y_max);
    assert!(face.descender() <= face.global_bounding_box().y_min);
    let capitals = f64::from(face.capital_height().unwrap()) / f64::from(face.units_per_em());
    assert!((capitals - 0.7).abs() < 0.01, "{capitals}");
}

#[test]
fn tight_crops_come_to_stand_as_in_type_unless_a_baseline_is_given() {
    let crop = |ink: Rect| ink.inset(2.0);
    let font = folder("Hopg,'", crop, &ReadOptions::default());
    assert_stand_as_in_type(&font, "Hopg,'", 0.5);
    font.assert_warns(&["cropped", "--baseline"]);
    let mut options = ReadOptions::default();
    options.baseline = Some(2);
    assert!(folder("Hop", crop, &options).bounds('p').y1.abs() < 0.25);
}

#[test]
fn images_that_share_their_bottom_edge_keep_their_places_and_widths() {
    let frame = |ink: Rect| Rect::new(-30.0, ink.y0 - 2.0, 30.0, 16.0);
    let font = folder("Hop'", frame, &ReadOptions::default());
    assert_stand_as_in_type(&font, "Hop'", 0.15);
    assert!(font.source.is_monospaced() && font.source.warnings().is_empty());
}

#[test]
fn a_letter_written_too_large_is_evened_out_unless_sizes_are_kept() {
    let (grid, chars) = (Grid(4.0), "Hnuvwxzo");
    let mut sheet = grid.plain("Hnuvwxz ");
    let middle = grid.frame(7).center();
    sheet.fill(&(Affine::scale_about(1.2, middle) * letter('o', middle + (0.0, 3.5))));
    let (scan, mut options) = ([sheet.scan()], boxes(Some(chars)));
    let ratio = |font: &Written| font.bounds('o').height() / font.bounds('x').height();
    let font = read(&scan, &options).unwrap();
    assert!((1.0..1.08).contains(&ratio(&font)), "{}", ratio(&font));
    font.assert_warns(&["sizes of 1 character", "--keep-sizes"]);
    options.keep_sizes = true;
    assert!(ratio(&read(&scan, &options).unwrap()) > 1.22);
}

#[test]
fn round_and_open_sides_get_less_bearing_than_stems_wherever_they_were_in_their_boxes() {
    let mut sheet = form("HOTnov", 1).remove(0);
    let places = "HOTnov".chars().zip([-4.0, 3.0, 0.0, 5.0, -5.0, 2.0]).enumerate();
    sheet.fill(&places.flat_map(|(i, (c, x))| letter(c, sheet.baseline(i) + (x, 0.0))).collect());
    let font = read(&[sheet.scan()], &boxes(None)).unwrap();
    let (face, left) = (font.face(), |character| font.bounds(character).x0);
    assert!(left('H') > left('O') && left('O') > left('T') && left('T') > 0.0);
    assert!(left('n') > left('o') && left('o') > left('v') && left('v') > 0.0);
    for symmetric in "HOTov".chars() {
        let advance = face.glyph_hor_advance(face.glyph_index(symmetric).unwrap()).unwrap();
        let advance = f64::from(advance) * font.em() / f64::from(face.units_per_em());
        assert!((font.bounds(symmetric).center().x - advance / 2.0).abs() < 0.1, "{symmetric:?}");
    }
}

#[test]
fn accents_are_set_over_and_under_their_letters_and_take_the_place_of_a_dot() {
    let chars = "HEeijcu´¨ˆ¸ü";
    let font =
        read(&[filled(form(chars, 1).remove(0), "HEeijcu´¨ˆ¸x").scan()], &boxes(None)).unwrap();
    let counts = "éÉíïĵç".chars().map(|character| font.contours(character));
    assert_eq!(Vec::from_iter(counts), [3, 2, 2, 3, 2, 1]);
    for (base, accented) in [('e', 'ê'), ('E', 'Ê')] {
        let parts = measure::contours(&font.outline(accented));
        let bounds = parts
            .iter()
            .filter_map(|part| part.iter().map(Shape::bounding_box).reduce(|a, b| a.union(b)));
        let (accent, base) =
            (bounds.min_by(|a, b| a.y0.total_cmp(&b.y0)).unwrap(), font.bounds(base));
        assert!((0.5..2.0).contains(&(base.y0 - accent.y1)), "{accented:?}");
        assert!((accent.center().x - base.center().x).abs() < 0.5, "{accented:?}");
    }
    assert!(font.bounds('ç').y1 > 1.5);
    // What was written is never replaced, and nothing is made without its accent.
    assert_eq!(font.contours('ü'), 1);
    assert!(!font.chars().contains('è'));
}
