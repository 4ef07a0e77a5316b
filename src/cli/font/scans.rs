//! The inputs of `--text` and `--boxes`: all the images together make one font.

use std::path::{Path, PathBuf};

use crate::cli::{batch, files};
use crate::error::{Error, Result};
use crate::font::{self, BitmapFont, ReadOptions};
use crate::image::is_image;
use crate::limits::MAX_TEXT_BYTES;

/// The files in the order given. A folder stands for its images, with `2.png` before `10.png`.
pub(super) fn list(inputs: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for input in batch::distinct(inputs) {
        if files::is_stdio(input) || !input.is_dir() {
            paths.push(input.clone());
            continue;
        }
        let found = batch::walk(input, |_| false).into_iter().map(|found| found.path);
        let mut images: Vec<_> = found.filter(|path| is_image(path)).collect();
        if images.is_empty() {
            return Err(Error::input("the folder has no images").in_file(input));
        }
        images.sort_by_cached_key(|path| counted(path));
        paths.append(&mut images);
    }
    Ok(paths)
}

/// A key that orders names by the values of the numbers in them.
fn counted(path: &Path) -> Vec<(usize, Vec<u8>)> {
    let name = path.as_os_str().as_encoded_bytes();
    let part = |part: &[u8]| {
        let digits = part.iter().skip_while(|&&byte| byte == b'0').copied().collect::<Vec<_>>();
        if part[0].is_ascii_digit() { (digits.len(), digits) } else { (usize::MAX, part.to_vec()) }
    };
    name.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(part).collect()
}

/// What a text file says, in whichever encoding it was saved.
pub(super) fn read_text(path: &Path) -> Result<String> {
    let text = font::text_of(&files::read_input(path, MAX_TEXT_BYTES)?);
    text.map_err(|error| error.in_file(files::input_name(path)))
}

pub(super) fn read(paths: &[PathBuf], options: &ReadOptions) -> Result<BitmapFont> {
    match paths {
        [only] if files::is_stdio(only) => {
            BitmapFont::from_bytes(&font::read_stream(std::io::stdin().lock(), 0)?, options)
        }
        _ => BitmapFont::open_scans(paths, options),
    }
}
