//! Connected regions of one label.

use crate::image::Patches;

/// The region beyond the image's frame.
pub(crate) const OUTSIDE: u32 = u32::MAX;

/// Merging specks makes larger ones. Few are left after this many rounds.
const DESPECKLE_ROUNDS: usize = 4;

/// The region of every pixel. Regions are numbered in the order of their first pixels.
pub(crate) struct Map {
    pub width: i32,
    pub height: i32,
    /// The label of every pixel.
    pub labels: Vec<u8>,
    ids: Vec<u32>,
    /// The label of each region.
    pub region_labels: Vec<u8>,
}

impl Map {
    /// Regions of at most `speck` pixels join the neighbour that they touch most. An island in
    /// one region stays if their two labels and its area make it a `dot`.
    pub fn new(
        width: usize,
        height: usize,
        labels: Vec<u8>,
        speck: usize,
        dot: impl Fn(u8, u8, usize) -> bool,
    ) -> Self {
        let (width, height) = (width as i32, height as i32);
        let mut map = Self { width, height, labels, ids: Vec::new(), region_labels: Vec::new() };
        let mut areas = map.number();
        for _ in 0..DESPECKLE_ROUNDS {
            if areas.len() == 1
                || areas.iter().all(|&area| area > speck)
                || !map.absorb(&areas, speck, &dot)
            {
                break;
            }
            areas = map.number();
        }
        map
    }

    #[inline]
    pub fn region(&self, x: i32, y: i32) -> u32 {
        self.index(x, y).map_or(OUTSIDE, |i| self.ids[i])
    }

    #[inline]
    fn label(&self, x: i32, y: i32) -> Option<u8> {
        self.index(x, y).map(|i| self.labels[i])
    }

    #[inline]
    fn index(&self, x: i32, y: i32) -> Option<usize> {
        let inside = (0..self.width).contains(&x) && (0..self.height).contains(&y);
        inside.then(|| y as usize * self.width as usize + x as usize)
    }

    /// Where two labels cross like a chessboard at a grid point, the one that is scarce nearby is a
    /// thin line and stays joined. Gives whether that is the pair from top left to bottom right.
    /// Neither is joined if they are equally common.
    pub fn diagonal(&self, x: i32, y: i32) -> Option<bool> {
        let (falling, rising) = (self.label(x, y)?, self.label(x - 1, y)?);
        if falling == rising
            || self.label(x - 1, y - 1)? != falling
            || self.label(x, y - 1)? != rising
        {
            return None;
        }
        let around = || (-2..2).flat_map(|j| (-2..2).map(move |i| self.label(x + i, y + j)));
        let count = |label| around().filter(|&other| other == Some(label)).count();
        let (falling, rising) = (count(falling), count(rising));
        (falling != rising).then_some(falling < rising)
    }

    /// Numbers the regions, and gives their areas.
    fn number(&mut self) -> Vec<usize> {
        let width = self.width as usize;
        let row = |y: usize| {
            self.labels[y * width..][..width].chunk_by(|a, b| a == b).scan(0, |x, same| {
                *x += same.len();
                Some(*x - same.len()..*x)
            })
        };
        let label = |y: usize, x: usize| self.labels[y * width + x];
        let patches = Patches::of_runs((width, self.height as usize), row, |above, below| {
            let (x, y) = (above.xs.start.max(below.xs.start) as i32, below.y as i32);
            label(above.y, above.xs.start) == label(below.y, below.xs.start)
                && (above.shares_column(below)
                    || self.diagonal(x, y) == Some(above.xs.end == below.xs.start))
        });
        let regions = patches.tally(|(area, own): &mut (usize, u8), run| {
            (*area, *own) = (*area + run.xs.len(), label(run.y, run.xs.start));
        });
        self.ids.resize(self.labels.len(), 0);
        for run in &patches.runs {
            self.ids[run.y * width..][run.xs.clone()].fill(run.patch as u32);
        }
        let areas;
        (areas, self.region_labels) = regions.into_iter().unzip();
        areas
    }

    /// Gives each speck the label of the larger region that it touches most. Gives whether any
    /// did change.
    fn absorb(
        &mut self,
        areas: &[usize],
        speck: usize,
        dot: impl Fn(u8, u8, usize) -> bool,
    ) -> bool {
        let rank = |id: u32| (areas[id as usize], id);
        let mut contacts = Vec::new();
        for (i, &id) in self.ids.iter().enumerate().filter(|&(_, &id)| areas[id as usize] <= speck)
        {
            let (x, y) = ((i % self.width as usize) as i32, (i / self.width as usize) as i32);
            let around =
                [(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)].map(|(x, y)| self.region(x, y));
            let larger =
                around.into_iter().filter(|&other| other != OUTSIDE && rank(other) > rank(id));
            contacts.extend(larger.map(|other| (id, other)));
        }
        contacts.sort_unstable();
        let is_dot = |own: &[(u32, u32)]| {
            let [inner, outer] = [own[0].0, own[0].1].map(|id| self.region_labels[id as usize]);
            own.first() == own.last() && dot(inner, outer, areas[own[0].0 as usize])
        };
        let mut merges: Vec<(u32, u32)> = (contacts.chunk_by(|a, b| a.0 == b.0))
            .filter(|own| !is_dot(own))
            .filter_map(|own| own.chunk_by(|a, b| a == b).max_by_key(|same| same.len()))
            .map(|most| most[0])
            .collect();
        // The larger first, so that a speck follows the one that it has joined.
        merges.sort_unstable_by_key(|&(id, _)| std::cmp::Reverse(rank(id)));
        for &(id, other) in &merges {
            self.region_labels[id as usize] = self.region_labels[other as usize];
        }
        for (label, &id) in self.labels.iter_mut().zip(&self.ids) {
            *label = self.region_labels[id as usize];
        }
        !merges.is_empty()
    }
}
