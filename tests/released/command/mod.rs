//! Runs the command as a script would.

mod fit;
mod font;
mod manual;
mod trace;

use std::fs;
use std::process::Output;

use serde_json::Value;
use tempfile::TempDir;

/// A folder to run the command in.
struct Desk(TempDir);

impl Desk {
    fn with(files: &[(&str, Vec<u8>)]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        files.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
        Self(folder)
    }

    fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    fn text(&self, name: &str) -> String {
        String::from_utf8_lossy(&self.bytes(name)).into_owned()
    }

    /// Runs the words of `line`. One such as `<name` names the file for standard input.
    fn run(&self, line: &str) -> Output {
        let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_punchcut"));
        for word in line.split_whitespace() {
            match word.strip_prefix('<') {
                Some(name) => command.write_stdin(self.bytes(name)),
                None => command.arg(word),
            };
        }
        command.current_dir(self.0.path()).output().unwrap()
    }

    /// What a run that must succeed prints.
    fn print(&self, line: &str) -> String {
        let output = self.run(line);
        assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8_lossy(&output.stdout).into_owned()
    }

    fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.print(&format!("{line} --json"))).unwrap()
    }

    /// Asserts that a run says something on standard error, but not with either spelling of `-q`.
    fn assert_quieted(&self, line: &str) {
        let outputs = ["", "-q", "--quiet"].map(|flag| self.run(&format!("{line} {flag}")));
        assert_eq!(outputs.map(|output| output.stderr.is_empty()), [false, true, true], "{line}");
    }
}

/// Asserts that a report has these fields and values. It may have more.
#[track_caller]
fn assert_fields(report: &Value, expected: Value) {
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(report.get(key), Some(value), "{key} of {report}");
    }
}

#[track_caller]
fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}
