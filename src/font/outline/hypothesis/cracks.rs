//! One loop of a glyph's boundary, with the clues to what its designer meant by each step.
//!
//! A *crack* is the unit edge between an ink pixel and a paper pixel. A *step* is a run of one
//! crack after which the boundary carries on as before; a *turning run* is one after which it heads
//! back, such as the top of an O or the end of a stem.

use kurbo::{Point, Vec2};

use super::PartPriors;
use super::places::Places;
use crate::font::outline::boundary::{
    self, Cell, Diagonals, StraightRun, moved, outward, pixel_left, point,
};
use crate::font::outline::character::Design;
use crate::font::outline::scratch::Scratch;
use crate::image::Bits;

/// How far outside its two cracks the outline is wanted in a crook, in pixels. It gives a radius of
/// 1.3 pixels, concentric with an outside that lacks one to three pixels.
const SWELL: f64 = 0.2;

/// The widest stems, in pixels, in a font where a single pixel can be a feature.
const WIDEST_DRAWN: i32 = 4;

/// The shortest treads, in pixels, between which an outline might be tempted to follow a step.
const LONG_TREAD: i32 = 4;

/// The longest period of a slope, in pixels. Lines of that slope through pixel centres lie its
/// reciprocal apart, and a side needs clearance from those on both sides of it.
pub(super) const LONGEST_PERIOD: i32 = 17;

/// The most short runs between a step of two pixels and the single step that shows it to be a curve.
const DOUBLE_STEP_RUNS: i32 = 3;

/// The least by which a curve's extreme passes the centres of its crest, in margins.
const LOWEST_CREST: f64 = 1.1;

/// How far a point may stand out past a turning run, in pixels. More would show as an overshoot.
const OVERSHOOT: f64 = 0.3;

/// The ink that a notch leaves where strokes meet, in stems.
const WAIST: f64 = 0.9;

/// What the grid point at the start of a run stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum VertexKind {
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
pub(super) struct BoundaryStretch {
    pub run: StraightRun,
    /// Index of the first crack.
    pub first: i32,
    /// Whether the boundary turns round ink at the start.
    pub convex: bool,
    pub vertex: VertexKind,
    /// Whether it is a turning run.
    pub turning: bool,
    /// Whether it is a step of a staircase.
    pub stair: bool,
    /// Whether it is the extreme of a curve: a turning run without a corner at either end.
    pub crest: bool,
    /// How far outside the run the curve's extreme lies, in pixels.
    pub swell: f64,
    /// Whether it is the square end of a long stroke.
    pub stem_end: bool,
    /// Whether it is the bottom of a notch between two strokes that meet.
    pub notch: bool,
    /// Whether it is the point of a V between two long slopes. It is set once those are known.
    pub tip: bool,
    /// Whether it is a turning run that the character's design makes a point.
    pub point: bool,
    /// How far past a turning run a point may lie, in pixels.
    pub room: f64,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Crack {
    pub middle: Point,
    /// From the ink pixel's centre to the paper pixel's.
    pub out: Vec2,
    /// The ink pixel and the paper pixel.
    pub pixels: [Cell; 2],
    pub stretch: i32,
    /// How far outside the middle the outline's target lies.
    pub swell: f64,
    /// Whether it starts at a pinch.
    pub pinch: bool,
    /// Ink pixels in a row behind the crack, counted up to a little more than a stroke's width.
    pub depth: i32,
    /// The loop and crack on the stroke's other side, if it is that near.
    pub opposite: Option<(u32, i32)>,
}

impl Crack {
    pub fn start(&self) -> Point {
        self.middle + self.out.turn_90() / 2.0
    }
}

/// A closed boundary. Indices of cracks and stretches wrap round.
#[derive(Debug)]
pub(super) struct CrackLoop {
    pub stretches: Scratch<BoundaryStretch>,
    pub cracks: Scratch<Crack>,
    /// The number of cracks in each loop of the glyph.
    lengths: std::rc::Rc<[i32]>,
}

/// How many times an index has gone round a loop of `count`.
fn laps(index: i32, count: usize) -> i32 {
    if (index as usize) < count { 0 } else { index.div_euclid(count as i32) }
}

/// An index brought back to the first lap.
pub(super) fn wrap(index: i32, count: usize) -> usize {
    (index - laps(index, count) * count as i32) as usize
}

/// The item of a loop at an index on any lap.
#[inline]
fn wrapped<T>(items: &[T], index: i32) -> &T {
    items
        .get(index as usize)
        .unwrap_or_else(|| &items[index.rem_euclid(items.len() as i32) as usize])
}

/// Every loop of a glyph. Pixels that touch diagonally are one stroke.
pub(super) fn crack_loops(bits: &Bits, priors: &PartPriors) -> Vec<CrackLoop> {
    let loops = boundary::loops(bits, Diagonals::Joined);
    let length = |runs: &Scratch<StraightRun>| runs.iter().map(|run| run.length).sum();
    let lengths: std::rc::Rc<[i32]> = loops.iter().map(length).collect();
    let places = Places::new(bits, &loops);
    let deepest = 2 * priors.stem + 2;
    let boundary = |runs: &Scratch<StraightRun>| {
        let mut cracks = Scratch::default();
        for (stretch, run) in (0..).zip(runs.iter()) {
            let out = outward(run.step);
            cracks.extend((0..run.length).map(|along| {
                let pixel = pixel_left(moved(run.start, run.step, along), run.step);
                let depth = depth(bits, pixel, out, deepest);
                let far_side = moved(pixel, out, 1 - depth);
                let opposite = places.of(far_side, [-out[0], -out[1]]);
                let (pixels, out) = ([pixel, moved(pixel, out, 1)], point(out).to_vec2());
                let middle = boundary::centre(pixel) + out / 2.0;
                Crack { middle, out, pixels, stretch, swell: 0.0, pinch: false, depth, opposite }
            }));
        }
        let mut boundary =
            CrackLoop { stretches: stretches(runs, bits), cracks, lengths: lengths.clone() };
        boundary.classify(bits, priors);
        boundary
    };
    loops.iter().map(boundary).collect()
}

/// Ink pixels in a row from `pixel` against `out`, up to `most`.
fn depth(bits: &Bits, pixel: Cell, out: Cell, most: i32) -> i32 {
    (0..most).map(|i| moved(pixel, out, -i)).take_while(|&[x, y]| bits.get(x, y)).count() as i32
}

fn stretches(runs: &[StraightRun], bits: &Bits) -> Scratch<BoundaryStretch> {
    let convex = |index: usize| {
        let step = |index: i32| runs[wrap(index, runs.len())].step;
        step(index as i32 - 1) == outward(step(index as i32))
    };
    let mut first = 0;
    let stretch = |(index, &run): (usize, &StraightRun)| {
        let (convex, turning) = (convex(index), convex(index) == convex(index + 1));
        let [x, y] = pixel_left(moved(run.start, run.step, -1), run.step);
        let vertex =
            if !convex && !bits.get(x, y) { VertexKind::Pinch } else { VertexKind::Corner };
        first += run.length;
        let stair = !turning && run.length == 1;
        BoundaryStretch {
            run,
            first: first - run.length,
            convex,
            vertex,
            turning,
            stair,
            crest: false,
            swell: 0.0,
            stem_end: false,
            notch: false,
            tip: false,
            point: false,
            room: 0.0,
        }
    };
    runs.iter().enumerate().map(stretch).collect()
}

impl CrackLoop {
    pub fn stretch(&self, index: i32) -> &BoundaryStretch {
        wrapped(&self.stretches, index)
    }

    pub fn crack(&self, index: i32) -> &Crack {
        wrapped(&self.cracks, index)
    }

    /// The index of a stretch's first crack, on the same lap.
    pub fn first(&self, stretch: i32) -> i32 {
        let laps = laps(stretch, self.stretches.len());
        self.stretch(stretch).first + laps * self.cracks.len() as i32
    }

    /// The index of a crack's stretch, on the same lap.
    pub fn stretch_of(&self, crack: i32) -> i32 {
        let laps = laps(crack, self.cracks.len());
        self.crack(crack).stretch + laps * self.stretches.len() as i32
    }

    /// Whether the boundary turns on the same way before or after a turning run, as round a bowl,
    /// to a crest longer than `least`.
    pub fn curves_on(&self, index: i32, least: i32) -> bool {
        [-1, 1].into_iter().any(|way| {
            let mut onward = (1..).map(|offset| index + way * offset);
            onward.find(|&i| self.stretch(i).turning).is_some_and(|next| {
                let BoundaryStretch { convex, run, .. } = self.stretch(next);
                self.stretch(next).crest
                    && *convex == self.stretch(index).convex
                    && run.length > least
            })
        })
    }

    fn is_notch(&self, index: i32) -> bool {
        let here = self.stretch(index);
        let (from, to) = (here.first - 2, here.first + here.run.length + 1);
        let crook = [here, self.stretch(index + 1)].iter().any(|s| s.vertex == VertexKind::Crook);
        let widest = if here.crest { 2 } else { 1 };
        let narrow = here.run.length <= widest && !crook;

        here.turning
            && !here.convex
            && narrow
            && !self.curves_on(index, 0)
            && self.is_one_stroke(from, to) == Some(false)
    }

    fn is_stem_end(&self, index: i32, priors: &PartPriors) -> bool {
        let [before, here, after] = [-1, 0, 1].map(|offset| self.stretch(index + offset));
        let long = |run: &StraightRun| run.length > priors.stem + 1;
        let square = here.vertex == VertexKind::Corner && long(&before.run)
            || after.vertex == VertexKind::Corner && long(&after.run);
        here.turning && here.convex && !long(&here.run) && square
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
        // Round a bend the outside is longer, by twice the width for each right angle.
        let right_angles = if a.out.dot(b.out) < 0.0 { 2 } else { 1 };
        Some(loop_a == loop_b && lag.min(length - lag) <= right_angles * (a.depth + b.depth) + 1)
    }

    fn classify(&mut self, bits: &Bits, priors: &PartPriors) {
        let count = self.stretches.len();
        let drawn: Scratch<bool> =
            (0..count as i32).map(|i| self.is_drawn_step(i, priors)).collect();
        for (stretch, drawn) in self.stretches.iter_mut().zip(drawn.iter()) {
            stretch.stair &= !drawn;
        }
        for index in 0..count as i32 {
            let (before, here) = (*self.stretch(index - 1), *self.stretch(index));
            let vertex = match here.vertex {
                VertexKind::Pinch => VertexKind::Pinch,
                _ if priors.meets_neighbour(&before.run) || priors.meets_neighbour(&here.run) => {
                    VertexKind::Corner
                }
                _ if before.stair || here.stair || self.is_double_step(index) => VertexKind::Stair,
                _ if !here.convex && self.is_cut_outside(index, bits, priors) => VertexKind::Crook,
                _ => VertexKind::Corner,
            };
            self.stretches[index as usize].vertex = vertex;
            self.cracks[here.first as usize].pinch = vertex == VertexKind::Pinch;
            if vertex == VertexKind::Crook {
                for crack in [here.first - 1, here.first] {
                    let crack = wrap(crack, self.cracks.len());
                    self.cracks[crack].swell = SWELL;
                }
            }
        }
        for index in 0..count as i32 {
            if priors.design() != Design::Brace {
                self.ramp(index);
            }
            if priors.sampled {
                self.lower_crest(index, LOWEST_CREST * priors.margin);
            }
        }
        for index in 0..count {
            let ends = [index, index + 1].map(|index| self.stretch(index as i32).vertex);
            self.stretches[index].crest =
                self.stretches[index].turning && !ends.contains(&VertexKind::Corner);
        }
        for index in 0..count {
            self.stretches[index].stem_end = self.is_stem_end(index as i32, priors);
            self.stretches[index].notch = self.is_notch(index as i32);
            self.stretches[index].point = self.is_point(index as i32, priors);
            self.stretches[index].room = self.room(index as i32, bits, priors);
        }
    }

    fn is_point(&self, index: i32, priors: &PartPriors) -> bool {
        let [before, here, after] = [-1, 0, 1].map(|offset| self.stretch(index + offset));
        let slopes = [before, after].iter().filter(|beside| beside.stair).count();
        let pinched = [here, after].iter().any(|stretch| stretch.vertex == VertexKind::Pinch);
        let crotch = !here.convex && (slopes > 0 || pinched);
        let midway = (self.crack(here.first).middle.y - priors.frame.center().y).abs()
            <= f64::from(priors.stem);
        let meant = match priors.design() {
            Design::Angular => crotch,
            Design::Pointed => crotch || slopes == 2,
            Design::Brace => here.run.step[0] == 0 && midway && (crotch || slopes == 2),
            _ => false,
        };
        // Strokes that meet in thick ink may leave a wider floor between them.
        let thick = crotch && self.crack(here.first).depth > priors.stem;
        meant && here.turning && here.run.length <= priors.stem + 1 + i32::from(thick)
    }

    /// A notch leaves a waist of ink, and shares the rest with a notch that faces it.
    fn room(&self, index: i32, bits: &Bits, priors: &PartPriors) -> f64 {
        let BoundaryStretch { run, first, turning, convex, .. } = *self.stretch(index);
        if convex || !turning {
            return OVERSHOOT;
        }
        let depth = (first..first + run.length).map(|i| self.crack(i).depth).min().unwrap_or(0);
        let beyond = moved(pixel_left(run.start, run.step), outward(run.step), -depth);
        let faces = [-1, run.length].map(|by| moved(beyond, run.step, by));
        let notches = if faces.iter().all(|&[x, y]| bits.get(x, y)) { 2.0 } else { 1.0 };
        (f64::from(depth) - WAIST * f64::from(priors.stem.min(depth))) / notches
    }

    /// Spreads a step between two long treads over both. The pixels' own edges would be best
    /// matched by a stair, where a gentle slope is meant.
    fn ramp(&mut self, index: i32) {
        let [before, here, after] = [-1, 0, 1].map(|offset| *self.stretch(index + offset));
        let shorter = before.run.length.min(after.run.length);
        if !here.stair || shorter < LONG_TREAD {
            return;
        }
        let length = shorter.min(LONGEST_PERIOD);
        let rise = if here.convex { 1.0 } else { -1.0 };
        for away in 1..=length / 2 {
            let height = 0.5 - (f64::from(away) - 0.5) / f64::from(length);
            for way in [-1, 1] {
                let crack = wrap(here.first + way * away, self.cracks.len());
                self.cracks[crack].swell += f64::from(way) * rise * height;
            }
        }
    }

    /// Finds how little the curve passes the centres of a crest that is short for the treads beside
    /// it, from the parabola through its steps and the next two.
    fn lower_crest(&mut self, index: i32, least: f64) {
        let around = [-2, -1, 0, 1, 2].map(|offset| *self.stretch(index + offset));
        let [before, up, here, down, after] = around;
        if !(here.turning && up.stair && down.stair) {
            return;
        }
        let inner = f64::from(here.run.length);
        let outer = inner + 2.0 * f64::from(before.run.length.min(after.run.length));
        let height = (inner * inner / (outer * outer - inner * inner)).clamp(least, 0.5);
        let swell = if here.convex { height - 0.5 } else { 0.5 - height };
        self.stretches[index as usize].swell = swell;
        for crack in here.first..here.first + here.run.length {
            self.cracks[crack as usize].swell = swell;
        }
    }

    /// Whether a step is meant as it stands: the side of a stroke's end that juts out by a pixel,
    /// as in a serif or the bar of a t.
    fn is_drawn_step(&self, index: i32, priors: &PartPriors) -> bool {
        let (here, after) = (self.stretch(index), self.stretch(index + 1));
        if priors.stem > WIDEST_DRAWN
            || !here.stair
            || here.vertex == VertexKind::Pinch
            || after.vertex == VertexKind::Pinch
        {
            return false;
        }
        // The way along the boundary that leads to the higher of the two runs that the step joins.
        let up = if here.convex { -1 } else { 1 };
        let (high, low) = (self.stretch(index + up), self.stretch(index - up));
        let is_end = |s: &BoundaryStretch| s.turning && s.convex && s.run.length <= priors.stem + 1;
        if !is_end(high) {
            return false;
        }
        if low.stair {
            // Two ends at right angles are a cross. On their own, four of them are a dot.
            let beyond = self.stretch(index - 2 * up);
            let thin = high.run.length.max(beyond.run.length) == 1;
            return is_end(beyond)
                && thin
                && priors.design() != Design::Pointed
                && (self.stretches.len() > 12 || priors.design() == Design::Cross);
        }
        let crack = |offset: i32| self.crack(here.first + offset * up);
        let shifts = crack(1).depth <= crack(-1).depth && crack(1).opposite.is_some();
        // Whether the run that lies `by` stretches from the end is a tread of a staircase.
        let is_tread = |by: i32, longest: i32| {
            let [tread, beyond] = [2, 3].map(|far| self.stretch(index + up + far * by));
            !tread.turning && beyond.stair && tread.run.length <= longest
        };
        let short = (2 * high.run.length).max(3);
        // A bar that crosses a stem juts out alike above and below, and so does a bowl's crest.
        let alike = self.stretch(index + 2 * up).run.length == 1
            && self.stretch(index + 3 * up).run.length > 1;
        let bar = crack(1).depth > crack(-1).depth + 1 && high.run.length <= priors.stem;
        let peak = is_tread(up, short) || [up, -up].iter().all(|&by| is_tread(by, LONGEST_PERIOD));
        let bowl = is_tread(-up, short) || self.stretch(index + 2 * up).stair && peak;
        !shifts && (alike && bar || !bowl)
    }

    /// Whether the vertex at a stretch's start belongs to a step of two pixels in a curve: short
    /// runs meet there, and single steps lie to both sides.
    fn is_double_step(&self, index: i32) -> bool {
        let [before, here] = [index - 1, index].map(|index| self.stretch(index));
        let double = |s: &BoundaryStretch| !s.turning && s.run.length == 2;
        let leads_to_stair = |from: i32, way: i32| {
            let runs = (0..=DOUBLE_STEP_RUNS).map(|far| self.stretch(from + way * far));
            let short =
                |s: &&BoundaryStretch| s.run.length <= 3 && (!s.turning || s.run.length == 3);
            runs.take_while(short).any(|s| s.stair)
        };
        (double(before) || double(here))
            && leads_to_stair(index - 1, -1)
            && leads_to_stair(index, 1)
    }

    /// Whether the outside of the stroke is cut off behind the concave vertex at a stretch's start.
    fn is_cut_outside(&self, index: i32, bits: &Bits, priors: &PartPriors) -> bool {
        let (before, here) = (self.stretch(index - 1), self.stretch(index));
        // A crack away from the vertex the stroke has its full width.
        let width = |near: i32, far: i32, run: &StraightRun| {
            let (near, far) = (self.crack(near).depth, self.crack(far).depth);
            if run.length > 1 && far <= priors.stem + 1 { near.max(far) } else { near }
        };
        let a = width(here.first - 1, here.first - 2, &before.run);
        let b = width(here.first, here.first + 1, &here.run);
        let inner = pixel_left(moved(here.run.start, here.run.step, -1), here.run.step);
        let [x, y] = moved(moved(inner, here.run.step, 1 - a), before.run.step, b - 1);
        a.max(b) <= priors.stem + 1 && !bits.get(x, y)
    }
}
