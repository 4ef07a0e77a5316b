//! The `punchcut` command.

fn main() -> std::process::ExitCode {
    punchcut::cli::run()
}
