//! The best line and the best cubic for a stretch of samples, in constant time.
//!
//! The stretch is reduced to a fixed number of weighted means, read from running sums, and several
//! stretches are fitted at once in the lanes of a vector. Each fit works in the frame of its chord,
//! which runs from (0, 0) to (1, 0). Its ends and tangents are free, and it reports how firmly the
//! samples hold them, so that the knot search can price making neighbours meet.

use std::ops::Range;

use kurbo::{Point, Vec2};

use super::lanes::{Cubics, Lanes, WIDTH, bernstein};
use crate::contour::Contour;
use crate::tune::t;

/// Where the groups of samples end, in 64ths of the stretch. They are shorter towards the ends,
/// where a segment that reaches too far goes wrong.
const GROUP_ENDS: [usize; GROUPS] = [2, 6, 11, 17, 24, 32, 40, 47, 53, 58, 62, 64];
const GROUPS: usize = 12;

/// Running sums of weight and weighted position; twice around a loop.
pub(super) struct Sums {
    origin: Point,
    sums: Vec<[f64; 3]>,
}

impl Sums {
    pub fn new(contour: &Contour) -> Self {
        let origin = contour.samples[0].at;
        let laps = if contour.closed { 2 } else { 1 };
        let mut sums = Vec::with_capacity(laps * contour.samples.len() + 1);
        let mut sum = [0.0; 3];
        sums.push(sum);
        for _ in 0..laps {
            sums.extend(contour.samples.iter().map(|sample| {
                let moment = (sample.at - origin) * sample.weight;
                sum = [sum[0] + sample.weight, sum[1] + moment.x, sum[2] + moment.y];
                sum
            }));
        }
        Self { origin, sums }
    }
}

/// Samples between two sites.
#[derive(Clone, Debug)]
pub(super) struct Stretch {
    pub ends: [Point; 2],
    pub samples: Range<usize>,
}

/// Where a fitted segment passes a site.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct End {
    /// Distance from the site to the segment, along the tangent turned by +90°.
    pub offset: f64,
    /// The unit tangent.
    pub tangent: Vec2,
}

/// A segment fitted to a stretch.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Span {
    /// The weighted sum of squared distances.
    pub error: f64,
    pub ends: [End; 2],
    /// A cubic's handle lengths.
    pub handles: [f32; 2],
    /// Covariance of (start offset, start angle, end offset, end angle), for unit weights. Moving
    /// them by `v` adds `vᵀ covariance⁻¹ v` to the error.
    pub covariance: [[f32; 4]; 4],
}

/// The results for one batch of stretches.
pub(super) struct Batch {
    weight: Lanes,
    /// The unit vector along the chord.
    chord: [Lanes; 2],
    line: Spans,
    cubic: Spans,
}

struct Spans {
    error: Lanes,
    shape: [Lanes; 2],
    offsets: [Lanes; 2],
    tangents: [[Lanes; 2]; 2],
    handles: [Lanes; 2],
    covariance: [[Lanes; 4]; 4],
}

/// The means of the groups, in the chord's frame.
struct Groups {
    x: [Lanes; GROUPS],
    y: [Lanes; GROUPS],
    weight: [Lanes; GROUPS],
    /// The chord's length in pixels.
    length: Lanes,
}

impl Batch {
    /// Fits up to [`WIDTH`] stretches. `stiffness` is the error, in px³, of a handle that is a
    /// whole chord away from its natural length.
    pub fn fit(sums: &Sums, stretches: &[Stretch], stiffness: f32) -> Self {
        struct Job<'a>(&'a Sums, &'a [Stretch], f32);
        impl pulp::WithSimd for Job<'_> {
            type Output = Batch;

            #[inline(always)]
            fn with_simd<S: pulp::Simd>(self, _: S) -> Batch {
                let (groups, chord) = Groups::new(self.0, self.1);
                let (line, weight) = groups.line(self.2);
                Batch { weight, chord, line, cubic: groups.cubic(self.2) }
            }
        }
        pulp::Arch::new().dispatch(Job(sums, stretches, stiffness))
    }

    /// The summed weight of a stretch.
    pub fn weight(&self, lane: usize) -> f64 {
        f64::from(self.weight.0[lane])
    }

    /// The errors of the line and of the cubic.
    pub fn errors(&self, lane: usize) -> [f64; 2] {
        [f64::from(self.line.error.0[lane]), f64::from(self.cubic.error.0[lane])]
    }

    /// How far the cubic is from an even arc, and its greatest curvature in 1/px.
    pub fn shape(&self, lane: usize) -> (f64, f64) {
        (f64::from(self.cubic.shape[0].0[lane]), f64::from(self.cubic.shape[1].0[lane]))
    }

    pub fn line(&self, lane: usize) -> Span {
        self.span(&self.line, lane)
    }

    pub fn cubic(&self, lane: usize) -> Span {
        self.span(&self.cubic, lane)
    }

    fn span(&self, spans: &Spans, lane: usize) -> Span {
        let vector = |[x, y]: &[Lanes; 2]| Vec2::new(f64::from(x.0[lane]), f64::from(y.0[lane]));
        let end = |side: usize| End {
            offset: f64::from(spans.offsets[side].0[lane]),
            tangent: vector(&spans.tangents[side]).rotate_scale(vector(&self.chord)),
        };
        Span {
            error: f64::from(spans.error.0[lane]),
            ends: [end(0), end(1)],
            handles: [spans.handles[0].0[lane], spans.handles[1].0[lane]],
            covariance: std::array::from_fn(|i| {
                std::array::from_fn(|j| spans.covariance[i.max(j)][i.min(j)].0[lane])
            }),
        }
    }
}

impl Groups {
    #[inline(always)]
    fn new(sums: &Sums, stretches: &[Stretch]) -> (Self, [Lanes; 2]) {
        let blank = [Lanes::ZERO; GROUPS];
        let mut groups = Self { x: blank, y: blank, weight: blank, length: Lanes::ZERO };
        let (mut dx, mut dy) = (Lanes::all(1.0), Lanes::ZERO);
        for (lane, stretch) in stretches.iter().enumerate().take(WIDTH) {
            let (start, chord) = (stretch.ends[0] - sums.origin, stretch.ends[1] - stretch.ends[0]);
            (dx.0[lane], dy.0[lane]) = (chord.x as f32, chord.y as f32);
            let sums = &sums.sums[stretch.samples.start..=stretch.samples.end];
            let mut from = sums[0];
            for (k, end) in GROUP_ENDS.into_iter().enumerate() {
                let to = sums[(end * (sums.len() - 1) + 32) / 64];
                let weight = to[0] - from[0];
                groups.weight[k].0[lane] = weight as f32;
                groups.x[k].0[lane] = (to[1] - from[1] - weight * start.x) as f32;
                groups.y[k].0[lane] = (to[2] - from[2] - weight * start.y) as f32;
                from = to;
            }
        }
        groups.length = (dx * dx + dy * dy).sqrt().at_least(1e-3);
        let (ux, uy) = (dx / groups.length, dy / groups.length);
        for k in 0..GROUPS {
            let scale = (groups.weight[k].at_least(1e-6) * groups.length).recip();
            let (x, y) = (groups.x[k] * scale, groups.y[k] * scale);
            (groups.x[k], groups.y[k]) = (x * ux + y * uy, y * ux - x * uy);
        }
        (groups, [ux, uy])
    }

    /// The least-squares line, and the summed weight. One sample alone gives a line along the chord.
    #[inline(always)]
    fn line(&self, stiffness: f32) -> (Spans, Lanes) {
        let (mut weight, mut mean_x, mut mean_y) = (Lanes::all(1e-6), Lanes::ZERO, Lanes::ZERO);
        for k in 0..GROUPS {
            weight += self.weight[k];
            mean_x += self.weight[k] * self.x[k];
            mean_y += self.weight[k] * self.y[k];
        }
        (mean_x, mean_y) = (mean_x / weight, mean_y / weight);
        let squared = self.length * self.length;
        let prior = Lanes::all(stiffness * t!("lineprior", 1.0) as f32) / squared;
        let (mut xx, mut xy, mut yy) = (prior, Lanes::ZERO, Lanes::ZERO);
        for k in 0..GROUPS {
            let (x, y) = (self.x[k] - mean_x, self.y[k] - mean_y);
            xx += self.weight[k] * x * x;
            xy += self.weight[k] * x * y;
            yy += self.weight[k] * y * y;
        }
        let slope = xy / xx;
        let cosine = (slope * slope + 1.0).sqrt().recip();
        let arms = [-mean_x, -mean_x + 1.0];
        let turning = (xx * squared).recip();
        let levers =
            [arms[0] * self.length, Lanes::all(1.0), arms[1] * self.length, Lanes::all(1.0)];
        let mut covariance = [[Lanes::ZERO; 4]; 4];
        for i in 0..4 {
            for j in 0..=i {
                let shift = if i % 2 == 0 && j % 2 == 0 { weight.recip() } else { Lanes::ZERO };
                covariance[i][j] = levers[i] * levers[j] * turning + shift;
            }
        }
        let scale = cosine * self.length;
        let spans = Spans {
            error: ((yy - slope * xy) * scale * scale).at_least(0.0),
            offsets: [(mean_y + slope * arms[0]) * scale, (mean_y + slope * arms[1]) * scale],
            tangents: [[cosine, slope * cosine]; 2],
            shape: [Lanes::ZERO; 2],
            handles: [Lanes::ZERO; 2],
            covariance,
        };
        (spans, weight)
    }

    /// The least-squares cubic from x = 0 to x = 1, by Gauss–Newton on distances to tangents.
    /// The unknowns are the four ordinates, then the two inner abscissae.
    #[inline(always)]
    fn cubic(&self, stiffness: f32) -> Spans {
        let (one, third) = (Lanes::all(1.0), Lanes::all(1.0 / 3.0));
        let squared = self.length * self.length;
        let prior = Lanes::all(stiffness) / squared + t!("damp", 0.001) as f32;
        let (mut x, mut y) = ([Lanes::ZERO, third, one - third, one], [Lanes::ZERO; 4]);
        let mut t = self.x;
        let mut system = System::ZERO;
        let mut error = Lanes::ZERO;
        for round in 0..t!("rounds", 3.0) as usize {
            // The first round starts from the chord, so it is the linear fit of y against x.
            let curve = Cubics::new(x, y);
            (system, error) = (System::ZERO, Lanes::ZERO);
            for (k, t) in t.iter_mut().enumerate() {
                *t = curve.approach(*t, self.x[k], self.y[k]).clamp(-0.1, 1.1);
                let ([nx, ny], residual) = curve.residual(*t, self.x[k], self.y[k]);
                let b = bernstein(*t);
                system.add(
                    [ny * b[0], ny * b[1], ny * b[2], ny * b[3], nx * b[1], nx * b[2]],
                    residual,
                    self.weight[k],
                );
                error += self.weight[k] * residual * residual;
            }
            // Weak priors make a stretch of few samples give the plainest curve that fits.
            let skew = y[3] - y[0] + (y[1] - y[2]) * 3.0;
            let (o, l) = (Lanes::ZERO, one);
            let priors = [
                ([o, o, o, o, l, o], x[1] - 0.31, prior),
                ([o, o, o, o, o, l], x[2] - 0.69, prior),
                ([-l, l * 3.0, l * -3.0, l, o, o], skew, prior * t!("skew", 0.05) as f32),
                ([l, o, o, o, o, o], y[0], Lanes::all(t!("endprior", 0.05) as f32)),
                ([o, o, o, l, o, o], y[3], Lanes::all(t!("endprior", 0.05) as f32)),
                ([o, l, l, o, o, o], y[1] + y[2], prior * 0.01),
            ];
            for (row, residual, weight) in priors {
                system.add(row, residual, weight);
                error += weight * residual * residual;
            }
            system.factor();
            let half = system.forward(system.gradient);
            let step = system.backward(half);
            let wanted = [x[1] - step[4], x[2] - step[5]];
            (x[1], x[2]) = (
                wanted[0].clamp(t!("xlo", 0.08) as f32, t!("xhi", 0.7) as f32),
                wanted[1].clamp(1.0 - t!("xhi", 0.7) as f32, 1.0 - t!("xlo", 0.08) as f32),
            );
            // A step that the bounds cut short does not bring the gain that it promised.
            let cut = [x[1] - wanted[0], x[2] - wanted[1]];
            let mut lost = [Lanes::ZERO; 6];
            lost[4] = cut[0] / system.matrix[4][4] + cut[1] * system.matrix[5][4];
            lost[5] = cut[1] / system.matrix[5][5];
            let back = system.backward(lost);
            for i in 0..4 {
                y[i] = y[i] - step[i] + back[i];
            }
            for i in 0..6 {
                error += lost[i] * lost[i] - half[i] * half[i];
            }
            let _ = round;
        }
        let handles = [[x[1], y[1] - y[0]], [one - x[2], y[3] - y[2]]];
        let curve = Cubics::new(x, y);
        let bends = [
            curve.curvature(0.0),
            curve.curvature(0.25),
            curve.curvature(0.5),
            curve.curvature(0.75),
            curve.curvature(1.0),
        ];
        let mut sharpest = Lanes::ZERO;
        for bend in bends {
            sharpest = sharpest.max(bend).max(-bend);
        }
        let uneven = (x[1] - 0.31) * (x[1] - 0.31) + (x[2] - 0.69) * (x[2] - 0.69);
        let inflected = (-bends[0] * bends[4] * t!("inflk", 50.0) as f32).clamp(0.0, 1.0);
        let odd = uneven * t!("uneven", 4.0) as f32 + inflected * t!("infl", 0.3) as f32;
        let mut spans = Spans {
            shape: [odd, sharpest / self.length],
            error: (error * squared).at_least(0.0),
            offsets: [Lanes::ZERO; 2],
            tangents: handles,
            handles: [Lanes::ZERO; 2],
            covariance: [[Lanes::ZERO; 4]; 4],
        };
        let mut rows = [[Lanes::ZERO; 6]; 4];
        for (side, [dx, dy]) in handles.into_iter().enumerate() {
            let length = (dx * dx + dy * dy).sqrt();
            let (ux, uy) = (dx / length, dy / length);
            spans.tangents[side] = [ux, uy];
            spans.handles[side] = length * self.length;
            spans.offsets[side] = y[3 * side] * ux * self.length;
            let turn = spans.handles[side].recip();
            rows[2 * side][3 * side] = ux;
            (rows[2 * side + 1][2 * side], rows[2 * side + 1][2 * side + 1]) =
                (-ux * turn, ux * turn);
            rows[2 * side + 1][4 + side] = if side == 0 { -uy * turn } else { uy * turn };
        }
        for i in 0..4 {
            rows[i] = system.forward(rows[i]);
            for j in 0..=i {
                for (a, b) in rows[i].into_iter().zip(rows[j]) {
                    spans.covariance[i][j] += a * b;
                }
            }
        }
        spans
    }
}

/// Normal equations in six unknowns; the lower triangle only.
struct System {
    matrix: [[Lanes; 6]; 6],
    gradient: [Lanes; 6],
}

impl System {
    const ZERO: Self = Self { matrix: [[Lanes::ZERO; 6]; 6], gradient: [Lanes::ZERO; 6] };

    #[inline(always)]
    fn add(&mut self, row: [Lanes; 6], residual: Lanes, weight: Lanes) {
        for i in 0..6 {
            let weighted = row[i] * weight;
            self.gradient[i] += weighted * residual;
            for j in 0..6 {
                if j <= i {
                    self.matrix[i][j] += weighted * row[j];
                }
            }
        }
    }

    /// Replaces the matrix with its Cholesky factor, the diagonal as reciprocals.
    #[inline(always)]
    fn factor(&mut self) {
        let m = &mut self.matrix;
        for i in 0..6 {
            for j in 0..=i {
                let mut value = m[i][j];
                for k in 0..j {
                    value = value - m[i][k] * m[j][k];
                }
                m[i][j] = if j < i { value * m[j][j] } else { value.at_least(1e-6).sqrt().recip() };
            }
        }
    }

    #[inline(always)]
    fn forward(&self, mut v: [Lanes; 6]) -> [Lanes; 6] {
        for i in 0..6 {
            for k in 0..i {
                v[i] = v[i] - self.matrix[i][k] * v[k];
            }
            v[i] = v[i] * self.matrix[i][i];
        }
        v
    }

    #[inline(always)]
    fn backward(&self, mut v: [Lanes; 6]) -> [Lanes; 6] {
        for i in (0..6).rev() {
            for k in i + 1..6 {
                v[i] = v[i] - self.matrix[k][i] * v[k];
            }
            v[i] = v[i] * self.matrix[i][i];
        }
        v
    }
}
