//! Reads a vertex of the polygon, by its angle, as a corner, a smooth knot or either.

use std::ops::Range;

use kurbo::Vec2;

use super::Thresholds;
use super::candidate::{Candidate, Role};
use super::polygon::Vertex;
use super::turn::Arms;
use crate::contour::{Contour, Precision};

/// The interior angle in degrees under which a vertex is a corner, unless the user sets another.
pub(crate) const CORNER_ANGLE: f64 = 135.0;

/// The samples on either side of a corner over which it is rounded if it must be.
const FILLET: isize = 2;

/// The most samples along one arm of a turn: several times the widest rounding.
const ARM_STEPS: usize = 32;

/// Adds the candidates that a vertex gives.
pub(super) fn read(
    contour: &Contour,
    vertices: &[Vertex],
    index: usize,
    precision: &Precision,
    corner_angle: f64,
    thresholds: &Thresholds,
    candidates: &mut Vec<Candidate>,
) {
    let (Vertex { sample, scale }, Precision { rounding, .. }) = (vertices[index], *precision);
    if !contour.is_inside(sample) {
        return candidates.push(Candidate::new(sample, Role::Split, f64::INFINITY));
    }
    let least_turn = (180.0 - corner_angle).to_radians();
    let turn = Arms::of(
        contour,
        sample,
        thresholds.arm + rounding,
        ARM_STEPS.min(contour.samples.len() / 3),
    )
    .turn;

    let sides = [index + vertices.len() - 1, index + 1].map(|other| {
        contour.samples[vertices[other % vertices.len()].sample].at - contour.samples[sample].at
    });
    let sides = sides.map(Vec2::length);
    let corner = |sample: usize, role: Role, rank: f64| Candidate {
        trims: within(contour, sample, rounding),
        ..Candidate::new(sample, role, rank)
    };
    if turn > thresholds.sure_turn * least_turn
        && sides[0].min(sides[1]) > thresholds.sure_side + 2.0 * rounding
    {
        return candidates.push(corner(sample, Role::Split, f64::INFINITY));
    }
    let rank = scale.max(sides[0]).max(sides[1]);
    candidates.push(Candidate::new(sample, Role::Smooth, rank));
    if turn < least_turn && turn > (180.0 - CORNER_ANGLE).to_radians() {
        // A corner that the user's angle forbids is rounded, from a knot on either side.
        let beside = [-FILLET, FILLET].map(|step| contour.wrap(sample as isize + step));
        let inside = beside.into_iter().filter(|&sample| contour.is_inside(sample));
        candidates.extend(inside.map(|sample| Candidate::new(sample, Role::Smooth, rank)));
    }
    if corner_angle > 0.0 && turn > thresholds.possible_turn * least_turn {
        candidates.push(corner(sample, Role::Corner, rank * (1.0 + thresholds.corner_rank * turn)));
        if turn > thresholds.blunt_turn {
            let beside = [-1, 1].map(|step| contour.wrap(sample as isize + step));
            let inside = beside.into_iter().filter(|&sample| contour.is_inside(sample));
            candidates
                .extend(inside.map(|sample| corner(sample, Role::Corner, rank * (1.0 + turn))));
        }
    }
}

/// The samples that a corner at one of them has rounded off.
pub(crate) fn rounded_off(contour: &Contour, index: isize, rounding: f64) -> Range<isize> {
    let [back, on] = within(contour, contour.wrap(index), rounding).map(isize::from);
    index + 1 - back..index + on
}

/// How many samples in a row lie within a radius of one: back from it, and on from it.
fn within(contour: &Contour, sample: usize, radius: f64) -> [u8; 2] {
    let (index, at) = (sample as isize, contour.samples[sample].at);
    [-1, 1].map(|step| {
        let near = |k: &isize| (contour.at(index + k * step) - at).hypot2() < radius * radius;
        (0..64).take_while(near).count() as u8
    })
}
