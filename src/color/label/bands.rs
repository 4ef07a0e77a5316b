//! Cuts a gradient into flat bands along its own offset, so that they are straight or round, and as
//! smooth as it is.

use super::artwork::Mix;
use crate::color::paint::{Fill, Ramp, centre};
use crate::color::source::tint::Tint;

/// The width in pixels of the narrowest band.
const NARROWEST: f32 = 3.0;

/// Steps in which a gradient is searched for where its nearest colour changes.
const STEPS: usize = 256;

/// The label of each band of a paint, and the offset at which the band ends.
pub(super) type Bands = Vec<(u32, f32)>;

/// The colour in the middle of each of so many equal stretches, and the offset at its end.
pub(super) fn steps(ramp: &Ramp, count: usize) -> impl Iterator<Item = (Tint, f32)> {
    let [first, last] = ramp.span();
    let offset = move |k: f32| first + (last - first) * k / count as f32;
    (0..count).map(move |k| (ramp.along(offset(k as f32 + 0.5)), offset(k as f32 + 1.0)))
}

/// The stretches of a gradient in which one colour is `chosen`, with the offsets at their ends. One that is
/// too narrow goes to a neighbour.
pub(super) fn cut(ramp: &Ramp, chosen: impl Fn(Tint) -> Tint) -> Vec<(Tint, f32)> {
    let steps: Vec<(Tint, f32)> = steps(ramp, STEPS).map(|(own, end)| (chosen(own), end)).collect();
    let (mut start, mut bands) = (ramp.span()[0], Vec::<(Tint, f32)>::new());
    for same in steps.chunk_by(|a, b| a.0 == b.0) {
        let (color, end) = same[same.len() - 1];
        let is_narrow = end - std::mem::replace(&mut start, end) < NARROWEST;
        match bands.last_mut() {
            Some(last) if last.0 == color || is_narrow => last.1 = end,
            None if is_narrow => {}
            _ => bands.push((color, end)),
        }
    }
    if bands.is_empty() { vec![steps[STEPS / 2]] } else { bands }
}

/// A pixel of a paint as a mix of the bands that it lies in.
pub(super) fn mix(fill: &Fill, bands: &Bands, x: i32, y: i32) -> Mix {
    let (Fill::Ramp(ramp), [cuts @ .., _]) = (fill, &bands[..]) else {
        return Mix::plain(bands[0].0);
    };
    let offset = ramp.course.offset(centre(x, y));
    let nearest = (0..cuts.len()).min_by_key(|&k| (cuts[k].1 - offset).abs().to_bits());
    let across =
        |k: usize| Mix::of(bands[k].0, bands[k + 1].0, (0.5 + offset - cuts[k].1).clamp(0.0, 1.0));
    nearest.map_or(Mix::plain(bands[0].0), across)
}
