//! The ends of straight stretches. A polygon's vertices lie beyond them, where a curve has
//! already left the line.

use std::ops::RangeInclusive;

use kurbo::{Point, Vec2};

use crate::contour::Contour;
use crate::tune::t;

/// The samples around the middle of the side `from..to` that keep within `tolerance` of one line,
/// if they are most of that side.
pub(super) fn stretch(
    contour: &Contour,
    [from, to]: [isize; 2],
    tolerance: f64,
) -> Option<RangeInclusive<isize>> {
    let (length, middle) = (to - from, (from + to) / 2);
    if (length as f64) < t!("stl", 4.0) {
        return None;
    }
    let mean = |first: isize| -> Point {
        let count = length / 4;
        let sum: Vec2 = (first..first + count).map(|index| contour.at(index).to_vec2()).sum();
        (sum / count as f64).to_point()
    };
    let (start, end) = (mean(middle - length / 4), mean(middle + 1));
    let along = (end - start).normalize();
    let reach = |step: isize| {
        // A running mean lets single samples be noisy.
        let mut drift = 0.0;
        let close = |k: &isize| {
            drift +=
                t!("stmix", 0.5) * (along.cross(contour.at(middle + k * step) - start) - drift);
            drift.abs() < tolerance
        };
        (1..3 * length).take_while(close).count() as isize
    };
    let (back, on) = (reach(-1), reach(1));
    ((back + on) as f64 >= t!("stshare", 0.7) * length as f64)
        .then_some(middle - back..=middle + on)
}
