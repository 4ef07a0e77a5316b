//! `punchcut trace`: plans the run, shares its jobs among the threads, and reports.

mod args;
mod job;
mod plan;
mod report;

use std::io::IsTerminal;
use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

pub(super) use args::TraceArgs;
use job::{PageOutcome, Status, Worker};
use report::Report;

use super::console::{self, Progress};
use super::{batch, files};
use crate::error::{Error, ErrorKind, Result};

/// Pixels that the threads of a batch hold together, at a few bytes each. An image that is over
/// one thread's share waits, and is then traced alone by all threads.
const SHARED_PIXELS: u64 = 160_000_000;

pub(super) fn run(args: &TraceArgs) -> Result<ExitCode> {
    args.flags.check()?;
    if let Some(threads) = args.batch.jobs {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.get().into());
        pool.build_global().map_err(|error| Error::option(format!("--jobs {threads}: {error}")))?;
    }
    let plan = plan::make(args)?;
    let worker = Worker::new(args, &plan)?;
    let pages: usize = plan.jobs.iter().map(|job| job.pages).sum();
    let progress = Progress::new(pages, "images", args.report.quiet || pages == 1);
    let report = Mutex::new(Report::new(args, &plan));
    let attempt = |index: usize, max_pixels: u64, on_page: &(dyn Fn() + Sync)| {
        let job = &plan.jobs[index];
        // Several images have a bar that counts them, and a bar would get in the way of a drawing that
        // is printed.
        let is_printed = || files::is_stdio(&job.outputs[0]) && std::io::stdout().is_terminal();
        let has_no_bar = args.report.quiet || pages > 1 || is_printed();
        console::with_bar(has_no_bar, || batch::guarded(|| worker.run(job, max_pixels, on_page)))
            .unwrap_or_else(|error| vec![worker.failure(job, 0, error)])
    };

    let mut alone: Vec<usize> = vec![0];
    if plan.jobs.len() > 1 {
        // Each thread takes whole files in turn. Were the files tasks of the pool, a thread that
        // waits inside one image would start another, and memory would have no bound.
        let next = AtomicUsize::new(0);
        let put_off = rayon::broadcast(|pool| {
            let share = (SHARED_PIXELS / pool.num_threads() as u64).min(args.flags.max_pixels);
            let mut put_off = Vec::new();
            while lock(&report).is_open() {
                let index = next.fetch_add(1, Ordering::Relaxed);
                let Some(job) = plan.jobs.get(index) else { break };
                let is_plain = job.pages == 1 && lock(&job.opened).is_none();
                match is_plain.then(|| attempt(index, share, &|| {})) {
                    Some(outcomes) if !outcomes.iter().any(is_over_a_limit) => {
                        progress.advance(1);
                        lock(&report).add(index, outcomes, &progress);
                    }
                    _ => put_off.push(index),
                }
            }
            put_off
        });
        alone = put_off.concat();
        alone.sort_unstable();
    }
    for index in alone.into_iter().take_while(|_| lock(&report).is_open()) {
        let outcomes = attempt(index, args.flags.max_pixels, &|| progress.advance(1));
        lock(&report).add(index, outcomes, &progress);
    }
    drop(progress);
    report.into_inner().unwrap_or_else(PoisonError::into_inner).finish()
}

fn is_over_a_limit(outcome: &PageOutcome) -> bool {
    matches!(&outcome.status, Status::Failed(error) if error.kind() == ErrorKind::Limit)
}

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}
