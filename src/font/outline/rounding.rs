//! Rounds a path to whole font units, as cubics and as quadratics, without kinking it.

use kurbo::{BezPath, CubicBez, ParamCurve, ParamCurveExtrema, PathEl, PathSeg, Point, Vec2};

use super::scratch::Scratch;
use super::{Outline, OutlinePoint, PointRole};
use crate::numeric::geometry::subpaths;

/// A node is smooth if the sine of its turn is under this: about 1°.
const SMOOTH_TURN: f64 = 0.018;

/// An extremum gets no node if it stands out from a segment's end by less than this many units,
/// which rounding takes away.
const LEAST_BULGE: f64 = 0.5;

/// A step of fewer units than this is an error of arithmetic.
const NO_STEP: f64 = 1e-9;

/// Units by which a handle may grow or shrink to find a grid point in line with its node.
const HANDLE_PLAY: i32 = 3;

/// Units of a handle's length that are worth one radian of kink: one unit for about 0.2°.
const KINK_COST: f64 = 300.0;

/// The tangent of about 0.2°, a kink that is not worth moving a long handle for.
const UNSEEN_KINK: f64 = 0.003;

type TaggedContour = Scratch<(Point, PointRole)>;

/// Rounds closed contours given in font units. The quadratics stay within `tolerance` units of the
/// cubics, before their own rounding.
pub(super) fn round(path: &BezPath, tolerance: f64) -> Outline {
    let curved =
        path.elements().iter().any(|e| matches!(e, PathEl::CurveTo(..) | PathEl::QuadTo(..)));
    let (mut cubic, mut quadratic) = (Scratch::default(), Scratch::default());
    for elements in subpaths(path) {
        let mut contour = points(elements);
        snap(&mut contour);
        // Lining a long handle up with a very short one can swing its curve past an extremum.
        if curves(&contour).any(|curve| extrema(curve).next().is_some()) {
            let mut nodes = Vec::new();
            append(&mut nodes, &contour);
            contour =
                points(Outline { cubic: nodes.into(), ..Outline::default() }.path().elements());
            snap(&mut contour);
        }
        if contour.len() < 3 {
            continue;
        }
        append(&mut cubic, &contour);
        if curved {
            let mut contour = to_quadratic(&contour, tolerance);
            snap(&mut contour);
            append(&mut quadratic, &contour);
        }
    }
    Outline { cubic: cubic[..].into(), quadratic: quadratic[..].into() }
}

fn append(nodes: &mut Vec<OutlinePoint>, contour: &TaggedContour) {
    nodes.extend(contour.iter().enumerate().map(|(index, &(point, role))| OutlinePoint {
        x: point.x as i16,
        y: point.y as i16,
        role,
        last: index + 1 == contour.len(),
    }));
}

/// The points of one contour, with a node at each extremum and none that rounding makes idle.
fn points(elements: &[PathEl]) -> TaggedContour {
    let mut contour = TaggedContour::default();
    let mut push = |from: Point, handles: &[Point], to: Point| {
        if whole(from.to_vec2()) != whole(to.to_vec2()) {
            contour.push((from, PointRole::Corner));
            contour.extend(handles.iter().map(|&handle| (handle, PointRole::Handle)));
        }
    };
    for segment in kurbo::segments(elements.iter().copied()) {
        if let PathSeg::Line(line) = segment {
            push(line.p0, &[], line.p1);
            continue;
        }
        let (curve, mut from) = (segment.to_cubic(), 0.0);
        for to in extrema(curve).chain([1.0]) {
            let piece = curve.subsegment(from..to);
            push(piece.p0, &[piece.p1, piece.p2], piece.p3);
            from = to;
        }
    }
    let count = contour.len();
    let mut idle = Scratch::filled(false, count);
    for index in 0..count {
        let [before, here, after] =
            [(index + count - 1) % count, index, (index + 1) % count].map(|at| contour[at]);
        let (a, b) = (here.0 - before.0, after.0 - here.0);
        if here.1 == PointRole::Handle || a.dot(b) <= 0.0 {
            continue;
        }
        if before.1 != PointRole::Handle && after.1 != PointRole::Handle {
            idle[index] = a.cross(b).abs() <= 1e-6 * a.dot(b);
        } else if a.cross(b).abs() <= SMOOTH_TURN * a.dot(b) {
            contour[index].1 = PointRole::Smooth;
        }
    }
    let mut idle = idle.iter();
    contour.retain(|_| idle.next() == Some(&false));
    contour
}

fn curves(contour: &TaggedContour) -> impl Iterator<Item = CubicBez> {
    let inner = (0..contour.len()).filter(|&index| {
        contour[index].1 == PointRole::Handle && contour[index - 1].1 != PointRole::Handle
    });
    inner.map(|index| {
        let [p0, p1, p2, p3] =
            [0, 1, 2, 3].map(|step| contour[(index - 1 + step) % contour.len()].0);
        CubicBez { p0, p1, p2, p3 }
    })
}

/// The parameters at which a cubic turns back along an axis by an amount that shows.
fn extrema(curve: CubicBez) -> impl Iterator<Item = f64> {
    let steps = [curve.p1 - curve.p0, curve.p2 - curve.p1, curve.p3 - curve.p2];
    let turns =
        |by: [f64; 3]| by.iter().any(|&by| by > NO_STEP) && by.iter().any(|&by| by < -NO_STEP);
    // A curve turns back only if its control points do.
    let may_turn = turns(steps.map(|step| step.x)) || turns(steps.map(|step| step.y));
    (if may_turn { curve.extrema() } else { Default::default() }).into_iter().filter(move |&t| {
        let point = curve.eval(t);
        let tangent = curve.eval(t + 1e-4) - curve.eval(t - 1e-4);
        let across = |v: Vec2| if tangent.x.abs() > tangent.y.abs() { v.y } else { v.x };
        [curve.p0, curve.p3].iter().all(|&end| across(point - end).abs() >= LEAST_BULGE)
    })
}

fn to_quadratic(contour: &TaggedContour, tolerance: f64) -> TaggedContour {
    let mut result = TaggedContour::default();
    let point = |index: usize| contour[index % contour.len()].0;
    for (index, &node) in contour.iter().enumerate().filter(|(_, node)| node.1 != PointRole::Handle)
    {
        result.push(node);
        if contour.get(index + 1).is_some_and(|next| next.1 == PointRole::Handle) {
            let curve = CubicBez::new(node.0, point(index + 1), point(index + 2), point(index + 3));
            let spline = curve.approx_spline(tolerance);
            let handles = match spline.as_ref().map(|spline| spline.points()) {
                Some([_, handles @ .., _]) => handles,
                _ => &[curve.p0.lerp(curve.p1, 0.75), curve.p3.lerp(curve.p2, 0.75)],
            };
            result.extend(handles.iter().map(|&handle| (handle, PointRole::Handle)));
        }
    }
    result
}

/// Moves every point to the grid, keeping the handles of a smooth node in line with it.
fn snap(contour: &mut TaggedContour) {
    let exact: TaggedContour = contour.iter().copied().collect();
    let count = contour.len();
    for (point, _) in contour.iter_mut() {
        *point = whole(point.to_vec2()).to_point();
    }
    for index in (0..count).filter(|&index| exact[index].1 == PointRole::Smooth) {
        let (node, arm) = (contour[index].0, |side: usize| exact[side].0 - exact[index].0);
        // A line's direction is fixed. Of two handles the shorter has fewer directions to offer.
        let mut sides = [(index + count - 1) % count, (index + 1) % count];
        let freedom = |side: usize| (exact[side].1 == PointRole::Handle, arm(side).hypot2());
        if freedom(sides[0]) > freedom(sides[1]) {
            sides.swap(0, 1);
        }
        let [lead, follower] = sides;
        // A quadratic's only handle serves two nodes, and is best left where their tangents meet.
        let movable = |side: usize| {
            let beyond = (2 * side + count - index) % count;
            exact[side].1 == PointRole::Handle && exact[beyond].1 == PointRole::Handle
        };
        if movable(lead) {
            let direction = arm(lead) - arm(follower);
            contour[lead].0 = node + in_line(direction, arm(lead).hypot());
        }
        let (ahead, onward) = (node - contour[lead].0, contour[follower].0 - node);
        if movable(follower) && ahead.cross(onward).abs() > UNSEEN_KINK * ahead.dot(onward) {
            contour[follower].0 = node + in_line(ahead, arm(follower).hypot());
        }
    }
}

/// A whole step of about `length` that points as nearly as it can along `direction`.
fn in_line(direction: Vec2, length: f64) -> Vec2 {
    let direction = direction / direction.hypot2().sqrt();
    let play = HANDLE_PLAY.min((length / 8.0) as i32);
    let steps = (-play..=play).map(|change| {
        let step = whole(direction * (length.max(1.0) + f64::from(change)));
        (step, f64::from(change.abs()) + KINK_COST * step.cross(direction).abs() / length.max(1.0))
    });
    steps.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(Vec2::ZERO, |(step, _)| step)
}

/// The nearest whole step, as [`Vec2::round`] gives it but without a call into the maths library.
fn whole(step: Vec2) -> Vec2 {
    let round = |value: f64| f64::from((value + 0.5_f64.next_down().copysign(value)) as i32);
    Vec2::new(round(step.x), round(step.y))
}
