//! Puts the colours in order, and runs each on under those above it so that no seam shows.
//!
//! A renderer blends each shape by its share of a screen pixel, so two that only abut let the page
//! through. Here a colour runs one pixel under its later neighbours. Once the image is enlarged, a screen
//! pixel lies on at most 2 × 2 of the image's, and the lowest colour among those covers them all. For a
//! reduced image, the lowest colour of each opaque patch lies under the whole of it.
//!
//! Running every colour under all later ones would close the seams too, but would fringe each edge with
//! colours that are nowhere near it.

use std::cmp::Reverse;
use std::ops::Range;

use super::labels::{Labels, Rgba};
use crate::image::{Bits, Patches};
use crate::watch;

/// Pixels side by side, and their row.
type Span = (usize, Range<usize>);

#[derive(Clone, Default)]
struct Layer {
    color: Rgba,
    own: Vec<Span>,
    /// The opaque patches of which this is the lowest colour.
    base: Vec<Span>,
}

pub(super) struct Stack {
    /// From the bottom up.
    layers: std::vec::IntoIter<Layer>,
    /// The opaque pixels of the layers that are still to come. Only these hide what runs under them.
    above: Bits,
}

impl Stack {
    pub fn new(labels: &Labels) -> Self {
        let mut layers: Vec<Layer> =
            labels.colors.iter().map(|&color| Layer { color, ..Layer::default() }).collect();
        let mut opaque = Bits::new(labels.width, labels.height);
        for (label, y, xs) in labels.painted_runs() {
            let layer = &mut layers[usize::from(label)];
            if layer.color[3] == 255 {
                opaque.fill(y, xs.clone());
            }
            layer.own.push((y, xs));
        }
        let patches = Patches::of(&opaque, false);
        let label = |x: usize, y: usize| usize::from(labels.pixels[y * labels.width + x]);
        let mut rims = vec![0usize; layers.len()];
        for run in &patches.runs {
            run.border(&opaque).for_each(|x| rims[label(x, run.y)] += 1);
        }
        // The lowest colour tints the soft edge of a patch, so it is the one that has most of that edge.
        let rank = |label: usize| {
            let area: usize = layers[label].own.iter().map(|span| span.1.len()).sum();
            (layers[label].color[3] == 255, Reverse((rims[label], area)), label)
        };
        let ranks: Vec<_> = (0..layers.len()).map(rank).collect();
        let lowest = patches.tally(|lowest: &mut Option<usize>, run| {
            let all = run.xs.clone().map(|x| label(x, run.y)).chain(*lowest);
            *lowest = all.min_by_key(|&label| ranks[label]);
        });
        for run in patches.runs {
            if let Some(label) = lowest[run.patch] {
                layers[label].base.push((run.y, run.xs));
            }
        }
        let mut ranked: Vec<_> = ranks.into_iter().zip(layers).collect();
        ranked.sort_unstable_by_key(|layer| layer.0);
        let layers = ranked.into_iter().map(|layer| layer.1).filter(|layer| !layer.own.is_empty());
        Self { layers: layers.collect::<Vec<_>>().into_iter(), above: opaque }
    }

    /// The next colour up and its pixels: its own, and if `is_stacked` those that it runs on under.
    pub fn next_layer(&mut self, is_stacked: bool) -> Option<(Rgba, Bits)> {
        watch::check();
        let layer = self.layers.next()?;
        let own = self.bits(layer.own);
        if !is_stacked {
            return Some((layer.color, own));
        }
        self.above = std::mem::take(&mut self.above).without(&own);
        let wide = own.dilated(1).within(&self.above).with(&own).with(&self.bits(layer.base));
        // A pixel that it reaches only across a corner would be a hidden shape of its own.
        let wide = Patches::of(&wide, false).covered(&own, 0.0);
        // A hole that is wholly hidden is needless nodes.
        let gaps = Patches::of(&wide.clone().inverse(), true);
        let (right, bottom) = (own.width(), own.height() - 1);
        let is_needed = gaps.tally(|is_needed: &mut bool, run| {
            let on_frame =
                run.y == 0 || run.y == bottom || run.xs.start == 0 || run.xs.end == right;
            let shows = |x: usize| !self.above.get(x as i32, run.y as i32);
            *is_needed = *is_needed || on_frame || run.xs.clone().any(shows);
        });
        Some((layer.color, wide.with(&gaps.select(|gap| !is_needed[gap]))))
    }

    fn bits(&self, spans: Vec<Span>) -> Bits {
        let mut bits = Bits::new(self.above.width(), self.above.height());
        spans.into_iter().for_each(|(y, xs)| bits.fill(y, xs));
        bits
    }
}
