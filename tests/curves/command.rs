//! `punchcut fit` as a user meets it.

use std::fs;

use assert_cmd::Command;
use punchcut::kurbo::{BezPath, Point};
use serde_json::{Value, json};

use crate::shapes::*;

fn command(arguments: &str, input: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_punchcut"));
    command.arg("fit").args(arguments.split(' ')).write_stdin(input);
    command
}

fn report(arguments: &str, input: &str) -> Value {
    let output = command(&format!("- --json {arguments}"), input).unwrap();
    serde_json::from_slice(&output.stdout).unwrap()
}

fn rows(points: &[Point]) -> String {
    points.iter().map(|point| format!("{},{}\n", point.x, point.y)).collect()
}

#[test]
fn every_method_closes_shuffled_points_and_reports_its_own_fields() {
    let ring = shuffled(&polar(16, |angle| 5.0 + (2.0 * angle).cos()), 8);
    let with_derivative = |p: &Point| format!("{} {} {} {}\n", p.x, p.y, -0.4 * p.y, 0.4 * p.x);
    let methods: [(&str, &[&str]); 6] = [
        ("g1", &["objective_before", "objective_after", "iterations", "knots"]),
        ("dp", &["knots", "corners"]),
        ("spiral", &["energy", "length", "iterations"]),
        ("aspline", &["pieces"]),
        ("bezier", &["control_points"]),
        ("hermite", &["control_points"]),
    ];
    for (method, own) in methods {
        let input = if method == "hermite" {
            ring.iter().map(with_derivative).collect()
        } else {
            rows(&ring)
        };
        let report = report(&format!("--closed --unordered --method {method}"), &input);
        let fields: Vec<&String> = report.as_object().unwrap().keys().collect();
        let common = ["input", "output", "method", "path", "segments", "rms", "max"];
        assert_eq!(fields, [&common, own].concat());
        let path = BezPath::from_svg(report["path"].as_str().unwrap()).unwrap();
        assert_eq!(report["segments"], path.segments().count());
        assert!((report["max"].as_f64().unwrap() - furthest(&ring, &path)).abs() < 1e-9);
        assert!(along(&path).iter().all(|p| (3.5..6.5).contains(&p.to_vec2().hypot())), "{method}");
    }
}

#[test]
fn the_path_keeps_every_digit() {
    let data = points(&[(1e9 + 0.123_456_7, 1e-6 / 3.0), (1e9 + 5.0, 2.0 / 3.0)]);
    let path = report("--method dp", &rows(&data))["path"].take();
    let path = BezPath::from_svg(path.as_str().unwrap()).unwrap();
    assert_eq!(path.elements().iter().filter_map(|el| el.end_point()).collect::<Vec<_>>(), data);
}

#[test]
fn knots_are_counted_from_one_among_the_points() {
    let vee: String = (-18..18).map(|x: i32| format!("{x} {}\n", x.abs())).collect();
    let report = report("--knots 1,19,36", &format!("# a vee\nx y\n{vee}"));
    assert_eq!(report["knots"], json!([1, 19, 36]));
    assert!(report["max"].as_f64().unwrap() < 0.002);
}

#[test]
fn angles_are_in_degrees_and_may_be_negative() {
    let flags = "--method spiral --start-angle 0 --end-angle -360 --chord-angles=-53,-307";
    let energy = report(flags, "0 0\n1 -1.35\n2 0\n")["energy"].as_f64().unwrap();
    assert!((energy / 9.8424 - 1.0).abs() < 2e-5);
}

#[test]
fn coefficients_are_keyed_by_their_powers() {
    let report = report("--method aspline --closed", &rows(&three_lobes(100)));
    let piece = &report["pieces"][0];
    let keys: Vec<&String> = piece["coefficients"].as_object().unwrap().keys().collect();
    assert_eq!(keys, ["300", "210", "201", "120", "111", "102", "030", "021", "012", "003"]);
    assert_eq!(piece["triangle"][2], report["pieces"][1]["triangle"][0]);
}

#[test]
fn the_printed_svg_is_the_written_one_and_the_plot_has_every_layer() {
    let (folder, input) = (tempfile::tempdir().unwrap(), rows(&three_lobes(50)));
    fs::write(folder.path().join("a&b.csv"), &input).unwrap();
    command("a&b.csv -o curve.svg --plot plot.svg", "").current_dir(&folder).assert().stdout("");
    let read = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();
    command("-", &input).assert().success().stdout(read("curve.svg"));
    let text = read("plot.svg");
    let plot = roxmltree::Document::parse(&text).unwrap();
    for layer in ["points", "curve", "knots", "handles", "residuals", "comb"] {
        assert!(plot.descendants().any(|node| node.attribute("id") == Some(layer)), "{layer}");
    }
}

#[test]
fn an_error_names_its_cause_and_writes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let cases = [
        ("1,2\n3,inf\n", "-o out.svg", 1, "p.csv:2: y is \"inf\""),
        ("1,2\n3,4\n", "-o out.svg --closed", 1, "p.csv:2: too few points"),
        ("1,2\n3,4\n", "-o out.svg --degree 3", 2, "--method bezier"),
        ("1,2\n3,4\n", "-o out.svg --knots 1,3", 2, "row 3"),
        ("1,2\n3,4\n", "-o out.pdf", 2, ".svg"),
    ];
    for (text, flags, status, cause) in cases {
        fs::write(folder.path().join("p.csv"), text).unwrap();
        let output = command(&format!("p.csv {flags}"), "").current_dir(&folder).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(status) && message.contains(cause), "{message}");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }
}
