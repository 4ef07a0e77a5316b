//! `punchcut fit`: a file of points to a curve.

mod args;

use std::path::Path;
use std::process::ExitCode;

use serde_json::json;

use super::{console, files};
use crate::curve::Points;
use crate::error::{Error, Result};
use crate::export::plot::{self, Plot};
use crate::limits::MAX_POINTS_BYTES;
use crate::task::{self, FitOutcome};
pub(super) use args::FitArgs;

pub(super) fn run(args: &FitArgs) -> Result<ExitCode> {
    args.flags.check_method()?;
    check_outputs(args)?;
    let name = files::input_name(&args.input);
    let file = Points::from_bytes(
        &files::read_input(&args.input, MAX_POINTS_BYTES)?,
        args.flags.columns(),
    );
    let fit = file
        .and_then(|file| FitOutcome::of(file, &args.flags))
        .map_err(|error| error.in_file(name))?;
    fit.note().filter(|_| !args.quiet).into_iter().for_each(console::note);
    let curve = &fit.outcome.curve;

    let unnamed = (args.plot.is_none() && !args.json).then_some(Path::new("-"));
    if let Some(path) = args.output.as_deref().or(unnamed) {
        files::write_output(path, plot::curve_svg(curve).as_bytes())?;
    }
    if let Some(path) = &args.plot {
        let title = format!(
            "{}, {}",
            name.file_name().unwrap_or_default().display(),
            args.flags.method.name()
        );
        let plot = Plot { title: &title, points: &fit.points, curve, frames: &fit.outcome.frames };
        files::write_output(path, plot.to_svg().as_bytes())?;
    }
    if args.json {
        let mut report = json!({
            "input": args.input.to_string_lossy(),
            "output": args.output.as_deref().map(Path::to_string_lossy),
        });
        task::report::extend(&mut report, fit.into_report());
        files::print_json(&report)?;
    }
    Ok(ExitCode::SUCCESS)
}

/// Refuses outputs that would be written over the input or each other, or under a false name.
fn check_outputs(args: &FitArgs) -> Result<()> {
    let outputs = || [&args.output, &args.plot].into_iter().flatten().map(|path| path.as_path());
    files::refuse_overwrite([args.input.as_path()], outputs())?;
    if outputs().filter(|path| files::is_stdio(path)).count() + usize::from(args.json) > 1 {
        return Err(Error::option(
            "only one of --output, --plot and --json can go to standard output",
        ));
    }
    if let (Some(output), Some(plot)) = (&args.output, &args.plot)
        && std::path::absolute(output)? == std::path::absolute(plot)?
    {
        return Err(Error::option("--output and --plot name the same file").in_file(plot));
    }
    match outputs().find(|path| path.extension().is_some_and(|e| !e.eq_ignore_ascii_case("svg"))) {
        Some(path) => Err(Error::option("fit writes SVG; name a .svg file").in_file(path)),
        None => Ok(()),
    }
}
