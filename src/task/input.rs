//! Where the bindings' images and fonts come from.

use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::font;
use crate::image::{Image, Pages, ReadOptions};

/// An image, a font or a text.
pub enum TaskInput {
    /// A file or folder.
    Path(PathBuf),
    /// A file's name, which may be empty, and its content.
    Bytes(PathBuf, Vec<u8>),
    /// An image that has no file.
    Pixels(Image),
}

/// Some of the pages of an input, decoded one at a time.
pub(super) struct Picked {
    pub images: Box<dyn Iterator<Item = Result<Image>>>,
    /// Their numbers, from 1.
    pub numbers: Range<usize>,
    /// How many pages the input has.
    pub total: usize,
    /// Says so if pages are left out that nobody asked to leave out.
    pub warning: Option<String>,
}

impl TaskInput {
    /// What to call it in a message. It is empty if it has no name.
    pub(super) fn name(&self) -> &Path {
        match self {
            Self::Path(name) | Self::Bytes(name, _) => name,
            Self::Pixels(_) => Path::new(""),
        }
    }

    /// The content of its file. Pixels give a PNG file.
    pub(super) fn content(&self) -> Result<Vec<u8>> {
        match self {
            Self::Path(path) => font::read_file(path),
            Self::Bytes(_, bytes) => Ok(bytes.clone()),
            Self::Pixels(image) => Ok(image.to_png(usize::MAX)),
        }
    }

    /// The page with this number. Without one, all pages if `is_book`, or else the first.
    pub(super) fn pick(
        self,
        page: Option<usize>,
        is_book: bool,
        options: &ReadOptions,
    ) -> Result<Picked> {
        let name = self.name().to_owned();
        let pages: Box<dyn ExactSizeIterator<Item = Result<Image>>> = match self {
            Self::Path(path) => Box::new(Pages::open(path, options)?),
            Self::Bytes(_, bytes) => {
                Box::new(Pages::from_bytes(bytes, options).map_err(|error| error.in_file(&name))?)
            }
            Self::Pixels(image) => {
                options.admit(image.width().into(), image.height().into())?;
                Box::new(std::iter::once(Ok(image)))
            }
        };
        let (total, first) = (pages.len(), page.unwrap_or(1));
        if !(1..=total).contains(&first) {
            let cause = format!("there is no page {first}; the pages are 1 to {total}");
            return Err(Error::option(cause).in_file(name));
        }
        let count = if is_book && page.is_none() { total } else { 1 };
        let warning = (page.is_none() && count < total).then(|| {
            format!("only the first of {total} pages was traced; the option `page` picks another")
        });
        let images = Box::new(pages.skip(first - 1).take(count));
        Ok(Picked { images, numbers: first..first + count, total, warning })
    }
}
