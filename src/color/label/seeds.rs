//! Explains the pixels outside the insides, and gives a paint to each part that nothing explains.

use std::collections::VecDeque;

use rayon::prelude::*;

use super::artwork::{Artwork, Mix, NONE, Origin};
use super::mixes::{self, Explained};
use crate::color::paint::{FITS, Fill};
use crate::color::source::tint::{self, Tint};
use crate::watch;

/// What a new part must save within two pixels of its seed, in squared standard deviations.
const PART: f32 = 200.0;

/// The least share of a known colour in the purest pixel of a part that is given that colour.
const THINNEST: f32 = 0.5;

/// Squared standard deviations within which that pixel must be a mix of the known colour. With so many to
/// choose from, this is stricter than for other mixes.
const CLOSE: f32 = 6.0;

/// The commonest colours that a new part tries before it gets one of its own.
const KNOWN: usize = 48;

/// The misfit of a pixel with no paint near it.
const LOST: f32 = 1e6;

/// The pixels on edges and in thin parts, while they are explained.
pub(super) struct Edges<'a> {
    artwork: &'a mut Artwork,
    /// For each pixel, its squared distance from its mix in standard deviations.
    misfits: Vec<f32>,
    /// Colours that a part may have although none of its pixels is pure.
    known: Vec<Tint>,
    /// Whether every paint is opaque or clear.
    is_solid: bool,
    /// The pixels that the latest part has changed, and what they were.
    changes: Vec<(usize, Mix)>,
}

impl<'a> Edges<'a> {
    /// Explains `pixels` by the paints that there are. The `wanted` colours are tried first.
    pub fn new(artwork: &'a mut Artwork, pixels: &[usize], wanted: &[Tint]) -> Self {
        let first = |&i: &usize| mixes::explain(artwork, i, &mixes::near(artwork, i, |_| false));
        let firsts: Vec<_> = pixels.par_iter().with_min_len(256).map(first).collect();
        let mut edges = Self::doubting(artwork, &[]);
        edges.known.splice(..0, wanted.iter().copied());
        for (&i, first) in pixels.iter().zip(firsts) {
            let (mix, misfit) = first.unwrap_or((Mix::plain(NONE), LOST));
            edges.artwork.set(i, mix);
            edges.misfits[i] = misfit;
        }
        edges.spread(pixels.iter().copied().filter(|&i| !edges.is_explained(i)).collect(), None);
        edges
    }

    /// Takes all pixels as explained but the `doubtful`.
    pub fn doubting(artwork: &'a mut Artwork, doubtful: &[usize]) -> Self {
        let mut misfits = vec![0.0; artwork.labels.len()];
        doubtful.iter().for_each(|&i| misfits[i] = 2.0 * FITS * FITS);
        let is_solid =
            artwork.paints.iter().all(|paint| paint.fill.is_opaque() || paint.fill.is_clear());
        Self { misfits, is_solid, known: commonest(artwork), artwork, changes: Vec::new() }
    }

    /// Starts a part at a pixel that is still in doubt, in a colour that is none of those that it was taken
    /// to be a mix of. Gives the pixels that this changed, and what they were.
    pub fn replant(&mut self, seed: usize) -> Option<Vec<(usize, Mix)>> {
        (!self.is_explained(seed)).then(|| {
            self.plant(seed, true);
            std::mem::take(&mut self.changes)
        })
    }

    /// Starts a part at each of `pixels` that is far from explained, the farthest first.
    pub fn sow(&mut self, pixels: &[usize]) {
        let mut left: Vec<usize> =
            pixels.iter().copied().filter(|&i| !self.is_explained(i)).collect();
        // A pixel that no paint is near may be a mix itself, so the most extreme of those come first.
        let urgency =
            |i: usize| if self.misfits[i] == LOST { self.ridge(i) } else { self.misfits[i] };
        left.sort_by_cached_key(|&i| std::cmp::Reverse(urgency(i).to_bits()));
        for seed in left {
            let (x, y) = self.artwork.source.place(seed);
            let window = (-2..=2).flat_map(|dy| (-2..=2).map(move |dx| (x + dx, y + dy)));
            let misfits = window.map(|(x, y)| self.misfits[self.artwork.source.index(x, y)]);
            let gain = || misfits.map(|misfit| (misfit - FITS * FITS).max(0.0)).sum::<f32>();
            if !self.is_explained(seed) && gain() >= PART {
                self.plant(seed, false);
            }
        }
    }

    /// Gives a pixel a paint of its own, and lets those around it take that paint up. If it `is_trial`,
    /// its colour is none of those near it.
    fn plant(&mut self, seed: usize, is_trial: bool) {
        watch::check();
        let (x, y) = self.artwork.source.place(seed);
        let (own, weights) = (self.artwork.source.at(x, y), self.artwork.source.edge_weights(x, y));
        let near = mixes::near(self.artwork, seed, |i| self.is_explained(i));
        let scaled = |tint: Tint| tint.component_mul(&weights);
        let mix = self.artwork.mix(seed);
        let is_near = |color: Tint| {
            let mut labels = near.iter().map(|paint| paint.0).chain([mix.major, mix.minor]);
            labels.any(|label| scaled(self.artwork.fill(label).at(x, y) - color).norm() <= FITS)
        };
        let known = self.known.iter().filter(|&&color| !(is_trial && is_near(color)));
        let pairs = known.flat_map(|&color| near.iter().map(move |paint| (color, paint.0)));
        let diluted = pairs.filter_map(|(color, label)| {
            let (share, misfit) =
                tint::unmix(scaled(own), scaled(self.artwork.fill(label).at(x, y)), scaled(color));
            (share >= THINNEST && misfit <= CLOSE).then_some((color, label, share))
        });
        // Where nothing else is partly transparent, such a pixel is partly covered.
        let clear = near
            .iter()
            .find(|paint| self.is_solid && own.w > 0.0 && self.artwork.fill(paint.0).is_clear());
        let covered =
            clear.map(|paint| (tint::rounded(own * (255.0 / own.w)), paint.0, own.w / 255.0));
        let best = diluted.max_by(|a, b| a.2.total_cmp(&b.2)).or(covered);
        let color = best.map_or(own, |best| best.0);
        let label = self.artwork.add(Fill::Flat(color), Origin::Seed);
        self.known.extend(
            (!self.known.contains(&color) && self.known.len() < 2 * KNOWN).then_some(color),
        );
        self.changes = vec![(seed, mix)];
        self.artwork.set(
            seed,
            best.map_or(Mix::plain(label), |(_, other, share)| Mix::of(other, label, share)),
        );
        self.misfits[seed] = 0.0;
        self.spread(self.artwork.source.around(seed).collect(), is_trial.then_some(label));
    }

    fn is_explained(&self, index: usize) -> bool {
        self.misfits[index] <= FITS * FITS
    }

    /// The squared height of a pixel over both its sides, in standard deviations.
    fn ridge(&self, index: usize) -> f32 {
        let (source, (x, y)) = (&self.artwork.source, self.artwork.source.place(index));
        let height = |(dx, dy): (i32, i32)| {
            let [a, b] = [-1, 1].map(|side| {
                (source.at(x, y) - source.at(x + side * dx, y + side * dy))
                    .component_mul(&source.weights(x, y))
            });
            a.dot(&b)
        };
        [(1, 0), (0, 1), (2, 0), (0, 2)].map(height).into_iter().fold(0.0, f32::max)
    }

    /// Explains pixels again with the paints of their neighbours, and goes on wherever that helps. A paint
    /// on `trial` is preferred, and only mixes with it count.
    fn spread(&mut self, mut queue: VecDeque<usize>, trial: Option<u32>) {
        watch::check();
        while let Some(index) = queue.pop_front() {
            if self.misfits[index] <= 1.0 {
                continue;
            }
            let mut near = mixes::near(self.artwork, index, |i| self.is_explained(i));
            near.iter_mut().filter(|paint| Some(paint.0) == trial).for_each(|paint| paint.1 = 0.0);
            let is_better = |(mix, misfit): &Explained| {
                *misfit < self.misfits[index] - 1.0
                    && trial.is_none_or(|label| mix.share_of(label) > 0)
            };
            if let Some((mix, misfit)) =
                mixes::explain(self.artwork, index, &near).filter(is_better)
            {
                self.changes.push((index, self.artwork.mix(index)));
                self.artwork.set(index, mix);
                self.misfits[index] = misfit;
                queue
                    .extend(self.artwork.source.around(index).filter(|_| self.is_explained(index)));
            }
        }
    }
}

/// The different flat colours of the largest areas.
fn commonest(artwork: &Artwork) -> Vec<Tint> {
    let mut paints: Vec<_> = artwork.paints.iter().zip(artwork.areas()).collect();
    paints.retain(|&(paint, area)| paint.origin != Origin::Poster && area > 0);
    paints.sort_by_key(|paint| std::cmp::Reverse(paint.1));
    let mut colors: Vec<Tint> = Vec::new();
    for color in paints.into_iter().filter_map(|paint| paint.0.fill.flat()) {
        if colors.len() < KNOWN && tint::nearest(color, colors.iter().copied()).1 > FITS * FITS {
            colors.push(color);
        }
    }
    colors
}
