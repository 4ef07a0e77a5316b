//! The flags and JSON of `punchcut font`.

use serde_json::json;
use ttf_parser::{Face, name_id};

use super::{Desk, assert_fields, number};
use crate::font::name;
use crate::inputs::{BDF, cone, pgm, sheet};

fn desk() -> Desk {
    let unknown = BDF.replace("ISO8859-1", "Unheard-Of");
    Desk::with(&[
        ("tiny.bdf", BDF.into()),
        ("unknown.bdf", unknown.into()),
        ("sheet.pgm", pgm(&sheet())),
        ("cone.pgm", pgm(&cone())),
    ])
}

#[test]
fn the_json_tells_the_names_metrics_and_figures() {
    let desk = desk();
    let expected = json!({
        "input": "tiny.bdf", "output": "tiny.ttf", "format": "ttf", "style": "pixel",
        "family": "Tiny", "subfamily": "Regular", "weight": 400, "slant": "upright",
        "pixel_size": 8, "ascent": 6, "descent": 2, "units_per_em": 1024, "units_per_pixel": 128,
        "glyphs": 2, "characters": 2, "kerning_pairs": 0, "warnings": [],
        "contours": 2, "lines": 10, "curves": 0, "corners": 10, "mean_error": 0.0, "max_error": 0.0,
    });
    assert_fields(&desk.json("font tiny.bdf --style pixel"), expected);
    assert!(desk.json("font unknown.bdf")["warnings"][0].is_string());
    desk.assert_quieted("font unknown.bdf");
}

#[test]
fn outputs_go_to_a_pipe_a_file_or_a_folder_in_each_format() {
    let desk = desk();
    for (format, start) in [("ttf", "\0\x01\0\0"), ("otf", "OTTO"), ("woff2", "wOF2")] {
        let piped = desk.print(&format!("font - <tiny.bdf -o - -f {format}"));
        desk.print(&format!("font tiny.bdf --output a.{format}"));
        assert!(piped.starts_with(start) && piped == desk.text(&format!("a.{format}")), "{format}");
    }
    desk.print("font tiny.bdf --format ufo -o a.ufo --proof proof.html");
    assert!(desk.text("a.ufo/fontinfo.plist").contains("Tiny"));
    assert!(desk.text("proof.html").contains("Tiny Regular"));
    desk.print("font tiny.bdf --format svg -o glyphs");
    assert!(desk.text("glyphs/uni004C.svg").contains("<path"));
    assert_eq!(number(&desk.json("font glyphs -o back.ttf")["contours"]), 2.0);
}

#[test]
fn flags_pick_the_style_strike_and_characters() {
    let desk = desk();
    for (flags, kept) in [
        ("--size 8", "Lé"),
        ("--encoding koi8-r", "LИ"),
        ("--chars L", "L"),
        ("--unicodes E0-FF,U+20AC", "é"),
    ] {
        let report = desk.json(&format!("font tiny.bdf -s smooth {flags}"));
        assert_fields(&report, json!({ "style": "smooth" }));
        let bytes = desk.bytes("tiny.ttf");
        let face = Face::parse(&bytes, 0).unwrap();
        assert_eq!("LéИ".replace(|c| face.glyph_index(c).is_none(), ""), kept, "{flags}");
    }
    assert!(!desk.run("font tiny.bdf --size 9").status.success());
}

#[test]
fn flags_cut_and_place_the_glyphs_of_a_sheet() {
    let desk = desk();
    let boxes = "sheet.pgm --grid 2x1 --chars AB --baseline 6";
    // Each is the left, bottom, right and top of the A, and its advance, in pixels.
    for (line, expected) in [
        (format!("{boxes} --no-invert"), [10, 2, 22, 26, 32]),
        (format!("{boxes} --invert"), [0, -6, 32, 42, 32]),
        (format!("{boxes} --bearing 2"), [2, 2, 14, 26, 16]),
        (format!("{boxes} --left-bearing 3 --right-bearing 5"), [3, 2, 15, 26, 20]),
        ("cone.pgm --grid 1x1 --chars A --baseline 0 --threshold 20%".into(), [28, 20, 36, 28, 64]),
    ] {
        let report = desk.json(&format!("font {line} -s pixel -o a.ttf"));
        let bytes = desk.bytes("a.ttf");
        let face = Face::parse(&bytes, 0).unwrap();
        let glyph = face.glyph_index('A').unwrap();
        let (ink, advance) =
            (face.glyph_bounding_box(glyph).unwrap(), face.glyph_hor_advance(glyph).unwrap());
        let unit = number(&report["units_per_pixel"]) as i16;
        let found = [ink.x_min, ink.y_min, ink.x_max, ink.y_max, advance as i16];
        assert_eq!(found, expected.map(|pixels| pixels * unit), "{line}");
    }
}

#[test]
fn flags_set_the_names_and_metrics() {
    let desk = desk();
    for (weight, value, slant) in
        [("light", 300, "upright"), ("bold", 700, "italic"), ("550", 550, "oblique")]
    {
        let report =
            desk.json(&format!("font tiny.bdf --family Other --weight {weight} --slant {slant}"));
        assert_fields(&report, json!({ "family": "Other", "weight": value, "slant": slant }));
    }
    desk.print(
        "font tiny.bdf --copyright Nobody --font-version 1.2 --pixel-size 10 --ascent 9 --descent 3 \
         --line-gap 2 --x-height 4",
    );
    let bytes = desk.bytes("tiny.ttf");
    let face = Face::parse(&bytes, 0).unwrap();
    assert_eq!(name(&face, name_id::COPYRIGHT_NOTICE), "Nobody");
    assert!(name(&face, name_id::VERSION).contains("1.2"));
    let metrics = [face.ascender(), face.descender(), face.line_gap(), face.x_height().unwrap()];
    assert_eq!((face.units_per_em(), metrics), (1280, [9, -3, 2, 4].map(|pixels| 128 * pixels)));
}
