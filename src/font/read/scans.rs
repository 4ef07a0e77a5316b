//! The scans or photographs that one font is made from, decoded one at a time.

use std::path::{Path, PathBuf};

use super::images;
use crate::error::Result;
use crate::image::{Image, Pages};
use crate::limits::MAX_SHEET_PIXELS;

/// One page.
pub(super) struct Scan {
    /// Its file, with the page's number if that has several. Empty for data in memory.
    pub name: PathBuf,
    pub image: Image,
}

/// The pages of some files, in order.
pub(super) type Scans<'a> = Box<dyn Iterator<Item = Result<Scan>> + 'a>;

/// The pages of files, each given by its name and its content.
pub(super) fn of_files<'a>(
    files: impl Iterator<Item = (&'a Path, Result<Vec<u8>>)> + 'a,
) -> Scans<'a> {
    Box::new(files.flat_map(|(path, data)| pages(data, path)))
}

pub(super) fn of_bytes(data: &[u8]) -> Scans<'static> {
    pages(Ok(data.to_vec()), Path::new(""))
}

fn pages(data: Result<Vec<u8>>, path: &Path) -> Scans<'static> {
    let path = path.to_owned();
    let pages: Pages = match data.and_then(|data| images::pages(data, MAX_SHEET_PIXELS)) {
        Ok(pages) => pages,
        Err(error) => return Box::new(std::iter::once(Err(error.in_file(&path)))),
    };
    let is_alone = pages.len() == 1;
    Box::new(pages.zip(1..).map(move |(image, number)| {
        let name = match is_alone {
            true => path.clone(),
            false => format!("{} page {number}", path.display()).trim_start().into(),
        };
        let image = image.map_err(|error| images::reworded(error, "sheet size").in_file(&name))?;
        Ok(Scan { name, image })
    }))
}
