//! The samples at which a contour is farthest left, right, up or down in its neighbourhood.

use std::hint::select_unpredictable;

use kurbo::Axis;

use crate::contour::Contour;
use crate::numeric::lanes::{less, more};

/// The extrema of one coordinate from which the contour falls back by over `depth` on both sides.
#[inline(always)]
pub(super) fn extrema(contour: &Contour, axis: Axis, depth: f64, found: &mut Vec<usize>) {
    let count = contour.samples.len() as isize;
    let value = |index: isize| contour.at(index).get_coord(axis);
    let values = || contour.samples.iter().map(move |sample| sample.at.get_coord(axis));
    let lowest = || {
        let least = values().fold(f64::INFINITY, |least, value| less(value, least));
        values().position(|value| value == least).unwrap_or(0) as isize
    };
    let (first, last) = if contour.closed { (lowest(), count) } else { (0, count - 1) };
    // Of a run of samples that are equally extreme, the middle one stands for all.
    let mut record = |peak: isize| {
        let reach = |step: isize| {
            let is_as_far = |k: &isize| (value(peak + k * step) - value(peak)).abs() < 1e-9;
            (1..count / 2).take_while(is_as_far).count() as isize
        };
        found.push(contour.wrap(peak + (reach(1) - reach(-1)) / 2));
    };
    let rises =
        (1..=last).map(|k| value(first + k) - value(first)).find(|change| change.abs() > depth);
    let Some(change) = rises else { return };
    let (mut peak, mut sign) = (first, change.signum());
    let mut top = sign * value(first);
    for index in first + 1..=first + last {
        let height = sign * value(index);
        (peak, top) = (select_unpredictable(height > top, index, peak), more(height, top));
        if height < top - depth && peak != first {
            record(peak);
            (peak, sign, top) = (index, -sign, -height);
        }
    }
    if contour.closed {
        record(first);
    }
}
