//! One input's way from its file to its outputs.

use std::io;
use std::path::Path;

use serde_json::json;

use super::TraceArgs;
use super::plan::{BatchPlan, TraceJob};
use crate::cli::{batch, files};
use crate::error::{Error, Result};
use crate::export::proof::ProofEntry;
use crate::export::{self, Format, PdfFile};
use crate::image::{Image, Pages, ReadOptions};
use crate::output::Sink;
use crate::task::{TraceTask, report};
use crate::warning::Warning;

/// What became of one page of an input.
pub(super) struct PageOutcome {
    pub status: Status,
    /// The line for `--json`, if asked for.
    pub json: Option<serde_json::Value>,
    /// The entry for `--proof`, if asked for.
    pub entry: Option<ProofEntry>,
}

pub(super) enum Status {
    Traced { inverted: bool, warnings: Vec<Warning> },
    Skipped,
    Failed(Error),
}

/// All that the jobs of a run have in common.
pub(super) struct Worker<'a> {
    args: &'a TraceArgs,
    plan: &'a BatchPlan,
    task: TraceTask,
    pages: usize,
}

impl<'a> Worker<'a> {
    pub fn new(args: &'a TraceArgs, plan: &'a BatchPlan) -> Result<Self> {
        let pages = plan.jobs.iter().map(|job| job.pages).sum();
        Ok(Self { args, plan, task: TraceTask::new(&args.flags, plan.format)?, pages })
    }

    /// Traces and writes each page of a job, calling `on_page` after each.
    pub fn run(&self, job: &TraceJob, max_pixels: u64, on_page: impl Fn()) -> Vec<PageOutcome> {
        let output_of = |page: usize| job.outputs.get(page).unwrap_or(&job.outputs[0]);
        let is_done = |page| self.args.batch.skip_existing && output_of(page).is_file();
        let skipped = |page| self.outcome(job, page, Status::Skipped, Some(output_of(page)));
        if (0..job.pages).all(is_done) {
            return (0..job.pages).map(skipped).inspect(|_| on_page()).collect();
        }
        let opened = job.opened.lock().ok().and_then(|mut opened| opened.take());
        let pages = opened.unwrap_or_else(|| {
            Pages::open(&job.input, &ReadOptions { max_pixels, ..self.args.flags.read_options() })
        });
        let pages = match pages {
            Ok(pages) => pages,
            Err(error) => return vec![self.failure(job, 0, error)],
        };

        let mut book = (job.pages > 1 && self.plan.format == Format::Pdf).then(PdfFile::new);
        let mut outcomes = Vec::new();
        for (page, image) in pages.take(job.pages).enumerate() {
            outcomes.push(if is_done(page) {
                skipped(page)
            } else {
                image
                    .and_then(|image| self.trace(job, page, &image, output_of(page), &mut book))
                    .unwrap_or_else(|error| self.failure(job, page, error))
            });
            on_page();
        }
        let Some(book) = book else { return outcomes };
        // A PDF that lacks a page would pass for whole, so it is written only if all are there.
        let failed = |outcome: &PageOutcome| matches!(outcome.status, Status::Failed(_));
        if outcomes.iter().any(failed) {
            outcomes.retain(failed);
            return outcomes;
        }
        let book = book.finish();
        let written = self.write(&job.outputs[0], |out| book.write(out));
        written.map_or_else(|error| vec![self.failure(job, 0, error)], |()| outcomes)
    }

    fn trace(
        &self,
        job: &TraceJob,
        page: usize,
        image: &Image,
        output: &Path,
        book: &mut Option<PdfFile>,
    ) -> Result<PageOutcome> {
        let traced = self.task.trace(image, self.args.report.proof.is_some())?;
        let (drawing, format) = (&traced.drawing, self.plan.format);
        let painted = self.task.page(drawing, traced.filled.as_ref())?;
        // The proof compares areas with the ink, and a hairline has none.
        let entry = || ProofEntry::image(&page_name(job, page), &traced, &painted, self.pages);
        let entry = self.args.report.proof.is_some().then(entry);
        let exported = self.task.finish(painted);
        match book {
            Some(book) => book.add(&exported)?,
            None => self.write(output, |out| export::write(&exported, format, out))?,
        }
        let status =
            Status::Traced { inverted: drawing.inverted, warnings: exported.warnings.clone() };
        let mut outcome = PageOutcome { entry, ..self.outcome(job, page, status, Some(output)) };
        if let Some(json) = &mut outcome.json {
            report::add_drawing(json, drawing, &exported.warnings);
        }
        Ok(outcome)
    }

    fn write(&self, path: &Path, fill: impl Fn(&mut Sink) -> io::Result<()>) -> Result<()> {
        let written = files::write_output_with(path, &fill);
        if written.is_ok() || !self.plan.makes_folders {
            return written;
        }
        // Only the first file of a folder has to make it, so the others don't pay for asking.
        batch::make_folders(path)?;
        files::write_output_with(path, fill)
    }

    pub fn failure(&self, job: &TraceJob, page: usize, error: Error) -> PageOutcome {
        let error = error.in_file(files::input_name(&job.input));
        let entry = || ProofEntry::failure(&page_name(job, page), error.message());
        let entry = self.args.report.proof.is_some().then(entry);
        PageOutcome { entry, ..self.outcome(job, page, Status::Failed(error), None) }
    }

    fn outcome(
        &self,
        job: &TraceJob,
        page: usize,
        status: Status,
        output: Option<&Path>,
    ) -> PageOutcome {
        let json = self.args.report.json.then(|| {
            let mut json = json!({
                "input": job.input.to_string_lossy(),
                "page": page + 1,
                "output": output.map(Path::to_string_lossy),
                "status": match status {
                    Status::Traced { .. } => "traced",
                    Status::Skipped => "skipped",
                    Status::Failed(_) => "failed",
                },
            });
            if let Status::Failed(error) = &status {
                json["error"] = error.to_string().into();
            }
            json
        });
        PageOutcome { status, json, entry: None }
    }
}

fn page_name(job: &TraceJob, page: usize) -> String {
    let name = job.name.display();
    if job.pages > 1 { format!("{name}, page {}", page + 1) } else { name.to_string() }
}
