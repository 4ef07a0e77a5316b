//! Places one side of a sheet among the image's own pixels.

use kurbo::{Line, Rect};

use super::{LEAST_CONTRAST, LEAST_SEEN};
use crate::image::{Image, quantile};

/// A side's place is known this well from the thumbnail, as a share of the image's diagonal.
const ROUGHLY: f64 = 0.03;

/// Places along a side at which it is measured.
const PROBES: usize = 24;

/// The straight step near a rough side, and the margin that keeps clear of it.
pub(super) fn fit(
    rough: Line,
    image: &Image,
    level: &impl Fn(usize, usize) -> u8,
) -> Option<(Line, f64)> {
    let diagonal = (image.width as f64).hypot(image.height as f64);
    // A photograph's edges are blurred over about a thousandth of its size.
    let (blur, reach) = ((diagonal / 1000.0).ceil() as usize + 1, ROUGHLY * diagonal);
    let along = (rough.p1 - rough.p0).normalize();
    let place = |k: usize| 0.05 + 0.9 * k as f64 / (PROBES - 1) as f64;
    let probe = |t: f64| {
        let mean = |inward: f64| {
            let at = rough.p0.lerp(rough.p1, t) + along.turn_90() * inward;
            let near = (-3..=3).map(|j| at + along * f64::from(j));
            let near = near.map(|p| {
                level((p.x as usize).min(image.width - 1), (p.y as usize).min(image.height - 1))
            });
            near.map(f64::from).sum::<f64>() / 7.0
        };
        let line: Vec<f64> = (0..(2.0 * reach) as usize + 6 * blur)
            .map(|i| mean((i as f64) - reach - 3.0 * blur as f64))
            .collect();
        let rise = |i: usize, by: usize| line[i + by] - line[i - by];
        let places = 3 * blur..line.len() - 3 * blur;
        let most = places.clone().map(|i| rise(i, blur)).fold(0.0, f64::max);
        // The outermost strong step: one further in may be the far side of a drawn line.
        let first = places.clone().find(|&i| rise(i, blur) > 0.6 * most)?;
        let i = (first..places.end.min(first + 2 * blur))
            .max_by(|&a, &b| rise(a, blur).total_cmp(&rise(b, blur)))?;
        let light: f64 = line[i - blur..=i + blur]
            .iter()
            .map(|level| (level - line[i - blur]) / rise(i, blur))
            .sum();
        let is_step = rise(i, blur) > f64::from(LEAST_CONTRAST).max(0.5 * rise(i, 3 * blur));
        is_step.then_some((t, (i + blur) as f64 + 0.5 - light - reach - 3.0 * blur as f64))
    };
    let found: Vec<(f64, f64)> = (0..PROBES).map(place).filter_map(probe).collect();
    // Theil and Sen's line: the median of the slopes between all pairs.
    let slopes = found
        .iter()
        .enumerate()
        .flat_map(|(i, a)| found[..i].iter().map(move |b| (a.1 - b.1) / (a.0 - b.0)));
    let median = |values: &mut dyn Iterator<Item = f64>| {
        quantile(values.map(|v| v as f32), 0.5).map(f64::from)
    };
    let slope = median(&mut { slopes })?;
    let offset = median(&mut found.iter().map(|(t, at)| at - slope * t))?;
    let curls = found.iter().map(|(t, at)| at - offset - slope * t);
    let curls: Vec<f64> = curls.filter(|curl| curl.abs() < 1.0 + rough.length() / 100.0).collect();
    let side = Line::new(
        rough.p0 + along.turn_90() * offset,
        rough.p1 + along.turn_90() * (offset + slope),
    );
    let margin = 2.0 * (blur as f64 + curls.iter().fold(0.0, |most, curl| curl.max(most)));
    // A side may run out of the picture.
    let picture = Rect::new(0.0, 0.0, image.width as f64, image.height as f64);
    let is_seen =
        |&k: &usize| picture.inset(-2.0 * blur as f64).contains(side.p0.lerp(side.p1, place(k)));
    let seen = (0..PROBES).filter(is_seen).count().max(PROBES / 3);
    (curls.len() as f64 >= LEAST_SEEN * seen as f64).then_some((side, margin))
}
