//! Rounds the tips of a line that was drawn by hand.
//!
//! A pen leaves no sharp tip, whatever a few ragged pixels suggest, so they are not asked. Where two
//! strokes meet there is a true corner, and it stays.

use super::hypothesis::Hypothesis;
use super::part::Part;
use super::rounds::redraw_turns;
use crate::fit::model::TurnCosts;
use crate::fit::{Kind, Node, Spline};

/// The length in pixels from which a line was ruled, even in a freehand drawing.
const RULED: f64 = 24.0;

/// Makes an arc of each tip with a corner, on a loop over so many `samples`. A `speck` has no notches
/// either.
pub(super) fn round_tips(spline: &mut Spline, samples: usize, costs: &TurnCosts, is_speck: bool) {
    // First the two corners of a blunt end together, and then each corner that is left.
    for gap in [costs.gap, 0.0] {
        let is_tip = |node: &Node| node.tangents[0].cross(node.tangents[1]) > 0.0;
        if !spline.nodes.iter().any(|node| node.corner && (is_speck || is_tip(node))) {
            return;
        }
        let costs = TurnCosts { gap, tight: f64::INFINITY, ..*costs };
        let redraw = |_: &[Spline], parts: &[(usize, Part)]| {
            parts.iter().map(|(_, part)| rounded(part, &costs, is_speck)).collect()
        };
        redraw_turns(std::slice::from_mut(spline), &[samples], &costs, redraw);
    }
}

fn rounded(part: &Part, costs: &TurnCosts, is_speck: bool) -> Spline {
    let old = &part.spline;
    let is_ruled = |k: usize| old.nodes[k].kind != Kind::Cubic && old.chord(k).length() > RULED;
    let is_mitre = Hypothesis::Pointed.is_that_of(part) && is_ruled(0) && is_ruled(1);
    let is_due = (part.turn.angle > 0.0 || is_speck) && part.turn.sharp > 0.0 && !is_mitre;
    is_due.then(|| Hypothesis::Nib.draw(part, costs)).flatten().unwrap_or_else(|| old.clone())
}
