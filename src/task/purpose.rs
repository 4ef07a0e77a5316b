//! Tells what a file is meant for, where no command says so.

use std::path::Path;

use crate::error::ErrorKind;
use crate::font::{self, BitmapFont, ReadOptions};
use crate::image::{FileKind, Image};

/// Whether a picture shows a page of our form for handwriting. `None` if the file is no picture.
pub fn shows_form(bytes: &[u8]) -> Option<bool> {
    let is_picture = !matches!(FileKind::of(bytes), FileKind::Other | FileKind::Empty);
    is_picture.then(|| Image::from_bytes(bytes).is_ok_and(|image| font::shows_form(&image)))
}

/// Whether a file that is no picture is a bitmap font, even a broken one.
pub fn is_font(name: &Path, bytes: &[u8]) -> bool {
    let read = || BitmapFont::from_bytes(bytes, &ReadOptions::default());
    font::has_font_name(name)
        || !bytes.is_empty() && !read().is_err_and(|error| error.kind() == ErrorKind::Unsupported)
}
