//! What a run tells its user: errors at once, JSON and the proof page in the inputs' order, and
//! warnings summed up at the end.

use std::collections::{BTreeMap, BTreeSet};
use std::process::ExitCode;

use super::TraceArgs;
use super::job::{PageOutcome, Status};
use super::plan::{BatchPlan, InputRole};
use crate::cli::batch::Tally;
use crate::cli::{console, files};
use crate::error::{Error, Result};
use crate::export::proof::{self, ProofEntry};
use crate::task::report::INVERTED;
use crate::warning::Warning;

/// Images that a warning names; the rest are counted.
const NAMED: usize = 3;

pub(super) struct Report<'a> {
    args: &'a TraceArgs,
    plan: &'a BatchPlan,
    /// Whether any input is an image. A PDF file that cannot be traced is then no failure.
    has_images: bool,
    /// Finished jobs that wait for an earlier one, by their index.
    waiting: BTreeMap<usize, Vec<PageOutcome>>,
    /// The index of the job whose turn it is.
    next: usize,
    entries: Vec<ProofEntry>,
    /// The job and the page of each image that has a warning.
    warned: BTreeMap<Warning, BTreeSet<(usize, usize)>>,
    tally: Tally,
    /// Why standard output could not be written. It ends the run.
    broken: Option<Error>,
}

impl<'a> Report<'a> {
    pub fn new(args: &'a TraceArgs, plan: &'a BatchPlan) -> Self {
        Self {
            args,
            plan,
            has_images: plan.jobs.iter().any(|job| job.role == InputRole::Image),
            waiting: BTreeMap::new(),
            next: 0,
            entries: Vec::new(),
            warned: BTreeMap::new(),
            tally: Tally::default(),
            broken: None,
        }
    }

    /// Whether anyone is still listening.
    pub fn is_open(&self) -> bool {
        self.broken.is_none()
    }

    /// Takes the outcomes of the job with this index.
    pub fn add(
        &mut self,
        index: usize,
        mut outcomes: Vec<PageOutcome>,
        progress: &console::Progress,
    ) {
        let job = &self.plan.jobs[index];
        let is_optional = self.has_images && job.role != InputRole::Image;
        let mut inverted = false;
        for (page, outcome) in outcomes.iter_mut().enumerate() {
            match &outcome.status {
                Status::Traced { inverted: this, warnings } => {
                    for &warning in warnings {
                        self.warned.entry(warning).or_default().insert((index, page));
                    }
                    self.tally.done += 1;
                    inverted |= this;
                }
                Status::Skipped => self.tally.skipped += 1,
                // An error that names another file is about the output.
                Status::Failed(error) if is_optional && error.path() == Some(&job.input) => {
                    if !self.args.report.quiet {
                        progress.suspend(|| console::warn(format_args!("left out {error}")));
                    }
                    (outcome.json, outcome.entry) = (None, None);
                }
                Status::Failed(error) => self.tally.fail(error, progress),
            }
        }
        if inverted && !self.args.report.quiet && self.args.flags.trace_options().invert.is_none() {
            let input = files::input_name(&job.input).display();
            progress.suspend(|| {
                console::note(format_args!("{input}: {INVERTED}"));
            });
        }
        self.waiting.insert(index, outcomes);
        while let Some(outcomes) = self.waiting.remove(&self.next) {
            self.next += 1;
            for outcome in outcomes {
                self.entries.extend(outcome.entry);
                if let Some(json) = outcome.json.filter(|_| self.is_open()) {
                    self.broken = progress.suspend(|| files::print_json(&json)).err();
                }
            }
        }
    }

    /// Writes a line for each kind of warning, the proof page and the summary.
    pub fn finish(self) -> Result<ExitCode> {
        let Self { args, plan, tally, .. } = self;
        if let Some(error) = self.broken {
            return Err(error);
        }
        for (warning, images) in self.warned.iter().filter(|_| !args.report.quiet) {
            console::warn(format_args!("{}: {warning}", names(plan, images)));
        }
        let mut proofed = Ok(());
        if let Some(path) = &args.report.proof {
            if tally.done > 0 {
                let page = proof::image_page(&title(args, plan), self.entries);
                proofed = files::write_output(path, page.as_bytes());
            } else if !args.report.quiet {
                console::note(format_args!(
                    "{}: not written, as nothing was traced",
                    path.display()
                ));
            }
        }
        tally.sum_up("traced", plan.is_batch || plan.jobs[0].pages > 1, args.report.quiet);
        proofed?;
        Ok(tally.exit_code())
    }
}

/// The first few of some images, by their job and page, and how many there are.
fn names(plan: &BatchPlan, images: &BTreeSet<(usize, usize)>) -> String {
    let name = |&(index, page): &(usize, usize)| {
        let job = &plan.jobs[index];
        let name = files::input_name(&job.input).display();
        if job.pages > 1 { format!("{name} page {}", page + 1) } else { name.to_string() }
    };
    let first = images.iter().take(NAMED).map(name).collect::<Vec<_>>().join(", ");
    match images.len() {
        1 => first,
        count @ ..=NAMED => format!("{count} images ({first})"),
        count => format!("{count} images ({first} and {} more; --json lists all)", count - NAMED),
    }
}

/// The name of the one input, or a count. A page that is passed on shows no more of the path.
fn title(args: &TraceArgs, plan: &BatchPlan) -> String {
    match &args.inputs[..] {
        [input] if !files::is_stdio(input) => {
            input.file_name().unwrap_or(input.as_os_str()).to_string_lossy().into_owned()
        }
        [input] => files::input_name(input).display().to_string(),
        _ => format!("{} files", plan.jobs.len()),
    }
}
