//! The few cheapest routes that end at a candidate.

use super::join::KEPT;
use super::segments::Key;

/// The last segment of a route.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub key: Key,
    /// Which of the routes at the segment's first candidate it continues; `KEPT` if it starts there.
    pub parent: usize,
}

/// Cheapest first. Each is its cost above its link in one integer, so that it is sorted in without a
/// branch.
#[derive(Clone, Copy)]
pub(super) struct Routes([i64; KEPT]);

/// Turns the bits of a number into an integer of the same order, and back.
#[inline(always)]
const fn ordered(bits: i32) -> i32 {
    bits ^ (bits >> 31 & i32::MAX)
}

impl Routes {
    pub const NONE: Self = Self([(f32::INFINITY.to_bits() as i64) << 32; KEPT]);

    /// A cost that is not finite changes nothing.
    #[inline(always)]
    pub fn insert(&mut self, cost: f32, Link { key, parent }: Link) {
        let cost = if cost > f32::MIN { cost } else { f32::INFINITY };
        let link = i64::from(key.0) << 3 | parent as i64;
        let mut route = i64::from(ordered(cost.to_bits() as i32)) << 32 | link;
        for held in &mut self.0 {
            (*held, route) = (route.min(*held), route.max(*held));
        }
    }

    /// Infinite if there are not so many routes.
    #[inline(always)]
    pub fn cost(&self, rank: usize) -> f32 {
        f32::from_bits(ordered((self.0[rank] >> 32) as i32) as u32)
    }

    #[inline(always)]
    pub fn link(&self, rank: usize) -> Link {
        let link = self.0[rank] as u32;
        Link { key: Key(link >> 3), parent: link as usize & 7 }
    }
}
