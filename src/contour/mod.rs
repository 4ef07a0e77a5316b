//! Ink to ordered sub-pixel samples.

mod bilevel;
mod follow;
mod grey;
mod mask;
mod precision;
pub(crate) mod region;
mod roughness;
mod sample;
mod skeleton;

pub(crate) use follow::{Border, follow};
pub(crate) use mask::mask;
pub(crate) use precision::Precision;
pub(crate) use roughness::roughness;
pub(crate) use sample::{Contour, Sample};
pub(crate) use skeleton::{Stroke, clean, skeleton};

use crate::ink::{Coverage, Ink};

/// How grey levels place the edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Edge {
    /// Where it encloses the ink that the pixels hold, so that hairlines keep their width.
    Coverage,
    /// Where the levels cross one half, for a level that the user chose.
    Level,
}

/// Measures the edge along a border.
pub(crate) fn measure(ink: &Ink, border: &Border, edge: Edge) -> Contour {
    match &ink.coverage {
        Coverage::Bilevel(_) => bilevel::measure(border),
        Coverage::Grey(levels) => grey::measure(ink, levels, border, edge),
    }
}
