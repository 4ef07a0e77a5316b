//! The command line. It is not part of the library's API.

mod fit;
mod font;
mod trace;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Turns bitmaps into the outlines a designer would have drawn.
#[derive(Parser)]
#[command(name = "punchcut", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Trace(trace::Args),
    Font(font::Args),
    Fit(fit::Args),
}

/// Runs the command with the process's arguments.
pub fn run() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Trace(args) => trace::run(&args),
        Command::Font(args) => font::run(&args),
        Command::Fit(args) => fit::run(&args),
    };
    outcome.unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::from(if error.kind() == crate::ErrorKind::InvalidOption { 2 } else { 1 })
    })
}
