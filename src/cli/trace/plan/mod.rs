//! Which files a run reads and writes. All is settled, and clashes refused, before any is written.

mod gather;
mod pdfs;

use std::fs;
use std::path::{Component, Path, PathBuf};
use std::sync::Mutex;

use super::TraceArgs;
use crate::cli::left_out::LeftOut;
use crate::cli::{batch, files};
use crate::error::{Error, Result};
use crate::export::Format;
use crate::image::Pages;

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
    pub role: InputRole,
}

/// What an input is to its batch.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum InputRole {
    Image,
    /// A PDF file, which may lie among the images by chance.
    Document,
    /// A PDF file whose first page has no image, such as a logo.
    Artwork,
}

impl TraceJob {
    fn new(input: &Path, name: &Path, pages: usize, opened: Option<Result<Pages>>) -> Self {
        let (input, name, opened) = (input.to_owned(), name.to_owned(), Mutex::new(opened));
        Self { input, name, pages, outputs: Vec::new(), opened, role: InputRole::Image }
    }
}

pub(super) fn make(args: &TraceArgs) -> Result<BatchPlan> {
    let is_batch = args.inputs.len() > 1 || args.inputs[0].is_dir();
    batch::refuse_stdin(&args.inputs)?;
    let piped = files::is_stdio(&args.inputs[0]).then_some(Path::new("-"));
    let named = args.output.as_deref().or(piped);
    let (folder, file) = match named {
        Some(path) if batch::is_folder(path, is_batch && Format::from_path(path).is_none()) => {
            (Some(path), None)
        }
        Some(path) if is_batch => {
            let cause = "several images need a folder to go to, and this is one file";
            return Err(Error::option(cause).in_file(path));
        }
        _ => (None, named),
    };
    let format =
        args.flags.format.map_or_else(|| file.map_or(Ok(Format::Svg), Format::of_output), Ok)?;
    let printers = [file.is_some_and(files::is_stdio), args.report.json]
        .into_iter()
        .chain(args.report.proof.as_deref().map(files::is_stdio));
    if printers.filter(|&prints| prints).count() > 1 {
        return Err(Error::option(
            "only one of the drawing, --json and --proof can go to standard output; \
             name a file with -o",
        ));
    }

    let mut left_out = LeftOut::default();
    let mut jobs = match is_batch {
        true => gather::all(args, &mut left_out),
        false => vec![gather::named_file(&args.inputs[0], args)],
    };
    for job in &mut jobs {
        let beside = folder.map_or_else(|| job.input.clone(), |folder| folder.join(&job.name));
        let output = file.map_or_else(|| with_extension(beside, format), Path::to_owned);
        job.outputs = page_files(output, job, format)?;
    }
    pdfs::yield_to_images(&mut jobs, args.report.proof.as_deref(), &mut left_out);
    left_out.warn(args.report.quiet);
    if jobs.is_empty() {
        let error = Error::input("no images found");
        return Err(if let [input] = &args.inputs[..] { error.in_file(input) } else { error });
    }
    let written =
        jobs.iter().flat_map(|job| job.outputs.iter().map(|output| (&**output, &*job.input)));
    batch::refuse_clashes(written, args.report.proof.as_deref())?;
    // A folder that is yet to be made holds no input, unless its path leads back out of it.
    let leads_back = |folder: &Path| folder.components().any(|part| part == Component::ParentDir);
    let is_new = folder.is_some_and(|folder| !leads_back(folder) && !folder.exists());
    let outputs =
        jobs.iter().filter(|_| !is_new).flat_map(|job| &job.outputs).chain(&args.report.proof);
    files::refuse_overwrite(jobs.iter().map(|job| &*job.input), outputs.map(|path| &**path))?;
    Ok(BatchPlan { jobs, format, is_batch, makes_folders: folder.is_some() })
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
