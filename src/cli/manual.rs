//! `punchcut completions` and `punchcut man`, which describe the command to other programs.

use std::path::PathBuf;
use std::process::ExitCode;

use super::files;
use crate::error::Result;
use crate::output;

/// Print a shell's completion script
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  punchcut completions bash > ~/.local/share/bash-completion/completions/punchcut
  punchcut completions fish > ~/.config/fish/completions/punchcut.fish")]
pub(super) struct CompletionsArgs {
    /// The shell that will read the script
    shell: clap_complete::Shell,
}

/// Print the man page, or write the pages of all commands into a folder
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  punchcut man trace | man -l -
  punchcut man -o ~/.local/share/man/man1")]
pub(super) struct ManArgs {
    /// The command whose page is printed [default: punchcut itself]
    #[arg(value_parser = ["trace", "font", "template", "fit", "potrace", "completions", "man"])]
    command: Option<String>,

    /// Write punchcut.1, punchcut-trace.1 and the rest into this folder
    #[arg(short, long, value_name = "FOLDER", conflicts_with = "command")]
    output: Option<PathBuf>,
}

pub(super) fn completions(args: &CompletionsArgs, mut command: clap::Command) -> Result<ExitCode> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "punchcut", &mut script);
    files::write_stdout(&script)?;
    Ok(ExitCode::SUCCESS)
}

pub(super) fn man(args: &ManArgs, command: clap::Command) -> Result<ExitCode> {
    let mut command = command.disable_help_subcommand(true);
    command.build();
    if let Some(folder) = &args.output {
        std::fs::create_dir_all(folder).map_err(|error| output::cannot_write(folder, error))?;
        for command in command.get_subcommands().chain([&command]) {
            let (name, page) = render(command)?;
            output::write_file(&folder.join(name), &page)?;
        }
    } else {
        let chosen = args.command.as_ref().and_then(|name| command.find_subcommand(name));
        files::write_stdout(&render(chosen.unwrap_or(&command))?.1)?;
    }
    Ok(ExitCode::SUCCESS)
}

/// A command's man page and its file name.
fn render(command: &clap::Command) -> Result<(String, Vec<u8>)> {
    let source = concat!("punchcut ", env!("CARGO_PKG_VERSION"));
    let man = clap_mangen::Man::new(command.clone()).source(source);
    let mut page = Vec::new();
    man.render(&mut page)?;
    Ok((man.get_filename(), page))
}
