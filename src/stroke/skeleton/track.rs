//! A branch measured in the grey levels: its true middle, as far as no other ink disturbs it.

use super::graph::Branch;
use super::mark::Mark;
use super::turn;
use crate::numeric::geometry::angle;
use crate::stroke::arm::{Arm, unit};
use crate::stroke::gauge::{Gauge, Spot, median};
use crate::watch;

/// What a branch ends in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Ending {
    Tip,
    /// Other branches, at this node.
    Fork(Spot),
    /// A solid area.
    Mouth,
}

pub(super) struct Track {
    /// At least one, about a pixel apart.
    pub marks: Vec<Mark>,
    /// The arms at its start and end. A ring has none.
    pub arms: Option<[Arm; 2]>,
    /// Whether all of it lies within the discs of ink at its two endings.
    pub is_short: bool,
}

/// A branch cut across at every pixel.
pub(super) struct Cuts {
    /// Where the cuts were made, with the skeleton's clearance there.
    guide: Vec<Spot>,
    /// What they found.
    spots: Vec<Spot>,
    /// How much wider each spot is than the stroke around it, in pixels.
    pub excess: Vec<f64>,
    /// The branch's usual clearance.
    rough: f64,
}

impl Cuts {
    pub fn new(branch: &Branch, gauge: &Gauge) -> Self {
        watch::check();
        let (rough, closed) = (branch.radius(), branch.nodes.is_none());
        let guide = guide(&branch.spots, closed);
        let spots = measure(&guide, closed, rough, gauge);
        Self { excess: excess(&spots, rough), guide, spots, rough }
    }
}

impl Track {
    pub fn new(cuts: Cuts, endings: Option<[Ending; 2]>, gauge: &Gauge) -> Self {
        let Cuts { guide, spots, excess, rough } = cuts;
        // A spot that is wider than noise explains has taken in other ink on one side, and its
        // middle is off by as much.
        let allowed = 0.04 * rough + 2.0 * gauge.noise;
        let swellings: Vec<f64> = excess.iter().map(|excess| excess.max(0.0) / allowed).collect();
        let mark = |(&spot, swelling): (&Spot, &f64)| Mark {
            spot,
            trust: 1.0 / (1.0 + swelling * swelling),
        };
        let mut marks: Vec<Mark> = spots.iter().zip(&swellings).map(mark).collect();
        let Some(endings) = endings else {
            start_on_a_straight(&mut marks, rough);
            return Self { marks: turn::sharpen(marks, gauge), arms: None, is_short: false };
        };

        let count = marks.len();
        // The marks that an ending hides for certain, and those that it disturbs as well.
        let hidden = |side: usize| -> [usize; 2] {
            let inward = |step: usize| if side == 0 { step } else { count - 1 - step };
            let within = |node: Spot, margin: f64| {
                let is_near =
                    |&step: &usize| guide[inward(step)].at.distance(node.at) < node.radius + margin;
                (0..count).take_while(is_near).count()
            };
            let [covered, near] = match endings[side] {
                Ending::Mouth => [0, 0],
                Ending::Fork(node) => [within(node, 0.0), within(node, gauge.spread())],
                Ending::Tip => {
                    // Thinning may have run on into the cap, and into a corner of a flat one.
                    let cap = (rough - guide[inward(0)].radius).max(0.0);
                    [cap + 1.0, cap + 1.3 * rough + gauge.spread()].map(|length| length as usize)
                }
            };
            // Where strokes part at a small angle, they stay one swollen stroke for a while.
            let limit = (near + (10.0 * rough) as usize).min(count / 2);
            [
                covered,
                near + (near..limit).take_while(|&step| swellings[inward(step)] > 1.0).count(),
            ]
        };
        let [[covered_start, near_start], [covered_end, near_end]] = [0, 1].map(hidden);
        let is_short = covered_start + covered_end + 2 > count;
        let kept = if near_start + near_end + 4 <= count {
            near_start..count - near_end
        } else {
            // Too little is undisturbed. The skeleton is a better guide than a cut that ran on.
            for (mark, &rough) in marks.iter_mut().zip(&guide) {
                if mark.spot.radius > rough.radius + 0.75 {
                    *mark = Mark::guess(rough.at, rough.radius - 0.25);
                }
            }
            let middle =
                ((covered_start + count).saturating_sub(covered_end + 1) / 2).min(count - 1);
            let half = count.saturating_sub(covered_start + covered_end) / 3;
            middle - half..middle + half + 1
        };
        let back =
            guide[kept.start.saturating_sub(2)].at - guide[(kept.start + 2).min(count - 1)].at;
        let on = guide[(kept.end + 1).min(count - 1)].at - guide[kept.end.saturating_sub(3)].at;
        let marks = turn::sharpen(marks[kept].to_vec(), gauge);
        let spots = marks.iter().map(|mark| mark.spot);
        let arms = [Arm::new(spots.clone(), back, gauge), Arm::new(spots.rev(), on, gauge)];
        Self { marks, arms: Some(arms), is_short }
    }
}

/// The skeleton's pixels, lightly smoothed and a pixel apart. A ring's first is not repeated.
fn guide(pixels: &[Spot], closed: bool) -> Vec<Spot> {
    let smooth = |i: usize| match pixels.get(i.wrapping_sub(1)..(i + 2).min(pixels.len())) {
        Some([a, b, c]) => b.at.midpoint(a.at.midpoint(c.at)),
        _ => pixels[i].at,
    };
    let length: f64 = (1..pixels.len()).map(|i| smooth(i).distance(smooth(i - 1))).sum();
    let step = length.max(1e-3) / length.round().max(1.0);
    let (mut guide, mut ahead) = (Vec::with_capacity(length as usize + 2), 0.0);
    for i in 1..pixels.len() {
        let (from, to) = (smooth(i - 1), smooth(i));
        let span = from.distance(to);
        while ahead < span - 1e-6 {
            guide.push(Spot { at: from.lerp(to, ahead / span), radius: pixels[i - 1].radius });
            ahead += step;
        }
        ahead -= span;
    }
    if !closed || guide.is_empty() {
        guide.extend(pixels.last());
    }
    guide
}

/// Cuts across the stroke at each point of the guide.
fn measure(guide: &[Spot], closed: bool, rough: f64, gauge: &Gauge) -> Vec<Spot> {
    watch::check();
    let (count, reach) = (guide.len() as isize, (0.7 * rough) as isize + 2);
    let at = |i: isize| {
        guide[if closed { i.rem_euclid(count) } else { i.clamp(0, count - 1) } as usize].at
    };
    let cut = |(i, spot): (isize, &Spot)| {
        let limit = 2.0 * spot.radius + 1.5 * gauge.spread();
        let section = gauge.section(spot.at, unit(at(i + reach) - at(i - reach)).turn_90(), limit);
        // A cut that runs on into other ink says nothing of the middle.
        section.unwrap_or(Spot { radius: limit, ..*spot })
    };
    (0..).zip(guide).map(cut).collect()
}

fn excess(spots: &[Spot], rough: f64) -> Vec<f64> {
    let block = (8.0 * rough) as usize + 8;
    let excess_of = |(index, part): (usize, &[Spot])| -> Vec<f64> {
        let around = index.saturating_sub(1) * block..((index + 2) * block).min(spots.len());
        let usual = median(spots[around].iter().map(|spot| spot.radius));
        part.iter().map(|spot| spot.radius - usual).collect()
    };
    spots.chunks(block).enumerate().flat_map(excess_of).collect()
}

/// Turns a ring so that it starts far from any sharp turn.
fn start_on_a_straight(marks: &mut [Mark], rough: f64) {
    let count = marks.len();
    let reach = ((6.0 * rough) as usize + 8).min(count / 8 + 1);
    let bend = |i: usize| {
        let [a, b, c] = [count + i - reach, i, i + reach].map(|i| marks[i % count].spot.at);
        angle(b - a, c - b).abs()
    };
    let straightest =
        (0..count).step_by(2).map(|i| (bend(i), i)).min_by(|a, b| a.0.total_cmp(&b.0));
    marks.rotate_left(straightest.map_or(0, |(_, i)| i));
}
