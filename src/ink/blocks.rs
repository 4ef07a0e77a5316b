//! Tells pixels that were each put there as a square, as in a code or in pixel art, from pixels
//! that stand for a smooth shape.

use crate::image::{Image, sample};

/// Rows, and as many columns, that are examined.
const LINES: usize = 128;

/// The most colours that blocks have, and the share of the image's range within which two colours
/// are one: in pixel art that was repeated exactly, and in a code that was interpolated or is noisy.
const EXACT: (usize, f32) = (32, 0.04);
const NOISY: (usize, f32) = (3, 0.12);

/// An image is anti-aliased if this share of its runs are one pixel that is a mix of its neighbours.
const MIXED_RUNS: f64 = 0.25;

/// Blocks are the drawing if over this share of its runs are one block long. Half of a QR code's
/// are, and under a fifth of a 1-bit letter's at 48 pixels to the em.
const SINGLE_RUNS: f64 = 0.25;

/// With fewer stair steps than this, a 1-bit image shows no curve or slope.
const FEWEST_STAIRS: usize = 12;

type Rgba = [u8; 4];

/// If the image's pixels are blocks, the image with each of them two pixels wide and free of noise.
/// Such blocks have no stair step, so they are drawn as exact squares.
pub(super) fn doubled(image: &Image, is_exact: bool) -> Option<Image> {
    let (most, noise) = if is_exact { EXACT } else { NOISY };
    let (width, height) = (image.width, image.height);
    let some = || sample(width * height, LINES * LINES).map(|i| image.rgba(i % width, i / width));
    let range = |c: usize| Some(some().map(|at| at[c]).max()? - some().map(|at| at[c]).min()?);
    let noise = (noise * f32::from((0..4).filter_map(range).max()?)) as u8;
    let differ = |a: Rgba, b: Rgba| (0..4).any(|c| a[c].abs_diff(b[c]) > noise);
    let mut palette = Vec::new();
    for color in some() {
        if palette.iter().all(|&known| differ(known, color)) {
            palette.push(color);
        }
        if palette.len() > most {
            return None;
        }
    }
    are_blocks(image, differ).then(|| {
        Image::from_colors(2 * width, 2 * height, |x, y| {
            let color = image.rgba(x / 2, y / 2);
            palette.iter().copied().find(|&known| !differ(known, color)).unwrap_or(color)
        })
    })
}

fn are_blocks(image: &Image, differ: impl Fn(Rgba, Rgba) -> bool) -> bool {
    let census = RunCensus::of(image, differ, |_| true);
    !census.is_anti_aliased() && (census.is_fine() || !census.has_slopes())
}

/// Counts of the runs of one colour along some rows and columns of an image.
pub(crate) struct RunCensus {
    runs: usize,
    /// One pixel long.
    singles: usize,
    /// One pixel that is a mix of its neighbours.
    mixed: usize,
    /// Changes of colour that the next line makes one pixel aside.
    stairs: usize,
}

impl RunCensus {
    /// Whether many pixels on edges are a mix of the two sides.
    pub fn is_anti_aliased(&self) -> bool {
        self.mixed as f64 >= MIXED_RUNS * self.runs.max(1) as f64
    }

    /// Whether much of the detail is one pixel wide.
    pub fn is_fine(&self) -> bool {
        self.singles as f64 > SINGLE_RUNS * self.runs as f64
    }

    /// Whether the image shows a curve or a slope.
    pub fn has_slopes(&self) -> bool {
        self.stairs >= FEWEST_STAIRS
    }

    /// `may_mix` is asked about three pixels in a row whose middle one lies between the others.
    pub fn of(
        image: &Image,
        differ: impl Fn(Rgba, Rgba) -> bool,
        may_mix: impl Fn([Rgba; 3]) -> bool,
    ) -> Self {
        let [mut runs, mut singles, mut mixed, mut stairs] = [0; 4];
        let axes = [(false, image.width, image.height), (true, image.height, image.width)];
        for (upright, length, lines) in axes {
            let at = |i: usize, j: usize| if upright { image.rgba(j, i) } else { image.rgba(i, j) };
            for (i, j) in sample(lines, LINES).flat_map(|j| (2..length).map(move |i| (i, j))) {
                let near = |j: usize| [i - 2, i - 1, i].map(|i| at(i, j.min(lines - 1)));
                let ([before, own, after], next) = (near(j), near(j + 1));
                let (starts, ends) = (differ(before, own), differ(own, after));
                let is_between = |c: usize| {
                    (before[c].min(after[c])..=before[c].max(after[c])).contains(&own[c])
                };
                let steps = starts && differ(next[1], next[2]) || ends && differ(next[0], next[1]);
                runs += usize::from(starts);
                singles += usize::from(starts && ends);
                let is_mix = || (0..4).all(is_between) && may_mix([before, own, after]);
                mixed += usize::from(starts && ends && is_mix());
                stairs += usize::from(steps);
            }
        }
        Self { runs, singles, mixed, stairs }
    }
}
