//! Refines a shape against the pixels of a render.
//!
//! Samples blur where a corner, or both sides of a hairline, share a pixel. So the outline is drawn
//! with exact coverage, each bit of it is asked to move by what its pixels lack, and the joint
//! optimiser follows those wishes. That is Gauss–Newton on the difference of the two images.

mod canvas;
mod form;
mod part;
mod reread;
mod turn;
mod whole;
mod window;

use crate::fit::{self, Effort, Fitted, Settings, Spline};
use crate::ink::Ink;

/// The share of its hold on nodes that the optimiser keeps. Pixels speak for corners too.
const ANCHOR: f64 = 0.17;

/// The share of their stiffness that handles keep.
const STIFFNESS: f64 = 0.45;

/// Times that a small shape is drawn and moved, before its turns are read and after.
const PASSES: [usize; 2] = [2, 1];

/// Refines an outline and its holes: at their tight turns, and all over if they are small.
pub(super) fn refine(shape: &mut [Fitted], ink: &Ink, settings: &Settings) {
    let effort = Effort::of(settings);
    let effort = Effort {
        anchor: ANCHOR * effort.anchor,
        stiffness: STIFFNESS * effort.stiffness,
        ..effort
    };
    let sampled = shape.to_vec();
    whole::settle(shape, ink, &effort, PASSES[0]);
    let settled = shape.to_vec();
    reread::reread(shape, ink, settings, &effort);
    whole::settle(shape, ink, &effort, PASSES[1]);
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
    !fit::crossings(&splines, |_| true).is_empty()
}
