//! The angles at the points that make a spiral spline's curvature continuous.

use std::f64::consts::{PI, TAU};

use rayon::prelude::*;

use super::clothoid::Clothoid;
use super::{SpiralEnd, SpiralOptions};
use crate::curve::data::Data;
use crate::error::{Error, Result};
use crate::numeric::tridiagonal::{self, Row};

/// Coope's iteration only halves the error each time. Once its steps are under this many radians
/// it has settled on a solution, and Newton's method finishes.
const SETTLED: f64 = 0.05;

/// Iterations after which Newton's method takes over in any case, as Coope's may swing for ever.
const MAX_SETTLING: usize = 12;

/// Iterations after which the solution is given up.
const MAX_ITERATIONS: usize = 50;

/// The largest step, in radians. A longer one could jump to a spline of another winding.
const MAX_STEP: f64 = 0.5;

/// A step under this many radians is convergence.
const CONVERGED: f64 = 1e-10;

/// A spline's equations. All angles are in radians, and count whole turns.
pub(super) struct SpiralSystem<'a> {
    data: &'a Data,
    /// The angle of each chord.
    pub chords: Vec<f64>,
    /// What going once round a loop adds to an angle.
    winding: f64,
    /// The angles that are given at the two ends.
    clamps: [Option<f64>; 2],
    /// The curvatures that are given at the two ends, where the angles are not.
    curvatures: [f64; 2],
}

impl<'a> SpiralSystem<'a> {
    pub fn new(data: &'a Data, options: &SpiralOptions) -> Result<Self> {
        let mut chords: Vec<f64> = (0..data.chords()).map(|i| data.chord(i).atan2()).collect();
        let hints = chord_hints(data, &options.chord_angles)?;
        for i in 0..chords.len() {
            let hint = hints.get(i).copied().unwrap_or(chords[i.saturating_sub(1)]);
            chords[i] = nearest_turn(chords[i], hint);
        }
        let (first, last) = (chords[0], chords[chords.len() - 1]);
        let clamps = [(options.start, first), (options.end, last)].map(|(end, chord)| match end {
            SpiralEnd::Angle(angle) if hints.is_empty() => {
                Some(nearest_turn(angle.to_radians(), chord))
            }
            SpiralEnd::Angle(angle) => Some(angle.to_radians()),
            _ => None,
        });
        let curvatures = [options.start, options.end].map(|end| match end {
            SpiralEnd::Curvature(curvature) => curvature * data.frame.unit,
            _ => 0.0,
        });
        Ok(Self { data, chords, winding: nearest_turn(first, last) - first, clamps, curvatures })
    }

    /// The spans of the spline, and the iterations that it took.
    pub fn solve(&self) -> Result<(Vec<Clothoid>, usize)> {
        let mut angles = self.first_guess().ok_or_else(|| self.diverged(0))?;
        let (mut largest, mut worst, mut settled) = (f64::INFINITY, 0, false);
        for iteration in 0..=MAX_ITERATIONS {
            let spans = self.spans(&angles)?;
            if largest < CONVERGED {
                return self.check_lengths(&spans).map(|()| (spans, iteration));
            }
            settled |= largest < SETTLED || iteration >= MAX_SETTLING;
            let steps = self.step(&angles, |i, t| {
                let span = &spans[i];
                let by =
                    if settled { span.curvature_by(t) } else { span.curvature_by_ends_alone(t) };
                (span.curvature(t), by)
            });
            let steps = steps.ok_or_else(|| self.diverged(worst))?;
            largest = 0.0;
            for (i, (angle, step)) in angles.iter_mut().zip(steps).enumerate() {
                *angle += step.clamp(-MAX_STEP, MAX_STEP);
                if step.abs() > largest {
                    (largest, worst) = (step.abs(), i);
                }
            }
        }
        Err(self.diverged(worst))
    }

    /// The solution for small angles, where curvature is linear in them (Coope's equation 23).
    fn first_guess(&self) -> Option<Vec<f64>> {
        let last = self.chords.len() - 1;
        let angles: Vec<f64> =
            (0..self.data.points.len()).map(|i| self.chords[i.min(last)]).collect();
        let steps = self.step(&angles, |i, t| {
            let (by, [start, end]) = ([6.0 * t - 4.0, 6.0 * t - 2.0], self.ends(&angles, i));
            (by[0] * start + by[1] * end, by)
        })?;
        Some(angles.iter().zip(steps).map(|(angle, step)| angle + step).collect())
    }

    /// The angles at the ends of a span, from its chord.
    fn ends(&self, angles: &[f64], i: usize) -> [f64; 2] {
        let end = angles.get(i + 1).copied().unwrap_or(angles[0] + self.winding);
        [angles[i] - self.chords[i], end - self.chords[i]]
    }

    fn spans(&self, angles: &[f64]) -> Result<Vec<Clothoid>> {
        let spans: Vec<Option<Clothoid>> = (0..self.chords.len())
            .into_par_iter()
            .with_min_len(1024)
            .map(|i| {
                let [start, end] = self.ends(angles, i);
                Clothoid::new(start, end)
            })
            .collect();
        spans
            .into_iter()
            .enumerate()
            .map(|(i, span)| span.ok_or_else(|| self.diverged(i)))
            .collect()
    }

    /// The change of angles that matches the curvatures, to first order. `model(i, t)` gives the
    /// curvature of span `i` on a unit chord, and its derivatives by the span's two angles.
    fn step(
        &self,
        angles: &[f64],
        model: impl Fn(usize, f64) -> (f64, [f64; 2]),
    ) -> Option<Vec<f64>> {
        let (count, last) = (angles.len(), angles.len() - 1);
        // Row i is the curvature that arrives at point i, less that which leaves it.
        let mut rows = vec![Row::default(); count];
        for i in 0..self.chords.len() {
            let chord = self.data.chord(i).hypot();
            let (leaving, by) = model(i, 0.0);
            rows[i].diagonal -= by[0] / chord;
            rows[i].after -= by[1] / chord;
            rows[i].value += leaving / chord;
            let (arriving, by) = model(i, 1.0);
            let row = &mut rows[(i + 1) % count];
            row.before += by[0] / chord;
            row.diagonal += by[1] / chord;
            row.value -= arriving / chord;
        }
        rows[0].value -= self.curvatures[0];
        rows[last].value += self.curvatures[1];
        for (i, clamp) in [0, last].into_iter().zip(self.clamps) {
            if let Some(angle) = clamp {
                rows[i] = Row { diagonal: 1.0, value: angle - angles[i], ..Row::default() };
            }
        }
        tridiagonal::solve(&rows)
    }

    fn check_lengths(&self, spans: &[Clothoid]) -> Result<()> {
        /// An arc longer than a million chords is the limit of no spline at all.
        const LEAST_STRAIGHTNESS: f64 = 1e-6;
        let Some(i) = spans.iter().position(|span| span.straightness < LEAST_STRAIGHTNESS) else {
            return Ok(());
        };
        let kind = if spans[i].straightness < 0.0 { "a negative" } else { "an endless" };
        let (from, to) = (self.data.row(i), self.data.row(i + 1));
        Err(Error::no_solution(format!(
            "the spiral from point {from} to point {to} has {kind} arc length; {ADVICE}"
        )))
    }

    fn diverged(&self, index: usize) -> Error {
        let row = self.data.row(index);
        Error::no_solution(format!("the spiral spline diverges near point {row}; {ADVICE}"))
    }
}

const ADVICE: &str = "try other chord angles or end conditions, or the g1 method for noisy points";

/// `angle` plus the whole turns that bring it nearest `hint`. Of two as near it takes the greater,
/// with a margin so that rounding does not decide.
fn nearest_turn(angle: f64, hint: f64) -> f64 {
    angle + TAU * ((hint - angle + PI + 1e-9) / TAU).floor()
}

/// The caller's chord angles in radians, less those of the empty chords between repeated points.
fn chord_hints(data: &Data, degrees: &[f64]) -> Result<Vec<f64>> {
    let hints = degrees.iter().map(|angle| angle.to_radians());
    let rows = data.place.len();
    if degrees.is_empty() || degrees.len() == data.chords() {
        Ok(hints.collect())
    } else if degrees.len() == rows - usize::from(!data.closed) {
        let real = hints.enumerate().filter(|(i, _)| data.place[*i] != data.place[(i + 1) % rows]);
        Ok(real.map(|(_, hint)| hint).collect())
    } else {
        let (given, chords) = (degrees.len(), data.chords());
        Err(Error::option(format!("{given} chord angles are given, but there are {chords} chords")))
    }
}
