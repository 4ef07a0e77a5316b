//! How fitted segments can be made to meet at a candidate, for all the routes that arrive there at once.

use kurbo::Vec2;

use super::span::{End, Span, entry};
use crate::numeric::lanes::Vector;

/// Routes kept for each candidate. The cheapest may not be the best to go on from.
pub(super) const KEPT: usize = 4;

/// A number for each of those routes.
pub(super) type Each = Vector<f32, KEPT>;

/// Where a route of segments ends or a segment starts, and how firmly the samples hold it there.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Hinge<T = f32> {
    pub end: End<T>,
    /// The variance of the offset, its covariance with the angle, and the variance of the angle.
    pub spread: [T; 3],
}

impl<T: Copy> Span<T> {
    /// The start or the end, with each number read by `read`.
    #[inline(always)]
    pub fn hinge<U>(&self, side: usize, read: impl Fn(&T) -> U + Copy) -> Hinge<U> {
        let (End { offset, tangent: [x, y], ruled, bend }, i) = (&self.ends[side], 2 * side);
        let tangent = [read(x), read(y)];
        let own = |i: usize, j: usize| read(&self.covariance[entry(i, j)]);
        Hinge {
            end: End { offset: read(offset), tangent, ruled: read(ruled), bend: read(bend) },
            spread: [own(i, i), own(i + 1, i), own(i + 1, i + 1)],
        }
    }
}

/// The disagreement between an arrival and the start of a span: offset and angle, and the inverse
/// of their covariance.
struct Mismatch {
    by: [Each; 2],
    inverse: [Each; 3],
}

impl Mismatch {
    #[inline(always)]
    fn new(arrival: &Hinge<Each>, start: &Hinge<Each>) -> Self {
        let a = arrival.spread[0] + start.spread[0] + 1e-6;
        let b = arrival.spread[1] + start.spread[1];
        let d = arrival.spread[2] + start.spread[2] + 1e-8;
        let scale = (a * d - b * b).max(a * d * 1e-3).recip();
        let by = [arrival.end.offset - start.end.offset, start.end.turn_to(&arrival.end).1];
        Self { by, inverse: [d * scale, -b * scale, a * scale] }
    }

    /// `uᵀ inverse v`.
    #[inline(always)]
    fn product(&self, u: [Each; 2], v: [Each; 2]) -> Each {
        let [a, b, d] = self.inverse;
        u[0] * (a * v[0] + b * v[1]) + u[1] * (b * v[0] + d * v[1])
    }
}

impl Hinge<Each> {
    /// One in each lane.
    #[inline(always)]
    pub fn of(all: [Hinge; KEPT]) -> Self {
        let each = |number: fn(&Hinge) -> f32| Each::from_fn(|k| number(&all[k]));
        let end = End {
            offset: each(|one| one.end.offset),
            tangent: [each(|one| one.end.tangent[0]), each(|one| one.end.tangent[1])],
            ruled: each(|one| one.end.ruled),
            bend: each(|one| one.end.bend),
        };
        let spread =
            [each(|one| one.spread[0]), each(|one| one.spread[1]), each(|one| one.spread[2])];
        Self { end, spread }
    }

    #[inline(always)]
    pub fn lane(&self, k: usize) -> Hinge {
        let [a, b, c] = &self.spread;
        Hinge { end: self.end.map(|all| all.0[k]), spread: [a.0[k], b.0[k], c.0[k]] }
    }

    /// The ends of spans that have been bent to leave these arrivals smoothly, in the lanes where
    /// `smooth` is positive: a Kalman update. `shared` is the covariance of the end's offset, and of
    /// its angle, with those of the start.
    #[inline(always)]
    pub fn through(&self, hinges: [Self; 2], shared: [[Each; 2]; 2], smooth: Each) -> Self {
        let ([start, Self { end, spread }], [offset, angle]) = (hinges, shared);
        let mut mismatch = Mismatch::new(self, &start);
        for entry in &mut mismatch.inverse {
            *entry = smooth.pick(*entry, Each::ZERO);
        }
        let ([x, y], turn) = (end.tangent, mismatch.product(angle, mismatch.by));
        let scale = (turn * turn + 1.0).sqrt().recip();
        Self {
            end: End {
                offset: end.offset + mismatch.product(offset, mismatch.by),
                tangent: [(x - y * turn) * scale, (y + x * turn) * scale],
                ..end
            },
            spread: [
                (spread[0] - mismatch.product(offset, offset)).at_least(0.0),
                spread[1] - mismatch.product(offset, angle),
                (spread[2] - mismatch.product(angle, angle)).at_least(0.0),
            ],
        }
    }

    /// The error added by making a span leave these arrivals smoothly, and the angle between them.
    #[inline(always)]
    pub fn strain(&self, start: &Self) -> (Each, Each) {
        let mismatch = Mismatch::new(self, start);
        (mismatch.product(mismatch.by, mismatch.by), mismatch.by[1])
    }
}

impl Hinge {
    /// The tangent that this arrival and a span agree on.
    pub fn shared_tangent(&self, span: &Span) -> Vec2 {
        let start = span.hinge(0, |&number| Each::all(number));
        let mismatch = Mismatch::new(&Hinge::of([*self; KEPT]), &start);
        let turn = mismatch.product([start.spread[1], start.spread[2]], mismatch.by).0[0];
        let start = span.ends[0].direction();
        (start + start.turn_90() * f64::from(turn.clamp(-0.7, 0.7))).normalize()
    }
}

/// From a candidate to where the tangents of two sides meet.
pub(super) fn apex(before: &End, after: &End) -> Vec2 {
    let (arrive, leave) = (before.direction(), after.direction());
    (leave * f64::from(before.offset) - arrive * f64::from(after.offset)) / arrive.cross(leave)
}
