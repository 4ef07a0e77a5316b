//! Connected regions of one label.

use crate::color::paint::Fill;
use crate::color::source::tint::Tint;
use crate::image::Patches;
use crate::watch;

/// The region beyond the image's frame.
pub(crate) const OUTSIDE: u32 = u32::MAX;

/// Merging specks makes larger ones. Few are left after this many rounds.
const DESPECKLE_ROUNDS: usize = 4;

/// The region of every pixel. Regions are numbered in the order of their first pixels.
pub(crate) struct Map {
    pub width: i32,
    pub height: i32,
    ids: Vec<u32>,
    /// The label of each region.
    pub region_labels: Vec<u32>,
}

/// A small region.
pub(crate) struct Speck {
    pub label: u32,
    pub area: usize,
    /// One of its pixels.
    pub place: (i32, i32),
    /// The label of each larger region beside it, and the pixel sides that they share.
    pub neighbours: Vec<(u32, usize)>,
}

impl Map {
    /// Of the `labels` of the pixels. A region no larger than its label's `speck` is offered to `join`, which
    /// may pick one of its neighbours for it. Gives the pixels whose labels were changed too.
    pub fn new(
        width: usize,
        labels: &mut [u32],
        speck: impl Fn(u32) -> usize,
        join: impl Fn(&Speck) -> Option<usize>,
    ) -> (Self, Vec<usize>) {
        watch::check();
        let (width, height) = (width as i32, (labels.len() / width) as i32);
        let mut map = Self { width, height, ids: vec![0; labels.len()], region_labels: Vec::new() };
        let (mut areas, mut absorbed) = (map.number(labels), Vec::new());
        for _ in 0..DESPECKLE_ROUNDS {
            let is_speck = |(&area, &label): (&usize, &u32)| area <= speck(label);
            let specks: Vec<bool> = areas.iter().zip(&map.region_labels).map(is_speck).collect();
            let pixels = if specks.contains(&true) {
                map.absorb(&areas, &specks, &join)
            } else {
                Vec::new()
            };
            if pixels.is_empty() {
                break;
            }
            pixels.iter().for_each(|&i| labels[i] = map.region_labels[map.ids[i] as usize]);
            absorbed.extend(pixels);
            areas = map.number(labels);
        }
        (map, absorbed)
    }

    #[inline]
    pub fn region(&self, x: i32, y: i32) -> u32 {
        self.index(x, y).map_or(OUTSIDE, |i| self.ids[i])
    }

    #[inline]
    fn index(&self, x: i32, y: i32) -> Option<usize> {
        let inside = (0..self.width).contains(&x) && (0..self.height).contains(&y);
        inside.then(|| y as usize * self.width as usize + x as usize)
    }

    /// Which [`diagonal`] is joined at a grid point.
    pub fn diagonal(&self, x: i32, y: i32) -> Option<bool> {
        diagonal(|x, y| self.index(x, y).map(|i| self.region_labels[self.ids[i] as usize]), x, y)
    }

    /// The mean colour of each region's fill over that region.
    pub fn means(&self, fills: &[&Fill]) -> Vec<Tint> {
        let mut sums = vec![(nalgebra::Vector4::<f64>::zeros(), 0.0); fills.len()];
        if fills.iter().any(|fill| fill.flat().is_none()) {
            for (i, &id) in
                self.ids.iter().enumerate().filter(|(_, id)| fills[**id as usize].flat().is_none())
            {
                let (sum, width) = (&mut sums[id as usize], self.width as usize);
                *sum = (
                    sum.0 + fills[id as usize].at((i % width) as i32, (i / width) as i32).cast(),
                    sum.1 + 1.0,
                );
            }
        }
        fills
            .iter()
            .zip(sums)
            .map(|(fill, sum)| fill.flat().unwrap_or((sum.0 / sum.1).cast()))
            .collect()
    }

    /// Numbers the regions, and gives their areas.
    fn number(&mut self, labels: &[u32]) -> Vec<usize> {
        let width = self.width as usize;
        let row = |y: usize| {
            labels[y * width..][..width].chunk_by(|a, b| a == b).scan(0, |x, same| {
                *x += same.len();
                Some(*x - same.len()..*x)
            })
        };
        let label = |y: usize, x: usize| labels[y * width + x];
        let patches = Patches::of_runs((width, self.height as usize), row, |above, below| {
            let (x, y) = (above.xs.start.max(below.xs.start) as i32, below.y as i32);
            let joined = || diagonal(|x, y| self.index(x, y).map(|i| labels[i]), x, y);
            label(above.y, above.xs.start) == label(below.y, below.xs.start)
                && (above.shares_column(below) || joined() == Some(above.xs.end == below.xs.start))
        });
        let regions = patches.tally(|(area, own): &mut (usize, u32), run| {
            (*area, *own) = (*area + run.xs.len(), label(run.y, run.xs.start));
        });
        for run in &patches.runs {
            self.ids[run.y * width..][run.xs.clone()].fill(run.patch as u32);
        }
        let areas;
        (areas, self.region_labels) = regions.into_iter().unzip();
        areas
    }

    /// Gives each speck the label of the neighbour that it is to `join`. Gives their pixels.
    fn absorb(
        &mut self,
        areas: &[usize],
        specks: &[bool],
        join: impl Fn(&Speck) -> Option<usize>,
    ) -> Vec<usize> {
        watch::check();
        let rank = |id: u32| (areas[id as usize], id);
        let (mut contacts, mut places) = (Vec::new(), vec![(0, 0); areas.len()]);
        let mut pixels: Vec<usize> =
            (0..self.ids.len()).filter(|&i| specks[self.ids[i] as usize]).collect();
        for (i, id) in pixels.iter().map(|&i| (i, self.ids[i])) {
            let (x, y) = ((i % self.width as usize) as i32, (i / self.width as usize) as i32);
            places[id as usize] = (x, y);
            let around =
                [(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)].map(|(x, y)| self.region(x, y));
            let larger =
                around.into_iter().filter(|&other| other != OUTSIDE && rank(other) > rank(id));
            contacts.extend(larger.map(|other| (id, other)));
        }
        contacts.sort_unstable();
        let merge = |own: &[(u32, u32)]| {
            let (id, sides): (usize, Vec<_>) =
                (own[0].0 as usize, own.chunk_by(|a, b| a == b).collect());
            let neighbours = sides
                .iter()
                .map(|same| (self.region_labels[same[0].1 as usize], same.len()))
                .collect();
            let speck = Speck {
                label: self.region_labels[id],
                area: areas[id],
                place: places[id],
                neighbours,
            };
            Some(sides[join(&speck)?][0])
        };
        let mut merges: Vec<(u32, u32)> =
            contacts.chunk_by(|a, b| a.0 == b.0).filter_map(merge).collect();
        // The larger first, so that a speck follows the one that it has joined.
        merges.sort_unstable_by_key(|&(id, _)| std::cmp::Reverse(rank(id)));
        let mut is_merged = vec![false; areas.len()];
        for &(id, other) in &merges {
            self.region_labels[id as usize] = self.region_labels[other as usize];
            is_merged[id as usize] = true;
        }
        pixels.retain(|&i| is_merged[self.ids[i] as usize]);
        pixels
    }
}

/// Where two labels cross like a chessboard at a grid point, the one that is scarce nearby is a
/// thin line and stays joined. Gives whether that is the pair from top left to bottom right.
/// Neither is joined if they are equally common.
fn diagonal(label: impl Fn(i32, i32) -> Option<u32>, x: i32, y: i32) -> Option<bool> {
    let (falling, rising) = (label(x, y)?, label(x - 1, y)?);
    if falling == rising || label(x - 1, y - 1)? != falling || label(x, y - 1)? != rising {
        return None;
    }
    [2, 3].into_iter().find_map(|reach| {
        let around = || (-reach..reach).flat_map(|j| (-reach..reach).map(move |i| (x + i, y + j)));
        let count = |own| around().filter(|&(x, y)| label(x, y) == Some(own)).count();
        let (falling, rising) = (count(falling), count(rising));
        (falling != rising).then_some(falling < rising)
    })
}
