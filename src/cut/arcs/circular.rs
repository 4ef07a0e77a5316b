//! A circular arc by its curvature, so that a line is the arc of curvature 0.

use std::f64::consts::FRAC_PI_2;

use kurbo::{BezPath, Point, Vec2};

use crate::numeric::geometry::angle;

/// Under this many radians, series replace the ratios whose terms cancel.
const SMALL_ANGLE: f64 = 1e-3;

/// An arc that turns by under this many radians is a line but for rounding, and its radius fits no file.
const STRAIGHT: f64 = 1e-6;

/// How far the cubic for a quarter turn strays, in radii. It falls with the sixth power of the turn.
const QUARTER_ERROR: f64 = 2.73e-4;

#[derive(Clone, Copy, Debug)]
pub(super) struct CircularArc {
    pub start: Point,
    /// The unit tangent at the start.
    pub tangent: Vec2,
    pub length: f64,
    /// Positive for a turn from x towards y.
    pub curvature: f64,
}

impl CircularArc {
    pub fn line(start: Point, end: Point) -> Self {
        let chord = end - start;
        Self { start, tangent: chord.normalize(), length: chord.hypot(), curvature: 0.0 }
    }

    /// The arc that leaves `start` along a unit tangent and ends at `end`.
    fn through(start: Point, tangent: Vec2, end: Point) -> Self {
        let half = angle(tangent, end - start);
        let length = start.distance(end) / sinc(half);
        Self { start, tangent, length, curvature: 2.0 * half / length }
    }

    /// Two tangent arcs with equal chords that join two points in the directions of unit tangents.
    pub fn biarc((start, leaving): (Point, Vec2), (end, arriving): (Point, Vec2)) -> [Self; 2] {
        let chord = end - start;
        let lean = (angle(chord, leaving) - angle(chord, arriving)) / 4.0;
        let joint = start + (chord + chord.turn_90() * lean.tan()) / 2.0;
        let first = Self::through(start, leaving, joint);
        [first, Self::through(joint, first.tangent_at(first.length), end)]
    }

    pub fn is_line(&self) -> bool {
        self.curvature == 0.0
    }

    /// The angle that it turns through.
    pub fn sweep(&self) -> f64 {
        self.curvature * self.length
    }

    pub fn point_at(&self, along: f64) -> Point {
        self.start + self.tangent_at(along / 2.0) * along * sinc(self.curvature * along / 2.0)
    }

    pub fn tangent_at(&self, along: f64) -> Vec2 {
        turned(self.tangent, self.curvature * along)
    }

    pub fn end(&self) -> Point {
        self.point_at(self.length)
    }

    /// The mean of its points.
    pub fn centroid(&self) -> Point {
        let (middle, half) = (self.length / 2.0, self.sweep() / 2.0);
        let depth = if half.abs() < SMALL_ANGLE { half / 6.0 } else { (1.0 - sinc(half)) / half };
        self.point_at(middle) + self.tangent_at(middle).turn_90() * middle * depth
    }

    /// How far along the whole circle the foot of a point lies, and how far the point is from it,
    /// positive on the side that a positive curvature turns to. The foot is taken within half a turn
    /// of the arc's middle.
    pub fn locate(&self, point: Point) -> (f64, f64) {
        let (middle, curvature) = (self.length / 2.0, self.curvature);
        let (tangent, offset) = (self.tangent_at(middle), point - self.point_at(middle));
        let (u, v) = (tangent.dot(offset), tangent.cross(offset));
        if self.is_line() {
            return (middle + u, v);
        }
        let (x, y) = (1.0 - curvature * v, curvature * u);
        let distance = (2.0 * v - curvature * offset.hypot2()) / (1.0 + (x * x + y * y).sqrt());
        (middle + y.atan2(x) / curvature, distance)
    }

    /// Appends a line, or equal cubics of at most a quarter turn each that keep within `accuracy`.
    /// They stop exactly at `end`.
    pub fn append_to(&self, path: &mut BezPath, end: Point, accuracy: f64) {
        if self.sweep().abs() < STRAIGHT {
            return path.line_to(end);
        }
        let quarters = (self.sweep().abs() / FRAC_PI_2 - SMALL_ANGLE).ceil().max(1.0);
        let excess = (QUARTER_ERROR / (self.curvature.abs() * accuracy)).powf(1.0 / 6.0);
        let count =
            quarters * (excess * self.sweep().abs() / (quarters * FRAC_PI_2)).ceil().max(1.0);
        let step = self.length / count;
        let handle = 4.0 / 3.0 * (self.curvature * step / 4.0).tan() / self.curvature;
        for index in 1..=count as usize {
            let (from, to) = (step * (index - 1) as f64, step * index as f64);
            let node = if index == count as usize { end } else { self.point_at(to) };
            let leaving = self.point_at(from) + self.tangent_at(from) * handle;
            path.curve_to(leaving, node - self.tangent_at(to) * handle, node);
        }
    }
}

pub(super) fn turned(vector: Vec2, radians: f64) -> Vec2 {
    let (sin, cos) = radians.sin_cos();
    vector * cos + vector.turn_90() * sin
}

fn sinc(x: f64) -> f64 {
    if x.abs() < SMALL_ANGLE { 1.0 - x * x / 6.0 } else { x.sin() / x }
}
