//! Loads files within the size limits, and keeps a font's companions inside its folder.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::{Component, Path, PathBuf};

use crate::error::{Error, ErrorKind, Result};
use crate::file_name::has_extension;
use crate::limits::MAX_FONT_BYTES;

const GZIP_MAGIC: &[u8] = b"\x1f\x8b";

/// A file with one of these extensions is meant as a bitmap font: if it isn't one, it is broken.
const FONT_EXTENSIONS: [&str; 9] =
    ["bdf", "pcf", "psf", "psfu", "otb", "fon", "fnt", "yaff", "cpi"];

/// The error for something with more bytes than a font file may have.
pub(super) fn too_large(what: &str) -> Error {
    let limit = MAX_FONT_BYTES >> 20;
    Error::limit(format!("{what} is over the font file size limit of {limit} MiB"))
}

/// Reads a stream to its end, or to one byte past the limit.
fn read_capped(stream: impl Read, expected: u64) -> std::io::Result<Vec<u8>> {
    let mut data = Vec::with_capacity(expected as usize);
    stream.take(MAX_FONT_BYTES + 1).read_to_end(&mut data)?;
    Ok(data)
}

/// Reads a stream, such as a pipe, whose length is `expected` or unknown (0).
pub(crate) fn read_stream(stream: impl Read, expected: u64) -> Result<Vec<u8>> {
    if expected <= MAX_FONT_BYTES {
        let data = read_capped(stream, expected)?;
        if data.len() as u64 <= MAX_FONT_BYTES {
            return Ok(data);
        }
    }
    Err(too_large("the file"))
}

/// Reads a file as it is.
pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
    let read = || {
        let file = File::open(path)?;
        read_stream(&file, file.metadata()?.len())
    };
    read().map_err(|error| error.in_file(path))
}

/// Unpacks data if it is gzipped.
pub(super) fn unpack(data: &[u8]) -> Result<Cow<'_, [u8]>> {
    if !data.starts_with(GZIP_MAGIC) {
        return Ok(Cow::Borrowed(data));
    }
    let mut decoder = flate2::bufread::MultiGzDecoder::new(data);
    let unpacked = read_capped(&mut decoder, 0).map_err(|error| {
        let offset = data.len() - decoder.get_ref().len();
        Error::input(format!("offset {offset}: the gzip data is cut short or corrupt ({error})"))
            .caused_by(error)
    })?;
    if unpacked.len() as u64 > MAX_FONT_BYTES {
        return Err(too_large("the unpacked size"));
    }
    Ok(Cow::Owned(unpacked))
}

/// The folder that holds a file.
pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The path of a regular file in or below `folder`. Neither `..`, an absolute name nor a symbolic
/// link may lead out of the folder.
pub(super) fn inside(folder: &Path, name: &Path) -> Result<PathBuf> {
    let outside = || Error::input(format!("{name:?} is outside the font's folder; move it there"));
    // Refusing by the name first keeps the error from telling which outside files exist.
    if !name.components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir)) {
        return Err(outside());
    }
    let path = folder.join(name);
    let unreadable = |error: std::io::Error| {
        Error::new(ErrorKind::Io, format!("cannot read {name:?}: {error}")).caused_by(error)
    };
    let real = path.canonicalize().map_err(unreadable)?;
    if !real.starts_with(folder.canonicalize()?) {
        return Err(outside());
    }
    if !real.is_file() {
        return Err(Error::input(format!("{name:?} is not a regular file")));
    }
    Ok(path)
}

/// A path in `folder` from a system on which case does not count, as this one spells it.
pub(super) fn respell(folder: &Path, name: &str) -> PathBuf {
    let mut path = PathBuf::new();
    for part in Path::new(name) {
        let plain = path.components().all(|part| matches!(part, Component::Normal(_)));
        let here = folder.join(&path);
        let entries = (plain && !here.join(part).exists()).then(|| here.read_dir().ok()).flatten();
        let names = entries.into_iter().flatten().flatten().map(|entry| entry.file_name());
        let alike = names.filter(|name| name.eq_ignore_ascii_case(part)).min();
        path.push(alike.as_deref().unwrap_or(part));
    }
    path
}

/// A file's name without its extension and without `.gz`.
pub(crate) fn file_stem(path: &Path) -> String {
    let named = if path.is_dir() { path.canonicalize().ok() } else { None };
    let path = named.as_deref().unwrap_or(path);
    let gzipped = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
    let path = if gzipped { path.with_extension("") } else { path.to_owned() };
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// Whether a file is named as a bitmap font, gzipped or not.
pub(crate) fn has_font_name(path: &Path) -> bool {
    let is_packed = has_extension(path, &["gz"]);
    let unpacked = if is_packed { &path.with_extension("") } else { path };
    has_extension(unpacked, &FONT_EXTENSIONS)
}
