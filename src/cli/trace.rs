//! `punchcut trace`.

use std::process::ExitCode;

#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: &Args) -> crate::Result<ExitCode> {
    Ok(ExitCode::SUCCESS)
}
