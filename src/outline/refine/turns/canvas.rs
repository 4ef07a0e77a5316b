//! How an outline, drawn with exact coverage, differs from the pixels around it.

use kurbo::{CubicBez, Line, ParamCurve, Point, Rect, Vec2};

use super::optics::Optics;
use crate::contour::Sample;
use crate::fit::model::TurnCosts;
use crate::ink::Ink;
use crate::numeric::geometry::{chords, hull};
use crate::numeric::raster::sweep;

/// The length in pixels of the bits into which an outline is cut.
const STEP: f64 = 0.75;

/// The coverage from which a pixel is part of a shape.
const TOUCHED: f64 = 0.02;

/// The coverage of a canvas's pixels in the image.
pub(super) struct OwnLevels {
    all: Vec<f64>,
    /// Without that of other shapes.
    own: Vec<f64>,
}

/// The pixels around a shape, and how the shape differs from them.
pub(super) struct Canvas {
    origin: Vec2,
    width: usize,
    height: usize,
    /// Each pixel's coverage in the image, less that by the outline.
    lacking: Vec<f64>,
    /// The length of outline that each pixel holds.
    lengths: Vec<f64>,
}

impl Canvas {
    /// The pixels within whole-numbered `bounds`, with nothing drawn.
    pub fn new(ink: &Ink, bounds: Rect) -> Self {
        let (width, height) = (bounds.width() as usize, bounds.height() as usize);
        let (origin, mut lacking) = (bounds.origin().to_vec2(), vec![0.0; width * height]);
        for (y, row) in (origin.y as i32..).zip(lacking.chunks_mut(width)) {
            for (x, value) in (origin.x as i32..).zip(row) {
                *value = f64::from(ink.level(x, y)) / 255.0;
            }
        }
        Self { origin, width, height, lacking, lengths: vec![0.0; width * height] }
    }

    /// The canvas with more of the outline drawn. It tells what the pixels lack once all is there.
    pub fn with<'a>(&self, lines: impl IntoIterator<Item = &'a Line>) -> Self {
        let (lacking, lengths) = (vec![0.0; self.lacking.len()], self.lengths.clone());
        let mut canvas = Self { lacking, lengths, ..*self };
        for line in lines {
            let (from, to) = (self.inside(line.p0), self.inside(line.p1));
            sweep(&mut canvas.lacking, self.width, from, to);
            let length = (to - from).length();
            for (pixel, share) in self.shares(from.midpoint(to)) {
                canvas.lengths[pixel] += share * length;
            }
        }
        for (row, before) in
            canvas.lacking.chunks_mut(self.width).zip(self.lacking.chunks(self.width))
        {
            let mut covered = 0.0;
            for (value, before) in row.iter_mut().zip(before) {
                covered += *value;
                *value = before - covered;
            }
        }
        canvas
    }

    /// The pixels of a blank canvas, less the ink of other shapes: all that is not within a pixel of
    /// what is `drawn` on it.
    pub fn own_levels(&self, drawn: &Self) -> OwnLevels {
        let (width, height) = (self.width, self.height);
        let mut own = vec![0.0; width * height];
        for (x, y) in (0..height).flat_map(|y| (0..width).map(move |x| (x, y))) {
            if self.lacking[y * width + x] - drawn.lacking[y * width + x] > TOUCHED {
                for y in y.saturating_sub(1)..height.min(y + 2) {
                    let row = y * width + x.saturating_sub(1)..y * width + width.min(x + 2);
                    own[row.clone()].copy_from_slice(&self.lacking[row]);
                }
            }
        }
        OwnLevels { all: self.lacking.clone(), own }
    }

    /// What the pixels lack once all the outline is drawn, as some optics show it.
    pub fn through(mut self, optics: Option<&(&Optics, OwnLevels)>) -> Self {
        if let Some((optics, OwnLevels { all, own })) = optics {
            self.lacking.iter_mut().zip(all).for_each(|(value, level)| *value = level - *value);
            optics.expose(&mut self.lacking, self.width);
            self.lacking.iter_mut().zip(own).for_each(|(value, level)| *value = level - *value);
            optics.lens.spread(&mut self.lacking, self.width);
        }
        self
    }

    /// Takes what the pixels lack back through the optics, to the outline that is to move.
    pub fn back_through(mut self, optics: Option<&(&Optics, OwnLevels)>) -> Self {
        if let Some((optics, _)) = optics {
            optics.lens.spread(&mut self.lacking, self.width);
            optics.lens.spread(&mut self.lengths, self.width);
            optics.lens.spread(&mut self.lengths, self.width);
        }
        self
    }

    /// A point in the canvas's own pixels, kept clear of its border.
    fn inside(&self, point: Point) -> Point {
        let (width, height) = (self.width as f64, self.height as f64);
        let point = point - self.origin;
        Point::new(point.x.max(0.5).min(width - 1.01), point.y.max(0.5).min(height - 1.01))
    }

    /// The four pixels around an inside point, each with its share of it. Both sides of a pixel's border
    /// have one, so that an outline can be drawn across it.
    fn shares(&self, point: Point) -> [(usize, f64); 4] {
        let Point { x, y } = point - Vec2::new(0.5, 0.5);
        let (u, v) = (x - f64::from(x as u32), y - f64::from(y as u32));
        let (top, bottom) =
            (y as usize * self.width + x as usize, (y as usize + 1) * self.width + x as usize);
        [
            (top, (1.0 - u) * (1.0 - v)),
            (top + 1, u * (1.0 - v)),
            (bottom, (1.0 - u) * v),
            (bottom + 1, u * v),
        ]
    }

    /// Where a bit of the outline should be, for its pixels to hold the image's ink.
    pub fn target(&self, line: &Line, costs: &TurnCosts) -> Sample {
        let (mut lacking, mut shared) = (0.0, costs.softness);
        for (pixel, share) in self.shares(self.inside(line.midpoint())) {
            lacking += share * self.lacking[pixel];
            shared += share * self.lengths[pixel];
        }
        let (along, length) = (line.p1 - line.p0, (line.p1 - line.p0).length().max(1e-9));
        let shift = (costs.overshoot * lacking / shared).clamp(-0.5, 0.5);
        Sample { at: line.midpoint() - along.turn_90() * (shift / length), weight: length * shared }
    }

    /// The summed squares of what the pixels lack.
    pub fn error(&self) -> f64 {
        self.lacking.iter().map(|value| value * value).sum()
    }

    /// The summed squares of what the pixels lack around a point, fading out towards a radius.
    pub fn error_near(&self, point: Point, radius: f64) -> f64 {
        let [low, high] = [-radius, radius].map(|by| self.inside(point + Vec2::new(by, by)));
        let mut error = 0.0;
        for y in low.y as usize..=high.y as usize {
            for x in low.x as usize..=high.x as usize {
                let centre = Point::new(x as f64 + 0.5, y as f64 + 0.5) + self.origin;
                let share = (radius - (centre - point).length()).clamp(0.0, 1.0);
                error += share * self.lacking[y * self.width + x].powi(2);
            }
        }
        error
    }
}

/// Adds lines along a curve: short ones within `bounds`, and mere chords elsewhere.
pub(super) fn flatten(curve: CubicBez, bounds: Rect, lines: &mut Vec<Line>) {
    let hull = hull(&curve);
    let size = hull.size().to_vec2().length();
    if !hull.overlaps(bounds) {
        lines.push(Line::new(curve.p0, curve.p3));
    } else if size > 5.0 * STEP && size.is_finite() && !bounds.contains_rect(hull) {
        let (head, tail) = curve.subdivide();
        flatten(head, bounds, lines);
        flatten(tail, bounds, lines);
    } else {
        lines.extend(chords(curve, (size / STEP).min(1e3) as usize + 2));
    }
}
