//! Gaussian filters that the compiler can vectorise.

use super::plane::{Plane, to_byte};
use crate::numeric::lanes::vectorized;

/// Values that are filtered at a time: a few vector registers' worth.
const RUN: usize = 32;

/// The weights of a symmetric filter, from the middle one outwards.
pub(crate) struct Kernel(Vec<f32>);

impl Kernel {
    /// The most values that [`apply`](Self::apply) leaves at the far end, besides its reach.
    pub const RUN: usize = RUN;

    /// A Gaussian of some standard deviation in pixels.
    pub fn gaussian(blur: f32) -> Self {
        let taps = ((2.5 * blur).round() as usize).max(1);
        Self::normalized((0..=taps).map(|k| (-0.5 * (k as f32 / blur).powi(2)).exp()).collect())
    }

    /// The filter that is this one twice over, less weights too small to move a level.
    pub fn squared(&self) -> Self {
        let taps = self.reach() as isize;
        let at = |k: isize| self.0.get(k.unsigned_abs()).copied().unwrap_or(0.0);
        let weights = (0..=2 * taps).map(|k| (-taps..=taps).map(|i| at(i) * at(k - i)).sum());
        Self::normalized(weights.filter(|&weight: &f32| weight > 0.002).collect())
    }

    fn normalized(weights: Vec<f32>) -> Self {
        let total = 2.0 * weights.iter().sum::<f32>() - weights[0];
        Self(weights.into_iter().map(|weight| weight / total).collect())
    }

    /// The taps to each side.
    pub fn reach(&self) -> usize {
        self.0.len() - 1
    }

    /// Filters values that lie `step` apart. It leaves those within its reach of either end, and up
    /// to [`RUN`] more at the far one.
    #[inline(always)]
    pub fn apply(&self, from: &[f32], step: usize, to: &mut [f32]) {
        let reach = self.reach() * step;
        let inner = from.len().saturating_sub(2 * reach) / RUN * RUN;
        for start in (reach..reach + inner).step_by(RUN) {
            let mut sums = [0.0; RUN];
            sums.iter_mut()
                .zip(&from[start..start + RUN])
                .for_each(|(sum, v)| *sum = self.0[0] * v);
            for (k, weight) in self.0.iter().enumerate().skip(1) {
                let (a, b) = (&from[start - k * step..][..RUN], &from[start + k * step..][..RUN]);
                for i in 0..RUN {
                    sums[i] += weight * (a[i] + b[i]);
                }
            }
            to[start..start + RUN].copy_from_slice(&sums);
        }
    }

    /// Filters rows of values both ways. The rows join end to end, and all beyond them is zero.
    pub fn spread(&self, values: &mut [f32], width: usize, [from, to]: &mut [Vec<f32>; 2]) {
        let first = self.reach() * width;
        for room in [&mut *from, &mut *to] {
            room.clear();
            room.resize(values.len() + 2 * first + RUN, 0.0);
        }
        from[first..][..values.len()].copy_from_slice(values);
        vectorized(
            #[inline(always)]
            || {
                self.apply(from, 1, to);
                self.apply(to, width, from);
            },
        );
        values.copy_from_slice(&from[first..][..values.len()]);
    }

    /// A plane filtered both ways, with its outermost pixels repeated beyond it.
    pub fn blurred(&self, plane: &Plane) -> Plane<'static> {
        let (width, reach) = (plane.width, self.reach());
        Plane::from_bands(
            width,
            plane.height,
            #[inline(always)]
            |rows, band| {
                let [mut down, mut both] = [(); 2].map(|()| vec![0.0; width + 2 * reach + RUN]);
                for (y, out) in rows.zip(band.chunks_exact_mut(width)) {
                    let sums = &mut down[reach..][..width];
                    sums.iter_mut()
                        .zip(plane.row(y))
                        .for_each(|(sum, &v)| *sum = self.0[0] * f32::from(v));
                    for (k, weight) in self.0.iter().enumerate().skip(1) {
                        let [a, b] = [y.saturating_sub(k), (y + k).min(plane.height - 1)];
                        for ((sum, &a), &b) in sums.iter_mut().zip(plane.row(a)).zip(plane.row(b)) {
                            *sum += weight * f32::from(u16::from(a) + u16::from(b));
                        }
                    }
                    let (first, last) = (sums[0], sums[width - 1]);
                    down[..reach].fill(first);
                    down[reach + width..].fill(last);
                    self.apply(&down, 1, &mut both);
                    out.iter_mut()
                        .zip(&both[reach..])
                        .for_each(|(to, &level)| *to = to_byte(level));
                }
            },
        )
    }
}
