//! One implicit cubic over a triangle: its least-squares coefficients, and its points.

use kurbo::{Point, Vec2};
use nalgebra::{Matrix3, Vector3};

use super::Continuity;
use super::junction::{CurvatureJet, EndFrame};
use crate::curve::pose::Pose;

/// A point that a piece should pass at a given distance.
pub(super) struct OffsetTarget {
    pub point: Point,
    /// How far the curve should lie from the point, on the side that is +90° from its direction.
    pub offset: f64,
    pub weight: f64,
}

/// The zeros of s²e·b₁₀ + se²·b₂₀ + a²s·b₀₂ + a²e·b₁₂ + sae·b₁₁ − a³·w, in the barycentric weights
/// s, a and e of start, apex and end (Bajaj and Xu's equation 4.4).
///
/// With b₁₀, b₂₀ and w positive, and b₀₂ and b₁₂ not, each ray from the apex meets it just once.
#[derive(Clone, Copy, Debug)]
pub(super) struct Patch {
    pub triangle: [Point; 3],
    /// −b₀₂/b₁₀ and −b₁₂/b₂₀, which the end curvatures fix.
    k: [f64; 2],
    b10: f64,
    b20: f64,
    b11: f64,
    w: f64,
}

impl Patch {
    /// The patch nearest the targets among those that bend as given at the ends.
    pub fn fit(
        triangle: [Point; 3],
        ends: [(EndFrame, CurvatureJet); 2],
        targets: &[OffsetTarget],
        continuity: Continuity,
    ) -> Self {
        let k = ends.map(|(side, bend)| side.quadratic(bend.curvature));
        // Where the two k are equal, this is a conic.
        let w = (0.25 * (k[0] + k[1])).clamp(0.05, 5.0);
        let start = Self { triangle, k, b10: 0.5, b20: 0.5, b11: 0.5, w };
        match continuity {
            Continuity::G2 => (0..4).fold(start, |patch, _| patch.improved(&start, targets)),
            Continuity::G3 => {
                start.third_order(ends.map(|(side, bend)| side.excess(bend)), targets)
            }
        }
    }

    /// One Gauss–Newton step in b₁₀, b₁₁ and w, with b₁₀ + b₂₀ held at 1.
    fn improved(&self, prior: &Self, targets: &[OffsetTarget]) -> Self {
        /// The bounds of b₁₀, b₁₁ and w. They keep the signs, and keep the curvature from leaping
        /// just inside an end.
        const BOUNDS: [[f64; 2]; 3] = [[0.1, 0.9], [-0.25, 3.0], [1e-3, 20.0]];
        /// The pull towards the prior, which settles what the targets leave open.
        const DAMPING: f64 = 1e-7;
        let (mut matrix, mut side) = (Matrix3::<f64>::zeros(), Vector3::<f64>::zeros());
        for target in targets {
            let weights = barycentric(self.triangle, target.point);
            let ([s, a, e], slope) = (weights, self.slope(weights));
            let [at_start, at_end] = self.conics(weights);
            let row = Vector3::new(at_start - at_end, s * a * e, -a * a * a) / slope;
            matrix += target.weight * row * row.transpose();
            side -= target.weight * row * (at_end / slope + target.offset);
        }
        let damping = DAMPING * matrix.trace();
        matrix += damping * Matrix3::identity();
        side += damping * Vector3::new(prior.b10, prior.b11, prior.w);
        match minimum_in_box(&matrix, &side, BOUNDS) {
            Some(x) => Self { b10: x[0], b20: 1.0 - x[0], b11: x[1], w: x[2], ..*self },
            None => *self,
        }
    }

    /// The best b₁₁, from which the third derivatives give b₁₀ and b₂₀ (equation 4.19). Both are
    /// positive while b₁₁ is under 1/k, and the search runs down from there in even ratios.
    fn third_order(&self, excess: [f64; 2], targets: &[OffsetTarget]) -> Self {
        let limit = 1.0 / self.k[0].max(self.k[1]).max(0.1);
        let candidates = (-24..=12).map(|step| {
            let b11 = limit * (1.0 - (0.25 * f64::from(step)).exp2());
            let [b10, b20] = [0, 1].map(|i| (1.0 - b11 * self.k[i]) / excess[i]);
            let patch = Self { b10, b20, b11, w: 1.0, ..*self };
            (targets.iter().map(|target| patch.squared_miss(target)).sum::<f64>(), patch)
        });
        candidates.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(*self, |best| best.1)
    }

    fn squared_miss(&self, target: &OffsetTarget) -> f64 {
        let weights = barycentric(self.triangle, target.point);
        let ([s, a, e], [at_start, at_end]) = (weights, self.conics(weights));
        let value =
            self.b10 * at_start + self.b20 * at_end + (self.b11 * s * e - self.w * a * a) * a;
        target.weight * (value / self.slope(weights) + target.offset).powi(2)
    }

    /// The terms that b₁₀ and b₂₀ multiply: a weight times the conic of one end's curvature.
    fn conics(&self, [s, a, e]: [f64; 3]) -> [f64; 2] {
        [s * (s * e - self.k[0] * a * a), e * (s * e - self.k[1] * a * a)]
    }

    /// b₀₂ and b₁₂.
    fn near_apex(&self) -> [f64; 2] {
        [-self.k[0] * self.b10, -self.k[1] * self.b20]
    }

    /// A motion of the weights along the level curve: the gradient crossed with (1, 1, 1).
    fn flow(&self, [s, a, e]: [f64; 3]) -> [f64; 3] {
        let ([b02, b12], Self { b10, b20, b11, w, .. }) = (self.near_apex(), *self);
        crossed([
            2.0 * b10 * s * e + b20 * e * e + b02 * a * a + b11 * a * e,
            a * (2.0 * (b02 * s + b12 * e) - 3.0 * w * a) + b11 * s * e,
            2.0 * b20 * s * e + b10 * s * s + b12 * a * a + b11 * a * s,
        ])
    }

    fn displacement(&self, [_, a, e]: [f64; 3]) -> Vec2 {
        let [start, apex, end] = self.triangle;
        a * (apex - start) + e * (end - start)
    }

    /// The polynomial's rise for each unit of distance at +90° to the curve's direction.
    fn slope(&self, weights: [f64; 3]) -> f64 {
        let [start, apex, end] = self.triangle;
        self.displacement(self.flow(weights)).hypot() / (apex - start).cross(end - start)
    }

    /// The curve from its start at 0 to its end at 1.
    pub fn pose(&self, t: f64) -> Pose {
        let ([b02, b12], Self { b10, b20, b11, w, .. }) = (self.near_apex(), *self);
        // Along the ray where e : s = t² : (1 − t)², the polynomial is a cubic in a.
        let (s, e) = ((1.0 - t) * (1.0 - t), t * t);
        let a = positive_root([s * e * (b10 * s + b20 * e), b11 * s * e, b02 * s + b12 * e, -w]);
        let [s, a, e] = [s, a, e].map(|weight| weight / (s + a + e));

        let flow = self.flow([s, a, e]);
        let (sa, ae) = (2.0 * b02 * a + b11 * e, 2.0 * b12 * a + b11 * s);
        let se = 2.0 * (b10 * s + b20 * e) + b11 * a;
        let aa = 2.0 * (b02 * s + b12 * e) - 6.0 * w * a;
        let hessian = [[2.0 * b10 * e, sa, se], [sa, aa, ae], [se, ae, 2.0 * b20 * s]];
        let change = crossed(hessian.map(|row| (0..3).map(|i| row[i] * flow[i]).sum()));
        let (velocity, [start, _, end]) = (self.displacement(flow), self.triangle);
        Pose {
            point: if t == 1.0 { end } else { start + self.displacement([s, a, e]) },
            tangent: velocity.normalize(),
            curvature: velocity.cross(self.displacement(change)) / velocity.hypot().powi(3),
        }
    }

    /// The Bernstein coefficients in the order of [`Piece::POWERS`](super::Piece::POWERS), scaled
    /// so that the apex's is −1.
    pub fn coefficients(&self) -> [f64; 10] {
        let ([b02, b12], third) = (self.near_apex(), 1.0 / (3.0 * self.w));
        let [b10, b20, b02, b12] = [self.b10, self.b20, b02, b12].map(|b| b * third + 0.0);
        [0.0, 0.0, b10, b02, 0.5 * self.b11 * third, b20, -1.0, b12, 0.0, 0.0]
    }
}

/// The weights of a triangle's corners that make up a point.
pub(super) fn barycentric([start, apex, end]: [Point; 3], point: Point) -> [f64; 3] {
    let area = (apex - start).cross(end - start);
    let a = (point - start).cross(end - start) / area;
    let e = (apex - start).cross(point - start) / area;
    [1.0 - a - e, a, e]
}

fn crossed([s, a, e]: [f64; 3]) -> [f64; 3] {
    [a - e, e - s, s - a]
}

/// The one root from zero up of a cubic that is concave there and starts at zero or above. Newton's
/// method falls to it without overshooting.
fn positive_root([c0, c1, c2, c3]: [f64; 4]) -> f64 {
    if c0 == 0.0 {
        return 0.0;
    }
    let rise = c1.max(0.0);
    let mut x =
        ((rise / -c3).sqrt() + (c0 / -c3).cbrt()).min(rise / c2.abs() + (c0 / c2.abs()).sqrt());
    for _ in 0..100 {
        let step = (c0 + x * (c1 + x * (c2 + x * c3))) / (c1 + x * (2.0 * c2 + 3.0 * x * c3));
        x -= step;
        if step <= 1e-9 * x {
            break;
        }
    }
    x
}

/// Minimises ½xᵀAx − bᵀx within bounds, by trying each unknown free and at either bound.
fn minimum_in_box(
    a: &Matrix3<f64>,
    b: &Vector3<f64>,
    bounds: [[f64; 2]; 3],
) -> Option<Vector3<f64>> {
    let solve = |case: usize| {
        let (mut matrix, mut side) = (*a, *b);
        let states = [case % 3, case / 3 % 3, case / 9];
        for (i, state) in states.into_iter().enumerate().filter(|&(_, state)| state > 0) {
            matrix.set_row(i, &Vector3::ith(i, 1.0).transpose());
            side[i] = bounds[i][state - 1];
        }
        let x = matrix.lu().solve(&side)?;
        (0..3).all(|i| (bounds[i][0] - 1e-9..=bounds[i][1] + 1e-9).contains(&x[i])).then_some(x)
    };
    let cost = |x: &Vector3<f64>| x.dot(&(0.5 * a * x - b));
    solve(0).or_else(|| (1..27).filter_map(solve).min_by(|x, y| cost(x).total_cmp(&cost(y))))
}
