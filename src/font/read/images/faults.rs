//! What was guessed or left out in decoding the images of a font.

use std::collections::BTreeMap;
use std::path::Path;

use crate::font::read::draft::{FontDraft, examples};
use crate::warning::Warning;

/// The images that each warning concerns.
#[derive(Default)]
pub(in crate::font::read) struct Faults(BTreeMap<Warning, Vec<String>>);

impl Faults {
    /// Takes the warnings of an image. Its name is empty if it is the font's own file.
    pub fn add(&mut self, name: &Path, warnings: &[Warning]) {
        // A font's size does not depend on the resolution.
        for &warning in warnings.iter().filter(|&&one| one != Warning::ResolutionsDisagree) {
            self.0.entry(warning).or_default().push(name.display().to_string());
        }
    }

    /// Gives each warning once, without its remedy, which is an option for tracing.
    pub fn report(self, draft: &mut FontDraft) {
        for (warning, names) in self.0 {
            let (line, names) = (warning.to_string(), examples(names));
            let cause = line.split(';').next().unwrap_or_default();
            draft.warn(if names.is_empty() { cause.into() } else { format!("{names}: {cause}") });
        }
    }
}
