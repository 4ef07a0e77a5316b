//! How far the stems of some ink lean.

use super::patch::Patch;
use super::template::{Template, through_lens};
use super::transcript::Transcript;
use crate::image::quantile;

/// The slants that are tried, as the tangent of their angle: from a slight backhand to a steep italic.
const SLANTS: std::ops::RangeInclusive<i32> = -8..=24;
const STEP: f64 = 0.025;

/// Stems that lean by more than this are an italic's: 4°.
pub(super) const ITALIC: f64 = 0.07;

/// Letters whose only edges, halfway up the small letters, are those of stems.
const STEMMED: &str = "hilmnruILTUпшщПГТ";

/// The slant of the templates' stems, to a thousandth or two. Serifs and bowls lead a whole line's
/// edges astray by ten times that.
pub(super) fn of_stems(
    templates: &[Template],
    transcript: &Transcript,
    x_height: f64,
) -> Option<f64> {
    let middle = -0.65 * x_height..-0.35 * x_height;
    let mut slants = Vec::new();
    for (template, _) in templates
        .iter()
        .zip(&transcript.sorts)
        .filter(|(_, says)| STEMMED.chars().any(|c| says.chars().eq([c])))
    {
        let [across, down] = through_lens(&template.ink, x_height).gradient();
        let steep = 0.6 * across.values.iter().fold(0.0, |most, slope| slope.abs().max(most));
        let edges = across
            .pixels()
            .filter(|&(_, y, slope)| slope.abs() > steep && middle.contains(&(f64::from(y) + 0.5)));
        // A template of many impressions is surer, as the root of their number.
        let votes = template.members.len().isqrt();
        slants.extend(
            edges.flat_map(|(x, y, slope)| std::iter::repeat_n(down.at(x, y) / slope, votes)),
        );
    }
    quantile(slants, 0.5).map(f64::from)
}

/// For each slant, how much the edges of some ink line up along it.
#[derive(Clone)]
pub(super) struct Leaning(Vec<f64>);

impl Leaning {
    pub fn of(ink: &Patch) -> Self {
        let [edges, _] = ink.gradient();
        let (frame, width) = (ink.frame, ink.frame.width());
        let margin = frame.top.abs().max(frame.bottom.abs()) as usize + 2;
        let lined_up = |slant: i32| {
            let mut sums = vec![0.0; width + 2 * margin];
            for (y, row) in (frame.top..).zip(edges.values.chunks(width.max(1))) {
                let shift = margin as f64 + f64::from(slant) * STEP * f64::from(y);
                // A quadratic B-spline smooths alike at any shift, so whole ones are not favoured.
                let t = shift.fract() as f32;
                let weights = [0.5 * (1.0 - t).powi(2), 0.5 + t * (1.0 - t), 0.5 * t * t];
                for (k, weight) in weights.into_iter().enumerate() {
                    sums[shift as usize + k..]
                        .iter_mut()
                        .zip(row)
                        .for_each(|(sum, v)| *sum += weight * v);
                }
            }
            sums.iter().map(|&sum: &f32| f64::from(sum * sum)).sum()
        };
        Self(SLANTS.map(lined_up).collect())
    }

    pub fn together<'a>(all: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut sums = vec![0.0; SLANTS.count()];
        for one in all {
            sums.iter_mut().zip(&one.0).for_each(|(sum, value)| *sum += value);
        }
        Self(sums)
    }

    /// How far to the right a stem moves for each pixel up.
    pub fn slant(&self) -> f64 {
        let inner = 1..self.0.len() - 1;
        let best = inner.max_by(|&a, &b| self.0[a].total_cmp(&self.0[b])).unwrap_or(1);
        let [before, at, after] = [best - 1, best, best + 1].map(|index| self.0[index]);
        let between = 0.5 * (before - after) / (before + after - 2.0 * at).min(-f64::MIN_POSITIVE);
        STEP * (f64::from(*SLANTS.start()) + best as f64 + between.clamp(-1.0, 1.0))
    }

    /// How well the edges line up along a slant, over how well they do along their own.
    pub fn agreement(&self, slant: f64) -> f64 {
        let index =
            ((slant / STEP).round() as i32 - SLANTS.start()).clamp(0, self.0.len() as i32 - 1);
        self.0[index as usize] / self.0.iter().fold(f64::MIN_POSITIVE, |most, &v| most.max(v))
    }
}
