//! The images that are timed.

use std::f64::consts::TAU;
use std::io::{self, Write};
use std::path::Path;

use punchcut::kurbo::{self, Affine, BezPath, Circle, Line, Point, Rect, Shape, Vec2};

use crate::common::draw::{Coverage, normal};
use crate::common::glyphs;

/// The width and height of an A4 page at 600 dpi, in pixels.
const A4: [usize; 2] = [4960, 7016];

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
    Coverage::of(&(Affine::rotate(-0.007) * text), A4[0], A4[1])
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
        let arm = Vec2::from_angle(f64::from(rng.u8(..12)) * TAU / 12.0) * 47.0;
        Line::new(centre - arm, centre + arm).to_path(0.01)
    });
    Coverage::from_fn(3000, 1200, |x, y| circles.at(x, y).max(lines.at(x, y))).scanned(&mut rng)
}

/// Writes a PPM of 20 megapixels: a dark spanner on a sheet of paper, which lies askew on a wooden
/// table. The light is uneven, the spanner has a soft shadow, and the lens blurs by a few pixels.
pub fn photo(path: &Path) -> io::Result<()> {
    let ([width, height], mut rng) = ([3888, 5184], fastrand::Rng::with_seed(5));
    let mut file = io::BufWriter::new(std::fs::File::create(path)?);
    writeln!(file, "P6 {width} {height} 255")?;
    let (to_sheet, to_spanner) = (Affine::rotate(0.05), Affine::rotate(-0.2));
    let sheet = Rect::from_center_size(Point::ZERO, (2940.0, 4158.0));
    let inside = |distance: f64, blur: f64| (0.5 - distance / blur).clamp(0.0, 1.0);
    for (x, y) in (0..height).flat_map(|y| (0..width).map(move |x| (x, y))) {
        let seen = Vec2::new(f64::from(x - width / 2), f64::from(y - height / 2));
        // The camera leans a little, so the top of the picture is further away.
        let at = (seen / (1.0 + 1.5e-5 * seen.y)).to_point();
        let paper = inside(outside(sheet, to_sheet * at), 3.0);
        let steel = inside(outside_spanner(to_spanner * at), 3.0);
        let shadow = inside(outside_spanner(to_spanner * (at - (22.0, 14.0))), 70.0);
        let grain = 1.0 + 0.15 * (at.x / 11.0 + 5.0 * (at.y / 700.0).sin()).sin();
        let light = (0.9 - 3e-5 * seen.x - 1e-8 * seen.hypot2()) * (1.0 - 0.25 * shadow);
        let colours = [[150.0, 245.0, 52.0], [104.0, 240.0, 55.0], [66.0, 228.0, 62.0]];
        file.write_all(&colours.map(|[wood, white, dark]| {
            let ground = wood * grain * (1.0 - paper) + white * paper;
            let level = light * (ground * (1.0 - steel) + dark * steel);
            (level + 3.0 * f64::from(normal(&mut rng))) as u8
        }))?;
    }
    file.flush()
}

/// How far a point lies outside a rectangle along either axis. It is negative inside.
fn outside(rect: Rect, at: Point) -> f64 {
    (rect.x0 - at.x).max(at.x - rect.x1).max(rect.y0 - at.y).max(at.y - rect.y1)
}

/// How far a point lies outside an upright spanner, which has open jaws above and a ring below.
fn outside_spanner(at: Point) -> f64 {
    let [head, ring] = [-1200.0, 1250.0].map(|y| (at - Point::new(0.0, y)).length());
    let handle = outside(Rect::new(-120.0, -1200.0, 120.0, 1250.0), at);
    let jaws = outside(Rect::new(-170.0, -2000.0, 170.0, -1150.0), at);
    handle.min(head - 390.0).min(ring - 300.0).max(-jaws).max(180.0 - ring)
}

/// Writes a PBM of an A4 page at 600 dpi: a smooth picture under Floyd and Steinberg's error diffusion.
pub fn dithered_page(path: &Path) -> io::Result<()> {
    // The errors that this row and the next inherit, with a spare column on each side.
    let (mut here, mut below) = (vec![0.0; A4[0] + 2], vec![0.0; A4[0] + 2]);
    pbm(path, A4, |x, y| {
        if x == 0 {
            std::mem::swap(&mut here, &mut below);
            below.fill(0.0);
        }
        let tone = 0.5 + 0.45 * (x as f64 / 610.0).sin() * (y as f64 / 830.0).cos() + here[x + 1];
        let error = (tone - f64::from(tone >= 0.5)) / 16.0;
        here[x + 2] += 7.0 * error;
        for (inherited, share) in below[x..].iter_mut().zip([3.0, 5.0, 1.0]) {
            *inherited += share * error;
        }
        tone >= 0.5
    })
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
