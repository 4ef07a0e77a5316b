//! Paths as the calls that draw them with a fontTools pen.

use punchcut::kurbo::{BezPath, PathEl, Point};

/// The name of a pen's method, and its points.
pub type PenCall = (&'static str, Vec<(f64, f64)>);

/// Each subpath ends with `closePath` or, if it is open, `endPath`.
pub fn calls(path: &BezPath) -> Vec<PenCall> {
    let call = |name, points: &[Point]| (name, points.iter().map(|&point| point.into()).collect());
    let mut calls = Vec::new();
    for subpath in path.elements().chunk_by(|_, next| !matches!(next, PathEl::MoveTo(_))) {
        calls.extend(subpath.iter().map(|&element| match element {
            PathEl::MoveTo(to) => call("moveTo", &[to]),
            PathEl::LineTo(to) => call("lineTo", &[to]),
            PathEl::QuadTo(a, to) => call("qCurveTo", &[a, to]),
            PathEl::CurveTo(a, b, to) => call("curveTo", &[a, b, to]),
            PathEl::ClosePath => call("closePath", &[]),
        }));
        calls.extend((subpath.last() != Some(&PathEl::ClosePath)).then(|| call("endPath", &[])));
    }
    calls
}
