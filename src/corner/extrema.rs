//! The samples at which a contour is farthest left, right, up or down in its neighbourhood.

use kurbo::Axis;

use crate::contour::Contour;

/// The extrema of one coordinate from which the contour falls back by over `depth` on both sides.
///
/// Each is the middle of the samples that are within `band` of the extreme value, which noise
/// moves less than it moves the extreme sample.
pub(super) fn extrema(
    contour: &Contour,
    axis: Axis,
    depth: f64,
    band: f64,
    found: &mut Vec<usize>,
) {
    let count = contour.samples.len() as isize;
    let value = |index: isize| contour.at(index).get_coord(axis);
    let lowest =
        || (1..count).fold(0, |best, index| if value(index) < value(best) { index } else { best });
    let (first, last) = if contour.closed { (lowest(), count) } else { (0, count - 1) };
    let mut record = |peak: isize, sign: f64| {
        let level = sign * value(peak) - band;
        let reach = |step: isize| {
            (1..count / 2).take_while(|k| sign * value(peak + k * step) > level).count() as isize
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
        if height > top {
            (peak, top) = (index, height);
        } else if height < top - depth && peak != first {
            record(peak, sign);
            (peak, sign, top) = (index, -sign, -height);
        }
    }
    if contour.closed {
        record(first, -1.0);
    }
}
