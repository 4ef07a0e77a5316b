//! The command's flags for cutters and for the web, on a traced ring.
#![cfg(feature = "cli")]

use std::process::Output;

/// Traces a ring with radii of 3 and 1 mm, in the middle of a page of 8 mm, to standard output.
fn trace(flags: &str) -> Output {
    let level = |index: u32| {
        let radius = (f64::from(index % 80) - 39.5).hypot(f64::from(index / 80) - 39.5);
        (255.0 * ((radius - 20.0).abs() - 9.5).clamp(0.0, 1.0)).round() as u8
    };
    let image: Vec<u8> = b"P5 80 80 255\n".iter().copied().chain((0..80 * 80).map(level)).collect();
    let mut command = assert_cmd::cargo::cargo_bin_cmd!("punchcut");
    command.args(["trace", "-", "--dpi", "254"]).args(flags.split(' '));
    command.write_stdin(image).output().unwrap()
}

/// The radii of the circles that are cut, in tenths of a millimetre, and what the command says.
fn cuts(flags: &str) -> (Vec<f64>, String) {
    let output = trace(&format!("--arcs --stroke red {flags}"));
    let svg = String::from_utf8(output.stdout).unwrap();
    let document = roxmltree::Document::parse(&svg).unwrap();
    let radii = document.descendants().filter_map(|node| node.attribute("r"));
    let radii = radii.map(|radius| (radius.parse::<f64>().unwrap() * 10.0).round() / 10.0);
    (radii.collect(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn an_offset_moves_an_outline_and_its_hole_opposite_ways() {
    for (flags, radii) in [
        ("--offset 0", &[30.0, 10.0][..]),
        ("--offset 0.2mm", &[32.0, 8.0]),
        ("--offset -0.2mm", &[28.0, 12.0]),
        ("--offset=-0.2", &[28.0, 12.0]),
        ("--silhouette", &[30.0]),
        ("--silhouette --offset 0.3cm", &[60.0]),
    ] {
        assert_eq!(cuts(flags), (radii.to_vec(), String::new()), "{flags}");
    }
}

#[test]
fn what_an_offset_loses_gets_a_warning_that_names_it() {
    for (flags, count, cause) in [("--offset 1.1mm", 1, "closed"), ("--offset -1.1mm", 0, "gone")] {
        let (radii, said) = cuts(flags);
        assert!(
            radii.len() == count && said.contains(cause) && said.contains("--offset"),
            "{said}"
        );
    }
}

#[test]
fn a_compact_file_has_under_half_the_path_data() {
    // The ring's nodes lie on whole pixels, so they are short in any file.
    let data = |flags: &str| {
        let mut command = assert_cmd::cargo::cargo_bin_cmd!("punchcut");
        command.args(["trace", "samples/glyph.png", "-o", "-"]).args(flags.split(' '));
        let svg = String::from_utf8(command.output().unwrap().stdout).unwrap();
        svg.split_once(" d=").unwrap().1.len()
    };
    assert!(2 * data("--compact --precision 1") < data("--format svg"));
}

#[test]
fn a_flag_that_would_do_nothing_is_wrong_usage() {
    for (flags, named) in [
        ("--compact --format pdf", "--compact"),
        ("--precision 2 --format dxf", "--precision"),
        ("--precision 7", "--precision"),
        ("--arc-tolerance 0.1mm", "--arcs"),
        ("--arcs --flatten 0.1mm", "--flatten"),
        ("--stroke red --fill blue", "--fill"),
        ("--offset wide", "--offset"),
    ] {
        let Output { status, stdout, stderr } = trace(flags);
        assert_eq!((status.code(), stdout.len()), (Some(2), 0), "{flags}");
        assert!(String::from_utf8_lossy(&stderr).contains(named), "{flags}");
    }
}
