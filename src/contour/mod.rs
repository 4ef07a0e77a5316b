//! Ink to ordered sub-pixel samples.

mod bilevel;
mod crowding;
mod follow;
mod grey;
mod grid;
mod hairline;
mod mask;
mod precision;
pub(crate) mod region;
mod roughness;
mod sample;
mod skeleton;

pub(crate) use crowding::refuse_crowded;
pub(crate) use follow::{Border, follow};
pub(crate) use grid::boxes;
pub(crate) use mask::mask;
pub(crate) use precision::{BySource, Precision, Source};
pub(crate) use roughness::roughness;
pub(crate) use sample::{Contour, Sample};
pub(crate) use skeleton::{Stroke, clean, skeleton};

use crate::ink::{Coverage, Ink};

/// How far a tame sample may lie from its pixel side, in pixels.
const TAME_LEEWAY: f64 = 0.35;

/// How grey levels place the edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Edge {
    /// Where it encloses the ink that the pixels hold, so that hairlines keep their width.
    Coverage,
    /// Where the levels cross one half, for a level that the user chose.
    Level,
}

/// Measures the edge along a border.
///
/// `tame` gives the same samples, each kept between the two pixel centres that it parts. They are
/// less true to a hairline, but the polygons through them keep clear of each other.
pub(crate) fn measure(ink: &Ink, border: &Border, edge: Edge, tame: bool) -> Contour {
    let samples = |leeway: f64| match &ink.coverage {
        Coverage::Bilevel(_) => bilevel::samples(border, leeway),
        Coverage::Grey(levels) => grey::samples(ink, levels, border, edge, leeway),
    };
    let mut contour = Contour { samples: samples(f64::INFINITY), closed: true }.with_tips();
    if tame {
        let (mut tame, mut at) = (samples(TAME_LEEWAY).into_iter(), kurbo::Point::ZERO);
        for sample in &mut contour.samples {
            // A tip falls back on the sample before it.
            at = if sample.weight > 0.0 { tame.next().map_or(at, |tame| tame.at) } else { at };
            sample.at = at;
        }
    }
    contour.weighted_by_length()
}
