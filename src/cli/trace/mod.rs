//! `punchcut trace`.

mod args;

use std::process::ExitCode;

pub(super) use args::Args;

use super::files;
use crate::export::{self, Format};

pub(super) fn run(args: &Args) -> crate::Result<ExitCode> {
    for input in &args.inputs {
        let named = args.output.as_ref().and_then(Format::from_path);
        let format = args.format.or(named).unwrap_or_default();
        let output = args.output.clone().unwrap_or(input.with_extension(format.extension()));
        files::refuse_overwrite([&**input], [&*output])?;
        let drawing = crate::trace(&crate::Image::open(input)?, &args.trace_options())?;
        files::write_output(&output, &export::to_bytes(&drawing, format, &args.export_options())?)?;
        if args.json {
            let figures = drawing.figures;
            files::print_json(&serde_json::json!({
                "contours": figures.contours,
                "lines": figures.lines,
                "curves": figures.curves,
                "corners": figures.corners,
                "mean_error": figures.mean_error,
                "max_error": figures.max_error,
            }))?;
        }
    }
    Ok(ExitCode::SUCCESS)
}
