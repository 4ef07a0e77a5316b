//! Grids of boxes that are not our form.

use punchcut::kurbo::{BezPath, Point, Rect, Shape, Size};

use super::common::camera::Camera;
use super::common::forms::Sheet;
use super::{assert_fails, boxes, letter, read};

const CHARS: &str = "HBRQaegjpy4?";

const PHONE: Camera = Camera { width: 1000, height: 1000, turn: 0.0, tilt: 18.0, noise: 0.012 };

/// Rows of four boxes in black lines, with this gap between them.
pub struct Grid(pub f64);

impl Grid {
    pub fn frame(&self, index: usize) -> Rect {
        let (column, row) = ((index % 4) as f64, (index / 4) as f64);
        let corner = (12.0 + column * (20.0 + self.0), 28.0 + row * (22.0 + self.0));
        Rect::from_origin_size(corner, (20.0, 22.0))
    }

    /// With each character in the middle of its box, as people write without guides. A space leaves
    /// one empty. `extra` gives more SVG elements for a box.
    fn sheet(&self, chars: &str, extra: impl Fn(usize, Rect) -> String) -> Sheet {
        let mut sheet = Sheet::blank(Size::new(118.0, 118.0));
        let (mut print, mut writing) = (String::new(), BezPath::new());
        for (index, character) in chars.chars().enumerate() {
            let frame @ Rect { x0, y0, x1, y1 } = self.frame(index);
            print += &format!(r#"<path d="M{x0} {y0}H{x1}V{y1}H{x0}z"/>{}"#, extra(index, frame));
            if character != ' ' {
                let middle = letter(character, Point::ZERO).bounding_box().center();
                writing.extend(letter(character, frame.center() - middle.to_vec2()));
            }
        }
        sheet.draw(&format!(r#"<g fill="none" stroke="black" stroke-width="0.4">{print}</g>"#));
        sheet.fill(&writing);
        sheet
    }

    pub fn plain(&self, chars: &str) -> Sheet {
        self.sheet(chars, |_, _| String::new())
    }
}

#[test]
fn separate_boxes_and_a_table_are_read_however_they_lie() {
    for (gap, turn) in [(4.0, 7.0), (4.0, 184.0), (0.0, -80.0), (0.0, 115.0)] {
        let photograph = Camera { turn, ..PHONE }.photograph(&Grid(gap).plain(CHARS).darkness, 1);
        let font = read(&[photograph], &boxes(Some(CHARS))).unwrap();
        assert_eq!(font.chars(), CHARS);
        font.assert_is_typeface(CHARS, 0.07, false);
        let was_turned = font.source.warnings().iter().any(|warning| warning.contains("--upright"));
        assert_eq!(was_turned, turn.abs() > 45.0, "{turn}");
    }
}

#[test]
fn a_title_tells_the_way_up_where_the_letters_cannot_and_upright_overrules_it() {
    let mut sheet = Grid(4.0).plain("ЩЖЮЯДФЫЦЧЛБГ");
    sheet.draw(r#"<path d="M30 14H90" stroke="black" stroke-width="5" stroke-dasharray="1 2"/>"#);
    let photograph = [Camera { turn: 178.0, ..PHONE }.photograph(&sheet.darkness, 2)];
    let mut options = boxes(Some("ЩЖЮЯДФЫЦЧЛБГ"));
    let is_wide = |options: &_| {
        let font = read(&photograph, options).unwrap();
        let face = font.face();
        let bounds = face.glyph_bounding_box(face.glyph_index('Щ').unwrap()).unwrap();
        f64::from(bounds.width()) > 0.75 * f64::from(bounds.height())
    };
    assert!(is_wide(&options));
    // The last box, which holds the narrow Г, then comes first.
    options.upright = true;
    assert!(!is_wide(&options));
}

#[test]
fn labels_in_corners_dashed_guides_and_gaps_in_frames_leave_the_letters_alone() {
    let extra = |index: usize, Rect { x0, y0, x1, y1 }: Rect| {
        let gap = format!(r#"<path d="M{} {y1}h2" stroke="white" stroke-width="1"/>"#, x0 + 5.0);
        format!(
            r##"<path d="M{} {}v2.5h1.5"/><path d="M{x0} {}H{x1}" stroke="#999" stroke-width="0.2"
                stroke-dasharray="1 0.6"/>{}"##,
            x0 + 1.5,
            y0 + 1.5,
            y0 + 14.0,
            if index % 3 == 1 { &gap } else { "" }
        )
    };
    for gap in [0.0, 2.2] {
        let photograph = PHONE.photograph(&Grid(gap).sheet(CHARS, extra).darkness, 3);
        read(&[photograph], &boxes(Some(CHARS))).unwrap().assert_is_typeface(CHARS, 0.07, false);
    }
}

#[test]
fn a_stroke_through_both_sides_of_its_cell_stays_whole_and_out_of_its_neighbours() {
    let grid = Grid(0.0);
    let mut sheet = grid.plain("HaHae eeaHaH");
    let (middle, mut stroke) = (grid.frame(5).center(), BezPath::new());
    stroke.move_to(middle + (5.0, -14.0));
    stroke.line_to(middle + (-5.0, 14.0));
    sheet.write(&stroke, 1.0);
    let font = read(&[sheet.scan()], &boxes(Some("Haxxe/xxxEFx"))).unwrap();
    let slash = font.bounds('/');
    assert_eq!([font.contours('/'), font.contours('E')], [1, 1]);
    assert!((slash.height() - 29.0).abs() < 0.6 && (slash.width() - 11.0).abs() < 0.4, "{slash:?}");
    font.assert_is_typeface("Hae", 0.05, false);
}

#[test]
fn chars_run_on_over_several_pictures_and_a_repeated_one_gives_variants() {
    let files = [Grid(4.0).plain("Ha a").scan(), Grid(0.0).plain("bap ").scan()];
    let font = read(&files, &boxes(Some("Haxa\nbap "))).unwrap();
    // Two more drawings of a, and the space.
    assert_eq!((font.chars().as_str(), font.source.glyph_count()), ("Habp", 7));
    font.assert_warns(&["nothing was written", "'x'"]);
    assert!(font.face().raw_face().table(ttf_parser::Tag::from_bytes(b"GSUB")).is_some());
}

#[test]
fn a_wrong_count_no_chars_and_no_boxes_are_errors_that_say_so() {
    let scan = [Grid(4.0).plain(CHARS).scan()];
    assert_fails(read(&scan, &boxes(Some("abcde"))), &["12 boxes", "5 characters"]);
    assert_fails(read(&scan, &boxes(None)), &["--chars", "12"]);
    let bare = Sheet::blank(Size::new(0.2, 30.0));
    assert_fails(read(&[scan[0].clone(), bare.scan()], &boxes(Some("a"))), &["1: no boxes"]);
}

#[test]
fn chars_in_the_wrong_order_are_noticed() {
    let font = read(&[Grid(4.0).plain(CHARS).scan()], &boxes(Some("T7vLiHxzIk1/"))).unwrap();
    font.assert_warns(&["do not look like", "--chars"]);
}
