//! Measures how ragged edges are. Toner and fibres move an edge more than pixel noise does.

use super::gauge::Transect;
use crate::image::{Plane, quantile};

/// Pixels between the five places at which an edge is compared with a cubic.
const SPACINGS: [isize; 2] = [2, 4];

/// From the one spacing to the other a ragged edge's measure grows by less than this. That of a
/// small letter's curves grows sixteen times, and is not raggedness.
const MOST_GROWTH: f32 = 2.5;

/// Edges that stray by over this many pixels may have teeth, which were drawn.
const TOOTHED: f32 = 0.3;

/// The periods in pixels at which teeth are sought. Longer ones do not pass for raggedness.
const PERIODS: std::ops::Range<isize> = 5..13;

/// At the period of its teeth an edge's measure drops under this share. A ragged one's does not drop.
const REPEATED: f32 = 0.6;

/// Pixels by which an edge may move from one line to the next, and still be followed.
const MOST_DRIFT: isize = 2;

/// Fewer measures than this, or than a third of those tried, come from small lettering.
const FEWEST: usize = 24;

/// The standard deviation in pixels of edges about a smooth curve, or zero if they are too short
/// to tell.
pub(super) fn raggedness<'a>(
    depth: &Plane,
    crossings: impl Iterator<Item = &'a Transect> + Clone,
) -> f32 {
    let [near, far] = SPACINGS.map(|spacing| at_spacing(depth, crossings.clone(), spacing));
    let size = far.min(MOST_GROWTH * near);
    if size < TOOTHED {
        return size;
    }
    let wider = PERIODS.map(|spacing| at_spacing(depth, crossings.clone(), spacing));
    let least = wider.filter(|&size| size > 0.0).fold(size, f32::min);
    if least < REPEATED * size { 0.0 } else { size }
}

fn at_spacing<'a>(
    depth: &Plane,
    crossings: impl Iterator<Item = &'a Transect>,
    spacing: isize,
) -> f32 {
    let tried: Vec<_> =
        crossings.map(|crossing| fourth_difference(depth, crossing, spacing)).collect();
    let differences: Vec<f32> = tried.iter().flatten().copied().collect();
    if differences.len() < FEWEST.max(tried.len() / 3) {
        return 0.0;
    }
    // The weights 1 −4 6 −4 1 have a norm of √70, and 0.4 of a normal variable lies within 0.524
    // standard deviations. A low quantile keeps corners and tight curves out.
    quantile(&differences, 0.4).map_or(0.0, |size| size / (0.524 * 70f32.sqrt()))
}

/// Follows an edge to both sides of a crossing.
fn fourth_difference(depth: &Plane, crossing: &Transect, spacing: isize) -> Option<f32> {
    let level = crossing.read(depth, crossing.foot) / 2.0;
    let start =
        (0..=crossing.foot).rev().take_while(|&i| crossing.read(depth, i) >= level).last()?;
    let (along, across) = crossing.slope(depth, start);
    let depth = |along: isize, across: isize| crossing.at(depth, along, across);
    let rise = |near: isize, across: isize| {
        let rises = |&i: &isize| depth(i - 1, across) < level && depth(i, across) >= level;
        let i = (0..=MOST_DRIFT).flat_map(|by| [near + by, near - by]).find(rises)?;
        let (before, after) = (depth(i - 1, across), depth(i, across));
        Some((i, i as f32 - (after - level) / (after - before)))
    };
    let (middle, place) = rise(start as isize, 0)?;
    let mut sum = 0.0;
    for side in [-1, 1] {
        let mut near = middle;
        for step in 1..=2 * spacing {
            let (found, at) = rise(near, side * step)?;
            near = found;
            if step % spacing == 0 {
                sum += (at - place) * if step == spacing { -4.0 } else { 1.0 };
            }
        }
    }
    (along > across.abs()).then(|| sum.abs() * along / along.hypot(across))
}
