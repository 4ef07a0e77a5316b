//! The straight lines along which an outline might run, or which it might touch.

use std::f64::consts::FRAC_1_SQRT_2;

use kurbo::{Point, Vec2};

use super::PartPriors;
use super::cost;
use super::cracks::{BoundaryStretch, CrackLoop, LONGEST_PERIOD, VertexKind, wrap};
use crate::font::outline::boundary::point;
use crate::font::outline::character::Design;
use crate::font::outline::priors::MADE_UP;
use crate::font::outline::scratch::Scratch;

/// The share of the room to the nearest paper centres that thickening a diagonal may take.
const MOST_SWELL: f64 = 0.45;

/// The sine of about 1°, under which lines count as parallel.
const PARALLEL: f64 = 0.02;

/// A distance under this many pixels is an error of arithmetic.
const NO_LEG: f64 = 1e-9;

/// Slopes that are looked through for one that has been found before. A staircase has fewer.
const REMEMBERED: usize = 48;

/// How far a curve may fall short of a turning run of one pixel, in pixels. A ring three pixels
/// across is round only if it does.
const INSET: f64 = 0.2;

/// How far a run's anchor moves from a pinch towards a corner, in pixels.
const ASIDE: f64 = 0.15;

/// A directed line with the ink centres of some cracks on its left and their paper centres on its
/// right.
#[derive(Clone, Copy, Debug)]
pub(super) struct Side {
    /// The point on it where one join's stretch of boundary ends and the next one's begins.
    pub anchor: Point,
    /// Of length 1.
    pub direction: Vec2,
    /// The anchor's place along the boundary, in half cracks.
    pub place: i32,
    /// The stretches that lie just before and just after the anchor.
    pub stretches: [i32; 2],
    /// The first crack that it explains, and the one after the last.
    pub from: i32,
    pub to: i32,
    /// Whether it is a slope that rests on one step, and so little more than a curve's tangent.
    pub guessed: bool,
    /// Whether it lies on a run.
    pub on_run: bool,
    /// How far before and after the anchor it is sure to end in a corner, or else 0.
    pub to_corner: [f64; 2],
    pub cost: f64,
}

impl Side {
    pub fn is_axis_aligned(&self) -> bool {
        self.direction.x * self.direction.y == 0.0
    }

    /// Whether it is a slope long enough to be a stroke in its own right and not part of a bend.
    pub fn is_stroke(&self, priors: &PartPriors) -> bool {
        !self.is_axis_aligned() & !self.guessed & (self.to - self.from >= 3 * priors.stem + 4)
    }

    /// Where it meets another line, unless they are nearly parallel.
    pub fn meet(&self, through: Point, direction: Vec2) -> Option<Point> {
        let sine = self.direction.cross(direction);
        let along = (through - self.anchor).cross(direction) / sine;
        (sine.abs() > PARALLEL).then(|| self.anchor + self.direction * along)
    }

    /// Whether it may meet a later side between their anchors. It takes no division, and says yes
    /// where they meet at an anchor.
    pub fn heads_for(&self, later: &Self) -> bool {
        let (sine, step) = (self.direction.cross(later.direction), later.anchor - self.anchor);
        let legs = [step.cross(later.direction), self.direction.cross(step)];
        (sine.abs() > PARALLEL) & (legs[0] * sine > -NO_LEG) & (legs[1] * sine > -NO_LEG)
    }

    /// The same side, some laps further along the boundary's indices.
    pub fn shifted(self, laps: i32, boundary: &CrackLoop) -> Self {
        let cracks = laps * boundary.cracks.len() as i32;
        Self {
            place: self.place + 2 * cracks,
            stretches: self.stretches.map(|index| index + laps * boundary.stretches.len() as i32),
            from: self.from + cracks,
            to: self.to + cracks,
            ..self
        }
    }
}

/// All sides of a loop, in the order of their anchors.
pub(super) fn sides(boundary: &CrackLoop, priors: &PartPriors) -> Scratch<Side> {
    let mut sides = Scratch::default();
    let (mut slopes, mut passed) = (Scratch::<DigitalSegment>::default(), 0);
    for index in 0..boundary.stretches.len() as i32 {
        along_run(boundary, index, &mut sides);
        if boundary.stretch(index).stair {
            let step = boundary.stretch(index).first;
            passed += slopes[passed..].iter().take_while(|slope| slope.to <= step).count();
            slopes_from(boundary, index, &mut slopes, passed);
        }
    }
    slopes.sort_unstable_by_key(|slope| (slope.from, slope.to, slope.period, slope.offset));
    slopes.dedup();
    // A steep or odd slope passes too near the centres if a pixel has few font units.
    slopes.retain(|slope| {
        (2.0 * priors.margin).powi(2) * point(slope.period).to_vec2().hypot2() <= 1.0
    });
    if priors.sampled {
        drop_swallowed(&mut slopes);
    }
    sides.extend(slopes.iter().filter_map(|slope| slope.side(boundary, priors)));
    let count = boundary.cracks.len() as i32;
    for side in sides.iter_mut().filter(|side| !(0..2 * count).contains(&side.place)) {
        *side = side.shifted(-side.place.div_euclid(2 * count), boundary);
    }
    // Sides are large, so their indices are sorted.
    let mut order: Scratch<u64> =
        (0..).zip(sides.iter()).map(|(index, side)| (side.place as u64) << 32 | index).collect();
    order.sort_unstable();
    order.iter().map(|&key| sides[key as u32 as usize]).collect()
}

/// Drops the slopes that lie well inside a much longer one. They add little but time. The slopes
/// must be sorted by their first cracks.
fn drop_swallowed(slopes: &mut Vec<DigitalSegment>) {
    let mut open: Vec<DigitalSegment> = Vec::new();
    slopes.retain(|slope| {
        open.retain(|other| other.to > slope.from);
        let least = (3 * (slope.to - slope.from)).max(LONGEST_PERIOD);
        let swallowed = open.iter().any(|other| {
            other.from < slope.from && slope.to < other.to && other.to - other.from >= least
        });
        if !swallowed {
            open.push(*slope);
        }
        !swallowed
    });
}

/// Marks the narrow turning runs that have a long slope on each side.
pub(super) fn mark_tips(boundary: &mut CrackLoop, sides: &[Side], priors: &PartPriors) {
    if !sides.iter().any(|side| side.is_stroke(priors)) {
        return;
    }
    let count = boundary.cracks.len();
    let (mut starts, mut ends) = (Scratch::filled(false, count), Scratch::filled(false, count));
    for side in sides.iter().filter(|side| side.is_stroke(priors)) {
        starts[wrap(side.from, count)] = true;
        ends[wrap(side.to, count)] = true;
    }
    let near = |marks: &[bool], crack: i32| (-1..=1).any(|by| marks[wrap(crack + by, count)]);
    let widest = priors.stem + 1;
    for index in 0..boundary.stretches.len() {
        let BoundaryStretch { run, first, turning, .. } = boundary.stretches[index];
        boundary.stretches[index].tip = turning
            && run.length <= widest
            && near(&ends, first)
            && near(&starts, first + run.length)
            && !boundary.curves_on(index as i32, widest);
    }
}

fn along_run(boundary: &CrackLoop, index: i32, sides: &mut Vec<Side>) {
    let [before, here, after] = [-1, 0, 1].map(|offset| boundary.stretch(index + offset));
    let (direction, half) = (point(here.run.step).to_vec2(), f64::from(here.run.length) / 2.0);
    let ends = |vertex: VertexKind, next: &BoundaryStretch, room: f64| {
        let stroke_end = next.turning && next.convex && vertex == VertexKind::Stair;
        if vertex == VertexKind::Corner || stroke_end { room } else { 0.0 }
    };
    let in_staircase =
        !here.turning && here.vertex != VertexKind::Corner && after.vertex != VertexKind::Corner;
    let ripple = in_staircase && here.run.length <= 3 && !before.turning && !after.turning;
    // A thin diagonal that is thickened meets its last run beyond the middle.
    let aside = match [here.vertex, after.vertex] {
        [VertexKind::Corner, VertexKind::Pinch] => -ASIDE,
        [VertexKind::Pinch, VertexKind::Corner] => ASIDE,
        _ => 0.0,
    };
    let side = Side {
        anchor: point(here.run.start) + direction * (half + aside),
        direction,
        place: 2 * here.first + here.run.length,
        stretches: [index; 2],
        from: here.first,
        to: here.first + here.run.length,
        on_run: true,
        guessed: false,
        to_corner: [
            ends(here.vertex, before, half + aside),
            ends(after.vertex, after, half - aside),
        ],
        cost: cost::SIDE
            + cost::RUN_IN_STAIRCASE * f64::from(u8::from(in_staircase) + 2 * u8::from(ripple))
            + f64::from(u8::from(here.point))
                * if here.convex { cost::BLUNTED } else { cost::UNMEANT },
    };
    sides.push(side);
    let mut beside = |swell: f64, extra: f64| {
        let anchor = side.anchor + boundary.crack(here.first).out * swell;
        sides.push(Side { anchor, on_run: false, cost: side.cost + extra, ..side });
    };
    if here.swell != 0.0 {
        beside(here.swell, 0.0);
    } else if here.turning && here.convex && here.run.length == 1 && before.stair && after.stair {
        beside(-INSET, cost::INSET);
    }
}

/// A digital straight segment: along `period`, ink centres reach `offset` and paper centres lie
/// beyond it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct DigitalSegment {
    period: [i32; 2],
    offset: i32,
    from: i32,
    to: i32,
}

/// The heights of a crack's ink and paper centres across `period`, in steps of its lattice lines.
fn offsets(boundary: &CrackLoop, crack: i32, period: [i32; 2]) -> (i32, i32) {
    let crack = boundary.crack(crack);
    crack.pixels.map(|[x, y]| period[0] * y - period[1] * x).into()
}

/// Adds the slopes that lead from one step to a later one, or that suit it alone. So many of those
/// found before have `passed`: they end before this step.
fn slopes_from(boundary: &CrackLoop, index: i32, slopes: &mut Vec<DigitalSegment>, passed: usize) {
    let (step, tread) = (boundary.stretch(index), boundary.stretch(index + 1));
    let period = |along: i32, across: i32| {
        [0, 1].map(|axis| tread.run.step[axis] * along + step.run.step[axis] * across)
    };
    let mut add = |period: [i32; 2], to: i32| {
        let known = |s: &DigitalSegment| s.period == period && s.from <= step.first && to <= s.to;
        if !slopes[passed..].iter().rev().take(REMEMBERED).any(known) {
            slopes.extend(DigitalSegment::through(boundary, period, step.first, to));
        }
    };
    let treads = [boundary.stretch(index - 1).run.length, tread.run.length];
    let shorter = treads[0].min(treads[1]);
    // A sampled curve may barely reach its crest, whose length then says nothing of the slope.
    let barely = [index - 1, index + 1].iter().any(|&run| boundary.stretch(run).swell != 0.0);
    let longest = if barely { LONGEST_PERIOD } else { 2 * shorter + 1 };
    for along in [1, 2, shorter, treads[0].max(treads[1]).min(longest)] {
        add(period(along.min(LONGEST_PERIOD - 1), 1), step.first + 1);
    }
    let mut along = 0;
    for (across, later) in (1..).zip((index + 2..).step_by(2)) {
        let (tread, next) = (boundary.stretch(later - 1), boundary.stretch(later));
        along += tread.run.length;
        if tread.turning || !next.stair || along.max(across) > LONGEST_PERIOD {
            break;
        }
        if (2..=across).all(|factor| along % factor != 0 || across % factor != 0) {
            let to = boundary.first(later) + 1;
            add(period(along, across), to);
        }
        // The treads at the two ends may be a pixel longer than those between.
        let longer = along / across + 1;
        if along % across == 0 && treads[0].max(boundary.stretch(later + 1).run.length) == longer {
            let to = boundary.first(later) + 1;
            add(period(along + longer, across + 1), to);
        }
    }
}

impl DigitalSegment {
    /// The longest segment of this period that includes the cracks `from..to`.
    fn through(boundary: &CrackLoop, period: [i32; 2], mut from: i32, mut to: i32) -> Option<Self> {
        let offset = (from..to).map(|crack| offsets(boundary, crack, period).0).max()?;
        let fits = |crack: i32| {
            let (ink, paper) = offsets(boundary, crack, period);
            ink <= offset && offset < paper
        };
        if period[0].pow(2) + period[1].pow(2) > LONGEST_PERIOD.pow(2) || !(from..to).all(fits) {
            return None;
        }
        let passes = |crack: i32| {
            let stretch = boundary.stretch(boundary.crack(crack).stretch);
            boundary.crack(crack - 1).stretch == boundary.crack(crack).stretch
                || stretch.vertex != VertexKind::Corner
        };
        // A slope only touches a crest.
        let climbs = |crack: i32, inner: i32| {
            let stretch = boundary.crack(crack).stretch;
            stretch == boundary.crack(inner).stretch
                && (boundary.stretch(stretch).crest || boundary.stretch(stretch).stem_end)
        };
        while passes(from) && fits(from - 1) && !climbs(from - 1, from) {
            from -= 1;
        }
        while passes(to) && fits(to) && !climbs(to, to - 1) {
            to += 1;
        }
        Some(Self { period, offset, from, to })
    }

    fn side(&self, boundary: &CrackLoop, priors: &PartPriors) -> Option<Side> {
        let period = point(self.period).to_vec2();
        let length = period.hypot2().sqrt();
        let direction = period / length;
        let normal = direction.turn_90();
        // The cracks across the stroke's main direction measure its width.
        let cosine = direction.x.abs().max(direction.y.abs());
        let facing = (self.from..self.to).map(|i| boundary.crack(i));
        let facing = facing.filter(|crack| crack.out.dot(normal) > cosine - 1e-9);
        let width = facing.map(|crack| crack.depth).min()?;
        let missing = if width <= priors.stem { f64::from(width) * (1.0 - cosine) } else { 0.0 };
        let swell = (MADE_UP * missing / 2.0)
            .min(MOST_SWELL / 2.0 / length)
            .min(0.5 / length - 1.1 * priors.margin)
            .max(0.0);
        let height =
            (f64::from(self.offset) + 0.5) / length + swell + normal.dot(Vec2::new(0.5, 0.5));
        let middle = boundary.crack(self.from).middle.midpoint(boundary.crack(self.to - 1).middle);
        let cracks = self.period[0].abs() + self.period[1].abs();
        let stretches = boundary.stretch_of(self.from)..=boundary.stretch_of(self.to - 1);
        let risers = stretches.map(|index| boundary.stretch(index)).filter(|stretch| {
            stretch.stair && point(stretch.run.step).to_vec2().dot(direction) < FRAC_1_SQRT_2 + 1e-9
        });
        // At 45° treads count too.
        let steps = risers.count().div_ceil(if length < 2.0 { 2 } else { 1 });
        let unproven = if steps < 2 {
            length
        } else {
            5.0 * f64::from(2 * (self.to - self.from) < 3 * cracks)
        };
        let doubt = if priors.sampled { cost::SAMPLED } else { 1.0 };
        let lean = (self.period[1].abs() - 1).max(0) * i32::from(priors.design() == Design::Brace);
        let place = self.from + self.to;
        Some(Side {
            anchor: middle + normal * (height - normal.dot(middle.to_vec2())),
            direction,
            place,
            stretches: [place - 1, place].map(|half| boundary.stretch_of(half >> 1)),
            from: self.from,
            to: self.to,
            on_run: false,
            guessed: steps < 2,
            to_corner: [0.0; 2],
            cost: cost::SIDE
                + doubt * (cost::PERIOD * length + cost::UNPROVEN * unproven)
                + cost::LEANING_ARM[usize::from(priors.upright)] * f64::from(lean),
        })
    }
}
