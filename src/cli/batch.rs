//! What the batches of `trace` and `font` share: finding the inputs, keeping the outputs apart,
//! and counting what became of each.

use std::collections::{HashMap, HashSet};
use std::ffi::OsString;
use std::io::IsTerminal;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{fs, io};

use super::console::{self, Progress};
use super::files;
use crate::error::{Error, ErrorKind, Result};
use crate::output::{self, folder_of};
use crate::{task, watch};

/// A file in or below a folder.
pub(super) struct Found {
    pub path: PathBuf,
    /// Its path from that folder.
    pub name: PathBuf,
    /// Why it cannot be looked at.
    pub error: Option<Error>,
}

/// Refuses standard input among several inputs.
pub(super) fn refuse_stdin(inputs: &[PathBuf]) -> Result<()> {
    if inputs.len() > 1 && inputs.iter().any(|input| files::is_stdio(input)) {
        return Err(Error::option("standard input cannot be part of a batch"));
    }
    Ok(())
}

/// The inputs in their order, each once.
pub(super) fn distinct(inputs: &[PathBuf]) -> Vec<&PathBuf> {
    let mut seen = HashSet::new();
    inputs.iter().filter(|input| seen.insert(*input)).collect()
}

/// The files in and below a folder, in the order of their names. A dead link counts only if
/// `is_wanted` says so of its name.
pub(super) fn walk(folder: &Path, is_wanted: fn(&Path) -> bool) -> Vec<Found> {
    let found = |path: &Path, error| {
        let name = path.strip_prefix(folder).ok().filter(|name| name.file_name().is_some());
        Found { path: path.to_owned(), name: name.unwrap_or(path).to_owned(), error }
    };
    let tree = walkdir::WalkDir::new(folder).follow_links(true).sort_by_file_name();
    let files = tree.into_iter().filter_map(|entry| match entry {
        Ok(entry) => entry.file_type().is_file().then(|| found(entry.path(), None)),
        Err(error) => {
            let path = error.path().unwrap_or(folder).to_owned();
            // A link back up the tree is no I/O error, and leads to nothing new.
            let error = error.into_io_error()?;
            let matters = error.kind() != io::ErrorKind::NotFound || is_wanted(&path);
            matters.then(|| found(&path, Some(error.into())))
        }
    });
    files.collect()
}

/// Whether `-o` names a folder. `if_new` decides for a path that neither exists nor ends in a slash.
pub(super) fn is_folder(output: &Path, if_new: bool) -> bool {
    let has_slash = output.to_string_lossy().ends_with(std::path::is_separator);
    !files::is_stdio(output) && (has_slash || output.is_dir() || if_new && !output.exists())
}

/// Makes the folders on the way to an output.
pub(super) fn make_folders(output: &Path) -> Result<()> {
    let folder = folder_of(output);
    fs::create_dir_all(folder).map_err(|error| output::cannot_write(folder, error))
}

/// Tells whether paths lead to one place, whether or not a file is there yet.
#[derive(Default)]
pub(super) struct Places {
    /// Each folder that was met, resolved.
    folders: HashMap<PathBuf, PathBuf>,
}

impl Places {
    /// What is the same for every spelling of a path.
    pub fn key(&mut self, path: &Path) -> OsString {
        let folder = self.folders.entry(folder_of(path).to_owned());
        let folder = folder.or_insert_with_key(|folder| resolve(folder));
        let key = folder.join(path.file_name().unwrap_or_default()).into_os_string();
        // The usual file systems of these two ignore case.
        if cfg!(any(windows, target_os = "macos")) {
            return key.to_string_lossy().to_lowercase().into();
        }
        key
    }
}

/// Refuses two outputs with one path, however each is spelt. Each comes with its input.
pub(super) fn refuse_clashes<'a>(
    outputs: impl Iterator<Item = (&'a Path, &'a Path)>,
    proof: Option<&'a Path>,
) -> Result<()> {
    let mut places = Places::default();
    let mut writers: HashMap<OsString, &Path> = HashMap::new();
    for (output, writer) in outputs.chain(proof.map(|proof| (proof, Path::new("--proof")))) {
        if let Some(first) = writers.insert(places.key(output), writer) {
            let [first, second] = [first, writer].map(|path| files::input_name(path).display());
            let cause = format!("both {first} and {second} would write this file");
            return Err(Error::option(cause).in_file(output));
        }
    }
    Ok(())
}

/// A folder's path without links or dots, as far as the folder exists.
fn resolve(folder: &Path) -> PathBuf {
    fs::canonicalize(folder).unwrap_or_else(|_| match folder.file_name() {
        Some(name) => resolve(folder_of(folder)).join(name),
        None => folder.to_owned(),
    })
}

/// Does the work on one file. A fault of ours that it brings out must not cost the user the others.
pub(super) fn guarded<T>(work: impl FnOnce() -> T) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|_| {
        watch::check();
        Error::input(task::BUG)
    })
}

/// What became of the inputs of a run.
#[derive(Default)]
pub(super) struct Tally {
    pub done: usize,
    pub skipped: usize,
    failed: usize,
    wrong_usage: bool,
}

impl Tally {
    /// Counts a failure, and prints it.
    pub fn fail(&mut self, error: &Error, progress: &Progress) {
        self.failed += 1;
        self.wrong_usage |= error.kind() == ErrorKind::InvalidOption;
        progress.suspend(|| console::error(error));
    }

    /// Prints a line such as `3 traced, 1 failed` if it tells someone something.
    pub fn sum_up(&self, verb: &str, is_several: bool, quiet: bool) {
        let is_watched = !quiet && io::stderr().is_terminal();
        if is_several && (self.failed > 0 || is_watched) || self.skipped > 0 && is_watched {
            let mut summary = format!("{} {verb}", self.done);
            for (count, what) in [(self.skipped, "skipped"), (self.failed, "failed")] {
                if count > 0 {
                    summary += &format!(", {count} {what}");
                }
            }
            console::say(summary);
        }
    }

    pub fn exit_code(&self) -> ExitCode {
        ExitCode::from(if self.wrong_usage { 2 } else { u8::from(self.failed > 0) })
    }
}
