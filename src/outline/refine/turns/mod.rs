//! Settles the tight turns of a shape, against the pixels if it is in a render.
//!
//! Samples blur where a corner, or both sides of a hairline, share a pixel. So the outline is drawn
//! with exact coverage, each bit of it is asked to move by what its pixels lack, and the joint
//! optimiser follows those targets. That is Gauss–Newton on the difference of the two images.

mod apex;
mod canvas;
mod hypothesis;
mod judge;
mod part;
mod trust;
mod turn;
mod vicinity;
mod whole;

pub(super) use trust::rounded_off;

use crate::fit::joint::{Effort, Fitting};
use crate::fit::{Settings, Sketch, Spline};
use crate::ink::Ink;

/// A segment that has shrunk to this many pixels may point any way, and would hide the turn that
/// it is in.
const COLLAPSED: f64 = 0.1;

/// Times that a small shape is drawn and moved, before its turns are judged and after.
const PASSES: [usize; 2] = [2, 1];

/// Settles the turns of an outline and its holes, or of any other contours. `pixels` are those that
/// they cover exactly, if there are such, with the settings of the whole image.
pub(crate) fn settle_turns(shape: &mut [Sketch], pixels: Option<(&Ink, &Settings)>) {
    shape.iter_mut().for_each(|sketch| apex::place(&mut sketch.fitting, &sketch.settings));
    let Some((ink, settings)) = pixels else { return };
    let (costs, mut effort) = (&settings.model.turns, Effort::of(settings));
    (effort.anchor, effort.stiffness) = (costs.hold * effort.anchor, costs.hold * effort.stiffness);
    let samples: Vec<usize> = shape.iter().map(|sketch| sketch.fitting.feet.len()).collect();
    let mut splines: Vec<Spline> =
        shape.iter().map(|sketch| sketch.fitting.spline.clone()).collect();
    whole::settle(&mut splines, ink, &effort, costs, PASSES[0]);
    for spline in splines.iter_mut().filter(|spline| spline.count() > 4) {
        spline.drop_within(COLLAPSED);
        spline.align_lines();
    }
    judge::choose(&mut splines, &samples, ink, settings, &effort);
    whole::settle(&mut splines, ink, &effort, costs, PASSES[1]);
    for (sketch, spline) in shape.iter_mut().zip(splines) {
        if spline != sketch.fitting.spline {
            sketch.fitting = rounded_off(
                Fitting::reassigned(spline, std::mem::take(&mut sketch.fitting.contour)),
                &sketch.settings,
            );
        }
    }
}
