//! Pages of text, set in a known typeface as metal type prints them, and scanned in simulation.

use fastrand::Rng;
use image::ExtendedColorType;
use image::codecs::jpeg::JpegEncoder;
use punchcut::kurbo::{Affine, BezPath, Shape, Vec2};
use ttf_parser::Face;

use super::draw::{Coverage, normal};
use super::glyphs;

/// Lines with every small letter several times.
pub const PROSE: [&str; 10] = [
    "The punch is cut by hand, and just as quickly",
    "spoiled. Each is driven into a bar of copper",
    "to make the matrix, where the hot metal froze.",
    "Every letter of a size comes from one punch,",
    "so the next sixty copies all have its quirks.",
    "Ink and damp paper then jog each one a little",
    "out of true, by a dozen ways, never the same.",
    "The eye, judging a page, blends them back to",
    "the shape that was given. Even a lazy reader",
    "knows it. In a week, six boxes are quite full.",
];

/// How a page is set. Lengths are in ems.
#[derive(Clone)]
pub struct Press {
    pub face: Face<'static>,
    /// Pixels to the em.
    pub size: f64,
    /// What is added to every advance.
    pub tracking: f64,
    /// Pairs of characters, with what is added between them.
    pub kerning: Vec<(&'static str, f64)>,
    /// Degrees by which the page lies askew.
    pub turn: f64,
}

impl Press {
    pub fn new(font: &'static [u8], size: f64) -> Self {
        let face = Face::parse(font, 0).expect("the font is whole");
        Self { face, size, tracking: 0.0, kerning: Vec::new(), turn: 0.7 }
    }

    /// A character's advance in pixels.
    pub fn advance(&self, character: char) -> f64 {
        let units = self.face.glyph_index(character).and_then(|id| self.face.glyph_hor_advance(id));
        self.size
            * (f64::from(units.unwrap_or(0)) / f64::from(self.face.units_per_em()) + self.tracking)
    }

    /// Some lines, each letter a little out of place. The first baseline is `first` lines down.
    pub fn set(&self, lines: &[&str], first: usize, rng: &mut Rng) -> BezPath {
        let mut page = BezPath::new();
        for (row, line) in (first..).zip(lines) {
            let mut pen = 0.0;
            for (at, character) in line.char_indices() {
                let astray = 0.003 * self.size * Vec2::new(normal(rng).into(), normal(rng).into());
                let place =
                    Affine::translate(Vec2::new(pen, 1.4 * self.size * row as f64) + astray);
                page.extend(
                    place * glyphs::glyph(&self.face, character, self.size).unwrap_or_default(),
                );
                let kern = self.kerning.iter().find(|pair| line[at..].starts_with(pair.0));
                pen += self.advance(character) + kern.map_or(0.0, |pair| pair.1 * self.size);
            }
        }
        page
    }

    /// The ink of some type on a sheet, spread more in some places than in others.
    pub fn print(&self, type_set: &BezPath, rng: &mut Rng) -> Coverage {
        let turned = Affine::rotate(self.turn.to_radians()) * type_set;
        let sheet = turned.bounding_box().inflate(1.5 * self.size, 1.5 * self.size);
        let placed = Affine::translate(-sheet.origin().to_vec2()) * turned;
        let ink =
            Coverage::of(&placed, sheet.width() as usize, sheet.height() as usize).blurred(0.5);
        let grain = ink.map(|_| normal(rng)).blurred(1.0);
        Coverage::from_fn(ink.width, ink.height, |x, y| {
            let (share, pressure) =
                (ink.at(x, y), (0.07 * x as f32).sin() * (0.05 * y as f32).cos());
            share + (1.4 * grain.at(x, y) + 0.5 * pressure) * share * (1.0 - share)
        })
    }

    /// A JPEG file of a scan of some lines.
    pub fn page(&self, lines: &[&str], seed: u64) -> Vec<u8> {
        let rng = &mut Rng::with_seed(seed);
        let type_set = self.set(lines, 0, rng);
        file(&self.print(&type_set, rng).scanned(rng), 85)
    }
}

/// A JPEG file of some quality.
pub fn file(darkness: &Coverage, quality: u8) -> Vec<u8> {
    let (mut bytes, [width, height]) =
        (Vec::new(), [darkness.width, darkness.height].map(|side| side as u32));
    JpegEncoder::new_with_quality(&mut bytes, quality)
        .encode(&darkness.levels(), width, height, ExtendedColorType::L8)
        .expect("the size fits");
    bytes
}
