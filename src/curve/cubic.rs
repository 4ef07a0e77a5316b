//! One cubic near a run of points, after Plass and Stone.

use kurbo::{Affine, CubicBez, Point, Vec2};

use super::data::{Data, check_range};
use super::fair::{self, Constraint, SCALE, Thoroughness};
use super::measure::Curve;
use crate::error::{Error, Result};

/// What is fixed at one end of a [`cubic`]. By default nothing is.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct CubicEnd {
    /// The end point. A free end stops level with the outermost point.
    pub point: Option<Point>,
    /// The direction of travel. Its length does not matter, and the handle's is always free.
    pub tangent: Option<Vec2>,
}

/// Options for [`cubic`].
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct CubicOptions {
    /// What is fixed at the start.
    pub start: CubicEnd,
    /// What is fixed at the end.
    pub end: CubicEnd,
}

/// The result of [`cubic`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CubicFit {
    /// The cubic.
    pub cubic: CubicBez,
    /// The same as a path, with its distance from the points.
    pub curve: Curve,
}

/// Finds the one cubic with the least sum of squared distances to ordered points.
///
/// ```
/// use punchcut::curve::{self, CubicOptions};
/// use punchcut::kurbo::{Point, Vec2};
///
/// let arch: Vec<Point> = (0..=20).map(|i| Point::new(i as f64, (i * i) as f64 / 20.0)).collect();
/// let mut options = CubicOptions::default();
/// options.start.point = Some(Point::ZERO);
/// options.start.tangent = Some(Vec2::new(1.0, 0.0));
/// let fit = curve::cubic(&arch, &options)?;
/// assert!(fit.cubic.p1.y == 0.0 && fit.curve.max < 1e-3);
/// # Ok::<(), punchcut::Error>(())
/// ```
///
/// # Errors
///
/// Besides [those of every method](super#errors), if a fixed tangent has no length, or a fixed
/// point is over a million times further off than the points are apart.
pub fn cubic(points: &[Point], options: &CubicOptions) -> Result<CubicFit> {
    /// The distance in local units beyond which the points are a speck beside a fixed end.
    const MAX_DISTANCE: f64 = 1e6;
    let data = Data::new(points, false)?;
    let constraint = |end: CubicEnd| {
        check_range(end.point.map(Point::to_vec2).into_iter().chain(end.tangent), "fixed value")?;
        let point = end.point.map(|point| data.frame.local(point));
        let far = point.is_some_and(|point| point.distance(data.points[0]) > MAX_DISTANCE);
        if far || end.tangent == Some(Vec2::ZERO) {
            return Err(Error::option(
                "a fixed end must be near the points, and its tangent not zero",
            ));
        }
        let tangent =
            end.tangent.map(|tangent| (tangent / tangent.x.abs().max(tangent.y.abs())).normalize());
        Ok(Constraint { point: point.map(|point| Affine::scale(SCALE) * point), tangent })
    };
    let ends = [constraint(options.start)?, constraint(options.end)?];
    let working: Vec<Point> =
        data.points.iter().map(|&point| Affine::scale(SCALE) * point).collect();
    let (model, _) = fair::single(&working, ends, Thoroughness::Thorough);
    let cubic = data.frame.outward() * (Affine::scale(1.0 / SCALE) * model.spline.cubic(0));
    Ok(CubicFit { cubic, curve: fair::finish(&model, &data, points) })
}
