//! The stretches of the pen's path that the edge shows.
//!
//! Each point of the edge puts the pen's centre a radius inside it. Around the outside of a corner
//! or a cap the pen stands still, and many points give one place. Most of the path shows on both
//! sides, so the longest stretches are taken first, and of the others only what is still undrawn.

use std::ops::Range;

use kurbo::{Line, ParamCurveNearest, Point, Shape as _, Vec2};

use super::nib::Nib;
use super::rim::{Edge, Rim};
use crate::numeric::geometry::angle;
use crate::stroke::arm::unit;

/// Centres within this many pixels of their mean are one place, which leaves places about a pixel
/// apart.
const STILL: f64 = 0.45;

/// The pixels by which the pen may stand beside the normal of an edge that it draws. Around a small
/// cap the normals are so far off.
const ASIDE: [f64; 5] = [0.0, 0.25, -0.25, 0.5, -0.5];

/// The path folds back where it turns by more than this many radians (150°).
pub(super) const FOLD: f64 = 2.6;

/// The places behind the pen, whose ink would cover the edge beside it.
const WAKE: usize = 4;

/// A stretch is kept if it draws an edge that was off by this many times the slack.
const TELLING: f64 = 2.0;

/// Ink that stands out by this share of the radius is no round pen's.
const BLUNT: f64 = 0.05;

/// The share of the radius by which the corner of a flat end or of a square mitre stands out: √2 − 1,
/// and a little more.
const SQUARE: f64 = 0.55;

/// The share of the edge that may lie beyond a round pen, as flaws.
const STRAYS: f64 = 0.006;

/// The pen has stopped or turned where the edge goes round it by this many radians (46°).
pub(super) const STOP: f64 = 0.8;

/// The places of one cap lie within this share of the radius.
const SCATTER: f64 = 0.4;

/// A place of the pen's centre.
#[derive(Clone, Debug)]
pub(super) struct Place {
    pub at: Point,
    /// The edges that it draws.
    pub edges: Range<usize>,
}

impl Place {
    /// The most by which one of its edges is outside the ink drawn so far, given that for each.
    fn miss(&self, misses: &[f64]) -> f64 {
        misses[self.edges.clone()].iter().copied().fold(0.0, f64::max)
    }

    /// The directions of the edge where it arrives and where it leaves.
    pub fn headings(&self, rim: &Rim) -> [Vec2; 2] {
        [self.edges.start, self.edges.end - 1].map(|i| rim.edges[i].out.turn_90())
    }

    /// The angle in radians through which the edge turns around it.
    pub fn sweep(&self, rim: &Rim) -> f64 {
        let edges = &rim.edges[self.edges.clone()];
        edges.windows(2).map(|pair| angle(pair[0].out, pair[1].out)).sum()
    }
}

/// Stretches of path that draw the whole rim, and none of it twice. The edges that the pen cannot
/// reach are marked as not clear. `None` if those are more than square corners.
pub(super) fn pieces(rim: &mut Rim, nib: Nib) -> Option<Vec<Vec<Place>>> {
    let (mut stretches, mut barred) = (Vec::new(), Vec::new());
    for run in &rim.runs {
        let centre = |i: usize| {
            let Edge { at, out, .. } = rim.edges[i];
            let centre =
                |aside: f64| at - unit(out * nib.radius + out.turn_90() * aside) * nib.radius;
            let has_room = |&at: &Point| rim.holds(at, nib.radius - TELLING * nib.slack);
            let found = ASIDE.into_iter().map(centre).find(has_room);
            (i, found.unwrap_or(at), found.is_some())
        };
        let centres: Vec<(usize, Point, bool)> = run.clone().map(centre).collect();
        for part in centres.chunk_by(|a, b| a.2 == b.2) {
            match part[0] {
                (first, _, false) => barred.push(first..first + part.len()),
                _ if part.len() > 1 => unfold(places(part), &mut stretches),
                _ => {}
            }
        }
    }
    stretches.sort_by_key(|stretch| std::cmp::Reverse(stretch.len()));

    let mut misses = vec![f64::INFINITY; rim.edges.len()];
    let mut pieces = Vec::new();
    for stretch in stretches {
        let mut rest = &stretch[..];
        while !rest.is_empty() {
            let open =
                rest.iter().map(|place| place.miss(&misses)).take_while(|&miss| miss > nib.slack);
            let length = match open.clone().position(|miss| miss > TELLING * nib.slack) {
                Some(telling) => {
                    let length = take(rest, telling + 1, (rim, nib), &mut misses);
                    pieces.push(shrunk(&rest[..length], rim, nib));
                    length
                }
                None => open.count().max(1),
            };
            rest = &rest[length..];
        }
    }
    for edges in barred {
        let (first, last) = (rim.edges[edges.start].out, rim.edges[edges.end - 1].out);
        let is_slight = edges.clone().all(|i| misses[i] < SQUARE * nib.radius + nib.slack);
        if is_slight && angle(first, last).abs() > STOP {
            misses[edges.clone()].fill(0.0);
        }
        edges.for_each(|i| rim.edges[i].is_clear = false);
    }
    // The ends of a run are the least sure of their normals.
    let inner = rim.runs.iter().flat_map(|run| run.start + 1..run.end - 1);
    let strays = inner.filter(|&i| misses[i] > TELLING * nib.slack + BLUNT * nib.radius);
    (strays.count() as f64 <= 1.0 + STRAYS * rim.edges.len() as f64).then_some(pieces)
}

/// The direction in which the edge goes round the pen at a place, if it does so on one side only.
pub(super) fn cap(at: Point, rim: &Rim, nib: Nib) -> Option<Vec2> {
    let near =
        || rim.buckets.around(at, nib.radius + TELLING * nib.slack).map(|(_, i)| rim.edges[i]);
    // It is two radii long at a whole cap, and nothing between two sides or around a dot.
    let out = near().fold(Vec2::ZERO, |sum, edge| sum + edge.out * edge.weight);
    let is_round = near().any(|edge| edge.is_clear && angle(out, edge.out).abs() > STOP / 2.0);
    (is_round && out.length() > STOP * nib.radius).then_some(out)
}

/// Places as they are, or the outermost alone if they are only the scatter of one cap.
fn shrunk(places: &[Place], rim: &Rim, nib: Nib) -> Vec<Place> {
    let is_small =
        places.iter().all(|place| place.at.distance(places[0].at) < SCATTER * nib.radius);
    let out = is_small.then(|| cap(places[places.len() / 2].at, rim, nib)).flatten();
    let outermost = |out: Vec2| places.iter().max_by(|a, b| out.dot(a.at - b.at).total_cmp(&0.0));
    out.and_then(outermost).map_or_else(|| places.to_vec(), |place| vec![place.clone()])
}

/// Draws at `least` so many places from the first on, and more for as long as they add ink. Returns
/// their number.
fn take(places: &[Place], least: usize, (rim, nib): (&Rim, Nib), misses: &mut [f64]) -> usize {
    let draw = |k: usize, misses: &mut [f64]| {
        let chord = Line::new(places[k.saturating_sub(1)].at, places[k].at);
        let reach = (1.0 + SQUARE) * nib.radius + TELLING * nib.slack;
        for (at, i) in rim.buckets.within(chord.bounding_box().inflate(reach, reach)) {
            misses[i] = misses[i].min(chord.nearest(at, 0.0).distance_sq.sqrt() - nib.radius);
        }
    };
    // The edge beside the pen is within the slack of any place as near as this.
    let wake = WAKE + (4.0 * nib.radius * nib.slack).sqrt() as usize;
    let (mut length, mut drawn) = (least, 0);
    while length < places.len() && places[length].miss(misses) > nib.slack {
        length += 1;
        while drawn + wake < length {
            draw(drawn, misses);
            drawn += 1;
        }
    }
    (drawn..length).for_each(|k| draw(k, misses));
    length
}

/// Merges the centres at which the pen stands still.
fn places(centres: &[(usize, Point, bool)]) -> Vec<Place> {
    let mut places: Vec<Place> = Vec::new();
    for &(i, at, _) in centres {
        match places.last_mut() {
            Some(last) if last.at.distance(at) < STILL => {
                last.edges.end = i + 1;
                last.at = last.at.lerp(at, 1.0 / last.edges.len() as f64);
            }
            _ => places.push(Place { at, edges: i..i + 1 }),
        }
    }
    places
}

/// Cuts places into stretches where they fold back. Both stretches have the place at the fold.
fn unfold(places: Vec<Place>, stretches: &mut Vec<Vec<Place>>) {
    let mut start = 0;
    for k in 1..places.len() - 1 {
        let [a, b, c] = [k - 1, k, k + 1].map(|k| places[k].at);
        let [far_a, far_c] =
            [k.saturating_sub(2), (k + 2).min(places.len() - 1)].map(|k| places[k].at);
        let is_tip = (b - a).dot(c - b) < 0.0;
        if is_tip && angle(b - far_a, far_c - b).abs().max(angle(b - a, c - b).abs()) > FOLD {
            stretches.push(places[start..=k].to_vec());
            start = k;
        }
    }
    stretches.push(places[start..].to_vec());
}
