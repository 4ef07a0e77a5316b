//! The arguments of `punchcut fit`: its files, and the flags of the fit.

use std::path::PathBuf;

use clap::ValueHint;

use crate::flags::FitFlags;

const EXAMPLES: &str = "\
Examples:
  punchcut fit points.csv -o curve.svg                few smooth cubics near the points
  punchcut fit points.csv --segments 3 --plot p.svg   three cubics, and a picture of the fit
  punchcut fit part.csv --method dp --closed --json   lines, curves and corners, as JSON
  punchcut fit road.txt --method spiral               clothoids through every point
  punchcut fit scan.csv --unordered --closed          points in no order, round a loop
  punchcut fit - --method bezier --degree 5           one polynomial, in a pipe

Exit status: 0 on success, 1 if the points cannot be read or fitted, 2 for wrong usage.";

/// Fit a curve to a file of points
///
/// With no output named, the curve is printed as SVG.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, args_override_self = true, allow_negative_numbers = true)]
pub(in crate::cli) struct FitArgs {
    /// Rows of x y, as CSV, TSV or spaced text; - is standard input
    #[arg(value_name = "POINTS", value_hint = ValueHint::FilePath)]
    pub(super) input: PathBuf,

    #[command(flatten)]
    pub(super) flags: FitFlags,

    /// Write the curve as SVG; - is standard output
    #[arg(short, long, value_name = "OUT.svg", value_hint = ValueHint::FilePath)]
    pub(super) output: Option<PathBuf>,

    /// Draw the points, curve, knots, handles, residuals and curvature comb
    #[arg(long, value_name = "PLOT.svg", value_hint = ValueHint::FilePath)]
    pub(super) plot: Option<PathBuf>,

    /// Print the path, its errors and the method's figures as a line of JSON
    #[arg(long)]
    pub(super) json: bool,

    /// Print nothing but errors
    #[arg(short, long)]
    pub(super) quiet: bool,
}
