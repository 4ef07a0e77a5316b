//! Writing a file or folder so that a failure or an interruption leaves the earlier one whole.
//!
//! Nothing here waits for the disk: the promise is about this process failing, not the machine.

use std::fs::{self, File, OpenOptions, Permissions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::error::{Error, ErrorKind, Result};
use crate::watch;

/// The producer that our PDF files state, by which a batch knows them from its inputs.
pub(crate) const PRODUCER: &str = "punchcut";

/// Symbolic links followed before a path is taken for a loop. Linux stops at the same number.
const MAX_LINKS: usize = 40;

/// How temporary names begin: hidden, and recognisably ours.
const TEMPORARY_PREFIX: &str = ".punchcut-";

/// Bytes that are gathered for one write: all of a glyph's file.
const BUFFER: usize = 32 << 10;

/// Where a file's content goes.
pub(crate) type Sink<'a> = dyn Write + Send + 'a;

/// Makes `bytes` the content of `path` in one step, as `write_with` does.
pub fn write_file(path: &Path, bytes: &[u8]) -> Result<()> {
    write_with(path, |out| out.write_all(bytes))
}

/// Makes what `fill` writes the content of `path` in one step. It may be called again, to start afresh.
///
/// A new file gets ordinary permissions and an existing one keeps its own. A symbolic link is
/// written through. A device, a pipe or `/dev/stdout` is written directly.
pub(crate) fn write_with(path: &Path, fill: impl Fn(&mut Sink) -> io::Result<()>) -> Result<()> {
    let write = || match destination(path)? {
        Destination::Stream => buffered(OpenOptions::new().append(true).open(path)?, &fill),
        Destination::New(path) => replace(&path, &fill, None),
        Destination::Existing(_, found) if found.is_dir() => {
            Err(io::Error::other("it is a folder"))
        }
        Destination::Existing(_, found) if found.permissions().readonly() => {
            Err(io::Error::other("the file is read-only"))
        }
        Destination::Existing(path, found) => replace(&path, &fill, Some(found.permissions())),
    };
    write().map_err(|error| cannot_write(path, error))
}

/// Has `fill` write to `out` through a buffer, and flushes both.
pub(crate) fn buffered(
    out: impl Write + Send,
    fill: impl FnOnce(&mut Sink) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(BUFFER, out);
    fill(&mut out)?;
    out.flush()
}

/// What becomes of the files in a folder that is written again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Existing {
    /// They all go. The caller has made sure that the folder is one document, such as a UFO.
    Replace,
    /// Those that are not written again stay.
    Keep,
}

/// Has `fill` write into an empty temporary folder, and moves the result to `path` if it succeeds.
pub(crate) fn write_folder(
    path: &Path,
    existing: Existing,
    fill: impl FnOnce(&Path) -> Result<()>,
) -> Result<()> {
    let failed = |error: io::Error| cannot_write(path, error);
    // Collecting the components drops a trailing slash, which would hide a symbolic link.
    let plain: PathBuf = path.components().collect();
    let (target, exists) = match destination(&plain).map_err(failed)? {
        Destination::New(target) => (target, false),
        Destination::Existing(target, found) if found.is_dir() => (target, true),
        _ => return Err(failed(io::Error::other("it is not a folder"))),
    };
    let merge = exists && existing == Existing::Keep;
    let place = if merge { &target } else { folder_of(&target) };
    let scratch = tempfile::Builder::new().prefix(TEMPORARY_PREFIX).tempdir_in(place);
    let scratch = scratch.map_err(failed)?;
    let (new, old) = (scratch.path().join("new"), scratch.path().join("old"));
    fs::create_dir(&new).map_err(failed)?;
    fill(&new).map_err(|error| error.moved_to(path))?;
    watch::check();
    if merge {
        return move_entries(&new, &target).map_err(failed);
    }
    if exists {
        fs::rename(&target, &old).map_err(failed)?;
    }
    fs::rename(&new, &target).map_err(|error| {
        if exists && fs::rename(&old, &target).is_err() {
            // The earlier folder could not be put back, so it must not be cleared away.
            let _ = scratch.keep();
        }
        failed(error)
    })
}

/// The error for a failed write, naming the user's path and never a temporary one.
pub(crate) fn cannot_write(path: &Path, error: io::Error) -> Error {
    let text = error.to_string();
    let cause = text.split(" at path ").next().unwrap_or(&text);
    Error::new(ErrorKind::Io, format!("cannot write: {cause}")).caused_by(error).in_file(path)
}

/// What a path leads to once its symbolic links are followed.
enum Destination {
    New(PathBuf),
    Existing(PathBuf, fs::Metadata),
    Stream,
}

fn destination(path: &Path) -> io::Result<Destination> {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        let found = match fs::symlink_metadata(&path) {
            Ok(found) => found,
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                return Ok(Destination::New(path));
            }
            Err(error) => return Err(error),
        };
        // These links stand for open descriptors, even where they lead to a regular file.
        let descriptor = || path.starts_with("/proc") || path.starts_with("/dev/fd");
        if found.is_file() || found.is_dir() {
            return Ok(Destination::Existing(path, found));
        } else if !found.is_symlink() || descriptor() {
            return Ok(Destination::Stream);
        }
        path = folder_of(&path).join(fs::read_link(&path)?);
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

/// The folder that holds `path`.
pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// `earlier` holds the permissions of the file that is at `path` now, if there is one.
fn replace(
    path: &Path,
    content: &dyn Fn(&mut Sink) -> io::Result<()>,
    earlier: Option<Permissions>,
) -> io::Result<()> {
    let fill = |file: &File| {
        if let Some(permissions) = &earlier {
            // Some file systems have no permissions to set, and the content matters more.
            let _ = file.set_permissions(permissions.clone());
        }
        buffered(file, content).inspect(|()| watch::check())
    };
    let mut temporary = tempfile::Builder::new();
    temporary.prefix(TEMPORARY_PREFIX);

    // Linux can write a file before it has any name, so that even a killed process leaves no
    // part of one. Where the file system cannot, the way below serves.
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::{AtFlags, CWD, Mode, OFlags};
        use std::os::fd::AsRawFd;
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        if let Ok(file) = rustix::fs::open(folder_of(path), flags, Mode::from(0o666)) {
            let file = File::from(file);
            fill(&file)?;
            let source = format!("/proc/self/fd/{}", file.as_raw_fd());
            let link = |name: &Path| -> io::Result<()> {
                Ok(rustix::fs::linkat(CWD, &source, CWD, name, AtFlags::SYMLINK_FOLLOW)?)
            };
            if earlier.is_none() && link(path).is_ok() {
                return Ok(());
            } else if let Ok(named) = temporary.make_in(folder_of(path), link) {
                return Ok(named.persist(path)?);
            }
        }
    }

    let named = temporary.make_in(folder_of(path), |name| File::create_new(name))?;
    fill(named.as_file())?;
    named.persist(path)?;
    Ok(())
}

fn move_entries(from: &Path, to: &Path) -> io::Result<()> {
    for entry in fs::read_dir(from)?.collect::<io::Result<Vec<_>>>()? {
        let target = to.join(entry.file_name());
        if entry.file_type()?.is_dir() && target.is_dir() {
            move_entries(&entry.path(), &target)?;
        } else {
            fs::rename(entry.path(), target)?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A folder `out` that holds the file `old`, after it is written again with the file `new`.
    fn names_after(existing: Existing, outcome: Result<()>) -> Vec<PathBuf> {
        let root = tempfile::tempdir().unwrap();
        let out = root.path().join("out");
        write_folder(&out, existing, |folder| write_file(&folder.join("old"), b"")).unwrap();
        let succeeds = outcome.is_ok();
        let fill = |folder: &Path| write_file(&folder.join("new"), b"").and(outcome);
        assert_eq!(write_folder(&out, existing, fill).is_ok(), succeeds);
        let tree = walkdir::WalkDir::new(root.path()).min_depth(1).sort_by_file_name();
        tree.into_iter().map(|entry| entry.unwrap().file_name().into()).collect()
    }

    #[test]
    fn a_folder_is_replaced_or_added_to() {
        assert_eq!(names_after(Existing::Replace, Ok(())), ["out", "new"].map(Path::new));
        assert_eq!(names_after(Existing::Keep, Ok(())), ["out", "new", "old"].map(Path::new));
    }

    #[test]
    fn a_failure_leaves_a_folder_as_it_was() {
        for existing in [Existing::Replace, Existing::Keep] {
            let names = names_after(existing, Err(Error::input("broken")));
            assert_eq!(names, ["out", "old"].map(Path::new));
        }
    }
}
