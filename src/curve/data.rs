//! Points as the methods want them: checked, without repeats, and about one unit across.

use kurbo::{Affine, Point, Rect, Vec2};

use crate::error::{Error, Result};
use crate::limits::{MAX_PIECES, MAX_POINTS};

/// The largest coordinate, and the reciprocal of the least extent. Squares and curvatures of such
/// values are still far from overflow.
pub(super) const MAX_COORDINATE: f64 = 1e100;

/// Neighbours nearer than this share of the extent are one point: the direction from one to the
/// other would be mostly rounding.
const REPEAT: f64 = 1e-12;

/// The default tolerance for points without noise, as a share of their diagonal: about a pixel
/// when the curve fills a screen.
const DEFAULT_TOLERANCE: f64 = 1e-3;

/// The least tolerance, as a share of the diagonal. Least squares by normal equations keeps little
/// more than half of the sixteen digits.
const MIN_TOLERANCE: f64 = 1e-9;

/// With fewer points than this, noise cannot be told from shape.
const MIN_POINTS_FOR_NOISE: usize = 30;

/// A shift and a scaling by a power of two, which takes the points there and back without rounding.
#[derive(Clone, Copy, Debug)]
pub(super) struct Frame {
    origin: Vec2,
    /// The length of a local unit, in the caller's units.
    pub unit: f64,
    /// The diagonal of the points' box, in local units: from 1 to 2.
    pub diagonal: f64,
}

impl Frame {
    /// The frame of two or more finite points that are not all the same.
    pub fn new(points: &[Point]) -> Result<Self> {
        check_count(points.len())?;
        check_range(points.iter().map(|point| point.to_vec2()), "point")?;
        Self::around(points)
    }

    /// The frame of points that are known to be within the limits.
    pub fn around(points: &[Point]) -> Result<Self> {
        let bounds = bounds(points.iter().copied());
        let diagonal = bounds.width().hypot(bounds.height());
        if diagonal < 1.0 / MAX_COORDINATE {
            return Err(too_few(2, points.len().min(1)));
        }
        // The difference of two numbers within a factor of two is exact.
        let shift = |low: f64, high: f64| {
            if high - low <= low.abs().min(high.abs()) { low } else { 0.0 }
        };
        let origin = Vec2::new(shift(bounds.x0, bounds.x1), shift(bounds.y0, bounds.y1));
        let unit = 2f64.powi(diagonal.log2().floor() as i32);
        Ok(Self { origin, unit, diagonal: diagonal / unit })
    }

    pub fn local(&self, point: Point) -> Point {
        ((point - self.origin).to_vec2() / self.unit).to_point()
    }

    /// The map from local coordinates to the caller's.
    pub fn outward(&self) -> Affine {
        Affine::scale(self.unit).then_translate(self.origin)
    }
}

/// Ordered points in their frame.
pub(super) struct Data {
    pub frame: Frame,
    pub closed: bool,
    /// The points. None repeats the one before it, nor does the last of a loop repeat the first.
    pub points: Vec<Point>,
    /// For each of the caller's points, its place in `points`.
    pub place: Vec<usize>,
}

impl Data {
    pub fn new(given: &[Point], closed: bool) -> Result<Self> {
        let frame = Frame::new(given)?;
        let mut points: Vec<Point> = Vec::with_capacity(given.len());
        let mut place = Vec::with_capacity(given.len());
        for point in given.iter().map(|&point| frame.local(point)) {
            if points.last().is_none_or(|last| last.distance(point) > REPEAT) {
                points.push(point);
            }
            place.push(points.len() - 1);
        }
        while closed && points.len() > 1 && points[0].distance(points[points.len() - 1]) <= REPEAT {
            points.pop();
        }
        place.iter_mut().filter(|place| **place >= points.len()).for_each(|place| *place = 0);
        let needed = if closed { 3 } else { 2 };
        if points.len() < needed {
            return Err(too_few(needed, points.len()));
        }
        Ok(Self { frame, closed, points, place })
    }

    /// The number of steps from a point to the next.
    pub fn chords(&self) -> usize {
        self.points.len() - usize::from(!self.closed)
    }

    /// A point, where the index may have gone round a loop.
    pub fn at(&self, index: usize) -> Point {
        self.points[index % self.points.len()]
    }

    pub fn chord(&self, index: usize) -> Vec2 {
        self.at(index + 1) - self.at(index)
    }

    /// The distance along the polygon to each point, and round a loop to the first again.
    pub fn stations(&self) -> Vec<f64> {
        running_sum((0..self.chords()).map(|index| self.chord(index).hypot()))
    }

    /// What the caller calls a point: its first place among those given, counted from 1.
    pub fn row(&self, index: usize) -> usize {
        self.place.iter().position(|&place| place == index % self.points.len()).unwrap_or(0) + 1
    }

    /// The caller's tolerance in local units, or one that clears the points' noise.
    pub fn tolerance(&self, given: Option<f64>) -> Result<f64> {
        let Some(given) = given else {
            // The largest of n normal deviates is near √(2 ln n), and seldom one more.
            let deviations = (2.0 * (self.points.len() as f64).ln()).sqrt() + 1.0;
            return Ok((DEFAULT_TOLERANCE * self.frame.diagonal).max(deviations * self.noise()));
        };
        check_positive(given, "tolerance")?;
        let least = MIN_TOLERANCE * self.frame.diagonal * self.frame.unit;
        if given < least {
            return Err(Error::option(format!(
                "a tolerance of {given:e} is lost in rounding; these points need {:.1e} or more",
                least * 1.1
            )));
        }
        let tolerance = (given / self.frame.unit).min(1e3 * self.frame.diagonal);
        // Inside the noise, a piece covers no more than a few points.
        if self.points.len() > 2 * MAX_PIECES && tolerance < 2.0 * self.noise() {
            return Err(too_many_pieces());
        }
        Ok(tolerance)
    }

    /// The standard deviation of the points about a smooth curve. A sixth divided difference
    /// cancels the curve and leaves the noise, and the median passes over corners.
    fn noise(&self) -> f64 {
        /// The median size of a standard normal deviate.
        const MEDIAN_DEVIATE: f64 = 0.6745;
        const WINDOW: usize = 7;
        const MAX_WINDOWS: usize = 4096;
        if self.points.len() < MIN_POINTS_FOR_NOISE {
            return 0.0;
        }
        let difference = |points: &[Point]| {
            let t = running_sum(points.windows(2).map(|pair| pair[0].distance(pair[1])));
            let (mut sum, mut norm) = (Vec2::ZERO, 0.0);
            for i in 0..WINDOW {
                let others = (0..WINDOW).filter(|&j| j != i);
                let weight = others.map(|j| t[WINDOW - 1] / (t[i] - t[j])).product::<f64>();
                sum += weight * (points[i] - points[0]);
                norm += weight * weight;
            }
            sum.hypot() / norm.sqrt()
        };
        let windows = self.points.windows(WINDOW).step_by(self.points.len().div_ceil(MAX_WINDOWS));
        let mut sizes: Vec<f64> = windows.map(difference).collect();
        let middle = sizes.len() / 2;
        *sizes.select_nth_unstable_by(middle, f64::total_cmp).1 / MEDIAN_DEVIATE
    }
}

/// Zero, then the sum after each step.
pub(super) fn running_sum(steps: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut sum = 0.0;
    let sums = steps.map(|step| {
        sum += step;
        sum
    });
    [0.0].into_iter().chain(sums).collect()
}

/// The least box round some points.
pub(crate) fn bounds(points: impl IntoIterator<Item = Point>) -> Rect {
    let boxes = points.into_iter().map(|point| Rect::from_points(point, point));
    boxes.reduce(|a, b| a.union(b)).unwrap_or_default()
}

pub(super) fn check_count(count: usize) -> Result<()> {
    if count > MAX_POINTS {
        return Err(Error::limit(format!("the points are over the limit of {MAX_POINTS} points")));
    }
    Ok(())
}

/// Refuses a value that is not finite, or too large to square.
pub(super) fn check_range(mut values: impl Iterator<Item = Vec2>, name: &str) -> Result<()> {
    let valid = |value: Vec2| value.x.abs() <= MAX_COORDINATE && value.y.abs() <= MAX_COORDINATE;
    match values.position(|value| !valid(value)) {
        Some(index) => Err(Error::input(format!(
            "{name} {} is not finite, or is over the limit of {MAX_COORDINATE:e} for a coordinate",
            index + 1
        ))),
        None => Ok(()),
    }
}

pub(super) fn check_positive(value: f64, name: &str) -> Result<()> {
    if value > 0.0 && value.is_finite() {
        return Ok(());
    }
    Err(Error::option(format!("the {name} must be a number above 0, not {value}")))
}

pub(super) fn too_few(needed: usize, found: usize) -> Error {
    Error::input(format!("too few points: {needed} different ones are needed, and {found} found"))
}

pub(super) fn too_many_pieces() -> Error {
    Error::limit(format!(
        "the curve is over the limit of {MAX_PIECES} pieces; give a tolerance above the points' noise"
    ))
}
