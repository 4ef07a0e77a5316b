//! Inputs and outputs as the command line names them, where `-` is a standard stream.

use std::collections::HashMap;
use std::fs;
use std::io::{self, Read};
use std::path::Path;

use crate::error::{Error, Result};
use crate::output::{self, Sink};

/// Whether `path` is `-`.
pub(super) fn is_stdio(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What to call an input in a message.
pub(super) fn input_name(path: &Path) -> &Path {
    if is_stdio(path) { Path::new("standard input") } else { path }
}

/// Reads a file or standard input, refusing more than `limit` bytes.
pub(super) fn read_input(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let read = || {
        let too_long = || Error::limit(format!("it is over the limit of {} MiB", limit >> 20));
        let mut bytes = Vec::new();
        if is_stdio(path) {
            io::stdin().lock().take(limit.saturating_add(1)).read_to_end(&mut bytes)?;
        } else {
            let file = fs::File::open(path)?;
            if file.metadata()?.len() > limit {
                return Err(too_long());
            }
            file.take(limit.saturating_add(1)).read_to_end(&mut bytes)?;
        }
        if bytes.len() as u64 > limit { Err(too_long()) } else { Ok(bytes) }
    };
    read().map_err(|error| error.in_file(input_name(path)))
}

/// Writes a file in one step, or standard output.
pub(super) fn write_output(path: &Path, bytes: &[u8]) -> Result<()> {
    write_output_with(path, |out| out.write_all(bytes))
}

/// Like [`write_output`], for what `fill` writes.
pub(super) fn write_output_with(
    path: &Path,
    fill: impl Fn(&mut Sink) -> io::Result<()>,
) -> Result<()> {
    if !is_stdio(path) {
        return output::write_with(path, fill);
    }
    let written = output::buffered(io::stdout(), fill);
    written.map_err(|error| output::cannot_write(Path::new("standard output"), error))
}

/// Writes to standard output. A closed pipe or a full disk is an error.
pub(super) fn write_stdout(bytes: &[u8]) -> Result<()> {
    write_output(Path::new("-"), bytes)
}

/// Prints a JSON value as one line of standard output.
pub(super) fn print_json(value: &serde_json::Value) -> Result<()> {
    write_stdout(format!("{value}\n").as_bytes())
}

/// Refuses, as wrong usage, an output that is one of the inputs under any name or link.
pub(super) fn refuse_overwrite<'a>(
    inputs: impl IntoIterator<Item = &'a Path>,
    outputs: impl IntoIterator<Item = &'a Path>,
) -> Result<()> {
    let existing: HashMap<_, _> =
        outputs.into_iter().filter_map(|path| Some((identity(path)?, path))).collect();
    if existing.is_empty() {
        return Ok(());
    }
    for input in inputs {
        let file = if is_stdio(input) { Path::new("/dev/stdin") } else { input };
        if let Some(output) = identity(file).and_then(|identity| existing.get(&identity)) {
            let input = input_name(input).display();
            let cause = format!("this would write over the input {input}; name another output");
            return Err(Error::option(cause).in_file(output));
        }
    }
    Ok(())
}

/// What is the same for every name of one existing file or folder.
fn identity(path: &Path) -> Option<impl std::hash::Hash + Eq + use<>> {
    let found = fs::metadata(path).ok();
    let found = found.filter(|found| !is_stdio(path) && (found.is_file() || found.is_dir()));
    #[cfg(unix)]
    {
        use std::os::unix::fs::MetadataExt;
        found.map(|found| (found.dev(), found.ino()))
    }
    #[cfg(not(unix))]
    found.and_then(|_| fs::canonicalize(path).ok())
}
