//! Draws an outline as the scanner would have seen it without blur.

use kurbo::{BezPath, Line, PathEl, Point, Vec2};

use super::patch::{Frame, Patch};
use crate::numeric::raster::sweep;
use crate::watch;

/// How far the sides may stray from the curves, in pixels.
const FLATNESS: f64 = 0.01;

/// The longest piece of edge that is given to the pixels around its middle, in pixels.
const PIECE: f64 = 0.5;

/// An outline as a polygon, in the pixels of a frame.
pub(super) struct Polygon {
    sides: Vec<Line>,
    frame: Frame,
}

impl Polygon {
    pub fn of(path: &BezPath, frame: Frame) -> Self {
        watch::check();
        let (origin, far) = (
            Vec2::new(frame.left.into(), frame.top.into()),
            Vec2::new(frame.width() as f64, frame.height() as f64),
        );
        let inside = |at: Point| {
            Point::new(
                (at.x - origin.x).min(far.x - 1.51).max(0.5),
                (at.y - origin.y).min(far.y - 1.51).max(0.5),
            )
        };
        let (mut sides, mut start, mut from) = (Vec::new(), Point::ZERO, Point::ZERO);
        kurbo::flatten(path, FLATNESS, |element| {
            let to = element.end_point().map_or(start, inside);
            match element {
                PathEl::MoveTo(_) => start = to,
                _ => sides.push(Line::new(from, to)),
            }
            from = to;
        });
        Self { sides, frame }
    }

    /// The share of each pixel that it covers.
    pub fn coverage(&self) -> Patch {
        let width = self.frame.width();
        let mut changes = vec![0.0; width * self.frame.height()];
        self.sides.iter().for_each(|side| sweep(&mut changes, width, side.p0, side.p1));
        let sums = changes.iter().scan(0.0, |sum: &mut f64, change| {
            *sum += change;
            Some(sum.abs().min(1.0) as f32)
        });
        Patch { frame: self.frame, values: sums.collect() }
    }

    /// The length of edge at each pixel, which is how its coverage changes as the outline grows.
    pub fn edge(&self) -> Patch {
        let (mut edge, width) = (Patch::new(self.frame), self.frame.width());
        for side in &self.sides {
            let length = side.p0.distance(side.p1);
            let pieces = (length / PIECE).ceil();
            for k in 0..pieces as usize {
                let at = side.p0.lerp(side.p1, (k as f64 + 0.5) / pieces) - Vec2::new(0.5, 0.5);
                let (first, (x, y)) =
                    (at.y as usize * width + at.x as usize, (at.x.fract(), at.y.fract()));
                let shares = [
                    (0, (1.0 - x) * (1.0 - y)),
                    (1, x * (1.0 - y)),
                    (width, (1.0 - x) * y),
                    (width + 1, x * y),
                ];
                shares.into_iter().for_each(|(step, share)| {
                    edge.values[first + step] += (share * length / pieces) as f32
                });
            }
        }
        edge
    }
}
