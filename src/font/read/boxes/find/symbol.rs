//! Reads QR codes: finds their modules, and leaves the decoding to rqrr.
//!
//! rqrr's own search is not used, as it panics on some pictures and knows nothing of shadows.

use kurbo::{Point, Rect};
use rqrr::{Grid, SimpleGrid};

use super::target::Target;
use crate::font::read::boxes::photo::Photo;
use crate::font::read::boxes::quad::Quad;
use crate::numeric::homography::Homography;

/// Modules along the side of the smallest code, and of the largest that is looked for. Each size has
/// four more than the last.
const SIZES: (usize, usize) = (21, 101);

/// Modules from a code's edge to the middle of a finder pattern, and the dark ones in that.
const FINDER: (f64, f64) = (3.5, 33.0);

/// The most that a slanted view makes the sizes of the finders differ by, and the sides between them.
const UNEVEN: f64 = 1.5;

/// The least sine of the angle between those sides.
const SQUARE: f64 = 0.85;

/// The most that the number of modules differs from what the size of the finders suggests, as a
/// ratio. Blur and spreading ink change that size.
const MISJUDGED: f64 = 1.4;

/// Perspective moves the fourth corner. It is looked for in so many steps each way, of this share
/// of the side.
const SEARCH: (i32, f64) = (8, 0.01);

/// Places of that corner that are decoded, the sharpest first.
const ATTEMPTS: usize = 6;

/// The least correlation of the timing patterns with what they should be. Random modules stay under
/// it in all but the smallest codes.
const TIMED: f32 = 0.5;

/// The row and the column of the timing patterns, and the module at which they start.
const TIMING: (usize, usize) = (6, 7);

/// Triples of targets that are examined, the most regular first, and those that are decoded.
const MOST_TRIPLES: (usize, usize) = (24, 4);

/// A code that was read.
pub(super) struct Symbol {
    pub text: String,
    pub quad: Quad,
}

/// What each code says, or `None` for one that cannot be read.
pub(super) fn read(photo: &Photo, targets: &[Target]) -> impl Iterator<Item = Option<Symbol>> {
    let pairs = || targets.iter().flat_map(|&a| targets.iter().map(move |&b| (a, b)));
    let triples = targets.iter().flat_map(|&corner| pairs().map(move |(a, b)| [corner, a, b]));
    let mut triples: Vec<_> = triples.filter(are_finders).collect();
    triples.sort_by(|a, b| irregularity(a).total_cmp(&irregularity(b)));
    let triples = triples.into_iter().take(MOST_TRIPLES.0);
    let timed = triples.filter_map(|finders| Some((finders, timed_size(photo, &finders)?)));
    timed.take(MOST_TRIPLES.1).map(|(finders, size)| decode(photo, &finders, size))
}

/// How far three targets are from being alike, and at the corners of a square.
fn irregularity([corner, right, below]: &[Target; 3]) -> f64 {
    let (across, down) = (right.middle - corner.middle, below.middle - corner.middle);
    let unlike = |other: &Target| (other.size / corner.size).ln().abs();
    (across.turn_90() - down).length() / down.length() + unlike(right) + unlike(below)
}

/// Whether these may be the top left, top right and bottom left finders.
fn are_finders(finders: &[Target; 3]) -> bool {
    let [corner, right, below] = finders;
    let (across, down) = (right.middle - corner.middle, below.middle - corner.middle);
    across.cross(down) > SQUARE * across.length() * down.length()
        && is_within(across.length() / down.length(), UNEVEN)
        && [right, below].iter().all(|other| is_within(other.size / corner.size, UNEVEN))
        && sizes(finders).next().is_some()
}

fn is_within(ratio: f64, most: f64) -> bool {
    (most.recip()..most).contains(&ratio)
}

/// The numbers of modules that a side may have.
fn sizes([corner, right, below]: &[Target; 3]) -> impl Iterator<Item = usize> + use<> {
    let module = (corner.size + right.size + below.size) / 3.0 / FINDER.1.sqrt();
    let between =
        (right.middle - corner.middle).cross(below.middle - corner.middle).sqrt() / module;
    let is_likely =
        move |&size: &usize| is_within((size as f64 - 2.0 * FINDER.0) / between, MISJUDGED);
    (SIZES.0..=SIZES.1).step_by(4).filter(is_likely)
}

/// The maps from the modules of a code of some size to the picture, for each place of its fourth corner.
fn views(finders: &[Target; 3], size: usize) -> impl Iterator<Item = Homography> + use<> {
    let [corner, right, below] = finders.map(|finder| finder.middle);
    let (across, down) = (right - corner, below - corner);
    let steps = || (-SEARCH.0..=SEARCH.0).map(|step| f64::from(step) * SEARCH.1);
    let fourths =
        steps().flat_map(move |y| steps().map(move |x| right + x * across + (1.0 + y) * down));
    fourths.filter_map(move |fourth| {
        Quad([corner, right, fourth, below]).map_from(whole(size).inset(-FINDER.0))
    })
}

/// The size at which light and dark modules take turns between the finders, if they do at any.
fn timed_size(photo: &Photo, finders: &[Target; 3]) -> Option<usize> {
    let correlation = |size: usize, map: Homography| {
        let line = TIMING.1..size - TIMING.1;
        let both = line.flat_map(|k| [(k, middle(k, TIMING.0)), (k, middle(TIMING.0, k))]);
        let depths: Vec<_> = both.map(|(k, at)| (k, photo.depth_at(map.apply(at)))).collect();
        let mean = depths.iter().map(|depth| depth.1).sum::<f32>() / depths.len() as f32;
        let signed =
            depths.iter().map(|&(k, depth)| if k % 2 == 0 { depth - mean } else { mean - depth });
        let squares: f32 = signed.clone().map(|depth| depth * depth).sum();
        signed.sum::<f32>() / (squares * depths.len() as f32).sqrt()
    };
    let best = |size| views(finders, size).map(|map| correlation(size, map)).fold(0.0, f32::max);
    let (correlation, size) =
        sizes(finders).map(|size| (best(size), size)).max_by(|a, b| a.0.total_cmp(&b.0))?;
    (correlation > TIMED).then_some(size)
}

fn decode(photo: &Photo, finders: &[Target; 3], size: usize) -> Option<Symbol> {
    let mut views: Vec<_> =
        views(finders, size).map(|map| (sharpness(photo, size, &map), map)).collect();
    views.sort_by(|a, b| b.0.total_cmp(&a.0));
    views.iter().take(ATTEMPTS).find_map(|(_, map)| {
        let (_, text) = Grid::new(modules(photo, size, map)).decode().ok()?;
        Some(Symbol { text, quad: Quad::of(whole(size)).mapped(map) })
    })
}

fn whole(size: usize) -> Rect {
    Rect::new(0.0, 0.0, size as f64, size as f64)
}

fn middle(x: usize, y: usize) -> Point {
    Point::new(x as f64 + 0.5, y as f64 + 0.5)
}

/// The variance of the modules' depths, which is greatest when their very middles are read.
fn sharpness(photo: &Photo, size: usize, map: &Homography) -> f32 {
    let depths = (0..size * size).map(|i| photo.depth_at(map.apply(middle(i % size, i / size))));
    let (sum, squares) =
        depths.fold((0.0, 0.0), |sums, depth| (sums.0 + depth, sums.1 + depth * depth));
    let count = (size * size) as f32;
    squares / count - (sum / count).powi(2)
}

/// A module is dark if it is darker than the mean of those around it, which the code's mask keeps
/// about half dark. That follows a shadow. What blur has mixed in from its four neighbours is
/// taken off first.
fn modules(photo: &Photo, size: usize, map: &Homography) -> SimpleGrid {
    /// Modules each way that are averaged: enough to reach past the core of a finder.
    const AROUND: usize = 4;
    /// The share of a neighbour that is taken off. A blur of half a module mixes in as much, and it
    /// cannot turn a sharp module.
    const MIXED: f32 = 0.12;
    let level = |i: usize| {
        let at = |dx: f64, dy: f64| photo.grey_at(map.apply(middle(i % size, i / size) + (dx, dy)));
        at(0.0, 0.0) - MIXED * (at(-1.0, 0.0) + at(1.0, 0.0) + at(0.0, -1.0) + at(0.0, 1.0))
    };
    let levels: Vec<f32> = (0..size * size).map(level).collect();
    let around = |at: usize| at.saturating_sub(AROUND)..size.min(at + AROUND + 1);
    SimpleGrid::from_func(size, |x, y| {
        let sum: f32 = around(y).flat_map(|y| &levels[y * size..][around(x)]).sum();
        levels[y * size + x] < sum / (around(x).len() * around(y).len()) as f32
    })
}
