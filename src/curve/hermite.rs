//! Cubics through points with given derivatives, after Farin and Hansford.

use kurbo::{CubicBez, Point, Vec2};
use serde::{Deserialize, Serialize};

use super::data::{Frame, check_count, check_range, too_few};
use super::measure::{Curve, Draft};
use crate::error::{Error, Result};

/// Options for [`hermite`].
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct HermiteOptions {
    /// Whether one more cubic leads back to the first point.
    pub closed: bool,
}

/// The result of [`hermite`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct HermiteFit {
    /// A cubic from each point to the next.
    pub curve: Curve,
    /// The Bézier control points: the first point, then three for each cubic.
    pub control_points: Vec<Point>,
}

/// Joins each point to the next by the cubic that has the given derivatives at both.
///
/// Each cubic's parameter runs from 0 to 1, so a handle is a third of its derivative. A point that
/// is given twice in a row is passed once: the curve arrives with the first derivative and leaves
/// with the second, which makes a corner. Two points alone, in one place, make a loop.
///
/// ```
/// use punchcut::curve;
/// use punchcut::kurbo::{Point, Vec2};
///
/// let points = [Point::new(0.0, 0.0), Point::new(4.0, 0.0)];
/// let derivatives = [Vec2::new(0.0, 6.0), Vec2::new(3.0, 0.0)];
/// let fit = curve::hermite(&points, &derivatives, &Default::default())?;
/// assert_eq!(fit.curve.path.to_svg(), "M0,0 C0,2 3,0 4,0");
/// # Ok::<(), punchcut::Error>(())
/// ```
///
/// # Errors
///
/// Besides [those of every method](super#errors), unless each point has one finite derivative.
pub fn hermite(
    points: &[Point],
    derivatives: &[Vec2],
    options: &HermiteOptions,
) -> Result<HermiteFit> {
    let count = points.len();
    check_count(count)?;
    check_range(points.iter().map(|point| point.to_vec2()), "point")?;
    check_range(derivatives.iter().copied(), "derivative")?;
    if derivatives.len() != count {
        let given = derivatives.len();
        return Err(Error::input(format!("{count} points are given, but {given} derivatives")));
    }
    let cubic = |i: usize| {
        let j = (i + 1) % count;
        let (p1, p2) = (points[i] + derivatives[i] / 3.0, points[j] - derivatives[j] / 3.0);
        CubicBez::new(points[i], p1, p2, points[j])
    };
    let (mut cubics, mut own) = (Vec::new(), Vec::new());
    for i in 0..count {
        own.push(cubics.len());
        if (options.closed || i + 1 < count) && points[i] != points[(i + 1) % count] {
            cubics.push(cubic(i));
        }
    }
    if cubics.is_empty() && count == 2 {
        cubics.push(cubic(0));
    }
    let first = cubics.first().ok_or_else(|| too_few(2, count.min(1)))?.p0;
    let rest = cubics.iter().flat_map(|cubic| [cubic.p1, cubic.p2, cubic.p3]);
    let control_points: Vec<Point> = [first].into_iter().chain(rest).collect();

    let frame = Frame::around(&control_points)?;
    let local: Vec<Point> = control_points.iter().map(|&point| frame.local(point)).collect();
    let segments =
        local.windows(4).step_by(3).map(|p| CubicBez::new(p[0], p[1], p[2], p[3]).into());
    let knots = local[..local.len() - usize::from(options.closed)].iter().step_by(3).copied();
    let draft =
        Draft { segments: segments.collect(), knots: knots.collect(), closed: options.closed };
    Ok(HermiteFit { curve: draft.finish(&frame, points, |i| own[i]), control_points })
}
