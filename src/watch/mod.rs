//! Progress and cancellation.
//!
//! A [`Watch`] is ambient: each thread that works under it holds it in a thread-local, so no function
//! takes it as an argument. Long loops call [`check`], which leaves by unwinding once the watch is
//! cancelled. Whoever catches an unwind must call [`check`] before it takes that for a fault.

mod progress;
mod reader;

use std::cell::RefCell;
use std::fmt;
use std::panic::{AssertUnwindSafe, RefUnwindSafe, UnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

pub(crate) use progress::{Meter, part, passed};
pub(crate) use reader::CheckedReader;

use crate::error::{Error, ErrorKind, Result};

thread_local! {
    /// The run that this thread works for.
    static RUN: RefCell<Option<Arc<Run>>> = const { RefCell::new(None) };
}

/// Reports the progress of long work, and stops it.
///
/// Clones share one signal, so another thread or the callback itself can [`cancel`](Self::cancel).
///
/// ```
/// use punchcut::{ErrorKind, Image, TraceOptions, Watch};
///
/// let image = Image::open("samples/glyph.png")?;
/// let trace = || punchcut::trace(&image, &TraceOptions::default());
///
/// let watch = Watch::new().with_progress(|share| eprintln!("{:.0}%", 100.0 * share));
/// let drawing = watch.run(trace)?;
/// assert_eq!(drawing.shapes.len(), 1);
///
/// let stop = watch.clone();
/// std::thread::spawn(move || stop.cancel()).join().unwrap();
/// assert_eq!(watch.run(trace).unwrap_err().kind(), ErrorKind::Cancelled);
/// # Ok::<(), punchcut::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Watch {
    is_cancelled: Arc<AtomicBool>,
    progress: Option<Arc<dyn Fn(f64) + Send + Sync>>,
}

/// One call of [`Watch::run`].
struct Run {
    watch: Watch,
    /// The run that this one is part of.
    outer: Option<Arc<Run>>,
    /// The last share that was reported. It is held while the callback runs.
    reported: Mutex<f64>,
}

/// What a checkpoint unwinds with.
struct Cancelled;

impl Watch {
    /// A watch that reports nothing and is not cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Has each run call `progress` with the share of its work that is done.
    ///
    /// The share rises with every call, and is 1 only in the last call of a run that succeeds. A run
    /// calls from any of its threads, one call at a time, and about a thousand times at the most.
    #[must_use]
    pub fn with_progress(self, progress: impl Fn(f64) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Arc::new(progress)), ..self }
    }

    /// Stops every run of this watch and of its clones, now and in future. It does not wait.
    pub fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) has been called.
    pub fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Ordering::Relaxed)
    }

    /// Does `work`, and watches every call of this library that it makes.
    ///
    /// The work has a rayon pool of its own, as large as the current one. Where threads cannot be made,
    /// it runs on the calling thread.
    ///
    /// A cancelled call does not return to `work`: the stack unwinds up to here, without a panic message.
    /// In a program that is built with `panic = "abort"` the work runs to its end instead.
    ///
    /// # Errors
    ///
    /// The work's own, or one of kind [`ErrorKind::Cancelled`]. Work that ends before it has noticed the
    /// signal keeps its result, except where panics abort.
    pub fn run<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        let cancelled = || Err(Error::new(ErrorKind::Cancelled, "the work was cancelled"));
        let run =
            Arc::new(Run { watch: self.clone(), outer: current(), reported: Mutex::new(0.0) });
        if run.is_cancelled() {
            return cancelled();
        }
        let lead = || {
            let outer = RUN.replace(Some(run.clone()));
            let outcome = progress::as_whole(|| catch_unwind(AssertUnwindSafe(work)));
            RUN.set(outer);
            outcome
        };
        let shared = run.clone();
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(rayon::current_num_threads())
            .start_handler(move |_| RUN.set(Some(shared.clone())));
        let outcome = match pool.build() {
            Ok(pool) => pool.install(lead),
            Err(_) => lead(),
        };
        match outcome {
            Ok(_) if !cfg!(panic = "unwind") && run.is_cancelled() => cancelled(),
            Ok(result) => result.inspect(|_| self.progress.iter().for_each(|report| report(1.0))),
            Err(cause) if cause.is::<Cancelled>() => cancelled(),
            Err(cause) => resume_unwind(cause),
        }
    }
}

impl fmt::Debug for Watch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Watch").field("is_cancelled", &self.is_cancelled()).finish_non_exhaustive()
    }
}

// A watch has no state that an unwind could leave half changed.
impl UnwindSafe for Watch {}
impl RefUnwindSafe for Watch {}

impl Run {
    fn is_cancelled(&self) -> bool {
        self.watch.is_cancelled() || self.outer.as_ref().is_some_and(|outer| outer.is_cancelled())
    }
}

fn current() -> Option<Arc<Run>> {
    RUN.try_with(|run| run.borrow().clone()).ok().flatten()
}

/// A checkpoint: leaves the work if its watch is cancelled. It takes a few nanoseconds, and no lock may
/// be held across it.
pub(crate) fn check() {
    let is_cancelled =
        RUN.try_with(|run| run.borrow().as_ref().is_some_and(|run| run.is_cancelled()));
    if cfg!(panic = "unwind") && is_cancelled == Ok(true) && !std::thread::panicking() {
        leave();
    }
}

#[cold]
fn leave() -> ! {
    resume_unwind(Box::new(Cancelled))
}
