//! Takes out the grey chequer that stands for transparency, where it was saved into the picture.
//!
//! A chequer is a wave along x times a wave along y. Both are learnt from the pixels that show it,
//! so its squares may have any size, and may have been scaled or saved as JPEG.

use super::polarity::LEAST_CONTRAST;
use super::tone::over;
use crate::image::{Image, quantile, sample, to_byte};

/// Pixels along each side of the image that are examined first.
const RIM: usize = 64;

/// The fewest changes between light and dark along each axis.
const FEWEST_CHANGES: usize = 4;

/// The share of the chequer's own pixels that the two waves must explain.
const EXPLAINED: f32 = 0.85;

/// The image with all of its chequer in the lighter grey, if it has one and something on it.
pub(super) fn erased(image: &Image) -> Option<Image> {
    let (width, height) = (image.width, image.height);
    let color = |x: usize, y: usize| over(image.rgba(x, y), [255; 3]).map(f32::from);
    let level = |x: usize, y: usize| color(x, y).into_iter().fold(255.0, f32::min);
    let rim = sample(width, RIM).flat_map(|x| [level(x, 0), level(x, height - 1)]);
    let rim = rim.chain(sample(height, RIM).flat_map(|y| [level(0, y), level(width - 1, y)]));
    let rim: Vec<f32> = rim.collect();
    if rim.iter().all(|&level| level == rim[0]) {
        return None;
    }
    let (dark, light) = (quantile(&rim, 0.3)?, quantile(&rim, 0.7)?);
    let (middle, swing) = (dark.midpoint(light), (light - dark) / 2.0);
    if 2.0 * swing < f32::from(LEAST_CONTRAST) || dark < light / 2.0 {
        return None;
    }
    // From −1 on a dark square to 1 on a light one.
    let seen = |x: usize, y: usize| Some((level(x, y) - middle) / swing).filter(|v| v.abs() < 2.0);
    let wave = |length: usize, other: &[f32], seen: &dyn Fn(usize, usize) -> Option<f32>| {
        let at = |i: usize| {
            let lines = sample(other.len(), RIM)
                .chain([0, other.len() - 1])
                .filter(|&j| other[j].abs() > 0.5);
            let votes: Vec<f32> = lines.filter_map(|j| Some(seen(i, j)? / other[j])).collect();
            quantile(&votes, 0.5).unwrap_or(0.0).clamp(-1.0, 1.0)
        };
        (0..length).map(at).collect::<Vec<f32>>()
    };
    let is_regular = |wave: &[f32]| {
        let runs: Vec<usize> = wave.chunk_by(|a, b| a * b > 0.0).map(<[f32]>::len).collect();
        let even = runs.windows(2).filter(|pair| pair[0] > 2 && pair[0].abs_diff(pair[1]) <= 1);
        let even = even.count();
        even + 2 >= FEWEST_CHANGES && 2 * (even + 2) > runs.len()
    };
    let first: Vec<f32> = (0..height).map(|y| seen(0, y).unwrap_or(0.0)).collect();
    let across = Some(wave(width, &first, &seen)).filter(|wave| is_regular(wave))?;
    let down = Some(wave(height, &across, &|y, x| seen(x, y))).filter(|wave| is_regular(wave))?;
    let across = wave(width, &down, &seen);
    let places = sample(width * height, RIM * RIM).map(|i| (i % width, i / width));
    let errors: Vec<_> = places.map(|(x, y)| Some(seen(x, y)? - across[x] * down[y])).collect();
    let shown = errors.iter().flatten().count();
    let explained = errors.iter().flatten().filter(|error| error.abs() < 0.7).count();
    if shown == errors.len() || (explained as f32) < EXPLAINED * shown as f32 {
        return None;
    }
    Some(Image::from_colors(width, height, |x, y| {
        let ground = middle + swing * across[x] * down[y];
        let around = |at: usize, end: usize| at.saturating_sub(2)..end.min(at + 3);
        let near = around(y, height).flat_map(|y| around(x, width).map(move |x| level(x, y)));
        // The ink hides the chequer as far as it covers the pixel.
        let ink = near.fold(dark - 2.0 * swing, f32::min);
        let bare = ((level(x, y) - ink) / (ground - ink)).min(1.0);
        let [r, g, b] = color(x, y)
            .map(|value| to_byte((value + bare * (light - ground)).min(value.max(light))));
        [r, g, b, 255]
    }))
}
