//! Sheets of paper as a phone sees them on a table.

use image::ExtendedColorType;
use image::codecs::jpeg::JpegEncoder;
use punchcut::kurbo::{Affine, Point, Vec2};

use super::draw::{Coverage, normal};

/// A phone's focal length over its picture's diagonal.
const FOCAL_LENGTH: f64 = 0.6;

/// How the picture is taken.
#[derive(Clone, Copy)]
pub struct Camera {
    pub width: usize,
    pub height: usize,
    /// Degrees by which the sheet is turned clockwise on the table.
    pub turn: f64,
    /// Degrees by which the phone looks up from straight down.
    pub tilt: f64,
    /// The noise, as a share of white.
    pub noise: f32,
}

impl Camera {
    /// A JPEG file of a sheet that is slightly cockled, and has the edge of a shadow across it.
    pub fn photograph(&self, sheet: &Coverage, seed: u64) -> Vec<u8> {
        let size = Vec2::new(sheet.width as f64, sheet.height as f64);
        let picture = Vec2::new(self.width as f64, self.height as f64);
        let (focal, (sin, cos)) =
            (FOCAL_LENGTH * picture.length(), self.tilt.to_radians().sin_cos());
        let turn = Affine::rotate(self.turn.to_radians());
        let corners = [(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)];
        // The distance at which every corner is just inside the picture.
        let distance = corners.into_iter().fold(0.0, |distance: f64, (x, y)| {
            let at = turn * Point::new(x * size.x, y * size.y);
            let reach = (at.x.abs() / picture.x).max(at.y.abs() * cos / picture.y);
            distance.max(2.04 * focal * reach + at.y * sin)
        });
        let back = turn.inverse().then_translate(size / 2.0);
        let light = Coverage::from_fn(self.width, self.height, |x, y| {
            let ray = (Vec2::new(x as f64 + 0.5, y as f64 + 0.5) - picture / 2.0) / focal;
            let down = distance * ray.y / (cos + ray.y * sin);
            let at = back * Point::new(ray.x * (distance - down * sin), down);
            let cockle = Vec2::new((5.0 * at.y / size.y).sin(), (4.0 * at.x / size.x).cos());
            let table = || 0.35 + 0.06 * (0.2 * down + 6.0 * (9.0 * ray.x).sin()).sin() as f32;
            let own = at_point(sheet, at + 0.002 * size.x * cockle)
                .map_or_else(table, |ink| 0.9 - 0.82 * ink);
            own * (0.8 - 0.2 * (60.0 * (ray.x + 0.6 * ray.y - 0.08)).tanh() as f32)
        });
        let rng = &mut fastrand::Rng::with_seed(seed);
        let levels =
            light.blurred(0.7).map(|light| 1.0 - light + self.noise * normal(rng)).levels();
        let mut file = Vec::new();
        JpegEncoder::new_with_quality(&mut file, 75)
            .encode(&levels, self.width as u32, self.height as u32, ExtendedColorType::L8)
            .expect("the size fits");
        file
    }
}

/// The coverage at a point, by linear interpolation, if it lies on the sheet.
fn at_point(sheet: &Coverage, at: Point) -> Option<f32> {
    let (x, y) = (at.x as f32 - 0.5, at.y as f32 - 0.5);
    let (left, top) = (x as usize, y as usize);
    (x >= 0.0 && y >= 0.0 && left + 1 < sheet.width && top + 1 < sheet.height).then(|| {
        let row = |y| sheet.at(left, y) + (sheet.at(left + 1, y) - sheet.at(left, y)) * x.fract();
        row(top) + (row(top + 1) - row(top)) * y.fract()
    })
}
