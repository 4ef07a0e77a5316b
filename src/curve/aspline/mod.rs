//! Chains of implicit cubics, after Bajaj and Xu's "Curve Fitting with Cubic A-Splines".

mod guide;
mod junction;
mod patch;
mod refine;

use kurbo::{Line, PathSeg, Point};
use serde::{Deserialize, Serialize};

use super::chain::{Chain, Redrawn};
use super::data::Data;
use super::measure::{Curve, Draft, is_within};
use crate::error::Result;

/// The share of the tolerance by which the path's cubics may stray from the implicit ones.
const ACCURACY: f64 = 0.01;

/// How smoothly the pieces of an A-spline meet.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Continuity {
    /// With the same tangent and curvature.
    #[default]
    G2,
    /// With the same derivative of curvature too, except beside a straight piece. This leaves one
    /// free coefficient of three, so it takes more pieces.
    G3,
}

/// Options for [`aspline`].
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct AsplineOptions {
    /// Whether the curve returns to its start.
    pub closed: bool,
    /// How far a point may lie from the curve. `None` is [the default](super#tolerance).
    pub tolerance: Option<f64>,
    /// How smoothly the pieces meet.
    pub continuity: Continuity,
}

/// The result of [`aspline`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct AsplineFit {
    /// Bézier cubics within a hundredth of the tolerance of the pieces.
    pub curve: Curve,
    /// The implicit cubics, in order.
    pub pieces: Vec<Piece>,
}

/// The part of a triangle where a cubic polynomial is zero: one arc from its start to its end,
/// tangent there to the sides that lead to its apex.
///
/// A straight piece is the side from start to end itself. Its apex is half that length away.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Piece {
    /// The start, the apex and the end.
    pub triangle: [Point; 3],
    /// The Bernstein coefficients, in the order of [`POWERS`](Self::POWERS). They do not include
    /// the multinomial factor: with s, a and e the barycentric weights of the triangle's corners,
    /// the polynomial is the sum of coefficient × 3!/(i! j! k!) × sⁱ aʲ eᵏ.
    pub coefficients: [f64; 10],
}

impl Piece {
    /// The powers (i, j, k) of the weights of start, apex and end that go with each coefficient.
    pub const POWERS: [[u8; 3]; 10] = [
        [3, 0, 0],
        [2, 1, 0],
        [2, 0, 1],
        [1, 2, 0],
        [1, 1, 1],
        [1, 0, 2],
        [0, 3, 0],
        [0, 2, 1],
        [0, 1, 2],
        [0, 0, 3],
    ];

    /// The polynomial at a point. Within the triangle it is zero on the curve, positive between
    /// the curve and its chord, and −1 at the apex.
    pub fn evaluate(&self, point: Point) -> f64 {
        const FACTORIAL: [f64; 4] = [1.0, 1.0, 2.0, 6.0];
        let weights = patch::barycentric(self.triangle, point);
        let term = |(powers, coefficient): ([u8; 3], f64)| {
            let factor =
                |i: usize| weights[i].powi(powers[i].into()) / FACTORIAL[usize::from(powers[i])];
            coefficient * FACTORIAL[3] * factor(0) * factor(1) * factor(2)
        };
        Self::POWERS.into_iter().zip(self.coefficients).map(term).sum()
    }

    /// The polynomial −a, raised to degree three.
    fn straight(start: Point, end: Point) -> Self {
        let apex = start.midpoint(end) + 0.5 * (end - start).turn_90();
        let coefficients = Self::POWERS.map(|[_, j, _]| 0.0 - f64::from(j) / 3.0);
        Self { triangle: [start, apex, end], coefficients }
    }
}

/// Fits a chain of implicit cubics, each a single arc within its own triangle.
///
/// Junctions are put at the inflections and wherever the normal has turned by up to 90°. Each piece
/// takes the contour's derivatives there, and spends its other coefficients on least squares under
/// the sign conditions that keep it single-sheeted. A piece that misses the tolerance is divided
/// where its normal has turned halfway. Corners are rounded within the tolerance.
///
/// ```
/// use punchcut::curve::{self, AsplineOptions};
/// use punchcut::kurbo::Point;
///
/// let wave: Vec<Point> = (0..60).map(|i| Point::new(i as f64, 9.0 * (i as f64 / 9.0).sin())).collect();
/// let mut options = AsplineOptions::default();
/// options.tolerance = Some(0.05);
/// let fit = curve::aspline(&wave, &options)?;
/// assert!(fit.curve.max <= 0.05);
/// assert_eq!(fit.pieces[0].evaluate(wave[0]), 0.0);
/// # Ok::<(), punchcut::Error>(())
/// ```
///
/// # Errors
///
/// Besides [those of every method](super#errors), past the limit of 100,000 pieces.
pub fn aspline(points: &[Point], options: &AsplineOptions) -> Result<AsplineFit> {
    let data = Data::new(points, options.closed)?;
    let tolerance = data.tolerance(options.tolerance)?;
    let (mut pieces, mut segments) = (Vec::new(), Vec::new());
    let mut own = vec![0; data.points.len()];
    let (first, last) = (data.points[0], data.at(data.chords()));
    let chord: PathSeg = Line::new(first, last).into();
    if first != last && data.points.iter().all(|&point| is_within(&[chord], point, tolerance)) {
        pieces.push(Piece::straight(first, last));
        segments.push(chord);
    } else {
        // A loop that is smaller than the tolerance must still keep its shape.
        let tolerance = tolerance.min(0.1 * data.frame.diagonal);
        let guide = guide::Guide::new(&data, tolerance)?;
        let (accuracy, continuity) = (ACCURACY * tolerance, options.continuity);
        let refinement = refine::Refinement {
            points: &data.points,
            guide: &guide,
            tolerance,
            accuracy,
            continuity,
        };
        for (stretch, fitted) in refinement.solve()? {
            for &(_, index) in guide.feet_between(stretch.places[0], stretch.places[1]) {
                own[index] = segments.len() + fitted.segments.len() / 2;
            }
            pieces.push(fitted.piece);
            segments.extend(fitted.segments);
        }
    }

    let starts = pieces.iter().map(|piece| piece.triangle[0]);
    let knots = starts.chain((!data.closed).then_some(last)).collect();
    let draft = Draft { segments, knots, closed: data.closed };
    let curve = draft.finish(&data.frame, points, |i| own[data.place[i]]);
    for piece in &mut pieces {
        piece.triangle = piece.triangle.map(|corner| data.frame.outward() * corner);
    }
    Ok(AsplineFit { curve, pieces })
}

/// An A-spline within `tolerance` of cubics that are already fitted, which serve as its guide.
pub(crate) fn aspline_along(chain: &Chain, tolerance: f64) -> Option<Redrawn> {
    /// Points taken from each cubic.
    const STEPS: usize = 12;
    let places = (0..STEPS * chain.cubics.len()).map(|step| (step as f64 + 0.5) / STEPS as f64);
    let points: Vec<Point> = places.clone().map(|place| chain.point(place)).collect();
    let guide = guide::Guide { chain: chain.clone(), feet: places.zip(0..).collect() };
    // An outline should have few nodes, so its cubics get a larger share of the tolerance.
    let (accuracy, continuity) = (0.15 * tolerance, Continuity::G2);
    let refinement =
        refine::Refinement { points: &points, guide: &guide, tolerance, accuracy, continuity };
    let placed = refinement.solve().ok()?.into_iter().flat_map(|(stretch, fitted)| {
        fitted.segments.into_iter().map(move |segment| (stretch.places[0], segment))
    });
    Some(placed.collect())
}
