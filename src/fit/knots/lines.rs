//! The best lines for stretches of samples, several at once.

use super::groups::{GROUPS, Groups};
use super::span::{End, Fits, Span, entry};
use crate::fit::model::SegmentCosts;
use crate::numeric::lanes::Lanes;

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
