//! `punchcut fit`: a file of points to a curve.

mod args;
mod methods;

use std::path::Path;
use std::process::ExitCode;

use serde_json::{Value, json};

use super::{console, files};
use crate::curve::{self, Columns, OrderOptions, Points};
use crate::error::{Error, ErrorKind, Result};
use crate::export::plot::{self, Plot};
use crate::limits::MAX_POINTS_BYTES;
pub(super) use args::FitArgs;
use args::Method;

pub(super) fn run(args: &FitArgs) -> Result<ExitCode> {
    args.check_method()?;
    check_outputs(args)?;
    let name = files::input_name(&args.input);
    let columns = if args.method == Method::Hermite { Columns::XyDxDy } else { Columns::Xy };
    let file = Points::from_bytes(&files::read_input(&args.input, MAX_POINTS_BYTES)?, columns);
    let mut file = file.map_err(|error| error.in_file(name))?;

    // The reader has passed each row, so what is still wrong with the input is where it stops.
    let last_line = file.lines[file.lines.len() - 1];
    let locate = |error: Error| match error.kind() {
        ErrorKind::InvalidInput => error.at_line(last_line).in_file(name),
        _ => error.in_file(name),
    };
    let mut rows: Vec<usize> = (0..file.points.len()).collect();
    if args.unordered {
        rows = curve::order(&file.points, &OrderOptions { closed: args.closed }).map_err(locate)?;
        if let inside @ 1.. = file.points.len() - rows.len()
            && !args.quiet
        {
            console::note(format_args!(
                "the points fill a region; {inside} inside its outline are left out"
            ));
        }
        file.reorder(&mut rows);
    }
    let outcome = methods::fit(args, &file, &rows).map_err(locate)?;
    let curve = &outcome.curve;

    let unnamed = (args.plot.is_none() && !args.json).then_some(Path::new("-"));
    if let Some(path) = args.output.as_deref().or(unnamed) {
        files::write_output(path, plot::curve_svg(curve).as_bytes())?;
    }
    if let Some(path) = &args.plot {
        let title =
            format!("{}, {}", name.file_name().unwrap_or_default().display(), args.method.name());
        let plot = Plot { title: &title, points: &file.points, curve, frames: &outcome.frames };
        files::write_output(path, plot.to_svg().as_bytes())?;
    }
    if args.json {
        let mut report = json!({
            "input": args.input.to_string_lossy(),
            "output": args.output.as_deref().map(Path::to_string_lossy),
            "method": args.method.name(),
            "path": curve.path.to_svg(),
            "segments": curve.segments,
            "rms": curve.rms,
            "max": curve.max,
        });
        if let (Value::Object(report), Value::Object(own)) = (&mut report, (outcome.fields)()) {
            report.extend(own);
        }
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
