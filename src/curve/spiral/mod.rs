//! Spiral splines, after Ian Coope's "Curve Fitting with Nonlinear Spiral Splines".

mod along;
mod clothoid;
mod solve;

use kurbo::{PathSeg, Point, Vec2};
use serde::{Deserialize, Serialize};

use super::data::{Data, check_positive};
use super::measure::{Curve, Draft};
use super::pose::{Pose, push_cubics};
use crate::error::{Error, Result};
pub(crate) use along::spirals_along;
use clothoid::Clothoid;

/// How near the path keeps to a spiral by default, as a share of that spiral's length.
/// The path's own length is then right to six digits.
const DEFAULT_ACCURACY: f64 = 2e-6;

/// The finest accuracy, as a share of a spiral's length: about that of its quadrature.
const FINEST_ACCURACY: f64 = 1e-11;

/// What is known at one end of an open spiral spline.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum SpiralEnd {
    /// The curvature is zero.
    #[default]
    Natural,
    /// The direction of travel, in degrees from x towards y. Whole turns count only when
    /// [`SpiralOptions::chord_angles`] are given.
    Angle(f64),
    /// The curvature, which is positive for a turn from x towards y.
    Curvature(f64),
}

/// Options for [`spiral`].
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct SpiralOptions {
    /// Whether the curve returns to its first point. Both ends must then be left natural.
    pub closed: bool,
    /// The condition at the first point.
    pub start: SpiralEnd,
    /// The condition at the last point.
    pub end: SpiralEnd,
    /// One angle for each chord, in degrees, to pick the winding: a chord's own angle takes the
    /// multiple of 360° that brings it nearest. With none, each chord turns least from the last.
    pub chord_angles: Vec<f64>,
    /// How far the path's cubics may stray from the spirals, in the points' units. `None` is two
    /// millionths of each spiral's length.
    pub accuracy: Option<f64>,
}

/// The result of [`spiral`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SpiralFit {
    /// Cubics close to the spirals, which have the spirals' curvature where they meet.
    pub curve: Curve,
    /// The integral of squared curvature along the spirals.
    pub energy: f64,
    /// The length of the spirals.
    pub length: f64,
    /// The iterations that the angles took to converge.
    pub iterations: usize,
}

/// Passes a clothoid spline through the points.
///
/// From each point to the next, curvature is linear in arc length, and at the points it is
/// continuous. The curve is close to that of least bending energy, does not depend on the axes,
/// and is a circle wherever the points and the ends allow one.
///
/// ```
/// use punchcut::curve::{self, SpiralEnd, SpiralOptions};
/// use punchcut::kurbo::Point;
///
/// let mut options = SpiralOptions::default();
/// (options.start, options.end) = (SpiralEnd::Angle(0.0), SpiralEnd::Angle(0.0));
/// let fit = curve::spiral(&[Point::new(0.0, 0.0), Point::new(1.0, 1.0)], &options)?;
/// assert!((fit.length - 1.503891).abs() < 1e-6);
/// # Ok::<(), punchcut::Error>(())
/// ```
///
/// # Errors
///
/// Besides [those of every method](super#errors), [`NoSolution`](crate::ErrorKind::NoSolution) if
/// the iteration diverges or ends on a negative arc length. That takes chords which turn by more
/// than 90°, as those of noisy points do.
pub fn spiral(points: &[Point], options: &SpiralOptions) -> Result<SpiralFit> {
    check(options)?;
    let data = Data::new(points, options.closed)?;
    let system = solve::SpiralSystem::new(&data, options)?;
    let (spans, iterations) = system.solve()?;

    let unit = data.frame.unit;
    let (mut energy, mut length) = (0.0, 0.0);
    let (mut segments, mut firsts) = (Vec::new(), Vec::new());
    for (i, span) in spans.iter().enumerate() {
        let chord = data.chord(i).hypot();
        let arc = chord / span.straightness;
        energy += span.energy() / (chord * unit);
        length += arc * unit;
        let accuracy = options.accuracy.map_or(DEFAULT_ACCURACY * arc, |given| given / unit);
        let accuracy = accuracy.max(FINEST_ACCURACY * arc + 16.0 * f64::EPSILON);
        firsts.push(segments.len());
        push_span(&mut segments, span, [data.at(i), data.at(i + 1)], [false; 2], accuracy);
    }
    firsts.push(segments.len());
    let draft = Draft { segments, knots: data.points, closed: options.closed };
    let curve = draft.finish(&data.frame, points, |i| firsts[data.place[i]]);
    Ok(SpiralFit { curve, energy, length, iterations })
}

/// Appends cubics close to a spiral. At an end that is `eased` they have no curvature.
fn push_span(
    out: &mut Vec<PathSeg>,
    span: &Clothoid,
    [start, end]: [Point; 2],
    eased: [bool; 2],
    accuracy: f64,
) {
    let (chord, length) = (end - start, start.distance(end));
    let place = |local: Vec2| local.x * chord + local.y * chord.turn_90();
    let pose = |t: f64| Pose {
        point: match t {
            0.0 => start,
            1.0 => end,
            _ => start + place(span.position(t)),
        },
        tangent: place(Vec2::from_angle(span.angle(t))) / length,
        curvature: if eased[0] && t == 0.0 || eased[1] && t == 1.0 {
            0.0
        } else {
            span.curvature(t) / length
        },
    };
    push_cubics(out, &pose, accuracy);
}

fn check(options: &SpiralOptions) -> Result<()> {
    /// Beyond this many degrees, rounding eats into the angle.
    const MAX_DEGREES: f64 = 1e9;
    let ends = [options.start, options.end];
    if options.closed && ends != [SpiralEnd::Natural; 2] {
        return Err(Error::option("a closed spiral has no ends to give an angle or a curvature"));
    }
    let valid_angle = |angle: &f64| angle.abs() <= MAX_DEGREES;
    let valid_end = |end: &SpiralEnd| match end {
        SpiralEnd::Natural => true,
        SpiralEnd::Angle(angle) => valid_angle(angle),
        SpiralEnd::Curvature(curvature) => curvature.is_finite(),
    };
    if !ends.iter().all(valid_end) || !options.chord_angles.iter().all(valid_angle) {
        return Err(Error::option(format!(
            "curvatures must be finite, and angles within {MAX_DEGREES:e} degrees of 0"
        )));
    }
    options.accuracy.map_or(Ok(()), |accuracy| check_positive(accuracy, "accuracy"))
}
