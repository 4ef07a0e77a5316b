//! Decides which small regions are parts of the artwork, and which were left by mixing or noise.

use super::label::{Artwork, Mix};
use super::region::{Map, Speck};
use crate::watch;

/// Pixels in the largest speck that is judged, in a clean render of an icon's size and in a noisy image.
const SPECKS: (usize, usize) = (1, 8);

/// In a larger render a speck may have one more pixel for each so many of the image's, up to the size for
/// noise.
const ICON_PIXELS: usize = 256 * 256;

/// Pixels in the largest patch of a poster that is dropped.
const PATCH: usize = 48;

/// Levels from its every neighbour at which a speck is a part, in a clean render and in a noisy image.
/// JPEG's ringing does not reach halfway across the second.
const DISTINCT: (f32, f32) = (40.0, 80.0);

/// The regions of some artwork. With an `area`, every speck up to that size takes the paint of the neighbour
/// that it touches most. Otherwise one that is like a neighbour takes that one's.
pub(super) fn despeckled(artwork: &mut Artwork, area: Option<f64>, aliased: bool) -> Map {
    watch::check();
    let (mut labels, is_clean) = (std::mem::take(&mut artwork.labels), artwork.source.is_clean());
    let size = |label: u32| match area {
        Some(area) => area as usize,
        None if artwork.is_poster(label) => PATCH,
        None if !is_clean => SPECKS.1,
        None if aliased => 0,
        None => (SPECKS.0 + artwork.source.pixels.len() / ICON_PIXELS).min(SPECKS.1),
    };
    let join = |Speck { label, area: pixels, place: (x, y), neighbours }: &Speck| {
        if area.is_some() || artwork.is_poster(*label) {
            return (0..neighbours.len()).max_by_key(|&k| neighbours[k].1);
        }
        let apart = |&k: &usize| {
            (artwork.fill(neighbours[k].0).at(*x, *y) - artwork.fill(*label).at(*x, *y)).norm()
        };
        let nearest = (0..neighbours.len()).min_by_key(|k| apart(k).to_bits())?;
        let distinct = if is_clean { DISTINCT.0 } else { DISTINCT.1 };
        // A lone pixel may be noise, or what three paints leave where they meet.
        let is_stray = *pixels == 1 && (!is_clean || neighbours.len() > 1);
        (is_stray || apart(&nearest) < distinct).then_some(nearest)
    };
    let (map, absorbed) = Map::new(artwork.source.width, &mut labels, size, join);
    artwork.labels = labels;
    absorbed.into_iter().for_each(|i| artwork.set(i, Mix::plain(artwork.labels[i])));
    map
}
