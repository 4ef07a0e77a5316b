//! Fonts from printed pages. A known typeface is set, printed and scanned in simulation, and looked for
//! in the font.

#[path = "../common/mod.rs"]
mod common;

#[cfg(feature = "cli")]
mod command;
mod faults;
mod pages;
mod setting;

use common::press::Press;
use common::{glyphs, measure};
use punchcut::font::{self, BitmapFont, ConvertOptions, FontFormat, ReadOptions};
use punchcut::kurbo::{Affine, BezPath, Shape};
use ttf_parser::Face;

/// Pixels to the em: 11 pt at 300 dpi.
const SIZE: f64 = 46.0;

const SMALL_LETTERS: &str = "abcdefghijklmnopqrstuvwxyz";

fn serif() -> Press {
    Press::new(dejavu::serif::regular(), SIZE)
}

fn saying(text: &str) -> ReadOptions {
    let mut options = ReadOptions::default();
    options.text = Some(text.into());
    options
}

/// A font from a page, and its OpenType file.
struct Revival {
    source: BitmapFont,
    file: Vec<u8>,
}

impl Revival {
    fn of(page: &[u8], lines: &[&str]) -> Self {
        Self::new(BitmapFont::from_bytes(page, &saying(&lines.join("\n"))).unwrap())
    }

    fn new(source: BitmapFont) -> Self {
        let converted = font::convert(&source, &ConvertOptions::default()).unwrap();
        Self { file: converted.to_bytes(FontFormat::Otf).unwrap(), source }
    }

    fn face(&self) -> Face<'_> {
        Face::parse(&self.file, 0).unwrap()
    }

    fn has(&self, character: char) -> bool {
        self.source.chars().any(|own| own == character)
    }

    /// A character's outline in the page's pixels, with y down.
    fn outline(&self, character: char) -> BezPath {
        let size = self.source.pixel_size().into();
        glyphs::glyph(&self.face(), character, size).unwrap_or_else(|| panic!("no {character:?}"))
    }

    /// Font units in the page's pixels.
    fn pixels(&self, units: impl Into<f64>) -> f64 {
        units.into() * f64::from(self.source.pixel_size()) / f64::from(self.face().units_per_em())
    }

    fn advance(&self, character: char) -> f64 {
        self.pixels(
            self.face().glyph_hor_advance(self.face().glyph_index(character).unwrap()).unwrap(),
        )
    }

    /// Asserts that some characters have the typeface's contours, and on average lie within so many
    /// pixels of them. They may move sideways, and are all enlarged by `scale`.
    #[track_caller]
    fn assert_is(&self, press: &Press, chars: &str, scale: f64, tolerance: f64) {
        let error = |character: char| {
            let drawn = glyphs::glyph(&press.face, character, press.size).unwrap();
            let traced = Affine::scale(scale) * self.outline(character);
            assert_eq!(
                measure::contours(&traced).len(),
                measure::contours(&drawn).len(),
                "{character:?}"
            );
            let shift = drawn.bounding_box().center().x - traced.bounding_box().center().x;
            measure::distance(&drawn, &(Affine::translate((shift, 0.0)) * traced)).0
        };
        let mean = chars.chars().map(error).sum::<f64>() / chars.chars().count() as f64;
        assert!(mean < tolerance, "{chars} are {mean:.3} px out");
    }

    /// The warnings of what was left out.
    fn left_out(&self) -> Vec<&str> {
        self.source
            .warnings()
            .iter()
            .map(String::as_str)
            .filter(|warning| warning.contains("left out"))
            .collect()
    }
}
