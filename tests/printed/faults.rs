//! Text and print that do not agree.

use fastrand::Rng;
use punchcut::ErrorKind;
use punchcut::font::BitmapFont;
use punchcut::kurbo::{Circle, Shape};

use crate::common::draw::Coverage;
use crate::common::press::{self, PROSE, Press};
use crate::{Revival, SIZE, SMALL_LETTERS, saying, serif};

#[test]
fn typos_are_named_by_their_lines_and_spoil_no_glyph() {
    let mut typed = PROSE.map(String::from);
    for (line, right, wrong) in [
        (1, "driven", "drivcn"),
        (3, "letter", "leter"),
        (5, "paper", "paWer"),
        (7, "them", "thhem"),
    ] {
        typed[line] = typed[line].replace(right, wrong);
    }
    let press = serif();
    let font = Revival::of(&press.page(&PROSE, 1), &typed.each_ref().map(String::as_str));
    let named = |(line, word): (&str, &str)| {
        font.left_out().iter().any(|warning| warning.contains(line) && warning.contains(word))
    };
    let faults =
        [("line 2 ", "drivcn"), ("line 4 ", "leter"), ("line 6 ", "paWer"), ("line 8 ", "thhem")];
    assert!(faults.into_iter().all(named) && font.left_out().len() == 4, "{:?}", font.left_out());
    assert!(!font.has('W'));
    font.assert_is(&press, SMALL_LETTERS, 1.0, 0.11);
}

#[test]
fn a_running_head_in_another_face_is_left_out() {
    let (press, rng) = (serif(), &mut Rng::with_seed(2));
    // The first head shares letters with the text, and the second has none of them.
    for (face, head) in
        [(dejavu::sans::bold(), "THE PUNCH ITSELF"), (dejavu::serif::italic(), "PUNCH AND MOULD")]
    {
        let mut type_set = Press::new(face, SIZE).set(&[head], 0, rng);
        type_set.extend(press.set(&PROSE, 2, rng));
        let page = press::file(&press.print(&type_set, rng).scanned(rng), 85);
        let font = Revival::of(&page, &[&[head], &PROSE[..]].concat());
        assert!(
            matches!(font.left_out()[..], [only] if only.contains("line 1 ")),
            "{:?}",
            font.left_out()
        );
        assert!(!font.has('P') && !font.has('H'), "{head}");
        font.assert_is(&press, "TEI", 1.0, 0.2);
    }
}

#[test]
fn lines_that_only_the_page_or_only_the_text_has_are_told() {
    let mut typed = PROSE.to_vec();
    typed.remove(6);
    typed.insert(2, "Nowhere on the page does it say any such thing");
    let font = Revival::of(&serif().page(&PROSE, 3), &typed);
    assert!(
        matches!(font.left_out()[..], [only] if only.contains("line 3 ")),
        "{:?}",
        font.left_out()
    );
    assert!(font.source.warnings().iter().any(|warning| warning.contains("passed over 1 line")));
    assert!(!font.has('N'));
}

#[test]
fn a_blotted_impression_is_dropped() {
    let (press, rng, lines) = (
        Press { turn: 0.0, ..serif() },
        &mut Rng::with_seed(4),
        ["Kind words", "King Kong", "Keep on"],
    );
    let mut type_set = press.set(&[&lines[..], &PROSE[..5]].concat(), 0, rng);
    // Between the arms of the first K.
    type_set.extend(Circle::new((0.5 * SIZE, -0.36 * SIZE), 0.055 * SIZE).to_path(0.01));
    let page = press::file(&press.print(&type_set, rng).scanned(rng), 85);
    let font = Revival::of(&page, &[&lines[..], &PROSE[..5]].concat());
    font.assert_is(&press, "K", 1.0, 0.2);
    let is_told =
        |warning: &String| warning.contains("damaged impression") || warning.contains("\"Kind\"");
    assert!(font.source.warnings().iter().any(is_told), "{:?}", font.source.warnings());
}

#[test]
fn the_text_of_another_page_is_an_error() {
    let error =
        BitmapFont::from_bytes(&serif().page(&PROSE[..5], 5), &saying(&PROSE[5..].join("\n")))
            .unwrap_err();
    assert_eq!(error.kind(), ErrorKind::InvalidInput);
    assert!(error.message().contains("no line of the page matches"), "{error}");
}

#[test]
fn pictures_without_type_and_texts_without_letters_are_errors() {
    let rng = &mut Rng::with_seed(6);
    let mut pictures =
        vec![Coverage::from_fn(1, 1, |_, _| 1.0), Coverage::from_fn(300, 200, |_, _| 0.0)];
    pictures.push(Coverage::from_fn(200, 200, |_, _| rng.f32()));
    pictures.push(Coverage::from_fn(400, 90, |x, y| f32::from((x / 9 + y / 9) % 2 == 0)));
    for picture in &pictures {
        let error =
            BitmapFont::from_bytes(&press::file(picture, 90), &saying(PROSE[0])).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidInput, "{error}");
    }
    let error = BitmapFont::from_bytes(&serif().page(&PROSE[..1], 6), &saying(" \n\u{200B}\n"))
        .unwrap_err();
    assert!(error.message().contains("the text is empty"), "{error}");
}
