//! One loop of a glyph's boundary, with the clues to what its designer meant by each step.
//!
//! A *crack* is the unit edge between an ink pixel and a paper pixel. A *step* is a run of one
//! crack after which the boundary carries on as before; a *turning run* is one after which it heads
//! back, such as the top of an O or the end of a stem.

use std::collections::HashMap;

use kurbo::{Point, Vec2};

use super::Habits;
use crate::font::outline::boundary::{self, Cell, Diagonals, Run, moved, outward, pixel_left};
use crate::ink::Bits;

/// How far outside a crack the outline is wanted where a stroke turns on too few pixels, in pixels.
/// It brings a diagonal of single pixels, 0.71 thick between its cracks, up to the stems' 1.
const SWELL: f64 = 0.15;

/// What the grid point at the start of a run stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Vertex {
    /// A corner of the design.
    Corner,
    /// Part of the staircase that stands for a slope or a curve.
    Stair,
    /// The inside of a stroke's bend, which has no pixel to spare for rounding it.
    Crook,
    /// Where two ink pixels meet only diagonally.
    Pinch,
}

/// A run, and what lies at its start.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stretch {
    pub run: Run,
    /// Index of the first crack.
    pub first: i32,
    /// Whether the boundary turns round ink at the start.
    pub convex: bool,
    pub vertex: Vertex,
    /// Whether it is a turning run.
    pub turning: bool,
    /// Whether it is a step of a staircase.
    pub stair: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Crack {
    pub middle: Point,
    /// From the ink pixel's centre to the paper pixel's.
    pub out: Vec2,
    pub stretch: i32,
    /// How far outside the middle the outline is wanted.
    pub swell: f64,
    /// Ink pixels in a row behind the crack, counted up to a little more than a stroke's width.
    pub depth: i32,
    /// The loop and crack on the stroke's other side, if it is that near.
    pub opposite: Option<(u32, i32)>,
}

/// A closed boundary. Indices of cracks and stretches wrap round.
#[derive(Debug)]
pub(super) struct Edge {
    pub stretches: Vec<Stretch>,
    pub cracks: Vec<Crack>,
    /// The number of cracks in each loop of the glyph.
    lengths: std::rc::Rc<[i32]>,
}

pub(super) fn point([x, y]: Cell) -> Point {
    Point::new(x.into(), y.into())
}

pub(super) fn wrap(index: i32, count: usize) -> usize {
    if (index as usize) < count { index as usize } else { index.rem_euclid(count as i32) as usize }
}

/// Every loop of a glyph. Pixels that touch diagonally are one stroke.
pub(super) fn edges(bits: &Bits, habits: &Habits) -> Vec<Edge> {
    let loops = boundary::loops(bits, Diagonals::Joined);
    let length = |runs: &Vec<Run>| runs.iter().map(|run| run.length).sum();
    let lengths: std::rc::Rc<[i32]> = loops.iter().map(length).collect();
    let sides = |run: &Run| {
        let run = *run;
        (0..run.length)
            .map(move |i| (pixel_left(moved(run.start, run.step, i), run.step), run.step))
    };
    let mut places = HashMap::with_capacity(lengths.iter().sum::<i32>() as usize);
    for (number, runs) in (0..).zip(&loops) {
        places.extend(runs.iter().flat_map(sides).zip((0..).map(|index| (number, index))));
    }
    let deepest = 2 * habits.stem + 2;
    let edge = |runs: &Vec<Run>| {
        let mut cracks = Vec::with_capacity(length(runs) as usize);
        for (stretch, run) in (0..).zip(runs) {
            let out = outward(run.step);
            cracks.extend(sides(run).map(|(pixel, step)| {
                let depth = depth(bits, pixel, out, deepest);
                let far_side = (moved(pixel, out, 1 - depth), [-step[0], -step[1]]);
                let opposite = places.get(&far_side).copied();
                let out = point(out).to_vec2();
                let middle = point(pixel) + Vec2::new(0.5, 0.5) + out / 2.0;
                Crack { middle, out, stretch, swell: 0.0, depth, opposite }
            }));
        }
        let mut edge = Edge { stretches: stretches(runs, bits), cracks, lengths: lengths.clone() };
        edge.classify(bits, habits);
        edge
    };
    loops.iter().map(edge).collect()
}

/// Ink pixels in a row from `pixel` against `out`, up to `most`.
fn depth(bits: &Bits, pixel: Cell, out: Cell, most: i32) -> i32 {
    (0..most).map(|i| moved(pixel, out, -i)).take_while(|&[x, y]| bits.get(x, y)).count() as i32
}

fn stretches(runs: &[Run], bits: &Bits) -> Vec<Stretch> {
    let convex = |index: usize| {
        runs[(index + runs.len() - 1) % runs.len()].step == outward(runs[index % runs.len()].step)
    };
    let mut first = 0;
    let stretch = |(index, &run): (usize, &Run)| {
        let (convex, turning) = (convex(index), convex(index) == convex(index + 1));
        let [x, y] = pixel_left(moved(run.start, run.step, -1), run.step);
        let vertex = if !convex && !bits.get(x, y) { Vertex::Pinch } else { Vertex::Corner };
        first += run.length;
        let stair = !turning && run.length == 1;
        Stretch { run, first: first - run.length, convex, vertex, turning, stair }
    };
    runs.iter().enumerate().map(stretch).collect()
}

impl Edge {
    pub fn stretch(&self, index: i32) -> &Stretch {
        &self.stretches[wrap(index, self.stretches.len())]
    }

    pub fn crack(&self, index: i32) -> &Crack {
        &self.cracks[wrap(index, self.cracks.len())]
    }

    /// The index of a stretch's first crack, on the same lap.
    pub fn first(&self, stretch: i32) -> i32 {
        let laps = stretch.div_euclid(self.stretches.len() as i32);
        self.stretch(stretch).first + laps * self.cracks.len() as i32
    }

    /// The index of a crack's stretch, on the same lap.
    pub fn stretch_of(&self, crack: i32) -> i32 {
        let laps = crack.div_euclid(self.cracks.len() as i32);
        self.crack(crack).stretch + laps * self.stretches.len() as i32
    }

    /// Whether one plain stroke runs from crack `from` to crack `to`, so that its other side keeps
    /// pace. Where strokes meet it does not, and in solid ink there is no telling.
    pub fn is_one_stroke(&self, from: i32, to: i32) -> Option<bool> {
        let thinnest =
            |a: i32, b: i32| if self.crack(b).depth < self.crack(a).depth { b } else { a };
        let (from, to) = (thinnest(from, from - 1), thinnest(to, to + 1));
        let (a, b) = (self.crack(from), self.crack(to));
        let ((loop_a, across_a), (loop_b, across_b)) = (a.opposite?, b.opposite?);
        let length = self.lengths[loop_a as usize];
        let lag = (across_a - across_b - (to - from)).rem_euclid(length);
        Some(loop_a == loop_b && lag.min(length - lag) <= a.depth + b.depth + 1)
    }

    fn classify(&mut self, bits: &Bits, habits: &Habits) {
        let count = self.stretches.len();
        let drawn: Vec<bool> = (0..count as i32).map(|i| self.is_drawn_step(i, habits)).collect();
        for (stretch, drawn) in self.stretches.iter_mut().zip(drawn) {
            stretch.stair &= !drawn;
        }
        for index in 0..count as i32 {
            let (before, here) = (*self.stretch(index - 1), *self.stretch(index));
            let vertex = match here.vertex {
                Vertex::Pinch => Vertex::Pinch,
                _ if habits.meets_neighbour(&before.run) || habits.meets_neighbour(&here.run) => {
                    Vertex::Corner
                }
                _ if before.stair || here.stair => Vertex::Stair,
                _ if !here.convex && self.is_cut_outside(index, bits, habits) => Vertex::Crook,
                _ => Vertex::Corner,
            };
            self.stretches[index as usize].vertex = vertex;
            if matches!(vertex, Vertex::Pinch | Vertex::Crook) {
                for crack in [here.first - 1, here.first] {
                    let crack = wrap(crack, self.cracks.len());
                    self.cracks[crack].swell = SWELL;
                }
            }
        }
    }

    /// Whether a step is meant as it stands: the side of a stroke's end that juts out by a pixel,
    /// as in a serif or the bar of a t.
    fn is_drawn_step(&self, index: i32, habits: &Habits) -> bool {
        let (here, after) = (self.stretch(index), self.stretch(index + 1));
        if !here.stair || here.vertex == Vertex::Pinch || after.vertex == Vertex::Pinch {
            return false;
        }
        // The way along the boundary that leads to the higher of the two runs that the step joins.
        let up = if here.convex { -1 } else { 1 };
        let (high, low) = (self.stretch(index + up), self.stretch(index - up));
        let is_end = |s: &Stretch| s.turning && s.convex && s.run.length <= habits.stem + 1;
        if !is_end(high) {
            return false;
        }
        if low.stair {
            // Two ends at right angles are a cross. On their own, four of them are a dot.
            let beyond = self.stretch(index - 2 * up);
            let thin = high.run.length.max(beyond.run.length) == 1;
            return is_end(beyond) && thin && (self.stretches.len() > 12 || habits.cross);
        }
        let crack = |offset: i32| self.crack(here.first + offset * up);
        let shifts = crack(1).depth <= crack(-1).depth && crack(1).opposite.is_some();
        let staircase = !low.turning && self.stretch(index - 2 * up).stair && low.run.length <= 3;
        !shifts && !staircase
    }

    /// Whether the outside of the stroke is cut off behind the concave vertex at a stretch's start.
    fn is_cut_outside(&self, index: i32, bits: &Bits, habits: &Habits) -> bool {
        let (before, here) = (self.stretch(index - 1), self.stretch(index));
        // A crack away from the vertex the stroke has its full width.
        let width = |near: i32, far: i32, run: &Run| {
            let (near, far) = (self.crack(near).depth, self.crack(far).depth);
            if run.length > 1 && far <= habits.stem + 1 { near.max(far) } else { near }
        };
        let a = width(here.first - 1, here.first - 2, &before.run);
        let b = width(here.first, here.first + 1, &here.run);
        let inner = pixel_left(moved(here.run.start, here.run.step, -1), here.run.step);
        let [x, y] = moved(moved(inner, here.run.step, 1 - a), before.run.step, b - 1);
        a.max(b) <= habits.stem + 1 && !bits.get(x, y)
    }
}
