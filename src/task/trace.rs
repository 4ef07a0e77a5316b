//! The steps from an image to the page that is written.

use crate::drawing::Drawing;
use crate::error::Result;
use crate::export::{ExportOptions, Format, Page};
use crate::flags::{Flags, TraceFlags};
use crate::image::{Image, ReadOptions};
use crate::options::{Mode, TraceOptions};
use crate::outline::Filled;
use crate::trace::{Traced, traced};
use crate::watch;

use super::report::INVERTED;

/// The share of the work on a decoded image that is tracing. The rest is writing.
const TRACING: f64 = 0.9;

/// How images are traced for one format.
pub(crate) struct TraceTask {
    pub read: ReadOptions,
    pub trace: TraceOptions,
    pub format: Format,
    export: ExportOptions,
}

impl TraceTask {
    /// Fails if a flag does nothing in this format.
    pub fn new(flags: &TraceFlags, format: Format) -> Result<Self> {
        flags.export.check(format)?;
        let mut trace = flags.trace_options();
        trace.gradients &= !(format.is_flat() && matches!(trace.mode, Mode::Color(_)));
        Ok(Self { read: flags.read_options(), trace, format, export: flags.export.options() })
    }

    /// The task of some named flags, and the words that they stand for.
    pub fn named(flags: &Flags) -> Result<(Self, Vec<String>)> {
        let (flags, words) = flags.parse::<TraceFlags>()?;
        flags.check()?;
        Ok((Self::new(&flags, flags.format.unwrap_or_default())?, words))
    }

    /// Traces an image. With `builds`, all the shapes are in the drawing.
    pub fn trace<'a>(&self, image: &'a Image, builds: bool) -> Result<Traced<'a>> {
        let mut traced = watch::part(TRACING, || traced(image, &self.trace))?;
        if builds {
            traced.build();
        }
        Ok(traced)
    }

    /// The drawing on its page, in its own paints.
    pub fn page<'a>(&self, drawing: &'a Drawing, filled: Option<&'a Filled>) -> Result<Page<'a>> {
        Page::painted(drawing, filled, self.format, &self.export)
    }

    /// That page as it is written.
    pub fn finish<'a>(&self, page: Page<'a>) -> Page<'a> {
        page.with_hairlines(self.export.stroke)
    }

    /// What the command notes of a drawing, beside its warnings.
    pub fn note(&self, drawing: &Drawing) -> Option<&'static str> {
        (drawing.inverted && self.trace.invert.is_none()).then_some(INVERTED)
    }
}
