//! Reads a pixel on an edge as a mix of the paints around it.
//!
//! The nearest colour will not do: halfway from red to yellow is orange, which the artwork may use
//! elsewhere.

use super::artwork::{Artwork, Mix, NONE};
use crate::color::paint::FITS;
use crate::color::source::tint::Tint;
use crate::image::sample;
use crate::watch;

/// The error of a mix as a share of its distance from its major paint. Not every renderer mixes in a
/// straight line, and a gradient is least sure at its rim.
const CROOKED: f32 = 0.05;

/// What a paint costs for each squared pixel to the nearest place where it is known to be.
const FAR: f32 = 0.5;

/// The share of their contrast by which sharpening or ringing takes a pixel past one of two paints.
const OVERSHOOT: f32 = 0.12;

/// The most paints that are tried for one pixel.
const MOST_NEAR: usize = 6;

/// The share of a pixel, out of 255, from which its neighbours try a paint too.
const PRESENT: u8 = 40;

/// The least and the most pixels over which paints are looked for. The most spans an edge blurred by two.
const REACHES: (i32, i32) = (2, 7);

/// A line is kept if a pixel on its crest has the first share of its colour, out of 255, and the second
/// together with a neighbour.
const HAIRLINE: (u8, u8) = (56, 96);

/// Those two shares where ringing could pass for a fainter line.
const NOISY_HAIRLINE: (u8, u8) = (64, 128);

/// A crest has at least this much more of its colour, out of 255, than the pixel on one side. The flank of
/// a wider line has not.
const FALL: u8 = 40;

/// A mix, and the squared distance of its pixel from it in standard deviations.
pub(super) type Explained = (Mix, f32);

/// Paints near a pixel, each with its squared distance in pixels.
pub(super) type Near = Vec<(u32, f32)>;

/// The pixels from an edge within which the paints on both sides are found.
pub(super) fn reach(artwork: &Artwork) -> i32 {
    watch::check();
    let (width, mut gaps) = (artwork.source.width, Vec::new());
    for y in sample(artwork.source.height, 256) {
        let runs: Vec<&[u32]> =
            artwork.labels[y * width..][..width].chunk_by(|a, b| a == b).collect();
        let across =
            runs.windows(3).filter(|three| three[1][0] == NONE && three[0][0] != three[2][0]);
        gaps.extend(across.map(|three| three[1].len() as f32));
    }
    // Rows cross most edges at a slant, so a low figure is the truest.
    (crate::image::quantile(gaps, 0.3).unwrap_or(0.0) as i32 + 1).clamp(REACHES.0, REACHES.1)
}

/// The paints of the insides within reach of a pixel, and of its neighbours that are `explained`.
pub(super) fn near(artwork: &Artwork, index: usize, explained: impl Fn(usize) -> bool) -> Near {
    let (mut near, (x, y)) = (Near::with_capacity(8), artwork.source.place(index));
    let mut add = |label: u32, distance: f32| match near.iter_mut().find(|known| known.0 == label) {
        Some(known) => known.1 = known.1.min(distance),
        None => near.push((label, distance)),
    };
    let reach = artwork.reach;
    for dy in -reach..=reach {
        for dx in (-reach..=reach).filter(|&dx| artwork.inside.get(x + dx, y + dy)) {
            add(artwork.labels[artwork.source.index(x + dx, y + dy)], (dx * dx + dy * dy) as f32);
        }
    }
    for mix in artwork.source.around(index).filter(|&i| explained(i)).map(|i| artwork.mix(i)) {
        add(mix.major, 2.0);
        if mix.share >= PRESENT {
            add(mix.minor, 4.0);
        }
    }
    near.sort_by(|a, b| a.1.total_cmp(&b.1));
    near.truncate(MOST_NEAR);
    near
}

/// The best mix of up to three of some paints. `None` if there are none.
pub(super) fn explain(artwork: &Artwork, index: usize, near: &[(u32, f32)]) -> Option<Explained> {
    let ((x, y), source) = (artwork.source.place(index), &artwork.source);
    let (own, weights) = (source.at(x, y), source.edge_weights(x, y));
    // Each paint as seen from the pixel, in standard deviations.
    let offs: Vec<Tint> = near
        .iter()
        .map(|paint| (artwork.fill(paint.0).at(x, y) - own).component_mul(&weights))
        .collect();
    let misfit = |left: Tint, major: Tint| {
        left.norm_squared() / (1.0 + CROOKED.powi(2) * (left - major).norm_squared())
    };
    let overshoot = if source.is_clean() { 0.0 } else { OVERSHOOT };
    let mut best = ((Mix::plain(near.first()?.0), f32::MAX), f32::MAX);
    for (a, b) in (0..near.len()).flat_map(|b| (0..=b).map(move |a| (a, b))) {
        let span = offs[b] - offs[a];
        let free = (-offs[a].dot(&span) / span.norm_squared().max(1e-6))
            .clamp(-overshoot, 1.0 + overshoot);
        let misfit = misfit(offs[a] + span * free, offs[if free > 0.5 { b } else { a }]);
        let score = misfit + FAR * (near[a].1 + near[b].1);
        if score < best.1 {
            best = ((Mix::of(near[a].0, near[b].0, free.clamp(0.0, 1.0)), misfit), score);
        }
    }
    if best.0.1 <= FITS * FITS {
        return Some(best.0);
    }
    for three in
        (0..near.len()).flat_map(|c| (0..c).flat_map(move |b| (0..b).map(move |a| [a, b, c])))
    {
        let [a, b, c] = three.map(|k| offs[k]);
        let (u, v) = (b - a, c - a);
        let (uu, uv, vv, au, av) = (u.dot(&u), u.dot(&v), v.dot(&v), a.dot(&u), a.dot(&v));
        let [s, t] = [av * uv - au * vv, au * uv - av * uu]
            .map(|share| share / (uu * vv - uv * uv).max(1e-6));
        let mut shares = [(1.0 - s - t, three[0]), (s, three[1]), (t, three[2])];
        shares.sort_by(|a, b| b.0.total_cmp(&a.0));
        let misfit = misfit(a + u * s + v * t, offs[shares[0].1]);
        let score = misfit + FAR * three.iter().map(|&k| near[k].1).sum::<f32>();
        if shares[2].0 > 0.0 && score < best.1 {
            let [major, minor, _] = shares.map(|share| near[share.1].0);
            best =
                ((Mix::of(major, minor, shares[1].0 / (shares[0].0 + shares[1].0)), misfit), score);
        }
    }
    Some(best.0)
}

/// Gives a line the pixels along its crest. One about a pixel wide may cover under half of each.
pub(super) fn keep_hairlines(artwork: &mut Artwork, edges: &[usize]) {
    watch::check();
    let (faintest, thinnest) = if artwork.source.is_clean() { HAIRLINE } else { NOISY_HAIRLINE };
    let is_crest = |&i: &usize| {
        let (Mix { minor, share, .. }, (x, y)) = (artwork.mix(i), artwork.source.place(i));
        let across = |(dx, dy): (i32, i32)| {
            let beside = |side: i32| {
                artwork.mix(artwork.source.index(x + side * dx, y + side * dy)).share_of(minor)
            };
            let (before, after) = (beside(-1), beside(1));
            share > before
                && share >= after
                && share - before.min(after) >= FALL
                && share.saturating_add(before.max(after)) >= thinnest
        };
        (faintest..=128).contains(&share) && (across((1, 0)) || across((0, 1)))
    };
    let crests: Vec<usize> = edges.iter().copied().filter(is_crest).collect();
    for i in crests {
        let Mix { major, minor, share } = artwork.mix(i);
        artwork.set(i, Mix { major: minor, minor: major, share: !share });
    }
}
