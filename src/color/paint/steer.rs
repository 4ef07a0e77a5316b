//! Fits the course and the stops of one gradient.

use nalgebra::{Matrix4, Vector4};

use super::profile::{MOST_STOPS, Profile, Stops, System};
use super::sample::Sample;
use super::{Course, Ramp, centre};
use crate::color::source::tint::Tint;

/// The fewest samples for each stretch of a gradient.
const STRETCH_SAMPLES: usize = 8;

/// The stretches of a gradient while its course is found.
const STRETCHES: usize = 6;

/// The bins that offsets are put in while a course is found, which any number of stretches divides, and
/// when its stops are placed.
const COARSE_BINS: usize = 60;
const BINS: usize = 128;

/// Steps of Gauss–Newton that a course gets.
const STEPS: usize = 8;

/// Samples whose colours are taken from `flat`, which keeps the sums small.
pub(super) struct Area<'a> {
    pub samples: &'a [Sample],
    pub flat: Tint,
    /// The least pixels between stops.
    pub finest: f32,
}

impl Area<'_> {
    /// The gradient along a course with the least error and cost, where each stop costs `cost`.
    pub fn ramp(&self, course: Course, cost: f32) -> Ramp {
        let profile = self.profile(&course, BINS).0;
        let Stops { knots, tints, .. } = profile.simplest(cost);
        let stops = knots
            .into_iter()
            .zip(tints)
            .map(|(knot, tint)| (profile.offset(knot), self.flat + tint));
        Ramp { course, stops: stops.collect() }
    }

    /// The colours along a course in so many bins, and the offset of each sample.
    fn profile(&self, course: &Course, bins: usize) -> (Profile, Vec<f32>) {
        let offsets: Vec<f32> =
            self.samples.iter().map(|sample| course.offset(centre(sample.x, sample.y))).collect();
        let values = self
            .samples
            .iter()
            .map(|sample| (sample.tint - self.flat, sample.weight * sample.area));
        let least = if let Course::Radial { .. } = course { 0.0 } else { f32::MIN };
        (Profile::new(&offsets, values, bins, least, self.finest), offsets)
    }

    /// Improves a course until a step saves little of a `unit`. Only an `oval` one is stretched.
    pub fn steer(&self, mut course: Course, oval: bool, unit: f32) -> Course {
        let judge = |course: &Course| {
            let (profile, offsets) = self.profile(course, COARSE_BINS);
            let stops = profile.even((self.samples.len() / STRETCH_SAMPLES).clamp(1, STRETCHES));
            (profile, offsets, stops)
        };
        let (mut state, mut damping) = (judge(&course), 1e-3);
        for _ in 0..STEPS {
            let (mut normal, target) = self.linearize(&course, &state.0, &state.1, &state.2);
            for k in 0..4 {
                normal[(k, k)] =
                    if k < 2 || oval { normal[(k, k)] * (1.0 + damping) + 1e-6 } else { 1e20 };
            }
            let Some(mut step) = normal.cholesky().map(|factors| factors.solve(&target)) else {
                break;
            };
            if !oval {
                (step.z, step.w) = (0.0, 0.0);
            }
            let moved = course.moved(step);
            if step.dot(&target) < 0.2 * unit || !moved.offset(centre(0, 0)).is_finite() {
                break;
            }
            let next = judge(&moved);
            match next.2.error < state.2.error {
                true => (course, state, damping) = (moved, next, 0.3 * damping),
                false => damping = 10.0 * damping.max(0.02),
            }
        }
        course
    }

    /// The normal equations of a course's parameters, less what its stops could absorb (Kaufman's
    /// variable projection).
    fn linearize(
        &self,
        course: &Course,
        profile: &Profile,
        offsets: &[f32],
        stops: &Stops,
    ) -> (Matrix4<f32>, Vector4<f32>) {
        let knots: Vec<f32> = stops.knots.iter().map(|&knot| profile.offset(knot)).collect();
        let (mut normal, mut target) = (Matrix4::zeros(), Vector4::zeros());
        let (mut system, mut coupling) =
            (System::new(knots.len()), [[Tint::zeros(); MOST_STOPS]; 4]);
        let middle = course.slopes(centre(self.samples[0].x, self.samples[0].y));
        for (sample, &offset) in self.samples.iter().zip(offsets) {
            let k = knots[1..knots.len() - 1].iter().filter(|&&knot| knot < offset).count();
            let rate = (stops.tints[k + 1] - stops.tints[k]) / (knots[k + 1] - knots[k]);
            let u = (offset - knots[k]) / (knots[k + 1] - knots[k]);
            let off = sample.tint - self.flat - stops.tints[k] - rate * (offset - knots[k]);
            let weight = sample.weight * sample.area;
            // A shift of all offsets changes nothing, and without it the sums stay small.
            let (slopes, pull) =
                (course.slopes(centre(sample.x, sample.y)) - middle, rate.component_mul(&weight));
            normal += slopes * slopes.transpose() * pull.dot(&rate);
            target += slopes * pull.dot(&off);
            system
                .add(k, [(1.0 - u) * (1.0 - u), u * (1.0 - u), u * u].map(|share| weight * share));
            for (sums, slope) in coupling.iter_mut().zip(&slopes) {
                sums[k] += pull * (slope * (1.0 - u));
                sums[k + 1] += pull * (slope * u);
            }
        }
        let absorbed = coupling.map(|sums| system.solve(sums));
        let both = |i: usize, j: usize| {
            coupling[i].iter().zip(&absorbed[j]).map(|(a, b)| a.dot(b)).sum::<f32>()
        };
        (normal - Matrix4::from_fn(both), target)
    }
}
