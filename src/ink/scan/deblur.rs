//! Undoes a Gaussian blur of ink on paper.
//!
//! Blur thins hairlines, fills gaps and rounds corners. Inverting it would mostly amplify noise, were
//! it not that no pixel holds less ink than none or more than all. So this finds the coverage within
//! those bounds whose blur is nearest to the pixels, by projected gradient descent with momentum
//! (Beck and Teboulle), and stops early, before the noise is fitted too.

use std::ops::Range;

use crate::image::{Bits, Kernel, Plane, to_byte};

/// Rows that are solved together, and that fit the cache.
const BAND: usize = 48;

/// The blur in pixels under which there is too little to undo.
const LEAST_BLUR: f32 = 0.5;

/// The steps of descent. By about twice as many the noise has begun to grow into shapes.
const STEPS: f32 = 12.0;

/// The share of its distance from half ink by which each step pushes a pixel further, as print has
/// no greys.
const CONTRAST: f32 = 0.015;

/// Fewer steps change too little to be worth their time.
const FEWEST_STEPS: usize = 4;

/// The noise, as a share of the ink, up to which all the steps are taken. Ink that is noisier is
/// mottled or ragged, and that would be sharpened too.
const CLEAN: f32 = 0.055;

/// Coverage out of 255 all round a pixel: over the first it is inside a stroke, and under the second
/// clear of any.
const SURROUNDED: (u8, u8) = (100, 110);

/// The coverage out of 255 that the thinnest line has once its blur is undone. Any paler ridge is grain.
const HAIRLINE: u8 = 100;

/// The coverage out of 255 from which a pixel is ink whatever the blur, as where a pale pen meets a
/// dark one.
const SOLID: u8 = 160;

/// The steps of descent that a scan can bear, or none.
pub(super) fn steps(blur: f32, noise: f32) -> usize {
    let share = (CLEAN / noise).min(1.0);
    let steps = (STEPS * share * share).round() as usize;
    if blur > LEAST_BLUR && steps >= FEWEST_STEPS { steps } else { 0 }
}

/// Coverage whose blur was undone, less the pinholes and specks that the grain of ink and paper has
/// become. Those lie where the coverage as it was `seen` has no edge near.
pub(super) fn without_new_specks(sharp: &Plane, seen: &Plane) -> Plane<'static> {
    let planes = [sharp, &sharp.dilated(1), seen, &seen.eroded(1), &seen.dilated(1)];
    Plane::zip(planes, |[sharp, peak, seen, low, high]| {
        let is_inside = (low >= SURROUNDED.0) | (seen >= SOLID);
        let filled = if is_inside { sharp.max(seen) } else { sharp };
        let cleared = if high < SURROUNDED.1 { filled.min(seen) } else { filled };
        if peak < HAIRLINE && !is_inside { 0 } else { cleared }
    })
}

/// Coverage whose blur was undone, less the cuts of one pixel through what was `seen` as ink. A pale
/// pen would have one where it meets a dark stroke, whose blur it has lost.
pub(super) fn without_new_cuts(sharp: &Plane, seen: &Plane) -> Plane<'static> {
    Plane::from_rows(sharp.width, sharp.height, |y, row| {
        let ([above, own, below], seen) = (sharp.rows_around(y), seen.row(y));
        row.copy_from_slice(own);
        for x in 1..own.len().saturating_sub(1) {
            let flanks = own[x - 1].min(own[x + 1]).max(above[x].min(below[x]));
            let is_cut = (own[x] < 128) & (seen[x].min(flanks) >= 128);
            row[x] = if is_cut { seen[x] } else { own[x] };
        }
    })
}

/// A scan, and what is known of its ink.
pub(super) struct Blurred<'a> {
    pub grey: &'a Plane<'a>,
    /// The level of the paper.
    pub ground: &'a Plane<'a>,
    /// The most by which ink can be darker than the paper, in levels.
    pub deepest: &'a Plane<'a>,
    /// The marks that are ink.
    pub marks: &'a Bits,
    /// Standard deviation of the blur, in pixels.
    pub blur: f32,
}

impl Blurred<'_> {
    /// The levels that the scan would have without its blur.
    pub fn undone(&self, steps: usize) -> Plane<'static> {
        let (width, height) = (self.grey.width, self.grey.height);
        let once = Kernel::gaussian(self.blur);
        let twice = once.squared();
        let margin = twice.reach() + 2;
        Plane::from_bands(
            width,
            height,
            #[inline(always)]
            |rows, levels| {
                levels.copy_from_slice(&self.grey.data[rows.start * width..rows.end * width]);
                for top in rows.clone().step_by(BAND) {
                    let own = top..rows.end.min(top + BAND);
                    let around = top.saturating_sub(margin)..height.min(own.end + margin);
                    for columns in self.inked_columns(own.clone(), margin) {
                        let tile = Tile::new(self, columns.clone(), around.clone(), twice.reach());
                        let depths = tile.solve(&once, &twice, steps);
                        let rows_solved = depths.chunks(tile.stride).skip(top - around.start);
                        for (y, depths) in own.clone().zip(rows_solved) {
                            let to = &mut levels[(y - rows.start) * width..][columns.clone()];
                            let ground = &self.ground.row(y)[columns.clone()];
                            for ((to, &ground), depth) in to.iter_mut().zip(ground).zip(depths) {
                                *to = to_byte(f32::from(ground) - depth);
                            }
                        }
                    }
                }
            },
        )
    }

    /// The stretches of some rows that may hold ink, each with a margin.
    fn inked_columns(&self, rows: Range<usize>, margin: usize) -> Vec<Range<usize>> {
        let mut any = Bits::new(self.marks.width(), 1);
        for y in rows {
            any.row_mut(0).iter_mut().zip(self.marks.row(y)).for_each(|(any, word)| *any |= word);
        }
        any.dilated(margin).runs(0).collect()
    }
}

/// A rectangle of the scan in a frame of bare paper, as depths under the paper in levels.
struct Tile {
    stride: usize,
    /// The index of the rectangle's first pixel.
    first: usize,
    seen: Vec<f32>,
    deepest: Vec<f32>,
}

impl Tile {
    #[inline(always)]
    fn new(scan: &Blurred, columns: Range<usize>, rows: Range<usize>, frame: usize) -> Self {
        let stride = columns.len() + frame;
        let first = frame * stride + Kernel::RUN;
        let size = 2 * first + rows.len() * stride;
        let (mut seen, mut deepest) = (vec![0.0; size], vec![0.0; size]);
        for (start, y) in (first..).step_by(stride).zip(rows) {
            let [grey, ground, most] =
                [scan.grey, scan.ground, scan.deepest].map(|plane| &plane.row(y)[columns.clone()]);
            let (seen, deepest) =
                (&mut seen[start..][..grey.len()], &mut deepest[start..][..grey.len()]);
            for i in 0..grey.len() {
                (seen[i], deepest[i]) = (f32::from(ground[i]) - f32::from(grey[i]), most[i].into());
            }
        }
        Self { stride, first, seen, deepest }
    }

    /// The depths without the blur, from the rectangle's first pixel on.
    #[inline(always)]
    fn solve(&self, once: &Kernel, twice: &Kernel, steps: usize) -> Vec<f32> {
        let size = self.seen.len();
        let [mut wanted, mut across, mut got] = [(); 3].map(|()| vec![0.0; size]);
        once.apply(&self.seen, 1, &mut across);
        once.apply(&across, self.stride, &mut wanted);
        let bounded =
            self.seen.iter().zip(&self.deepest).map(|(seen, &most)| seen.max(0.0).min(most));
        let mut depths: Vec<f32> = bounded.collect();
        let mut ahead = depths.clone();
        for step in 0..steps {
            twice.apply(&ahead, 1, &mut across);
            twice.apply(&across, self.stride, &mut got);
            let momentum = step as f32 / (step as f32 + 3.0);
            let (ahead, depths, deepest) =
                (&mut ahead[..size], &mut depths[..size], &self.deepest[..size]);
            let (wanted, got) = (&wanted[..size], &got[..size]);
            for i in 0..size {
                let next = ahead[i] + wanted[i] - got[i] + CONTRAST * (ahead[i] - 0.5 * deepest[i]);
                let next = if next > deepest[i] { deepest[i] } else { next };
                let next = if next > 0.0 { next } else { 0.0 };
                (ahead[i], depths[i]) = (next + momentum * (next - depths[i]), next);
            }
        }
        depths.split_off(self.first)
    }
}
