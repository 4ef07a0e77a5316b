//! Small changes to the knots of a spline, for the edge to judge.

use kurbo::{Axis, Line, Point};

use crate::fit::joint::handles;
use crate::fit::{Kind, Node, Spline};
use crate::numeric::geometry::angle;
use crate::stroke::arm::unit;

/// A cubic whose handles are within this many pixels of its chord may be a line.
const FLAT: f64 = 0.4;

/// A corner of under this many radians (29°) hardly shows in a stroke's edge.
const KINK: f64 = 0.5;

/// A corner is rounded from this share of the pen's radius before it, to be settled from there.
const FILLET: f64 = 0.4;

/// Splines in which segment `k` is gone. No corner is made that is blunter than `corner_angle`.
pub(super) fn without(spline: &Spline, k: usize, corner_angle: f64) -> Vec<Spline> {
    if spline.count() < if spline.closed { 4 } else { 2 } {
        return Vec::new();
    }
    let is_inner = |node: &usize| spline.closed || (1..spline.count()).contains(node);
    let inner: Vec<usize> = [k, spline.after(k)].into_iter().filter(is_inner).collect();
    let mut edits: Vec<Spline> = inner.iter().map(|&node| merged(spline, node)).collect();
    edits.extend((inner.len() == 2).then(|| collapsed(spline, k, corner_angle)));
    edits
}

/// One segment for the two at a node, of the longer one's kind.
fn merged(spline: &Spline, node: usize) -> Spline {
    let (mut edit, before, after) = (spline.clone(), spline.before(node), spline.after(node));
    let is_first = spline.chord(before).hypot2() > spline.chord(node).hypot2();
    let longer = if is_first { before } else { node };
    edit.nodes[before].kind = spline.nodes[longer].kind;
    let (end, side) = if is_first { (after, 0) } else { (before, 1) };
    if edit.nodes[end].corner && !edit.nodes[end].aimed {
        edit.nodes[end].tangents[side] = spline.nodes[node].tangents[side];
    }
    edit.nodes.remove(node);
    let k = edit.before(node % edit.nodes.len());
    reshape(&mut edit, k);
    mended(edit)
}

/// One node for both ends of segment `k`, where its neighbours lead if that is near.
fn collapsed(spline: &Spline, k: usize, corner_angle: f64) -> Spline {
    let (mut edit, next) = (spline.clone(), spline.after(k));
    let (a, b) = (spline.nodes[k], spline.nodes[next]);
    let (arrive, leave, middle) = (a.tangents[0], b.tangents[1], a.at.midpoint(b.at));
    let apex = Line::new(a.at, a.at + arrive).crossing_point(Line::new(b.at, b.at + leave));
    let corner = 180.0 - angle(arrive, leave).abs().to_degrees() < corner_angle
        || corner_angle > 0.0
            && ![spline.nodes[spline.before(k)].kind, b.kind].contains(&Kind::Cubic);
    edit.nodes[next] = Node {
        at: apex
            .filter(|apex| corner && apex.distance(middle) < a.at.distance(b.at))
            .unwrap_or(middle),
        tangents: if corner { [arrive, leave] } else { [unit(arrive + leave); 2] },
        handles: [a.handles[0], b.handles[1]],
        corner,
        aimed: false,
        ..b
    };
    edit.nodes.remove(k);
    mended(edit)
}

/// Whether segment `k` is a cubic that is nearly a line.
pub(super) fn is_flat(spline: &Spline, k: usize) -> bool {
    let (cubic, chord) = (spline.cubic(k), spline.chord(k));
    let is_near = |at: Point| chord.cross(at - cubic.p0).abs() < FLAT * chord.length();
    spline.nodes[k].kind == Kind::Cubic && is_near(cubic.p1) && is_near(cubic.p2)
}

/// The spline with a line for segment `k`.
pub(super) fn straightened(spline: &Spline, k: usize) -> Spline {
    let mut edit = spline.clone();
    edit.nodes[k].kind = Kind::Line;
    mended(edit)
}

/// The axis that segment `k` nearly lies along, if it is a slanting line.
pub(super) fn axis(spline: &Spline, k: usize) -> Option<Axis> {
    let is_along = |axis: &Axis| spline.chord(k).get_coord(axis.cross()).abs() < FLAT;
    [Axis::Horizontal, Axis::Vertical]
        .into_iter()
        .find(is_along)
        .filter(|_| spline.nodes[k].kind == Kind::Line)
}

/// The spline with line `k` along its axis, if it has one.
pub(super) fn aligned(spline: &Spline, k: usize) -> Option<Spline> {
    let mut edit = spline.clone();
    edit.nodes[k].kind = Kind::Aligned(axis(spline, k)?);
    Some(mended(edit))
}

/// Whether node `k` is a slight corner beside a cubic.
pub(super) fn is_kink(spline: &Spline, k: usize) -> bool {
    let Node { corner, tangents: [arrive, leave], kind, .. } = spline.nodes[k];
    let is_curved = [spline.nodes[spline.before(k)].kind, kind].contains(&Kind::Cubic);
    corner && (spline.closed || k > 0) && is_curved && angle(arrive, leave).abs() < KINK
}

/// The spline with node `k` smooth, if that is a kink.
pub(super) fn smoothed(spline: &Spline, k: usize) -> Option<Spline> {
    is_kink(spline, k).then(|| {
        let (mut edit, [arrive, leave]) = (spline.clone(), spline.nodes[k].tangents);
        edit.nodes[k] = Node {
            corner: false,
            aimed: false,
            tangents: [unit(arrive + leave); 2],
            ..edit.nodes[k]
        };
        edit
    })
}

/// Splines with more freedom at segment `k`, for a pen of some radius.
pub(super) fn freer(spline: &Spline, k: usize, radius: f64) -> Vec<Spline> {
    let mut edit = spline.clone();
    let mut edits = Vec::new();
    match spline.nodes[k].kind {
        Kind::Cubic => {
            let node = edit.cut(k, 0.5, spline.nodes[k].first);
            edit.nodes.insert(k + 1, node);
        }
        Kind::Line => edit.bend(k),
        Kind::Aligned(_) => {
            edits.push(spline.clone());
            edits[0].nodes[k].kind = Kind::Line;
            edit.bend(k);
        }
    }
    edits.push(edit);
    let is_corner = |node: &usize| {
        spline.nodes[*node].corner && (spline.closed || (1..spline.count()).contains(node))
    };
    let corners = [k, spline.after(k)].into_iter().filter(is_corner);
    edits.extend(corners.map(|node| rounded(spline, node, FILLET * radius)));
    edits
}

/// A cubic in place of the corner at a node, from some `reach` before it to as far after.
fn rounded(spline: &Spline, node: usize, reach: f64) -> Spline {
    let (mut edit, before, first) = (spline.clone(), spline.before(node), spline.nodes[node].first);
    let share = |k: usize| (reach / spline.chord(k).length()).min(0.4);
    let start = Node { kind: Kind::Cubic, ..edit.cut(before, 1.0 - share(before), first) };
    let end = edit.cut(node, share(node), first);
    edit.nodes.splice(node..=node, [start, end]);
    reshape(&mut edit, node);
    edit
}

/// Gives segment `k` the handles of an even arc.
fn reshape(spline: &mut Spline, k: usize) {
    let next = spline.after(k);
    let tangents = [spline.nodes[k].tangents[1], spline.nodes[next].tangents[0]];
    [spline.nodes[k].handles[1], spline.nodes[next].handles[0]] =
        handles::natural(spline.chord(k), tangents);
}

/// Makes a spline valid again: two lines meet in a corner, and a line along an axis lies on it.
fn mended(mut spline: Spline) -> Spline {
    for k in 0..spline.count() {
        let (kind, chord, before) = (spline.nodes[k].kind, spline.chord(k), spline.before(k));
        let follows = (spline.closed || k > 0).then(|| spline.nodes[before].kind);
        if let Kind::Aligned(axis) = kind
            && (follows == Some(kind) || chord.get_coord(axis.cross()).abs() > FLAT)
        {
            spline.nodes[k].kind = Kind::Line;
        }
        spline.nodes[k].corner |= kind != Kind::Cubic && follows != Some(Kind::Cubic);
    }
    spline.align_lines();
    spline
}
