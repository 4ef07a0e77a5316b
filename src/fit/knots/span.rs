//! The best line and the best cubic for stretches of samples, several at once.
//!
//! A fit's ends and tangents are free. It reports how firmly the samples hold them, so that the
//! knot search can weigh making neighbours meet.

use kurbo::Vec2;

use super::groups::{GROUPS, Groups};
use super::system::System;
use crate::fit::model::SegmentCosts;
use crate::numeric::cubics::{Cubics, bernstein};
use crate::numeric::lanes::Lanes;

/// The least share of the chord between an end and its control point.
const NEAREST: f32 = 0.08;

/// The greatest such share.
const FARTHEST: f32 = 0.7;

/// Gauss–Newton steps after the linear fit.
const STEPS: usize = 2;

/// Where a fitted segment passes a candidate.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct End<T = f32> {
    /// Distance from the candidate to the segment, along the tangent turned by +90°.
    pub offset: T,
    /// The unit tangent.
    pub tangent: [T; 2],
    /// How much of a long line the segment is, from 0 to 1.
    pub ruled: T,
    /// The signed curvature in 1/px.
    pub bend: T,
}

impl End {
    pub fn direction(&self) -> Vec2 {
        Vec2::new(f64::from(self.tangent[0]), f64::from(self.tangent[1])).normalize()
    }

    /// The cosine and sine of the turn from this tangent to the other.
    #[inline(always)]
    pub fn turn_to(&self, other: &Self) -> (f32, f32) {
        let ([a, b], [c, d]) = (self.tangent, other.tangent);
        (a * c + b * d, a * d - b * c)
    }
}

/// A segment fitted to a stretch, or to one in each lane.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Span<T = f32> {
    pub ends: [End<T>; 2],
    /// A cubic's handle lengths.
    pub handles: [T; 2],
    /// The lower triangle, by rows, of the covariance of (start offset, start angle, end offset,
    /// end angle) for unit weights. Moving them by `v` adds `vᵀ covariance⁻¹ v` to the error.
    pub covariance: [T; 10],
}

/// The place in [`Span::covariance`] of row `i` and column `j ≤ i`.
pub(super) const fn entry(i: usize, j: usize) -> usize {
    i * (i + 1) / 2 + j
}

impl Span<Lanes> {
    #[inline(always)]
    pub fn lane(&self, lane: usize) -> Span {
        let mut span = Span::default();
        for side in 0..2 {
            let End { offset, tangent: [x, y], bend, ruled } = &self.ends[side];
            span.ends[side] = End {
                offset: offset.0[lane],
                tangent: [x.0[lane], y.0[lane]],
                bend: bend.0[lane],
                ruled: ruled.0[lane],
            };
            span.handles[side] = self.handles[side].0[lane];
        }
        for (one, all) in span.covariance.iter_mut().zip(&self.covariance) {
            *one = all.0[lane];
        }
        span
    }
}

/// Spans with their weighted sums of squared distances.
pub(super) struct Fits {
    pub spans: Span<Lanes>,
    pub error: Lanes,
}

/// How the fitted cubics differ from the even arcs that designers prefer.
pub(super) struct Shapes {
    /// The squared distance of the control points along the chord from their usual places.
    pub uneven: Lanes,
    /// The product of the curvatures at the two ends, in chords: negative with an inflection.
    pub bends: Lanes,
    /// The greatest curvature in 1/px.
    pub sharpest: Lanes,
}

/// The least-squares lines, and the same turned until they run along the nearer axis.
/// One sample alone gives a line along the chord.
#[inline(always)]
pub(super) fn lines(groups: &Groups, stiffness: f32, costs: &SegmentCosts) -> [Fits; 2] {
    let (one, length, shift) = (Lanes::all(1.0), groups.length, groups.weight.recip());
    let (mut mean_x, mut mean_y) = (Lanes::ZERO, Lanes::ZERO);
    for k in 0..GROUPS {
        mean_x += groups.weights[k] * groups.x[k];
        mean_y += groups.weights[k] * groups.y[k];
    }
    (mean_x, mean_y) = (mean_x * shift, mean_y * shift);
    let prior = Lanes::all(stiffness) / (length * length);
    let (mut xx, mut xy, mut yy) = (prior, Lanes::ZERO, Lanes::ZERO);
    for k in 0..GROUPS {
        let (x, y) = (groups.x[k] - mean_x, groups.y[k] - mean_y);
        xx += groups.weights[k] * x * x;
        xy += groups.weights[k] * x * y;
        yy += groups.weights[k] * y * y;
    }
    let slope = xy / xx;
    let cosine = (slope * slope + 1.0).sqrt().recip();
    let (arms, scale, inertia) = ([-mean_x, one - mean_x], cosine * length, xx * length * length);
    let (levers, turning) = ([arms[0] * length, one, arms[1] * length, one], inertia.recip());
    let [x, y] = groups.unturned([cosine, slope * cosine]);
    let wide = x.abs() - y.abs();
    let axis =
        [wide.pick(x.pick(one, -one), Lanes::ZERO), wide.pick(Lanes::ZERO, y.pick(one, -one))];
    let angle = x * axis[1] - y * axis[0];

    let ruled = (length / costs.ruled).min(one);
    let (mut free, mut aligned) = (Span::<Lanes>::default(), Span::<Lanes>::default());
    for side in 0..2 {
        let offset = (mean_y + slope * arms[side]) * scale;
        free.ends[side] = End { offset, tangent: [x, y], bend: Lanes::ZERO, ruled };
        aligned.ends[side] = End {
            offset: offset + angle * levers[2 * side],
            tangent: axis,
            bend: Lanes::ZERO,
            ruled,
        };
    }
    for i in 0..4 {
        for j in 0..=i {
            aligned.covariance[entry(i, j)] = if i % 2 + j % 2 == 0 { shift } else { Lanes::ZERO };
            free.covariance[entry(i, j)] =
                aligned.covariance[entry(i, j)] + levers[i] * levers[j] * turning;
        }
    }
    let error = ((yy - slope * xy) * scale * scale).at_least(0.0);
    [Fits { spans: free, error }, Fits { spans: aligned, error: error + angle * angle * inertia }]
}

/// Where the inner control points of an even arc lie along its chord: here, and as far from 1.
const EVEN: f32 = 0.31;

/// The control points of cubics from x = 0 to x = 1.
struct Controls {
    x: [Lanes; 4],
    y: [Lanes; 4],
}

impl Controls {
    /// Takes a Gauss–Newton step, and leaves `system` factored, with the error after the step.
    /// The unknowns are the four ordinates, then the two inner abscissae.
    #[inline(always)]
    fn step(&mut self, system: &mut System, prior: Lanes, costs: &SegmentCosts) {
        let (Self { x, y }, one) = (self, Lanes::all(1.0));
        // Weak priors make a stretch of few samples give the plainest curve that fits.
        let skew = y[3] - y[0] + (y[1] - y[2]) * 3.0;
        let hold = Lanes::all(costs.end_hold);
        system.add(4, [one], x[1] - EVEN, prior);
        system.add(5, [one], x[2] - (1.0 - EVEN), prior);
        system.add(0, [-one, one * 3.0, one * -3.0, one], skew, prior * costs.skew);
        system.add(0, [one], y[0], hold);
        system.add(3, [one], y[3], hold);
        system.factor();
        let half = system.forward(system.gradient);
        let step = system.backward(half);
        let wanted = [x[1] - step[4], x[2] - step[5]];
        x[1] = wanted[0].clamp(NEAREST, FARTHEST);
        x[2] = wanted[1].clamp(1.0 - FARTHEST, 1.0 - NEAREST);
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
            system.error += lost[i] * lost[i] - half[i] * half[i];
        }
    }
}

/// The least-squares cubics, by Gauss–Newton on distances to tangents. `stiffness` is the error,
/// in px³, of a handle that is a whole chord away from its natural length.
#[inline(always)]
pub(super) fn cubics(groups: &Groups, stiffness: f32, costs: &SegmentCosts) -> (Fits, Shapes) {
    let (one, third, length) = (Lanes::all(1.0), Lanes::all(1.0 / 3.0), groups.length);
    let short = length.min(Lanes::all(costs.damped));
    let prior = (short * short * costs.damping + stiffness) / (length * length);
    let mut controls = Controls { x: [Lanes::ZERO, third, one - third, one], y: [Lanes::ZERO; 4] };
    // The first step starts from the chord, so it is the linear fit of y against x.
    let (mut feet, mut system) = (groups.x, System::ZERO);
    for (k, t) in feet.iter_mut().enumerate() {
        *t = t.clamp(-0.1, 1.1);
        system.add(0, bernstein(*t), -groups.y[k], groups.weights[k]);
    }
    controls.step(&mut system, prior, costs);
    for _ in 0..STEPS {
        let curve = Cubics::new(controls.x, controls.y);
        system = System::ZERO;
        for (k, t) in feet.iter_mut().enumerate() {
            let mean = [groups.x[k], groups.y[k]];
            *t = (*t + curve.approach(*t, mean)).clamp(-0.1, 1.1);
            let ([nx, ny, residual], [ax, ay]) = (curve.residual(*t, mean), curve.acceleration(*t));
            // The mean of an arc lies inside it.
            let residual = residual + (nx * ax + ny * ay) * groups.spreads[k];
            let b = bernstein(*t);
            let row = [ny * b[0], ny * b[1], ny * b[2], ny * b[3], nx * b[1], nx * b[2]];
            system.add(0, row, residual, groups.weights[k]);
        }
        controls.step(&mut system, prior, costs);
    }
    let error = (system.error * length * length).at_least(0.0);
    let curve = Cubics::new(controls.x, controls.y);
    let bends = [curve.curvature(0.0), curve.curvature(0.5), curve.curvature(1.0)];
    let spans = spans(groups, &controls, &system, [bends[0], bends[2]]);
    (Fits { spans, error }, shapes(&controls, bends, length))
}

/// `bends` are the curvatures at the two ends, in chords.
#[inline(always)]
fn spans(
    groups: &Groups,
    Controls { x, y }: &Controls,
    system: &System,
    bends: [Lanes; 2],
) -> Span<Lanes> {
    let mut spans = Span::<Lanes>::default();
    let mut rows = [[Lanes::ZERO; 6]; 4];
    let handles = [[x[1], y[1] - y[0]], [x[3] - x[2], y[3] - y[2]]];
    for (side, [dx, dy]) in handles.into_iter().enumerate() {
        let length = (dx * dx + dy * dy).sqrt();
        let (ux, uy) = (dx / length, dy / length);
        let offset = y[3 * side] * ux * groups.length;
        let bend = bends[side] / groups.length;
        spans.ends[side] =
            End { offset, tangent: groups.unturned([ux, uy]), bend, ruled: Lanes::ZERO };
        spans.handles[side] = length * groups.length;
        let turn = spans.handles[side].recip();
        rows[2 * side][3 * side] = ux;
        rows[2 * side + 1][2 * side] = -ux * turn;
        rows[2 * side + 1][2 * side + 1] = ux * turn;
        rows[2 * side + 1][4 + side] = if side == 0 { -uy * turn } else { uy * turn };
    }
    for i in 0..4 {
        rows[i] = system.forward(rows[i]);
        for j in 0..=i {
            for (&a, &b) in rows[i].iter().zip(&rows[j]) {
                spans.covariance[entry(i, j)] += a * b;
            }
        }
    }
    spans
}

/// `bends` are the curvatures at the start, the middle and the end, in chords.
#[inline(always)]
fn shapes(Controls { x, .. }: &Controls, bends: [Lanes; 3], length: Lanes) -> Shapes {
    let [first, middle, last] = bends;
    let sharpest = first.abs().max(last.abs()).max(middle.abs());
    let (near, far) = (x[1] - EVEN, x[2] - (1.0 - EVEN));
    Shapes { uneven: near * near + far * far, bends: first * last, sharpest: sharpest / length }
}
