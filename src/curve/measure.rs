//! What every method gives: a path, and how far the points lie from it.

use kurbo::{BezPath, ParamCurve, PathSeg, Point, Rect};
use rayon::prelude::*;

use super::data::Frame;
use crate::numeric::geometry::{foot, hull, mapped};

/// A point's distance is sought on this many segments either side of its own. That is the whole of
/// a usual path, and it keeps the cost of a long one linear.
const REACH: usize = 64;

/// A curve through or near some points.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Curve {
    /// One run of lines and cubics, in the points' own coordinates.
    pub path: BezPath,
    /// The number of lines and cubics in `path`.
    pub segments: usize,
    /// Where the method's own pieces meet, and the ends of an open curve. A spiral, an implicit
    /// cubic or a polynomial may take several segments of `path` from one knot to the next.
    pub knots: Vec<Point>,
    /// For each point, the nearest point of `path` within 64 segments of its own.
    pub nearest: Vec<Point>,
    /// The root mean square of the distances from the points to `nearest`.
    pub rms: f64,
    /// The largest of those distances.
    pub max: f64,
}

/// A curve in local coordinates, before it is measured.
pub(super) struct Draft {
    pub segments: Vec<PathSeg>,
    pub knots: Vec<Point>,
    pub closed: bool,
}

impl Draft {
    /// Takes the curve to the caller's coordinates, and measures it as it is there, after rounding.
    /// `own` gives the segment to which each of the `given` points belongs.
    pub fn finish(
        mut self,
        frame: &Frame,
        given: &[Point],
        own: impl Fn(usize) -> usize + Sync,
    ) -> Curve {
        let outward = frame.outward();
        let mut path = BezPath::new();
        for segment in &mut self.segments {
            let outer = outward * *segment;
            if path.elements().is_empty() {
                path.move_to(outer.start());
            }
            path.push(outer.as_path_el());
            *segment = mapped(outer, |point| frame.local(point));
        }
        if self.closed {
            path.close_path();
        }

        let boxes: Vec<Rect> = self.segments.iter().map(|part| hull(&part.to_cubic())).collect();
        let (nearest, squares): (Vec<Point>, Vec<f64>) = (given.par_iter().enumerate())
            .with_min_len(1024)
            .map(|(index, &point)| {
                let point = frame.local(point);
                let foot = self.foot(&boxes, point, own(index).min(boxes.len() - 1));
                (outward * foot, foot.distance_squared(point))
            })
            .unzip();
        Curve {
            path,
            segments: self.segments.len(),
            knots: self.knots.iter().map(|&knot| outward * knot).collect(),
            nearest,
            rms: frame.unit * (squares.iter().sum::<f64>() / squares.len() as f64).sqrt(),
            max: frame.unit * squares.into_iter().fold(0.0, f64::max).sqrt(),
        }
    }

    fn foot(&self, boxes: &[Rect], point: Point, own: usize) -> Point {
        let count = boxes.len();
        let mut best = foot(&self.segments[own], point);
        let mut square = best.distance_squared(point);
        for step in 1..=REACH.min(count / 2) {
            if square == 0.0 {
                break;
            }
            for index in [own + step, own + count - step] {
                let index = if index < count { index } else { index - count };
                if box_distance_squared(&boxes[index], point) < square {
                    let found = foot(&self.segments[index], point);
                    if found.distance_squared(point) < square {
                        (best, square) = (found, found.distance_squared(point));
                    }
                }
            }
        }
        best
    }
}

/// Whether some one of `segments` passes within `distance` of `point`.
pub(super) fn is_within(segments: &[PathSeg], point: Point, distance: f64) -> bool {
    let square = distance * distance;
    segments.iter().any(|segment| {
        box_distance_squared(&hull(&segment.to_cubic()), point) <= square
            && foot(segment, point).distance_squared(point) <= square
    })
}

fn box_distance_squared(rect: &Rect, point: Point) -> f64 {
    let x = (rect.x0 - point.x).max(point.x - rect.x1).max(0.0);
    let y = (rect.y0 - point.y).max(point.y - rect.y1).max(0.0);
    x * x + y * y
}
