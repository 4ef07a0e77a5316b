//! Where an A-spline's pieces meet, and the derivatives that they share there.

use std::f64::consts::FRAC_PI_2;

use kurbo::{Line, Point, Vec2};

use super::Continuity;
use crate::curve::chain::Chain;
use crate::curve::measure::is_within;
use crate::numeric::geometry;

/// The most that the normal turns along one piece, in radians. The margin lets a circle be four.
const MAX_TURN: f64 = 1.02 * FRAC_PI_2;

/// Turning under this many radians is no turning.
const FLAT: f64 = 1e-7;

/// Where the guide has no triangle but turns by less than this, a line will do.
const NEARLY_FLAT: f64 = 1e-5;

/// The greatest ratio of a triangle's legs. Beyond it the turning is all at one end.
const MAX_LEG_RATIO: f64 = 30.0;

/// A stretch smaller than this share of the tolerance is not divided: it holds a cusp.
const SPECK: f64 = 1e-4;

/// The least value of [`EndFrame::excess`] at a third-order join. It keeps the coefficients near
/// 1/MARGIN or under, and raises a circle's curvature by about four times this share.
const MARGIN: f64 = 0.002;

/// The part of the guide that one piece stands for.
#[derive(Clone, Copy, Debug)]
pub(super) struct GuideStretch {
    /// The places of its ends on the guide.
    pub places: [f64; 2],
    pub ends: [Point; 2],
    /// Where the tangents at the ends meet. A straight stretch has no such point.
    pub apex: Option<Point>,
}

/// How a piece bends as it leaves one of its ends, counted positive towards its chord.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct CurvatureJet {
    pub curvature: f64,
    /// The curvature's derivative by the distance into the piece.
    pub rate: f64,
}

/// A triangle as seen from one end, with the tangent there as the first axis.
#[derive(Clone, Copy, Debug)]
pub(super) struct EndFrame {
    /// The distance to the apex.
    leg: f64,
    /// The coordinates of the other end.
    along: f64,
    across: f64,
    /// 1 if the piece turns from x towards y, and −1 if not.
    turn: f64,
}

impl EndFrame {
    /// Near this end, the other end's weight is k·a² + m·a³ + …, where a is the apex's. This is k.
    pub fn quadratic(&self, curvature: f64) -> f64 {
        curvature * self.leg * self.leg / (2.0 * self.across)
    }

    /// m − k, which a third-order join must keep positive (Bajaj and Xu's inequality 4.20).
    pub fn excess(&self, bend: CurvatureJet) -> f64 {
        let k = self.quadratic(bend.curvature);
        2.0 * k * k * self.along / self.leg - k + bend.rate * self.leg.powi(3) / (6.0 * self.across)
    }

    /// The least rate that leaves the margin is c₀ + c₁κ − c₂κ². These are c₀, c₁ and c₂.
    fn least_rate_terms(&self) -> [f64; 3] {
        let margin = 6.0 * MARGIN * self.across / self.leg.powi(3);
        [margin, 3.0 / self.leg, 3.0 * self.along / self.across]
    }

    fn least_rate(&self, curvature: f64) -> f64 {
        let [c0, c1, c2] = self.least_rate_terms();
        c0 + (c1 - c2 * curvature) * curvature
    }
}

impl GuideStretch {
    /// The triangle from its start (0) or its end (1).
    pub fn side(&self, end: usize) -> Option<EndFrame> {
        let (leg, chord) = (self.apex? - self.ends[end], self.ends[1 - end] - self.ends[end]);
        let (length, area) = (leg.hypot(), leg.cross(chord));
        let turn = if end == 0 { area.signum() } else { -area.signum() };
        Some(EndFrame {
            leg: length,
            along: leg.dot(chord) / length,
            across: area.abs() / length,
            turn,
        })
    }

    /// Appends two or more stretches in its stead, parted where the normal has turned halfway.
    pub fn refine(&self, guide: &Chain, tolerance: f64, out: &mut Vec<GuideStretch>) {
        let [from, to] = self.places;
        let middle = place_of_turn(guide, self.places, 0.5);
        divide(guide, [from, middle], tolerance, out);
        divide(guide, [middle, to], tolerance, out);
    }
}

/// Divides the guide at its inflections, and between those at even steps of its normal.
pub(super) fn stretches(guide: &Chain, tolerance: f64) -> Vec<GuideStretch> {
    let (mut out, mut from) = (Vec::new(), 0.0);
    let turns = |from: f64, to: f64| {
        let first = guide.tangent(from);
        samples([from, to]).any(|place| angle(first, guide.tangent(place)) > FLAT)
    };
    // A long flat run is passed over once, and not again for each of its false inflections.
    let mut flat_until = 0.0;
    for place in guide.inflections() {
        let drifted = angle(guide.tangent(from), guide.tangent(place)) > FLAT;
        if place > from && (drifted || turns(flat_until, place)) && turns(place, guide.end()) {
            divide(guide, [from, place], tolerance, &mut out);
            from = place;
        }
        flat_until = place;
    }
    divide(guide, [from, guide.end()], tolerance, &mut out);
    out
}

/// Appends stretches that are each straight or lie in a sound triangle.
fn divide(guide: &Chain, places: [f64; 2], tolerance: f64, out: &mut Vec<GuideStretch>) {
    let [from, to] = places;
    let ends = places.map(|place| guide.point(place));
    let (chord, line) = (ends[1] - ends[0], [Line::new(ends[0], ends[1]).into()]);
    let hugs =
        |distance: f64| samples(places).all(|at| is_within(&line, guide.point(at), distance));
    let mut push = |apex: Option<Point>| {
        if ends[0] != ends[1] {
            out.push(GuideStretch { places, ends, apex });
        }
    };
    if hugs((0.25 * FLAT * chord.hypot()).min(0.01 * tolerance)) {
        return push(None);
    }
    let turn = turning(guide, places).last().map_or(0.0, |(_, turn)| turn);
    let [leaving, arriving] = places.map(|place| guide.tangent(place));
    let legs = [chord.cross(arriving), leaving.cross(chord)].map(|x| x / leaving.cross(arriving));
    let even = legs[0] < MAX_LEG_RATIO * legs[1] && legs[1] < MAX_LEG_RATIO * legs[0];
    let facing = leaving.dot(chord) > 0.0 && arriving.dot(chord) > 0.0;
    let apex = ends[0] + legs[0] * leaving;
    if turn <= MAX_TURN && even && facing && (apex - ends[0]).cross(chord).is_normal() {
        return push(Some(apex));
    }
    let parts = (turn / MAX_TURN).ceil().max(2.0);
    let middle = place_of_turn(guide, places, (parts / 2.0).floor() / parts);
    let speck = SPECK * tolerance + 1e-13;
    if (turn < NEARLY_FLAT || chord.hypot() < speck) && hugs(100.0 * speck)
        || !(from < middle && middle < to)
    {
        return push(None);
    }
    divide(guide, [from, middle], tolerance, out);
    divide(guide, [middle, to], tolerance, out);
}

/// Places from one to another: eight or more steps, and four to a span.
fn samples([from, to]: [f64; 2]) -> impl Iterator<Item = f64> {
    let steps = 8 + (4.0 * (to - from)) as usize;
    (0..=steps).map(move |step| (from + (to - from) * (step as f64 / steps as f64)).min(to))
}

fn angle(a: Vec2, b: Vec2) -> f64 {
    geometry::angle(a, b).abs()
}

/// The samples of a stretch, each with the angle through which the tangent has swung by then.
fn turning(guide: &Chain, places: [f64; 2]) -> impl Iterator<Item = (f64, f64)> {
    samples(places).scan((guide.tangent(places[0]), 0.0), |(before, turn), place| {
        let tangent = guide.tangent(place);
        *turn += angle(std::mem::replace(before, tangent), tangent);
        Some((place, *turn))
    })
}

/// The place by which the tangent has done a share of its turning.
fn place_of_turn(guide: &Chain, places: [f64; 2], share: f64) -> f64 {
    let table: Vec<(f64, f64)> = turning(guide, places).collect();
    let wanted = share * table[table.len() - 1].1;
    let after = table.partition_point(|&(_, turn)| turn < wanted);
    if wanted < FLAT * share || after == 0 {
        return places[0] + share * (places[1] - places[0]);
    }
    let ((mut low, done), (mut high, _)) = (table[after - 1], table[after]);
    let tangent = guide.tangent(low);
    for _ in 0..16 {
        let middle = 0.5 * (low + high);
        let short = done + angle(tangent, guide.tangent(middle)) < wanted;
        *(if short { &mut low } else { &mut high }) = middle;
    }
    0.5 * (low + high)
}

/// How the pieces before and after a junction bend there: as the guide does, or as near that as
/// the sign conditions allow. An open end has a stretch on one side only.
pub(super) fn bends(
    guide: &Chain,
    place: f64,
    [before, after]: [Option<&GuideStretch>; 2],
    continuity: Continuity,
) -> [CurvatureJet; 2] {
    let sides =
        [before.and_then(|stretch| stretch.side(1)), after.and_then(|stretch| stretch.side(0))];
    let (curvature, rate) = guide.bending(place);
    let inward = |index: usize, side: EndFrame| CurvatureJet {
        curvature: (side.turn * curvature).max(0.0),
        rate: if index == 0 { -side.turn * rate } else { side.turn * rate },
    };
    let third_order = continuity == Continuity::G3;
    if let [Some(left), Some(right)] = sides
        && left.turn == right.turn
    {
        let CurvatureJet { mut curvature, mut rate } = inward(1, right);
        if third_order {
            // The two rates are opposite, so their lower bounds must not sum to more than zero.
            let (a, b) = (left.least_rate_terms(), right.least_rate_terms());
            let [c0, c1, c2] = [0, 1, 2].map(|i| a[i] + b[i]);
            curvature = curvature.max((c1 + (c1 * c1 + 4.0 * c0 * c2).sqrt()) / (2.0 * c2));
            rate = rate.max(right.least_rate(curvature)).min(-left.least_rate(curvature));
        }
        return [CurvatureJet { curvature, rate: -rate }, CurvatureJet { curvature, rate }];
    }
    // An inflection, the end of a line, or the end of the curve. Both sides have the same rate.
    let mut bend = CurvatureJet { curvature: 0.0, rate: f64::NEG_INFINITY };
    for (index, side) in sides.into_iter().enumerate() {
        let Some(side) = side else { continue };
        let own = inward(index, side);
        if before.is_none() || after.is_none() {
            bend.curvature = own.curvature;
        }
        bend.rate = bend.rate.max(own.rate).max(side.least_rate(bend.curvature));
    }
    [bend; 2]
}
