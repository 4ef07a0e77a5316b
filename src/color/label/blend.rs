//! Smooths the borders at which two paints meet without an edge, before they are drawn in flat colours.

use super::artwork::{Artwork, Mix};
use super::merge;
use crate::image::Bits;

/// Levels under which the step between two gradients is no edge.
const STEP: f32 = 14.0;

/// Pixels to each side over which such a border is smoothed.
const VOTE: i32 = 5;

/// Levels within which a pixel near such a border is of the same shading, and not beyond an edge.
const ALIKE: f32 = 26.0;

/// The pixels at which two paints meet with hardly a step.
pub(super) fn find(artwork: &Artwork) -> Bits {
    let mut blended = Bits::new(artwork.source.width, artwork.source.height);
    for side in merge::sides(artwork) {
        let places = side.map(|i| artwork.source.place(i));
        let [a, b] = side.map(|i| artwork.fill(artwork.labels[i]).at(places[0].0, places[0].1));
        let is_shaded = side.iter().any(|&i| artwork.fill(artwork.labels[i]).flat().is_none());
        if is_shaded && (a - b).norm() < STEP {
            places.into_iter().for_each(|(x, y)| blended.set(x as usize, y as usize));
        }
    }
    blended
}

/// Gives each pixel near the `blended` ones the commonest paints around it. A border there could have lain
/// anywhere, so it is ragged, and in flat colours that would show.
pub(super) fn smooth(artwork: &mut Artwork, blended: &Bits) {
    let (near, source) = (blended.dilated(VOTE as usize), &artwork.source);
    let vote = |(x, y): (i32, i32)| {
        let mut votes: Vec<(u32, f32)> = Vec::new();
        let own = artwork.mix(source.index(x, y));
        let is_alike =
            |&(dx, dy): &(i32, i32)| (source.at(x + dx, y + dy) - source.at(x, y)).norm() < ALIKE;
        let around = (-VOTE..=VOTE).flat_map(|dy| (-VOTE..=VOTE).map(move |dx| (dx, dy)));
        if ![(-1, 0), (1, 0), (0, -1), (0, 1)].iter().all(is_alike) {
            return own;
        }
        for (dx, dy) in around.filter(is_alike) {
            let mix = artwork.mix(source.index(x + dx, y + dy));
            let weight = (VOTE + 1 - dx.abs()) * (VOTE + 1 - dy.abs());
            for (label, share) in [(mix.major, !mix.share), (mix.minor, mix.share)] {
                let known = votes.iter().position(|vote| vote.0 == label).unwrap_or_else(|| {
                    votes.push((label, 0.0));
                    votes.len() - 1
                });
                votes[known].1 += weight as f32 * f32::from(share);
            }
        }
        votes.sort_by(|a, b| b.1.total_cmp(&a.1));
        // From one pixel to the next the votes change by one part in the window's reach, and an edge wholly.
        match votes[..] {
            [first, second, ..] => Mix::of(
                first.0,
                second.0,
                (0.5 + (VOTE + 1) as f32 * (second.1 / (first.1 + second.1) - 0.5)).max(0.0),
            ),
            _ => own,
        }
    };
    let places =
        (0..source.height).flat_map(|y| near.runs(y).flatten().map(move |x| (x as i32, y as i32)));
    let mixes: Vec<(usize, Mix)> =
        places.map(|(x, y)| (source.index(x, y), vote((x, y)))).collect();
    mixes.into_iter().for_each(|(i, mix)| artwork.set(i, mix));
}
