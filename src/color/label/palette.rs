//! Picks a few colours to stand for many.

use crate::color::source::tint::{self, Tint};
use crate::limits::MAX_COLORS;
use crate::numeric::ward;
use crate::watch;

/// Colours that are told apart before any are merged by their cost.
const MOST_SWATCHES: usize = 3 * MAX_COLORS;

/// Levels within which the colours of a photograph start as one.
const GRAIN: f32 = 8.0;

/// Rounds of Lloyd's algorithm that the colours get.
const ROUNDS: usize = 10;

/// A colour and the pixels that have it.
pub(super) type Swatch = (Tint, f32);

/// Some colours that lie over `radius` levels apart, the commonest first.
pub(super) fn spaced(swatches: Vec<Swatch>, radius: f32) -> Vec<Tint> {
    gathered(swatches, radius).into_iter().map(|swatch| swatch.0).collect()
}

/// At most `count` of some colours. The merge that changes the picture least comes first, and keeps
/// the commoner colour.
pub(super) fn reduce(swatches: Vec<Swatch>, count: usize, radius: f32) -> Vec<Tint> {
    let swatches = gathered(swatches, radius);
    let weights: Vec<f32> = swatches.iter().map(|swatch| swatch.1).collect();
    let leaders =
        ward::leaders(&weights, count, |a, b| (swatches[a].0 - swatches[b].0).norm_squared());
    let mut kept: Vec<Swatch> =
        (0..swatches.len()).filter(|&k| leaders[k] == k).map(|k| swatches[k]).collect();
    // The steps of a gradient are all as common as each other, so each may give way to one nearer the middle.
    for _ in 0..ROUNDS {
        watch::check();
        let mut groups = vec![Vec::new(); kept.len()];
        for swatch in &swatches {
            groups[tint::nearest(swatch.0, kept.iter().map(|own| own.0)).0].push(*swatch);
        }
        for (own, mut group) in kept.iter_mut().zip(groups) {
            let mean = group.iter().map(|member| member.0 * member.1).sum::<Tint>()
                / group.iter().map(|member| member.1).sum::<f32>();
            group.retain(|member| member.1 == own.1);
            *own = group
                .get(tint::nearest(mean, group.iter().map(|member| member.0)).0)
                .copied()
                .unwrap_or(*own);
        }
    }
    kept.into_iter().map(|swatch| swatch.0).collect()
}

/// At most `count` colours that stand for the pixels of a photograph.
pub(super) fn of_photograph(pixels: &[Tint], count: usize) -> Vec<Tint> {
    let mut colors = reduce(pixels.iter().map(|&pixel| (pixel, 1.0)).collect(), count, GRAIN);
    for _ in 0..ROUNDS {
        let mut sums = vec![(Tint::zeros(), 0.0); colors.len()];
        for &pixel in pixels {
            let sum = &mut sums[tint::nearest(pixel, colors.iter().copied()).0];
            *sum = (sum.0 + pixel, sum.1 + 1.0);
        }
        colors = sums
            .into_iter()
            .filter(|sum| sum.1 > 0.0)
            .map(|sum| tint::rounded(sum.0 / sum.1))
            .collect();
    }
    colors
}

/// Adds each swatch to a commoner one within `radius`, which grows until few enough are left.
fn gathered(mut all: Vec<Swatch>, radius: f32) -> Vec<Swatch> {
    all.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut swatches: Vec<Swatch> = Vec::new();
    for swatch in &all {
        let (k, distance) = tint::nearest(swatch.0, swatches.iter().map(|other| other.0));
        if distance <= radius * radius {
            swatches[k].1 += swatch.1;
        } else if swatches.len() < MOST_SWATCHES {
            swatches.push(*swatch);
        } else {
            return gathered(all, 1.5 * radius);
        }
    }
    swatches
}
