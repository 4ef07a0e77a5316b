//! The ends of straight stretches. A polygon's vertices lie beyond them, where a curve has
//! already left the line.

use std::ops::RangeInclusive;

use kurbo::{Point, Vec2};

use super::Thresholds;
use super::candidate::{Candidate, Role};
use super::polygon::Vertex;
use crate::contour::{Contour, Precision};

/// Adds a candidate at each end of a straight stretch that has no vertex near it.
pub(super) fn add_ends(
    contour: &Contour,
    vertices: &[Vertex],
    precision: &Precision,
    thresholds: &Thresholds,
    candidates: &mut Vec<Candidate>,
) {
    let count = vertices.len();
    let mut straight_until = isize::MIN;
    for index in 0..count - usize::from(!contour.closed) {
        let lap = if index + 1 == count { contour.samples.len() } else { 0 };
        let side = [vertices[index].sample, vertices[(index + 1) % count].sample + lap]
            .map(|i| i as isize);
        if side[1] <= straight_until + 1 {
            continue;
        }
        let Some(stretch) = stretch(contour, side, precision, thresholds) else { continue };
        straight_until = *stretch.end();
        let rank = thresholds.straight_rank * (stretch.end() - stretch.start()) as f64;
        for end in [*stretch.start(), *stretch.end()].map(|end| contour.wrap(end)) {
            let next = vertices.partition_point(|vertex| vertex.sample < end);
            let gaps = [next + count - 1, next].map(|k| vertices[k % count].sample.abs_diff(end));
            if gaps[0].min(gaps[1]) as f64 > thresholds.clearance {
                candidates.push(Candidate::new(end, Role::Smooth, rank));
            }
        }
    }
}

/// The samples around the middle of the side `from..to` that keep to one line, if they are most of
/// that side.
fn stretch(
    contour: &Contour,
    [from, to]: [isize; 2],
    precision: &Precision,
    thresholds: &Thresholds,
) -> Option<RangeInclusive<isize>> {
    let tolerance = thresholds.drift * precision.noise;
    let (length, middle) = (to - from, (from + to) / 2);
    if length < 4 {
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
            drift += 0.5 * (along.cross(contour.at(middle + k * step) - start) - drift);
            drift.abs() < tolerance
        };
        (1..3 * length).take_while(close).count() as isize
    };
    let (back, on) = (reach(-1), reach(1));
    ((back + on) as f64 >= thresholds.straight_share * length as f64)
        .then_some(middle - back..=middle + on)
}
