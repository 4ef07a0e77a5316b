//! Finds the periods at which some lines of pixels bend most.

use std::f64::consts::TAU;

use rayon::prelude::*;

use super::LEAST_FACTOR;
use super::lines::{PixelLines, energies};
use crate::numeric::lanes::{Vector, in_turn, vectorized};

/// The greatest factor that is looked for.
const MOST_FACTOR: f64 = 16.0;

/// A period is tested if it stands out by this many standard deviations along both axes together.
const SIGNIFICANT: f64 = 3.2;

/// The most periods that are tested.
const CANDIDATES: usize = 3;

/// Periods that are summed at a time: enough to fill the processor's pipeline.
const PERIODS: usize = 64;

/// Pixels along a line from which its spectrum is worth handing to another thread.
const SHARE: usize = 512;

/// The widths and heights that the original most likely had.
pub(super) fn likely_sizes(lines: &[PixelLines; 2]) -> Vec<[usize; 2]> {
    let long = usize::from(lines[1].len() > lines[0].len());
    let length = lines[long].len() as f64;
    let of_order =
        |order: usize| lines.each_ref().map(|lines| spectrum(&energies(lines, order), order));
    let orders = (2..4).into_par_iter().with_min_len(SHARE.div_ceil(lines[long].len()));
    let mut found = Vec::new();
    for spectra in orders.map(of_order).collect::<Vec<_>>() {
        for count in (length / MOST_FACTOR).ceil() as usize..=(length / LEAST_FACTOR) as usize {
            // The short side was rounded, up or down.
            let other = (count * lines[1 - long].len()) as f64 / length;
            for other in (other - 0.4).round().max(1.0) as usize..=(other + 0.4).round() as usize {
                let counts = if long == 0 { [count, other] } else { [other, count] };
                let score = (spectra[0][counts[0]] + spectra[1][counts[1]]).abs() / 2f64.sqrt();
                if score >= SIGNIFICANT {
                    found.push((score, counts));
                }
            }
        }
    }
    found.sort_by(|a, b| b.0.total_cmp(&a.0));
    found.into_iter().take(CANDIDATES).map(|(_, counts)| counts).collect()
}

/// For each number of periods in the lines, how strongly the energy of their differences of some
/// order follows a cosine of that period, in standard deviations.
fn spectrum(energies: &[f32], order: usize) -> Vec<f64> {
    let length = energies.len() + order;
    let local_mean = |values: &[f64], i: usize| {
        let near = &values[i.saturating_sub(MOST_FACTOR as usize / 2)..];
        let near = &near[..near.len().min(MOST_FACTOR as usize + 1)];
        near.iter().sum::<f64>() / near.len() as f64
    };
    // Against its local mean, or a few strong edges would be all that counts.
    let raw: Vec<f64> = energies.iter().map(|&energy| energy.into()).collect();
    let floor = 0.1 * raw.iter().sum::<f64>() / raw.len() as f64 + 1e-9;
    let even: Vec<f64> = (0..raw.len()).map(|i| raw[i] / (local_mean(&raw, i) + floor)).collect();
    let wave: Vec<f64> = (0..raw.len()).map(|i| even[i] - local_mean(&even, i)).collect();
    let deviation = (wave.iter().map(|value| value * value).sum::<f64>() / 2.0).sqrt() + 1e-9;
    // The first difference lies `order + 1` half pixels along. Whole numbers of those make every angle.
    let cosines: Vec<f64> =
        (0..=length).map(|k| (TAU * k as f64 / (2 * length) as f64).cos()).collect();
    let cosine = |count: usize, halves: usize| {
        cosines[length - length.abs_diff(count * halves % (2 * length))]
    };
    let mut spectrum = vec![0.0; length + 1];
    for first in (0..=length / 2).step_by(PERIODS) {
        crate::watch::check();
        let [near, far] = clenshaw(&wave, Vector::from_fn(|k| 2.0 * cosine(first + k, 2)));
        for (k, count) in (first..=length / 2).take(PERIODS).enumerate() {
            // These two have the same recurrence.
            for count in [count, length - count] {
                let sum =
                    near.0[k] * cosine(count, order + 1) - far.0[k] * cosine(count, order - 1);
                spectrum[count] = sum / deviation;
            }
        }
    }
    spectrum
}

/// The last two terms of Clenshaw's recurrence, for `twice` the cosines of some angles.
fn clenshaw(wave: &[f64], twice: Vector<f64, PERIODS>) -> [Vector<f64, PERIODS>; 2] {
    vectorized(
        #[inline(always)]
        || {
            let [mut near, mut far] = [Vector::ZERO; 2];
            for i in in_turn(wave.len()) {
                (near, far) = (Vector::all(wave[wave.len() - 1 - i]) - far + twice * near, near);
            }
            [near, far]
        },
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn energy_that_follows_a_cosine_peaks_at_its_period_even_under_two_pixels() {
        for (order, length, count) in [(2, 301, 43), (3, 301, 130), (2, 400, 270), (3, 257, 171)] {
            let angle = |i: usize| {
                TAU * count as f64 * (i as f64 + (1 + order) as f64 / 2.0) / length as f64
            };
            let energies: Vec<f32> =
                (0..length - order).map(|i| 2.0 + angle(i).cos() as f32).collect();
            let spectrum = spectrum(&energies, order);
            // A pure wave of n values stands out by √n deviations.
            assert!(
                spectrum[count] > 0.95 * (length as f64).sqrt(),
                "{count}: {}",
                spectrum[count]
            );
            assert!(spectrum[count + 1].abs().max(spectrum[count - 1].abs()) < 1.0, "{count}");
        }
    }
}
