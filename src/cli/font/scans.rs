//! The inputs of `--text` and `--boxes`: all the images together make one font.

use std::path::{Path, PathBuf};

use crate::cli::left_out::LeftOut;
use crate::cli::{batch, files};
use crate::error::{Error, Result};
use crate::font::{self, BitmapFont, ReadOptions};
use crate::image::{FileKind, PdfSummary};
use crate::limits::MAX_TEXT_BYTES;

/// The files in the order given. A folder stands for its images, with `2.png` before `10.png`.
pub(super) fn list(inputs: &[PathBuf], quiet: bool) -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for input in batch::distinct(inputs) {
        if files::is_stdio(input) || !input.is_dir() {
            paths.push(input.clone());
            continue;
        }
        let mut left_out = LeftOut::default();
        let mut images = pages_in(input, &mut left_out);
        left_out.warn(quiet);
        if images.is_empty() {
            return Err(Error::input("the folder has no images").in_file(input));
        }
        images.sort_by_cached_key(|path| counted(path));
        paths.append(&mut images);
    }
    Ok(paths)
}

/// The images in a folder or, if it has none, its PDF files. Beside images, a PDF file is more
/// likely their text or the same pages again, and one that punchcut wrote is the blank form.
fn pages_in(folder: &Path, left_out: &mut LeftOut) -> Vec<PathBuf> {
    let (mut images, mut pdfs) = (Vec::new(), Vec::new());
    for path in batch::walk(folder, |_| false).into_iter().map(|found| found.path) {
        match FileKind::of_file(&path) {
            Ok(FileKind::Image(_)) => images.push(path),
            Ok(FileKind::Pdf) if !PdfSummary::of_file(&path).is_ok_and(|pdf| pdf.is_ours) => {
                pdfs.push(path);
            }
            Ok(FileKind::Foreign(format)) if !format.is_drawing => {
                left_out.add(&path, format.refusal().message());
            }
            _ => {}
        }
    }
    if images.is_empty() {
        return pdfs;
    }
    for pdf in pdfs {
        left_out.add(&pdf, "a PDF file among images; name it to have it read");
    }
    images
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
