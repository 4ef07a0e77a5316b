//! Traces the ink's centerline.

use super::TraceOptions;
use crate::{drawing::Drawing, ink::Ink};

pub(crate) fn trace(ink: &Ink, _options: &TraceOptions) -> Drawing {
    Drawing { width: ink.width as u32, height: ink.height as u32, ..Drawing::default() }
}
