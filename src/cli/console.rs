//! Messages and the progress bar, on standard error. Neither fails if it is closed.

use std::fmt::Display;
use std::io::{IsTerminal, Write};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::error::Result;
use crate::watch::Watch;

/// How long one piece of work goes on before it gets a bar. Anything quicker would only flash.
const PATIENCE: Duration = Duration::from_millis(500);

/// The steps of that bar: as many as a watch reports.
const STEPS: f64 = 1000.0;

/// Prints `error: message`.
pub(super) fn error(message: impl Display) {
    say(format_args!("error: {message}"));
}

/// Prints `warning: message`.
pub(super) fn warn(message: impl Display) {
    say(format_args!("warning: {message}"));
}

/// Prints `note: message`.
pub(super) fn note(message: impl Display) {
    say(format_args!("note: {message}"));
}

/// Prints a line. Control characters, as a file's name may hold, are shown instead of obeyed.
pub(super) fn say(message: impl Display) {
    let mut line = String::new();
    for character in message.to_string().chars() {
        if character.is_control() && character != '\n' {
            line.extend(character.escape_default());
        } else {
            line.push(character);
        }
    }
    line.push('\n');
    let _ = std::io::stderr().write_all(line.as_bytes());
}

/// Does one piece of `work`, with a bar on a terminal if it takes long. The work must print nothing.
pub(super) fn with_bar<T: Send>(quiet: bool, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    if quiet || !std::io::stderr().is_terminal() {
        // On a thread of the pool, as under a watch, no parallel step waits for a sleeper to take it up.
        return rayon::scope(|_| work());
    }
    let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%, {elapsed}");
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
    let (bar, start) = (ProgressBar::new(STEPS as u64).with_style(style), Instant::now());
    let _wiped = Progress(Some(bar.clone()));
    let show = move |share: f64| {
        if start.elapsed() > PATIENCE {
            bar.set_position((share * STEPS) as u64);
        }
    };
    Watch::new().with_progress(show).run(work)
}

/// A progress bar that shows only on a terminal, and is wiped when dropped.
pub(super) struct Progress(Option<ProgressBar>);

impl Progress {
    /// A bar that counts to `total` of `unit`, such as "files".
    pub fn new(total: usize, unit: &'static str, quiet: bool) -> Self {
        Self((!quiet && std::io::stderr().is_terminal()).then(|| {
            let template = "{wide_bar} {human_pos}/{human_len} {msg}, {eta} left";
            let style = ProgressStyle::with_template(template);
            let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
            let bar = ProgressBar::new(total as u64).with_style(style).with_message(unit);
            bar.tick();
            bar
        }))
    }

    /// Counts `count` more as done. Any thread may call it.
    pub fn advance(&self, count: usize) {
        if let Some(bar) = &self.0 {
            bar.inc(count as u64);
        }
    }

    /// Takes the bar off the screen while `print` runs.
    pub fn suspend<T>(&self, print: impl FnOnce() -> T) -> T {
        match &self.0 {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some(bar) = &self.0 {
            bar.finish_and_clear();
        }
    }
}
