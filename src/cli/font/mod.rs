//! `punchcut font`: plans the run, and converts one font after the other with all threads.

mod args;
mod inputs;
mod plan;
mod report;
mod scans;

use std::process::ExitCode;

pub(super) use args::FontArgs;
use plan::{FontJob, FontPlan};

use super::batch::{self, Tally};
use super::console::{self, Progress};
use super::files::{self, is_stdio};
use crate::error::Result;
use crate::font::{self, BitmapFont};

pub(super) fn run(args: &FontArgs) -> Result<ExitCode> {
    let mut plan = plan::make(args)?;
    plan.warnings.iter().filter(|_| !args.report.quiet).for_each(console::warn);
    let jobs = std::mem::take(&mut plan.jobs);
    let progress = Progress::new(jobs.len(), "fonts", args.report.quiet || !plan.is_batch);
    let mut tally = Tally::default();
    for job in jobs {
        let input = job.input().to_owned();
        let outcome = batch::guarded(|| convert(args, &plan, job, &progress)).flatten();
        let json = match outcome.map_err(|error| error.in_file(files::input_name(&input))) {
            Ok(json) => {
                tally.done += 1;
                json
            }
            Err(error) if !plan.is_batch => return Err(error),
            Err(error) => {
                tally.fail(&error, &progress);
                report::failure(&input, &error)
            }
        };
        if args.report.json {
            progress.suspend(|| files::print_json(&json))?;
        }
        progress.advance(1);
    }
    drop(progress);
    tally.sum_up("converted", plan.is_batch, args.report.quiet);
    Ok(tally.exit_code())
}

/// Reads, converts and writes one font, and returns its line of JSON.
fn convert(
    args: &FontArgs,
    plan: &FontPlan,
    job: FontJob,
    batch_progress: &Progress,
) -> Result<serde_json::Value> {
    let input = job.input().to_owned();
    let warn = |warnings: &[String]| {
        let input = files::input_name(&input).display();
        for warning in warnings.iter().filter(|_| !args.report.quiet) {
            batch_progress.suspend(|| console::warn(format_args!("{input}: {warning}")));
        }
    };
    if job.inputs.len() > 1 {
        plan.reader.options.check_for_several_sizes()?;
    }
    let sizes = job.inputs.into_iter().map(|input| plan.reader.load(input));
    let mut source =
        BitmapFont::from_sizes(sizes.collect::<Result<Vec<_>>>()?.into_iter().flatten())?;
    if job.size_in_name {
        source.add_size_to_name();
    }
    warn(source.warnings());
    let (output, format) = (&job.output, plan.format);
    format.check_glyph_count(source.glyph_count())?;

    let options = args.flags.convert_options(format);
    let progress =
        Progress::new(source.glyph_count(), "glyphs", args.report.quiet || plan.is_batch);
    let converted = font::convert_with_progress(&source, &options, &|done| progress.advance(done))?;
    if plan.is_batch {
        batch::make_folders(output)?;
    }
    if is_stdio(output) {
        files::write_stdout(&converted.to_bytes(format)?)?;
    } else {
        converted.save(output, format)?;
    }
    drop(progress);
    warn(converted.warnings());

    if let Some(path) = &args.report.proof {
        let page = font::proof(&source, &converted).map_err(|error| error.in_file(path))?;
        files::write_output(path, page.as_bytes())?;
    }
    Ok(report::json(&input, output, format, options.style, &source, &converted))
}
