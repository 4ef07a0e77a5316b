//! Many numbers in step, in a form that the compiler turns into vector instructions.
//!
//! Only exactly rounded operations are used, so every processor gives the same result.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

/// Numbers in one [`Lanes`].
pub(super) const WIDTH: usize = 16;

#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(super) struct Lanes(pub [f32; WIDTH]);

impl Lanes {
    pub const ZERO: Self = Self([0.0; WIDTH]);

    #[inline(always)]
    pub fn all(value: f32) -> Self {
        Self([value; WIDTH])
    }

    #[inline(always)]
    fn zip(mut self, other: Self, f: impl Fn(f32, f32) -> f32) -> Self {
        for lane in 0..WIDTH {
            self.0[lane] = f(self.0[lane], other.0[lane]);
        }
        self
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        self.zip(self, |a, _| a.sqrt())
    }

    #[inline(always)]
    pub fn recip(self) -> Self {
        Self::all(1.0) / self
    }

    /// The greater of each pair; the other where this one is not a number.
    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        self.zip(other, |a, b| if a > b { a } else { b })
    }

    /// The lesser of each pair; the other where this one is not a number.
    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        self.zip(other, |a, b| if a < b { a } else { b })
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        self.zip(self, |a, _| a.abs())
    }

    /// `yes` where this is positive, and `no` elsewhere.
    #[inline(always)]
    pub fn pick(mut self, yes: Self, no: Self) -> Self {
        for lane in 0..WIDTH {
            self.0[lane] = if self.0[lane] > 0.0 { yes.0[lane] } else { no.0[lane] };
        }
        self
    }

    #[inline(always)]
    pub fn at_least(self, low: f32) -> Self {
        self.max(Self::all(low))
    }

    #[inline(always)]
    pub fn clamp(self, low: f32, high: f32) -> Self {
        self.at_least(low).min(Self::all(high))
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident) => {
        impl $trait for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.zip(other, $trait::$method)
            }
        }

        impl $trait<f32> for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: f32) -> Self {
                self.zip(Self::all(other), $trait::$method)
            }
        }
    };
}

operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);
operator!(Div, div);

impl Neg for Lanes {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self::ZERO - self
    }
}

impl AddAssign for Lanes {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

/// A plane cubic in the power basis, one in each lane.
pub(super) struct Cubics([[Lanes; 4]; 2]);

impl Cubics {
    /// From the x and y coordinates of the control points.
    #[inline(always)]
    pub fn new(x: [Lanes; 4], y: [Lanes; 4]) -> Self {
        #[inline(always)]
        fn power([a, b, c, d]: [Lanes; 4]) -> [Lanes; 4] {
            [a, (b - a) * 3.0, (a + c - b - b) * 3.0, d - a + (b - c) * 3.0]
        }
        Self([power(x), power(y)])
    }

    /// One coordinate and its derivative at `t`.
    #[inline(always)]
    fn coordinate(&self, axis: usize, t: Lanes) -> (Lanes, Lanes) {
        let [a, b, c, d] = self.0[axis];
        let (dt, second) = (d * t, d * t + c);
        let first = second * t + b;
        (first * t + a, (dt + second) * t + first)
    }

    /// The signed curvature at `t`.
    #[inline(always)]
    pub fn curvature(&self, t: f32) -> Lanes {
        let (dx, dy) = (self.coordinate(0, Lanes::all(t)).1, self.coordinate(1, Lanes::all(t)).1);
        let [[_, _, cx, ex], [_, _, cy, ey]] = self.0;
        let squared = dx * dx + dy * dy + 1e-12;
        (dx * (cy + ey * (3.0 * t)) - dy * (cx + ex * (3.0 * t))) * 2.0 / (squared * squared.sqrt())
    }

    /// Moves `t` one Newton step towards the point of the curve nearest to (`x`, `y`).
    #[inline(always)]
    pub fn approach(&self, t: Lanes, x: Lanes, y: Lanes) -> Lanes {
        let ((px, dx), (py, dy)) = (self.coordinate(0, t), self.coordinate(1, t));
        t - ((px - x) * dx + (py - y) * dy) / (dx * dx + dy * dy + 1e-12)
    }

    /// The unit normal at `t`, and how far the tangent there lies from (`x`, `y`) along it.
    #[inline(always)]
    pub fn residual(&self, t: Lanes, x: Lanes, y: Lanes) -> ([Lanes; 2], Lanes) {
        let ((px, dx), (py, dy)) = (self.coordinate(0, t), self.coordinate(1, t));
        let scale = (dx * dx + dy * dy + 1e-12).sqrt().recip();
        let (nx, ny) = (-dy * scale, dx * scale);
        ([nx, ny], nx * (px - x) + ny * (py - y))
    }
}

/// The cubic Bernstein polynomials.
#[inline(always)]
pub(super) fn bernstein(t: Lanes) -> [Lanes; 4] {
    let u = Lanes::all(1.0) - t;
    let both = t * u * 3.0;
    [u * u * u, both * u, both * t, t * t * t]
}
