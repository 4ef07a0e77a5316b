//! The flags by which `trace` and `font` report.

use std::path::PathBuf;

use clap::ValueHint;

#[derive(clap::Args)]
pub(super) struct ReportArgs {
    /// Print the counts and fit errors of each input as a line of JSON
    #[arg(long)]
    pub json: bool,

    /// Also write a web page that shows the outlines over the bitmaps
    #[arg(long, value_name = "FILE.html", value_hint = ValueHint::FilePath)]
    pub proof: Option<PathBuf>,

    /// Print nothing but errors
    #[arg(short, long)]
    pub quiet: bool,
}
