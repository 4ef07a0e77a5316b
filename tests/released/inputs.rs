//! Small inputs whose right answers follow from their geometry.

use std::path::{Path, PathBuf};

use punchcut::Color;
use punchcut::kurbo::{Point, Vec2};

/// The size of each picture, in pixels.
pub const WIDTH: u32 = 64;
pub const HEIGHT: u32 = 48;

pub const NAVY: Color = Color { r: 0, g: 0, b: 128 };
pub const RED: Color = Color { r: 255, g: 0, b: 0 };
pub const WHITE: Color = Color { r: 255, g: 255, b: 255 };

/// A font of 8 pixels whose L is 3 by 5, and whose code E9 is a dot.
pub const BDF: &str = "STARTFONT 2.1
FONT -Test-Tiny-Medium-R-Normal--8-80-72-72-P-50-ISO8859-1
SIZE 8 72 72
FONTBOUNDINGBOX 4 8 0 -2
STARTPROPERTIES 2
FONT_ASCENT 6
FONT_DESCENT 2
ENDPROPERTIES
CHARS 2
STARTCHAR L
ENCODING 76
DWIDTH 5 0
BBX 3 5 1 0
BITMAP
80
80
80
80
E0
ENDCHAR
STARTCHAR dot
ENCODING 233
DWIDTH 3 0
BBX 1 1 1 0
BITMAP
80
ENDCHAR
ENDFONT
";

/// A file of this repository.
pub fn file(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(name)
}

/// A value for each pixel, from the place of its centre.
fn pixels<T>(value: impl Fn(f64, f64) -> T) -> Vec<T> {
    (0..WIDTH * HEIGHT)
        .map(|i| value(f64::from(i % WIDTH) + 0.5, f64::from(i / WIDTH) + 0.5))
        .collect()
}

fn black_where(is_ink: impl Fn(f64, f64) -> bool) -> Vec<u8> {
    pixels(|x, y| if is_ink(x, y) { 0 } else { 255 })
}

/// A box from (8, 8) to (40, 24), and a speck of 4 pixels from (50, 40) to (52, 42).
pub fn box_and_speck() -> Vec<u8> {
    black_where(|x, y| {
        (8.0..40.0).contains(&x) && (8.0..24.0).contains(&y)
            || (50.0..52.0).contains(&x) && (40.0..42.0).contains(&y)
    })
}

/// A bar 4 pixels wide along y = 24.
pub fn bar() -> Vec<u8> {
    black_where(|x, y| (6.0..58.0).contains(&x) && (22.0..26.0).contains(&y))
}

/// An anti-aliased disc of radius 16 about (32, 24).
pub fn disc() -> Vec<u8> {
    pixels(|x, y| (255.0 * ((x - 32.0).hypot(y - 24.0) - 15.5).clamp(0.0, 1.0)).round() as u8)
}

/// Black at (32, 24), and lighter by 12 levels with each pixel from there.
pub fn cone() -> Vec<u8> {
    pixels(|x, y| (12.0 * (x - 32.0).hypot(y - 24.0)).round() as u8)
}

/// A navy box of 512 pixels and a red one of 128 on white, as RGBA.
pub fn flag() -> Vec<u8> {
    let color = |x: f64, y: f64| match (x as u32, y as u32) {
        (8..40, 8..24) => NAVY,
        (40..56, 32..40) => RED,
        _ => WHITE,
    };
    pixels(color).into_iter().flat_map(|Color { r, g, b }| [r, g, b, 255]).collect()
}

/// Two cells of 32 by 48, each with a box that is 12 wide and stands 8 above the cell's bottom.
pub fn sheet() -> Vec<u8> {
    black_where(|x, y| (10.0..22.0).contains(&(x % 32.0)) && (16.0..40.0).contains(&y))
}

/// Grey levels as a PGM file.
pub fn pgm(levels: &[u8]) -> Vec<u8> {
    [format!("P5 {WIDTH} {HEIGHT} 255\n").as_bytes(), levels].concat()
}

/// Points evenly round a circle of radius 10 about the origin, anticlockwise from (10, 0).
pub fn circle(count: u32) -> Vec<Point> {
    let angle = |k| std::f64::consts::TAU * f64::from(k) / f64::from(count);
    (0..count).map(|k| (10.0 * Vec2::from_angle(angle(k))).to_point()).collect()
}

/// 19 points down the y axis and along the x axis. That of index 9 is the corner.
pub fn ell() -> Vec<Point> {
    (-9..10).map(|k: i32| Point::new(k.max(0).into(), (-k).max(0).into())).collect()
}
