//! Picks the paint of an area by one cost: the squared error in units of the noise, plus a cost for
//! each parameter.

use super::sample::Sample;
use super::steer::Area;
use super::{Course, Fill, centre};
use crate::color::source::Source;
use crate::color::source::tint::{self, Tint};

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

/// JPEG rounds every plain block of a colour alike, so their pixels all have one error. If over the first
/// share of an area has one value, each such pixel counts as the second.
const PLATEAU: (f32, f32) = (0.2, 0.1);

/// Samples under which an area is flat.
const FEWEST: usize = 8;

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
    let (mut guesses, known) = (Course::guesses(&points), hint.and_then(Fill::course));
    if let Some(known) = known {
        guesses.retain(|guess| parameters(guess) != parameters(&known));
        guesses.push(known);
        guesses.sort_by(|a, b| parameters(a).total_cmp(&parameters(b)));
    }
    // A known course is tried as it is too, for steering rounds off a sharp turn in the colour.
    let tries = known
        .map(|course| (course, false))
        .into_iter()
        .chain(guesses.into_iter().map(|guess| (guess, true)));
    let noise = NOISE * samples.iter().map(|sample| sample.area).sum::<f32>();
    for (guess, is_steered) in tries {
        if best.0 > parameters(&guess) * unit + noise {
            let course = if is_steered {
                area.steer(guess, parameters(&guess) > RADIAL, unit)
            } else {
                guess
            };
            let next = costed(Fill::Ramp(Box::new(area.ramp(course, STOP * unit))));
            if next.0 < best.0 && is_gradient(&next.1, source) {
                best = next;
            }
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
    let area: f32 = samples.iter().map(|sample| sample.area).sum();
    let has_plateau = !is_clean && 0.5 * (lead + area) > PLATEAU.0 * area;
    let share =
        |sample: &Sample| if has_plateau && sample.tint == leader { PLATEAU.1 } else { 1.0 };
    let sum = |term: fn(&Sample) -> Tint| {
        samples.iter().map(|sample| term(sample) * (sample.area * share(sample))).sum::<Tint>()
    };
    sum(|sample| sample.tint.component_mul(&sample.weight))
        .component_div(&sum(|sample| sample.weight))
}
