//! Fonts from letters written in boxes, or cut out one by one. Known shapes are put on paper,
//! photographed in simulation, and looked for in the font.

#[path = "../common/mod.rs"]
mod common;

#[cfg(feature = "cli")]
mod command;
mod form;
mod grids;
mod setting;

use common::forms::Sheet;
use common::{glyphs, measure};
use punchcut::font::{
    self, BitmapFont, ConvertOptions, FontFormat, Form, FormOptions, ReadOptions,
};
use punchcut::kurbo::{Affine, BezPath, Point, Rect, Shape};
use ttf_parser::Face;

/// The em in millimetres at which the typeface's capitals reach the form's top guide.
const EM: f64 = 13.0;

fn typeface() -> Face<'static> {
    Face::parse(dejavu::sans::regular(), 0).unwrap()
}

/// A character of the typeface in millimetres, with the middle of its baseline at a point.
fn letter(character: char, at: Point) -> BezPath {
    let path = glyphs::glyph(&typeface(), character, EM).unwrap();
    Affine::translate((at.x - path.bounding_box().center().x, at.y)) * path
}

/// The blank pages of a form.
fn form(chars: &str, variants: usize) -> Vec<Sheet> {
    let mut options = FormOptions::default();
    (options.chars, options.variants) = (Some(chars.into()), variants);
    Form::new(&options).unwrap().pages().iter().map(Sheet::printed).collect()
}

/// Fills a page's boxes from the typeface. A space leaves one empty.
fn filled(mut sheet: Sheet, chars: &str) -> Sheet {
    let named = chars.chars().enumerate().filter(|&(_, character)| character != ' ');
    sheet.fill(
        &named.flat_map(|(index, character)| letter(character, sheet.baseline(index))).collect(),
    );
    sheet
}

fn boxes(chars: Option<&str>) -> ReadOptions {
    let mut options = ReadOptions::default();
    (options.boxes, options.chars) = (true, chars.map(Into::into));
    options
}

/// Reads some image files, which are called `0`, `1` and so on.
fn read(files: &[Vec<u8>], options: &ReadOptions) -> punchcut::Result<Written> {
    let folder = tempfile::tempdir().unwrap();
    let paths: Vec<_> =
        (0..files.len()).map(|index| folder.path().join(index.to_string())).collect();
    paths.iter().zip(files).for_each(|(path, file)| std::fs::write(path, file).unwrap());
    BitmapFont::open_scans(&paths, options).map(Written::new)
}

/// A font, and its OpenType file.
struct Written {
    source: BitmapFont,
    file: Vec<u8>,
}

impl Written {
    fn new(source: BitmapFont) -> Self {
        let converted = font::convert(&source, &ConvertOptions::default()).unwrap();
        Self { file: converted.to_bytes(FontFormat::Otf).unwrap(), source }
    }

    fn face(&self) -> Face<'_> {
        Face::parse(&self.file, 0).unwrap()
    }

    fn chars(&self) -> String {
        self.source.chars().filter(|&character| character != ' ').collect()
    }

    /// The em at which its H is as tall as that of the typeface was on paper.
    fn em(&self) -> f64 {
        let height = |face: &Face| glyphs::glyph(face, 'H', 1.0).unwrap().bounding_box().height();
        EM * height(&typeface()) / height(&self.face())
    }

    /// A character's outline in millimetres, with y down.
    fn outline(&self, character: char) -> BezPath {
        glyphs::glyph(&self.face(), character, self.em())
            .unwrap_or_else(|| panic!("no {character:?}"))
    }

    fn bounds(&self, character: char) -> Rect {
        self.outline(character).bounding_box()
    }

    fn contours(&self, character: char) -> usize {
        measure::contours(&self.outline(character)).len()
    }

    /// Asserts that some characters have the typeface's contours, and lie within so many millimetres
    /// of them on average. With `on_line` that is without moving them up or down.
    #[track_caller]
    fn assert_is_typeface(&self, chars: &str, tolerance: f64, on_line: bool) {
        for character in chars.chars() {
            let (drawn, traced) = (letter(character, Point::ZERO), self.outline(character));
            let mut shift = drawn.bounding_box().center() - traced.bounding_box().center();
            shift.y *= f64::from(!on_line);
            // Distances are measured in steps of a quarter of a unit.
            let fine = Affine::scale(10.0);
            let (mean, _) =
                measure::distance(&(fine * &drawn), &(fine * Affine::translate(shift) * traced));
            assert!(mean / 10.0 < tolerance, "{character:?} is {:.3} mm out", mean / 10.0);
            assert_eq!(self.contours(character), measure::contours(&drawn).len(), "{character:?}");
        }
    }

    #[track_caller]
    fn assert_warns(&self, words: &[&str]) {
        let warnings = self.source.warnings();
        let has_all = |warning: &String| words.iter().all(|word| warning.contains(word));
        assert!(warnings.iter().any(has_all), "{warnings:?}");
    }
}

#[track_caller]
fn assert_fails(result: punchcut::Result<Written>, words: &[&str]) {
    let error = result.err().expect("the font was read").to_string();
    assert!(words.iter().all(|word| error.contains(word)), "{error}");
}
