//! Our own form, printed and read back.

use punchcut::ErrorKind;
use punchcut::font::{Form, FormOptions, FormPaper};
use punchcut::kurbo::{BezPath, Circle, Shape};
use qrcodegen::{QrCode, QrCodeEcc};

use super::common::camera::Camera;
use super::common::forms::Sheet;
use super::{assert_fails, boxes, filled, form, read};

const PHONE: Camera = Camera { width: 1800, height: 2400, turn: 0.0, tilt: 15.0, noise: 0.012 };

#[test]
fn a_typeface_comes_back_from_an_upside_down_photograph_of_the_form() {
    let chars = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz248.,;?\"-_=(";
    let sheet = filled(form(chars, 1).remove(0), chars);
    let photograph = Camera { turn: 173.0, ..PHONE }.photograph(&sheet.darkness, 1);
    let font = read(&[photograph], &boxes(None)).unwrap();
    assert_eq!(font.chars(), chars);
    assert_eq!(font.source.warnings(), [""; 0]);
    // A pixel is about 0.15 mm.
    font.assert_is_typeface(chars, 0.06, false);
    font.assert_is_typeface(chars, 0.1, true);
}

#[test]
fn the_code_of_a_full_page_of_ideographs_is_read_from_a_small_sideways_photograph() {
    let chars: String = ['H'].into_iter().chain(('一'..).step_by(97).take(63)).collect();
    let sheet = filled(form(&chars, 1).remove(0), "HO");
    let camera = Camera { width: 2048, height: 1536, turn: 93.0, tilt: 10.0, ..PHONE };
    let font = read(&[camera.photograph(&sheet.darkness, 2)], &boxes(None)).unwrap();
    assert_eq!(font.chars(), "H一");
    font.assert_warns(&["nothing was written for 62 characters"]);
}

#[test]
fn a_filled_form_of_version_1_is_read_by_every_release() {
    let file = std::fs::read("fixtures/forms/version-1.jpg").unwrap();
    let font = read(&[file], &boxes(None)).unwrap();
    let written = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz.,!?'-´`ˆ˜¨¸";
    assert!(font.chars().starts_with(written), "{}", font.chars());
    for (chars, contours) in [("CEHLSTZcmnrsvwz.,'-", 1), ("ADOPRabdeijop!?¨", 2), ("B", 3)] {
        chars.chars().for_each(|c| assert_eq!(font.contours(c), contours, "{c:?}"));
    }
    // The tail of p was drawn 2.6 mm long, by a pen that strayed by up to 1 mm.
    assert!(font.bounds('p').y1 > 1.6 && font.bounds('x').y1.abs() < 0.25);
}

#[test]
fn pages_come_in_any_order_and_at_any_scale_and_those_missing_or_repeated_are_named() {
    let mut pages = form("Habcdefg12345678xyz", 8);
    let (last, first) = (filled(pages.remove(2), "x"), filled(pages.remove(0), "H"));
    let small = Camera { width: 1200, height: 1600, ..PHONE }.photograph(&last.darkness, 3);
    let font = read(&[small, first.scan(), first.scan()], &boxes(None)).unwrap();
    assert_eq!(font.chars(), "Hx");
    font.assert_is_typeface("Hx", 0.1, true);
    font.assert_warns(&["lacks", "page 2"]);
    font.assert_warns(&["page 1", "repeated"]);
}

#[test]
fn a_stroke_across_frames_guides_and_a_label_stays_whole_and_specks_go() {
    let mut sheet = filled(form("H|cdefghi˝", 1).remove(0), "H c");
    let (top, middle) = (sheet.baseline(1) + (-4.0, -12.0), sheet.baseline(2));
    let mut stroke = BezPath::new();
    stroke.move_to(top);
    // It ends 2 mm inside the box below, whose label is a long word.
    stroke.line_to(top + (0.0, 24.9));
    sheet.write(&stroke, 0.6);
    let specks =
        [(7.0, -12.0, 0.7), (-7.0, 4.0, 0.2)].map(|(x, y, r)| Circle::new(middle + (x, y), r));
    sheet.fill(&specks.iter().flat_map(|speck| speck.to_path(0.01)).collect());
    let font = read(&[PHONE.photograph(&sheet.darkness, 4)], &boxes(None)).unwrap();
    assert_eq!((font.chars().as_str(), font.contours('|')), ("H|c", 1));
    let bar = font.bounds('|');
    assert!((bar.height() - 25.5).abs() < 0.5 && bar.width() < 1.0, "{bar:?}");
    font.assert_is_typeface("c", 0.06, true);
    font.assert_warns(&["specks", "'c'"]);
}

#[test]
fn chars_may_repeat_or_rename_the_boxes_of_a_form_but_not_miscount_them() {
    let scan = [filled(form("Hx", 2).remove(0), "HHxx").scan()];
    let font = read(&scan, &boxes(Some("xH"))).unwrap();
    assert_eq!((font.chars().as_str(), font.source.glyph_count()), ("Hx", 5));
    assert_eq!(read(&scan, &boxes(Some("HНxх"))).unwrap().chars(), "HНxх");
    assert_fails(read(&scan, &boxes(Some("Hxy"))), &["4 boxes", "3 characters"]);
}

#[test]
fn a_form_of_a_later_version_is_refused_wherever_its_code_lies() {
    let symbol = QrCode::encode_text("punchcut 2 whatever follows", QrCodeEcc::Low).unwrap();
    let all = (0..symbol.size()).flat_map(|y| (0..symbol.size()).map(move |x| (x, y)));
    let dark = all.filter(|&(x, y)| symbol.get_module(x, y));
    let data: String = dark.map(|(x, y)| format!("M{} {}h1v1h-1z", x + 20, y + 90)).collect();
    let mut sheet = Sheet::blank((150.0, 150.0).into());
    sheet.draw(&format!(r#"<path d="{data}"/>"#));
    assert_fails(read(&[sheet.scan()], &boxes(None)), &["version 2", "later release"]);
}

#[test]
fn a_blank_form_and_one_that_is_cut_off_are_errors() {
    let mut sheet = form("abcdefgh", 8).remove(0);
    assert_fails(read(&[sheet.scan()], &boxes(None)), &["every box is empty"]);
    sheet.darkness.height = sheet.darkness.height * 2 / 3;
    sheet.darkness.shares.truncate(sheet.darkness.width * sheet.darkness.height);
    assert_fails(read(&[sheet.scan()], &boxes(None)), &["only 40", "64"]);
}

#[test]
fn a_form_has_its_papers_size_and_as_many_pages_as_its_boxes_need() {
    let mut options = FormOptions::default();
    (options.chars, options.variants) = (Some(('a'..='z').chain("a b\n".chars()).collect()), 5);
    options.paper = FormPaper::Letter;
    let form = Form::new(&options).unwrap();
    // Twelve characters fill a page.
    assert_eq!(form.pages().len(), 3);
    assert_eq!((form.pages()[0].width, form.pages()[0].height), (2159, 2794));
}

#[test]
fn a_form_without_characters_or_over_a_limit_is_refused() {
    let kind = |chars: String, variants| {
        let mut options = FormOptions::default();
        (options.chars, options.variants) = (Some(chars), variants);
        Form::new(&options).unwrap_err().kind()
    };
    for (chars, variants) in [(" ", 1), ("a\u{7}", 1), ("a", 0), ("a", 9)] {
        assert_eq!(kind(chars.into(), variants), ErrorKind::InvalidOption, "{chars:?}");
    }
    assert_eq!(kind(('一'..).take(4001).collect(), 8), ErrorKind::Limit);
}
