//! The connected patches of a plane of bits or of labels, held as runs.
//!
//! imageproc's labelling visits every pixel and holds 24 bytes for each. A page is mostly bare, so
//! working on runs is many times faster: `cargo bench --bench kernels` measures both.

use std::ops::Range;

use kurbo::Rect;
use rayon::prelude::*;

use super::Bits;

/// The fewest runs that are worth handing to another thread.
const SHARE: usize = 8192;

/// The most parts in which runs are tallied. Each has sums for all the patches.
const PARTS: usize = 4;

/// Pixels of one patch, side by side in a row.
pub(crate) struct Run {
    pub y: usize,
    pub xs: Range<usize>,
    /// The patches are numbered from 0, in the order of their first pixels.
    pub patch: usize,
}

pub(crate) struct Patches {
    /// Row by row, from left to right.
    pub runs: Vec<Run>,
    pub count: usize,
    size: (usize, usize),
}

impl Patches {
    /// With `diagonals`, pixels that share only a corner are connected too.
    pub fn of(bits: &Bits, diagonals: bool) -> Self {
        let joined = |above: &Run, below: &Run| diagonals || above.shares_column(below);
        Self::of_runs((bits.width(), bits.height()), |y| bits.runs(y), joined)
    }

    /// Connects the runs of each of the `rows` of a plane of some `size`. Of two runs in successive
    /// rows that touch, if only at a corner, `joined` says whether they belong together.
    pub fn of_runs<Row: Iterator<Item = Range<usize>>>(
        size: (usize, usize),
        rows: impl Fn(usize) -> Row,
        joined: impl Fn(&Run, &Run) -> bool,
    ) -> Self {
        // Until the end, `patch` is the index of an earlier run of the patch, or the run's own.
        fn root(runs: &mut [Run], mut i: usize) -> usize {
            while runs[i].patch != i {
                runs[i].patch = runs[runs[i].patch].patch;
                i = runs[i].patch;
            }
            i
        }
        let (mut runs, mut above) = (Vec::<Run>::new(), 0..0);
        for y in 0..size.1 {
            crate::watch::check();
            let first = runs.len();
            for xs in rows(y) {
                while !above.is_empty() && runs[above.start].xs.end < xs.start {
                    above.start += 1;
                }
                let (own, end) = (runs.len(), xs.end);
                runs.push(Run { y, xs, patch: own });
                for other in above.clone() {
                    if runs[other].xs.start > end {
                        break;
                    }
                    if joined(&runs[other], &runs[own]) {
                        let (a, b) = (root(&mut runs, own), root(&mut runs, other));
                        runs[a.max(b)].patch = a.min(b);
                    }
                }
            }
            above = first..runs.len();
        }
        let mut count = 0;
        for i in 0..runs.len() {
            let earlier = runs[i].patch;
            runs[i].patch = if earlier == i { count } else { runs[earlier].patch };
            count += usize::from(earlier == i);
        }
        Self { runs, count, size }
    }

    /// A value for each patch, to which each of its runs has been added.
    pub fn tally<T: Clone + Default>(&self, mut add: impl FnMut(&mut T, &Run)) -> Vec<T> {
        let mut sums = vec![T::default(); self.count];
        self.runs.iter().for_each(|run| add(&mut sums[run.patch], run));
        sums
    }

    /// As [`Self::tally`], in parts that do not depend on the number of threads.
    pub fn tally_in_parallel<T: Clone + Default + Send>(
        &self,
        add: impl Fn(&mut T, &Run) + Sync,
        join: impl Fn(&mut T, T),
    ) -> Vec<T> {
        let tally = |runs: &[Run]| {
            let mut sums = vec![T::default(); self.count];
            for run in runs {
                crate::watch::check();
                add(&mut sums[run.patch], run);
            }
            sums
        };
        let size = self.runs.len().div_ceil(PARTS).max(SHARE).max(4 * self.count);
        let parts: Vec<Vec<T>> = self.runs.par_chunks(size).map(tally).collect();
        let joined = parts.into_iter().reduce(|mut all, part| {
            all.iter_mut().zip(part).for_each(|(all, part)| join(all, part));
            all
        });
        joined.unwrap_or_default()
    }

    /// The pixels of the patches of which over a share is set in `other`.
    pub fn covered(&self, other: &Bits, share: f32) -> Bits {
        let counts = self.tally(|(set, all): &mut (usize, usize), run| {
            (*set, *all) = (*set + run.count(other), *all + run.xs.len());
        });
        self.select(|i| counts[i].0 as f32 > share * counts[i].1 as f32)
    }

    /// The pixels of the patches whose numbers pass a test.
    pub fn select(&self, test: impl Fn(usize) -> bool) -> Bits {
        let mut bits = Bits::new(self.size.0, self.size.1);
        for run in self.runs.iter().filter(|run| test(run.patch)) {
            bits.fill(run.y, run.xs.clone());
        }
        bits
    }
}

impl Run {
    pub fn bounds(&self) -> Rect {
        Rect::new(self.xs.start as f64, self.y as f64, self.xs.end as f64, self.y as f64 + 1.0)
    }

    /// Whether a pixel of this run is straight above or below one of another.
    pub fn shares_column(&self, other: &Self) -> bool {
        self.xs.start < other.xs.end && other.xs.start < self.xs.end
    }

    /// How many of its pixels are set in a plane of the same size.
    pub fn count(&self, bits: &Bits) -> usize {
        let row = bits.row(self.y);
        self.words().map(|(i, own)| (row[i] & own).count_ones() as usize).sum()
    }

    /// Its pixels that have a clear one beside, above or below them in the plane that it came from.
    #[inline]
    pub fn border(&self, bits: &Bits) -> impl Iterator<Item = usize> {
        let (y, first, last) = (self.y, self.xs.start, self.xs.end - 1);
        let is_inner = y > 0 && y + 1 < bits.height();
        self.words().flat_map(move |(i, own)| {
            let end = |x: usize| u64::from(x / 64 == i) << (x % 64);
            let closed = if is_inner { bits.row(y - 1)[i] & bits.row(y + 1)[i] } else { 0 };
            let mut open = own & !closed | end(first) | end(last);
            std::iter::from_fn(move || {
                let x = (open != 0).then(|| 64 * i + open.trailing_zeros() as usize)?;
                open &= open - 1;
                Some(x)
            })
        })
    }

    /// The index of each word of a row of [`Bits`] that it reaches into, and its bits there.
    #[inline]
    fn words(&self) -> impl Iterator<Item = (usize, u64)> + use<> {
        let Range { start, end } = self.xs;
        (start / 64..end.div_ceil(64)).map(move |i| {
            let from = u64::MAX << start.saturating_sub(64 * i);
            (i, from & u64::MAX >> (64 * i + 64).saturating_sub(end))
        })
    }
}
