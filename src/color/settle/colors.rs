//! Settles the flat colours that no inside shows for certain.

use super::band::Band;
use super::draw::Drawn;
use crate::color::label::{Artwork, Origin, Paint};
use crate::color::paint::Fill;
use crate::color::source::tint::{self, Tint};
use crate::watch;

/// The colour of a part's purest pixel counts as this many pixels. Under a pixel's width, colour and
/// width cannot be told apart.
const SEED_WEIGHT: f32 = 1.0;

/// Pixels away from any border that leave no doubt of a colour in a noisy image.
const SURE: usize = 400;

pub(super) struct Colors {
    /// For each paint, whether it may change.
    pub is_free: Vec<bool>,
    /// For each paint, its colour at the start, and the pixels that speak for that.
    priors: Vec<(Tint, f32)>,
}

impl Colors {
    pub fn new(artwork: &Artwork, band: &Band) -> Self {
        let mut beyond = artwork.areas();
        for &(x, y) in &band.pixels {
            watch::check();
            beyond[artwork.labels[artwork.source.index(x, y)] as usize] -= 1;
        }
        let is_free = |(Paint { fill, origin }, &beyond): (&Paint, &usize)| {
            let is_sure = match origin {
                Origin::Core => artwork.source.is_clean() || beyond > SURE,
                Origin::Seed => false,
                Origin::Poster => true,
            };
            !is_sure && !artwork.is_repainted && fill.flat().is_some() && !fill.is_clear()
        };
        let prior = |(paint, &beyond): (&Paint, &usize)| {
            (paint.fill.flat().unwrap_or_default(), beyond as f32 + SEED_WEIGHT)
        };
        let paints = || artwork.paints.iter().zip(&beyond);
        Self { is_free: paints().map(is_free).collect(), priors: paints().map(prior).collect() }
    }

    /// Moves each by the mean, where it is `drawn`, of what the drawing `lacks`.
    pub fn step(&self, artwork: &mut Artwork, drawn: &Drawn, lacks: &[Tint]) {
        let mut sums = vec![(Tint::zeros(), 0.0); self.priors.len()];
        for &(slot, label, share) in &drawn.shares {
            let sum = &mut sums[label as usize];
            *sum = (sum.0 + lacks[slot as usize] * share, sum.1 + share.abs());
        }
        for (label, paint) in
            artwork.paints.iter_mut().enumerate().filter(|(label, _)| self.is_free[*label])
        {
            let ((prior, weight), (sum, area)) = (self.priors[label], sums[label]);
            let Fill::Flat(color) = &mut paint.fill else { continue };
            let mut moved = *color + (sum + (prior - *color) * weight) / (area + weight);
            moved.w = if Fill::Flat(prior).is_opaque() { 255.0 } else { moved.w };
            *color = tint::rounded(moved);
        }
    }
}
