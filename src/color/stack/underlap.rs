//! Draws the hidden edge of a shape: a few lines that run under the shapes above it.

use kurbo::{
    BezPath, Line, ParamCurve, ParamCurveArclen, ParamCurveNearest, PathSeg, Point, Shape, Vec2,
};

use crate::image::sample;
use crate::watch;

/// How far the edge tries to lie beyond the border, in pixels. Deeper takes fewer lines.
const DEPTHS: [f64; 6] = [8.0, 5.0, 3.0, 2.0, 1.4, 0.9];

/// The depth under a shape too thin for any of those.
const LEAST_DEPTH: f64 = 0.4;

/// The share of its depth by which a line may cut past a point.
const SLACK: f64 = 0.65;

/// Pixels of border between the points that are tried.
const SPACING: f64 = 1.5;

/// The most points that one line passes, which keeps the cost linear.
const MOST_PASSED: usize = 512;

/// Pixels that a short cut keeps between itself and anything that shows.
const CLEARANCE: f64 = 2.0;

/// The least slope at which a short cut leaves an end of the border.
const TAPER: f64 = 0.15;

/// The largest area in square pixels that is searched to save a corner.
const MOST_SWEPT: f64 = 20_000.0;

/// The cosine of the least turn at which a corner under a thin shape needs a point of its own.
const CONVEX: f64 = 0.8;

/// Pixels by which the lines may cut into the shape unseen.
const CUT: f64 = 0.05;

/// The most points at which that is checked, which keeps the cost linear.
const MOST_MARKS: usize = 128;

/// Lines to the left of a border, from its start to its end unless it is `closed`. They keep to
/// the pixels that are `covered`.
pub(super) fn underlap(
    border: &[PathSeg],
    closed: bool,
    covered: impl Fn(i32, i32) -> bool,
) -> Vec<PathSeg> {
    watch::check();
    if border.is_empty() {
        return Vec::new();
    }
    let hidden = Hidden { border, closed, covered };
    // In a knot of small shapes, bold lines may cut a piece off this one.
    let deep = hidden.corners(&DEPTHS);
    let bold = [hidden.short_cuts(&deep), deep]
        .into_iter()
        .chain(std::iter::once_with(|| hidden.corners(&DEPTHS[4..])));
    let sound = bold.map(|corners| lines(&corners)).find(|lines| !hidden.cuts_off(lines));
    sound.unwrap_or_else(|| lines(&hidden.corners(&[])))
}

struct Hidden<'a, F> {
    border: &'a [PathSeg],
    closed: bool,
    covered: F,
}

impl<F: Fn(i32, i32) -> bool> Hidden<'_, F> {
    fn is_covered(&self, at: Point) -> bool {
        (self.covered)(at.x.floor() as i32, at.y.floor() as i32)
    }

    /// Whether a disc is all covered. One that touches the border then holds no part of any other border.
    fn fits(&self, centre: Point, depth: f64) -> bool {
        let count = (4.0 * depth) as usize + 3;
        let turn = Vec2::from_angle(std::f64::consts::TAU / count as f64);
        let rim = std::iter::successors(Some(Vec2::new(depth - 0.75, 0.0)), |out| {
            Some(out.rotate_scale(turn))
        });
        self.is_covered(centre)
            && rim
                .take(count)
                .all(|out| self.is_covered(centre + out * 0.5) && self.is_covered(centre + out))
    }

    fn ends(&self) -> [Point; 2] {
        [self.border[0].start(), self.border[self.border.len() - 1].end()]
    }

    /// Points beside the border, at the first of some `depths` that fits, each with its slack.
    fn beside(&self, depths: &[f64]) -> Vec<(Point, f64)> {
        let mut points = vec![(self.ends()[0], 0.0)];
        for (segment, before) in
            self.border.iter().zip([None].into_iter().chain(self.border.iter().map(Some)))
        {
            let lefts = before.map(|before| [left_at(before, 1.0), left_at(segment, 0.0)]);
            let mut tip = lefts.filter(|[a, b]| a.cross(*b) > 0.0 && a.dot(*b) < CONVEX);
            for (at, left) in stations(segment) {
                let depth =
                    depths.iter().copied().find(|&depth| self.fits(at + left * depth, depth));
                let depth = depth.unwrap_or(LEAST_DEPTH);
                if let Some([a, b]) = tip.take().filter(|_| depth < SPACING) {
                    points.push((
                        segment.start() + (a + b) * (depth / (a + b).length().max(1e-12)),
                        SLACK * depth,
                    ));
                }
                points.push((at + left * depth, SLACK * depth));
            }
        }
        points.push((self.ends()[1], 0.0));
        if self.closed {
            let end = points.len() - 1;
            (points[0], points[end]) = (points[1], points[1]);
        }
        points
    }

    /// The corners of few lines that pass close to the points beside the border.
    fn corners(&self, depths: &[f64]) -> Vec<Point> {
        let points = self.beside(depths);
        let (mut corners, mut from) = (vec![points[0].0], 0);
        while from + 1 < points.len() {
            let passes = |&to: &usize| {
                let line = Line::new(points[from].0, points[to].0);
                points[from + 1..to]
                    .iter()
                    .all(|&(at, slack)| line.nearest(at, 0.0).distance_sq <= slack * slack)
            };
            from = (from + 1..points.len().min(from + MOST_PASSED))
                .take_while(passes)
                .last()
                .unwrap_or(from + 1);
            corners.push(points[from].0);
        }
        corners
    }

    /// Some corners without those that a line under the cover can spare.
    fn short_cuts(&self, corners: &[Point]) -> Vec<Point> {
        let ends = self.ends();
        let room = |at: Point| {
            if self.closed {
                f64::MAX
            } else {
                at.distance_squared(ends[0]).min(at.distance_squared(ends[1])).sqrt()
            }
        };
        // A line may only come near the border where it starts or ends on it.
        let is_clear = |at: Point| {
            room(at) < 2.0
                || self.fits(at, (0.75 + TAPER * (room(at) - 4.0)).clamp(0.75, CLEARANCE))
        };
        let is_spare = |a: Point, b: Point, c: Point| {
            a.distance(b).max(a.distance(c)) * b.distance(c) < MOST_SWEPT
                && along(a, c).all(is_clear)
                && along(b, c)
                    .all(|to| along(a, to).all(|at| self.is_covered(at) || room(at) < 2.0))
        };
        let mut kept: Vec<Point> = Vec::new();
        for (i, &corner) in corners.iter().enumerate() {
            while let [.., a, b] = kept[..]
                && kept.len() + corners.len() - i > (if self.closed { 4 } else { 3 })
                && is_spare(a, b, corner)
            {
                kept.pop();
            }
            kept.push(corner);
        }
        kept
    }

    /// Whether some `lines` in place of the border would take anything on its right out of the shape.
    fn cuts_off(&self, lines: &[PathSeg]) -> bool {
        let marks: Vec<Point> =
            self.border.iter().flat_map(stations).map(|(at, left)| at - left * CUT).collect();
        let back = self.border.iter().rev().map(PathSeg::reverse);
        let between = BezPath::from_path_segments(lines.iter().copied().chain(back));
        sample(marks.len(), MOST_MARKS).any(|k| between.winding(marks[k]) < 0)
    }
}

fn lines(corners: &[Point]) -> Vec<PathSeg> {
    corners.windows(2).map(|pair| PathSeg::Line(Line::new(pair[0], pair[1]))).collect()
}

/// Points along a segment, each with the unit vector to its left.
fn stations(segment: &PathSeg) -> impl Iterator<Item = (Point, Vec2)> {
    let count = (segment.arclen(0.1) / SPACING).ceil().max(1.0);
    let places = (0..count as usize).map(move |i| (i as f64 + 0.5) / count);
    places.map(|t| (segment.eval(t), left_at(segment, t)))
}

fn left_at(segment: &PathSeg, t: f64) -> Vec2 {
    let ahead = segment.eval(t + 0.01) - segment.eval(t - 0.01);
    Vec2::new(ahead.y, -ahead.x) / ahead.length().max(1e-12)
}

/// Points at most a pixel apart on a line.
fn along(from: Point, to: Point) -> impl Iterator<Item = Point> {
    let steps = from.distance(to).ceil().max(1.0);
    (1..=steps as usize).map(move |i| from.lerp(to, i as f64 / steps))
}
