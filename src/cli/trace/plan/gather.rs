//! Finds the inputs of a run among its arguments, and in the folders that they name.

use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::{InputRole, TraceArgs, TraceJob};
use crate::cli::batch::{self, Found};
use crate::cli::left_out::LeftOut;
use crate::cli::{console, files};
use crate::file_name::has_extension;
use crate::image::{FileKind, Pages, PdfSummary, page_count};

/// A file with one of these extensions is meant as an image: if it isn't one, it is broken.
const IMAGE_EXTENSIONS: [&str; 15] = [
    "png", "jpg", "jpeg", "jpe", "tif", "tiff", "bmp", "gif", "webp", "tga", "pnm", "pbm", "pgm",
    "ppm", "pam",
];

/// Bytes read from a pipe for each pixel allowed: four channels of 16 bits, not compressed.
const STREAM_BYTES_PER_PIXEL: u64 = 8;

/// Headers and metadata may add this many bytes to the pixels in a pipe.
const STREAM_OVERHEAD: u64 = 64 << 20;

/// What becomes of a file in a batch.
enum Verdict {
    Trace(TraceJob),
    /// A picture that is not traced, and why.
    Leave(PathBuf, String),
    /// No input, and what it is instead.
    Skip(&'static str),
}

/// The jobs of a batch, in the order of the arguments and then of the names in each folder.
pub(super) fn all(args: &TraceArgs, left_out: &mut LeftOut) -> Vec<TraceJob> {
    let verdicts_of = |input: &PathBuf| match fs::metadata(input) {
        Ok(found) if found.is_dir() => walk(input),
        Ok(found)
            if found.is_file()
                && let Ok(kind) = FileKind::of_file(input) =>
        {
            let verdict = judge(input, file_name(input), kind);
            if let Verdict::Skip(what) = verdict
                && !args.report.quiet
            {
                console::warn(format_args!("{}: {what}; skipped", input.display()));
            }
            vec![verdict]
        }
        _ => vec![Verdict::Trace(named_file(input, args))],
    };
    let inputs = batch::distinct(&args.inputs).into_par_iter();
    let mut jobs = Vec::new();
    for verdict in inputs.flat_map_iter(verdicts_of).collect::<Vec<_>>() {
        match verdict {
            Verdict::Trace(job) => jobs.push(job),
            Verdict::Leave(path, cause) => left_out.add(&path, &cause),
            Verdict::Skip(_) => {}
        }
    }
    jobs
}

pub(super) fn named_file(input: &Path, args: &TraceArgs) -> TraceJob {
    let is_stdin = files::is_stdio(input);
    if !is_stdin && fs::metadata(input).map_or(true, |found| found.is_file()) {
        return TraceJob::new(input, file_name(input), page_count(input, kind_of(input)), None);
    }
    let name = input.file_name().filter(|_| !is_stdin).map_or(Path::new("stdin"), Path::new);
    let max_pixels = args.flags.max_pixels;
    let limit = max_pixels.saturating_mul(STREAM_BYTES_PER_PIXEL).saturating_add(STREAM_OVERHEAD);
    let pages = files::read_input(input, limit)
        .and_then(|bytes| Pages::from_bytes(bytes, &args.flags.read_options()));
    TraceJob::new(input, name, pages.as_ref().map_or(1, Pages::len), Some(pages))
}

fn walk(folder: &Path) -> Vec<Verdict> {
    let verdict = |Found { path, name, error }| match error {
        Some(error) => Verdict::Trace(TraceJob::new(&path, &name, 1, Some(Err(error)))),
        None => judge(&path, &name, kind_of(&path)),
    };
    batch::walk(folder, has_image_name).into_par_iter().map(verdict).collect()
}

fn kind_of(path: &Path) -> FileKind {
    FileKind::of_file(path).unwrap_or(FileKind::Other)
}

fn judge(path: &Path, name: &Path, kind: FileKind) -> Verdict {
    let job =
        |pages, role| Verdict::Trace(TraceJob { role, ..TraceJob::new(path, name, pages, None) });
    match kind {
        _ if matches!(kind, FileKind::Image(_)) || has_image_name(path) => {
            job(page_count(path, kind), InputRole::Image)
        }
        FileKind::Pdf => match PdfSummary::of_file(path) {
            Ok(pdf) if pdf.is_ours => Verdict::Skip("written by punchcut"),
            Ok(pdf) if pdf.starts_with_image => job(pdf.pages, InputRole::Document),
            Ok(pdf) => job(pdf.pages, InputRole::Artwork),
            Err(_) => job(1, InputRole::Document),
        },
        // Drawings are what a run writes, so they are nothing to remark on.
        FileKind::Foreign(format) if !format.is_drawing => {
            Verdict::Leave(path.to_owned(), format.refusal().to_string())
        }
        _ => Verdict::Skip("not an image"),
    }
}

fn file_name(path: &Path) -> &Path {
    path.file_name().map_or(path, Path::new)
}

fn has_image_name(path: &Path) -> bool {
    has_extension(path, &IMAGE_EXTENSIONS)
}
