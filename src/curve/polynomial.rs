//! The polynomial through points at given parameters, in the three forms of Farin and Hansford's
//! "The Essentials of CAGD", chapter 5.

use kurbo::{Point, Vec2};
use serde::{Deserialize, Serialize};

use super::data::{check_count, check_range, running_sum, too_few};
use crate::error::{Error, Result};

/// The highest degree. With evenly spaced parameters, rounding has taken ten digits by here.
pub(super) const MAX_DEGREE: usize = 25;

/// How points are given their parameters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Parameters {
    /// In equal steps.
    #[default]
    Uniform,
    /// In steps proportional to the distances between the points.
    Chord,
}

impl Parameters {
    /// A parameter for each point, rising from 0 to 1.
    ///
    /// ```
    /// use punchcut::{curve::Parameters, kurbo::Point};
    ///
    /// let points = [(0.0, 0.0), (1.0, 0.0), (1.0, 3.0)].map(Point::from);
    /// assert_eq!(Parameters::Chord.assign(&points)?, [0.0, 0.25, 1.0]);
    /// # Ok::<(), punchcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [Those of every method](super#errors).
    pub fn assign(self, points: &[Point]) -> Result<Vec<f64>> {
        check_count(points.len())?;
        check_range(points.iter().map(|point| point.to_vec2()), "point")?;
        let mut sums = running_sum(points.windows(2).map(|pair| match self {
            Self::Uniform => 1.0,
            Self::Chord => pair[0].distance(pair[1]),
        }));
        let total = sums[sums.len() - 1];
        if total == 0.0 {
            return Err(too_few(2, points.len().min(1)));
        }
        sums.iter_mut().for_each(|sum| *sum /= total);
        Ok(sums)
    }
}

/// The point at `t` of the polynomial that passes each of `points` at its parameter, by Aitken's
/// repeated linear interpolation.
///
/// ```
/// use punchcut::{curve, kurbo::Point};
///
/// let points = [(-1.0, 0.0), (0.0, 1.0), (0.0, -1.0), (1.0, 0.0)].map(Point::from);
/// assert_eq!(curve::aitken(&points, &[0.0, 1.0, 2.0, 3.0], 1.5)?, Point::ZERO);
/// # Ok::<(), punchcut::Error>(())
/// ```
///
/// # Errors
///
/// Unless there are 1 to 26 finite points, each with a finite parameter greater than the last; and
/// if the result is not finite.
pub fn aitken(points: &[Point], parameters: &[f64], t: f64) -> Result<Point> {
    check(points, parameters)?;
    let mut column = points.to_vec();
    for r in 1..points.len() {
        for i in 0..points.len() - r {
            let share = (t - parameters[i]) / (parameters[i + r] - parameters[i]);
            column[i] = column[i].lerp(column[i + 1], share);
        }
    }
    finite(column[0].to_vec2()).map(Vec2::to_point)
}

/// The same point as [`aitken`] gives, as the sum of the points weighted by Lagrange's polynomials.
///
/// ```
/// use punchcut::{curve, kurbo::Point};
///
/// let parabola = [(0.0, 0.0), (1.0, 1.0), (2.0, 4.0)].map(Point::from);
/// assert_eq!(curve::lagrange(&parabola, &[0.0, 1.0, 2.0], 3.0)?, Point::new(3.0, 9.0));
/// # Ok::<(), punchcut::Error>(())
/// ```
///
/// # Errors
///
/// As for [`aitken`].
pub fn lagrange(points: &[Point], parameters: &[f64], t: f64) -> Result<Point> {
    check(points, parameters)?;
    // The weights sum to 1, so they may be applied to the offsets from any one point.
    let terms = points.iter().zip(parameters).map(|(&point, &own)| {
        let others = parameters.iter().filter(|&&other| other != own);
        (point - points[0]) * others.map(|other| (t - other) / (own - other)).product::<f64>()
    });
    finite(terms.fold(Vec2::ZERO, |sum, term| sum + term) + points[0].to_vec2()).map(Vec2::to_point)
}

/// The coefficients a₀, a₁, … of the same polynomial, written a₀ + a₁t + a₂t² + ….
///
/// ```
/// use punchcut::curve;
/// use punchcut::kurbo::{Point, Vec2};
///
/// let parabola = [(0.0, 5.0), (1.0, 6.0), (2.0, 9.0)].map(Point::from);
/// let coefficients = curve::monomial(&parabola, &[0.0, 1.0, 2.0])?;
/// assert_eq!(coefficients, [(0.0, 5.0), (1.0, 0.0), (0.0, 1.0)].map(Vec2::from));
/// # Ok::<(), punchcut::Error>(())
/// ```
///
/// # Errors
///
/// As for [`aitken`].
pub fn monomial(points: &[Point], parameters: &[f64]) -> Result<Vec<Vec2>> {
    check(points, parameters)?;
    // Newton's divided differences, multiplied out, lose less than Vandermonde's matrix would.
    let degree = points.len() - 1;
    let mut a: Vec<Vec2> = points.iter().map(|point| point.to_vec2()).collect();
    for r in 1..=degree {
        for i in (r..=degree).rev() {
            a[i] = (a[i] - a[i - 1]) / (parameters[i] - parameters[i - r]);
        }
    }
    for r in (0..degree).rev() {
        for i in r..degree {
            a[i] = a[i] - parameters[r] * a[i + 1];
        }
    }
    a.into_iter().map(finite).collect()
}

pub(super) fn too_high(degree: usize) -> Error {
    Error::no_solution(format!(
        "a polynomial of degree {degree} is too high to solve reliably for these points; \
         give a lower degree, or use the g1 method"
    ))
}

fn check(points: &[Point], parameters: &[f64]) -> Result<()> {
    let degree = points.len().checked_sub(1).ok_or_else(|| Error::input("there are no points"))?;
    if degree > MAX_DEGREE {
        return Err(too_high(degree));
    }
    check_range(points.iter().map(|point| point.to_vec2()), "point")?;
    let rising = parameters.iter().all(|t| t.is_finite()) && parameters.is_sorted_by(|a, b| a < b);
    if parameters.len() != points.len() || !rising {
        return Err(Error::input("each point needs a finite parameter, greater than the last"));
    }
    Ok(())
}

fn finite(value: Vec2) -> Result<Vec2> {
    let error = || Error::no_solution("the polynomial is not finite at these parameters");
    Some(value).filter(|value| value.is_finite()).ok_or_else(error)
}
