//! `punchcut template`, which writes the form that `punchcut font --boxes` reads.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::ValueHint;

use super::{console, files};
use crate::error::{Error, Result};
use crate::flags::values;
use crate::font::{Form, FormOptions, FormPaper};

/// Write a form to print, fill in by hand and turn into a font
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  punchcut template -o form.pdf                        Latin letters, signs and accents
  punchcut template -o form.pdf --chars abc --variants 3
  punchcut font page1.jpg page2.jpg --boxes -o hand.otf    read the filled pages")]
pub(super) struct TemplateArgs {
    /// The PDF file to write, or - for standard output
    #[arg(short, long, value_name = "FILE.pdf", value_hint = ValueHint::FilePath)]
    output: PathBuf,

    /// The characters to write; white space and repeats are passed over [default: ASCII, loose
    /// accents, and common Latin letters and signs]
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    chars: Option<String>,

    /// Boxes for each character, from 1 to 8; its drawings take turns in the font
    #[arg(long, value_name = "N", default_value_t = 1)]
    variants: usize,

    /// The paper's size
    #[arg(long, default_value = "a4", ignore_case = true,
          value_parser = values::one_of(&[("a4", FormPaper::A4), ("letter", FormPaper::Letter)]))]
    paper: FormPaper,

    /// Print nothing but errors
    #[arg(short, long)]
    quiet: bool,
}

pub(super) fn run(args: &TemplateArgs) -> Result<ExitCode> {
    let TemplateArgs { output, chars, variants, paper, quiet } = args;
    let is_pdf = output.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("pdf"));
    if !is_pdf && !files::is_stdio(output) {
        return Err(Error::option("a form is a PDF file; end its name in .pdf").in_file(output));
    }
    let form =
        Form::new(&FormOptions { chars: chars.clone(), variants: *variants, paper: *paper })?;
    files::write_output(output, &form.to_pdf()?)?;
    if !quiet && !files::is_stdio(output) {
        let pages = form.pages().len();
        let plural = if pages == 1 { "" } else { "s" };
        console::say(format_args!("{}: {pages} page{plural} to print", output.display()));
    }
    Ok(ExitCode::SUCCESS)
}
