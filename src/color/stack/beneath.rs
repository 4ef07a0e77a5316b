//! Guesses how an edge goes on where another shape covers it.

use kurbo::{
    CubicBez, Line, ParamCurve, ParamCurveArclen, ParamCurveNearest, PathSeg, Point, Vec2,
};

use crate::numeric::geometry::angle;

/// Radians within which two edges lie along one line.
const STRAIGHT: f64 = 0.03;

/// The ends of an arc make equal angles with its chord. They may differ by so many radians, and by so much
/// more for each radian that it turns.
const LOPSIDED: (f64, f64) = (0.08, 0.12);

/// The most that a hidden arc turns, in radians: a little over half a circle.
const MOST_TURN: f64 = 3.5;

/// The factor within which a hidden arc bends as the edges on both sides of it do.
const ALIKE: f64 = 2.0;

/// The least turn in radians at a hidden corner, and the most.
const CORNER: (f64, f64) = (0.5, 2.4);

/// Pixels within which a node lies on the line between its neighbours.
const IN_LINE: f64 = 0.02;

/// Pixels from an end of a hidden edge within which it is as good as on the border.
const END: f64 = 2.5;

/// The edge from the end of `before` to the start of `after`, if they are plainly one line, one arc, or two
/// sides of one corner. It is at most `longest` pixels from end to end.
pub(super) fn continuation(before: PathSeg, after: PathSeg, longest: f64) -> Option<Vec<PathSeg>> {
    let (from, to) = (before.end(), after.start());
    let (chord, leaves, arrives) = (to - from, -heading(before.reverse()), heading(after));
    let (first, second) = (angle(leaves, chord), angle(chord, arrives));
    let turn = first + second;
    let are_lines = matches!((before, after), (PathSeg::Line(_), PathSeg::Line(_)));
    if !(1.0..=longest).contains(&chord.length()) || !turn.is_finite() {
        None
    } else if first.abs().max(second.abs()) < STRAIGHT {
        Some(vec![Line::new(from, to).into()])
    } else if are_lines {
        let apex = from + leaves * (chord.cross(arrives) / leaves.cross(arrives));
        let is_corner = first * second > 0.0 && (CORNER.0..CORNER.1).contains(&turn.abs());
        is_corner.then(|| vec![Line::new(from, apex).into(), Line::new(apex, to).into()])
    } else {
        let curvature = 2.0 * (0.5 * turn).sin() / chord.length();
        let bends_alike = |segment: PathSeg| {
            let own = angle(heading(segment), -heading(segment.reverse())) / segment.arclen(0.1);
            (1.0 / ALIKE..ALIKE).contains(&(own / curvature))
        };
        let is_arc =
            (first - second).abs() < LOPSIDED.0 + LOPSIDED.1 * turn.abs() && turn.abs() < MOST_TURN;
        (is_arc && bends_alike(before) && bends_alike(after))
            .then(|| arc([from, to], [leaves, arrives], turn))
    }
}

/// The unit tangent at the start of a segment.
fn heading(segment: PathSeg) -> Vec2 {
    (segment.eval(1e-4) - segment.start()).normalize()
}

/// An arc with these ends and tangents, as a cubic for up to about a quarter of a circle and as two beyond.
fn arc([from, to]: [Point; 2], [leaves, arrives]: [Vec2; 2], turn: f64) -> Vec<PathSeg> {
    let chord = to - from;
    if turn.abs() > 0.5 * MOST_TURN {
        let middle = from.midpoint(to) - chord.turn_90() * (0.5 * (0.25 * turn).tan());
        let halves = [
            ([from, middle], [leaves, chord.normalize()]),
            ([middle, to], [chord.normalize(), arrives]),
        ];
        return halves
            .into_iter()
            .flat_map(|(ends, tangents)| arc(ends, tangents, 0.5 * turn))
            .collect();
    }
    let handle = chord.length() / (3.0 * (0.25 * turn).cos().powi(2));
    vec![CubicBez::new(from, from + leaves * handle, to - arrives * handle, to).into()]
}

/// Whether an edge runs under `covered` pixels, clear of all that shows.
pub(super) fn is_hidden(edge: &[PathSeg], covered: impl Fn(i32, i32) -> bool) -> bool {
    let points = polygon(edge);
    let ends = [edge[0].start(), edge[edge.len() - 1].end()];
    points.iter().all(|at| {
        let room = at.distance(ends[0]).min(at.distance(ends[1]));
        let clearance = (0.25 * (room - END)).clamp(0.0, 1.0);
        let around = [(-1.0, 0.0), (1.0, 0.0), (0.0, -1.0), (0.0, 1.0)]
            .map(|step| *at + Vec2::from(step) * clearance);
        room < 0.4 * END
            || around.iter().all(|at| covered(at.x.floor() as i32, at.y.floor() as i32))
    })
}

/// Whether all pixels that some segments enclose pass a test, but for those at their `corners`.
pub(super) fn encloses_only(
    segments: &[PathSeg],
    corners: &[Point],
    test: impl Fn(i32, i32) -> bool,
) -> bool {
    let points = polygon(segments);
    let mut crossings: Vec<(i32, f64)> = Vec::new();
    for (from, to) in points.iter().zip(points.iter().cycle().skip(1)) {
        let rows = (from.y.min(to.y) - 0.5).ceil() as i32..(from.y.max(to.y) - 0.5).ceil() as i32;
        crossings.extend(
            rows.map(|y| (y, from.lerp(*to, (f64::from(y) + 0.5 - from.y) / (to.y - from.y)).x)),
        );
    }
    crossings.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    crossings.as_chunks().0.iter().all(|&[(y, left), (_, right)]| {
        let is_at_corner = |x: i32| {
            corners
                .iter()
                .any(|at| at.distance((f64::from(x) + 0.5, f64::from(y) + 0.5).into()) < END)
        };
        ((left - 0.5).ceil() as i32..(right - 0.5).ceil() as i32)
            .all(|x| test(x, y) || is_at_corner(x))
    })
}

/// Points about a pixel apart along some segments.
fn polygon(segments: &[PathSeg]) -> Vec<Point> {
    let along = |segment: &PathSeg| {
        let (segment, count) = (*segment, segment.arclen(0.5).ceil().max(1.0));
        (0..count as usize).map(move |k| segment.eval(k as f64 / count))
    };
    segments.iter().flat_map(along).collect()
}

/// The segments of a ring, with each line that only goes on from the one before joined to it.
pub(super) fn straightened(mut segments: Vec<PathSeg>) -> Vec<PathSeg> {
    let joined = |first: PathSeg, second: PathSeg| match (first, second) {
        (PathSeg::Line(a), PathSeg::Line(b)) => {
            let whole = Line::new(a.p0, b.p1);
            (whole.nearest(a.p1, 0.0).distance_sq < IN_LINE * IN_LINE)
                .then_some(PathSeg::Line(whole))
        }
        _ => None,
    };
    segments.dedup_by(|next, kept| joined(*kept, *next).map(|whole| *kept = whole).is_some());
    if let [first, _, _, .., last] = segments[..]
        && let Some(whole) = joined(last, first)
    {
        segments[0] = whole;
        segments.pop();
    }
    segments
}
