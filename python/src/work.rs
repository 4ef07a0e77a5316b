//! Runs the library without the GIL, and turns its errors into Python's.

use std::error::Error as _;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{io, thread};

use punchcut::{Error, Watch};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

/// How often Python gets to handle signals. Nobody notices so short a wait after Ctrl-C.
const POLL: Duration = Duration::from_millis(50);

/// Does `work` on `jobs` threads, or one for each core, while this one waits for signals. An exception from
/// a signal's handler is raised at once, and the work ends at its next checkpoint.
///
/// Each call has threads of its own, so it works in a forked process too.
pub fn run<T: Send + 'static>(
    py: Python,
    jobs: Option<usize>,
    work: impl FnOnce() -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let (watch, (sender, receiver)) = (Watch::new(), mpsc::channel());
    let watched = watch.clone();
    let sized = move || match jobs {
        None => watched.run(work),
        Some(jobs) => {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs).build();
            pool.map_err(io::Error::other)?.install(|| watched.run(work))
        }
    };
    thread::Builder::new().spawn(move || drop(sender.send(sized())))?;
    let outcome = py.detach(move || {
        loop {
            match receiver.recv_timeout(POLL) {
                Ok(outcome) => return Ok(outcome),
                Err(RecvTimeoutError::Timeout) => {
                    Python::attach(|py| py.check_signals()).inspect_err(|_| watch.cancel())?;
                }
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(PyRuntimeError::new_err(punchcut::task::BUG));
                }
            }
        }
    });
    outcome?.or_else(|error| Err(exception(py, &error)?))
}

fn exception(py: Python, error: &Error) -> PyResult<PyErr> {
    let cause = error.source().and_then(|source| source.downcast_ref::<io::Error>());
    let cause = cause.map(|cause| format!("{:?}", cause.kind()));
    let (kind, path) = (format!("{:?}", error.kind()), error.path().map(|path| path.as_os_str()));
    let fields = (kind, cause, error.to_string(), path, error.line());
    Ok(PyErr::from_value(py.import("punchcut._errors")?.call_method1("make", fields)?))
}
