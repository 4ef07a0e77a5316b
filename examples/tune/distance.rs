//! The distance between two outlines that lie close, many times quicker than by a full search.

use punchcut::kurbo::{BezPath, Line, ParamCurveNearest, Point};

use crate::common::measure::pieces;

/// A point is measured from every so many pieces, which are a quarter of a pixel long at most.
const STRIDE: usize = 4;

/// A piece that is this near, in pixels, and nearer than those beside it, counts as the nearest.
const NEAR: f64 = 0.6;

/// The mean and the largest distance between two outlines, measured both ways.
pub fn distance(a: &BezPath, b: &BezPath) -> (f64, f64) {
    let [a, b] = [a, b].map(|path| path.segments().map(|part| pieces(&part)).collect::<Vec<_>>());
    let (mut sum, mut length, mut most) = (0.0, 0.0, 0.0_f64);
    for (from, to) in [(&a, b.concat()), (&b, a.concat())] {
        let mut index = 0;
        for group in from.iter().flat_map(|segment| segment.chunks(STRIDE)) {
            let (point, away) = (group[0].p0, |k: usize| away(&to[k], group[0].p0));
            index = descend(&to, index, point);
            if away(index) > NEAR {
                let start = |k: &usize| to[*k].p0.distance_squared(point);
                let coarse = (0..to.len()).step_by(STRIDE);
                let best = coarse.min_by(|a, b| start(a).total_cmp(&start(b))).unwrap_or(index);
                let other = descend(&to, best, point);
                index = if away(other) < away(index) { other } else { index };
            }
            let step = (group[group.len() - 1].p1 - point).length();
            (sum, length, most) = (sum + away(index) * step, length + step, most.max(away(index)));
        }
    }
    (sum / length, most)
}

fn away(line: &Line, point: Point) -> f64 {
    line.nearest(point, 0.0).distance_sq.sqrt()
}

/// Steps along the lines, either way, for as long as one of the next two is nearer to a point.
fn descend(lines: &[Line], mut index: usize, point: Point) -> usize {
    let mut least = away(&lines[index], point);
    for step in [1, lines.len() - 1] {
        while let Some((next, distance)) = [1, 2]
            .into_iter()
            .map(|k| (index + k * step) % lines.len())
            .map(|next| (next, away(&lines[next], point)))
            .find(|&(_, distance)| distance < least)
        {
            (index, least) = (next, distance);
        }
    }
    index
}
