//! The flags and JSON of `punchcut trace`.

use serde_json::json;

use super::{Desk, assert_fields, number};
use crate::inputs::{HEIGHT, WIDTH, bar, box_and_speck, cone, disc, flag, pgm};

fn desk() -> Desk {
    let negative: Vec<u8> = bar().iter().map(|level| 255 - level).collect();
    let rgb = flag().chunks(4).flat_map(|pixel| pixel[..3].to_vec()).collect();
    Desk::with(&[
        ("bar.pgm", pgm(&bar())),
        ("box.pgm", pgm(&box_and_speck())),
        ("cone.pgm", pgm(&cone())),
        ("disc.pgm", pgm(&disc())),
        ("negative.pgm", pgm(&negative)),
        ("flag.ppm", [format!("P6 {WIDTH} {HEIGHT} 255\n").into_bytes(), rgb].concat()),
    ])
}

#[test]
fn the_json_tells_of_a_traced_a_skipped_and_a_failed_input() {
    let desk = desk();
    let traced = json!({
        "input": "bar.pgm", "page": 1, "output": "bar.svg", "status": "traced",
        "width": WIDTH, "height": HEIGHT, "inverted": false,
        "contours": 1, "lines": 4, "curves": 0, "corners": 4, "mean_error": 0.0, "max_error": 0.0,
    });
    assert_fields(&desk.json("trace bar.pgm"), traced);
    let skipped =
        json!({ "input": "bar.pgm", "page": 1, "output": "bar.svg", "status": "skipped" });
    assert_fields(&desk.json("trace bar.pgm --skip-existing"), skipped);
    let failed =
        serde_json::from_slice(&desk.run("trace disc.pgm --max-pixels 100 --json").stdout).unwrap();
    assert_fields(
        &failed,
        json!({ "input": "disc.pgm", "page": 1, "output": null, "status": "failed" }),
    );
    assert!(failed["error"].as_str().unwrap().contains("--max-pixels"));
}

#[test]
fn outputs_go_to_a_pipe_a_file_or_a_folder_in_each_format() {
    let desk = desk();
    for (format, mark) in
        [("svg", "<svg"), ("pdf", "%PDF-"), ("eps", "%!PS"), ("dxf", "LWPOLYLINE")]
    {
        let piped = desk.print(&format!("trace - <bar.pgm -f {format}"));
        assert!(piped.contains(mark), "{format}");
        desk.print(&format!("trace bar.pgm --output one.{format} -j 1 --max-pixels 2000M"));
        desk.print(&format!("trace bar.pgm box.pgm -o many --format {format} --jobs 2"));
        assert_eq!(desk.text(&format!("one.{format}")), piped);
        assert_eq!(desk.text(&format!("many/bar.{format}")), piped);
    }
    desk.print("trace . -o all --proof proof.html");
    assert!(
        desk.text("all/disc.svg").contains('C') && desk.text("proof.html").contains("disc.pgm")
    );
    desk.assert_quieted("trace negative.pgm");
}

#[test]
fn flags_choose_the_ink_and_the_curves() {
    let desk = desk();
    for (line, fields) in [
        ("negative.pgm", json!({ "inverted": true, "contours": 1 })),
        ("negative.pgm --no-invert", json!({ "inverted": false, "contours": 2 })),
        ("bar.pgm --invert", json!({ "inverted": true, "contours": 2 })),
        ("cone.pgm --range 60:180", json!({ "contours": 2 })),
        ("box.pgm --despeckle 0", json!({ "contours": 2 })),
        ("box.pgm --despeckle 4", json!({ "contours": 1 })),
        ("bar.pgm --corner-angle 0", json!({ "corners": 0 })),
        ("bar.pgm --centerline", json!({ "contours": 1, "lines": 1 })),
        ("disc.pgm --fit g1", json!({ "lines": 0, "curves": 4 })),
        ("disc.pgm --fit spiral", json!({ "lines": 0, "corners": 0 })),
        ("disc.pgm --fit aspline", json!({ "lines": 0, "corners": 0 })),
        ("disc.pgm --fit polygon", json!({ "curves": 0 })),
    ] {
        assert_fields(&desk.json(&format!("trace {line}")), fields);
    }
    let [fine, coarse] = ["-t 0.1", "--tolerance 1"]
        .map(|flag| desk.json(&format!("trace disc.pgm --fit polygon {flag}")));
    assert!(number(&fine["max_error"]) <= 0.1 && number(&coarse["max_error"]) <= 1.0);
    assert!(number(&fine["lines"]) > number(&coarse["lines"]));

    // The cone is at a fifth of white at a radius of 4.25.
    for level in ["0.2", "20%"] {
        let svg = desk.print(&format!("trace cone.pgm --threshold {level} --crop -o -"));
        let document = roxmltree::Document::parse(&svg).unwrap();
        let width: f64 = document.root_element().attribute("width").unwrap().parse().unwrap();
        assert!((width - 8.5).abs() < 0.15, "{width}");
    }
}

#[test]
fn flags_choose_the_colours_and_their_layers() {
    let desk = desk();
    for (flags, contours, color) in [
        ("--colors auto", 3, "#ff0000"),
        ("--palette #ffffff,blue,c00000", 3, "#c00000"),
        ("--colors auto --layers stacked", 3, "#ffffff"),
        ("--colors auto --layers cutout", 5, "#ffffff"),
    ] {
        assert_fields(
            &desk.json(&format!("trace flag.ppm {flags}")),
            json!({ "contours": contours }),
        );
        assert!(desk.text("flag.svg").contains(color), "{flags}");
    }
    let two = desk.print("trace flag.ppm --colors 2 -o -");
    assert!(two.contains("#000080") && !two.contains("#ff0000"));
}

#[test]
fn flags_size_paint_and_flatten_the_page() {
    let desk = desk();
    let svg = |rest: &str| desk.print(&format!("trace -o - {rest}"));
    for (flags, mark) in [
        ("--dpi 254", "width=\"6.4mm\""),
        ("--crop", "viewBox=\"6 22 52 4\""),
        ("--fill navy", "fill=\"#000080\""),
        ("--background rgb(32,64,128)", "fill=\"#204080\""),
    ] {
        assert!(svg(&format!("bar.pgm {flags}")).contains(mark), "{flags}");
    }
    for inch in ["25.4mm", "2.54cm", "0.0254m", "1in", "72pt", "96px"] {
        assert!(svg(&format!("bar.pgm --width {inch}")).contains("width=\"25.4mm\""), "{inch}");
    }
    let flat = svg("disc.pgm --flatten 0.05mm");
    assert!(!flat.contains('C') && flat == svg("disc.pgm --flatten 0.05"));
}
