//! The glyphs of a typeface as known outlines, and the conditions under which they are traced.

use punchcut::Image;
use punchcut::kurbo::{Affine, BezPath, Shape, Vec2};
use ttf_parser::{Face, OutlineBuilder};

use super::draw::Coverage;
use super::measure::Score;

#[derive(Clone, Copy, Debug)]
pub enum Kind {
    /// Exact anti-aliasing.
    Grey,
    /// Black where ink covers half a pixel.
    Bit,
    /// Askew, blurred, grainy, unevenly lit and saved as JPEG.
    Scan,
    /// A scan that is blurred more, and then sharpened.
    Phone,
    /// Printed on rough paper, and scanned four times as large.
    Frayed,
    /// Printed on rough paper, and scanned four times as large in 1 bit.
    FrayedBit,
}

impl Kind {
    /// From the pixels in which its size and its errors are counted to those of its bitmap.
    pub fn finer(self) -> Affine {
        Affine::scale(if matches!(self, Self::Frayed | Self::FrayedBit) { 4.0 } else { 1.0 })
    }
}

/// A kind of bitmap, at a size in pixels to the em.
pub type Condition = (Kind, u32);

pub const CONDITIONS: [Condition; 10] = [
    (Kind::Grey, 24),
    (Kind::Grey, 48),
    (Kind::Grey, 160),
    (Kind::Bit, 48),
    (Kind::Bit, 160),
    (Kind::Scan, 160),
    (Kind::Scan, 48),
    (Kind::Phone, 160),
    (Kind::Frayed, 160),
    (Kind::FrayedBit, 160),
];

struct Pen(BezPath);

impl OutlineBuilder for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to((x, y));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to((x, y));
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to((x1, y1), (x, y));
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.curve_to((x1, y1), (x2, y2), (x, y));
    }

    fn close(&mut self) {
        self.0.close_path();
    }
}

/// A character's outline at `size` pixels to the em, y down, with its origin at (0, 0).
pub fn glyph(face: &Face, character: char, size: f64) -> Option<BezPath> {
    let mut pen = Pen(BezPath::new());
    face.outline_glyph(face.glyph_index(character)?, &mut pen)?;
    Some(Affine::FLIP_Y * Affine::scale(size / f64::from(face.units_per_em())) * pen.0)
}

/// An outline set in a margin at a random place between the pixels, and its coverage there.
pub fn placed(path: BezPath, rng: &mut fastrand::Rng) -> (BezPath, Coverage) {
    let bounds = path.bounding_box();
    let margin = (bounds.size().max_side() / 8.0).max(4.0).round();
    let shift = Vec2::new(margin + rng.f64(), margin + rng.f64()) - bounds.origin().to_vec2();
    let [width, height] =
        [bounds.width(), bounds.height()].map(|side| (side + 2.0 * margin) as usize + 2);
    let path = Affine::translate(shift) * path;
    let coverage = Coverage::of(&path, width, height);
    (path, coverage)
}

/// An outline and its bitmap of some kind.
pub fn bitmap(path: BezPath, kind: Kind, rng: &mut fastrand::Rng) -> (BezPath, Image) {
    let degrees = if matches!(kind, Kind::Grey | Kind::Bit) { 0.0 } else { 4.0 * rng.f64() - 2.0 };
    let (path, coverage) = placed(Affine::rotate(degrees.to_radians()) * kind.finer() * path, rng);
    let image = match kind {
        Kind::Grey => coverage.image(),
        Kind::Bit => coverage.bilevel().image(),
        Kind::Scan => coverage.scanned(rng).jpeg(),
        Kind::Phone => coverage.blurred(1.1).scanned(rng).sharpened().jpeg(),
        Kind::Frayed => coverage.frayed(rng).scanned(rng).jpeg(),
        Kind::FrayedBit => coverage.frayed(rng).bilevel().image(),
    };
    (path, image)
}

/// Draws, traces and scores some characters of each typeface.
pub fn score(faces: &[Face], characters: &str, (kind, size): Condition) -> Score {
    let (mut score, mut rng) = (Score::default(), fastrand::Rng::with_seed(size.into()));
    for face in faces {
        for path in characters.chars().filter_map(|character| glyph(face, character, size.into())) {
            let (drawn, image) = bitmap(path, kind, &mut rng);
            let back = kind.finer().inverse();
            score.add(&(back * drawn), &(back * super::outline(&image)));
        }
    }
    score
}

/// A sans, a serif and a bold italic typeface.
pub fn faces() -> [Face<'static>; 3] {
    [dejavu::sans::regular(), dejavu::serif::regular(), dejavu::serif::bold_italic()]
        .map(|bytes| Face::parse(bytes, 0).expect("the font is whole"))
}
