//! A line or a cubic that has been fitted to a stretch of samples.
//!
//! A fit's ends and tangents are free. It reports how firmly the samples hold them, so that the
//! knot search can weigh making neighbours meet.

use std::ops::{Add, Mul, Sub};

use kurbo::Vec2;

use crate::numeric::lanes::Lanes;

/// Where a fitted segment passes a candidate.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct End<T = f32> {
    /// Distance from the candidate to the segment, along the tangent turned by +90°.
    pub offset: T,
    /// The unit tangent.
    pub tangent: [T; 2],
    /// How much of a long line the segment is, from 0 to 1.
    pub ruled: T,
    /// The signed curvature in 1/px.
    pub bend: T,
}

impl End {
    pub fn direction(&self) -> Vec2 {
        Vec2::new(f64::from(self.tangent[0]), f64::from(self.tangent[1])).normalize()
    }
}

impl<T: Copy + Add<Output = T> + Sub<Output = T> + Mul<Output = T>> End<T> {
    /// The cosine and sine of the turn from this tangent to the other.
    #[inline(always)]
    pub fn turn_to(&self, other: &Self) -> (T, T) {
        let ([a, b], [c, d]) = (self.tangent, other.tangent);
        (a * c + b * d, a * d - b * c)
    }

    #[inline(always)]
    pub fn map<U>(&self, change: impl Fn(&T) -> U) -> End<U> {
        End {
            offset: change(&self.offset),
            tangent: [change(&self.tangent[0]), change(&self.tangent[1])],
            ruled: change(&self.ruled),
            bend: change(&self.bend),
        }
    }
}

/// A segment fitted to a stretch, or to one in each lane.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Span<T = f32> {
    pub ends: [End<T>; 2],
    /// A cubic's handle lengths.
    pub handles: [T; 2],
    /// The lower triangle, by rows, of the covariance of (start offset, start angle, end offset,
    /// end angle) for unit weights. Moving them by `v` adds `vᵀ covariance⁻¹ v` to the error.
    pub covariance: [T; 10],
}

/// The place in [`Span::covariance`] of row `i` and column `j ≤ i`.
pub(super) const fn entry(i: usize, j: usize) -> usize {
    i * (i + 1) / 2 + j
}

impl Span<Lanes> {
    pub fn lane(&self, lane: usize) -> Span {
        let one = |all: &Lanes| all.0[lane];
        Span {
            ends: self.ends.each_ref().map(|end| end.map(one)),
            handles: self.handles.each_ref().map(one),
            covariance: self.covariance.each_ref().map(one),
        }
    }
}

/// Spans with their weighted sums of squared distances.
pub(super) struct Fits {
    pub spans: Span<Lanes>,
    pub error: Lanes,
}
