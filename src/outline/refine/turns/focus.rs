//! The place within which the pixels move a part, and what holds its sides beyond that.

use kurbo::{CubicBez, Point};

use crate::fit::joint::Targets;
use crate::numeric::cubics::Cubics;
use crate::numeric::lanes::{Lanes, WIDTH};

pub(super) struct Focus {
    middle: Point,
    /// The radius in pixels.
    reach: f32,
    /// Points along the sides before and after the turn, measured from the middle.
    holds: [Targets; 2],
}

impl Focus {
    #[inline(always)]
    pub fn new(middle: Point, reach: f64, sides: [CubicBez; 2]) -> Self {
        let (reach, t) = (reach as f32, (Lanes::NUMBERS + 0.5) / WIDTH as f32);
        let mut holds = [Targets::default(); 2];
        for (hold, side) in holds.iter_mut().zip(sides) {
            let ([x, y], weight) = (Cubics::all(&side, middle).at(t), side.p0.distance(side.p3));
            let weight = Lanes::all(weight as f32 / WIDTH as f32);
            let weight = (x * x + y * y - reach * reach).pick(weight, Lanes::ZERO);
            *hold = Targets { at: [x, y], t, weight };
        }
        Self { middle, reach, holds }
    }

    /// Those of some targets, on a segment with some `start`, that are within reach.
    #[inline(always)]
    pub fn within(&self, targets: Targets, start: Point) -> Targets {
        let middle = self.middle - start;
        let (x, y) = (targets.at[0] - middle.x as f32, targets.at[1] - middle.y as f32);
        let is_beyond = x * x + y * y - self.reach * self.reach;
        Targets { weight: is_beyond.pick(Lanes::ZERO, targets.weight), ..targets }
    }

    /// Whether a side is long enough to be held.
    #[inline(always)]
    pub fn holds(&self, side: usize) -> bool {
        self.holds[side].weight.positives() != 0
    }

    /// What holds one side, whose segment has some `start`.
    #[inline(always)]
    pub fn hold(&self, side: usize, start: Point) -> Targets {
        let (Targets { at: [x, y], t, weight }, middle) = (self.holds[side], self.middle - start);
        Targets { at: [x + middle.x as f32, y + middle.y as f32], t, weight }
    }
}
