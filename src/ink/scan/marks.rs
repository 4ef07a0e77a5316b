//! Tells marks that were made from grain and dust.
//!
//! A connected patch is a mark if it is dark, or pale but long like a stroke, or as dark as a
//! stroke nearby like the dot of a pencilled i.

use std::ops::Range;

use super::Scan;
use super::edge::Edges;
use crate::image::{Bits, Plane, vectorized};

/// A patch extends as far as it has this share of the main ink's darkness: above JPEG's ringing.
pub(super) const OUTSKIRTS: f32 = 0.07;

/// A patch with this share of the main ink's darkness is a mark, however small.
const DARK: f32 = 0.45;

/// A pale patch is a stroke if it is this many blurs long.
const STROKE_LENGTH: f32 = 14.0;

/// The share of the depth that other marks need which is enough for a stroke.
const STROKE_DEPTH: f32 = 0.7;

/// A pale patch that stands well out is no dust if it is this many blurs wide.
const BLOT_WIDTH: f32 = 5.5;

/// A dot belongs to the strokes within about this many blurs of it,
const DOT_DISTANCE: f32 = 20.0;

/// if it has this share of the darkness of the palest.
const DOT_SHARE: f32 = 0.65;

struct Patch {
    /// A patch that this one is joined to, or itself.
    parent: usize,
    xs: Range<usize>,
    ys: Range<usize>,
    /// The greatest depth in levels, and as a share of the main ink's.
    peak: (u8, f32),
}

/// The pixels of the marks.
pub(super) fn find(scan: &Scan, edges: &Edges) -> Bits {
    let (width, height) = (scan.grey.width, scan.grey.height);
    let (runs, patches) = vectorized(
        #[inline(always)]
        || patches(scan, edges),
    );
    let (least, blur) = (1.2 * scan.least_depth(), edges.smoothed_blur());
    let stands_out =
        |patch: &Patch| f32::from(patch.peak.0) >= least && patch.peak.1 >= edges.palest;
    let is_sure = |patch: &Patch| {
        let (across, down) = (patch.xs.len() as f32, patch.ys.len() as f32);
        let is_blot = across.min(down) >= BLOT_WIDTH * blur
            && f32::from(patch.peak.0) >= 1.5 * least
            && patch.peak.1 >= 1.5 * edges.palest;
        // Grain makes no long patches, so a stroke need not stand out as far.
        let is_stroke = across.max(down) >= STROKE_LENGTH * blur
            && f32::from(patch.peak.0) >= STROKE_DEPTH * least
            && patch.peak.1 >= edges.palest;
        is_stroke || stands_out(patch) && (patch.peak.1 >= DARK || is_blot)
    };
    // For each square, the palest stretch of a sure mark in it, in hundredths of the main ink.
    let side = (DOT_DISTANCE * blur) as usize;
    let (columns, rows) = (width.div_ceil(side), height.div_ceil(side));
    let mut palest = vec![255; columns * rows];
    for run in runs.iter().filter(|run| is_sure(&patches[run.patch])) {
        let square = &mut palest[run.y / side * columns + run.xs.start / side];
        *square = (*square).min((100.0 * patches[run.patch].peak.1).min(254.0) as u8);
    }
    let palest = Plane { width: columns, height: rows, data: palest.into() }.eroded(1);
    let is_dot = |patch: &Patch| {
        let nearby = palest.row(patch.ys.start / side)[patch.xs.start / side];
        stands_out(patch) && 100.0 * patch.peak.1 >= DOT_SHARE * f32::from(nearby)
    };
    let mut marks = Bits::new(width, height);
    for run in runs {
        if is_sure(&patches[run.patch]) || is_dot(&patches[run.patch]) {
            marks.fill(run.y, run.xs);
        }
    }
    marks
}

struct Run {
    y: usize,
    xs: Range<usize>,
    patch: usize,
}

/// The runs of pixels that are darker than grain, each with the whole patch that it is in.
#[inline(always)]
fn patches(scan: &Scan, edges: &Edges) -> (Vec<Run>, Vec<Patch>) {
    let (width, height) = (scan.grey.width, scan.grey.height);
    let least = (0.6 * scan.least_depth()) as u8;
    let share = (256.0 * OUTSKIRTS * edges.darkness) as u16;
    let (mut runs, mut patches) = (Vec::<Run>::new(), Vec::<Patch>::new());
    let (mut excess, mut above) = (vec![0; width], 0..0);
    for y in 0..height {
        let (depths, papers) = (scan.depth.row(y), scan.paper.row(y));
        for ((excess, depth), &paper) in excess.iter_mut().zip(depths).zip(papers) {
            *excess = depth.saturating_sub(least.max(((u16::from(paper) * share) >> 8) as u8));
        }
        let first = runs.len();
        for xs in Bits::from_bytes(width, 1, &excess, |excess| excess > 0).runs(0) {
            let depth = depths[xs.clone()].iter().fold(0, |a, &b| b.max(a));
            let peak = (depth, f32::from(depth) / (edges.darkness * f32::from(papers[xs.start])));
            while above.start < above.end && runs[above.start].xs.end < xs.start {
                above.start += 1;
            }
            let mut own = None;
            for run in runs[above.clone()].iter().take_while(|run| run.xs.start <= xs.end) {
                let other = root(&mut patches, run.patch);
                let own = *own.get_or_insert(other);
                if own != other {
                    patches[other].parent = own;
                    let Patch { xs, ys, peak, .. } = &patches[other];
                    let (xs, ys, peak) = (xs.clone(), ys.clone(), *peak);
                    patches[own].take_in(xs, ys, peak);
                }
            }
            let patch = own.unwrap_or_else(|| {
                patches.push(Patch { parent: patches.len(), xs: xs.clone(), ys: y..y + 1, peak });
                patches.len() - 1
            });
            patches[patch].take_in(xs.clone(), y..y + 1, peak);
            runs.push(Run { y, xs, patch });
        }
        above = first..runs.len();
    }
    runs.iter_mut().for_each(|run| run.patch = root(&mut patches, run.patch));
    (runs, patches)
}

impl Patch {
    fn take_in(&mut self, xs: Range<usize>, ys: Range<usize>, peak: (u8, f32)) {
        self.xs = self.xs.start.min(xs.start)..self.xs.end.max(xs.end);
        self.ys = self.ys.start.min(ys.start)..self.ys.end.max(ys.end);
        self.peak = (self.peak.0.max(peak.0), self.peak.1.max(peak.1));
    }
}

fn root(patches: &mut [Patch], mut i: usize) -> usize {
    while patches[i].parent != i {
        patches[i].parent = patches[patches[i].parent].parent;
        i = patches[i].parent;
    }
    i
}
