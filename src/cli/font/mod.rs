//! `punchcut font`.

mod args;
mod report;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

pub(super) use args::FontArgs;

use super::console::{self, Progress};
use super::files::{self, is_stdio};
use crate::error::{Error, Result};
use crate::font::{self, BitmapFont, ConvertOptions, FontFormat};

pub(super) fn run(args: &FontArgs) -> Result<ExitCode> {
    let (output, format) = destination(args)?;
    check_outputs(args, &output, format)?;
    let input = files::input_name(&args.input);
    let source = read(args)?;
    for warning in source.warnings().iter().filter(|_| !args.report.quiet) {
        console::warn(format_args!("{}: {warning}", input.display()));
    }
    format.check_glyph_count(source.glyph_count()).map_err(|error| error.in_file(input))?;

    let options = ConvertOptions { style: args.style, ..ConvertOptions::default() };
    let progress = Progress::new(source.glyph_count(), "glyphs", args.report.quiet);
    let converted = font::convert_with_progress(&source, &options, &|done| progress.advance(done))
        .map_err(|error| error.in_file(input))?;
    if is_stdio(&output) {
        files::write_stdout(&converted.to_bytes(format)?)?;
    } else {
        converted.save(&output, format)?;
    }
    drop(progress);

    if let Some(path) = &args.report.proof {
        let page = report::proof(&source, &converted).map_err(|error| error.in_file(path))?;
        files::write_output(path, &page)?;
    }
    if args.report.json {
        files::print_json(&report::json(args, &output, format, &source, &converted))?;
    }
    Ok(ExitCode::SUCCESS)
}

fn read(args: &FontArgs) -> Result<BitmapFont> {
    let options = args.read_options();
    if !is_stdio(&args.input) {
        return BitmapFont::open(&args.input, &options);
    }
    font::read_stream(std::io::stdin().lock(), 0)
        .and_then(|data| BitmapFont::from_bytes(&data, &options))
        .map_err(|error| error.in_file(files::input_name(&args.input)))
}

/// Where the font goes, and in which format.
fn destination(args: &FontArgs) -> Result<(PathBuf, FontFormat)> {
    let or_ttf = args.format.unwrap_or(FontFormat::Ttf);
    match &args.output {
        Some(path) if !is_stdio(path) => {
            Ok((path.clone(), args.format.map_or_else(|| FontFormat::from_path(path), Ok)?))
        }
        Some(path) => Ok((path.clone(), or_ttf)),
        None if is_stdio(&args.input) => Ok((args.input.clone(), or_ttf)),
        None => {
            let stem = font::file_stem(&args.input);
            let name = match or_ttf {
                FontFormat::SvgFolder => format!("{stem}-svg"),
                _ => format!("{stem}.{}", report::name_of(args::FORMATS, or_ttf)),
            };
            Ok((args.input.with_file_name(name), or_ttf))
        }
    }
}

/// Refuses outputs that would land on the input or on each other.
fn check_outputs(args: &FontArgs, output: &Path, format: FontFormat) -> Result<()> {
    let outputs = || std::iter::once(output).chain(args.report.proof.as_deref());
    if outputs().filter(|path| is_stdio(path)).count() + usize::from(args.report.json) > 1 {
        return Err(Error::option(
            "only one of the font, the proof and the JSON can go to standard output",
        ));
    }
    if is_stdio(output) && matches!(format, FontFormat::Ufo | FontFormat::SvgFolder) {
        return Err(Error::option("a folder cannot go to standard output; name one with -o"));
    }
    if let Some(proof) = &args.report.proof
        && std::path::absolute(proof).ok() == std::path::absolute(output).ok()
    {
        return Err(Error::option("the proof would write over the font").in_file(proof));
    }
    files::refuse_overwrite([args.input.as_path()], outputs())
}
