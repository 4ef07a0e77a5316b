//! Gives each pixel of the ink to a pen.

use std::collections::VecDeque;

use rayon::prelude::*;

use super::palette::Shade;
use super::tint::Tints;
use crate::image::Bits;
use crate::ink::Ink;
use crate::watch;

/// The label of a pixel that no pen has.
const NONE: u8 = u8::MAX;

/// In a scan, a patch of under this many squares of the stroke's width takes the colour of a larger
/// one that it touches. Crossings and pale ends are of that size.
const LEAST_PATCH: f64 = 4.0;

/// The pen of each pixel.
pub(super) struct Labels {
    width: usize,
    height: usize,
    pens: Vec<u8>,
}

impl Labels {
    /// Pixels whose colour is plain go to the nearest shade, and the rest to the nearest of those.
    /// The strokes are about `stroke` pixels wide.
    pub fn new(ink: &Ink, mask: &Bits, tints: &Tints, shades: &[Shade], stroke: f64) -> Self {
        let (width, height) = (ink.width, ink.height);
        let mut this = Self { width, height, pens: vec![NONE; width * height] };
        if shades.iter().all(|shade| shade.pen == 0) {
            return this;
        }
        this.pens.par_chunks_mut(width).enumerate().for_each(|(y, row)| {
            for x in mask.runs(y).flatten() {
                let Some(tint) = tints.of(x as i32, y as i32) else { continue };
                // Of shades that it may equally be, a pale pixel is the palest.
                let apart =
                    |shade: &Shade| tints.apart(tint, shade.tint) + 1e-2 * shade.tint.norm();
                let nearest = shades.iter().min_by(|a, b| apart(a).total_cmp(&apart(b)));
                row[x] = nearest.map_or(NONE, |shade| shade.pen as u8);
            }
        });
        let pixels: Vec<usize> =
            (0..height).flat_map(|y| mask.runs(y).flatten().map(move |x| y * width + x)).collect();
        let in_mask = |i: usize| mask.get((i % width) as i32, (i / width) as i32);
        let least = if tints.is_flat { stroke } else { LEAST_PATCH * stroke * stroke };
        let small = this.take_small(&pixels, least as usize);
        this.spread(&pixels, in_mask);
        // A mark that is nothing but small patches goes to the largest of them.
        for (patch, pen) in small {
            if this.pens[patch[0]] == NONE {
                patch.iter().for_each(|&i| this.pens[i] = pen);
                this.spread(&patch, in_mask);
            }
        }
        for &i in &pixels {
            this.pens[i] = if this.pens[i] == NONE { 0 } else { this.pens[i] };
        }
        this.spread(&pixels, |i| ink.level((i % width) as i32, (i / width) as i32) > 0);
        this
    }

    /// The pen of a pixel.
    pub fn at(&self, x: i32, y: i32) -> Option<usize> {
        let (x, y) = (x as usize, y as usize);
        let pen =
            if x < self.width && y < self.height { self.pens[y * self.width + x] } else { NONE };
        (pen != NONE).then_some(usize::from(pen))
    }

    /// The pixels of a pen, counted row by row.
    pub fn pixels_of(&self, pen: usize) -> impl Iterator<Item = usize> {
        (0..self.pens.len()).filter(move |&i| usize::from(self.pens[i]) == pen)
    }

    fn around(&self, i: usize) -> impl Iterator<Item = usize> + use<> {
        let (width, x, y) = (self.width, i % self.width, i / self.width);
        let columns = x.saturating_sub(1)..(x + 2).min(width);
        (y.saturating_sub(1)..(y + 2).min(self.height))
            .flat_map(move |y| columns.clone().map(move |x| y * width + x))
    }

    /// Takes the labels from patches of fewer pixels than the `least`, and returns those patches with
    /// their pens, the largest first.
    fn take_small(&mut self, pixels: &[usize], least: usize) -> Vec<(Vec<usize>, u8)> {
        watch::check();
        let mut patches = Vec::new();
        for &start in pixels {
            let pen = std::mem::replace(&mut self.pens[start], NONE);
            let (mut patch, mut next) = (Vec::from_iter((pen != NONE).then_some(start)), 0);
            while let Some(&i) = patch.get(next) {
                for j in self.around(i) {
                    if self.pens[j] == pen {
                        self.pens[j] = NONE;
                        patch.push(j);
                    }
                }
                next += 1;
            }
            patches.extend((pen != NONE).then_some((patch, pen)));
        }
        for (patch, pen) in patches.extract_if(.., |(patch, _)| patch.len() >= least) {
            patch.into_iter().for_each(|i| self.pens[i] = pen);
        }
        patches.sort_by_key(|(patch, _)| std::cmp::Reverse(patch.len()));
        patches
    }

    /// Spreads the labels of some pixels over the unlabelled ones that are `open` to them.
    fn spread(&mut self, from: &[usize], is_open: impl Fn(usize) -> bool) {
        watch::check();
        let mut queue: VecDeque<usize> =
            from.iter().copied().filter(|&i| self.pens[i] != NONE).collect();
        while let Some(i) = queue.pop_front() {
            for j in self.around(i) {
                if self.pens[j] == NONE && is_open(j) {
                    self.pens[j] = self.pens[i];
                    queue.push_back(j);
                }
            }
        }
    }
}
