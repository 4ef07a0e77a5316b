//! Finds the tight turns of a closed spline: corners, stroke ends, and curves of a pixel's radius.

use std::ops::Range;

use kurbo::{ParamCurve, Point};

use crate::fit::model::TurnCosts;
use crate::fit::{Kind, Spline};
use crate::numeric::cubics::Cubics;
use crate::numeric::geometry::angle;
use crate::numeric::lanes::{Lanes, WIDTH, vectorized};

/// The angles in radians of a turn: from a slight corner to a stroke's end that flares.
const ANGLES: Range<f64> = 0.5..3.9;

/// A corner of fewer radians than this may point either way, and does not end the turn beside it.
const SLIGHT: f64 = 0.15;

/// The most steps in which a cubic is examined. They crowd where it is tight.
const STEPS: usize = WIDTH;

/// A point on a spline: a segment, counted on past the last one, and the parameter in it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    pub segment: usize,
    pub t: f64,
}

/// A short stretch in which a spline turns far, and one way.
#[derive(Clone, Copy, Debug)]
pub(super) struct Turn {
    /// Where it is cut from the plain sides before and after it.
    pub cuts: [Place; 2],
    pub middle: Point,
    /// In pixels.
    pub length: f64,
    /// In radians, positive around ink.
    pub angle: f64,
    /// The share of that angle that corners make.
    pub sharp: f64,
}

impl Turn {
    /// Whether it is the turn whose middle was at a point before it, or its neighbour, was redrawn.
    pub fn is_at(&self, point: Point) -> bool {
        self.middle.distance(point) < 1.0
    }
}

/// How far along the spline a segment starts, and the lengths of the steps in which it was examined.
struct Stations {
    start: f64,
    steps: [f32; STEPS],
    count: usize,
}

impl Stations {
    /// The segment's parameter at a length along the spline.
    fn t(&self, length: f64) -> f64 {
        let (mut left, mut step) = (length - self.start, 0);
        while step + 1 < self.count && left >= f64::from(self.steps[step]) {
            (left, step) = (left - f64::from(self.steps[step]), step + 1);
        }
        (step as f64 + (left / f64::from(self.steps[step]).max(1e-12)).min(1.0)) / self.count as f64
    }
}

/// A corner, or a tight step along a cubic, between two lengths along the spline.
#[derive(Clone, Copy)]
struct Bend {
    lengths: [f64; 2],
    angle: f64,
    /// Whether the turn that it belongs to goes around ink.
    is_convex: bool,
}

impl Bend {
    fn new(lengths: [f64; 2], angle: f64) -> Self {
        Self { lengths, angle, is_convex: angle > 0.0 }
    }

    fn is_corner(&self) -> bool {
        self.lengths[0] == self.lengths[1]
    }

    /// Whether a later bend follows closely, on a spline of some length.
    fn is_near(&self, later: &Self, lap: f64, gap: f64) -> bool {
        on_lap(later.lengths[0] - self.lengths[1], lap) < gap
    }
}

/// A length along a loop, less its whole laps.
fn on_lap(length: f64, lap: f64) -> f64 {
    if (0.0..lap).contains(&length) { length } else { length.rem_euclid(lap) }
}

/// The tight turns of a closed spline, in order.
pub(super) fn turns(spline: &Spline, costs: &TurnCosts) -> Vec<Turn> {
    let (stations, lap, mut bends) = survey(spline, costs);
    absorb_hollows(&mut bends, lap, costs.gap);
    let is_joined = |a: &Bend, b: &Bend| a.is_convex == b.is_convex && a.is_near(b, lap, costs.gap);
    let before = |index: usize| bends[(index + bends.len() - 1) % bends.len()];
    let Some(start) = (0..bends.len()).find(|&i| !is_joined(&before(i), &bends[i])) else {
        return Vec::new();
    };
    // Places are counted from the lap before, for a cut may lie ahead of the first node.
    let place = |length: f64| {
        let (laps, length) = ((length - on_lap(length, lap)) / lap + 1.5, on_lap(length, lap));
        let segment = stations.partition_point(|stations| stations.start <= length).max(1) - 1;
        Place { segment: segment + laps as usize * spline.count(), t: stations[segment].t(length) }
    };
    bends[..start].iter_mut().for_each(|bend| bend.lengths = bend.lengths.map(|at| at + lap));
    bends.rotate_left(start);
    let groups: Vec<&[Bend]> = bends.chunk_by(is_joined).collect();
    let ends = |index: usize| {
        let group = groups[index % groups.len()];
        [group[0].lengths[0], group[group.len() - 1].lengths[1]]
    };
    let turn = |index: usize| {
        let ([from, to], group) = (ends(index), groups[index]);
        let angle: f64 = group.iter().map(|bend| bend.angle).sum();
        let corners = group.iter().filter(|bend| bend.is_corner());
        let sharp = (corners.map(|bend| bend.angle).sum::<f64>() / angle).clamp(0.0, 1.0);
        let gaps = [from - ends(index + groups.len() - 1)[1], ends(index + 1)[0] - to];
        let margin = if to - from < 0.5 { costs.corner_margin } else { costs.margin };
        let [back, on] =
            gaps.map(|gap| (0.5 * on_lap(gap, lap)).max(costs.least_margin).min(margin));
        let middle = place(0.5 * (from + to));
        let middle = spline.curve(middle.segment % spline.count()).eval(middle.t);
        (ANGLES.contains(&angle.abs()) && to - from < costs.longest).then(|| Turn {
            cuts: [place(from - back), place(to + on)],
            middle,
            length: to - from,
            angle,
            sharp,
        })
    };
    (0..groups.len()).filter_map(turn).collect()
}

/// Counts a curve that bends back, between a corner and a near bend, as part of their turn. Samples
/// give such a horn where an end is too small for them.
fn absorb_hollows(bends: &mut [Bend], lap: f64, gap: f64) {
    let count = bends.len();
    for index in 0..count {
        let (first, at) = (bends[index], |step: usize| (index + step) % count);
        let mut near = (1..count).take_while(|&step| first.is_near(&bends[at(step)], lap, gap));
        let ends_hollow = |bend: Bend| bend.is_corner() || bend.is_convex == first.is_convex;
        let Some(end) = near.find(|&step| ends_hollow(bends[at(step)])) else { continue };
        let last = bends[at(end)];
        if last.is_convex == first.is_convex && (first.is_corner() || last.is_corner()) {
            (1..end).for_each(|step| bends[at(step)].is_convex = first.is_convex);
        }
    }
}

/// The segments of a spline, its length, and its bends.
fn survey(spline: &Spline, costs: &TurnCosts) -> (Vec<Stations>, f64, Vec<Bend>) {
    let mut stations = Vec::with_capacity(spline.nodes.len());
    let (mut bends, mut length) = (Vec::with_capacity(2 * spline.nodes.len()), 0.0);
    vectorized(
        #[inline(always)]
        || {
            for (segment, node) in spline.nodes.iter().enumerate() {
                let turn =
                    if node.corner { angle(node.tangents[0], node.tangents[1]) } else { 0.0 };
                if turn.abs() > SLIGHT {
                    bends.push(Bend::new([length; 2], turn));
                }
                let (start, chord) = (length, spline.chord(segment).length());
                if node.kind != Kind::Cubic {
                    stations.push(Stations { start, steps: [chord as f32; STEPS], count: 1 });
                    length += chord;
                    continue;
                }
                let count = (2 + 3 * (chord as usize).min(STEPS)).min(STEPS);
                let curve = Cubics::all(&spline.cubic(segment), node.at);
                let [from, to] = [Lanes::NUMBERS, Lanes::NUMBERS + 1.0];
                let ([x0, y0], [u0, v0]) = curve.motion(from / count as f32);
                let ([x1, y1], [u1, v1]) = curve.motion(to / count as f32);
                let steps = ((x1 - x0) * (x1 - x0) + (y1 - y0) * (y1 - y0)).sqrt();
                let (sines, cosines) = (u0 * v1 - v0 * u1, u0 * u1 + v0 * v1);
                let tight = sines.abs() - steps * cosines * costs.tight as f32;
                for k in 0..count {
                    let next = length + f64::from(steps.0[k]);
                    if tight.0[k] > 0.0 {
                        bends
                            .push(Bend::new([length, next], sines.0[k].atan2(cosines.0[k]).into()));
                    }
                    length = next;
                }
                stations.push(Stations { start, steps: steps.0, count });
            }
        },
    );
    (stations, length, bends)
}
