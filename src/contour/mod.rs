//! Ink to ordered sub-pixel samples.

pub(crate) mod bilevel;
mod crowding;
mod follow;
mod fraying;
mod freehand;
pub(crate) mod grey;
mod grid;
mod hairline;
mod mask;
mod precision;
mod roughness;
mod sample;
mod sampling;
mod scale;

pub(crate) use crowding::refuse_crowded;
pub(crate) use follow::{Border, RIGHT, STEPS, follow, follow_each, ink_joins, walk};
pub(crate) use freehand::{is_freehand, may_be_freehand};
pub(crate) use grid::boxes;
pub(crate) use mask::mask;
pub(crate) use precision::Precision;
pub(crate) use roughness::roughness;
pub(crate) use sample::{Contour, Sample};
pub(crate) use sampling::{EdgeRule, Sampling};
pub(crate) use scale::at_own_scale;

use crate::ink::{Coverage, Ink};

/// How far a clamped sample may lie from its pixel side, in pixels.
const CLAMPED_LEEWAY: f64 = 0.35;

/// Measures the edge along a border.
///
/// `clamped` gives the same samples, each kept between the two pixel centres that it parts. They are
/// less true to a hairline, but the polygons through them keep clear of each other.
pub(crate) fn measure(
    ink: &Ink,
    border: &Border,
    edge: EdgeRule,
    sampling: &Sampling,
    clamped: bool,
) -> Contour {
    let samples = |leeway: f64| match &ink.coverage {
        Coverage::Bilevel(_) => bilevel::samples(border, sampling, leeway),
        Coverage::Grey(levels) => grey::samples(ink, levels, border, edge, sampling, leeway),
    };
    let mut contour = Contour { samples: samples(f64::INFINITY), closed: true }.with_tips(sampling);
    if clamped {
        let (mut clamped, mut at) = (samples(CLAMPED_LEEWAY).into_iter(), kurbo::Point::ZERO);
        for sample in &mut contour.samples {
            // A tip falls back on the sample before it.
            at = if sample.weight > 0.0 {
                clamped.next().map_or(at, |clamped| clamped.at)
            } else {
                at
            };
            sample.at = at;
        }
    }
    contour.weighted_by_length()
}
