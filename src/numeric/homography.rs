//! Projective maps of the plane, such as a camera's view of a flat page.

use kurbo::{Affine, Point, Vec2};
use nalgebra::{Matrix3, SMatrix, SVector, Vector3};

/// A map of homogeneous coordinates. imageproc's has single precision, and fits only four points.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Homography(pub Matrix3<f64>);

/// A point, where it should go, and how much that counts.
pub(crate) type Match = (Point, Point, f64);

impl Homography {
    /// The map with the least weighted algebraic error, or `None` if the points leave it open.
    ///
    /// Both sets are centred and scaled first, which keeps that error near the geometric one.
    pub fn fit(matches: &[Match]) -> Option<Self> {
        let before = normalizer(matches.iter().map(|&(from, _, _)| from));
        let after = normalizer(matches.iter().map(|&(_, to, _)| to));
        let (mut normal, mut right) = (SMatrix::<f64, 8, 8>::zeros(), SVector::<f64, 8>::zeros());
        for &(from, to, weight) in matches {
            let (Point { x, y }, Point { x: u, y: v }) = (before * from, after * to);
            let across = [x, y, 1.0, 0.0, 0.0, 0.0, -u * x, -u * y];
            let down = [0.0, 0.0, 0.0, x, y, 1.0, -v * x, -v * y];
            for (row, value) in [(SVector::from(across), u), (SVector::from(down), v)] {
                normal += weight * row * row.transpose();
                right += weight * value * row;
            }
        }
        let h = normal.cholesky()?.solve(&right);
        let map = Matrix3::new(h[0], h[1], h[2], h[3], h[4], h[5], h[6], h[7], 1.0);
        let map = matrix(after.inverse()) * map * matrix(before);
        map.iter().all(|entry| entry.is_finite()).then_some(Self(map))
    }

    /// The map that takes four points to four others.
    pub fn between(from: [Point; 4], to: [Point; 4]) -> Option<Self> {
        Self::fit(&[0, 1, 2, 3].map(|k| (from[k], to[k], 1.0)))
    }

    pub fn inverse(self) -> Option<Self> {
        self.0.try_inverse().map(Self)
    }

    #[inline]
    pub fn apply(&self, point: impl Into<Point>) -> Point {
        let Point { x, y } = point.into();
        let image = self.0 * Vector3::new(x, y, 1.0);
        Point::new(image.x / image.z, image.y / image.z)
    }
}

fn matrix(affine: Affine) -> Matrix3<f64> {
    let [a, b, c, d, e, f] = affine.as_coeffs();
    Matrix3::new(a, c, e, b, d, f, 0.0, 0.0, 1.0)
}

/// The map that puts the mean of some points at the origin, and them at a mean distance of one.
fn normalizer(points: impl ExactSizeIterator<Item = Point> + Clone) -> Affine {
    let count = points.len() as f64;
    let mean = points.clone().map(Point::to_vec2).sum::<Vec2>() / count;
    let spread = points.map(|point| point.distance(mean.to_point())).sum::<f64>() / count;
    Affine::translate(-mean).then_scale(1.0 / spread)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_middle_of_a_square_goes_to_where_the_diagonals_cross() {
        let square = [(0.0, 0.0), (2.0, 0.0), (2.0, 2.0), (0.0, 2.0)].map(Point::from);
        let trapezium = [(-10.0, 0.0), (10.0, 0.0), (30.0, 40.0), (-30.0, 40.0)].map(Point::from);
        let map = Homography::between(square, trapezium).unwrap();
        assert!(map.apply((1.0, 1.0)).distance(Point::new(0.0, 10.0)) < 1e-9);
        assert!(Homography::between([Point::ZERO; 4], trapezium).is_none());
    }
}
