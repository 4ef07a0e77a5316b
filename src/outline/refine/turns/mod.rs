//! Refines a shape against the pixels of a render.
//!
//! Samples blur where a corner, or both sides of a hairline, share a pixel. So the outline is drawn
//! with exact coverage, each bit of it is asked to move by what its pixels lack, and the joint
//! optimiser follows those targets. That is Gauss–Newton on the difference of the two images.

mod canvas;
mod hypothesis;
mod judge;
mod part;
mod patch;
mod turn;
mod whole;

use crate::fit::{Effort, Fitted, Settings, Spline};
use crate::ink::Ink;

/// Times that a small shape is drawn and moved, before its turns are read and after.
const PASSES: [usize; 2] = [2, 1];

/// Refines an outline and its holes: at their tight turns, and all over if they are small.
pub(crate) fn refine(shape: &mut [Fitted], ink: &Ink, settings: &Settings) {
    let effort = Effort::of(settings);
    let effort = Effort {
        anchor: settings.model.turns.anchor * effort.anchor,
        stiffness: settings.model.turns.stiffness * effort.stiffness,
        ..effort
    };
    let sampled = shape.to_vec();
    whole::settle(shape, ink, &effort, &settings.model.turns, PASSES[0]);
    let settled = shape.to_vec();
    judge::choose(shape, ink, settings, &effort);
    whole::settle(shape, ink, &effort, &settings.model.turns, PASSES[1]);
    // Coverage does not mind a crossing, so a step that has made one is taken back.
    if crosses(shape)
        && let Some(clear) = [settled, sampled].iter().find(|shape| !crosses(shape))
    {
        shape.clone_from_slice(clear);
    }
    shape.iter_mut().for_each(|fitted| fitted.add_extrema(settings));
}

fn crosses(shape: &[Fitted]) -> bool {
    let splines: Vec<&Spline> = shape.iter().map(|fitted| &fitted.spline).collect();
    !super::crossing::crossings(&splines, |_| true).is_empty()
}
