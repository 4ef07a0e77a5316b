//! Gives the letters a common baseline, x-height and cap height.
//!
//! Letters whose feet or heads a designer draws at one height form a zone. Round ones have zones of
//! their own, so their overshoot is shared and kept.

use kurbo::{Affine, BezPath, Rect, Shape};

use crate::numeric::median::median;

const FLAT_CAPITALS: &str = "BDEFHIKLMNPRTXYZБВГЕЖИКМНПРТХЧШЫЬЯΒΓΕΖΗΙΚΜΝΞΠΡΣΤΧ";

/// A serif may be cupped, with its tips under the baseline and its arch on it. Arches count if they are
/// this many x-heights high, in this many letters. Less is the measure's error.
const CUPPED: (f64, usize) = (0.0034, 6);

/// The zones of feet. The first three are flat.
const FEET: [&str; 7] = [
    "ABDEFHIKLMPRTXYZАБВГЕЖИКМНПРТХЧШЫЬЯΑΒΓΔΕΖΗΙΚΛΜΞΠΡΣΤΧ",
    "hiklmnrxzвгжикмнптхчшыья",
    "12",
    "CGOSUОСЗЭΘΟ",
    "ceosеосзэο",
    "035689",
    "pq",
];

/// The zones of heads.
const HEADS: [&str; 7] =
    [FLAT_CAPITALS, "vwxyzвгжикмнптхчшыья", "CGOQSОСЗЭΘΟ", "aceosаеосзэο", "bdhkl", "02389", "mnr"];

/// A letter joins its zone if it is within the first share of the x-height of it, and the second more
/// for a lone impression, which may sit off the line. Any farther, it was drawn so.
const REACH: (f64, f64) = (0.006, 0.022);

/// A glyph's outline with y down, and what is known of it.
pub(super) struct Drawn<'a> {
    pub says: &'a str,
    pub path: &'a mut BezPath,
    pub impressions: usize,
    /// How far above its lowest point the ink under its stems ends.
    pub arch: Option<f64>,
}

/// Heights above the baseline.
pub(super) struct Heights {
    pub capitals: Option<f64>,
    pub small: Option<f64>,
    /// The y that the baseline had.
    pub baseline: f64,
}

/// Moves and stretches the glyphs, by a fraction of a pixel, into their zones and onto y = 0.
pub(super) fn align(glyphs: &mut [Drawn], x_height: f64) -> Heights {
    let boxes: Vec<Rect> = glyphs.iter().map(|glyph| glyph.path.bounding_box()).collect();
    let is_in =
        |glyph: &Drawn, zone: &str| glyph.says.chars().count() == 1 && zone.contains(glyph.says);
    let level = |zone: &str, side: fn(&Rect) -> f64| {
        median(
            glyphs
                .iter()
                .zip(&boxes)
                .filter(|(glyph, _)| is_in(glyph, zone))
                .map(|(_, bounds)| side(bounds)),
        )
    };
    let (mut feet, heads) = (
        FEET.map(|zone| level(zone, |bounds| bounds.y1)),
        HEADS.map(|zone| level(zone, |bounds| bounds.y0)),
    );
    // A few rare capitals tell the line worse than the small letters do.
    let is_few = glyphs.iter().filter(|glyph| is_in(glyph, FEET[0])).count() < CUPPED.1;
    if let [Some(capitals), Some(small), ..] = &mut feet
        && is_few
        && (*capitals - *small).abs() < 2.0 * REACH.0 * x_height
    {
        *capitals = *small;
    }
    let flat = feet[..3].iter().flatten().next().copied().unwrap_or(0.0);
    // Flat feet are one zone, unless they plainly differ, as those of an italic do.
    for foot in
        feet[..3].iter_mut().flatten().filter(|foot| (**foot - flat).abs() < REACH.0 * x_height)
    {
        *foot = flat;
    }
    for (glyph, bounds) in glyphs.iter_mut().zip(boxes) {
        let reach = (REACH.0 + REACH.1 / (glyph.impressions as f64).sqrt()) * x_height;
        let pull = |zones: &[&str], levels: &[Option<f64>], own: f64| {
            let level = zones
                .iter()
                .zip(levels)
                .find(|(zone, _)| is_in(glyph, zone))
                .and_then(|(_, level)| *level);
            level.map(|level| level - own).filter(|pull| pull.abs() < reach)
        };
        let (foot, head) = (pull(&FEET, &feet, bounds.y1), pull(&HEADS, &heads, bounds.y0));
        // With one end in a zone it sat off the line, and moves as a whole.
        let [foot, head] = [foot.or(head), head.or(foot)].map(Option::unwrap_or_default);
        let stretch = 1.0 + (foot - head) / bounds.height().max(1.0);
        glyph.path.apply_affine(Affine::new([
            1.0,
            0.0,
            0.0,
            stretch,
            0.0,
            bounds.y1 * (1.0 - stretch) + foot,
        ]));
    }
    let arches: Vec<_> = glyphs
        .iter()
        .filter(|glyph| is_in(glyph, FEET[0]))
        .filter_map(|glyph| glyph.arch)
        .collect();
    let arch = median(arches.iter().copied()).filter(|_| arches.len() >= CUPPED.1);
    let baseline = flat - arch.filter(|&arch| arch > CUPPED.0 * x_height).unwrap_or(0.0);
    glyphs
        .iter_mut()
        .for_each(|glyph| glyph.path.apply_affine(Affine::translate((0.0, -baseline))));
    let height = |flat: usize, round: usize| heads[flat].or(heads[round]).map(|y| baseline - y);
    Heights { capitals: height(0, 2), small: height(1, 3), baseline }
}
