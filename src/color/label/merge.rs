//! Merges paints where one explains both at less cost.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::artwork::{Artwork, NONE, Origin, Paint};
use crate::color::paint::{self, Fill, SAMPLES, Sample};
use crate::color::source::Source;
use crate::image::sample;
use crate::watch;

/// Levels by which two paints may differ along their border and still be tried as one.
const SOFT: f32 = 24.0;

/// What a pixel's length of border costs, in squared standard deviations.
const BORDER: f32 = 4.0;

/// An area under this share of another's hardly changes that one's paint, so it is not fitted again.
const SLIGHT: f32 = 0.02;

/// Pixels from which a slight area may still be the end of a gradient, and get a stop.
const TAIL: f32 = 12.0;

/// The parameters that a second shape beside a gradient counts as: more than the stop that replaces it.
const SHAPE: f32 = 3.0;

/// The factor by which a paint that is fitted again may cost more than the old one.
const REFIT: f32 = 1.5;

/// Rounds of merging. Each may halve the number of paints.
const ROUNDS: usize = 10;

/// The pixel sides between each two paints, the lower label first.
type Contacts = BTreeMap<[u32; 2], f32>;

/// A paint while it may be merged.
struct Area {
    fill: Fill,
    samples: Vec<Sample>,
}

/// One paint taking in another.
struct Merge {
    /// What it saves for each pixel that goes.
    gain: f32,
    stays: usize,
    goes: usize,
    /// The paint of both, unless it is the one that stays.
    refitted: Option<Fill>,
}

/// The pairs of pixels side by side that have different paints.
pub(super) fn sides(artwork: &Artwork) -> Vec<[usize; 2]> {
    watch::check();
    let (labels, width) = (&artwork.labels, artwork.source.width);
    let mut sides = Vec::new();
    for (y, row) in labels.chunks(width).enumerate() {
        let beside = row.windows(2).enumerate().filter(|(_, pair)| pair[0] != pair[1]);
        sides.extend(beside.map(|(x, _)| [y * width + x, y * width + x + 1]));
        let below = row
            .iter()
            .zip(&labels[(y + 1) * width..])
            .enumerate()
            .filter(|(_, pair)| pair.0 != pair.1);
        sides.extend(below.map(|(x, _)| [y * width + x, (y + 1) * width + x]));
    }
    sides.retain(|side| side.iter().all(|&i| labels[i] != NONE && !artwork.is_poster(labels[i])));
    sides
}

/// The contacts that no clear edge runs along.
fn soft_contacts(artwork: &Artwork) -> Contacts {
    let mut sums: BTreeMap<[u32; 2], (f32, f32)> = BTreeMap::new();
    for [i, j] in sides(artwork) {
        let ((x, y), [a, b]) = (artwork.source.place(i), [artwork.labels[i], artwork.labels[j]]);
        let step = artwork.fill(a).continued(x, y) - artwork.fill(b).continued(x, y);
        let (length, steps) = sums.entry([a.min(b), a.max(b)]).or_default();
        (*length, *steps) = (*length + 1.0, *steps + step.norm());
    }
    let soft = sums.into_iter().filter(|(_, (length, steps))| *steps <= SOFT * length);
    soft.map(|(pair, (length, _))| (pair, length)).collect()
}

/// Fits the paints that are `stale` again, and merges neighbours that no clear edge parts.
pub(super) fn neighbours(artwork: &mut Artwork, stale: &[bool]) {
    watch::check();
    let (contacts, mut wanted) = (soft_contacts(artwork), stale.to_vec());
    contacts.keys().flatten().for_each(|&label| wanted[label as usize] = true);
    if !wanted.contains(&true) {
        return;
    }
    let refit = |(samples, Paint { fill, origin }): (Vec<Sample>, &Paint)| {
        let is_open = !samples.is_empty() && *origin != Origin::Seed;
        let cost = |fill: &Fill| paint::cost(fill, &samples, &artwork.source);
        // A fit overlooks strays, and those may be a whole part that the old paint explains.
        let refitted = is_open.then(|| paint::fit(&samples, &artwork.source, Some(fill)));
        let fill =
            refitted.filter(|new| cost(new) <= REFIT * cost(fill)).unwrap_or_else(|| fill.clone());
        Area { fill, samples }
    };
    let samples = artwork.samples(|label| wanted[label as usize]);
    let mut areas: Vec<Area> = samples.into_par_iter().zip(&artwork.paints).map(refit).collect();
    let leaders = merge_all(&mut areas, contacts, &artwork.source);
    artwork.paints.iter_mut().zip(areas).for_each(|(paint, area)| paint.fill = area.fill);
    artwork.relabel(&leaders);
}

/// Merges areas for as long as that pays, the best first. Gives the one that each is then part of.
fn merge_all(areas: &mut [Area], mut contacts: Contacts, source: &Source) -> Vec<u32> {
    let mut leaders: Vec<u32> = (0..areas.len() as u32).collect();
    // Whether an area has a contact that has not been judged as it now is.
    let mut is_new = vec![true; areas.len()];
    for _ in 0..ROUNDS {
        let open = contacts
            .par_iter()
            .filter(|(pair, _)| pair.iter().any(|&label| is_new[label as usize]));
        let mut merges: Vec<Merge> =
            open.filter_map(|(&pair, &length)| judge(areas, pair, length, source)).collect();
        if merges.is_empty() {
            break;
        }
        merges.sort_by(|a, b| b.gain.total_cmp(&a.gain));
        let mut has_changed = vec![false; areas.len()];
        is_new.fill(false);
        for Merge { stays, goes, refitted, .. } in merges {
            (is_new[stays], is_new[goes]) = (true, true);
            if has_changed[stays] || has_changed[goes] {
                continue;
            }
            (leaders[goes], has_changed[goes]) = (stays as u32, true);
            if let Some(fill) = refitted {
                areas[stays] =
                    Area { fill, samples: together(&areas[stays].samples, &areas[goes].samples) };
                has_changed[stays] = true;
            }
        }
        for k in 0..leaders.len() {
            while leaders[k] != leaders[leaders[k] as usize] {
                leaders[k] = leaders[leaders[k] as usize];
            }
        }
        for (pair, length) in std::mem::take(&mut contacts) {
            let [a, b] = pair.map(|label| leaders[label as usize]);
            if a != b {
                *contacts.entry([a.min(b), a.max(b)]).or_default() += length;
            }
        }
    }
    leaders
}

/// The merge of two areas with a border of some `length`, if it pays.
fn judge(areas: &[Area], pair: [u32; 2], length: f32, source: &Source) -> Option<Merge> {
    watch::check();
    let mut pair = pair.map(|label| label as usize);
    pair.sort_by(|&a, &b| area(&areas[b].samples).total_cmp(&area(&areas[a].samples)));
    let ([stays, goes], [large, small]) = (pair, pair.map(|label| &areas[label]));
    let pixels = Some(area(&small.samples)).filter(|&pixels| pixels > 0.0)?;
    let merge = |gain: f32, refitted| {
        (gain > 0.0).then(|| Merge { gain: gain / pixels, stays, goes, refitted })
    };
    let saved = paint::cost(&small.fill, &small.samples, source) + BORDER * length;
    let is_shaded = large.fill.flat().is_none();
    if pixels < SLIGHT * area(&large.samples) {
        let absorbed = merge(saved - paint::error(&large.fill, &small.samples), None);
        if absorbed.is_some() || !is_shaded || pixels < TAIL {
            return absorbed;
        }
    }
    let shape = if is_shaded { SHAPE * paint::unit(&large.samples, source) } else { 0.0 };
    let all = [&large.samples[..], &small.samples].concat();
    let fill = paint::fit(&all, source, Some(&large.fill));
    let apart = paint::cost(&large.fill, &large.samples, source) + saved + shape;
    merge(apart - paint::cost(&fill, &all, source), Some(fill))
}

fn area(samples: &[Sample]) -> f32 {
    samples.iter().map(|sample| sample.area).sum()
}

/// The samples of two areas, with the more numerous thinned so that there are not too many.
fn together(a: &[Sample], b: &[Sample]) -> Vec<Sample> {
    let (few, many) = if a.len() < b.len() { (a, b) } else { (b, a) };
    let thinned = |samples: &[Sample], most: usize| -> Vec<Sample> {
        let kept: Vec<Sample> = sample(samples.len(), most).map(|k| samples[k]).collect();
        let factor = area(samples) / area(&kept).max(f32::MIN_POSITIVE);
        kept.into_iter().map(|sample| Sample { area: sample.area * factor, ..sample }).collect()
    };
    let mut both = thinned(few, SAMPLES / 2);
    both.extend(thinned(many, SAMPLES - both.len()));
    both
}
