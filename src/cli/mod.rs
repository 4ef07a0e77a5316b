//! The command line. It is not part of the library's API.

mod batch;
mod console;
mod files;
mod fit;
mod flags;
mod font;
mod left_out;
mod manual;
mod potrace;
mod template;
mod trace;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

const EXAMPLES: &str = "\
Examples:
  punchcut trace logo.png                 write logo.svg
  punchcut trace scans/ -o out/           trace a folder
  punchcut font 10x20.bdf -o 10x20.ttf    convert a bitmap font
  punchcut template -o form.pdf           print a form for your handwriting
  punchcut fit points.csv -o curve.svg    fit a curve to points
  punchcut potrace -s logo.pbm            take potrace's flags

Each command has its own --help.";

/// Turns bitmaps and bitmap fonts into the outlines a designer would have drawn
#[derive(Parser)]
#[command(name = "punchcut", version, after_help = EXAMPLES, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Trace(Box<trace::TraceArgs>),
    Font(Box<font::FontArgs>),
    Template(template::TemplateArgs),
    Fit(Box<fit::FitArgs>),
    Completions(manual::CompletionsArgs),
    Man(manual::ManArgs),
}

/// Every subcommand. `potrace` is only described here, as it parses its words and exits in its own way.
fn command() -> clap::Command {
    Cli::command().subcommand(potrace::command())
}

/// Runs the command with the process's arguments.
pub fn run() -> ExitCode {
    run_line(std::env::args_os().collect())
}

/// Runs the command with these words, of which the first is its own name.
pub fn run_line(line: Vec<OsString>) -> ExitCode {
    if let Some(words) = potrace::words(&line) {
        return potrace::run(words);
    }
    let parsed = Cli::from_arg_matches(&command().get_matches_from(line));
    let outcome = match parsed.unwrap_or_else(|error| error.exit()).command {
        Command::Trace(args) => trace::run(&args),
        Command::Font(args) => font::run(&args),
        Command::Template(args) => template::run(&args),
        Command::Fit(args) => fit::run(&args),
        Command::Completions(args) => manual::completions(&args, command()),
        Command::Man(args) => manual::man(&args, command()),
    };
    outcome.unwrap_or_else(|error| {
        console::error(&error);
        ExitCode::from(if error.kind() == crate::ErrorKind::InvalidOption { 2 } else { 1 })
    })
}
