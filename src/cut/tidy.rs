//! Takes out the nodes that offsets and crossings leave in a contour.

use kurbo::simplify::SimplifyBezPath;
use kurbo::{BezPath, Line, ParamCurve, ParamCurveNearest, PathEl, PathSeg, Point, fit_to_cubic};

use crate::numeric::geometry::{SMOOTH, angle, ending_at, hull, starting_at, tangents};
use crate::watch;

/// A tangent within this many radians of an axis is at an extremum, where a node belongs.
const AXIS_ALIGNED: f64 = 1e-4;

/// The most pieces that become one curve, which bounds the work.
const MAX_PIECES: usize = 16;

/// A closed contour of the segments that are longer than `least`, if there are any.
pub(super) fn contour(mut segments: Vec<PathSeg>, least: f64) -> Option<BezPath> {
    segments.retain(|segment| hull(&segment.to_cubic()).size().max_side() > least);
    for before in 0..segments.len() {
        let after = (before + 1) % segments.len();
        // A curve gives way, so that a line keeps its course.
        if matches!(segments[before], PathSeg::Line(_)) {
            segments[after] = starting_at(segments[after], segments[before].end());
        } else {
            segments[before] = ending_at(segments[before], segments[after].start());
        }
    }
    let start = PathEl::MoveTo(segments.first()?.start());
    Some(
        [start]
            .into_iter()
            .chain(segments.iter().map(PathSeg::as_path_el))
            .chain([PathEl::ClosePath])
            .collect(),
    )
}

/// A closed contour with one segment for each run that it can follow to within `accuracy`.
pub(super) fn with_fewer_nodes(path: &BezPath, accuracy: f64) -> BezPath {
    let mut segments: Vec<PathSeg> = path.segments().collect();
    let count = segments.len();
    let first =
        (0..count).find(|&at| !may_join(&segments[(at + count - 1) % count], &segments[at]));
    segments.rotate_left(first.unwrap_or(0));

    let mut joined = Vec::new();
    for mut run in segments.chunk_by(may_join) {
        while let [first, ..] = *run {
            let longer = (2..=run.len())
                .map_while(|count| Some((count, one_segment(&run[..count], accuracy)?)));
            let (count, segment) = longer.last().unwrap_or((1, first));
            joined.push(segment);
            run = &run[count..];
        }
    }
    contour(joined, 0.0).unwrap_or_default()
}

fn is_along(line: Line, points: impl IntoIterator<Item = Point>, within: f64) -> bool {
    points.into_iter().all(|point| line.nearest(point, within).distance_sq <= within * within)
}

/// Whether two lines or two curves meet smoothly, the curves elsewhere than at an extremum.
fn may_join(before: &PathSeg, after: &PathSeg) -> bool {
    let (arriving, leaving) = (tangents(before)[1], tangents(after)[0]);
    angle(arriving, leaving).abs() <= SMOOTH
        && match (before, after) {
            (PathSeg::Line(_), PathSeg::Line(_)) => true,
            (PathSeg::Line(_), _) | (_, PathSeg::Line(_)) => false,
            _ => leaving.x.abs().min(leaving.y.abs()) > AXIS_ALIGNED,
        }
}

/// One segment for a run of lines or of curves, if there is one within `accuracy`.
fn one_segment(run: &[PathSeg], accuracy: f64) -> Option<PathSeg> {
    watch::check();
    let chord = Line::new(run[0].start(), run[run.len() - 1].end());
    if run.len() > MAX_PIECES {
        None
    } else if matches!(run[0], PathSeg::Line(_)) {
        is_along(chord, run.iter().map(PathSeg::end), accuracy).then_some(chord.into())
    } else {
        let source = SimplifyBezPath::new(BezPath::from_path_segments(run.iter().copied()));
        fit_to_cubic(&source, 0.0..1.0, accuracy).map(|(curve, _)| curve.into())
    }
}
