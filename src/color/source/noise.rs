//! How far a pixel may be from its true colour: grain everywhere, and JPEG's ringing near edges.

use rayon::prelude::*;

use super::tint::Tint;
use crate::image::{Bits, quantile, sample};
use crate::watch;

/// The error in levels that is allowed for in a clean render: rounding to bytes, and then some.
pub(super) const CLEAN: f32 = 0.8;

/// Stretches of four pixels that are examined.
const STRETCHES: usize = 1 << 15;

/// Neighbours that differ by more than this many levels lie across an edge.
const EDGE_STEP: f32 = 24.0;

/// Steps of up to this many levels come from rounding or dithering a gradient.
const ROUNDING_STEP: f32 = 1.2;

/// A clean render has fewer ripples than this for each edge. JPEG makes about one.
const RIPPLES: f32 = 0.12;

/// A clean render has fewer small steps that turn back than this for each edge. Sharpening makes about one.
const REVERSALS: f32 = 0.6;

/// Edges that are added to those found, so that a few ripples in a tiny image prove nothing.
const FEW_EDGES: usize = 16;

/// An edge is soft if the steps on both sides of its own are over this share of that. A sharp one makes
/// two steps at most.
const SOFT_FLANK: f32 = 0.2;

/// The size in levels that ripples are taken to have at the least. Whatever blurred or resampled an image
/// has left errors beside its edges too.
const LEAST_RIPPLE: f32 = 4.0;

/// Levels of grain beyond what JPEG or dithering leaves in a gradient.
const GRAINY: f32 = 2.0;

/// The side in pixels of the cells that share one figure of noise.
const CELL: usize = 4;

/// Cells over which an edge rings, in brightness and in colour: JPEG's blocks are 8 and 16 pixels.
const REACHES: [usize; 2] = [2, 3];

/// Ringing as a share of the contrast nearby, in brightness and in colour, until it is as large as
/// the quantisation allows.
const RINGING: [f32; 2] = [0.05, 0.06];

/// The most ringing over the size of the ripples, in brightness and in colour.
const MOST_RINGING: [f32; 2] = [0.8, 0.8];

/// The noise of an image that has some.
pub(crate) struct Noise {
    /// The standard deviation in levels of the brightness beside a strong edge.
    pub ringing: f32,
    /// Whether even the middle of an area is noisy, as in a scan or a photograph.
    pub is_grainy: bool,
    columns: usize,
    /// One over the standard deviation of brightness and of colour in each cell.
    cells: Vec<[f32; 2]>,
}

impl Noise {
    /// `None` for a clean render, whose edges are sharp, and in which brightness hardly ever goes up,
    /// down and up again. Pixels that are `painted` are left out.
    pub fn of(
        (width, height): (usize, usize),
        at: impl Fn(i32, i32) -> Tint + Sync,
        painted: &Bits,
        is_estimated: bool,
    ) -> Option<Self> {
        let (mut edges, mut soft, mut ripples, mut bends) = (0, 0, Vec::new(), Vec::new());
        let mut reversals = 0;
        for (k, i) in sample(width * height, STRETCHES).enumerate() {
            let (x, y, across) = ((i % width) as i32, (i / width) as i32, k as i32 % 2);
            if painted.get(x, y) {
                continue;
            }
            let tints = [-1, 0, 1, 2].map(|step| at(x + step * across, y + step * (1 - across)));
            let steps = [0, 1, 2].map(|j| tints[j + 1] - tints[j]);
            let [a, b, c] = steps.map(|step| step.x);
            let is_small = a.abs().max(b.abs()).max(c.abs()) <= EDGE_STEP;
            if b.abs() > EDGE_STEP {
                edges += 1;
                soft += usize::from((a / b).min(c / b) > SOFT_FLANK);
            }
            if is_small && a * b < 0.0 && b * c < 0.0 && b.abs() > ROUNDING_STEP {
                ripples.push(b.abs());
            }
            reversals += usize::from(is_small && steps[0].dot(&steps[1]) < -1.0);
            bends.push((a - b).abs());
        }
        let is_common = |count: usize, most: f32| count as f32 > most * (edges + FEW_EDGES) as f32;
        let is_rippled = is_common(ripples.len(), RIPPLES) || is_common(reversals, REVERSALS);
        if !is_estimated && !is_rippled && 2 * soft <= edges {
            return None;
        }
        // The median of a normal variable's size is 0.674 σ, and a second difference has √6 σ.
        let grain = (quantile(&bends, 0.5)? / (0.674 * 6f32.sqrt())).hypot(CLEAN);
        let ripple = quantile(&ripples, 0.75).unwrap_or(0.0).max(LEAST_RIPPLE);
        let (columns, rows) = (width.div_ceil(CELL), height.div_ceil(CELL));
        let extremes = |cell: usize| {
            watch::check();
            let (left, top) = ((cell % columns * CELL) as i32, (cell / columns * CELL) as i32);
            let tints = (0..(CELL * CELL) as i32)
                .map(|k| at(left + k % CELL as i32, top + k / CELL as i32));
            tints.fold(NO_EXTREMES, |span, tint| widest(span, [tint; 2]))
        };
        let spans: Vec<[Tint; 2]> = (0..columns * rows).into_par_iter().map(extremes).collect();
        let weights = |cell: usize| {
            watch::check();
            [0, 1].map(|kind| {
                let near = |at: usize, size: usize| {
                    at.saturating_sub(REACHES[kind])..(at + REACHES[kind] + 1).min(size)
                };
                let around = near(cell / columns, rows)
                    .flat_map(|row| &spans[row * columns..][near(cell % columns, columns)]);
                let [least, most] = around.copied().fold(NO_EXTREMES, widest);
                let range = most - least;
                let contrast = if kind == 0 { range.x } else { range.y.hypot(range.z) };
                1.0 / grain.hypot((RINGING[kind] * contrast).min(MOST_RINGING[kind] * ripple))
            })
        };
        let cells = (0..columns * rows).into_par_iter().map(weights).collect();
        Some(Self {
            ringing: grain.hypot(MOST_RINGING[0] * ripple),
            is_grainy: grain > GRAINY,
            columns,
            cells,
        })
    }

    /// One over the standard deviation of each channel, at a pixel of the image.
    #[inline]
    pub fn weights(&self, x: usize, y: usize) -> Tint {
        let [luma, chroma] = self.cells[y / CELL * self.columns + x / CELL];
        Tint::new(luma, chroma, chroma, luma)
    }
}

const NO_EXTREMES: [Tint; 2] = [Tint::new(1e9, 1e9, 1e9, 1e9), Tint::new(-1e9, -1e9, -1e9, -1e9)];

fn widest(a: [Tint; 2], b: [Tint; 2]) -> [Tint; 2] {
    [a[0].inf(&b[0]), a[1].sup(&b[1])]
}
