//! The images that are timed.

use std::f64::consts::TAU;
use std::io::{self, Write};
use std::path::Path;

use punchcut::kurbo::{self, Affine, BezPath, Circle, Line, Point, Shape};

use crate::common::draw::Coverage;
use crate::common::glyphs;

/// Writes a 1-bit PBM.
pub fn pbm(
    path: &Path,
    [width, height]: [usize; 2],
    mut is_ink: impl FnMut(usize, usize) -> bool,
) -> io::Result<()> {
    let mut file = io::BufWriter::new(std::fs::File::create(path)?);
    writeln!(file, "P4 {width} {height}")?;
    for y in 0..height {
        for left in (0..width).step_by(8) {
            let bits = (left..left + 8).map(|x| u8::from(x < width && is_ink(x, y)));
            file.write_all(&[bits.fold(0, |byte, bit| byte << 1 | bit)])?;
        }
    }
    file.flush()
}

/// Writes a grey PGM.
pub fn pgm(path: &Path, coverage: &Coverage) -> io::Result<()> {
    let header = format!("P5 {} {} 255\n", coverage.width, coverage.height);
    std::fs::write(path, [header.into_bytes(), coverage.levels()].concat())
}

/// An A4 page of 12 pt letters at 600 dpi. Each lies differently between the pixels, as on a scan.
pub fn page() -> Coverage {
    let (mut rng, faces, mut text) = (fastrand::Rng::with_seed(1), glyphs::faces(), BezPath::new());
    for (line, face) in (2..59).zip(faces.iter().cycle()) {
        let mut x = 200.0;
        while x < 4700.0 {
            let letter = glyphs::glyph(face, rng.alphabetic(), 92.0).unwrap_or_default();
            let bounds = letter.bounding_box();
            text.extend(Affine::translate((x - bounds.x0, f64::from(line) * 117.0)) * letter);
            x += bounds.width() + if rng.u8(..6) == 0 { 40.0 } else { 6.0 };
        }
    }
    Coverage::of(&(Affine::rotate(-0.007) * text), 4960, 7016)
}

/// A 3000 × 1200 grey scan of ruled lines and circles.
pub fn drawing() -> Coverage {
    let mut rng = fastrand::Rng::with_seed(2);
    let pen = kurbo::Stroke::new(3.0);
    let mut layer = |stroke: &mut dyn FnMut(&mut fastrand::Rng, Point) -> BezPath| {
        let mut paths = BezPath::new();
        for cell in 0..360 {
            let centre = Point::new(f64::from(cell % 30) * 100.0, f64::from(cell / 30) * 100.0)
                + (50.0, 50.0);
            paths.extend(kurbo::stroke(stroke(&mut rng, centre), &pen, &Default::default(), 0.01));
        }
        Coverage::of(&paths, 3000, 1200)
    };
    let circles =
        layer(&mut |rng, centre| Circle::new(centre, 15.0 + 30.0 * rng.f64()).to_path(0.01));
    let lines = layer(&mut |rng, centre| {
        let arm = kurbo::Vec2::from_angle(f64::from(rng.u8(..12)) * TAU / 12.0) * 47.0;
        Line::new(centre - arm, centre + arm).to_path(0.01)
    });
    Coverage::from_fn(3000, 1200, |x, y| circles.at(x, y).max(lines.at(x, y))).scanned(&mut rng)
}

/// 1,240 letters from 48 to 160 px to the em.
pub fn letters() -> Vec<Coverage> {
    let (mut rng, faces) = (fastrand::Rng::with_seed(3), glyphs::faces());
    let letter = |k: usize| {
        let size = [48.0, 96.0, 128.0, 160.0][k % 4];
        let path = glyphs::glyph(&faces[k % 3], rng.alphanumeric(), size)?;
        Some(glyphs::placed(path, &mut rng).1)
    };
    (0..1240).filter_map(letter).collect()
}

/// Whether the pixel at some place from the middle of a square is ink.
type Pattern = fn(Point, &mut fastrand::Rng) -> bool;

/// Images that are hard for their size.
pub const PATTERNS: [(&str, Pattern); 5] = [
    ("noise", |_, rng| rng.bool()),
    ("checkerboard", |at, _| (at.x + at.y) % 2.0 == 0.0),
    ("dither", |at, rng| rng.f64() < 0.35 + 0.3 * (at.x / 90.0).sin() * (at.y / 70.0).cos()),
    ("spiral", |at, _| {
        (at.to_vec2().length() / 10.0 + at.to_vec2().angle() / TAU + 1.0).fract() < 0.5
    }),
    ("rings", |at, _| (at.to_vec2().length() / 10.0).fract() < 0.5),
];
