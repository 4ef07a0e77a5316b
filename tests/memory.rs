//! The command on pages with a contour for every few pixels.
#![cfg(all(feature = "cli", target_os = "linux"))]

use std::fs;
use std::process::Command;

use punchcut::export::{self, ExportOptions, Format};
use punchcut::{Image, TraceOptions};

/// A PBM file whose rows are these bytes in turn.
fn pattern(side: usize, rows: &[u8]) -> Vec<u8> {
    let pixels = (0..side).flat_map(|y| vec![rows[y % rows.len()]; side / 8]);
    format!("P4 {side} {side}\n").bytes().chain(pixels).collect()
}

/// What `punchcut trace` writes on two threads, with 64 MiB for its data.
fn traced(image: &[u8], options: &str) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("in.pbm"), image).unwrap();
    let line = format!("ulimit -d 65536 && exec \"$0\" trace in.pbm -o out -j 2 -q {options}");
    let mut shell = Command::new("sh");
    shell.args(["-c", &line, env!("CARGO_BIN_EXE_punchcut")]).current_dir(folder.path());
    assert!(shell.status().unwrap().success(), "{options}");
    fs::read(folder.path().join("out")).unwrap()
}

#[test]
fn half_a_million_holes_take_less_memory_than_their_path_would() {
    // Each has five elements of 56 bytes, which is 140 MB in all.
    let board = pattern(1000, &[0x55, 0xAA]);
    let contours = traced(&board, "").iter().filter(|&&byte| byte == b'Z').count();
    assert!(contours >= 998 * 998 / 2, "{contours}");
    for options in ["--format pdf", "--format eps --crop", "--format dxf", "--compact --stroke red"]
    {
        traced(&board, options);
    }
}

#[test]
fn the_command_writes_what_the_library_does_of_the_built_paths() {
    // One shape with thousands of holes, and thousands of shapes.
    for rows in [&[0x55, 0xAA][..], &[0x60, 0xF2, 0x60, 0x00]] {
        let image = pattern(160, rows);
        let image_read = Image::from_bytes(&image).unwrap();
        let drawing = punchcut::trace(&image_read, &TraceOptions::default()).unwrap();
        for format in [Format::Svg, Format::Pdf, Format::Eps, Format::Dxf] {
            let mut options = ExportOptions::default();
            (options.crop, options.compact) = (true, format == Format::Svg);
            let compact = if options.compact { "--compact" } else { "" };
            let written =
                traced(&image, &format!("--crop --format {} {compact}", format.extension()));
            assert!(written == export::to_bytes(&drawing, format, &options).unwrap(), "{format:?}");
        }
    }
}
