//! Many numbers in step, in a form that the compiler turns into vector instructions.
//!
//! Only exactly rounded operations are used, so every processor gives the same result.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

/// Numbers in one [`Lanes`] of single precision.
pub(crate) const WIDTH: usize = 16;

/// Runs code that is inlined into `work` with the widest vector instructions of this processor.
#[inline(always)]
pub(crate) fn vectorized<T>(work: impl FnOnce() -> T) -> T {
    // WebAssembly's are chosen when it is compiled, so a second copy would only be more to download.
    if cfg!(target_family = "wasm") { work() } else { pulp::Arch::new().dispatch(work) }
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
    + Default
    + From<f32>
    + Into<f64>
    + PartialOrd
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
{
    const ZERO: Self;
    fn root(self) -> Self;
    fn narrowed(value: f64) -> Self;
}

impl Real for f32 {
    const ZERO: Self = 0.0;

    #[inline(always)]
    fn narrowed(value: f64) -> Self {
        value as f32
    }

    #[inline(always)]
    fn root(self) -> Self {
        self.sqrt()
    }
}

impl Real for f64 {
    const ZERO: Self = 0.0;

    #[inline(always)]
    fn narrowed(value: f64) -> Self {
        value
    }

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

    /// So many vectors of zeros. The compiler is kept from calling `memset`, which is slow to start
    /// on a few kilobytes.
    #[inline(always)]
    pub fn zeros<const M: usize>() -> [Self; M] {
        [Self::all(std::hint::black_box(T::ZERO)); M]
    }

    #[inline(always)]
    pub fn of(lanes: [T; N]) -> Self {
        Self(lanes)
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

    /// Small numbers of single precision, rounded to multiples of 2^-`bits`. What is zero but for
    /// rounding then is zero. Its powers would be subnormal, and each takes a hundred times as long.
    #[inline(always)]
    pub fn snapped(self, bits: u32) -> Self {
        let rounder = (3 << (22 - bits)) as f32;
        self + rounder - rounder
    }

    /// Sums the lanes of each vector, and leaves the sum of vector `i` in lane `i % N` of vector `i / N`.
    #[inline(always)]
    pub fn total_each<const M: usize>(all: &mut [Self; M]) {
        for pass in 0..N.ilog2() {
            let count = M.div_ceil(1 << pass);
            for i in in_turn(count / 2) {
                all[i] = all[2 * i].pair_sums(all[2 * i + 1]);
            }
            if count % 2 == 1 {
                all[count / 2] = all[count - 1].pair_sums(all[count - 1]);
            }
        }
    }

    /// The sums of neighbouring lanes: its own, and then the other's.
    #[inline(always)]
    fn pair_sums(self, other: Self) -> Self {
        let [evens, odds] = self.unzip(other);
        evens + odds
    }

    /// The even lanes and the odd ones: its own, and then the other's.
    #[inline(always)]
    pub fn unzip(self, other: Self) -> [Self; 2] {
        let lane = |k: usize| if k < N { self.0[k] } else { other.0[k - N] };
        [Self::from_fn(|k| lane(2 * k)), Self::from_fn(|k| lane(2 * k + 1))]
    }

    /// A bit for each lane that is positive.
    #[inline(always)]
    pub fn positives(self) -> u32 {
        (0..N).fold(0, |bits, lane| bits | u32::from(self.0[lane] > T::ZERO) << lane)
    }
}

impl Lanes {
    /// The number of each lane.
    pub const NUMBERS: Self =
        Self([0., 1., 2., 3., 4., 5., 6., 7., 8., 9., 10., 11., 12., 13., 14., 15.]);

    /// The whole numbers below, for those from 0 to 2²². One that is whole may give the one before.
    #[inline(always)]
    pub fn below(self) -> Self {
        (self - 0.5).snapped(0)
    }

    /// Whole numbers from 0 to 2²³, as integers. Unlike a cast, this compiles to vector instructions.
    #[inline(always)]
    pub fn indices(self) -> [u32; WIDTH] {
        let (shifted, mut indices) = (self + 8_388_608.0, [0; WIDTH]);
        for (index, value) in indices.iter_mut().zip(shifted.0) {
            *index = value.to_bits() & 0x7f_ffff;
        }
        indices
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
