//! Joins the visible pieces of the pen's path through the ink that hides the rest.

use std::f64::consts::PI;

use kurbo::{Line, ParamCurve, ParamCurveNearest, Point, Vec2};

use super::nib::Nib;
use super::piece::{FOLD, Place, STOP, cap};
use super::rim::Rim;
use crate::contour::{Contour, Sample};
use crate::stroke::arm::{Arm, KINK, line, unit};
use crate::stroke::buckets::Buckets;
use crate::stroke::gauge::{Gauge, Spot};
use crate::stroke::sampled::Stroke;
use crate::stroke::trail::{Trail, trails};

/// The weight of a pixel of hidden path, against 1 for a visible one. It holds the fit in place,
/// and cannot bend it.
const HIDDEN: f64 = 0.06;

/// The longest hidden stretch, in radii. Three strokes through one point hide 3.5.
const LONGEST: f64 = 8.0;

/// The longest hidden end, in radii: that of a shaft within a tip of 15°.
const LONGEST_LANDING: f64 = 16.0;

/// The share of its radius by which a guessed way may leave the ink. Settling brings it back.
const STRAY: f64 = 0.08;

/// The fewest places in a piece that closes on itself.
const SHORTEST_LOOP: usize = 6;

/// The angles in radians by which a heading may be wrong.
const VEERS: [f64; 3] = [0.15, 0.3, 0.5];

/// The cosine of the angle within which the chord between two ends of one arc halves their turn (8°).
const ONE_CIRCLE: f64 = 0.99;

/// An end of a piece.
#[derive(Clone, Copy)]
struct End {
    arm: Arm,
    /// Whether there is paper ahead, so that the pen went no farther that way.
    is_cap: bool,
}

/// Centre lines that can be searched.
struct Drawn {
    /// Chords about a pixel long, each with its piece.
    chords: Vec<(Line, usize)>,
    buckets: Buckets,
}

struct Linker<'a> {
    rim: &'a Rim,
    nib: Nib,
    ends: Vec<End>,
}

/// The strokes that the pieces belong to.
pub(super) fn strokes(pieces: &[Vec<Place>], rim: &Rim, nib: Nib, gauge: &Gauge) -> Vec<Stroke> {
    let ends = pieces.iter().flat_map(|piece| [0, 1].map(|side| end(piece, side, rim, nib, gauge)));
    let linker = Linker { rim, nib, ends: ends.collect() };
    // For each end, the hidden way on from it, and the end to which that leads.
    let mut ways = vec![Vec::new(); linker.ends.len()];
    let mut partners = vec![None; ways.len()];
    for (a, b, way) in linker.links(pieces) {
        if partners[a].is_none() && partners[b].is_none() {
            (partners[a], partners[b]) = (Some(b), Some(a));
            ways[b] = way.iter().rev().copied().collect();
            ways[a] = way;
        }
    }
    let drawn = Drawn::new(pieces, &ways, nib);
    let mut hosts = vec![None; ways.len()];
    for end in (0..ways.len()).filter(|&end| partners[end].is_none()) {
        if let Some((way, host)) = linker.landing(linker.ends[end], &drawn) {
            (ways[end], hosts[end]) = (way, Some(host));
        }
    }

    let trails = trails(&partners);
    let mut stroke_of = vec![0; pieces.len()];
    for (index, trail) in trails.iter().enumerate() {
        trail.entries.iter().for_each(|entry| stroke_of[entry / 2] = index);
    }
    let stroke = |Trail { entries, closed }: &Trail| {
        let hidden = |end: usize| ways[end].iter().map(|&at| Sample { at, weight: HIDDEN });
        let (first, last) = (entries[0], entries[entries.len() - 1] ^ 1);
        let mut samples: Vec<Sample> = hidden(first).rev().filter(|_| !closed).collect();
        for &entry in entries {
            let start = samples.len();
            samples
                .extend(pieces[entry / 2].iter().map(|place| Sample { at: place.at, weight: 1.0 }));
            if entry % 2 == 1 {
                samples[start..].reverse();
            }
            samples.extend(hidden(entry ^ 1));
        }
        samples.dedup_by(|a, b| a.at.distance(b.at) < 0.2);
        Stroke {
            contour: Contour { samples, closed: *closed }.weighted_by_length(),
            width: 2.0 * nib.radius,
            hosts: [first, last].map(|end| hosts[end].map(|host| stroke_of[host])),
        }
    };
    trails.iter().map(stroke).collect()
}

/// The start or the end of a piece.
fn end(piece: &[Place], side: usize, rim: &Rim, nib: Nib, gauge: &Gauge) -> End {
    let inward = |step: usize| &piece[if side == 0 { step } else { piece.len() - 1 - step }];
    let (last, sign) = (inward(0), 2.0 * side as f64 - 1.0);
    let is_round = last.sweep(rim) > STOP;
    let mut heading = last.headings(rim)[side ^ usize::from(is_round)] * sign;
    let (first, far) = (piece[0].at, piece[piece.len() - 1].at);
    let caps = [first, far].into_iter().filter(|_| (piece.len() as f64) < nib.radius);
    let out =
        caps.filter_map(|at| cap(at, rim, nib)).max_by(|a, b| a.hypot2().total_cmp(&b.hypot2()));
    // Little but a cap shows. The pen came from the middle of what hides the rest of its round.
    if let Some(out) = out.filter(|_| first.distance(far) < 0.5 * nib.radius) {
        heading = out * if out.dot(far - first) < 0.0 { -sign } else { sign };
    }
    let smooth = (1..piece.len()).take_while(|&step| inward(step).sweep(rim) < STOP / 2.0).count();
    let spots = (0..=smooth).map(|step| Spot { at: inward(step).at, radius: nib.radius });
    let gauge = Gauge { noise: nib.slack / 4.0, ..*gauge };
    let arm = Arm::new(spots.take(if smooth < 4 { 1 } else { usize::MAX }), heading, &gauge);
    let ahead = arm.at + arm.heading * (0.5 * nib.radius);
    End { arm, is_cap: !rim.holds(ahead, 0.75 * nib.radius) }
}

impl Drawn {
    fn new(pieces: &[Vec<Place>], ways: &[Vec<Point>], nib: Nib) -> Self {
        let mut chords = Vec::new();
        for (index, piece) in pieces.iter().enumerate() {
            let visible = piece.iter().map(|place| place.at);
            let [before, after] = [0, 1].map(|side| ways[2 * index + side].iter().copied());
            let points: Vec<Point> = before.rev().chain(visible).chain(after).collect();
            let chord = |k: usize| (Line::new(points[k.saturating_sub(1)], points[k]), index);
            chords.extend((0..points.len()).map(chord));
        }
        let buckets = Buckets::new(chords.iter().map(|(chord, _)| chord.p1), nib.radius);
        Self { chords, buckets }
    }

    /// The nearest point within a distance, among the chords that are `wanted`, and its piece.
    fn nearest(
        &self,
        to: Point,
        within: f64,
        wanted: impl Fn(Line) -> bool,
    ) -> Option<(Point, usize)> {
        let chords = self.buckets.around(to, within + 1.5).map(|(_, index)| self.chords[index]);
        let foot = |(chord, piece): (Line, usize)| (chord.eval(chord.nearest(to, 0.0).t), piece);
        let feet = chords.filter(|&(chord, _)| wanted(chord)).map(foot);
        feet.filter(|(foot, _)| foot.distance(to) < within)
            .min_by(|a, b| a.0.distance_squared(to).total_cmp(&b.0.distance_squared(to)))
    }
}

impl Linker<'_> {
    fn is_inked(&self, at: Point) -> bool {
        self.rim.holds(at, (1.0 - STRAY) * self.nib.radius - self.nib.slack)
    }

    /// The pairs of ends that the pen can pass between, the likeliest first, each with its way.
    fn links(&self, pieces: &[Vec<Place>]) -> Vec<(usize, usize, Vec<Point>)> {
        let drawn = Drawn::new(pieces, &vec![Vec::new(); self.ends.len()], self.nib);
        let buckets = Buckets::new(self.ends.iter().map(|end| end.arm.at), 2.0 * self.nib.radius);
        // A way that runs along another stroke would draw it twice.
        let is_new = |way: &[Point]| {
            let on = way.iter().filter(|&&at| drawn.nearest(at, 0.3, |_| true).is_some()).count();
            on <= 2 + way.len() / 3
        };
        let mut links = Vec::new();
        for (a, from) in self.ends.iter().enumerate() {
            let near = buckets.around(from.arm.at, LONGEST * self.nib.radius);
            for (_, b) in near.filter(|&(_, b)| b < a) {
                let mut ways = self.ways(from, &self.ends[b]).into_iter();
                let is_open =
                    |way: &[Point]| way.iter().all(|&at| self.is_inked(at)) && is_new(way);
                let is_stub = a ^ 1 == b && pieces[a / 2].len() < SHORTEST_LOOP;
                let way = ways.find(|(_, way)| !is_stub && is_open(way));
                links.extend(way.map(|(cost, way)| (cost, a, b, way)));
            }
        }
        links.sort_by(|a, b| a.0.total_cmp(&b.0));
        links.into_iter().map(|(_, a, b, way)| (a, b, way)).collect()
    }

    /// The ways from one end to another, each with how unlikely it is: going through costs under 2,
    /// and a corner more.
    fn ways(&self, from: &End, to: &End) -> Vec<(f64, Vec<Point>)> {
        let (a, b, Nib { radius, slack }) = (&from.arm, &to.arm, self.nib);
        let (gap, (turn, kink)) = (a.at.distance(b.at), a.turn(b));
        let far = gap / (LONGEST * radius);
        // Two that run together unseen do not turn back, but go on to the same host.
        if turn > FOLD && !(from.is_cap || to.is_cap) {
            return Vec::new();
        }
        // A piece begins this far beyond one that it continues, where its ink starts to show.
        if gap < 1.0 + (4.0 * radius * slack).sqrt() {
            return vec![(turn - 1.0, Vec::new())];
        }
        let aims = |arm: &Arm, at: Point| {
            let offset = at - arm.at;
            arm.heading.dot(offset) > 0.0 && arm.heading.cross(offset).abs() < 0.5 + 0.1 * gap
        };
        if from.is_cap || to.is_cap {
            let is_met = !from.is_cap && aims(a, b.at) || !to.is_cap && aims(b, a.at);
            let mut way = line(a.at, b.at);
            way.pop();
            return Vec::from_iter(is_met.then_some((2.0 + turn + far, way)));
        }
        // On one circle the chord halves the turn, however large that is.
        let halves = unit(a.heading - b.heading).dot(unit(b.at - a.at)) > ONE_CIRCLE;
        let around = (halves && kink < KINK && turn < 0.9 * PI).then_some(kink);
        let through = around.or_else(|| a.cost(b)).map(|cost| (cost + far, a.curve_to(b)));
        // Its legs are straight, so settling cannot bring a corner back into the ink.
        let apex = a.apex(b, LONGEST * radius / 2.0);
        let corner = apex
            .filter(|&apex| self.rim.holds(apex, radius - 2.0 * slack))
            .map(|apex| a.turn_to(apex, b));
        let corner = corner.map(|way| (2.0 + turn + far, way));
        let mut ways: Vec<_> = through.into_iter().chain(corner).collect();
        if kink > KINK && ways.len() == 2 {
            ways[1].0 = ways[0].0;
            ways.reverse();
        }
        ways
    }

    /// The way on from an end to the piece that it runs into, and that piece. A short piece is
    /// unsure of its heading, so others are tried if that one leads nowhere.
    fn landing(&self, End { arm, is_cap }: End, drawn: &Drawn) -> Option<(Vec<Point>, usize)> {
        let straight = |turn: f64| Arm {
            heading: Vec2::from_angle(arm.heading.atan2() + turn),
            curvature: 0.0,
            ..arm
        };
        let onward = [arm, straight(0.0)].into_iter().filter(|_| !is_cap);
        let onward =
            onward.filter_map(|arm| self.follow(arm, drawn)).min_by_key(|(way, _)| way.len());
        let mut turns = VEERS.into_iter().flat_map(|turn| [turn, -turn]).filter(|_| !is_cap);
        onward.or_else(|| turns.find_map(|turn| self.follow(straight(turn), drawn)))
    }

    /// The way from an arm to the piece that it comes nearest to, and that piece.
    fn follow(&self, arm: Arm, drawn: &Drawn) -> Option<(Vec<Point>, usize)> {
        let is_ahead = |chord: Line| arm.heading.dot(chord.midpoint() - arm.at) > 0.2;
        let (mut at, mut heading, mut way) = (arm.at, arm.heading, Vec::new());
        let mut best: Option<(f64, usize, Point, usize)> = None;
        for _ in 0..(LONGEST_LANDING * self.nib.radius) as usize {
            if let Some((foot, host)) = drawn.nearest(at, self.nib.radius, is_ahead) {
                let distance = foot.distance(at);
                match best {
                    Some((least, ..)) if least < 1.0 && distance > least - 0.02 => break,
                    Some((least, ..)) if distance > least => {}
                    _ => best = Some((distance, way.len(), foot, host)),
                }
            }
            let turned = unit(heading + heading.turn_90() * arm.curvature);
            (at, heading) = (at + unit(heading + turned), turned);
            if !self.is_inked(at) {
                break;
            }
            way.push(at);
        }
        let (distance, length, foot, host) = best?;
        // What is left to go is spread over the way, which keeps it smooth.
        way.truncate(length);
        let shift = foot - way.last().copied().unwrap_or(arm.at);
        if distance > 1.0 || length == 0 {
            way.extend(line(foot - shift, foot));
        } else {
            (1..).zip(&mut way).for_each(|(k, at)| *at += shift * (f64::from(k) / length as f64));
        }
        way.iter().all(|&at| self.is_inked(at)).then_some((way, host))
    }
}
