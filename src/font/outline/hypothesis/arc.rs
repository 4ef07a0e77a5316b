//! The arc that rounds off the corner between two sides.
//!
//! It is a conic, which has a short formula for a point's distance, and is drawn as the cubic with
//! the same ends, tangents and midpoint.

use kurbo::{CubicBez, Point, Vec2};

use super::cost;

/// The shortest leg of an arc, and the shortest line that an arc may leave beside it, in pixels.
const SHORTEST: f64 = 0.4;

/// What a pixel of trespass on a centre costs while searching: so much that no gain in fit pays.
const TRESPASS: f64 = 200.0;

/// Fullness relative to an ellipse, from nearly a diamond to nearly a television screen.
const FULLNESS: std::ops::RangeInclusive<f64> = 0.7..=1.6;

/// The corner in which two sides meet.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wedge {
    pub apex: Point,
    /// Directions into and out of the apex.
    pub before: Vec2,
    pub after: Vec2,
    /// How far an arc keeps from the centres.
    pub margin: f64,
    /// The cost of each pixel of line that is left beside an arc.
    pub uncurved: f64,
}

/// A crack as a wedge sees it. A point is its distances back along the first side and on along the
/// second, so both are positive inside.
#[derive(Clone, Copy, Debug)]
pub(super) struct Gate {
    pub inner: Vec2,
    pub middle: Vec2,
    pub outer: Vec2,
    /// How far outside the middle the outline's target lies.
    pub swell: f64,
    /// The crack's share in this join's error.
    pub weight: f64,
}

/// An arc in a wedge.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Arc {
    /// Distances from the apex to the two ends.
    pub legs: [f64; 2],
    /// The conic's weight over that of a circular arc in this wedge.
    pub fullness: f64,
}

impl Wedge {
    /// A point as the [`Gate`]s have it.
    pub fn locate(&self, point: Point) -> Vec2 {
        let offset = point - self.apex;
        Vec2::new(self.after.cross(offset), self.before.cross(offset))
            / self.before.cross(self.after)
    }

    fn weight(&self, arc: &Arc) -> f64 {
        arc.fullness * ((1.0 + self.before.dot(self.after)) / 2.0).sqrt()
    }

    pub fn cubic(&self, arc: &Arc) -> CubicBez {
        let weight = self.weight(arc);
        let pull = 4.0 * weight / (3.0 * (1.0 + weight));
        let start = self.apex - self.before * arc.legs[0];
        let end = self.apex + self.after * arc.legs[1];
        CubicBez::new(start, start.lerp(self.apex, pull), end.lerp(self.apex, pull), end)
    }

    /// The cost of an arc's shape and fit, and its deepest trespass on a centre's margin.
    fn judge(&self, arc: &Arc, gates: &[Gate], limit: f64) -> (f64, f64) {
        let (cosine, sine) = (self.before.dot(self.after), self.before.cross(self.after).abs());
        let (scale, bulge) = (arc.legs.map(f64::recip), 4.0 * self.weight(arc).powi(2));
        // In the triangle's barycentric coordinates (s, u, t) the conic is u² = 4 w² s t.
        let distance = |p: Vec2| {
            let straight = -p.x.min(p.y) * sine;
            let (s, t) = (p.x * scale[0], p.y * scale[1]);
            let u = 1.0 - s - t;
            if s.min(t) < 0.0 && (u < 0.0 || s.max(t) < 0.0) || s.max(t) > 1.0 {
                return straight;
            }
            let (gx, gy) =
                ((2.0 * u.abs() + bulge * t) * scale[0], (2.0 * u.abs() + bulge * s) * scale[1]);
            let slope = (gx * gx + gy * gy + 2.0 * gx * gy * cosine).sqrt();
            straight.max((u * u.abs() - bulge * s * t) * sine / slope)
        };
        let lopsided = (arc.legs[0] - arc.legs[1]).powi(2) * scale[0] * scale[1];
        let full = (arc.fullness - 1.0).powi(2) / arc.fullness;
        let (mut cost, mut trespass) = (cost::LOPSIDED * lopsided + cost::FULLNESS * full, 0.0_f64);
        for gate in gates {
            let miss = distance(gate.middle);
            cost += cost::ERROR * gate.weight * (miss + gate.swell).powi(2);
            let near = if miss > 0.0 { distance(gate.inner) } else { -distance(gate.outer) };
            trespass = trespass.max(self.margin + near.max(-miss.abs() - 1.0));
            if cost + TRESPASS * trespass > limit {
                break;
            }
        }
        (cost, trespass)
    }

    /// The best arc with legs of at most `room` that passes through every gate, and its cost.
    /// Each of `refinements` halves the steps of the search.
    pub fn arc(&self, gates: &mut [Gate], room: [f64; 2], refinements: u32) -> Option<(Arc, f64)> {
        // The gates nearest the apex tell most, and let a bad arc be dropped soonest.
        let depth = |gate: &Gate| gate.middle.x + gate.middle.y;
        gates.sort_unstable_by(|a, b| depth(a).total_cmp(&depth(b)));
        let gates = &*gates;
        if room[0].min(room[1]) < SHORTEST {
            return None;
        }
        let mut best = (Arc { legs: room, fullness: 1.0 }, f64::INFINITY, f64::INFINITY);
        let attempt = |arc: Arc, best: &mut (Arc, f64, f64)| {
            let spare = [0, 1].map(|leg| room[leg] - arc.legs[leg]);
            let usable = |leg: usize| {
                arc.legs[leg] >= SHORTEST && (spare[leg] == 0.0 || spare[leg] >= SHORTEST)
            };
            if usable(0) && usable(1) && FULLNESS.contains(&arc.fullness) {
                let flat: f64 = spare
                    .iter()
                    .filter(|&&s| s > 0.0)
                    .map(|s| cost::FLAT / s.max(1.0) + self.uncurved * s)
                    .sum();
                let (cost, trespass) = self.judge(&arc, gates, best.1 - flat);
                let total = cost + flat + TRESPASS * trespass;
                if total < best.1 - 1e-9 {
                    *best = (arc, total, trespass);
                }
            }
        };
        let ladder = |room: f64| {
            let shorter = [6.5, 4.5, 3.2, 2.3, 1.7, 1.2, 0.8].into_iter();
            let long = [0.8 * room, 0.6 * room].into_iter().filter(|&leg| leg > 7.0);
            [room].into_iter().chain(long).chain(shorter.filter(move |&leg| leg < room))
        };
        for first in ladder(room[0]) {
            for second in ladder(room[1]).filter(|&leg| leg < 4.0 * first && first < 4.0 * leg) {
                attempt(Arc { legs: [first, second], fullness: 1.0 }, &mut best);
            }
        }
        let mut step = 0.16;
        for round in 0..REPAIRS.max(refinements) {
            if round >= refinements && (best.2 == 0.0 || best.2 > HOPELESS) {
                break;
            }
            let centre = best.0;
            for [a, b, f] in MOVES {
                let leg =
                    |leg: usize, by: f64| (centre.legs[leg] * (1.0 + by * step)).min(room[leg]);
                let fullness = centre.fullness * (1.0 + f * step);
                attempt(Arc { legs: [leg(0, a), leg(1, b)], fullness }, &mut best);
            }
            if best.0 == centre {
                step /= 2.0;
            }
        }
        (best.2 == 0.0).then_some((best.0, best.1))
    }
}

/// Rounds of search that an arc gets to clear the centres.
const REPAIRS: u32 = 4;

/// The trespass on a centre, in pixels, past which an arc gets no rounds to clear it.
const HOPELESS: f64 = 0.2;

/// Changes to the two legs and the fullness that the search tries.
#[rustfmt::skip]
const MOVES: [[f64; 3]; 10] = [
    [1., 1., 0.], [-1., -1., 0.], [0., 0., 1.], [0., 0., -1.], [1., 1., 1.5], [-1., -1., -1.5],
    [1., 0., 0.], [-1., 0., 0.], [0., 1., 0.], [0., -1., 0.],
];
