//! The angle by which a corner is told, on an edge's samples and on a user's points alike.

use kurbo::Vec2;

use crate::contour::Contour;
use crate::numeric::geometry::angle;

/// The two chords from a point to the nearest ones before and after it that are some way off.
/// Shorter chords would have their direction from the noise.
pub(super) struct Arms {
    /// The steps back and on to their ends.
    pub steps: [isize; 2],
    /// Whether both are as long as was asked.
    pub are_whole: bool,
    /// The angle in radians through which the contour turns from one to the other.
    pub turn: f64,
}

impl Arms {
    /// The arms of a point that have some `length`, or take the `most` steps.
    pub fn of(contour: &Contour, index: usize, length: f64, most: usize) -> Self {
        let offset = |steps: isize| contour.at(index as isize + steps) - contour.samples[index].at;
        let is_whole = |arm: Vec2| arm.hypot2() >= length * length;
        let last = most.max(1) as isize;
        let steps =
            [-1, 1].map(|way| (1..last).find(|k| is_whole(offset(way * k))).unwrap_or(last));
        let (back, on) = (offset(-steps[0]), offset(steps[1]));
        Self { steps, are_whole: is_whole(back) && is_whole(on), turn: angle(-back, on).abs() }
    }
}
