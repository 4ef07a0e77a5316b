//! The best cubics for stretches of samples, several at once.

use super::groups::{GROUPS, Groups};
use super::span::{End, Fits, Span, entry};
use super::system::{Column, System};
use crate::fit::model::SegmentCosts;
use crate::numeric::cubics::{Cubics, bernstein};
use crate::numeric::lanes::{Lanes, in_turn};

/// Where the inner control points of an even arc lie along its chord: here, and as far from 1.
const EVEN: f32 = 0.31;

/// The least share of the chord between an end and its control point.
const NEAREST: f32 = 0.08;

/// The greatest such share.
const FARTHEST: f32 = 0.7;

/// A step that gains this many lines in any lane was too long to be exact, and another is taken. That
/// happens on long, clean arcs.
const ROUGH: f32 = 50.0;

/// How the fitted cubics differ from the even arcs that designers prefer.
pub(super) struct Shapes {
    /// The squared distance of the control points along the chord from their usual places.
    pub uneven: Lanes,
    /// The product of the curvatures at the two ends, in chords: negative with an inflection.
    pub bends: Lanes,
    /// The greatest curvature in 1/px.
    pub sharpest: Lanes,
}

/// A parameter kept near the cubic.
#[inline(always)]
fn foot(t: Lanes) -> Lanes {
    t.clamp(-0.1, 1.1).snapped(12)
}

/// The control points of cubics from x = 0 to x = 1.
struct Controls {
    x: [Lanes; 4],
    y: [Lanes; 4],
}

impl Controls {
    /// Adds weak priors on the ordinates, which make a stretch of few samples give the plainest
    /// curve that fits.
    #[inline(always)]
    fn hold<const N: usize>(&self, system: &mut System<N>, prior: Lanes, costs: &SegmentCosts) {
        let (y, hold) = (&self.y, Lanes::all(costs.end_hold));
        let skew = y[3] - y[0] + (y[1] - y[2]) * 3.0;
        system.add(0, [-1.0, 3.0, -3.0, 1.0], skew, prior * costs.skew);
        system.add(0, [1.0], y[0], hold);
        system.add(3, [1.0], y[3], hold);
    }

    /// The linear fit of y against x at the `feet`, with the abscissae of an even arc.
    #[inline(always)]
    fn linear(groups: &Groups, feet: &Column, prior: Lanes, costs: &SegmentCosts) -> Self {
        let mut columns = [Lanes::zeros::<GROUPS>(); 4];
        for k in in_turn(GROUPS) {
            [columns[0][k], columns[1][k], columns[2][k], columns[3][k]] = bernstein(feet[k]);
        }
        let x = [Lanes::ZERO, Lanes::all(EVEN), Lanes::all(1.0 - EVEN), Lanes::all(1.0)];
        let mut system = System::new(&columns, &groups.y, &groups.weights);
        Self { x, y: [Lanes::ZERO; 4] }.hold(&mut system, prior, costs);
        system.factor();
        Self { x, y: system.backward(system.scaled(system.forward(0, system.gradient))) }
    }

    /// The equations of the distances from the groups to the tangents at their feet. The unknowns are
    /// the four ordinates, then the two inner abscissae.
    #[inline(always)]
    fn linearized(&self, groups: &Groups, feet: &mut Column) -> System<6> {
        let curve = Cubics::new(self.x, self.y);
        for k in in_turn(GROUPS) {
            let step = curve.approach(feet[k], [groups.x[k], groups.y[k]]);
            feet[k] = foot(feet[k] + step);
        }
        let (mut columns, mut residuals, mut weights) =
            ([Lanes::zeros(); 6], Lanes::zeros(), Lanes::zeros());
        for k in in_turn(GROUPS) {
            let t = feet[k];
            // The normal is as long as the velocity, which the weight makes up for.
            let [nx, ny, residual, squared] = curve.skewed(t, [groups.x[k], groups.y[k]]);
            let ([ax, ay], b) = (curve.acceleration(t), bernstein(t));
            // The mean of an arc lies inside it.
            residuals[k] = residual + (nx * ax + ny * ay) * groups.spreads[k];
            weights[k] = groups.weights[k] / squared;
            for i in 0..4 {
                columns[i][k] = ny * b[i];
            }
            (columns[4][k], columns[5][k]) = (nx * b[1], nx * b[2]);
        }
        System::new(&columns, &residuals, &weights)
    }

    /// Takes a Gauss–Newton step, and leaves `system` factored, with the error
    /// after the step.
    #[inline(always)]
    fn step(&mut self, system: &mut System<6>, prior: Lanes, costs: &SegmentCosts) {
        self.hold(system, prior, costs);
        system.add(4, [1.0], self.x[1] - EVEN, prior);
        system.add(5, [1.0], self.x[2] - (1.0 - EVEN), prior);
        system.factor();
        let half = system.forward(0, system.gradient);
        let (mut step, Self { x, y }) = (system.scaled(half), self);
        for i in 0..6 {
            system.error = system.error - half[i] * step[i];
        }
        let wanted = [x[1] - (step[4] - system.matrix[5][4] * step[5]), x[2] - step[5]];
        x[1] = wanted[0].clamp(NEAREST, FARTHEST);
        x[2] = wanted[1].clamp(1.0 - FARTHEST, 1.0 - NEAREST);
        // A step that the bounds cut short does not bring the gain that it promised.
        let last = x[2] - wanted[1];
        for (i, cut) in [(4, x[1] - wanted[0] + last * system.matrix[5][4]), (5, last)] {
            system.error += cut * cut / system.matrix[i][i];
            step[i] = step[i] - cut;
        }
        let step = system.backward(step);
        for i in 0..4 {
            y[i] = y[i] - step[i];
        }
    }
}

/// The least-squares cubics: a linear fit, and one or two Gauss–Newton steps on distances to tangents.
/// `stiffness` is the error, in px³, of a handle that is a whole chord away from its natural length, and
/// `unit` that which is worth a line.
#[inline(always)]
pub(super) fn cubics(
    groups: &Groups,
    [stiffness, unit]: [f32; 2],
    costs: &SegmentCosts,
) -> (Fits, Shapes) {
    let (length, mut feet) = (groups.length, groups.x);
    let short = length.min(Lanes::all(costs.damped));
    let prior = (short * short * costs.damping + stiffness) / (length * length);
    for k in in_turn(GROUPS) {
        feet[k] = foot(feet[k]);
    }
    let mut controls = Controls::linear(groups, &feet, prior, costs);
    let mut is_first = true;
    let system = loop {
        let mut system = controls.linearized(groups, &mut feet);
        let before = system.error;
        controls.step(&mut system, prior, costs);
        let is_rough = (before - system.error) * length * length - ROUGH * unit;
        if !std::mem::take(&mut is_first) || is_rough.positives() == 0 {
            break system;
        }
    };
    let error = (system.error * length * length).at_least(0.0);
    let curve = Cubics::new(controls.x, controls.y);
    let bends = [
        curve.curvature(Lanes::ZERO),
        curve.curvature(Lanes::all(0.5)),
        curve.curvature(Lanes::all(1.0)),
    ];
    let spans = spans(groups, &controls, &system, [bends[0], bends[2]]);
    (Fits { spans, error }, shapes(&controls, bends, length))
}

/// `bends` are the curvatures at the two ends, in chords.
#[inline(always)]
fn spans(
    groups: &Groups,
    Controls { x, y }: &Controls,
    system: &System<6>,
    bends: [Lanes; 2],
) -> Span<Lanes> {
    /// The first unknown on which each end's offset and angle depend.
    const FIRSTS: [usize; 4] = [0, 0, 3, 2];
    let (mut spans, shrink) = (Span::<Lanes>::default(), groups.length.recip());
    let mut rows = [[Lanes::ZERO; 6]; 4];
    let handles = [[x[1], y[1] - y[0]], [x[3] - x[2], y[3] - y[2]]];
    for side in 0..2 {
        let [dx, dy] = handles[side];
        let length = (dx * dx + dy * dy).sqrt();
        let inverse = length.recip();
        let (ux, uy, turn) = (dx * inverse, dy * inverse, inverse * shrink);
        let (offset, bend) = (y[3 * side] * ux * groups.length, bends[side] * shrink);
        spans.ends[side] =
            End { offset, tangent: groups.unturned([ux, uy]), bend, ruled: Lanes::ZERO };
        spans.handles[side] = length * groups.length;
        rows[2 * side][3 * side] = ux;
        rows[2 * side + 1][2 * side] = -ux * turn;
        rows[2 * side + 1][2 * side + 1] = ux * turn;
        rows[2 * side + 1][4 + side] = if side == 0 { -uy * turn } else { uy * turn };
    }
    let [a, b, c, d] = rows;
    let rows = [
        system.forward(FIRSTS[0], a),
        system.forward(FIRSTS[1], b),
        system.forward(FIRSTS[2], c),
        system.forward(FIRSTS[3], d),
    ];
    for i in 0..4 {
        let scaled = system.scaled(rows[i]);
        for j in 0..4 {
            for k in 0..6 {
                if j <= i && k >= FIRSTS[i].max(FIRSTS[j]) {
                    spans.covariance[entry(i, j)] += scaled[k] * rows[j][k];
                }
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
