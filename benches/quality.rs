//! Draws the glyphs of some typefaces, traces them, and compares the results with the outlines that
//! their designers drew. `docs/quality.md` explains the columns.
//!
//!     cargo bench --bench quality [-- FONT...]
//!
//! The default typefaces are three of DejaVu's. A font's contours must not overlap.

#[path = "../tests/common/mod.rs"]
mod common;

use std::error::Error;

use common::glyphs::{self, CONDITIONS};
use common::measure::Score;
use rayon::prelude::*;
use ttf_parser::Face;

const CHARACTERS: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789&?";

fn main() -> Result<(), Box<dyn Error>> {
    let paths: Vec<String> = std::env::args().skip(1).filter(|path| path != "--bench").collect();
    let read = |path: &String| std::fs::read(path).map_err(|error| format!("{path}: {error}"));
    let files: Vec<Vec<u8>> = paths.iter().map(read).collect::<Result<_, _>>()?;
    let mut faces = Vec::new();
    for (path, bytes) in paths.iter().zip(&files) {
        faces.push(Face::parse(bytes, 0).map_err(|error| format!("{path}: {error}"))?);
    }
    if faces.is_empty() {
        faces.extend(glyphs::faces());
    }
    let scores: Vec<Score> = CONDITIONS
        .par_iter()
        .map(|&condition| glyphs::score(&faces, CHARACTERS, condition))
        .collect();
    println!("{:13}{}", "", Score::COLUMNS.map(|column| format!("{column:>10}")).concat());
    for ((kind, size), score) in CONDITIONS.iter().zip(scores) {
        let name = format!("{kind:?}{size}").to_lowercase();
        println!("{name:13}{}", score.figures().map(|figure| format!("{figure:10.3}")).concat());
    }
    Ok(())
}
