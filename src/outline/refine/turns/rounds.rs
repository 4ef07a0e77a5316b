//! Redraws each tight turn of a shape once.
//!
//! Turns that share a segment cannot be redrawn together. So each round takes those that do not, against
//! the shape as the round found it, and the work stays about linear in a shape of any size.

use kurbo::Point;

use super::part::Part;
use super::turn::turns;
use crate::fit::Spline;
use crate::fit::model::TurnCosts;

/// Every other turn fits in a round, and an odd one out in a third.
const ROUNDS: usize = 3;

/// Redraws the turns of an outline and its holes, which have so many `samples`. `redraw` is given the
/// shape and some parts, each with the number of its contour, and returns what is to stand for each.
pub(super) fn redraw_turns(
    shape: &mut [Spline],
    samples: &[usize],
    costs: &TurnCosts,
    mut redraw: impl FnMut(&[Spline], &[(usize, Part)]) -> Vec<Spline>,
) {
    let mut waiting = vec![None; shape.len()];
    for _ in 0..ROUNDS {
        let mut parts: Vec<(usize, Part)> = Vec::new();
        for (number, waiting) in waiting.iter_mut().enumerate() {
            let own = next_parts(&shape[number], samples[number], costs, waiting);
            parts.extend(own.into_iter().map(|part| (number, part)));
        }
        if parts.is_empty() {
            break;
        }
        let mut changes = vec![Vec::new(); shape.len()];
        for (drawn, (number, part)) in redraw(shape, &parts).into_iter().zip(parts) {
            changes[number].extend((drawn != part.spline).then(|| (part.segments(), drawn)));
        }
        for (number, changes) in changes.iter().enumerate() {
            shape[number].splice(changes, samples[number]);
        }
    }
}

/// Parts that do not overlap, in order, around the turns whose middles are `waiting`, or around any
/// at first. The other turns are left waiting, from left to right.
fn next_parts(
    spline: &Spline,
    samples: usize,
    costs: &TurnCosts,
    waiting: &mut Option<Vec<Point>>,
) -> Vec<Part> {
    if waiting.as_ref().is_some_and(Vec::is_empty) {
        return Vec::new();
    }
    let mut due = turns(spline, costs);
    if let Some(middles) = waiting {
        due.retain(|turn| {
            let from = middles.partition_point(|middle| middle.x < turn.middle.x - 1.0);
            let mut near =
                middles[from..].iter().take_while(|middle| middle.x < turn.middle.x + 1.0);
            near.any(|&middle| turn.is_at(middle))
        });
    }
    let mut all: Vec<Part> =
        due.into_iter().filter_map(|turn| Part::of(spline, turn, samples)).collect();
    all.sort_by_key(|part| part.segments().start);
    let (mut parts, mut left): (Vec<Part>, Vec<Point>) = Default::default();
    for part in all {
        let own = part.segments();
        let is_free = parts.last().is_none_or(|last| last.segments().end <= own.start)
            && parts.first().is_none_or(|first| own.end <= first.segments().start + spline.count());
        if is_free { parts.push(part) } else { left.push(part.turn.middle) }
    }
    left.sort_by(|a, b| a.x.total_cmp(&b.x));
    *waiting = Some(left);
    parts
}
