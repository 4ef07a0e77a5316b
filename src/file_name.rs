//! What a file's name says of it.

use std::path::Path;

/// Whether a file's name promises one of some formats. A hidden file's promises nothing: macOS
/// keeps metadata in `._photo.jpg`.
pub(crate) fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    let hidden = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    let extension = path.extension().unwrap_or_default();
    !hidden && extensions.iter().any(|known| extension.eq_ignore_ascii_case(known))
}
