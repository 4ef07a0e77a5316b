//! Gives the artwork the paints that the user asked for.

use std::collections::HashMap;

use super::artwork::{Artwork, Mix, Origin, Paint};
use super::bands::{self, Bands};
use super::blend;
use super::palette::{self, Swatch};
use crate::color::paint::Fill;
use crate::color::source::tint::{self, Tint};
use crate::options::Palette;
use crate::warning::Warning;

/// The least levels between the colours of bands, when any number of colours may be used. A step of this
/// size is plain to see, but its halves hardly are.
const BAND: f32 = 14.0;

/// Steps into which a gradient is cut to count its colours.
const STEPS: usize = 48;

/// The share of the frame that a ground has, at the least.
const GROUND: f32 = 0.5;

/// The paint that lies along most of the frame, if one does. It may be clear.
pub(crate) fn ground(artwork: &Artwork) -> Option<u32> {
    let (width, height) = (artwork.source.width, artwork.source.height);
    let rows = (0..width).flat_map(|x| [x, (height - 1) * width + x]);
    let frame = rows.chain((0..height).flat_map(|y| [y * width, y * width + width - 1]));
    let mut counts = vec![0; artwork.paints.len()];
    frame.for_each(|i| counts[artwork.labels[i] as usize] += 1);
    let ground = (0..counts.len()).max_by_key(|&label| counts[label])?;
    (counts[ground] as f32 > GROUND * (2 * (width + height)) as f32).then_some(ground as u32)
}

/// Puts the flat colours of a `palette` in place of the artwork's own paints, and makes the `ground` clear.
/// Gives what each label is then drawn in, and what was lost.
pub(crate) fn flatten(
    artwork: &mut Artwork,
    palette: &Palette,
    ground: Option<u32>,
) -> (Vec<Fill>, Vec<Warning>) {
    let areas = artwork.areas();
    let is_drawn = |&label: &u32| {
        areas[label as usize] > 0 && Some(label) != ground && !artwork.fill(label).is_clear()
    };
    let drawn: Vec<u32> = (0..areas.len() as u32).filter(is_drawn).collect();
    let fills = || drawn.iter().map(|&label| (artwork.fill(label), areas[label as usize]));
    let colors = colors(fills(), palette);
    let chosen = |own: Tint| {
        let own = if *palette == Palette::Auto { Some(own) } else { solid(own) };
        let nearest = own.and_then(|own| colors.get(tint::nearest(own, colors.iter().copied()).0));
        nearest.copied().unwrap_or_default()
    };
    let (mut targets, mut known) = (Vec::new(), HashMap::new());
    let mut bands_of = |(label, Paint { fill, origin }): (u32, &Paint)| -> Bands {
        let stretches = match fill {
            _ if Some(label) == ground => vec![(Tint::zeros(), f32::MAX)],
            Fill::Flat(own) if *palette == Palette::Auto => vec![(tint::rounded(*own), f32::MAX)],
            Fill::Flat(own) => vec![(chosen(*own), f32::MAX)],
            Fill::Ramp(ramp) => bands::cut(ramp, chosen),
        };
        let mut label_of = |tint: Tint| {
            *known.entry((tint.map(f32::to_bits).data.0, *origin == Origin::Poster)).or_insert_with(
                || {
                    targets.push(Paint { fill: Fill::Flat(tint), origin: *origin });
                    targets.len() as u32 - 1
                },
            )
        };
        stretches.into_iter().map(|(tint, end)| (label_of(tint), end)).collect()
    };
    let bands: Vec<Bands> = (0..).zip(&artwork.paints).map(&mut bands_of).collect();
    let is_used = |color: &Tint| {
        let mut all = drawn.iter().flat_map(|&label| &bands[label as usize]);
        all.any(|band| targets[band.0 as usize].fill.flat() == Some(*color))
    };
    let warnings = [
        (fills().any(|(fill, _)| fill.flat().is_none()), Warning::ShadingFlattened),
        (
            *palette != Palette::Auto && fills().any(|(fill, _)| !fill.is_opaque()),
            Warning::OpacityFlattened,
        ),
        (matches!(palette, Palette::Fixed(_)) && !colors.iter().all(is_used), Warning::ColorUnused),
    ];
    let warnings =
        warnings.into_iter().filter_map(|(holds, warning)| holds.then_some(warning)).collect();
    (apply(artwork, &areas, &bands, targets), warnings)
}

/// The colours that some fills, each with its area, may take.
fn colors<'a>(fills: impl Iterator<Item = (&'a Fill, usize)>, palette: &Palette) -> Vec<Tint> {
    let swatches = |(fill, area): (&Fill, usize)| -> Vec<Swatch> {
        match fill {
            Fill::Flat(tint) => vec![(*tint, area as f32)],
            Fill::Ramp(ramp) => {
                bands::steps(ramp, STEPS).map(|step| (step.0, area as f32 / STEPS as f32)).collect()
            }
        }
    };
    let swatches = fills.flat_map(swatches);
    match palette {
        Palette::Auto => palette::spaced(
            swatches.map(|(tint, area)| (tint::rounded(tint), area)).collect(),
            BAND,
        ),
        Palette::Count(count) => palette::reduce(
            swatches.filter_map(|(tint, area)| Some((solid(tint)?, area))).collect(),
            *count,
            1.0,
        ),
        Palette::Fixed(colors) => colors.iter().copied().map(tint::of_color).collect(),
    }
}

/// The opaque colour of a tint, if it is at least half opaque.
fn solid(tint: Tint) -> Option<Tint> {
    (tint.w >= 128.0).then(|| tint::rounded(tint * (255.0 / tint.w)))
}

/// Gives the pixels of each paint the `targets` of its `bands`. Gives what each label is then drawn in.
fn apply(
    artwork: &mut Artwork,
    areas: &[usize],
    bands: &[Bands],
    targets: Vec<Paint>,
) -> Vec<Fill> {
    let mut used: Vec<&Bands> =
        bands.iter().zip(areas).filter(|paint| *paint.1 > 0).map(|paint| paint.0).collect();
    used.sort_unstable_by_key(|bands| bands[0].0);
    if used.iter().all(|bands| bands.len() == 1)
        && used.windows(2).all(|pair| pair[0][0].0 != pair[1][0].0)
    {
        // The same areas in other colours: their edges are still found in the pixels themselves.
        return bands.iter().map(|bands| targets[bands[0].0 as usize].fill.clone()).collect();
    }
    let blended = blend::find(artwork);
    for i in 0..artwork.labels.len() {
        let (Mix { major, minor, share }, (x, y)) = (artwork.mix(i), artwork.source.place(i));
        let [own, other] = [major, minor]
            .map(|label| bands::mix(artwork.fill(label), &bands[label as usize], x, y));
        let is_edge = share > own.share && other.major != own.major;
        artwork.set(
            i,
            if is_edge { Mix { major: own.major, minor: other.major, share } } else { own },
        );
    }
    (artwork.paints, artwork.is_repainted) = (targets, true);
    blend::smooth(artwork, &blended);
    artwork.paints.iter().map(|paint| paint.fill.clone()).collect()
}
