//! A drawing that is kept, to be written in any format.

use std::borrow::Cow;
use std::path::Path;

use serde_json::{Value, json};

use super::input::TaskInput;
use super::{TraceTask, report};
use crate::drawing::{Drawing, Shape};
use crate::error::{Error, Result};
use crate::export::{Format, MemoryFile};
use crate::flags::Flags;
use crate::image::Image;
use crate::options::{Mode, TraceOptions};
use crate::output;

/// A traced page, with the flags that it was traced by.
pub struct KeptDrawing {
    drawing: Drawing,
    flags: Flags,
    options: TraceOptions,
    /// The image, if its colours were traced. A format without gradients needs another trace.
    image: Option<Image>,
    report: Value,
}

/// A file's content, and what was guessed or left out in it.
pub struct Written {
    /// The content.
    pub bytes: Vec<u8>,
    /// A line each.
    pub warnings: Vec<String>,
}

impl KeptDrawing {
    /// Traces one `page`, counted from 1. Without one, all pages if `is_book`, or else the first.
    pub fn trace(
        input: TaskInput,
        flags: &Flags,
        page: Option<usize>,
        is_book: bool,
    ) -> Result<Vec<Self>> {
        let (task, name) = (TraceTask::named(flags)?.0, input.name().to_owned());
        let picked = input.pick(page, is_book, &task.read)?;
        let keep = |(image, number): (Result<Image>, usize)| {
            let image = image?;
            let drawing = task.trace(&image, true)?.drawing;
            let notes = task.note(&drawing);
            let mut report =
                json!({ "page": number, "pages": picked.total, "notes": Value::from_iter(notes) });
            report::add_drawing(&mut report, &drawing, &task.page(&drawing, None)?.warnings);
            if let Value::Array(warnings) = &mut report["warnings"] {
                warnings.extend(picked.warning.as_deref().map(Value::from));
            }
            report["dpi"] = drawing.dpi.map(|dpi| vec![dpi.x, dpi.y]).into();
            let options = task.trace.clone();
            let image = matches!(options.mode, Mode::Color(_)).then_some(image);
            Ok(Self { drawing, flags: flags.clone(), options, image, report })
        };
        let kept = picked.images.zip(picked.numbers).map(keep).collect::<Result<_>>();
        kept.map_err(|error| error.in_file(name))
    }

    /// The fields of `--json`, the number of pages, the resolution and any notes.
    pub fn report(&self) -> &Value {
        &self.report
    }

    /// The shapes as they are written: with any offset, arcs and paint that the flags ask for.
    pub fn shapes(&self) -> Result<Vec<Shape>> {
        let task = TraceTask::named(&self.flags)?.0;
        Ok(task.finish(task.page(&self.drawing, None)?).shapes.into_owned())
    }

    /// Writes one file of some drawings, with `more` flags. Only PDF holds several.
    pub fn write(drawings: &[&Self], more: &Flags) -> Result<Written> {
        let (mut file, mut warnings) = (MemoryFile::default(), Vec::new());
        for kept in drawings {
            let task = TraceTask::named(&kept.flags.with(more))?.0;
            let drawing = kept.drawing_for(&task)?;
            let page = task.finish(task.page(&drawing, None)?);
            warnings.extend(page.warnings.iter().map(ToString::to_string));
            file.add(&page, task.format)?;
        }
        Ok(Written { bytes: file.into_bytes()?, warnings })
    }

    /// Saves that file in the format that `more` or else its extension names, and gives its warnings.
    pub fn save(drawings: &[&Self], path: &Path, more: &Flags) -> Result<Vec<String>> {
        let flags = match more.has("format") {
            true => more.clone(),
            false => more.clone().with_flag("format", Format::of_output(path)?.extension()),
        };
        let Written { bytes, warnings } = Self::write(drawings, &flags)?;
        output::write_file(path, &bytes).map(|()| warnings)
    }

    fn drawing_for(&self, task: &TraceTask) -> Result<Cow<'_, Drawing>> {
        if task.trace == self.options {
            return Ok(Cow::Borrowed(&self.drawing));
        }
        let alike = TraceOptions { gradients: task.trace.gradients, ..self.options.clone() };
        match &self.image {
            Some(image) if task.trace == alike => Ok(Cow::Owned(task.trace(image, true)?.drawing)),
            _ => Err(Error::option(
                "the drawing is traced already, and takes only the options for the page and for cutting",
            )),
        }
    }
}
