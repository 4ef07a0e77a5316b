//! Many numbers in step, in a form that the compiler turns into vector instructions.
//!
//! Only exactly rounded operations are used, so every processor gives the same result.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

/// Numbers in one [`Lanes`] of single precision.
pub(crate) const WIDTH: usize = 16;

/// Runs code that is inlined into `work` with the widest vector instructions of this processor.
#[inline(always)]
pub(crate) fn vectorized<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}

/// The indices of a loop whose body works on whole vectors. The compiler is kept from vectorising
/// the loop as well, for it would gather each lane from several vectors, which is many times slower.
#[inline(always)]
pub(crate) fn in_turn(count: usize) -> impl Iterator<Item = usize> {
    (0..count).inspect(|_| std::hint::black_box(()))
}

/// The greater of two numbers, or `b` if either is none. `max` is slower for its care over that.
#[inline(always)]
pub(crate) fn more<T: PartialOrd>(a: T, b: T) -> T {
    if a > b { a } else { b }
}

/// The lesser of two numbers, or `b` if either is none.
#[inline(always)]
pub(crate) fn less<T: PartialOrd>(a: T, b: T) -> T {
    if a < b { a } else { b }
}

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
#[repr(align(64))]
pub(crate) struct Vector<T, const N: usize>(pub [T; N]);

pub(crate) type Lanes = Vector<f32, WIDTH>;

impl<T: Real, const N: usize> Vector<T, N> {
    pub const ZERO: Self = Self([T::ZERO; N]);

    #[inline(always)]
    pub fn all(value: T) -> Self {
        Self([value; N])
    }

    #[inline(always)]
    pub fn from_fn(lane: impl Fn(usize) -> T) -> Self {
        let mut vector = Self::ZERO;
        let mut k = 0;
        while k < N {
            vector.0[k] = lane(k);
            k += 1;
        }
        vector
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
        self.zip(other, more)
    }

    /// The lesser of each pair; the other where this one is not a number.
    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        self.zip(other, less)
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

impl<const N: usize> Vector<f32, N> {
    /// Small numbers rounded to multiples of 2^-`bits`. What is zero but for rounding then is zero.
    /// Its powers would be subnormal, and each takes the processor a hundred times as long.
    #[inline(always)]
    pub fn snapped(self, bits: u32) -> Self {
        let rounder = (3 << (22 - bits)) as f32;
        self + rounder - rounder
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
