//! A folder to run the command in. Only tests have the command, so each includes this file by its path.

// Each of them uses a part.
#![allow(dead_code)]

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use tempfile::TempDir;

pub struct Desk(pub TempDir);

pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let [stdout, stderr] = [output.stdout, output.stderr]
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Self { status: output.status.code().unwrap(), stdout, stderr }
    }
}

impl Desk {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn put(&self, name: impl AsRef<Path>, bytes: &[u8]) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    /// The names of all files and folders in it, in order.
    pub fn entries(&self) -> Vec<String> {
        let tree = walkdir::WalkDir::new(self.0.path()).min_depth(1).sort_by_file_name();
        tree.into_iter().map(|entry| entry.unwrap().file_name().display().to_string()).collect()
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_punchcut"));
        command.current_dir(self.0.path()).args(line.split(' '));
        command
    }

    /// Runs a command line with this on its standard input.
    pub fn feed(&self, line: &str, input: &[u8]) -> Run {
        assert_cmd::Command::from_std(self.command(line))
            .write_stdin(input)
            .output()
            .unwrap()
            .into()
    }
}
