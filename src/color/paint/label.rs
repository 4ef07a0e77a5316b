//! Gives each pixel the colour that covers most of it.
//!
//! The nearest colour will not do: halfway from red to yellow is orange, which the artwork may
//! use elsewhere. So a pixel that is not plainly one colour is read as a mix of the plain pixels
//! around it.

use rayon::prelude::*;

use super::tint::{Tint, Tints, nearest, unmix};
use crate::image::Plane;

/// Marks the label of a pixel that is not plainly of that colour.
const UNSURE: u8 = 0x80;

/// How far to look for plain pixels, in turn. The last spans an edge blurred by two pixels.
const REACHES: [i32; 3] = [1, 3, 6];

/// A line is kept if a pixel on its crest has the first share of its colour, out of 255,
/// and the second together with a neighbour.
const HAIRLINE: (u8, u8) = (56, 96);

/// Those two shares where ringing could pass for a fainter line.
const NOISY_HAIRLINE: (u8, u8) = (64, 128);

/// A pixel as a mix of two colours.
#[derive(Clone, Copy, Default)]
pub(super) struct Mix {
    pub major: u8,
    pub minor: u8,
    /// The share of `minor`, out of 255.
    pub share: u8,
}

impl Mix {
    pub fn plain(label: u8) -> Self {
        Self { major: label, minor: label, share: 0 }
    }

    fn share_of(self, label: u8) -> u8 {
        match label {
            _ if label == self.major => !self.share,
            _ if label == self.minor => self.share,
            _ => 0,
        }
    }
}

/// Each pixel as its nearest colour, for a photograph.
pub(super) fn by_nearest(tints: &Tints, palette: &[Tint]) -> Vec<Mix> {
    let (width, height) = (tints.image.width, tints.image.height);
    let label = |i: usize| {
        let tint = tints.at((i % width) as i32, (i / width) as i32);
        Mix::plain(nearest(tint, palette.iter().copied()).0 as u8)
    };
    (0..width * height).into_par_iter().map(label).collect()
}

/// Each pixel as a mix of the colours around it.
pub(super) fn by_mixing(tints: &Tints, palette: &[Tint]) -> Vec<Mix> {
    let (width, height) = (tints.image.width, tints.image.height);
    let plain = plain_labels(tints, palette);
    let mut mixes = vec![Mix::default(); width * height];
    mixes.par_chunks_mut(width).enumerate().for_each(|(y, row)| {
        for (x, (mix, &label)) in row.iter_mut().zip(plain.row(y)).enumerate() {
            *mix = match label & UNSURE {
                0 => Mix::plain(label),
                _ => explain(tints, palette, &plain, x as i32, y as i32),
            };
        }
    });
    keep_hairlines(&mut mixes, width, if tints.noise > 0.0 { NOISY_HAIRLINE } else { HAIRLINE });
    mixes
}

fn plain_labels(tints: &Tints, palette: &[Tint]) -> Plane<'static> {
    let (tolerance, slope) = (tints.tolerance(), 2.0 + 2.0 * tints.noise);
    Plane::from_rows(tints.image.width, tints.image.height, |y, row| {
        let mut last = None;
        for (x, to) in row.iter_mut().enumerate() {
            let (x, y) = (x as i32, y as i32);
            let color = tints.rgba(x, y);
            let (label, distance) = match last {
                Some((known, found)) if known == color => found,
                _ => nearest(tints.of(color), palette.iter().copied()),
            };
            last = Some((color, (label, distance)));
            let on_slope = |(dx, dy): (i32, i32)| {
                let before = tints.rgba(x - dx, y - dy);
                before != color && {
                    let here = tints.of(color);
                    let (a, b) = (here - tints.of(before), tints.at(x + dx, y + dy) - here);
                    a.norm().min(b.norm()) > slope && a.dot(&b) > 0.8 * a.norm() * b.norm()
                }
            };
            let sure = distance <= tolerance && !on_slope((1, 0)) && !on_slope((0, 1));
            *to = label as u8 | if sure { 0 } else { UNSURE };
        }
    })
}

/// The best mix of the plain colours near a pixel. A colour from farther off, or one with no plain
/// pixel here at all, must fit much better to be taken.
fn explain(tints: &Tints, palette: &[Tint], plain: &Plane, x: i32, y: i32) -> Mix {
    let (tint, tolerance) = (tints.at(x, y), tints.tolerance());
    let members = |set: u128| (0..palette.len()).filter(move |&label| set >> label & 1 == 1);
    let mut best = (Mix::plain(plain.at(x as isize, y as isize) & !UNSURE), f32::MAX);
    let mut try_pairs = |ones: u128, others: u128| {
        let mut found = (best.0, 0.6 * best.1);
        for (a, b) in members(ones).flat_map(|a| members(others).map(move |b| (a, b))) {
            let (share, distance) = unmix(tint, palette[a], palette[b]);
            if distance < found.1 {
                let (major, minor) =
                    if share > 0.5 { (b as u8, a as u8) } else { (a as u8, b as u8) };
                let share = (255.0 * share.min(1.0 - share)) as u8;
                found = (Mix { major, minor, share }, distance);
                best = found;
            }
        }
        best.1
    };
    let (mut near, mut distance) = (0u128, f32::MAX);
    for reach in REACHES.map(|reach| reach as isize) {
        let known = near;
        for (dx, dy) in (-reach..=reach).flat_map(|dy| (-reach..=reach).map(move |dx| (dx, dy))) {
            let label = plain.at(x as isize + dx, y as isize + dy);
            near |= if label & UNSURE == 0 { 1 << label } else { 0 };
        }
        distance = try_pairs(near, near & !known);
        if distance <= tolerance {
            return best.0;
        }
    }
    if distance > 1.5 * tolerance && (near == 0 || tints.is_ridge(x, y, 2.0 * tolerance)) {
        let nearest = 1 << (plain.at(x as isize, y as isize) & !UNSURE);
        try_pairs(if near == 0 { nearest } else { near }, u128::MAX);
    }
    best.0
}

/// A line about a pixel wide may cover under half of each pixel that it passes through.
fn keep_hairlines(mixes: &mut [Mix], width: usize, (faintest, thinnest): (u8, u8)) {
    let is_crest = |&i: &usize| {
        let Mix { minor, share, .. } = mixes[i];
        let across = |step: usize| {
            let (before, after) = (mixes.get(i.checked_sub(step)?)?, mixes.get(i + step)?);
            let (before, after) = (before.share_of(minor), after.share_of(minor));
            Some(share > before && share >= after && share + before.max(after) >= thinnest)
        };
        let inside = (1..width - 1).contains(&(i % width));
        share >= faintest && (inside && across(1) == Some(true) || across(width) == Some(true))
    };
    let crests: Vec<usize> = (0..mixes.len()).into_par_iter().filter(is_crest).collect();
    for i in crests {
        let Mix { major, minor, share } = mixes[i];
        mixes[i] = Mix { major: minor, minor: major, share: !share };
    }
}
