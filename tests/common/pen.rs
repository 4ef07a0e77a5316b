//! Lines as a pen draws them.

use std::f64::consts::TAU;

use punchcut::kurbo::{self, Affine, BezPath, CubicBez, Point, Shape, Stroke, Vec2};

/// Sixteen wavy strokes with round ends, which all have one width and lie apart on a grid of cells of some size.
pub fn strokes(size: f64, rng: &mut fastrand::Rng) -> BezPath {
    let pen = Stroke::new(2.5 + 3.0 * rng.f64());
    let stroke = |cell: u8| {
        let mut point = |x: f64| Point::new(x, 0.5 * (rng.f64() - 0.5));
        let curve = CubicBez::new(point(-0.36), point(-0.12), point(0.12), point(0.36));
        let middle = Vec2::new(f64::from(cell % 4), f64::from(cell / 4));
        let placed =
            Affine::scale(size) * Affine::translate(middle) * Affine::rotate(TAU * rng.f64());
        kurbo::stroke((placed * curve).path_elements(0.1), &pen, &Default::default(), 0.02)
    };
    (0..16).flat_map(stroke).collect()
}
