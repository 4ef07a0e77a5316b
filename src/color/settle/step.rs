//! One step of Gauss–Newton on the points of a mesh.
//!
//! The pixels pull each side along its normal. Their Hessian is lumped onto the points, which never
//! overshoots, and the turns of the border are kept small unless the pixels insist on a corner.

use kurbo::Vec2;

use super::mesh::{Mesh, within};
use crate::watch;

/// The stiffness of a turn, in px³ times the squared contrast: what it takes to smooth out the detail
/// that a pixel cannot show.
const BENDING: f64 = 0.1;

/// The stiffness of a turn in squared standard deviations, which rules where the contrast is low.
const SMOOTHNESS: f64 = 60.0;

/// A turn of this many radians has half the stiffness, and a corner has next to none.
const CORNER: f64 = 0.35;

/// The share of its stiffness by which a point resists any movement, along its border too.
const DAMPING: f64 = 0.05;

/// The most pixels that a point moves in a step. The pixels' pull says nothing of what lies further.
const STRIDE: f64 = 0.4;

/// Steps of conjugate gradients. Each carries a turn's pull two points on.
const SWEEPS: usize = 8;

/// What the pixels ask of a side, in squared standard deviations.
#[derive(Clone, Copy, Default)]
pub(super) struct Pull {
    /// At each end, the force to the left, and the stiffness.
    pub force: [f32; 2],
    pub stiffness: [f32; 2],
    /// The squared contrast across it.
    pub contrast: f32,
}

/// A turn as a linear function of three points' movements.
struct Bend {
    points: [usize; 3],
    slopes: [Vec2; 3],
    stiffness: f64,
}

/// Moves the points of a mesh by the `pulls` on its sides.
pub(super) fn take(mesh: &mut Mesh, pulls: &[Pull]) {
    watch::check();
    let count = mesh.points.len();
    // Each point's own stiffness, as the xx, xy and yy of a symmetric matrix.
    let (mut own, mut forces) = (vec![[1e-6, 0.0, 1e-6]; count], vec![Vec2::ZERO; count]);
    let add = |matrix: &mut [f64; 3], along: Vec2, stiffness: f64, even: f64| {
        matrix[0] += stiffness * along.x * along.x + even;
        matrix[1] += stiffness * along.x * along.y;
        matrix[2] += stiffness * along.y * along.y + even;
    };
    for (side, pull) in mesh.sides.iter().zip(pulls) {
        watch::check();
        let along = mesh.along(side);
        let left = Vec2::new(along.y, -along.x) / along.length().max(1e-9);
        for (end, point) in side.ends.into_iter().enumerate() {
            let even = DAMPING * (0.5 * f64::from(pull.contrast) + SMOOTHNESS);
            add(&mut own[point as usize], left, pull.stiffness[end].into(), even);
            forces[point as usize] += left * f64::from(pull.force[end]);
        }
    }
    let mut whole = own.clone();
    let bend = |&(points, side): &([u32; 3], u32)| {
        watch::check();
        let points = points.map(|point| point as usize);
        let [a, b, c] = points.map(|point| mesh.points[point]);
        let (before, after) = (b - a, c - b);
        let [first, last] = [before, after].map(|along| along.turn_90() / along.hypot2().max(0.25));
        let turn = before.cross(after).atan2(before.dot(after));
        let stiffness = (BENDING * f64::from(pulls[side as usize].contrast) + SMOOTHNESS)
            / (1.0 + (turn / CORNER).powi(2));
        let slopes = [first, -first - last, last];
        for (point, slope) in points.into_iter().zip(slopes) {
            forces[point] -= slope * (stiffness * turn);
            add(&mut whole[point], slope, stiffness, 0.0);
        }
        Bend { points, slopes, stiffness }
    };
    let bends: Vec<Bend> = mesh.bends.iter().map(bend).collect();
    let times =
        |[xx, xy, yy]: [f64; 3], v: Vec2| Vec2::new(xx * v.x + xy * v.y, xy * v.x + yy * v.y);
    let inverse = |([xx, xy, yy], free): (&[f64; 3], &Vec2)| {
        let xy = xy * free.x * free.y;
        [yy * free.x, -xy, xx * free.y].map(|entry| entry / (xx * yy - xy * xy))
    };
    let inverses: Vec<[f64; 3]> = whole.iter().zip(&mesh.free).map(inverse).collect();
    let (mut moves, mut direction, mut resisted) =
        (vec![Vec2::ZERO; count], vec![Vec2::ZERO; count], vec![Vec2::ZERO; count]);
    let mut before = f64::INFINITY;
    for _ in 0..SWEEPS {
        watch::check();
        let left: f64 = forces
            .iter()
            .zip(&inverses)
            .map(|(force, inverse)| force.dot(times(*inverse, *force)))
            .sum();
        for i in 0..count {
            direction[i] = times(inverses[i], forces[i]) + direction[i] * (left / before);
            resisted[i] = times(own[i], direction[i]);
        }
        for Bend { points, slopes, stiffness } in &bends {
            let turn: f64 = (0..3).map(|k| slopes[k].dot(direction[points[k]])).sum();
            (0..3).for_each(|k| resisted[points[k]] += slopes[k] * (stiffness * turn));
        }
        let length = left / direction.iter().zip(&resisted).map(|(a, b)| a.dot(*b)).sum::<f64>();
        if !(length > 0.0 && length.is_finite()) {
            break;
        }
        for i in 0..count {
            moves[i] += direction[i] * length;
            forces[i] -= resisted[i] * length;
        }
        before = left;
    }
    for (at, step) in mesh.points.iter_mut().zip(moves) {
        *at = within(*at + step * (STRIDE / step.length().max(STRIDE)), mesh.limit);
    }
}
