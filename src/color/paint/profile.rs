//! Fits stops to colours that have offsets. The offsets are put in bins, and stops lie between bins,
//! so that trying a set of stops does not visit the samples.

use nalgebra::Vector4;

use crate::color::source::tint::Tint;

/// The places at which a new stop is tried, before it is moved bin by bin.
const TRIES: usize = 16;

/// The most stops that a gradient has.
pub(super) const MOST_STOPS: usize = 9;

/// Pixels by which a gradient runs on past its samples, to reach the edge of its area.
const OVERRUN: f32 = 1.5;

/// How strongly neighbouring stops pull each other, in units of a sample's weight. It only settles
/// those that have no samples.
const PULL: f32 = 1e-3;

/// Weighted sums, for each channel, of 1, t, t², v, t v and v², where t is in bins from the start.
type Moments = [Vector4<f64>; 6];

pub(super) struct Profile {
    start: f32,
    /// The width of a bin in pixels.
    step: f32,
    /// The fewest bins between stops.
    gap: usize,
    /// The sums over all bins before each knot.
    sums: Vec<Moments>,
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
    /// Of offsets, each with its colour and the weight of each channel, in so many bins that start no lower
    /// than `least`. Stops will be at least `finest` pixels apart.
    pub fn new(
        offsets: &[f32],
        values: impl Iterator<Item = (Tint, Tint)>,
        count: usize,
        least: f32,
        finest: f32,
    ) -> Self {
        let start = (offsets.iter().copied().fold(f32::MAX, f32::min) - OVERRUN).max(least);
        let step = (offsets.iter().copied().fold(start, f32::max) + OVERRUN - start) / count as f32;
        let gap = ((finest / step).ceil() as usize).clamp(1, count);
        let mut sums = vec![Moments::default(); count + 1];
        for (&offset, (value, weight)) in offsets.iter().zip(values) {
            let (t, value, weight) =
                (f64::from((offset - start) / step), value.cast::<f64>(), weight.cast::<f64>());
            let weighted = weight.component_mul(&value);
            let terms = [
                weight,
                weight * t,
                weight * (t * t),
                weighted,
                weighted * t,
                weighted.component_mul(&value),
            ];
            sums[(t as usize + 1).min(count)]
                .iter_mut()
                .zip(terms)
                .for_each(|(sum, term)| *sum += term);
        }
        for k in 1..=count {
            sums[k] = std::array::from_fn(|term| sums[k][term] + sums[k - 1][term]);
        }
        Self { start, step, gap, sums }
    }

    fn bins(&self) -> usize {
        self.sums.len() - 1
    }

    /// The offset of a knot.
    pub fn offset(&self, knot: usize) -> f32 {
        self.start + self.step * knot as f32
    }

    /// Up to so many stretches of equal length.
    pub fn even(&self, stretches: usize) -> Stops {
        let stretches = stretches.min(self.bins() / self.gap);
        self.solve((0..=stretches).map(|k| k * self.bins() / stretches).collect())
    }

    /// The stops with the least error and cost, where each costs `cost`.
    pub fn simplest(&self, cost: f32) -> Stops {
        let with_another = |knots: &[usize]| {
            let with = |knot: usize| {
                let at = knots.binary_search(&knot).err()?;
                self.spaced([&knots[..at], &[knot], &knots[at..]].concat())
            };
            let places = (1..TRIES).map(|k| k * self.bins() / TRIES);
            places.filter_map(with).min_by(|a, b| a.error.total_cmp(&b.error))
        };
        let mut best = self.even(1);
        while best.knots.len() < MOST_STOPS && best.error > cost {
            let Some(mut next) = with_another(&best.knots) else { break };
            for (k, shift) in (1..next.knots.len() - 1).flat_map(|k| [(k, -1), (k, 1)]) {
                while let Some(moved) = self.shifted(&next, k, shift) {
                    next = moved;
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
        self.spaced(knots).filter(|moved| moved.error < stops.error)
    }

    /// The stops at some knots, if those are far enough apart.
    fn spaced(&self, knots: Vec<usize>) -> Option<Stops> {
        knots.is_sorted_by(|a, b| a + self.gap <= *b).then(|| self.solve(knots))
    }

    fn solve(&self, knots: Vec<usize>) -> Stops {
        let mut system = System::new(knots.len());
        let mut targets = [Tint::zeros(); MOST_STOPS];
        for (k, pair) in knots.windows(2).enumerate() {
            let [w, t, tt, v, tv, _]: Moments =
                std::array::from_fn(|term| self.sums[pair[1]][term] - self.sums[pair[0]][term]);
            // The same sums in u, which runs from 0 to 1 over the stretch.
            let (from, scale) = (pair[0] as f64, 1.0 / (pair[1] - pair[0]) as f64);
            let (u, uv) = ((t - w * from) * scale, (tv - v * from) * scale);
            let uu = (tt - t * (2.0 * from) + w * (from * from)) * (scale * scale);
            system.add(k, [w - 2.0 * u + uu, u - uu, uu].map(|sum| sum.cast()));
            targets[k] += (v - uv).cast();
            targets[k + 1] += uv.cast();
        }
        let tints = system.solve(targets);
        let explained: f32 =
            tints.iter().zip(&targets).map(|(tint, target)| tint.dot(target)).sum();
        Stops { knots, tints, error: (self.sums[self.bins()][5].sum() as f32 - explained).max(0.0) }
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
