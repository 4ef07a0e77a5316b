//! Connected regions of one label.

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
        fn root(parents: &mut [u32], mut id: u32) -> u32 {
            while parents[id as usize] != id {
                parents[id as usize] = parents[parents[id as usize] as usize];
                id = parents[id as usize];
            }
            id
        }
        let mut ids = std::mem::take(&mut self.ids);
        ids.clear();
        ids.reserve_exact(self.labels.len());
        let (width, mut parents) = (self.width as usize, Vec::new());
        for (y, row) in self.labels.chunks_exact(width).enumerate() {
            for run in row.chunk_by(|a, b| a == b) {
                let (start, id) = (ids.len(), parents.len() as u32);
                parents.push(id);
                ids.resize(start + run.len(), id);
                let Some(above) = start.checked_sub(width) else { continue };
                let (left, right) = ((start % width) as i32, (start % width + run.len()) as i32);
                let touching = (above..above + run.len())
                    .filter(|&i| self.labels[i] == run[0] && (i == above || ids[i] != ids[i - 1]))
                    .chain((self.diagonal(left, y as i32) == Some(true)).then(|| above - 1))
                    .chain(
                        (self.diagonal(right, y as i32) == Some(false)).then(|| above + run.len()),
                    );
                for i in touching {
                    let (a, b) = (root(&mut parents, ids[i]), root(&mut parents, id));
                    parents[a.max(b) as usize] = a.min(b);
                }
            }
        }
        // A parent comes before its children, so it has its region's number by their turn.
        let mut areas = Vec::new();
        self.region_labels.clear();
        let mut start = 0;
        for (run, same) in ids.chunk_by_mut(|a, b| a == b).enumerate() {
            parents[run] = if parents[run] as usize == run {
                self.region_labels.push(self.labels[start]);
                areas.push(0);
                areas.len() as u32 - 1
            } else {
                parents[parents[run] as usize]
            };
            same.fill(parents[run]);
            areas[parents[run] as usize] += same.len();
            start += same.len();
        }
        self.ids = ids;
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
