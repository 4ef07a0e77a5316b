//! Thin lines, seen in cross-sections along where they are expected.

use std::ops::Range;

use kurbo::{Line, Point, Vec2};

use crate::image::quantile;

/// Stretches of a line that each give a cross-section. A letter lies on few of them.
pub(super) const STATIONS: usize = 12;

/// Points along a stretch that make its cross-section.
const POINTS: usize = 7;

/// The share of those points that are lighter than the cross-section. Over half, so that a dashed
/// line counts as whole.
const LIGHTER: f32 = 0.67;

/// Pixels between the values of a cross-section.
pub(super) const STEP: f64 = 0.5;

/// The surroundings of a line, measured along it from its start and across it to its right.
#[derive(Clone, Copy)]
pub(super) struct Strip {
    start: Point,
    along: Vec2,
    pub length: f64,
    /// Values of a cross-section on each side of the line.
    steps: usize,
}

/// Where a line crosses a cross-section.
pub(super) struct Ridge {
    /// Its middle, in pixels across the strip.
    pub offset: f64,
    /// How much darker it is than the paper beside it, as a share of the light.
    pub height: f32,
    /// The values of the cross-section that have over half that height.
    pub span: Range<usize>,
}

impl Strip {
    /// The strip within `reach` pixels of a line.
    pub fn new(line: Line, reach: f64) -> Self {
        let (along, steps) = ((line.p1 - line.p0).normalize(), (reach / STEP).ceil() as usize);
        Self { start: line.p0, along, length: line.length(), steps }
    }

    pub fn reach(&self) -> f64 {
        self.steps as f64 * STEP
    }

    pub fn point(&self, along: f64, across: f64) -> Point {
        self.start + along * self.along + across * self.along.turn_90()
    }

    /// How far along and across the strip a point lies.
    pub fn place(&self, point: Point) -> (f64, f64) {
        (self.along.dot(point - self.start), self.along.cross(point - self.start))
    }

    /// How far along the strip the middle of a station lies.
    pub fn station(&self, index: usize) -> f64 {
        self.length * (index as f64 + 0.5) / STATIONS as f64
    }

    /// How far across the strip a value of a cross-section lies.
    pub fn offset(&self, index: usize) -> f64 {
        index as f64 * STEP - self.reach()
    }

    /// The cross-section at a station, about a middle that lies `shift` pixels across.
    pub fn section(&self, station: usize, shift: f64, depth: impl Fn(Point) -> f32) -> Vec<f32> {
        let spacing = self.length / (STATIONS * POINTS) as f64;
        let value = |index| {
            let along = |k: usize| ((station * POINTS + k) as f64 + 0.5) * spacing;
            let points = (0..POINTS).map(|k| self.point(along(k), shift + self.offset(index)));
            quantile(points.map(&depth), LIGHTER).unwrap_or(0.0)
        };
        (0..=2 * self.steps).map(value).collect()
    }

    /// The ridges of a cross-section that are over `least` high.
    pub fn ridges(&self, section: &[f32], least: f32) -> Vec<Ridge> {
        let floor = quantile(section, 0.2).unwrap_or(0.0);
        let ridge = |top: usize| {
            let height = section[top] - floor;
            let is_low = |&index: &usize| section[index] - floor < height / 2.0;
            let span = (0..top).rfind(is_low)? + 1..(top..section.len()).find(is_low)?;
            // Of equal values the first is the top.
            let is_top =
                |i: usize| section[i] < section[top] || section[i] == section[top] && i >= top;
            span.clone().all(is_top).then(|| {
                let weight = |index: usize| f64::from(section[index] - floor - height / 2.0);
                let moment: f64 = span.clone().map(|i| weight(i) * self.offset(i)).sum();
                Ridge { offset: moment / span.clone().map(weight).sum::<f64>(), height, span }
            })
        };
        (0..section.len()).filter(|&top| section[top] > floor + least).filter_map(ridge).collect()
    }
}

/// The ridge that lies nearest to the middle of its strip.
pub(super) fn nearest(ridges: Vec<Ridge>) -> Option<Ridge> {
    ridges.into_iter().min_by(|a, b| a.offset.abs().total_cmp(&b.offset.abs()))
}
