//! The straight lines along which an outline might run, or which it might touch.

use std::f64::consts::FRAC_1_SQRT_2;

use kurbo::{Point, Vec2};

use super::Habits;
use super::edge::{Edge, LONGEST_PERIOD, Stretch, Vertex, point, wrap};
use super::price;

/// A diagonal is drawn with rows as wide as a stem, so it is thinner than one. This share of the
/// difference is made up, which leaves it a little lighter, as in a drawn typeface.
const MADE_UP: f64 = 0.8;

/// The share of the room to the nearest paper centres that thickening a diagonal may take.
const MOST_SWELL: f64 = 0.45;

/// The sine of about 1°, under which lines count as parallel.
const PARALLEL: f64 = 0.02;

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
    /// The point on it where one joint's stretch of boundary ends and the next one's begins.
    pub anchor: Point,
    /// Of length 1.
    pub direction: Vec2,
    /// The anchor's place along the boundary, in half cracks.
    pub place: i32,
    /// The first crack that it explains, and the one after the last.
    pub from: i32,
    pub to: i32,
    /// Whether it is a slope that rests on one step, and so little more than a curve's tangent.
    pub guessed: bool,
    /// Whether it lies on a run.
    pub on_run: bool,
    /// How far before and after the anchor it is sure to end in a corner, or else 0.
    pub to_corner: [f64; 2],
    pub price: f64,
}

impl Side {
    pub fn is_level_or_upright(&self) -> bool {
        self.direction.x == 0.0 || self.direction.y == 0.0
    }

    /// Whether it is a slope long enough to be a stroke in its own right and not part of a bend.
    pub fn is_stroke(&self, habits: &Habits) -> bool {
        !self.is_level_or_upright() && !self.guessed && self.to - self.from >= 3 * habits.stem + 4
    }

    /// Where it meets another line, unless they are nearly parallel.
    pub fn meet(&self, through: Point, direction: Vec2) -> Option<Point> {
        let sine = self.direction.cross(direction);
        let along = (through - self.anchor).cross(direction) / sine;
        (sine.abs() > PARALLEL).then(|| self.anchor + self.direction * along)
    }

    /// The same side, `cracks` further along the boundary's indices.
    pub fn shifted(self, cracks: i32) -> Self {
        Self {
            place: self.place + 2 * cracks,
            from: self.from + cracks,
            to: self.to + cracks,
            ..self
        }
    }
}

/// All sides of a loop, in the order of their anchors.
pub(super) fn sides(edge: &Edge, habits: &Habits) -> Vec<Side> {
    let mut sides = Vec::with_capacity(2 * edge.stretches.len());
    let mut slopes = Vec::new();
    for index in 0..edge.stretches.len() as i32 {
        along_run(edge, index, &mut sides);
        if edge.stretch(index).stair {
            slopes_from(edge, index, &mut slopes);
        }
    }
    slopes.sort_unstable_by_key(|slope| (slope.from, slope.to, slope.period, slope.level));
    slopes.dedup();
    // A steep or odd slope passes too near the centres if a pixel has few font units.
    slopes.retain(|slope| 2.0 * habits.margin * point(slope.period).to_vec2().length() <= 1.0);
    if habits.sampled {
        drop_swallowed(&mut slopes);
    }
    sides.extend(slopes.iter().filter_map(|slope| slope.side(edge, habits)));
    let count = edge.cracks.len() as i32;
    for side in &mut sides {
        *side = side.shifted(-count * side.place.div_euclid(2 * count));
    }
    sides.sort_by_key(|side| side.place);
    sides
}

/// Drops the slopes that lie well inside a much longer one. They add little but time. The slopes
/// must be sorted by their first cracks.
fn drop_swallowed(slopes: &mut Vec<Slope>) {
    let mut open: Vec<Slope> = Vec::new();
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
pub(super) fn mark_tips(edge: &mut Edge, sides: &[Side], habits: &Habits) {
    let count = edge.cracks.len();
    let (mut starts, mut ends) = (vec![false; count], vec![false; count]);
    for side in sides.iter().filter(|side| side.is_stroke(habits)) {
        starts[wrap(side.from, count)] = true;
        ends[wrap(side.to, count)] = true;
    }
    let near = |marks: &[bool], crack: i32| (-1..=1).any(|by| marks[wrap(crack + by, count)]);
    let widest = habits.stem + 1;
    for index in 0..edge.stretches.len() {
        let Stretch { run, first, turning, .. } = edge.stretches[index];
        edge.stretches[index].tip = turning
            && run.length <= widest
            && near(&ends, first)
            && near(&starts, first + run.length)
            && !edge.curves_on(index as i32, widest);
    }
}

fn along_run(edge: &Edge, index: i32, sides: &mut Vec<Side>) {
    let [before, here, after] = [-1, 0, 1].map(|offset| edge.stretch(index + offset));
    let (direction, half) = (point(here.run.step).to_vec2(), f64::from(here.run.length) / 2.0);
    let ends = |vertex: Vertex, next: &Stretch, room: f64| {
        let stroke_end = next.turning && next.convex && vertex == Vertex::Stair;
        if vertex == Vertex::Corner || stroke_end { room } else { 0.0 }
    };
    let in_staircase =
        !here.turning && here.vertex != Vertex::Corner && after.vertex != Vertex::Corner;
    let ripple = in_staircase && here.run.length <= 3 && !before.turning && !after.turning;
    // A thin diagonal that is thickened meets its last run beyond the middle.
    let aside = match [here.vertex, after.vertex] {
        [Vertex::Corner, Vertex::Pinch] => -ASIDE,
        [Vertex::Pinch, Vertex::Corner] => ASIDE,
        _ => 0.0,
    };
    let side = Side {
        anchor: point(here.run.start) + direction * (half + aside),
        direction,
        place: 2 * here.first + here.run.length,
        from: here.first,
        to: here.first + here.run.length,
        on_run: true,
        guessed: false,
        to_corner: [
            ends(here.vertex, before, half + aside),
            ends(after.vertex, after, half - aside),
        ],
        price: price::SIDE
            + price::RUN_IN_STAIRCASE * f64::from(u8::from(in_staircase) + 2 * u8::from(ripple)),
    };
    sides.push(side);
    let mut beside = |swell: f64, extra: f64| {
        let anchor = side.anchor + edge.crack(here.first).out * swell;
        sides.push(Side { anchor, on_run: false, price: side.price + extra, ..side });
    };
    if here.swell != 0.0 {
        beside(here.swell, 0.0);
    } else if here.turning && here.convex && here.run.length == 1 && before.stair && after.stair {
        beside(-INSET, price::INSET);
    }
}

/// A digital straight segment: along `period`, ink centres reach `level` and paper centres lie
/// beyond it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Slope {
    period: [i32; 2],
    level: i32,
    from: i32,
    to: i32,
}

/// The heights of a crack's ink and paper centres across `period`, in steps of its lattice lines.
fn levels(edge: &Edge, crack: i32, period: [i32; 2]) -> (i32, i32) {
    let crack = edge.crack(crack);
    let ink = crack.middle - crack.out / 2.0 - Vec2::new(0.5, 0.5);
    let level = |p: Point| period[0] * p.y as i32 - period[1] * p.x as i32;
    (level(ink), level(ink + crack.out))
}

/// Adds the slopes that lead from one step to a later one, or that suit it alone.
fn slopes_from(edge: &Edge, index: i32, slopes: &mut Vec<Slope>) {
    let (step, tread) = (edge.stretch(index), edge.stretch(index + 1));
    let period = |along: i32, across: i32| {
        [0, 1].map(|axis| tread.run.step[axis] * along + step.run.step[axis] * across)
    };
    let mut add = |period: [i32; 2], to: i32| {
        let known = |s: &Slope| s.period == period && s.from <= step.first && to <= s.to;
        if !slopes.iter().rev().take(REMEMBERED).any(known) {
            slopes.extend(Slope::through(edge, period, step.first, to));
        }
    };
    let treads = [edge.stretch(index - 1).run.length, tread.run.length];
    let shorter = treads[0].min(treads[1]);
    // A sampled curve may barely reach its crest, whose length then says nothing of the slope.
    let barely = [index - 1, index + 1].iter().any(|&run| edge.stretch(run).swell != 0.0);
    let longest = if barely { LONGEST_PERIOD } else { 2 * shorter + 1 };
    for along in [1, 2, shorter, treads[0].max(treads[1]).min(longest)] {
        add(period(along.min(LONGEST_PERIOD - 1), 1), step.first + 1);
    }
    let mut along = 0;
    for (across, later) in (1..).zip((index + 2..).step_by(2)) {
        let (tread, next) = (edge.stretch(later - 1), edge.stretch(later));
        along += tread.run.length;
        if tread.turning || !next.stair || along.max(across) > LONGEST_PERIOD {
            break;
        }
        if (2..=across).all(|factor| along % factor != 0 || across % factor != 0) {
            let to = edge.first(later) + 1;
            add(period(along, across), to);
        }
        // The treads at the two ends may be a pixel longer than those between.
        let longer = along / across + 1;
        if along % across == 0 && treads[0].max(edge.stretch(later + 1).run.length) == longer {
            let to = edge.first(later) + 1;
            add(period(along + longer, across + 1), to);
        }
    }
}

impl Slope {
    /// The longest segment of this period that includes the cracks `from..to`.
    fn through(edge: &Edge, period: [i32; 2], mut from: i32, mut to: i32) -> Option<Self> {
        let level = (from..to).map(|crack| levels(edge, crack, period).0).max()?;
        let fits = |crack: i32| {
            let (ink, paper) = levels(edge, crack, period);
            ink <= level && level < paper
        };
        if period[0].pow(2) + period[1].pow(2) > LONGEST_PERIOD.pow(2) || !(from..to).all(fits) {
            return None;
        }
        let passes = |crack: i32| {
            let stretch = edge.stretch(edge.crack(crack).stretch);
            edge.crack(crack - 1).stretch == edge.crack(crack).stretch
                || stretch.vertex != Vertex::Corner
        };
        // A slope only touches a crest.
        let climbs = |crack: i32, inner: i32| {
            let stretch = edge.crack(crack).stretch;
            stretch == edge.crack(inner).stretch
                && (edge.stretch(stretch).crest || edge.stretch(stretch).stem_end)
        };
        while passes(from) && fits(from - 1) && !climbs(from - 1, from) {
            from -= 1;
        }
        while passes(to) && fits(to) && !climbs(to, to - 1) {
            to += 1;
        }
        Some(Self { period, level, from, to })
    }

    fn side(&self, edge: &Edge, habits: &Habits) -> Option<Side> {
        let period = point(self.period).to_vec2();
        let length = period.hypot2().sqrt();
        let direction = period / length;
        let normal = direction.turn_90();
        // The cracks across the stroke's main direction measure its width.
        let cosine = direction.x.abs().max(direction.y.abs());
        let facing = (self.from..self.to).map(|i| edge.crack(i));
        let facing = facing.filter(|crack| crack.out.dot(normal) > cosine - 1e-9);
        let width = facing.map(|crack| crack.depth).min()?;
        let missing = if width <= habits.stem { f64::from(width) * (1.0 - cosine) } else { 0.0 };
        let swell = (MADE_UP * missing / 2.0)
            .min(MOST_SWELL / 2.0 / length)
            .min(0.5 / length - 1.1 * habits.margin)
            .max(0.0);
        let height =
            (f64::from(self.level) + 0.5) / length + swell + normal.dot(Vec2::new(0.5, 0.5));
        let middle = edge.crack(self.from).middle.midpoint(edge.crack(self.to - 1).middle);
        let cracks = self.period[0].abs() + self.period[1].abs();
        let stretches = edge.stretch_of(self.from)..=edge.stretch_of(self.to - 1);
        let risers = stretches.map(|index| edge.stretch(index)).filter(|stretch| {
            stretch.stair && point(stretch.run.step).to_vec2().dot(direction) < FRAC_1_SQRT_2 + 1e-9
        });
        // At 45° treads count too.
        let steps = risers.count().div_ceil(if length < 2.0 { 2 } else { 1 });
        let unproven = if steps < 2 {
            length
        } else {
            5.0 * f64::from(2 * (self.to - self.from) < 3 * cracks)
        };
        let doubt = if habits.sampled { price::SAMPLED } else { 1.0 };
        Some(Side {
            anchor: middle + normal * (height - normal.dot(middle.to_vec2())),
            direction,
            place: self.from + self.to,
            from: self.from,
            to: self.to,
            on_run: false,
            guessed: steps < 2,
            to_corner: [0.0; 2],
            price: price::SIDE + doubt * (price::PERIOD * length + price::UNPROVEN * unproven),
        })
    }
}
