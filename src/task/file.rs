//! From one file in memory to another, keeping nothing.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::input::TaskInput;
use super::{TraceTask, report};
use crate::error::Result;
use crate::export::proof::ProofEntry;
use crate::export::{Format, MemoryFile};
use crate::flags::Flags;
use crate::watch;

/// Traces one `page`, counted from 1. Without one, a PDF file gets all pages and any other the first.
///
/// The report has the fields of `--json` for the first page that is traced, and the warnings of all. With
/// `proof`, it has that page's entry for the proof page's viewer too, as text.
pub fn trace_file(
    input: TaskInput,
    flags: &Flags,
    page: Option<usize>,
    proof: bool,
) -> Result<(Vec<u8>, Value)> {
    let (task, words) = TraceTask::named(flags)?;
    let name = input.name().to_owned();
    let mut picked = input.pick(page, task.format == Format::Pdf, &task.read)?;
    let mut json = json!({
        "format": task.format.extension(),
        "flags": words,
        "page": picked.numbers.start,
        "pages": picked.total,
    });
    let (mut file, mut warnings) = (MemoryFile::default(), BTreeSet::new());
    for number in picked.numbers.clone() {
        let add_page = || -> Result<()> {
            let Some(image) = picked.images.next().transpose()? else { return Ok(()) };
            let traced = task.trace(&image, proof)?;
            let painted = task.page(&traced.drawing, traced.filled.as_ref())?;
            if number == picked.numbers.start {
                report::add_drawing(&mut json, &traced.drawing, &[]);
                json["notes"] = Value::from_iter(task.note(&traced.drawing));
                if proof {
                    json["proof"] =
                        ProofEntry::image(&name.to_string_lossy(), &traced, &painted, 1).0.into();
                }
            }
            let page = task.finish(painted);
            warnings.extend(page.warnings.iter().copied());
            file.add(&page, task.format)
        };
        watch::part(1.0 / (picked.numbers.end - number) as f64, add_page)
            .map_err(|error| error.in_file(&name))?;
    }
    json["warnings"] = warnings.iter().map(ToString::to_string).chain(picked.warning).collect();
    Ok((file.into_bytes()?, json))
}
