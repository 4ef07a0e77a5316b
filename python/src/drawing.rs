//! Tracing, and writing what was traced.

use std::path::PathBuf;
use std::sync::Arc;

use punchcut::kurbo::{Affine, Shape as _};
use punchcut::task::{Flags, KeptDrawing, Written};
use punchcut::{Color, GradientKind, Paint, Shape};
use pyo3::prelude::*;

use crate::input::PyInput;
use crate::path::{self, PenCall};
use crate::work::run;

/// A traced page.
#[pyclass(frozen, from_py_object)]
#[derive(Clone)]
pub struct NativeDrawing(Arc<KeptDrawing>);

/// Whether it is radial, its transform, and the offset, colour and opacity of each stop.
type PyGradient = (bool, [f64; 6], Vec<(f64, String, f64)>);

/// Its path as SVG and as calls, its colour, its opacity, the width of any pen, and any gradient.
type PyShape = (String, Vec<PenCall>, String, f64, Option<f64>, Option<PyGradient>);

#[pymethods]
impl NativeDrawing {
    fn report(&self) -> String {
        self.0.report().to_string()
    }

    fn shapes(&self, py: Python) -> PyResult<Vec<PyShape>> {
        let kept = self.0.clone();
        run(py, None, move || Ok(kept.shapes()?.iter().map(fields).collect()))
    }

    /// All paths with y up from `height`, and outlines anticlockwise, as cubic fonts have them.
    fn upright(&self, py: Python, height: f64) -> PyResult<Vec<PenCall>> {
        let upright = move |shape: &Shape| {
            let path = Affine::FLIP_Y.then_translate((0.0, height).into()) * &shape.path;
            let is_clockwise = shape.paint == Paint::Fill && path.area() < 0.0;
            path::calls(&if is_clockwise { path.reverse_subpaths() } else { path })
        };
        let kept = self.0.clone();
        run(py, None, move || Ok(kept.shapes()?.iter().flat_map(upright).collect()))
    }
}

fn fields(shape: &Shape) -> PyShape {
    let hex = |Color { r, g, b }| format!("#{r:02x}{g:02x}{b:02x}");
    let pen = if let Paint::Stroke { width } = shape.paint { Some(width) } else { None };
    let gradient = shape.gradient.as_ref().map(|gradient| {
        let stops = gradient.stops.iter().map(|stop| (stop.offset, hex(stop.color), stop.opacity));
        (gradient.kind == GradientKind::Radial, gradient.transform.as_coeffs(), stops.collect())
    });
    (shape.path.to_svg(), path::calls(&shape.path), hex(shape.color), shape.opacity, pen, gradient)
}

/// Traces one `page`. Without one, every page if `is_book`, or else the first.
#[pyfunction]
pub fn trace(
    py: Python,
    input: PyInput,
    flags: String,
    page: Option<usize>,
    is_book: bool,
    jobs: Option<usize>,
) -> PyResult<Vec<NativeDrawing>> {
    run(py, jobs, move || {
        let kept = KeptDrawing::trace(input.read()?, &Flags::from_json(&flags)?, page, is_book)?;
        Ok(kept.into_iter().map(|kept| NativeDrawing(kept.into())).collect())
    })
}

/// Gives the content of a file, and its warnings.
#[pyfunction]
pub fn write(
    py: Python,
    drawings: Vec<NativeDrawing>,
    flags: String,
) -> PyResult<(Vec<u8>, Vec<String>)> {
    let written =
        run(py, None, move || KeptDrawing::write(&kept(&drawings), &Flags::from_json(&flags)?));
    written.map(|Written { bytes, warnings }| (bytes, warnings))
}

/// Saves a file, and gives its warnings.
#[pyfunction]
pub fn save(
    py: Python,
    drawings: Vec<NativeDrawing>,
    path: PathBuf,
    flags: String,
) -> PyResult<Vec<String>> {
    run(py, None, move || KeptDrawing::save(&kept(&drawings), &path, &Flags::from_json(&flags)?))
}

fn kept(drawings: &[NativeDrawing]) -> Vec<&KeptDrawing> {
    drawings.iter().map(|drawing| &*drawing.0).collect()
}
