//! Chooses a contour's knots, and makes from them the spline that the optimiser starts with.

mod cubics;
mod groups;
mod join;
mod knot_cost;
mod lines;
mod oval;
mod routes;
mod search;
mod segment_cost;
mod segments;
mod span;
mod system;

pub(super) use oval::oval;

use kurbo::Vec2;
use rayon::prelude::*;

use crate::contour::Contour;
use crate::corner::{Candidate, Role};
use crate::fit::Settings;
use crate::fit::spline::{Kind, Node, Spline, along};
use join::apex;
use search::Choice;

/// The share of its weight that a sample keeps when a corner has rounded it off.
const DOUBT: f64 = 0.01;

/// The most candidates that are searched at once. A longer contour is searched in pieces, so that the
/// search stays in the cache and all threads can share it.
const PIECE: usize = 768;

/// A loop of up to this many candidates is searched all round even if it has a sure corner. A search
/// that starts at a corner cannot weigh it, and on so small a loop that one corner matters.
const FEW: usize = 16;

/// The spline whose knots cost least, or `None` if the candidates allow none.
/// Samples that a chosen corner has rounded off lose their weight.
pub(super) fn choose(
    contour: &mut Contour,
    candidates: &[Candidate],
    settings: &Settings,
) -> Option<Spline> {
    let start = if contour.closed { best_cut(candidates) } else { 0 };
    let choices = if !contour.closed {
        in_pieces(contour, candidates, settings)?
    } else if candidates.len() <= if candidates[start].role == Role::Split { FEW } else { PIECE } {
        search::around(contour, candidates, settings)?
    } else {
        let again = candidates[..=start].iter().map(|candidate| candidate.a_lap_on(contour));
        let lap: Vec<Candidate> = candidates[start..].iter().copied().chain(again).collect();
        in_pieces(contour, &lap, settings)?
    };
    let curves = choices.iter().filter(|choice| choice.segment.kind == Kind::Cubic).count();
    if contour.closed && (choices.len() < 2 || choices.len() + curves < 3) {
        return None;
    }
    let last = if contour.closed {
        choices[0].candidate.a_lap_on(contour)
    } else {
        candidates[candidates.len() - 1]
    };
    for (k, choice) in choices.iter().enumerate() {
        let next = choices.get(k + 1).map_or(&last, |next| &next.candidate);
        let kept = choice.candidate.trusted_until(next);
        for index in (choice.candidate.sample..kept.start).chain(kept.end..next.sample) {
            let index = contour.wrap(index as isize);
            contour.samples[index].weight *= DOUBT;
        }
    }
    Some(spline(contour, &choices, settings))
}

/// The candidate that is likeliest to have a knot.
fn best_cut(candidates: &[Candidate]) -> usize {
    let key = |index: usize| (candidates[index].role == Role::Split, candidates[index].rank);
    (1..candidates.len()).fold(0, |best, index| if key(index) > key(best) { index } else { best })
}

fn in_pieces(
    contour: &Contour,
    mut candidates: &[Candidate],
    settings: &Settings,
) -> Option<Vec<Choice>> {
    if candidates.len() <= PIECE {
        return search::along(contour, candidates, settings);
    }
    let mut pieces = Vec::new();
    while candidates.len() > PIECE {
        let cut = PIECE / 2 + best_cut(&candidates[PIECE / 2..PIECE - 8]);
        pieces.push(&candidates[..=cut]);
        candidates = &candidates[cut..];
    }
    pieces.push(candidates);
    let routes: Option<Vec<Vec<Choice>>> =
        pieces.par_iter().map(|piece| search::along(contour, piece, settings)).collect();
    Some(routes?.concat())
}

fn spline(contour: &Contour, choices: &[Choice], settings: &Settings) -> Spline {
    let (first, last) = (&choices[0], &choices[choices.len() - 1]);
    let before = std::iter::once(last).chain(choices);
    let mut nodes: Vec<Node> = before
        .zip(choices)
        .map(|(before, choice)| node(contour, before, choice, settings))
        .collect();
    if !contour.closed {
        let end = |index: usize, choice: &Choice, side: usize| Node {
            corner: true,
            pinned: true,
            kind: choice.segment.kind,
            handles: [f64::from(choice.segment.span.handles[side]); 2],
            ..Node::smooth(
                contour.at(index as isize),
                choice.segment.span.ends[side].direction(),
                index as isize,
            )
        };
        nodes[0] = end(0, first, 0);
        nodes.push(end(contour.samples.len(), last, 1));
    }
    let mut spline = Spline { nodes, closed: contour.closed };
    // Two axis-aligned lines that meet along one axis would fold on to each other.
    for k in 0..spline.count() {
        let (kind, next) = (spline.nodes[k].kind, spline.after(k));
        if matches!(kind, Kind::Aligned(_))
            && next < spline.count()
            && spline.nodes[next].kind == kind
        {
            (spline.nodes[k].kind, spline.nodes[next].kind) = (Kind::Line, Kind::Line);
        }
    }
    // Where the corner angle forbids a corner that the sides call for, both must bend into a turn.
    for (k, (before, after)) in std::iter::once(last).chain(choices).zip(choices).enumerate() {
        let [arrive, leave] =
            [&before.arrival.end, &after.segment.span.ends[0]].map(|end| end.direction());
        if !spline.nodes[k].corner && arrive.dot(leave) < 0.0 {
            let across = (arrive - leave).turn_90().normalize();
            spline.nodes[k].tangents = [across * arrive.cross(leave).signum(); 2];
            spline.nodes[k].aimed = true;
            for side in [spline.before(k), k] {
                spline.bend(side);
            }
        }
    }
    spline.align_lines();
    spline
}

/// The node between a chosen segment and the next.
fn node(contour: &Contour, previous: &Choice, choice: &Choice, settings: &Settings) -> Node {
    let (candidate, arriving, segment) = (&choice.candidate, &previous.segment, &choice.segment);
    let (before, after) = (&previous.arrival.end, &segment.span.ends[0]);
    let sample = candidate.sample as isize;
    let mut node = Node::smooth(contour.at(sample), after.direction(), sample);
    node.kind = segment.kind;
    node.handles = [arriving.span.handles[1], segment.span.handles[0]].map(f64::from);
    // Sides that cannot meet smoothly are joined only where the search has no other way.
    let sharp = (180.0 - settings.corner_angle).to_radians().cos().min(0.0);
    if candidate.is_corner() || f64::from(before.turn_to(after).0).max(-1.0) < sharp {
        let apex = apex(before, after);
        let costs = &settings.model.knots;
        let is_tip = contour.closed && before.turn_to(after).1 > 0.0;
        let far = f64::from(if is_tip { costs.tip_start } else { costs.notch_start });
        node.corner = true;
        node.tangents[0] = before.direction();
        node.at +=
            if apex.is_finite() { apex * (far / apex.length()).min(1.0) } else { Vec2::ZERO };
        return node;
    }
    let mut tangent = previous.arrival.shared_tangent(&segment.span);
    if let Role::Extremum(axis) = candidate.role {
        let aligned = along(axis.cross(), tangent);
        node.aimed = aligned.dot(tangent) > 0.9;
        tangent = if node.aimed { aligned } else { tangent };
    }
    let offset = match (arriving.kind, segment.kind) {
        (Kind::Cubic, Kind::Cubic) => 0.5 * (before.offset + after.offset),
        (Kind::Cubic, _) => after.offset,
        _ => before.offset,
    };
    node.at += tangent.turn_90() * f64::from(offset);
    node.tangents = [tangent; 2];
    node
}
