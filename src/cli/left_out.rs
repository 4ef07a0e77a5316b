//! The pictures that a batch does not take, and the one warning that lists them.

use std::collections::BTreeMap;
use std::path::Path;

use super::console;

/// Files that are named for each cause; the rest are counted. A phone's folder holds thousands.
const NAMED: usize = 20;

/// The names of the files, by cause.
#[derive(Default)]
pub(super) struct LeftOut(BTreeMap<String, Vec<String>>);

impl LeftOut {
    pub fn add(&mut self, path: &Path, cause: &str) {
        self.0.entry(cause.to_owned()).or_default().push(path.display().to_string());
    }

    /// Prints the warning, with a line for each cause, if any file was left out.
    pub fn warn(self, quiet: bool) {
        let mut warning = match self.0.values().map(Vec::len).sum() {
            _ if quiet => return,
            0 => return,
            1 => "left out 1 file:".to_owned(),
            count => format!("left out {count} files:"),
        };
        for (cause, mut names) in self.0 {
            let more = names.len().saturating_sub(NAMED);
            names.truncate(NAMED);
            let rest = if more > 0 { format!(" and {more} more") } else { String::new() };
            warning += &format!("\n  {}{rest}: {cause}", names.join(", "));
        }
        console::warn(warning);
    }
}
