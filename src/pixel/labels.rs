//! An image as indices into its colours.

use std::collections::HashMap;
use std::hash::Hash;
use std::ops::Range;

use crate::image::Image;

/// Red, green, blue and alpha, which is not multiplied in.
pub(super) type Rgba = [u8; 4];

/// The label of pixels that nothing is painted on.
pub(super) const CLEAR: u16 = 0;

pub(super) struct Labels {
    pub width: usize,
    pub height: usize,
    /// Row by row, an index into `colors`.
    pub pixels: Vec<u16>,
    /// The first is that of [`CLEAR`].
    pub colors: Vec<Rgba>,
}

impl Labels {
    /// Each longest run of one label other than [`CLEAR`], with its row.
    pub fn painted_runs(&self) -> impl Iterator<Item = (u16, usize, Range<usize>)> {
        let runs = self.pixels.chunks(self.width).enumerate().flat_map(|(y, row)| {
            row.chunk_by(|a, b| a == b).scan(0, move |x, run| {
                *x += run.len();
                Some((run[0], y, *x - run.len()..*x))
            })
        });
        runs.filter(|run| run.0 != CLEAR)
    }

    /// The indices of the pixels that share a side with the one at `index`.
    pub fn neighbours(&self, index: usize) -> impl Iterator<Item = usize> + use<> {
        let (x, y, width) = (index % self.width, index / self.width, self.width);
        let before = [(x > 0).then(|| index - 1), (y > 0).then(|| index - width)];
        let after = [(x + 1 < width, index + 1), (y + 1 < self.height, index + width)];
        before.into_iter().chain(after.map(|(is_inside, at)| is_inside.then_some(at))).flatten()
    }

    /// Clears every pixel of the ground's colour, and says whether there is a ground.
    pub fn clear_ground(&mut self) -> bool {
        let found = ground(self.width, self.height, |x, y| self.pixels[y * self.width + x]);
        let of_ground = self.pixels.iter_mut().filter(|label| Some(**label) == found);
        of_ground.for_each(|label| *label = CLEAR);
        found.is_some()
    }
}

/// The colour of a pixel, where all that are wholly transparent have the same.
pub(super) fn visible(image: &Image, x: usize, y: usize) -> Rgba {
    match image.rgba(x, y) {
        [_, _, _, 0] => [0; 4],
        color => color,
    }
}

/// The value that more than half of the pixels along the frame have.
pub(super) fn ground<T: Copy + Eq + Hash>(
    width: usize,
    height: usize,
    at: impl Fn(usize, usize) -> T,
) -> Option<T> {
    let mut counts: HashMap<T, usize> = HashMap::new();
    for y in 0..height {
        let step = if y == 0 || y + 1 == height { 1 } else { (width - 1).max(1) };
        (0..width).step_by(step).for_each(|x| *counts.entry(at(x, y)).or_default() += 1);
    }
    let all: usize = counts.values().sum();
    counts.into_iter().find(|&(_, count)| 2 * count > all).map(|(value, _)| value)
}
