//! One clothoid between two points, with given directions at both.

use kurbo::Vec2;
use kurbo::common::{GAUSS_LEGENDRE_COEFFS_4, GAUSS_LEGENDRE_COEFFS_8};

/// A span whose angles pass this many radians, some ten turns, has run away.
const MAX_ANGLE: f64 = 64.0;

/// A clothoid's angle to its chord: P(t) = start + (end − start)·t + bend·t(t − 1), t from 0 to 1.
#[derive(Clone, Copy, Debug)]
pub(super) struct Clothoid {
    start: f64,
    end: f64,
    bend: f64,
    /// The chord over the arc length: ∫cos P. It is negative if the curve runs the other way.
    pub straightness: f64,
    /// The derivatives of `bend` and of `straightness` by `start` and by `end`.
    bend_by: [f64; 2],
    straightness_by: [f64; 2],
}

impl Clothoid {
    /// The span that ends on its chord, so that ∫sin P = 0. Newton's method starts from the root
    /// for small angles, where sin P is P.
    pub fn new(start: f64, end: f64) -> Option<Self> {
        let bend = 3.0 * (start + end);
        let mut span = Self {
            start,
            end,
            bend,
            straightness: 1.0,
            bend_by: [3.0; 2],
            straightness_by: [0.0; 2],
        };
        for _ in 0..60 {
            if !(0.0..MAX_ANGLE).contains(&(start.abs() + end.abs() + span.bend.abs() / 4.0)) {
                return None;
            }
            // (cos P, sin P) integrated against the derivatives of P by start, end and bend.
            let mut by = [Vec2::ZERO; 3];
            span.integrate(1.0, |t, step| {
                by[0] += (1.0 - t) * step;
                by[1] += t * step;
                by[2] += t * (t - 1.0) * step;
            });
            let whole = by[0] + by[1];
            let step = (-whole.y / by[2].x).clamp(-2.0, 2.0);
            span.bend += step;
            // What such a step leaves is of the order of its square.
            if step.abs() < 1e-7 {
                span.straightness = whole.x - by[2].y * step;
                span.bend_by = [0, 1].map(|i| -by[i].x / by[2].x);
                span.straightness_by = [0, 1].map(|i| -by[i].y - by[2].y * span.bend_by[i]);
                return Some(span);
            }
        }
        None
    }

    /// P(t).
    pub fn angle(&self, t: f64) -> f64 {
        self.start + (self.end - self.start) * t + self.bend * t * (t - 1.0)
    }

    /// The curvature at `t`, where the chord is 1.
    pub fn curvature(&self, t: f64) -> f64 {
        self.turning(t) * self.straightness
    }

    /// The derivatives of `curvature(t)` by the start and end angles.
    pub fn curvature_by(&self, t: f64) -> [f64; 2] {
        [(0, -1.0), (1, 1.0)].map(|(i, sign)| {
            (sign + self.bend_by[i] * (2.0 * t - 1.0)) * self.straightness
                + self.turning(t) * self.straightness_by[i]
        })
    }

    /// The derivatives of `curvature(t)` by the start and end angles, with the middle angle and the
    /// length held, as Coope's iteration holds them.
    pub fn curvature_by_ends_alone(&self, t: f64) -> [f64; 2] {
        [4.0 * t - 3.0, 4.0 * t - 1.0].map(|slope| slope * self.straightness)
    }

    /// The integral of squared curvature, where the chord is 1.
    pub fn energy(&self) -> f64 {
        ((self.end - self.start).powi(2) + self.bend * self.bend / 3.0) * self.straightness
    }

    /// The point at `t`, where the chord runs from the origin to (1, 0).
    pub fn position(&self, t: f64) -> Vec2 {
        let mut sum = Vec2::ZERO;
        self.integrate(t, |_, step| sum += step);
        sum / self.straightness
    }

    /// P′(t).
    fn turning(&self, t: f64) -> f64 {
        self.end - self.start + self.bend * (2.0 * t - 1.0)
    }

    /// Visits the Gauss–Legendre terms of ∫(cos P, sin P) from 0 to `until`. Eight nodes to a
    /// radian of turning, or four to a hundredth, are good to about twelve digits.
    fn integrate(&self, until: f64, mut visit: impl FnMut(f64, Vec2)) {
        let turning = until * ((self.end - self.start).abs() + self.bend.abs());
        let rule = if turning < 0.01 { GAUSS_LEGENDRE_COEFFS_4 } else { GAUSS_LEGENDRE_COEFFS_8 };
        let panels = turning as usize + 1;
        let half = 0.5 * until / panels as f64;
        for panel in 0..panels {
            for &(weight, node) in rule {
                let t = half * ((2 * panel + 1) as f64 + node);
                visit(t, half * weight * Vec2::from_angle(self.angle(t)));
            }
        }
    }
}
