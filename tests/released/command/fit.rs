//! The flags and JSON of `punchcut fit`.

use std::f64::consts::TAU;

use punchcut::kurbo::{BezPath, Point};
use serde_json::json;

use super::{Desk, assert_fields, number};
use crate::inputs::{circle, ell};

fn rows(points: impl IntoIterator<Item = Point>) -> Vec<u8> {
    points.into_iter().flat_map(|Point { x, y }| format!("{x} {y}\n").into_bytes()).collect()
}

fn desk() -> Desk {
    Desk::with(&[
        ("circle", rows(circle(40))),
        ("shuffled", rows((0..40).map(|k| circle(40)[k * 17 % 40]))),
        ("half", rows(circle(4).into_iter().take(3))),
        ("ell", rows(ell())),
        ("filled", rows((0..900).map(|k| Point::new((k % 30).into(), (k / 30).into())))),
        ("bent", "0 0\n1 0\n1 3\n".into()),
        ("flight", "0 0 0 6\n4 0 3 0\n".into()),
    ])
}

#[test]
fn the_curve_goes_to_a_pipe_a_file_a_plot_or_the_json() {
    let desk = desk();
    let piped = desk.print("fit - <ell -m dp");
    assert!(piped.starts_with("<svg") && piped == desk.print("fit ell -m dp -o -"));
    let report = desk.json("fit ell --method dp --output ell.svg --plot plot.svg");
    assert!(desk.text("ell.svg") == piped && desk.text("plot.svg").contains("ell, dp"));
    let expected = json!({
        "input": "ell", "output": "ell.svg", "method": "dp", "segments": 2,
        "knots": [1, 10, 19], "corners": [10],
    });
    assert_fields(&report, expected);
    assert!(number(&report["rms"]) < 1e-9 && number(&report["max"]) < 1e-9);
    assert_eq!(BezPath::from_svg(report["path"].as_str().unwrap()).unwrap().segments().count(), 2);
    assert_fields(
        &desk.json("fit ell -m dp --corner-angle 0"),
        json!({ "output": null, "corners": [] }),
    );
    desk.assert_quieted("fit filled --unordered --closed");
}

#[test]
fn g1_takes_knots_a_count_or_a_tolerance() {
    let desk = desk();
    let report = desk.json("fit circle --closed --knots 1,11,21,31");
    assert_fields(&report, json!({ "method": "g1", "segments": 4, "knots": [1, 11, 21, 31] }));
    assert!(number(&report["objective_after"]) < number(&report["objective_before"]));
    assert!(report["iterations"].as_u64() > Some(0));
    let sorted = desk.json("fit shuffled -m g1 --unordered --closed --segments 5");
    assert!(sorted["segments"] == 5 && number(&sorted["max"]) < 0.002);
    for flag in ["-t", "--tolerance"] {
        assert!(number(&desk.json(&format!("fit circle {flag} 0.0001"))["max"]) <= 1e-4);
    }
}

#[test]
fn a_spiral_is_half_a_circle_given_its_angles_or_curvatures() {
    for ends in [
        "--start-angle 90 --end-angle 270 --chord-angles 135,225",
        "--start-curvature 0.1 --end-curvature 0.1",
    ] {
        let report = desk().json(&format!("fit half -m spiral {ends}"));
        assert!((number(&report["length"]) - 5.0 * TAU).abs() < 1e-6, "{ends}");
        assert!((number(&report["energy"]) - 0.05 * TAU).abs() < 1e-6, "{ends}");
        assert!(report["iterations"].is_u64());
    }
}

#[test]
fn an_aspline_lists_its_triangles_and_coefficients() {
    for continuity in ["g2", "g3"] {
        let report =
            desk().json(&format!("fit circle -m aspline --closed --continuity {continuity}"));
        let piece = &report["pieces"][0];
        let [x, y] = [0, 1].map(|axis| number(&piece["triangle"][2][axis]));
        assert!((x.hypot(y) - 10.0).abs() < 0.03, "{piece}");
        assert_fields(&piece["coefficients"], json!({ "300": 0.0, "030": -1.0, "003": 0.0 }));
        for powers in ["210", "201", "120", "111", "102", "021", "012"] {
            assert!(piece["coefficients"][powers].is_number(), "{powers}");
        }
    }
}

#[test]
fn polynomials_list_their_control_points() {
    let desk = desk();
    // A parabola from (0, 0) to (1, 3) that passes (1, 0) at t = 1/2, and one that does at t = 1/4.
    for (parameters, [x, y]) in [("uniform", [1.5, -1.5]), ("chord", [2.5, -0.5])] {
        let report = desk.json(&format!("fit bent -m bezier --parameters {parameters}"));
        let middle = &report["control_points"][1];
        assert!((number(&middle[0]) - x).hypot(number(&middle[1]) - y) < 1e-9, "{report}");
    }
    let quartic = desk.json("fit circle -m bezier --degree 4");
    assert_eq!(quartic["control_points"].as_array().unwrap().len(), 5);
    let points = json!([[0.0, 0.0], [0.0, 2.0], [3.0, 0.0], [4.0, 0.0]]);
    assert_fields(&desk.json("fit flight -m hermite"), json!({ "control_points": points }));
}
