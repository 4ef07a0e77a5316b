//! The native half of the Python package. Options come as JSON, and reports go back as JSON.

mod drawing;
mod input;
mod path;
mod work;

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use punchcut::task::{FitOutcome, Flags, FontSource, KeptFont};
use pyo3::prelude::*;

use input::PyInput;
use path::PenCall;
use work::run;

/// A converted font.
#[pyclass(frozen)]
struct NativeFont(Arc<KeptFont>);

#[pymethods]
impl NativeFont {
    fn report(&self) -> String {
        self.0.report().to_string()
    }

    fn to_bytes(&self, py: Python, format: Option<String>) -> PyResult<Vec<u8>> {
        let font = self.0.clone();
        run(py, None, move || font.to_bytes(format.as_deref()))
    }

    fn save(&self, py: Python, path: PathBuf, format: Option<String>) -> PyResult<()> {
        let font = self.0.clone();
        run(py, None, move || font.save(&path, format.as_deref()))
    }
}

/// Converts some files or, if there are `chars`, the image of each.
#[pyfunction]
fn convert_font(
    py: Python,
    inputs: Vec<PyInput>,
    chars: Option<Vec<char>>,
    text: Option<PyInput>,
    flags: String,
    jobs: Option<usize>,
) -> PyResult<NativeFont> {
    run(py, jobs, move || {
        let inputs = inputs.into_iter().map(PyInput::read).collect::<Result<Vec<_>, _>>()?;
        let source = match chars {
            Some(chars) => FontSource::Glyphs(chars.into_iter().zip(inputs).collect()),
            None => FontSource::Files(inputs),
        };
        let text = text.map(PyInput::read).transpose()?;
        Ok(NativeFont(KeptFont::convert(source, text, &Flags::from_json(&flags)?)?.into()))
    })
}

#[derive(FromPyObject)]
enum PyPoints {
    File(PathBuf),
    Rows(Vec<Vec<f64>>),
}

/// Gives the curve's report, its SVG file, its path and any note.
#[pyfunction]
fn fit(
    py: Python,
    points: PyPoints,
    flags: String,
) -> PyResult<(String, String, Vec<PenCall>, Option<String>)> {
    run(py, None, move || {
        let flags = Flags::from_json(&flags)?;
        let fit = match points {
            PyPoints::File(path) => FitOutcome::of_file(&path, &flags)?,
            PyPoints::Rows(rows) => FitOutcome::of_rows(&rows, &flags)?,
        };
        let (svg, calls, note) = (fit.to_svg(), path::calls(fit.path()), fit.note());
        Ok((fit.into_report().to_string(), svg, calls, note))
    })
}

/// Makes `content` the content of a file in one step.
#[pyfunction]
fn write_file(py: Python, path: PathBuf, content: String) -> PyResult<()> {
    run(py, None, move || punchcut::task::write_file(&path, content.as_bytes()))
}

/// Runs the command with these words, and gives its exit status.
#[pyfunction]
fn main(py: Python, line: Vec<OsString>) -> u8 {
    let status = py.detach(|| punchcut::cli::run_line(line));
    (0..=u8::MAX).find(|&number| ExitCode::from(number) == status).unwrap_or(1)
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::drawing::{NativeDrawing, save, trace, write};
    #[pymodule_export]
    use super::{NativeFont, convert_font, fit, main, write_file};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
