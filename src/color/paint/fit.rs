//! Picks the paint of an area by one cost: the squared error in units of the noise, plus a cost for
//! each parameter.

use nalgebra::{Matrix4, Vector4};

use super::profile::{MOST_STOPS, Profile, Stops, System};
use super::{Course, Fill, Ramp, centre};
use crate::color::source::Source;
use crate::color::source::tint::{self, Tint};
use crate::image::sample;

/// Standard deviations within which a paint, or a mix of paints, explains a pixel.
pub(crate) const FITS: f32 = 3.0;

/// The most samples that a paint is fitted to. They find a stop to about a tenth of a level.
pub(crate) const SAMPLES: usize = 320;

/// What a parameter must save, in squared standard deviations: so much in all, and so much more for
/// each pixel, as rounding to bytes leaves patterns that no one sees.
const PARAMETER: (f32, f32) = (12.0, 0.02);

/// The parameters that a flat colour, a linear and a radial gradient of two stops, the stretch of
/// an ellipse and each further stop count as.
const FLAT: f32 = 2.0;
const LINEAR: f32 = 6.0;
const RADIAL: f32 = 9.0;
const OVAL: f32 = 2.0;
const STOP: f32 = 2.0;

/// The squared error of a pixel, in standard deviations, that rounding leaves under any paint.
const NOISE: f32 = 0.1;

/// The least pixels between stops, in a clean render and in a noisy image. A quicker change is an edge.
const FINEST: (f32, f32) = (1.5, 6.0);

/// The most levels from one pixel to the next in a gradient, in a clean render and in a noisy image, where
/// an edge between two hues is blurred to a slope.
const STEEPEST: (f32, f32) = (20.0, 6.0);

/// Squared standard deviations beyond which a sample says no more against a paint, so that a few strays
/// do not pay for a gradient.
const STRAY: f32 = 25.0;

/// A step is an edge if it makes this share of a gradient's change within so many of the least gaps.
const EDGE_SHARE: f32 = 0.6;
const EDGE_STOPS: f32 = 2.2;

/// Levels by which JPEG makes a flat colour drift, between blocks with detail and those without.
const DRIFT: f32 = 4.0;

/// The stretches of a gradient while its course is found.
const STRETCHES: usize = 6;

/// Steps of Gauss–Newton that a course gets.
const STEPS: usize = 8;

/// Samples under which an area is flat.
const FEWEST: usize = 8;

/// A pixel of an area.
#[derive(Clone, Copy)]
pub(crate) struct Sample {
    pub x: i32,
    pub y: i32,
    pub tint: Tint,
    /// One over the variance of each channel.
    pub weight: Tint,
    /// The pixels that it stands for.
    pub area: f32,
}

impl Sample {
    /// Samples of `count` pixels. `pixel` is asked for their indices in rising order.
    pub fn some(source: &Source, count: usize, mut pixel: impl FnMut(usize) -> usize) -> Vec<Self> {
        let area = count as f32 / count.clamp(1, SAMPLES) as f32;
        let one = |k: usize| {
            let (x, y) = source.place(pixel(k));
            Self {
                x,
                y,
                tint: source.at(x, y),
                weight: source.edge_weights(x, y).map(|weight| weight * weight),
                area,
            }
        };
        sample(count, SAMPLES).map(one).collect()
    }

    /// Its squared distance from a paint, in standard deviations.
    pub fn misfit(&self, fill: &Fill) -> f32 {
        let off = self.tint - fill.at(self.x, self.y);
        off.component_mul(&off).dot(&self.weight)
    }
}

/// The paint that explains one or more samples at the least cost. If there is a `hint`, its course is
/// tried too.
pub(crate) fn fit(samples: &[Sample], source: &Source, hint: Option<&Fill>) -> Fill {
    let (unit, flat) = (unit(samples, source), flat(samples, source.is_clean()));
    let costed = |fill: Fill| {
        let error: f32 =
            samples.iter().map(|sample| sample.area * sample.misfit(&fill).min(STRAY)).sum();
        (error + count(&fill) * unit, fill)
    };
    let mut best = costed(Fill::Flat(flat));
    if best.0 <= LINEAR * unit || samples.len() < FEWEST {
        return best.1;
    }
    let area = Area { samples, flat, finest: finest(source) };
    let points: Vec<_> =
        samples.iter().map(|sample| (centre(sample.x, sample.y), sample.tint)).collect();
    let mut guesses = Course::guesses(&points);
    if let Some(Fill::Ramp(ramp)) = hint {
        guesses.retain(|guess| parameters(guess) != parameters(&ramp.course));
        guesses.push(ramp.course);
        guesses.sort_by(|a, b| parameters(a).total_cmp(&parameters(b)));
    }
    for guess in guesses {
        if best.0
            <= parameters(&guess) * unit
                + NOISE * samples.iter().map(|sample| sample.area).sum::<f32>()
        {
            break;
        }
        let course = area.steer(guess, parameters(&guess) > RADIAL, unit);
        let profile = area.profile(&course).0;
        let stops = profile.simplest(STOP * unit);
        let own = stops
            .knots
            .iter()
            .zip(stops.tints)
            .map(|(&knot, tint)| (profile.offset(knot), flat + tint));
        let next = costed(Fill::Ramp(Box::new(Ramp { course, stops: own.collect() })));
        if next.0 < best.0 && is_gradient(&next.1, source) {
            best = next;
        }
    }
    best.1
}

/// Whether a ramp changes by more than JPEG shifts a flat colour, and not mostly in short steps, which are
/// edges between paints.
fn is_gradient(fill: &Fill, source: &Source) -> bool {
    let Fill::Ramp(ramp) = fill else { return false };
    let ([first, last], width) = (ramp.span(), EDGE_STOPS * finest(source));
    let change = |from: f32, to: f32| (ramp.along(to.min(last)) - ramp.along(from)).norm();
    let all: f32 = ramp.stops.windows(2).map(|pair| change(pair[0].0, pair[1].0)).sum();
    let short = ramp.stops.windows(2).filter(|pair| pair[1].0 - pair[0].0 <= width);
    let short: f32 = short.map(|pair| change(pair[0].0, pair[1].0)).sum();
    let step = ramp.stops.iter().map(|stop| change(stop.0, stop.0 + width)).fold(0.0, f32::max);
    let hides_edge = last - first > 3.0 * width && step.max(short) > EDGE_SHARE * all;
    let is_steep = |pair: &[(f32, Tint)]| {
        change(pair[0].0, pair[1].0) > steepest(source) * (pair[1].0 - pair[0].0)
    };
    !hides_edge && (source.is_clean() || all >= DRIFT && !ramp.stops.windows(2).any(is_steep))
}

/// The most levels from one pixel to the next in a gradient.
pub(crate) fn steepest(source: &Source) -> f32 {
    if source.is_clean() { STEEPEST.0 } else { STEEPEST.1 }
}

fn finest(source: &Source) -> f32 {
    if source.is_clean() { FINEST.0 } else { FINEST.1 }
}

/// The error of a paint on some samples, and the cost of its parameters.
pub(crate) fn cost(fill: &Fill, samples: &[Sample], source: &Source) -> f32 {
    error(fill, samples) + count(fill) * unit(samples, source)
}

/// The parameters that a paint counts as.
fn count(fill: &Fill) -> f32 {
    match fill {
        Fill::Flat(_) => FLAT,
        Fill::Ramp(ramp) => parameters(&ramp.course) + STOP * (ramp.stops.len() - 2) as f32,
    }
}

/// The squared error of a paint on some samples, in standard deviations.
pub(crate) fn error(fill: &Fill, samples: &[Sample]) -> f32 {
    samples.iter().map(|sample| sample.area * sample.misfit(fill)).sum()
}

/// The cost of a parameter.
pub(crate) fn unit(samples: &[Sample], source: &Source) -> f32 {
    let area: f32 = samples.iter().map(|sample| sample.area).sum();
    source.correlation() * PARAMETER.0 + source.correlation().sqrt() * PARAMETER.1 * area
}

fn parameters(course: &Course) -> f32 {
    match course {
        Course::Linear { .. } => LINEAR,
        Course::Radial { stretch, .. } if stretch.norm() == 0.0 => RADIAL,
        Course::Radial { .. } => RADIAL + OVAL,
    }
}

/// The colour that most samples of a clean render have exactly, or else the mean.
fn flat(samples: &[Sample], is_clean: bool) -> Tint {
    // Boyer and Moore's vote.
    let vote = |(leader, lead): (Tint, f32), sample: &Sample| match sample.tint == leader {
        true => (leader, lead + sample.area),
        false if lead > sample.area => (leader, lead - sample.area),
        false => (sample.tint, sample.area - lead),
    };
    let leader = samples.iter().fold((Tint::zeros(), 0.0), vote).0;
    let lead: f32 = samples
        .iter()
        .map(|sample| if sample.tint == leader { sample.area } else { -sample.area })
        .sum();
    // Noise is cut off at black and white, which would shift their means.
    let is_clipped = tint::to_rgb(leader).iter().all(|level| !(0.5..254.5).contains(level));
    if lead > 0.0 && (is_clean || is_clipped) {
        return leader;
    }
    let sum = |term: fn(&Sample) -> Tint| {
        samples.iter().map(|sample| term(sample) * sample.area).sum::<Tint>()
    };
    sum(|sample| sample.tint.component_mul(&sample.weight))
        .component_div(&sum(|sample| sample.weight))
}

/// Samples whose colours are taken from `flat`, which keeps the sums small.
struct Area<'a> {
    samples: &'a [Sample],
    flat: Tint,
    finest: f32,
}

impl Area<'_> {
    /// The colours along a course, and the offset of each sample.
    fn profile(&self, course: &Course) -> (Profile, Vec<f32>) {
        let offsets: Vec<f32> =
            self.samples.iter().map(|sample| course.offset(centre(sample.x, sample.y))).collect();
        let values = self
            .samples
            .iter()
            .map(|sample| (sample.tint - self.flat, sample.weight * sample.area));
        let least = if let Course::Radial { .. } = course { 0.0 } else { f32::MIN };
        (Profile::new(&offsets, values, least, self.finest), offsets)
    }

    /// Improves a course until a step saves under a share of `unit`. Only an `oval` one is stretched.
    fn steer(&self, mut course: Course, oval: bool, unit: f32) -> Course {
        let judge = |course: &Course| {
            let (profile, offsets) = self.profile(course);
            let stops = profile.even(STRETCHES.min(self.samples.len() / FEWEST));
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
            if step.dot(&target) < 0.1 * unit || !moved.offset(centre(0, 0)).is_finite() {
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
