//! Merges paints where one explains both at less cost.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::artwork::{Artwork, NONE, Origin, Paint};
use crate::color::paint::{self, Fill, SAMPLES, Sample};
use crate::color::source::tint::{self, Tint};
use crate::image::sample;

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

/// Rounds of merging. Each may halve the number of paints.
const ROUNDS: usize = 10;

/// The error in levels that no number of pixels takes out of a flat colour, in a clean render and
/// after JPEG, which rounds the mean of each block.
const SYSTEMATIC: (f32, f32) = (0.4, 0.8);

/// The factor by which the colour differences of a small part are less sure than its brightness, after JPEG.
const BLED: f32 = 2.0;

/// Standard deviations within which two flat colours are one.
const SAME: f32 = 3.0;

/// The pixel sides between two paints.
#[derive(Default)]
struct Contact {
    length: f32,
    /// The sum of the differences between the paints, in levels.
    steps: f32,
}

/// The pairs of pixels side by side that have different paints.
pub(super) fn sides(artwork: &Artwork) -> Vec<[usize; 2]> {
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

/// Fits the paints that are `stale` again, and merges neighbours that no clear edge parts.
pub(super) fn neighbours(artwork: &mut Artwork, stale: &[bool]) {
    let mut contacts: BTreeMap<[u32; 2], Contact> = BTreeMap::new();
    for [i, j] in sides(artwork) {
        let ((x, y), [a, b]) = (artwork.source.place(i), [artwork.labels[i], artwork.labels[j]]);
        let step = artwork.fill(a).continued(x, y) - artwork.fill(b).continued(x, y);
        let contact = contacts.entry([a.min(b), a.max(b)]).or_default();
        contact.length += 1.0;
        contact.steps += step.norm();
    }
    contacts.retain(|_, contact| contact.steps <= SOFT * contact.length);
    let mut wanted = stale.to_vec();
    contacts.keys().flatten().for_each(|&label| wanted[label as usize] = true);
    if !wanted.contains(&true) {
        return;
    }
    let mut samples = artwork.samples(|label| wanted[label as usize]);
    let source = &artwork.source;
    let refit = |(samples, paint): (&Vec<Sample>, &Paint)| match samples.is_empty()
        || paint.origin == Origin::Seed
    {
        true => paint.fill.clone(),
        false => paint::fit(samples, source, Some(&paint.fill)),
    };
    let mut fills: Vec<Fill> = samples.par_iter().zip(&artwork.paints).map(refit).collect();
    let mut lengths: BTreeMap<[u32; 2], f32> =
        contacts.into_iter().map(|(pair, contact)| (pair, contact.length)).collect();
    let mut leaders: Vec<u32> = (0..fills.len() as u32).collect();
    let mut is_new = vec![true; fills.len()];
    for _ in 0..ROUNDS {
        let joined = |(&pair, &length): (&[u32; 2], &f32)| {
            let mut pair = pair.map(|label| label as usize);
            pair.sort_by(|&a, &b| area(&samples[b]).total_cmp(&area(&samples[a])));
            let [large, small] = pair;
            if !is_new[large] && !is_new[small] || samples[small].is_empty() {
                return None;
            }
            let saved = paint::cost(&fills[small], &samples[small], source) + BORDER * length;
            if area(&samples[small]) < SLIGHT * area(&samples[large]) {
                let gain = saved - paint::error(&fills[large], &samples[small]);
                if gain > 0.0 {
                    return Some((gain / area(&samples[small]), pair, None));
                } else if fills[large].flat().is_some() || area(&samples[small]) < TAIL {
                    return None;
                }
            }
            let saved = saved
                + fills[large].flat().map_or(SHAPE * paint::unit(&samples[large], source), |_| 0.0);
            let both = together(&samples[large], &samples[small]);
            let fill = paint::fit(&both, source, Some(&fills[large]));
            // Costs are compared on the same samples, or chance would decide.
            let all = [&samples[large][..], &samples[small]].concat();
            let gain = paint::cost(&fills[large], &samples[large], source) + saved
                - paint::cost(&fill, &all, source);
            (gain > 0.0).then(|| (gain / area(&samples[small]), pair, Some((both, fill))))
        };
        let mut merges: Vec<_> = lengths.par_iter().filter_map(joined).collect();
        if merges.is_empty() {
            break;
        }
        merges.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut has_changed = vec![false; fills.len()];
        is_new.fill(false);
        for (_, [stays, goes], refitted) in merges {
            if has_changed[stays] || has_changed[goes] {
                (is_new[stays], is_new[goes]) = (true, true);
                continue;
            }
            (leaders[goes], has_changed[goes], is_new[goes]) = (stays as u32, true, true);
            if let Some(refitted) = refitted {
                (samples[stays], fills[stays]) = refitted;
                (has_changed[stays], is_new[stays]) = (true, true);
            }
        }
        for k in 0..leaders.len() {
            while leaders[k] != leaders[leaders[k] as usize] {
                leaders[k] = leaders[leaders[k] as usize];
            }
        }
        for (pair, length) in std::mem::take(&mut lengths) {
            let [a, b] = pair.map(|label| leaders[label as usize]);
            if a != b {
                *lengths.entry([a.min(b), a.max(b)]).or_default() += length;
            }
        }
    }
    for (paint, fill) in artwork.paints.iter_mut().zip(fills) {
        paint.fill = fill;
    }
    artwork.relabel(&leaders);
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

/// Makes one paint of flat colours that are the same within their errors, wherever they lie. Gives whether
/// any were.
pub(crate) fn same_colors(artwork: &mut Artwork) -> bool {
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
