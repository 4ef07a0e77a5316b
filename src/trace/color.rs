//! Traces regions of flat colour.

use super::{Palette, TraceOptions};
use crate::{drawing::Drawing, ink::Image};

pub(crate) fn trace(_image: &Image, _palette: &Palette, _options: &TraceOptions) -> Drawing {
    Drawing::default()
}
