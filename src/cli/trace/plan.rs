//! Which files a run reads and writes. All is settled, and clashes refused, before any is written.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Component, Path, PathBuf};
use std::sync::Mutex;
use std::{fs, io};

use rayon::prelude::*;

use super::TraceArgs;
use crate::cli::{console, files};
use crate::error::{Error, Result};
use crate::export::Format;
use crate::image::{Pages, ReadOptions, is_image, page_count};

use crate::output::folder_of;

/// A file with one of these extensions is meant as an image: if it isn't one, it is broken.
const IMAGE_EXTENSIONS: [&str; 15] = [
    "png", "jpg", "jpeg", "jpe", "tif", "tiff", "bmp", "gif", "webp", "tga", "pnm", "pbm", "pgm",
    "ppm", "pam",
];

/// Bytes read from a pipe for each pixel allowed: four channels of 16 bits, not compressed.
const STREAM_BYTES_PER_PIXEL: u64 = 8;

/// Headers and metadata may add this many bytes to the pixels in a pipe.
const STREAM_OVERHEAD: u64 = 64 << 20;

pub(super) struct BatchPlan {
    pub jobs: Vec<TraceJob>,
    pub format: Format,
    /// Whether the user asked for a set of files, even if it holds just one.
    pub is_batch: bool,
    /// Whether the folders on the way to an output are ours to make.
    pub makes_folders: bool,
}

/// One input and what is made of it.
pub(super) struct TraceJob {
    pub input: PathBuf,
    /// The input's path from the folder that was named, or else its file name.
    pub name: PathBuf,
    pub pages: usize,
    /// A file for each page, or one PDF for all.
    pub outputs: Vec<PathBuf>,
    /// What planning already got from the input: a pipe, which is read once, or a failure.
    pub opened: Mutex<Option<Result<Pages>>>,
}

impl TraceJob {
    fn new(input: &Path, name: &Path, pages: usize, opened: Option<Result<Pages>>) -> Self {
        let (input, name) = (input.to_owned(), name.to_owned());
        Self { input, name, pages, outputs: Vec::new(), opened: Mutex::new(opened) }
    }

    fn of_file(input: &Path) -> Self {
        Self::new(input, input.file_name().map_or(input, Path::new), page_count(input), None)
    }
}

pub(super) fn make(args: &TraceArgs) -> Result<BatchPlan> {
    let is_batch = args.inputs.len() > 1 || args.inputs[0].is_dir();
    if is_batch && args.inputs.iter().any(|input| files::is_stdio(input)) {
        return Err(Error::option("standard input cannot be part of a batch"));
    }
    let piped = files::is_stdio(&args.inputs[0]).then_some(Path::new("-"));
    let named = args.output.as_deref().or(piped);
    let (folder, file) = match named {
        Some(path) if is_folder(path, is_batch)? => (Some(path), None),
        _ => (None, named),
    };
    let format = args.format.map_or_else(|| file.map_or(Ok(Format::Svg), format_of), Ok)?;
    let printers = [file.is_some_and(files::is_stdio), args.report.json]
        .into_iter()
        .chain(args.report.proof.as_deref().map(files::is_stdio));
    if printers.filter(|&prints| prints).count() > 1 {
        return Err(Error::option(
            "only one of the drawing, --json and --proof can go to standard output; \
             name a file with -o",
        ));
    }

    let mut jobs = if is_batch { gather(args) } else { vec![named_file(&args.inputs[0], args)] };
    if jobs.is_empty() {
        let error = Error::input("no images found");
        return Err(if let [input] = &args.inputs[..] { error.in_file(input) } else { error });
    }
    for job in &mut jobs {
        let beside = folder.map_or_else(|| job.input.clone(), |folder| folder.join(&job.name));
        let output = file.map_or_else(|| with_extension(beside, format), Path::to_owned);
        job.outputs = page_files(output, job, format)?;
    }
    refuse_clashes(&jobs, args.report.proof.as_deref())?;
    // A folder that is yet to be made holds no input, unless its path leads back out of it.
    let leads_back = |folder: &Path| folder.components().any(|part| part == Component::ParentDir);
    let is_new = folder.is_some_and(|folder| !leads_back(folder) && !folder.exists());
    let outputs =
        jobs.iter().filter(|_| !is_new).flat_map(|job| &job.outputs).chain(&args.report.proof);
    files::refuse_overwrite(jobs.iter().map(|job| &*job.input), outputs.map(|path| &**path))?;
    Ok(BatchPlan { jobs, format, is_batch, makes_folders: folder.is_some() })
}

/// Whether `-o` names a folder. For a batch it must.
fn is_folder(output: &Path, is_batch: bool) -> Result<bool> {
    let has_slash = output.to_string_lossy().ends_with(std::path::is_separator);
    if !files::is_stdio(output) && (has_slash || output.is_dir()) {
        return Ok(true);
    }
    let is_file = files::is_stdio(output) || output.exists() || Format::from_path(output).is_some();
    if is_batch && is_file {
        let cause = "several images need a folder to go to, and this is one file";
        return Err(Error::option(cause).in_file(output));
    }
    Ok(is_batch)
}

fn format_of(output: &Path) -> Result<Format> {
    Format::from_path(output).or(output.extension().is_none().then_some(Format::Svg)).ok_or_else(
        || {
            let cause =
                "the extension is not .svg, .pdf, .eps or .dxf; choose one, or use --format";
            Error::option(cause).in_file(output)
        },
    )
}

/// Replaces an extension, but not a number that only looks like one, as in `scan.001`.
fn with_extension(mut path: PathBuf, format: Format) -> PathBuf {
    let is_number = |text: &[u8]| text.iter().all(u8::is_ascii_digit);
    if path.extension().is_some_and(|text| is_number(text.as_encoded_bytes())) {
        path.add_extension(format.extension());
    } else {
        path.set_extension(format.extension());
    }
    path
}

/// `output` itself, or for several pages its name with `-1`, `-2` and so on, padded to sort well.
fn page_files(output: PathBuf, job: &TraceJob, format: Format) -> Result<Vec<PathBuf>> {
    if job.pages <= 1 || format == Format::Pdf {
        return Ok(vec![output]);
    }
    if files::is_stdio(&output) || fs::metadata(&output).is_ok_and(|found| !found.is_file()) {
        let cause = format!("its {} pages need a file or folder, or --format pdf", job.pages);
        return Err(Error::option(cause).in_file(files::input_name(&job.input)));
    }
    let digits = job.pages.to_string().len();
    let numbered = |page: usize| {
        let mut name = output.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{page:0digits$}"));
        output.with_file_name(name).with_added_extension(output.extension().unwrap_or_default())
    };
    Ok((1..=job.pages).map(numbered).collect())
}

/// The jobs of a batch, in the order of the arguments and then of the names in each folder.
fn gather(args: &TraceArgs) -> Vec<TraceJob> {
    let mut seen = std::collections::HashSet::new();
    let inputs: Vec<&PathBuf> = args.inputs.iter().filter(|input| seen.insert(*input)).collect();
    let jobs_of = |input: &PathBuf| match fs::metadata(input) {
        Ok(found) if found.is_dir() => walk(input),
        Ok(found) if found.is_file() && !has_image_name(input) && is_other_file(input) => {
            if !args.report.quiet {
                console::warn(format_args!("{}: not an image; skipped", input.display()));
            }
            Vec::new()
        }
        Ok(found) if found.is_file() => vec![TraceJob::of_file(input)],
        _ => vec![named_file(input, args)],
    };
    inputs.into_par_iter().flat_map_iter(jobs_of).collect()
}

fn named_file(input: &Path, args: &TraceArgs) -> TraceJob {
    let is_stdin = files::is_stdio(input);
    if !is_stdin && fs::metadata(input).map_or(true, |found| found.is_file()) {
        return TraceJob::of_file(input);
    }
    let name = input.file_name().filter(|_| !is_stdin).map_or(Path::new("stdin"), Path::new);
    let max_pixels = args.batch.max_pixels;
    let limit = max_pixels.saturating_mul(STREAM_BYTES_PER_PIXEL).saturating_add(STREAM_OVERHEAD);
    let pages = files::read_input(input, limit)
        .and_then(|bytes| Pages::from_bytes(bytes, &ReadOptions { max_pixels }));
    TraceJob::new(input, name, pages.as_ref().map_or(1, Pages::len), Some(pages))
}

fn walk(folder: &Path) -> Vec<TraceJob> {
    let tree = walkdir::WalkDir::new(folder).follow_links(true).sort_by_file_name();
    let job_of = |entry: walkdir::Result<walkdir::DirEntry>| {
        let job = |path: &Path, pages, opened| {
            let name = path.strip_prefix(folder).ok().filter(|name| name.file_name().is_some());
            TraceJob::new(path, name.unwrap_or(path), pages, opened)
        };
        match entry {
            Ok(entry) => {
                let path = entry.path();
                let wanted =
                    entry.file_type().is_file() && (has_image_name(path) || is_image(path));
                wanted.then(|| job(path, page_count(path), None))
            }
            // A link back up the tree leads to nothing new, and a dead link may not be an image's.
            Err(error) => {
                let path = error.path().unwrap_or(folder).to_owned();
                let error = error.into_io_error()?;
                let matters = error.kind() != io::ErrorKind::NotFound || has_image_name(&path);
                matters.then(|| job(&path, 1, Some(Err(error.into()))))
            }
        }
    };
    tree.into_iter().collect::<Vec<_>>().into_par_iter().filter_map(job_of).collect()
}

/// Hidden files are judged by content alone: macOS keeps metadata in `._photo.jpg`.
fn has_image_name(path: &Path) -> bool {
    let hidden = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    let extension = path.extension().unwrap_or_default();
    !hidden && IMAGE_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
}

/// Whether a file can be read, and is no image.
fn is_other_file(path: &Path) -> bool {
    !is_image(path) && fs::File::open(path).is_ok()
}

/// Refuses two outputs with one path, however each is spelt.
fn refuse_clashes(jobs: &[TraceJob], proof: Option<&Path>) -> Result<()> {
    let mut folders: HashMap<&Path, PathBuf> = HashMap::new();
    let mut writers: HashMap<OsString, &Path> = HashMap::new();
    let outputs =
        jobs.iter().flat_map(|job| job.outputs.iter().map(|output| (&**output, &*job.input)));
    for (output, writer) in outputs.chain(proof.map(|proof| (proof, Path::new("--proof")))) {
        let folder = folders.entry(folder_of(output)).or_insert_with_key(|folder| resolve(folder));
        let mut key = folder.join(output.file_name().unwrap_or_default()).into_os_string();
        // The usual file systems of these two ignore case.
        if cfg!(any(windows, target_os = "macos")) {
            key = key.to_string_lossy().to_lowercase().into();
        }
        if let Some(first) = writers.insert(key, writer) {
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
