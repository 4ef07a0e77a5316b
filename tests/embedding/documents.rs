//! PDF files of several pages, and proof pages.

use punchcut::export::{self, ExportOptions, Proof};
use punchcut::font::{self, BitmapFont, BitmapGlyph, ConvertOptions};
use punchcut::{Image, Pages, ReadOptions, TraceOptions, trace};

use crate::block;

/// What the command writes for `--proof`.
fn proof_of(command: &str, input: &str, output: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let mut run = assert_cmd::cargo::cargo_bin_cmd!("punchcut");
    let done = run
        .args([command, input, "--proof", "-", "-o"])
        .arg(folder.path().join(output))
        .assert()
        .success();
    String::from_utf8(done.get_output().stdout.clone()).unwrap()
}

#[test]
fn each_drawing_is_a_page_of_its_own_size() {
    let images = [(100, 50), (30, 80)]
        .map(|(w, h)| block(w, h, [10, 10, 20, 40]).with_dpi(100.0, 100.0).unwrap());
    let drawings = images.map(|image| trace(&image, &TraceOptions::default()).unwrap());
    let pdf = export::to_pdf(&drawings, &ExportOptions::default()).unwrap();
    let mut options = ReadOptions::default();
    options.page_dpi = Some(200.0);
    let pages = Pages::from_bytes(pdf, &options).unwrap().map(Result::unwrap);
    assert_eq!(
        pages.map(|page| (page.width(), page.height())).collect::<Vec<_>>(),
        [(200, 100), (60, 160)]
    );
    assert!(export::to_pdf([], &ExportOptions::default()).is_err());
}

#[test]
fn the_proof_of_an_image_is_the_commands() {
    let (image, options) = (Image::open("samples/glyph.png").unwrap(), TraceOptions::default());
    let mut proof = Proof::new("glyph.png", 1);
    let drawing = proof.trace("glyph.png", &image, &options, &ExportOptions::default()).unwrap();
    assert_eq!(drawing, trace(&image, &options).unwrap());
    assert!(proof.into_html() == proof_of("trace", "samples/glyph.png", "out.svg"));
}

#[test]
fn the_proof_of_a_font_is_the_commands_and_needs_that_fonts_source() {
    let options = font::ReadOptions::default();
    let source = BitmapFont::open("samples/punch-14.bdf", &options).unwrap();
    let converted = font::convert(&source, &ConvertOptions::default()).unwrap();
    assert!(
        font::proof(&source, &converted).unwrap()
            == proof_of("font", "samples/punch-14.bdf", "out.ttf")
    );
    let other =
        BitmapFont::from_glyphs([BitmapGlyph::new('I', block(4, 8, [1, 1, 3, 7]))], &options)
            .unwrap();
    assert!(font::proof(&other, &converted).is_err());
}
