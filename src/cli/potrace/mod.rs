//! `punchcut potrace`: potrace's command line, pages and files around punchcut's outlines.
//!
//! It follows potrace's manual page, and what that program writes.

mod args;
mod backend;
mod dxf;
mod figure;
mod filters;
mod grid;
mod layout;
mod nesting;
mod paths;
mod plan;
mod print;
mod stream;
mod svg;
mod tracing;
mod values;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use args::PotraceArgs;
use backend::Backend;
use clap::CommandFactory;
use figure::{CREATOR, Figure};
use kurbo::Size;
use stream::ImageStream;

use super::{batch, console, files};
use crate::error::{ErrorKind, Result};
use crate::limits::MAX_PIXELS;
use crate::warning::Warning;

/// The exit status for wrong usage. potrace has this and the next the other way round from punchcut.
const WRONG_USAGE: u8 = 1;

/// The exit status for any other failure.
const FAILED: u8 = 2;

/// Bytes in one input: the largest image, at four to a pixel.
const MAX_BYTES: u64 = 4 * MAX_PIXELS;

/// The subcommand, for help, man pages and completions.
pub(super) fn command() -> clap::Command {
    PotraceArgs::command()
}

/// The words of a command line that are potrace's, if it calls for this command by either name.
pub(super) fn words(line: &[OsString]) -> Option<&[OsString]> {
    let (program, words) = line.split_first()?;
    let name = Path::new(program).file_name().unwrap_or_default().to_string_lossy();
    if name.to_ascii_lowercase().contains("potrace") {
        return Some(words);
    }
    words.strip_prefix(&[OsString::from("potrace")])
}

pub(super) fn run(words: &[OsString]) -> ExitCode {
    let outcome = match PotraceArgs::read(words) {
        Ok(args) => obey(&args),
        Err(help) if !help.use_stderr() => files::write_stdout(help.to_string().as_bytes()),
        Err(error) => {
            console::say(error.to_string().trim_end());
            return ExitCode::from(WRONG_USAGE);
        }
    };
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    console::error(&error);
    if error.kind() == ErrorKind::InvalidOption {
        return ExitCode::from(WRONG_USAGE);
    }
    explain_flags(error.message());
    ExitCode::from(FAILED)
}

fn obey(args: &PotraceArgs) -> Result<()> {
    if args.version || args.license {
        let rest = match args.version {
            true => "Bare lengths are inches, and the default page is letter.",
            false => {
                concat!("Licence: ", env!("CARGO_PKG_LICENSE"), ". None of its code is potrace's.")
            }
        };
        let text = format!("{CREATOR}, with the command line of potrace 1.16\n{rest}\n");
        return files::write_stdout(text.as_bytes());
    }
    for job in plan::jobs(&args.inputs, args.output.as_deref(), args.backend())? {
        let mut figures = Vec::new();
        for input in job.inputs {
            let traced = batch::guarded(|| trace(input, args)).flatten();
            figures.extend(traced.map_err(|error| error.in_file(files::input_name(input)))?);
        }
        files::write_output(&job.output, &to_bytes(&figures, args)?)?;
    }
    Ok(())
}

/// A figure for each image of an input that the format has room for. There is at least one.
fn trace(input: &Path, args: &PotraceArgs) -> Result<Vec<Figure>> {
    let (name, backend) = (files::input_name(input).display(), args.backend());
    let warn = |text: &str| console::warn(format_args!("{name}: {text}"));
    let stream = ImageStream::of(&files::read_input(input, MAX_BYTES)?)?;
    if stream.has_leftovers {
        warn("the bytes after its last image are not an image, and were passed over");
    }
    let count = if backend.has_pages() { stream.images() } else { 1 };
    if count < stream.images() {
        warn("only the first of its images was traced; -b pdf or -b ps has a page for each");
    }
    let mut figures = Vec::new();
    for (image, number) in stream.files.into_iter().flatten().take(count).zip(1..) {
        if args.progress {
            console::say(format_args!("{name}: image {number} of {count}"));
        }
        let image = image?;
        // The resolution that an image states is not used.
        let warnings = image.warnings.iter().filter(|&&one| one != Warning::ResolutionsDisagree);
        for text in warnings.map(Warning::to_string) {
            warn(&text);
            explain_flags(&text);
        }
        let unit = (backend != Backend::Dxf).then_some(args.unit);
        let size = Size::new(image.width().into(), image.height().into());
        let figure = Figure::new(&args.tracing().trace(&image)?, size, unit, &args.placement())?;
        if let lost @ 1.. = figure.vanished {
            warn(&format!("rounding left no area to {lost} of its outlines and holes; raise -u"));
        }
        figures.push(figure);
    }
    Ok(figures)
}

/// The library's messages name flags that this command lacks.
fn explain_flags(message: &str) {
    if message.contains(" --") {
        console::note("the options named above are those of `punchcut trace`");
    }
}

fn to_bytes(figures: &[Figure], args: &PotraceArgs) -> Result<Vec<u8>> {
    let (first, paints, packing) = (&figures[0], args.paints(), args.packing());
    match args.backend() {
        Backend::Svg => Ok(svg::write(first, paints, args.grouping(), args.unit)),
        Backend::Pdf | Backend::PdfPage => print::pdf(figures, paints, packing),
        Backend::Eps => print::eps(first, paints, packing),
        Backend::Ps => print::postscript(figures, paints, packing),
        Backend::Dxf => dxf::write(first),
    }
}
