//! The smoothed contour from which an A-spline takes its junctions and their derivatives.
//!
//! Divided differences of the points themselves would magnify their noise, and need not agree with
//! the side on which the next junction lies. A least-squares cubic spline with few knots is smooth
//! and agrees with itself, so pieces that are refined always close in on it.

use kurbo::{CubicBez, ParamCurve, Point, Vec2};

use crate::curve::chain::Chain;
use crate::curve::data::{Data, too_many_pieces};
use crate::error::{Error, Result};
use crate::limits::MAX_PIECES;
use crate::numeric::banded::Banded;
use crate::numeric::geometry::slide;

/// The share of the tolerance within which the guide passes every point.
const REQUIRED: f64 = 0.85;

/// The share that it aims for while its residuals show a trend, and so are shape and not noise.
const WANTED: f64 = 0.1;

/// Rounds of knot insertion. Halving five million points takes 23, and a split may upset its
/// neighbours a few times.
const MAX_ROUNDS: usize = 60;

/// A smooth curve near some points.
pub(super) struct Guide {
    pub chain: Chain,
    /// The place nearest each point, with the point's index, in the order of the places.
    pub feet: Vec<(f64, usize)>,
}

impl Guide {
    pub fn new(data: &Data, tolerance: f64) -> Result<Self> {
        let (stations, chords) = (data.stations(), data.chords());
        let count = if data.closed { chords.min(4) } else { 1 };
        let mut knots: Vec<usize> = (0..=count).map(|i| i * chords / count).collect();
        for _ in 0..MAX_ROUNDS {
            let Some(cubics) = least_squares(data, &stations, &knots) else { break };
            let chain =
                Chain { cubics, closed: data.closed, beside_line: [false; 2], tethers: Vec::new() };
            let mut guide = Self { chain, feet: Vec::with_capacity(data.points.len()) };
            let mut split = vec![false; knots.len() - 1];
            for span in 0..split.len() {
                if !guide.check_span(data, &stations, &knots, span, tolerance) {
                    // A span with no points inside is held away from its own by those near it.
                    let divisible = |&i: &usize| knots[i + 1] - knots[i] > 1;
                    let count = split.len();
                    let around = (0..=8).flat_map(|d| [span + d, span + 8 * count - d]);
                    if let Some(i) = around.map(|i| i % count).find(divisible) {
                        split[i] = true;
                    }
                }
            }
            let middles = knots.windows(2).zip(split).filter(|(_, split)| *split);
            let middles: Vec<usize> = middles.map(|(pair, _)| (pair[0] + pair[1]) / 2).collect();
            if middles.is_empty() {
                guide.feet.sort_by(|a, b| a.0.total_cmp(&b.0));
                return Ok(guide);
            }
            knots.extend(middles);
            knots.sort_unstable();
            if knots.len() > MAX_PIECES {
                return Err(too_many_pieces());
            }
        }
        Err(Error::no_solution("the points are too unevenly spaced to smooth; use the g1 method"))
    }

    /// Notes the feet of a span's points, and says whether the span is near enough to them.
    fn check_span(
        &mut self,
        data: &Data,
        stations: &[f64],
        knots: &[usize],
        span: usize,
        tolerance: f64,
    ) -> bool {
        let (from, to) = (knots[span], knots[span + 1]);
        let (mut worst, mut power, mut trend, mut before) = (0.0f64, 0.0, 0.0, Vec2::ZERO);
        let is_open_end = !data.closed && to == data.chords();
        for i in from..to + usize::from(is_open_end) {
            let t = (stations[i] - stations[from]) / (stations[to] - stations[from]);
            let (place, residual) = self.foot(span, t, data.points[i]);
            self.feet.push((place, i));
            worst = worst.max(residual.hypot());
            power += residual.hypot2();
            trend += residual.dot(before);
            before = residual;
        }
        let is_noise = trend <= 0.5 * power || to - from < 4;
        worst <= tolerance * if is_noise { REQUIRED } else { WANTED }
    }

    /// The place nearest a point that lies about parameter `t` of `span`, and the way to the point.
    fn foot(&self, span: usize, t: f64, point: Point) -> (f64, Vec2) {
        let spans = &self.chain.cubics;
        let on = |span: usize, t: f64| (span as f64 + t, point - spans[span].eval(t));
        let slid = slide(&spans[span], t, point);
        let next = match slid {
            0.0 if span > 0 => on(span - 1, slide(&spans[span - 1], 1.0, point)),
            1.0 if span + 1 < spans.len() => on(span + 1, slide(&spans[span + 1], 0.0, point)),
            _ => on(span, slid),
        };
        let start = on(span, t);
        if next.1.hypot2() < start.1.hypot2() { next } else { start }
    }

    /// The feet from one place up to another.
    pub fn feet_between(&self, from: f64, to: f64) -> &[(f64, usize)] {
        let index = |place: f64| self.feet.partition_point(|foot| foot.0 < place);
        &self.feet[index(from)..if to < self.chain.end() { index(to) } else { self.feet.len() }]
    }
}

/// The spline nearest the points at their chord-length parameters, with knots at some of them.
/// An open one keeps the first and last points.
fn least_squares(data: &Data, stations: &[f64], knots: &[usize]) -> Option<Vec<CubicBez>> {
    /// A weight that pins an end, against 1 for each point.
    const PIN: f64 = 1e12;
    /// The weight that straightens an end span which has too few points to settle it.
    const STRAIGHTEN: f64 = 1e-3;
    let count = knots.len() - 1;
    let unknowns = if data.closed { count } else { count + 3 };
    let reaches_round = |row: usize| data.closed && row + 3 >= unknowns;
    let first = (0..unknowns).map(|row| if reaches_round(row) { 0 } else { row.saturating_sub(3) });
    let mut matrix = Banded::new(first.collect());
    let mut sums = [vec![0.0; unknowns], vec![0.0; unknowns]];
    let to_bezier = |span: usize| {
        bezier_weights([0, 1, 2, 3, 4].map(|offset| {
            let other = span + offset + 2 * count - 2;
            let exists = data.closed || other / count == 2;
            let other = other % count;
            if exists { stations[knots[other + 1]] - stations[knots[other]] } else { 0.0 }
        }))
    };

    for span in 0..count {
        let (from, to, weights) = (knots[span], knots[span + 1], to_bezier(span));
        let (mut block, mut side) = ([[0.0; 4]; 4], [Vec2::ZERO; 4]);
        let mut add = |by_bezier: [f64; 4], target: Point, weight: f64| {
            let row =
                [0, 1, 2, 3].map(|j| (0..4).map(|i| by_bezier[i] * weights[i][j]).sum::<f64>());
            for i in 0..4 {
                side[i] += weight * row[i] * target.to_vec2();
                (0..4).for_each(|j| block[i][j] += weight * row[i] * row[j]);
            }
        };
        for i in from..to {
            let t = (stations[i] - stations[from]) / (stations[to] - stations[from]);
            let s = 1.0 - t;
            add([s * s * s, 3.0 * s * s * t, 3.0 * s * t * t, t * t * t], data.points[i], 1.0);
        }
        let straighten = if to - from < 3 { STRAIGHTEN } else { 0.0 };
        if !data.closed && span == 0 {
            add([1.0, 0.0, 0.0, 0.0], data.points[0], PIN);
            add([1.0, -2.0, 1.0, 0.0], Point::ZERO, straighten);
        }
        if !data.closed && span + 1 == count {
            add([0.0, 0.0, 0.0, 1.0], data.points[to], PIN);
            add([0.0, 1.0, -2.0, 1.0], Point::ZERO, straighten);
        }
        for i in 0..4 {
            let row = (span + i) % unknowns;
            sums[0][row] += side[i].x;
            sums[1][row] += side[i].y;
            for (j, entry) in block[i].into_iter().enumerate() {
                if (span + j) % unknowns <= row {
                    *matrix.entry(row, (span + j) % unknowns) += entry;
                }
            }
        }
    }
    if !sums.iter_mut().all(|sum| matrix.clone().solve(sum)) {
        return None;
    }

    let control = |i: usize| Vec2::new(sums[0][i % unknowns], sums[1][i % unknowns]);
    let spans = (0..count).map(|span| {
        let [p0, p1, p2, p3] = to_bezier(span)
            .map(|row| (0..4).fold(Point::ZERO, |sum, j| sum + row[j] * control(span + j)));
        CubicBez::new(p0, p1, p2, p3)
    });
    let mut spans: Vec<CubicBez> = spans.collect();
    if !data.closed {
        spans[0].p0 = data.points[0];
    }
    spans[count - 1].p3 = if data.closed { spans[0].p0 } else { data.at(data.chords()) };
    spans.iter().all(CubicBez::is_finite).then_some(spans)
}

/// Each Bézier point of a B-spline's span as weights of its four de Boor points. `h` holds the
/// lengths of the span and of the two on either side.
fn bezier_weights(h: [f64; 5]) -> [[f64; 4]; 4] {
    let mix = |a: [f64; 4], b: [f64; 4], to_a: f64, to_b: f64| {
        [0, 1, 2, 3].map(|i| (to_b * a[i] + to_a * b[i]) / (to_a + to_b))
    };
    let [d0, d1, d2, d3] = [0, 1, 2, 3].map(|i| [0, 1, 2, 3].map(|j| f64::from(i == j)));
    let (b1, b2) = (mix(d1, d2, h[1], h[2] + h[3]), mix(d1, d2, h[1] + h[2], h[3]));
    let (before, after) = (mix(d0, d1, h[0] + h[1], h[2]), mix(d2, d3, h[2], h[3] + h[4]));
    [mix(before, b1, h[1], h[2]), b1, b2, mix(b2, after, h[2], h[3])]
}
