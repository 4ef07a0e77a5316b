//! Which inputs go to which output.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::backend::Backend;
use crate::cli::{batch, files};
use crate::error::{Error, Result};

/// One output, and the inputs whose images it holds. There is at least one.
pub(super) struct OutputJob<'a> {
    pub inputs: &'a [PathBuf],
    pub output: PathBuf,
}

/// Refuses outputs that clash with each other or with an input.
pub(super) fn jobs<'a>(
    inputs: &'a [PathBuf],
    output: Option<&Path>,
    backend: Backend,
) -> Result<Vec<OutputJob<'a>>> {
    let beside =
        |inputs: &'a [PathBuf]| OutputJob { inputs, output: named_after(&inputs[0], backend) };
    let jobs = match (output, inputs.len()) {
        (None, _) => inputs.chunks(1).map(beside).collect(),
        (Some(_), 0) => return Err(Error::option("-o needs an input, and none follows --")),
        (Some(_), 2..) if !backend.has_pages() => {
            let format = backend.extension().to_uppercase();
            return Err(Error::option(format!(
                "one {format} file cannot hold several inputs; leave out -o, or use -b pdf or -b ps"
            )));
        }
        (Some(output), _) => vec![OutputJob { inputs, output: output.to_owned() }],
    };
    // An input that is named twice does not clash with itself.
    let mut seen = HashSet::new();
    let written = jobs.iter().map(|job| (&*job.output, &*job.inputs[0]));
    batch::refuse_clashes(written.filter(|&(_, input)| seen.insert(input)), None)?;
    files::refuse_overwrite(
        inputs.iter().map(PathBuf::as_path),
        jobs.iter().map(|job| &*job.output),
    )?;
    Ok(jobs)
}

/// The input's name with the format's extension, or with `-out` added if it has that already.
fn named_after(input: &Path, backend: Backend) -> PathBuf {
    if files::is_stdio(input) {
        return input.to_owned();
    }
    let mut output = input.with_extension(backend.extension());
    if output == input {
        output.as_mut_os_string().push("-out");
    }
    output
}
