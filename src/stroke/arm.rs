//! Where a stroke is heading when it enters ink that cannot be measured, and how it goes on there.

use kurbo::{CubicBez, Point, Vec2};
use nalgebra::{Matrix3, Vector3};

use super::gauge::{Gauge, Spot, median};
use crate::numeric::geometry::{angle, chords};

/// A stroke goes through a junction if it turns by less than this, in radians (40°), beyond what
/// its curvature explains.
const MAX_TURN: f64 = 0.7;

/// Above this unexplained turn, in radians (20°), it goes through with a kink and not on a curve.
pub(super) const KINK: f64 = 0.35;

/// Two arms are not one stroke if one is this many times as wide as the other, and a pixel more.
const WIDTH_RATIO: f64 = 1.6;

/// The last good measurement of a stroke.
#[derive(Clone, Copy, Debug)]
pub(super) struct Arm {
    pub at: Point,
    /// The unit direction in which the stroke goes on.
    pub heading: Vec2,
    /// How fast the heading turns, in radians a pixel.
    pub curvature: f64,
    pub radius: f64,
    /// The level in the middle of the stroke.
    pub peak: f64,
}

impl Arm {
    /// The arm at the first of `spots`, which lead back along the stroke a pixel apart.
    /// `rough` is the heading to take if they are too few to tell.
    pub fn new(spots: impl Iterator<Item = Spot> + Clone, rough: Vec2, gauge: &Gauge) -> Self {
        let radius = median(spots.clone().take(9).map(|spot| spot.radius));
        let longest = (8.0 * radius + 6.0 + 40.0 * gauge.noise) as usize;
        let points: Vec<Point> = spots.take(longest).map(|spot| spot.at).collect();
        let peak = median(points.iter().take(5).map(|&point| gauge.level(point)));
        let mut arm = Self { at: points[0], heading: unit(rough), curvature: 0.0, radius, peak };
        // The longest stretch that one parabola explains tells the heading best.
        let mut count = points.len();
        while count >= 3
            && arm.follow(&points[..count], gauge.noise) > 1.5 * gauge.noise
            && count > 5
        {
            count = count * 2 / 3;
        }
        arm
    }

    /// Takes its place and heading from a parabola through `points`, and returns their RMS miss.
    fn follow(&mut self, points: &[Point], noise: f64) -> f64 {
        /// Errors run alike over about this many samples.
        const ALIKE: f64 = 3.0;
        let chord = points[0] - points[points.len() - 1];
        if chord.hypot() < 1.0 {
            return f64::INFINITY;
        }
        let (along, count) = (unit(chord), points.len() as f64);
        let local = points.iter().map(|&point| point - points[0]);
        let rows = local.map(|offset| {
            let s = along.dot(offset);
            (Vector3::new(1.0, s, s * s), along.cross(offset))
        });
        let mut normal: Matrix3<f64> = rows.clone().map(|(row, _)| row * row.transpose()).sum();
        let right: Vector3<f64> = rows.clone().map(|(row, offset)| row * offset).sum();
        // The square term has this much information of its own. It is kept only as far as it
        // stands out from the noise, so that a straight stroke gets a straight line's heading.
        let information = count * chord.hypot2().powi(2) / 180.0;
        let solve = |normal: Matrix3<f64>| normal.try_inverse().map(|inverse| inverse * right);
        let Some(free) = solve(normal) else { return f64::INFINITY };
        let doubt = ALIKE * noise * noise / (free.z * free.z * information).max(1e-9);
        normal[(2, 2)] += information * (4.0 * doubt).powi(2).min(1e6);
        let Some(fit) = solve(normal) else { return f64::INFINITY };
        self.at = points[0] + along.turn_90() * fit.x;
        self.heading = unit(along + along.turn_90() * fit.y);
        self.curvature = 2.0 * fit.z;
        (rows.map(|(row, offset)| (row.dot(&fit) - offset).powi(2)).sum::<f64>() / count).sqrt()
    }

    /// Where the two headings cross, if that is ahead of both and within `limit` pixels.
    pub fn apex(&self, other: &Self, limit: f64) -> Option<Point> {
        let (gap, sine) = (other.at - self.at, self.heading.cross(other.heading));
        let distances = [gap.cross(other.heading) / sine, gap.cross(self.heading) / sine];
        let ahead = distances.iter().all(|distance| (0.0..limit).contains(distance));
        ahead.then(|| self.at + self.heading * distances[0])
    }

    /// The angle through which a stroke turns from this arm into `other`, and how much of that
    /// their curvatures leave unexplained.
    pub fn turn(&self, other: &Self) -> (f64, f64) {
        let turn = angle(self.heading, -other.heading);
        let expected = (self.curvature - other.curvature) / 2.0 * self.at.distance(other.at);
        (turn.abs(), turn.abs().min((turn - expected).abs()))
    }

    /// Whether one pen could have drawn both.
    pub fn is_like(&self, other: &Self) -> bool {
        self.radius.max(other.radius) < WIDTH_RATIO * self.radius.min(other.radius) + 0.5
    }

    /// How unlikely it is that the two arms are one stroke going through. `None` if they are not.
    pub fn cost(&self, other: &Self) -> Option<f64> {
        let ((turn, kink), gap) = (self.turn(other), other.at - self.at);
        let (way, scale) =
            (unit(self.heading - other.heading), self.radius.max(other.radius) + 0.5);
        // On a circular arc the chord halves the angle between the headings.
        let sidestep = way.cross(gap).abs() / (scale + 0.05 * gap.length());
        let fits = kink < MAX_TURN && turn < 2.0 * MAX_TURN && sidestep < 1.0 && way.dot(gap) > 0.0;
        let unlike = (self.radius - other.radius).abs() / scale;
        (fits && self.is_like(other)).then_some((turn + kink + sidestep + unlike) / 2.0)
    }

    /// Points about a pixel apart on a smooth way to `other`, without the two ends.
    pub fn curve_to(&self, other: &Self) -> Vec<Point> {
        let distance = self.at.distance(other.at);
        // These handles make a circular arc where the arms allow one.
        let handle = distance / (3.0 * (self.turn(other).0 / 4.0).cos().powi(2));
        let [a, b] = [self, other].map(|arm| arm.at + arm.heading * handle);
        let (curve, count) = (CubicBez::new(self.at, a, b, other.at), distance.round() as usize);
        chords(curve, count).skip(1).map(|chord| chord.p0).collect()
    }

    /// Points about a pixel apart on two straight legs to `other`, without the two ends.
    pub fn turn_to(&self, apex: Point, other: &Self) -> Vec<Point> {
        let mut points = line(self.at, apex);
        points.extend(line(other.at, apex).into_iter().rev().skip(1));
        points
    }

    /// Whether this arm's pen could have drawn `points`.
    pub fn could_draw(&self, points: &[Point], gauge: &Gauge) -> bool {
        let inked = |pair: &[Point]| {
            gauge.is_inked(
                pair[0].midpoint(pair[1]),
                unit(pair[1] - pair[0]),
                self.radius,
                self.peak,
            )
        };
        points.windows(2).all(inked)
    }
}

/// Points about a pixel apart after `from`, of which the last is `to`.
pub(super) fn line(from: Point, to: Point) -> Vec<Point> {
    let count = (from.distance(to).round() as usize).max(1);
    (1..=count).map(|step| from.lerp(to, step as f64 / count as f64)).collect()
}

/// A vector's direction, or that of the x axis if it has none.
pub(super) fn unit(vector: Vec2) -> Vec2 {
    let length = vector.length();
    if length > 1e-9 { vector / length } else { Vec2::new(1.0, 0.0) }
}
