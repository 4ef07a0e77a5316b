//! Finds the insides of areas, as the patches that no edge runs through.

use rayon::prelude::*;

use crate::color::paint::{self, FITS, Fill, Sample};
use crate::color::source::Source;
use crate::color::source::tint::Tint;
use crate::image::{Bits, Patches, Run, quantile};
use crate::watch;

/// Standard deviations by which two neighbours may differ and still be level.
const LEVEL: f32 = 3.0;

/// A gradient is as steep this many pixels to either side, and a blurred edge is not.
const STEADY: i32 = 2;

/// The share of a core that one paint must explain to be taken for all of it.
const NEARLY_ALL: f32 = 0.95;

/// The share of a core that a colour explains if it is a ground.
const MOST: f32 = 0.7;

/// Flags of a pixel: no edge parts it from the next one to the right, or from the one below.
const RIGHT: u8 = 1;
const DOWN: u8 = 2;

/// The fewest pixels in a core, in a clean render and in a noisy image. Fewer may all be the same mix.
const LEAST: (usize, usize) = (5, 10);

/// The inside of an area.
pub(super) struct Core {
    /// Row by row.
    pub runs: Vec<Run>,
    pub area: usize,
    /// The one paint that explains nearly all of it, if there is one.
    pub whole: Option<Fill>,
    /// Failing that, the one colour that most of it has.
    pub mostly: Option<Tint>,
}

/// The cores of an image, but for the pixels that are `painted`.
pub(super) fn find(source: &Source, painted: &Bits) -> Vec<Core> {
    let patches = patches(source, painted);
    let mut all: Vec<Vec<Run>> = (0..patches.count).map(|_| Vec::new()).collect();
    patches.runs.into_iter().for_each(|run| all[run.patch].push(run));
    let least = if source.is_clean() { LEAST.0 } else { LEAST.1 };
    let core = |runs: Vec<Run>| {
        let area = runs.iter().map(|run| run.xs.len()).sum();
        (area >= least).then(|| Core::new(source, runs, area))
    };
    all.into_par_iter().filter_map(core).collect()
}

impl Core {
    fn new(source: &Source, runs: Vec<Run>, area: usize) -> Self {
        watch::check();
        let (mut rest, mut passed) = (&runs[..], 0);
        let samples = Sample::some(source, area, |k| {
            while k >= passed + rest[0].xs.len() {
                (passed, rest) = (passed + rest[0].xs.len(), &rest[1..]);
            }
            rest[0].y * source.width + rest[0].xs.start + k - passed
        });
        let explains = |fill: &Fill, share: f32| {
            samples.iter().filter(|sample| sample.misfit(fill) <= FITS * FITS).count() as f32
                >= share * samples.len() as f32
        };
        let whole =
            Some(paint::fit(&samples, source, None)).filter(|fill| explains(fill, NEARLY_ALL));
        let median = || {
            Tint::from_fn(|c, _| {
                quantile(samples.iter().map(|sample| sample.tint[c]), 0.5).unwrap_or(0.0)
            })
        };
        let mostly =
            whole.is_none().then(median).filter(|&median| explains(&Fill::Flat(median), MOST));
        Self { runs, area, whole, mostly }
    }
}

/// The pixels of all squares of two by two that have no edge in them, connected where none parts them.
fn patches(source: &Source, painted: &Bits) -> Patches {
    let (width, height) = (source.width, source.height);
    let mut links = vec![0u8; width * height];
    links.par_chunks_mut(width).enumerate().for_each(|(y, row)| {
        watch::check();
        let pixels = &source.pixels[y * width..];
        for (x, link) in row.iter_mut().enumerate() {
            let is_linked = |step: usize, along| {
                pixels[x] == pixels[x + step] || is_smooth(source, (x as i32, y as i32), along)
            };
            *link = RIGHT * u8::from(x + 1 < width && is_linked(1, (1, 0)))
                + DOWN * u8::from(y + 1 < height && is_linked(width, (0, 1)));
        }
        painted.runs(y).for_each(|xs| {
            row[xs.start.saturating_sub(1)] &= !RIGHT;
            row[xs].fill(0);
        });
        if y + 1 < height {
            painted.runs(y + 1).flatten().for_each(|x| row[x] &= !DOWN);
        }
    });
    // Only the links of whole squares stay, each marked at its first pixel.
    let mut kept = vec![0u8; width * height];
    let mut inside = vec![false; width * height];
    for y in 0..height - 1 {
        watch::check();
        for i in y * width..(y + 1) * width - 1 {
            if links[i] == RIGHT | DOWN && links[i + 1] & DOWN != 0 && links[i + width] & RIGHT != 0
            {
                kept[i] |= RIGHT | DOWN;
                kept[i + 1] |= DOWN;
                kept[i + width] |= RIGHT;
                inside[i..i + 2].fill(true);
                inside[i + width..i + width + 2].fill(true);
            }
        }
    }
    let (kept, inside) = (&kept, &inside);
    let runs = |y: usize| {
        let pieces = kept[y * width..][..width].split_inclusive(|link| link & RIGHT == 0);
        let spans = pieces.scan(0, |x, piece| {
            *x += piece.len();
            Some(*x - piece.len()..*x)
        });
        spans.filter(move |xs| inside[y * width + xs.start])
    };
    let joined = |above: &Run, below: &Run| {
        let shared = above.xs.start.max(below.xs.start)..above.xs.end.min(below.xs.end);
        shared.into_iter().any(|x| kept[above.y * width + x] & DOWN != 0)
    };
    Patches::of_runs((width, height), runs, joined)
}

/// Whether a pixel and the next one `along` are level, or lie on a steady slope.
fn is_smooth(source: &Source, (x, y): (i32, i32), (dx, dy): (i32, i32)) -> bool {
    let step =
        |k: i32| source.at(x + (k + 1) * dx, y + (k + 1) * dy) - source.at(x + k * dx, y + k * dy);
    let (own, weights) = (step(0), source.weights(x, y));
    let is_small = |change: Tint| change.component_mul(&weights).norm_squared() <= LEVEL * LEVEL;
    let is_like = |other: Tint| is_small(other - own) && other.dot(&own) > 0.5 * own.norm_squared();
    is_small(own)
        || own.norm() <= paint::steepest(source) && (-STEADY..=STEADY).all(|k| is_like(step(k)))
}
