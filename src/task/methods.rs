//! Calls the method that the flags name, and words its own figures as JSON.

use kurbo::Point;
use serde_json::{Map, Value, json};

use crate::curve::{self, Curve, Piece, Points, SpiralEnd};
use crate::error::{Error, Result};
use crate::flags::fit::{FitFlags, Method};

/// What a method gave.
pub(crate) struct MethodOutcome {
    pub curve: Curve,
    /// Polygons that control the curve. Without any, the plot shows the path's handles.
    pub frames: Vec<Vec<Point>>,
    /// The method's own fields. They are made only for `--json`, as some are long.
    pub fields: Box<dyn FnOnce() -> Value + Send>,
}

impl MethodOutcome {
    fn new(curve: Curve, fields: impl FnOnce() -> Value + Send + 'static) -> Self {
        Self { curve, frames: Vec::new(), fields: Box::new(fields) }
    }
}

/// Fits the points. `rows` gives the row of the file, from 0, that each came from.
pub(super) fn fit(flags: &FitFlags, file: &Points, rows: &[usize]) -> Result<MethodOutcome> {
    let (points, closed, tolerance) = (&file.points[..], flags.closed, flags.tolerance);
    let as_rows = |indices: &[usize]| indices.iter().map(|&i| rows[i] + 1).collect::<Vec<_>>();
    Ok(match flags.method {
        Method::G1 => {
            let knots = match (flags.segments, flags.knots.is_empty()) {
                (Some(count), _) => curve::Knots::Segments(count),
                (None, false) => curve::Knots::At(knot_indices(flags, rows)?),
                (None, true) => curve::Knots::Tolerance(tolerance),
            };
            let fit = curve::g1(points, &curve::G1Options { closed, knots })?;
            let fields = json!({
                "objective_before": fit.objective_before,
                "objective_after": fit.objective_after,
                "iterations": fit.iterations,
                "knots": as_rows(&fit.knots),
            });
            MethodOutcome::new(fit.curve, || fields)
        }
        Method::Dp => {
            let mut options = curve::DpOptions { closed, tolerance, ..Default::default() };
            options.corner_angle = flags.corner_angle.unwrap_or(options.corner_angle);
            let fit = curve::dp(points, &options)?;
            let fields = json!({ "knots": as_rows(&fit.knots), "corners": as_rows(&fit.corners) });
            MethodOutcome::new(fit.curve, || fields)
        }
        Method::Spiral => {
            let end = |angle: Option<f64>, curvature: Option<f64>| {
                angle
                    .map(SpiralEnd::Angle)
                    .or(curvature.map(SpiralEnd::Curvature))
                    .unwrap_or_default()
            };
            let options = curve::SpiralOptions {
                closed,
                start: end(flags.start_angle, flags.start_curvature),
                end: end(flags.end_angle, flags.end_curvature),
                chord_angles: flags.chord_angles.clone(),
                accuracy: None,
            };
            let curve::SpiralFit { curve, energy, length, iterations } =
                curve::spiral(points, &options)?;
            MethodOutcome::new(
                curve,
                move || json!({ "energy": energy, "length": length, "iterations": iterations }),
            )
        }
        Method::Aspline => {
            let continuity = flags.continuity.unwrap_or_default();
            let fit =
                curve::aspline(points, &curve::AsplineOptions { closed, tolerance, continuity })?;
            let frames = fit.pieces.iter().map(|piece| piece.triangle.to_vec()).collect();
            let fields =
                move || json!({ "pieces": Value::from_iter(fit.pieces.iter().map(piece)) });
            MethodOutcome { frames, ..MethodOutcome::new(fit.curve, fields) }
        }
        Method::Bezier => {
            let (degree, parameters) = (flags.degree, flags.parameters.unwrap_or_default());
            let fit = curve::bezier(points, &curve::BezierOptions { closed, degree, parameters })?;
            let frames = vec![fit.control_points.clone()];
            let fields = move || json!({ "control_points": pairs(&fit.control_points) });
            MethodOutcome { frames, ..MethodOutcome::new(fit.curve, fields) }
        }
        Method::Hermite => {
            let fit = curve::hermite(points, &file.derivatives, &curve::HermiteOptions { closed })?;
            MethodOutcome::new(
                fit.curve,
                move || json!({ "control_points": pairs(&fit.control_points) }),
            )
        }
    })
}

/// Where the rows that `--knots` names stand among the points, once those are in order.
fn knot_indices(flags: &FitFlags, rows: &[usize]) -> Result<Vec<usize>> {
    let mut places = vec![None; rows.iter().max().map_or(0, |last| last + 1)];
    rows.iter().enumerate().for_each(|(place, &row)| places[row] = Some(place));
    let place = |&row: &usize| {
        places.get(row - 1).copied().flatten().ok_or_else(|| {
            Error::option(format!(
                "--knots names row {row}, which is not among the {} points",
                rows.len()
            ))
        })
    };
    let mut indices = flags.knots.iter().map(place).collect::<Result<Vec<_>>>()?;
    if flags.unordered {
        indices.sort_unstable();
    }
    Ok(indices)
}

fn pairs(points: &[Point]) -> Value {
    points.iter().map(|point| json!([point.x, point.y])).collect()
}

fn piece(piece: &Piece) -> Value {
    let entry = |([i, j, k], value): ([u8; 3], f64)| (format!("{i}{j}{k}"), json!(value));
    let coefficients: Map<_, _> =
        Piece::POWERS.into_iter().zip(piece.coefficients).map(entry).collect();
    json!({ "triangle": pairs(&piece.triangle), "coefficients": coefficients })
}
