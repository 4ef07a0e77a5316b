//! Smooth piecewise cubics, after Marion Holmes's "Least Squares Approximation by G¹ Piecewise
//! Parametric Cubics".

use kurbo::Point;
use serde::{Deserialize, Serialize};

use super::data::{Data, too_few, too_many_pieces};
use super::fair::{self, SCALE, Score, Thoroughness};
use super::measure::Curve;
use crate::contour::Contour;
use crate::error::{Error, Result};
use crate::fit::joint::Fitting;
use crate::limits::MAX_PIECES;

/// With more segments than this, each is short and plain, and one start finds its best cubic.
const MAX_THOROUGH: usize = 64;

/// How the knots of [`g1`] are chosen. The optimiser moves them from there.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Knots {
    /// As few as keep every point within this distance. `None` is [the default](super#tolerance).
    Tolerance(Option<f64>),
    /// Enough for this many cubics.
    Segments(usize),
    /// On the points with these indices, which count from 0 and rise. The ends of an open curve
    /// are knots in any case.
    At(Vec<usize>),
}

impl Default for Knots {
    fn default() -> Self {
        Self::Tolerance(None)
    }
}

/// Options for [`g1`].
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct G1Options {
    /// Whether the curve returns smoothly to its start.
    pub closed: bool,
    /// How the knots are chosen.
    pub knots: Knots,
}

/// The result of [`g1`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct G1Fit {
    /// Cubics whose handles are in line at each knot.
    pub curve: Curve,
    /// For each knot, the index of the point that it has ended nearest.
    pub knots: Vec<usize>,
    /// The sum of squared distances from the points to their own segments, for the first guess.
    /// A point that repeats the one before it counts once.
    pub objective_before: f64,
    /// That sum of squared distances for the result.
    pub objective_after: f64,
    /// The optimiser's steps.
    pub iterations: usize,
}

/// Fits cubics that meet with a common tangent, by moving all their knots and handles together.
///
/// It starts from the better of Holmes's first guess and a fit of each segment alone. Each point
/// is measured to its own part of the curve, so loops and crossings fit. Where the points have a
/// corner, the handles shrink to nothing. An open curve starts and ends on its end points.
///
/// ```
/// use punchcut::curve::{self, G1Options, Knots};
/// use punchcut::kurbo::Point;
///
/// let vee: Vec<Point> = (-18..18).map(|x| Point::new(x as f64, (x as f64).abs())).collect();
/// let mut options = G1Options::default();
/// options.knots = Knots::At(vec![0, 18, 35]);
/// assert!(curve::g1(&vee, &options)?.curve.max < 1e-6);
/// # Ok::<(), punchcut::Error>(())
/// ```
///
/// # Errors
///
/// Besides [those of every method](super#errors), if the knots are out of order or more than the
/// points, if a loop has under two, and past the limit of 100,000 segments.
pub fn g1(points: &[Point], options: &G1Options) -> Result<G1Fit> {
    let data = Data::new(points, options.closed)?;
    let contour = fair::contour(&data);
    let optimized = |knots: &[usize]| {
        let (mut model, before) = start(&contour, knots)?;
        let iterations = fair::optimize(&mut model);
        Ok::<_, Error>((Score::of(&model), model, before, iterations))
    };
    let (score, model, before, iterations) = match &options.knots {
        Knots::At(indices) => optimized(&given_knots(&data, indices)?)?,
        &Knots::Segments(count) => {
            check_segments(&data, count)?;
            let even = fair::even(&contour, count);
            let other = fair::shared_out(&contour, count, SCALE * data.tolerance(None)?);
            let (even, other) = (optimized(&even)?, other.filter(|other| *other != even));
            let other = other.map(|knots| optimized(&knots)).transpose()?;
            other.filter(|other| other.0.beats(&even.0)).unwrap_or(even)
        }
        &Knots::Tolerance(tolerance) => {
            let tolerance = SCALE * data.tolerance(tolerance)?;
            let knots = fair::grown(&contour, tolerance);
            let (mut model, before) = start(&contour, &knots)?;
            let iterations = fair::hold(&mut model, tolerance)?;
            (Score::of(&model), model, before, iterations)
        }
    };
    let area = (data.frame.unit / SCALE).powi(2);
    Ok(G1Fit {
        curve: fair::finish(&model, &data, points),
        knots: fair::knot_indices(&model, &data),
        objective_before: before * area,
        objective_after: score.objective * area,
        iterations,
    })
}

/// The first guess and its objective.
fn start(contour: &Contour, knots: &[usize]) -> Result<(Fitting, f64)> {
    let search = match knots.len() - 1 {
        ..=MAX_THOROUGH => Thoroughness::Thorough,
        count if count <= MAX_PIECES => Thoroughness::Within(0.0),
        _ => return Err(too_many_pieces()),
    };
    let model = fair::first_guess(contour, knots, search);
    let objective = Score::of(&model).objective;
    Ok((model, objective))
}

fn check_segments(data: &Data, count: usize) -> Result<()> {
    if count <= usize::from(data.closed) {
        return Err(Error::option("a curve needs 1 segment or more, and 2 or more if closed"));
    }
    if count > data.chords() {
        return Err(too_few(count.saturating_add(usize::from(!data.closed)), data.points.len()));
    }
    Ok(())
}

/// The caller's knots among the points that are kept, with the ends of an open curve.
fn given_knots(data: &Data, indices: &[usize]) -> Result<Vec<usize>> {
    if !indices.is_sorted_by(|a, b| a < b) || indices.last() >= Some(&data.place.len()) {
        let count = data.place.len();
        return Err(Error::option(format!("the knots must rise, and be among the {count} points")));
    }
    let mut knots: Vec<usize> = indices.iter().map(|&index| data.place[index]).collect();
    knots.extend([0, data.chords()].into_iter().filter(|_| !data.closed));
    knots.sort_unstable();
    knots.dedup();
    knots.extend(knots.first().filter(|_| data.closed).map(|first| first + data.chords()));
    check_segments(data, knots.len().saturating_sub(1))?;
    Ok(knots)
}
