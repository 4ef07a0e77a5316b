//! Shares out the progress of a run among its stages.
//!
//! The thread that leads a run holds a span of the shares from 0 to 1, and each stage takes a share of
//! what is left of it. So stages nest and repeat without knowing of each other. No other thread has a
//! span, so the stages of work that is done in parallel, such as each glyph's, report nothing.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::{Run, check, current};

/// The least rise in the share that is reported: about a pixel of a wide bar.
const STEP: f64 = 1e-3;

thread_local! {
    /// What is left of the shares that the stage at hand may report.
    static SPAN: Cell<Option<[f64; 2]>> = const { Cell::new(None) };
}

/// Gives all the shares to some `work` that does not unwind.
pub(super) fn as_whole<T>(work: impl FnOnce() -> T) -> T {
    let outer = SPAN.replace(Some([0.0, 1.0 - STEP]));
    let result = work();
    SPAN.set(outer);
    result
}

/// Does `work` as a `share` of what is left of the stage at hand.
pub(crate) fn part<T>(share: f64, work: impl FnOnce() -> T) -> T {
    check();
    let Some([from, to]) = SPAN.get() else { return work() };
    SPAN.set(Some([from, from + share * (to - from)]));
    let result = work();
    SPAN.set(Some([from, to]));
    advance(share);
    result
}

/// Counts a `share` of what is left of the stage at hand as done. It is a checkpoint too.
pub(crate) fn passed(share: f64) {
    advance(share);
    check();
}

fn advance(share: f64) {
    if let (Some([from, to]), Some(run)) = (SPAN.get(), current()) {
        let done = from + share * (to - from);
        SPAN.set(Some([done, to]));
        run.report(done);
    }
}

/// Counts through what is left of the stage at hand. It is dropped on the thread that made it.
pub(crate) struct Meter {
    owner: Option<(Arc<Run>, [f64; 2])>,
    total: usize,
    done: AtomicUsize,
}

impl Meter {
    /// For a `total` of work in any unit.
    pub fn new(total: usize) -> Self {
        let owner = SPAN.take().and_then(|span| Some((current()?, span)));
        Self { owner, total: total.max(1), done: AtomicUsize::new(0) }
    }

    /// Whether a meter that was made now would be read, so that its total is worth working out.
    pub fn is_read() -> bool {
        SPAN.get().is_some()
    }

    /// Counts more work as done, from any thread. It is a checkpoint too.
    pub fn advance(&self, work: usize) {
        if let Some((run, [from, to])) = &self.owner {
            let done = self.done.fetch_add(work, Ordering::Relaxed) + work;
            run.report(from + (to - from) * (done as f64 / self.total as f64).min(1.0));
        }
        check();
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        if let Some((_, [_, to])) = self.owner {
            SPAN.set(Some([to, to]));
        }
    }
}

impl Run {
    /// A thread that finds the callback busy goes on with its work.
    fn report(&self, share: f64) {
        if let Some(progress) = &self.watch.progress
            && let Ok(mut reported) = self.reported.try_lock()
            && share >= *reported + STEP
        {
            *reported = share;
            progress(share);
        }
    }
}
