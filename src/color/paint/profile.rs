//! Fits stops to colours that have offsets. The offsets are put in bins, and stops lie between bins,
//! so that trying a set of stops does not visit the samples.

use super::super::source::tint::Tint;

/// The most bins.
const BINS: usize = 32;

/// The most stops that a gradient has.
pub(super) const MOST_STOPS: usize = 9;

/// Pixels by which a gradient runs on past its samples, to reach the edge of its area.
const OVERRUN: f32 = 1.5;

/// How strongly neighbouring stops pull each other, in units of a sample's weight. It only settles
/// those that have no samples.
const PULL: f32 = 1e-3;

/// Weighted sums, for each channel, of 1, t, t², v, t v and v², where t is in bins from the bin's start.
type Moments = [Tint; 6];

pub(super) struct Profile {
    start: f32,
    /// The width of a bin in pixels.
    step: f32,
    bins: Vec<Moments>,
}

/// Stops, as the indices of the bins that they start, and their colours.
#[derive(Clone)]
pub(super) struct Stops {
    pub knots: Vec<usize>,
    pub tints: [Tint; MOST_STOPS],
    /// The weighted squared error.
    pub error: f32,
}

impl Profile {
    /// Of offsets, each with its colour and the weight of each channel. Bins are at least `finest`
    /// pixels wide, and start no lower than `least`.
    pub fn new(
        offsets: &[f32],
        values: impl Iterator<Item = (Tint, Tint)>,
        least: f32,
        finest: f32,
    ) -> Self {
        let start = (offsets.iter().copied().fold(f32::MAX, f32::min) - OVERRUN).max(least);
        let length = offsets.iter().copied().fold(start, f32::max) + OVERRUN - start;
        let count = ((length / finest) as usize).clamp(1, BINS);
        let mut profile =
            Self { start, step: length / count as f32, bins: vec![Moments::default(); count] };
        for (&offset, (value, weight)) in offsets.iter().zip(values) {
            let t = (offset - start) / profile.step;
            let bin = (t as usize).min(count - 1);
            let (t, weighted) = (t - bin as f32, weight.component_mul(&value));
            let terms = [
                weight,
                weight * t,
                weight * (t * t),
                weighted,
                weighted * t,
                weighted.component_mul(&value),
            ];
            profile.bins[bin].iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
        }
        profile
    }

    /// The offset of a knot.
    pub fn offset(&self, knot: usize) -> f32 {
        self.start + self.step * knot as f32
    }

    /// Up to so many stretches of equal length.
    pub fn even(&self, stretches: usize) -> Stops {
        let stretches = stretches.min(self.bins.len());
        self.solve((0..=stretches).map(|k| k * self.bins.len() / stretches).collect())
    }

    /// The stops with the least error and cost, where each costs `cost`.
    pub fn simplest(&self, cost: f32) -> Stops {
        let with_another = |knots: &[usize]| {
            let with = |knot: usize| {
                let at = knots.binary_search(&knot).err()?;
                Some(self.solve([&knots[..at], &[knot], &knots[at..]].concat()))
            };
            (1..self.bins.len()).filter_map(with).min_by(|a, b| a.error.total_cmp(&b.error))
        };
        let mut best = self.even(1);
        while best.knots.len() < MOST_STOPS && best.error > cost {
            let Some(mut next) = with_another(&best.knots) else { break };
            // The earlier stops were placed without the new one.
            for k in (1..next.knots.len() - 1).filter(|_| best.knots.len() > 2) {
                for shift in [-1, 1] {
                    while let Some(moved) = self.shifted(&next, k, shift) {
                        next = moved;
                    }
                }
            }
            if next.error + cost >= best.error {
                break;
            }
            best = next;
        }
        best
    }

    /// With one inner stop moved by a bin, if that is better.
    fn shifted(&self, stops: &Stops, k: usize, shift: isize) -> Option<Stops> {
        let mut knots = stops.knots.clone();
        knots[k] = knots[k].saturating_add_signed(shift);
        knots
            .is_sorted_by(|a, b| a < b)
            .then(|| self.solve(knots))
            .filter(|moved| moved.error < stops.error)
    }

    fn solve(&self, knots: Vec<usize>) -> Stops {
        let mut system = System::new(knots.len());
        let (mut targets, mut squares) = ([Tint::zeros(); MOST_STOPS], Tint::zeros());
        for (k, pair) in knots.windows(2).enumerate() {
            let (mut sums, scale) = (Moments::default(), 1.0 / (pair[1] - pair[0]) as f32);
            for (before, [w, t, tt, v, tv, vv]) in self.bins[pair[0]..pair[1]].iter().enumerate() {
                let b = before as f32;
                let terms = [*w, t + w * b, tt + t * (2.0 * b) + w * (b * b), *v, tv + v * b, *vv];
                sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
            }
            let (t, tt, tv) = (sums[1] * scale, sums[2] * (scale * scale), sums[4] * scale);
            system.add(k, [sums[0] - 2.0 * t + tt, t - tt, tt]);
            targets[k] += sums[3] - tv;
            targets[k + 1] += tv;
            squares += sums[5];
        }
        let tints = system.solve(targets);
        let explained: f32 =
            tints.iter().zip(&targets).map(|(tint, target)| tint.dot(target)).sum();
        Stops { knots, tints, error: (squares.sum() - explained).max(0.0) }
    }
}

/// The normal equations of some stops. They are tridiagonal, and all four channels are solved at once.
pub(super) struct System {
    count: usize,
    diagonal: [Tint; MOST_STOPS],
    beside: [Tint; MOST_STOPS],
}

impl System {
    pub fn new(count: usize) -> Self {
        let mut system = Self { count, diagonal: Default::default(), beside: Default::default() };
        (0..count - 1).for_each(|k| system.add(k, [PULL, -0.999 * PULL, PULL].map(Tint::repeat)));
        system
    }

    /// Adds to the stretch after stop `k` the weighted sums of (1 − u)², u (1 − u) and u².
    #[inline]
    pub fn add(&mut self, k: usize, [first, both, second]: [Tint; 3]) {
        self.diagonal[k] += first;
        self.beside[k] += both;
        self.diagonal[k + 1] += second;
    }

    pub fn solve(&self, mut values: [Tint; MOST_STOPS]) -> [Tint; MOST_STOPS] {
        let mut pivots = self.diagonal;
        for k in 1..self.count {
            let factor = self.beside[k - 1].component_div(&pivots[k - 1]);
            pivots[k] = (pivots[k] - factor.component_mul(&self.beside[k - 1]))
                .map(|pivot| pivot.max(1e-6));
            values[k] -= factor.component_mul(&values[k - 1]);
        }
        for k in (0..self.count).rev() {
            let after = if k + 1 < self.count { values[k + 1] } else { Tint::zeros() };
            values[k] =
                (values[k] - self.beside[k].component_mul(&after)).component_div(&pivots[k]);
        }
        values
    }
}
