//! Pages as they are laid out, scanned and photographed.

use fastrand::Rng;
use punchcut::font::BitmapFont;
use punchcut::kurbo::{Affine, Shape};

use crate::common::camera::Camera;
use crate::common::glyphs;
use crate::common::press::{self, PROSE, Press};
use crate::{Revival, SIZE, SMALL_LETTERS, saying, serif};

#[test]
fn a_page_may_lie_any_way_up() {
    for turn in [-20.0, 93.0, 178.0] {
        let press = Press { turn, ..serif() };
        let font = Revival::of(&press.page(&PROSE[..6], 1), &PROSE[..6]);
        assert_eq!(font.left_out(), [""; 0], "{turn}");
        font.assert_is(&press, "aehinost", 1.0, 0.11);
    }
}

#[test]
fn a_slanted_photograph_is_straightened() {
    let (press, rng) = (Press { turn: 0.0, ..serif() }, &mut Rng::with_seed(2));
    let type_set = press.set(&[PROSE, PROSE].concat(), 0, rng);
    let sheet = press.print(&type_set, rng).map(|share| 0.85 * share);
    let camera = Camera { width: 1500, height: 1700, turn: 3.0, tilt: 12.0, noise: 0.01 };
    let font = Revival::of(&camera.photograph(&sheet, 2), &[PROSE, PROSE].concat());
    assert_eq!(font.left_out(), [""; 0]);
    let drawn = glyphs::glyph(&press.face, 'l', SIZE).unwrap().bounding_box();
    font.assert_is(
        &press,
        SMALL_LETTERS,
        drawn.height() / font.outline('l').bounding_box().height(),
        0.25,
    );
}

#[test]
fn two_columns_are_read_one_after_the_other() {
    let (press, rng) = (serif(), &mut Rng::with_seed(3));
    let lines: Vec<String> = PROSE
        .iter()
        .flat_map(|line| {
            let middle = line[..26].rfind(' ').unwrap();
            [line[..middle].into(), line[middle + 1..].into()]
        })
        .collect();
    let lines: Vec<&str> = lines.iter().map(String::as_str).collect();
    let mut type_set = press.set(&lines[..10], 0, rng);
    let beside = Affine::translate((type_set.bounding_box().x1 + 1.5 * SIZE, 0.0));
    type_set.extend(beside * press.set(&lines[10..], 0, rng));
    let font = Revival::of(&press::file(&press.print(&type_set, rng).scanned(rng), 85), &lines);
    assert_eq!(font.left_out(), [""; 0]);
    font.assert_is(&press, SMALL_LETTERS, 1.0, 0.11);
}

#[test]
fn pages_of_other_sizes_and_in_any_order_make_one_font() {
    let (folder, press) = (tempfile::tempdir().unwrap(), serif());
    let files = [
        press.page(&PROSE[5..], 4),
        Press { size: 1.3 * SIZE, ..serif() }.page(&PROSE[..5], 5),
        press.page(&["0 1 0 0 1"], 6),
    ];
    let paths = ["second", "first", "stray"].map(|name| folder.path().join(name));
    paths.iter().zip(files).for_each(|(path, file)| std::fs::write(path, file).unwrap());
    let font = Revival::new(BitmapFont::open_scans(&paths, &saying(&PROSE.join("\n"))).unwrap());
    assert!(
        matches!(font.left_out()[..], [only] if only.contains("stray")),
        "{:?}",
        font.left_out()
    );
    font.assert_is(&press, SMALL_LETTERS, 1.0, 0.15);
}

#[test]
fn an_alphabet_with_one_of_each_letter_is_enough() {
    let (press, lines) = (
        Press::new(dejavu::sans::regular(), 80.0),
        ["ABCDEFGHKM", "abcdefghijkm", "nopqrstuvwxyz"],
    );
    let font = Revival::of(&press.page(&lines, 7), &lines);
    font.assert_is(&press, &lines.concat(), 1.0, 0.3);
    assert!(
        font.source
            .warnings()
            .iter()
            .any(|warning| warning.contains("35 glyphs from one impression"))
    );
}
