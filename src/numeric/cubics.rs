//! A plane cubic in each lane of a vector, and its distance from a point.

use kurbo::{CubicBez, Point};

use super::lanes::{Real, Vector};

/// Keeps a derivative of no length from being divided by.
const TINY: f32 = 1e-24;

/// The power basis of x and of y.
pub(crate) struct Cubics<V>([[V; 4]; 2]);

impl<T: Real, const N: usize> Cubics<Vector<T, N>> {
    /// From the x and y coordinates of the control points.
    #[inline(always)]
    pub fn new(x: [Vector<T, N>; 4], y: [Vector<T, N>; 4]) -> Self {
        let mut basis = [x, y];
        for axis in &mut basis {
            let [a, b, c, d] = *axis;
            *axis = [a, (b - a) * 3.0, (a + c - b - b) * 3.0, d - a + (b - c) * 3.0];
        }
        Self(basis)
    }

    /// One cubic in every lane, measured from an `origin`.
    #[inline(always)]
    pub fn all(cubic: &CubicBez, origin: Point) -> Self {
        let [a, b, c, d] = [cubic.p0, cubic.p1, cubic.p2, cubic.p3].map(Point::to_vec2);
        let powers =
            [a - origin.to_vec2(), (b - a) * 3.0, (a + c - b - b) * 3.0, d - a + (b - c) * 3.0];
        let mut basis = [[Vector::ZERO; 4]; 2];
        for (k, power) in powers.into_iter().enumerate() {
            basis[0][k] = Vector::all(T::narrowed(power.x));
            basis[1][k] = Vector::all(T::narrowed(power.y));
        }
        Self(basis)
    }

    /// One coordinate and its derivative at `t`.
    #[inline(always)]
    fn coordinate(&self, axis: usize, t: Vector<T, N>) -> [Vector<T, N>; 2] {
        let [a, b, c, d] = self.0[axis];
        let (dt, second) = (d * t, d * t + c);
        let first = second * t + b;
        [first * t + a, (dt + second) * t + first]
    }

    /// The point at `t`.
    #[inline(always)]
    pub fn at(&self, t: Vector<T, N>) -> [Vector<T, N>; 2] {
        self.motion(t).0
    }

    /// The point at `t`, and the derivative there.
    #[inline(always)]
    pub fn motion(&self, t: Vector<T, N>) -> ([Vector<T, N>; 2], [Vector<T, N>; 2]) {
        let ([x, dx], [y, dy]) = (self.coordinate(0, t), self.coordinate(1, t));
        ([x, y], [dx, dy])
    }

    /// The second derivative at `t`.
    #[inline(always)]
    pub fn acceleration(&self, t: Vector<T, N>) -> [Vector<T, N>; 2] {
        let [[_, _, cx, dx], [_, _, cy, dy]] = self.0;
        [cx * 2.0 + dx * 6.0 * t, cy * 2.0 + dy * 6.0 * t]
    }

    /// The signed curvature at `t`.
    #[inline(always)]
    pub fn curvature(&self, t: Vector<T, N>) -> Vector<T, N> {
        let ([_, dx], [_, dy]) = (self.coordinate(0, t), self.coordinate(1, t));
        let ([ax, ay], squared) = (self.acceleration(t), dx * dx + dy * dy + TINY);
        (dx * ay - dy * ax) / (squared * squared.sqrt())
    }

    /// The Newton step from `t` towards the point of the curve that is nearest to `point`.
    #[inline(always)]
    pub fn approach(&self, t: Vector<T, N>, [x, y]: [Vector<T, N>; 2]) -> Vector<T, N> {
        let ([px, dx], [py, dy]) = (self.coordinate(0, t), self.coordinate(1, t));
        ((x - px) * dx + (y - py) * dy) / (dx * dx + dy * dy + TINY)
    }

    /// As [`Self::residual`] with a normal as long as the velocity, and the square of that length.
    #[inline(always)]
    pub fn skewed(&self, t: Vector<T, N>, [x, y]: [Vector<T, N>; 2]) -> [Vector<T, N>; 4] {
        let ([px, dx], [py, dy]) = (self.coordinate(0, t), self.coordinate(1, t));
        [-dy, dx, dx * (py - y) - dy * (px - x), dx * dx + dy * dy + TINY]
    }

    /// The unit normal at `t`, and how far the tangent there lies from `point` along it.
    #[inline(always)]
    pub fn residual(&self, t: Vector<T, N>, point: [Vector<T, N>; 2]) -> [Vector<T, N>; 3] {
        let [nx, ny, distance, squared] = self.skewed(t, point);
        let scale = squared.sqrt().recip();
        [nx * scale, ny * scale, distance * scale]
    }
}

/// The cubic Bernstein polynomials.
#[inline(always)]
pub(crate) fn bernstein<T: Real, const N: usize>(t: Vector<T, N>) -> [Vector<T, N>; 4] {
    let u = -t + 1.0;
    let both = t * u * 3.0;
    [u * u * u, both * u, both * t, t * t * t]
}
