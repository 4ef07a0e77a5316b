//! The one error type: what went wrong, in which file, and where in it.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::path::{Path, PathBuf};

/// A result whose error is punchcut's [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

/// The class of an [`Error`], for programs that act on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file could not be read or written.
    Io,
    /// The input is cut short, corrupt or ambiguous.
    InvalidInput,
    /// An option is out of its range or does not go with another.
    InvalidOption,
    /// The input is of a kind that punchcut does not read.
    Unsupported,
    /// The input is over one of the stated limits.
    Limit,
    /// A curve method has no solution for these points.
    NoSolution,
    /// The work was stopped by [`Watch::cancel`](crate::Watch::cancel).
    Cancelled,
}

/// A failure. It prints as `file:line: cause`, leaving out the parts that are unknown.
///
/// Where the system or an image decoder failed, [`source`](std::error::Error::source) gives that error,
/// such as a [`std::io::Error`]. The cause has its gist already.
#[derive(Debug)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    path: Option<PathBuf>,
    line: Option<usize>,
    /// It is only ever read, so an unwind cannot leave it half changed.
    source: Option<AssertUnwindSafe<Box<dyn std::error::Error + Send + Sync>>>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        Self { kind, message: message.to_string(), path: None, line: None, source: None }
    }

    pub(crate) fn input(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::InvalidInput, message)
    }

    pub(crate) fn option(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::InvalidOption, message)
    }

    pub(crate) fn unsupported(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Unsupported, message)
    }

    pub(crate) fn limit(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Limit, message)
    }

    pub(crate) fn no_solution(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::NoSolution, message)
    }

    /// Keeps the error that led to this one.
    pub(crate) fn caused_by(self, source: impl std::error::Error + Send + Sync + 'static) -> Self {
        Self { source: Some(AssertUnwindSafe(Box::new(source))), ..self }
    }

    /// Puts the part of the input that is at fault before the cause.
    pub(crate) fn in_part(self, part: impl fmt::Display) -> Self {
        Self { message: format!("{part}: {}", self.message), ..self }
    }

    /// Names another file in place of the one at fault.
    pub(crate) fn moved_to(self, path: &Path) -> Self {
        Self { path: Some(path.to_owned()), line: None, ..self }
    }

    /// Names the file, unless a step nearer the cause has named one. Data in memory has an empty name.
    pub(crate) fn in_file(mut self, path: impl AsRef<Path>) -> Self {
        if !path.as_ref().as_os_str().is_empty() {
            self.path.get_or_insert_with(|| path.as_ref().to_owned());
        }
        self
    }

    /// Names the line, counted from 1, unless a step nearer the cause has named one.
    pub(crate) fn at_line(mut self, line: usize) -> Self {
        self.line.get_or_insert(line);
        self
    }

    /// The class of the failure.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The file at fault, where there is one.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// The line at fault in a text file, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// The cause, without the file and line.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.path, self.line) {
            (Some(path), Some(line)) => write!(f, "{}:{line}: ", path.display())?,
            (Some(path), None) => write!(f, "{}: ", path.display())?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.source.as_ref().map(|source| &*source.0 as _)
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::new(ErrorKind::Io, &error).caused_by(error)
    }
}
