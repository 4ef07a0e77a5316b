//! Finds the areas that have one colour, though they do not touch.

use super::artwork::{Artwork, Origin};
use crate::color::paint::Fill;
use crate::color::source::tint::{self, Tint};
use crate::watch;

/// The error in levels that no number of pixels takes out of a flat colour, in a clean render and
/// after JPEG, which rounds the mean of each block.
const SYSTEMATIC: (f32, f32) = (0.4, 0.8);

/// The factor by which the colour differences of a small part are less sure than its brightness, after JPEG.
const BLED: f32 = 2.0;

/// Standard deviations within which two flat colours are one.
const SAME: f32 = 3.0;

/// Makes one paint of flat colours that are the same within their errors, wherever they lie. Gives whether
/// any were.
pub(crate) fn same_colors(artwork: &mut Artwork) -> bool {
    watch::check();
    let (areas, source) = (artwork.areas(), &artwork.source);
    let mut order: Vec<usize> = (0..areas.len()).collect();
    order.sort_by_key(|&label| {
        (artwork.paints[label].origin == Origin::Seed, std::cmp::Reverse(areas[label]))
    });
    let (systematic, chroma) =
        if source.is_clean() { (SYSTEMATIC.0, 1.0) } else { (SYSTEMATIC.1, BLED) };
    let (mut leaders, mut has_merged) = ((0..areas.len() as u32).collect::<Vec<_>>(), false);
    let mut flats: Vec<(u32, Tint)> = Vec::new();
    for label in order {
        let paint = &mut artwork.paints[label];
        if paint.fill.is_clear() {
            paint.fill = Fill::Flat(Tint::zeros());
        }
        let Some(own) = paint.fill.flat().filter(|_| paint.origin != Origin::Poster) else {
            continue;
        };
        let random = source.ringing() * (source.correlation() / areas[label].max(1) as f32).sqrt();
        let weights = Tint::new(1.0, chroma, chroma, 1.0)
            .map(|factor| 1.0 / (factor * random).hypot(systematic));
        let known = flats.iter().map(|flat| flat.1.component_mul(&weights));
        match tint::nearest(own.component_mul(&weights), known) {
            (index, distance) if distance <= SAME * SAME => {
                (leaders[label], has_merged) = (flats[index].0, has_merged || areas[label] > 0);
            }
            _ => flats.push((label as u32, own)),
        }
    }
    if has_merged {
        artwork.relabel(&leaders);
    }
    has_merged
}
