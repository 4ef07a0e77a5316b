//! Figures that typefaces have too few of: stars, polygons, bars, rounded boxes and ellipses.

use std::f64::consts::TAU;

use punchcut::kurbo::PathEl::ClosePath;
use punchcut::kurbo::{Affine, BezPath, Ellipse, Rect, Shape, Vec2};

/// A random figure that is up to `size` pixels across.
pub fn shape(size: f64, rng: &mut fastrand::Rng) -> BezPath {
    let radius = size * (0.25 + 0.25 * rng.f64());
    let bar = Rect::new(0.0, 0.0, 2.0 * radius, 1.5 + 0.12 * size * rng.f64());
    let board = Rect::new(0.0, 0.0, 2.0 * radius, radius * (1.0 + rng.f64()));
    let path = match rng.u8(..7) {
        0 => polygon(2 * rng.u32(4..8), [radius, radius * (0.4 + 0.25 * rng.f64())]),
        1 => polygon(rng.u32(3..8), [radius; 2]),
        2 => bar.to_path(0.01),
        3 => bar.to_rounded_rect(0.5 * bar.height()).to_path(0.01),
        4 => board.to_path(0.01),
        5 => board.to_rounded_rect(radius * (0.1 + 0.3 * rng.f64())).to_path(0.01),
        _ => Ellipse::from_rect(board).path_elements(0.1).chain([ClosePath]).collect(),
    };
    Affine::rotate(if rng.u8(..3) == 0 { 0.0 } else { TAU * rng.f64() }) * path
}

/// A polygon whose corners lie at two radii in turn.
fn polygon(corners: u32, radii: [f64; 2]) -> BezPath {
    let corner = |k: u32| {
        let direction = Vec2::from_angle(TAU * f64::from(k) / f64::from(corners));
        (direction * radii[k as usize % 2]).to_point()
    };
    let mut path = BezPath::new();
    path.move_to(corner(0));
    (1..corners).for_each(|k| path.line_to(corner(k)));
    path.close_path();
    path
}
