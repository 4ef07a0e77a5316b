//! Many numbers in step, in a form that the compiler turns into vector instructions.
//!
//! Only exactly rounded operations are used, so every processor gives the same result.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

/// Numbers in one [`Lanes`] of single precision.
pub(crate) const WIDTH: usize = 16;

/// `f32` or `f64`.
pub(crate) trait Real:
    Copy
    + From<f32>
    + PartialOrd
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
{
    const ZERO: Self;
    fn root(self) -> Self;
}

impl Real for f32 {
    const ZERO: Self = 0.0;

    #[inline(always)]
    fn root(self) -> Self {
        self.sqrt()
    }
}

impl Real for f64 {
    const ZERO: Self = 0.0;

    #[inline(always)]
    fn root(self) -> Self {
        self.sqrt()
    }
}

#[derive(Clone, Copy, Debug)]
#[repr(align(32))]
pub(crate) struct Vector<T, const N: usize>(pub [T; N]);

pub(crate) type Lanes = Vector<f32, WIDTH>;

impl<T: Real, const N: usize> Vector<T, N> {
    pub const ZERO: Self = Self([T::ZERO; N]);

    #[inline(always)]
    pub fn all(value: T) -> Self {
        Self([value; N])
    }

    #[inline(always)]
    fn zip(mut self, other: Self, f: impl Fn(T, T) -> T) -> Self {
        // Unlike a range, this loop is also quick in a debug build.
        let mut lane = 0;
        while lane < N {
            self.0[lane] = f(self.0[lane], other.0[lane]);
            lane += 1;
        }
        self
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        self.zip(self, |a, _| a.root())
    }

    #[inline(always)]
    pub fn recip(self) -> Self {
        Self::all(T::from(1.0)) / self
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
        self.max(-self)
    }

    /// `yes` where this is positive, and `no` elsewhere.
    #[inline(always)]
    pub fn pick(mut self, yes: Self, no: Self) -> Self {
        for lane in 0..N {
            self.0[lane] = if self.0[lane] > T::ZERO { yes.0[lane] } else { no.0[lane] };
        }
        self
    }

    #[inline(always)]
    pub fn at_least(self, low: T) -> Self {
        self.max(Self::all(low))
    }

    #[inline(always)]
    pub fn clamp(self, low: T, high: T) -> Self {
        self.at_least(low).min(Self::all(high))
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident) => {
        impl<T: Real, const N: usize> $trait for Vector<T, N> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.zip(other, $trait::$method)
            }
        }

        impl<T: Real, const N: usize> $trait<f32> for Vector<T, N> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: f32) -> Self {
                self.zip(Self::all(T::from(other)), $trait::$method)
            }
        }
    };
}

operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);
operator!(Div, div);

impl<T: Real, const N: usize> Neg for Vector<T, N> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self::ZERO - self
    }
}

impl<T: Real, const N: usize> AddAssign for Vector<T, N> {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl<T: Real, const N: usize> Default for Vector<T, N> {
    #[inline(always)]
    fn default() -> Self {
        Self::ZERO
    }
}
