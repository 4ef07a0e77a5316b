//! How an outline, drawn with exact coverage, differs from the pixels around it.

use kurbo::{Point, Rect};

use super::optics::Optics;
use super::pieces::{Flat, Pieces};
use super::pixels::Pixels;
use super::sweep::{inside, measure, shares, sweep};
use crate::fit::joint::Targets;
use crate::fit::model::TurnCosts;
use crate::numeric::lanes::{Lanes, WIDTH, in_turn, more};

/// The coverage from which a pixel is part of a shape.
const TOUCHED: f32 = 0.02;

/// A number for each pixel, row by row. A row is a whole number of vectors.
type Sheet = Vec<[f32; WIDTH]>;

/// The pixels around a shape, and how the shape differs from them. It keeps its room from one place
/// to the next.
pub(super) struct Canvas<'a> {
    pixels: &'a Pixels<'a>,
    pub bounds: Rect,
    /// Numbers in a row.
    stride: usize,
    /// The greatest x and y that are drawn at, which keep clear of the border.
    limits: [f32; 2],
    /// The coverage of each pixel in the image.
    levels: Sheet,
    /// What the part of the outline that stays adds to `lacking` and to `lengths`.
    fixed: [Sheet; 2],
    /// Each pixel's coverage in the image, less that by the outline.
    lacking: Sheet,
    /// The length of outline that each pixel holds.
    lengths: Sheet,
    /// How much each pixel's error counts.
    counts: Sheet,
    /// Whether the levels are yet to be cleared of other shapes' ink.
    has_others: bool,
    room: [Vec<f32>; 2],
}

impl<'a> Canvas<'a> {
    pub fn new(pixels: &'a Pixels<'a>) -> Self {
        let [levels, lacking, lengths, counts] = Default::default();
        let (bounds, stride, limits, fixed, room) = Default::default();
        let has_others = false;
        Self {
            pixels,
            bounds,
            stride,
            limits,
            levels,
            fixed,
            lacking,
            lengths,
            counts,
            has_others,
            room,
        }
    }

    /// Takes the pixels within whole-numbered `bounds`, with nothing drawn.
    #[inline(always)]
    pub fn place(&mut self, bounds: Rect) {
        let (width, height) = (bounds.width() as usize, bounds.height() as usize);
        (self.bounds, self.stride) = (bounds, width.next_multiple_of(WIDTH));
        self.limits = [width as f32 - 1.01, height as f32 - 1.01];
        self.has_others = self.pixels.optics.is_some();
        // A piece in the last row that is drawn on reaches two below it.
        let size = self.stride / WIDTH * (height + 1);
        self.levels.clear();
        self.levels.reserve(size);
        for y in (bounds.y0 as i32..).take(height + 1) {
            for x in (0..width).step_by(WIDTH) {
                let bytes = self.pixels.ink.levels::<WIDTH>(bounds.x0 as i32 + x as i32, y);
                let levels = Lanes::from_fn(|lane| bytes[lane].into()) * (1.0 / 255.0);
                self.levels
                    .push((-Lanes::NUMBERS + (width - x) as f32).pick(levels, Lanes::ZERO).0);
            }
        }
        for sheet in &mut self.fixed {
            sheet.clear();
            sheet.resize(size, [0.0; WIDTH]);
        }
        self.counts.clear();
    }

    /// Counts only the error around a point, fading out towards a radius.
    #[inline(always)]
    pub fn focus(&mut self, point: Point, radius: f64) {
        let centre = point - self.bounds.origin();
        for y in in_turn(self.levels.len() * WIDTH / self.stride) {
            for x in (0..self.stride).step_by(WIDTH) {
                let across = Lanes::NUMBERS + (x as f32 + 0.5 - centre.x as f32);
                let away = (across * across + (y as f32 + 0.5 - centre.y as f32).powi(2)).sqrt();
                self.counts.push((-away + radius as f32).clamp(0.0, 1.0).0);
            }
        }
    }

    /// Draws the part of the outline that stays.
    #[inline(always)]
    pub fn fix(&mut self, flat: &Flat) {
        let [changes, lengths] = &mut self.fixed;
        sweep(flat, changes.as_flattened_mut(), self.stride, self.limits);
        measure(flat, lengths.as_flattened_mut(), self.stride, self.limits);
    }

    /// Draws the rest of the outline, and returns the summed squares of what the pixels then lack.
    #[inline(always)]
    pub fn draw(&mut self, flat: &Flat) -> f64 {
        self.lacking.clone_from(&self.fixed[0]);
        sweep(flat, self.lacking.as_flattened_mut(), self.stride, self.limits);
        let across = self.stride / WIDTH;
        for i in in_turn(self.lacking.len() - across) {
            self.lacking[i + across] =
                (Lanes::of(self.lacking[i + across]) + Lanes::of(self.lacking[i])).0;
        }
        if std::mem::take(&mut self.has_others) {
            self.clear_others();
        }
        let optics = self.pixels.optics.as_ref();
        if let Some(optics) = optics {
            optics.expose(self.lacking.as_flattened_mut(), self.stride, &mut self.room);
        }
        for i in in_turn(self.lacking.len()) {
            self.lacking[i] = (Lanes::of(self.levels[i]) - Lanes::of(self.lacking[i])).0;
        }
        if let Some(Optics { lens, .. }) = optics {
            lens.spread(self.lacking.as_flattened_mut(), self.stride, &mut self.room);
        }
        let mut errors = [Lanes::ZERO];
        for i in in_turn(self.lacking.len()) {
            let lacking = Lanes::of(self.lacking[i]).snapped(20);
            errors[0] += lacking
                * lacking
                * self.counts.get(i).map_or(Lanes::all(1.0), |&counts| Lanes::of(counts));
        }
        Lanes::total_each(&mut errors);
        errors[0].0[0].into()
    }

    /// Takes the ink of other shapes from the levels: all that is not within a pixel of the coverage
    /// that has been drawn.
    fn clear_others(&mut self) {
        let (stride, [wide, _]) = (self.stride, &mut self.room);
        let covered = self.lacking.as_flattened();
        wide.clear();
        wide.resize(covered.len() + 2 * stride, 0.0);
        for (most, three) in wide[stride + 1..].iter_mut().zip(covered.array_windows()) {
            let [a, b, c] = *three;
            *most = more(a, more(b, c));
        }
        let rows = wide.iter().zip(&wide[stride..]).zip(&wide[2 * stride..]);
        for (level, ((&a, &b), &c)) in self.levels.as_flattened_mut().iter_mut().zip(rows) {
            *level = if more(a, more(b, c)) > TOUCHED { *level } else { 0.0 };
        }
    }

    /// Takes what the pixels lack back through the optics, to the outline that was drawn and is to move.
    /// Its lengths only weigh the step, so they are kept unless it `is_new`.
    #[inline(always)]
    pub fn turn_back(&mut self, flat: &Flat, is_new: bool) {
        if let Some(Optics { lens, .. }) = &self.pixels.optics {
            lens.spread(self.lacking.as_flattened_mut(), self.stride, &mut self.room);
        }
        if !is_new {
            return;
        }
        self.lengths.clone_from(&self.fixed[1]);
        measure(flat, self.lengths.as_flattened_mut(), self.stride, self.limits);
        if let Some(Optics { twice, .. }) = &self.pixels.optics {
            twice.spread(self.lengths.as_flattened_mut(), self.stride, &mut self.room);
        }
    }

    /// Where some pieces of a segment that has some `start` should be, for their pixels to hold the
    /// image's ink.
    #[inline(always)]
    pub fn targets(&self, pieces: &Pieces, start: Point) -> Targets {
        let TurnCosts { softness, overshoot, .. } = *self.pixels.costs();
        let (Pieces { from, to, t, count }, stride) = (pieces, self.stride);
        let [x, y] = [(from[0] + to[0]) * 0.5, (from[1] + to[1]) * 0.5];
        let (places, shares) = shares(inside([x, y], self.limits), stride);
        let (mut found, sheets) = ([[Lanes::ZERO; 4]; 2], [&self.lacking, &self.lengths]);
        for (lane, &place) in places.iter().enumerate().take(*count) {
            for (found, sheet) in found.iter_mut().zip(sheets) {
                let near = &sheet.as_flattened()[place as usize..][..stride + 2];
                for (found, offset) in found.iter_mut().zip([0, 1, stride, stride + 1]) {
                    found.0[lane] = near[offset];
                }
            }
        }
        let (mut lacking, mut shared) = (Lanes::ZERO, Lanes::all(softness as f32));
        for k in 0..4 {
            lacking += shares[k] * found[0][k];
            shared += shares[k] * found[1][k];
        }
        let (dx, dy) = (to[0] - from[0], to[1] - from[1]);
        let length = (dx * dx + dy * dy).sqrt();
        let shift = (lacking * overshoot as f32 / shared).clamp(-0.5, 0.5) / length.at_least(1e-6);
        let start = start - self.bounds.origin();
        let at = [x + dy * shift - start.x as f32, y - dx * shift - start.y as f32];
        Targets { at, t: *t, weight: length * shared }
    }
}

#[cfg(test)]
mod tests {
    use kurbo::{PathSeg, Shape, Triangle};

    use super::*;
    use crate::fit::Settings;
    use crate::fit::model::PRESETS;
    use crate::ink::{Coverage, Ink};
    use crate::outline::refine::Lean;

    #[test]
    fn an_outline_lacks_nothing_of_its_own_coverage_however_little_of_it_is_on_the_canvas() {
        let triangle = Triangle::new((3.3, 2.6), (150.2, 40.7), (20.9, 37.1));
        let level = |i: usize| {
            let at = |k: usize| {
                Point::new((i % 160) as f64, (i / 160) as f64)
                    + ((k % 32) as f64 / 32.0 + 1.0 / 64.0, (k / 32) as f64 / 32.0 + 1.0 / 64.0)
            };
            let covered = (0..1024).filter(|&k| triangle.contains(at(k))).count();
            ((255 * covered + 512) / 1024) as u8
        };
        let ink = Ink::clean(160, 44, Coverage::Grey((0..160 * 44).map(level).collect()));
        let settings = Settings::of(&ink, &PRESETS.render, 135.0);
        let pixels = Pixels::new(&ink, &settings, Lean::default());
        for middle in [triangle.a, triangle.b, triangle.c, Point::new(30.0, 25.0)] {
            let error = |shift: f64| {
                let (mut canvas, mut flat) = (Canvas::new(&pixels), Flat::new());
                let bounds = Rect::from_center_size(middle, (10.0, 10.0)).expand();
                canvas.place(bounds);
                canvas.focus(middle, 3.0);
                let moved = triangle + kurbo::Vec2::new(0.0, shift);
                for side in moved.path_segments(0.0).map(|side: PathSeg| side.to_cubic()) {
                    flat.add(&side, bounds);
                }
                canvas.draw(&flat)
            };
            assert!(error(0.0) < 1e-3, "{middle:?}: {}", error(0.0));
            assert!(error(0.6) > 0.02 || middle.x == 30.0, "{middle:?}");
        }
    }
}
