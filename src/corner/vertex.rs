//! Reads a vertex of the polygon, by its angle, as a corner, a smooth knot or either.

use kurbo::Vec2;

use super::polygon::Vertex;
use super::site::{Role, Site};
use crate::contour::{BySource, Contour, Precision};

/// A turn is measured between samples this many pixels beyond the rounding.
const ARM: f64 = 0.3;

/// How much farther a corner is rounded off for each radian of turn past `ACUTE`.
const ACUTE_ROUNDING: BySource<f64> = BySource([0.94, 1.0, 0.17]);

/// The turn in radians past which the two sides of a corner blur into each other.
const ACUTE: f64 = 2.0;

/// A vertex is surely a corner if it turns this many times as much as the corner angle asks.
const SURE_TURN: BySource<f64> = BySource([1.5, 2.0, 1.5]);

/// The sides of a sure corner are this many pixels longer than twice the rounding.
const SURE_SIDE: BySource<f64> = BySource([2.9, 1.5, 2.7]);

/// A vertex may be a corner if it turns this share of what the corner angle asks.
const POSSIBLE_TURN: BySource<f64> = BySource([0.6, 0.27, 0.66]);

/// How many times over each radian of turn raises the rank of a possible corner.
const CORNER_RANK: f64 = 40.0;

/// The turn in radians past which one vertex may be the two corners of a thin stroke's end.
const BLUNT_TURN: BySource<f64> = BySource([3.9, 2.0, 1.6]);

/// The interior angle in degrees under which a vertex is a corner, unless the user sets another.
pub(crate) const CORNER_ANGLE: f64 = 135.0;

/// The pixels of a long side that are left out at a corner, besides those that are rounded off.
const SPARED: BySource<f64> = BySource([0.3, 0.1, 0.077]);

/// The length in pixels of such a side.
const LONG_SIDE: f64 = 16.0;

/// The samples on either side of a corner over which it is rounded if it must be.
const FILLET: isize = 2;

/// Adds the sites that a vertex gives.
pub(super) fn read(
    contour: &Contour,
    vertices: &[Vertex],
    index: usize,
    precision: &Precision,
    corner_angle: f64,
    sites: &mut Vec<Site>,
) {
    let (Vertex { sample, scale }, Precision { rounding, source, .. }) =
        (vertices[index], *precision);
    if !contour.is_inside(sample) {
        return sites.push(Site::new(sample, Role::Split, f64::INFINITY));
    }
    let least_turn = (180.0 - corner_angle).to_radians();
    let turn = turn(contour, sample, ARM + rounding);
    let radius = rounding * (1.0 + ACUTE_ROUNDING.of(source) * (turn - ACUTE).max(0.0));

    let sides = [index + vertices.len() - 1, index + 1].map(|other| {
        contour.samples[vertices[other % vertices.len()].sample].at - contour.samples[sample].at
    });
    let sides = sides.map(Vec2::length);
    // A long side can spare the samples that are only slightly rounded off.
    let radii = sides.map(|side| radius + SPARED.of(source) * (side / LONG_SIDE).min(1.0));
    let corner = |sample: usize, role: Role, rank: f64| Site {
        trims: within(contour, sample, radii),
        ..Site::new(sample, role, rank)
    };
    if turn > SURE_TURN.of(source) * least_turn
        && sides[0].min(sides[1]) > SURE_SIDE.of(source) + 2.0 * rounding
    {
        return sites.push(corner(sample, Role::Split, f64::INFINITY));
    }
    let rank = scale.max(sides[0]).max(sides[1]);
    sites.push(Site::new(sample, Role::Smooth, rank));
    if turn < least_turn && turn > (180.0 - CORNER_ANGLE).to_radians() {
        // A corner that the user's angle forbids is rounded, from a knot on either side.
        let beside = [-FILLET, FILLET].map(|step| contour.wrap(sample as isize + step));
        let inside = beside.into_iter().filter(|&sample| contour.is_inside(sample));
        sites.extend(inside.map(|sample| Site::new(sample, Role::Smooth, rank)));
    }
    if corner_angle > 0.0 && turn > POSSIBLE_TURN.of(source) * least_turn {
        sites.push(corner(sample, Role::Corner, rank * (1.0 + CORNER_RANK * turn)));
        if turn > BLUNT_TURN.of(source) {
            let beside = [-1, 1].map(|step| contour.wrap(sample as isize + step));
            let inside = beside.into_iter().filter(|&sample| contour.is_inside(sample));
            sites.extend(inside.map(|sample| corner(sample, Role::Corner, rank * (1.0 + turn))));
        }
    }
}

/// How many samples in a row lie within two radii of one: back from it, and on from it.
fn within(contour: &Contour, sample: usize, radii: [f64; 2]) -> [u8; 2] {
    let (index, at) = (sample as isize, contour.samples[sample].at);
    [(-1, radii[0]), (1, radii[1])].map(|(step, radius): (isize, f64)| {
        let near = |k: &isize| (contour.at(index + k * step) - at).hypot2() < radius * radius;
        (0..64).take_while(near).count() as u8
    })
}

/// The angle in radians through which the contour turns at a sample, between arms of this length.
fn turn(contour: &Contour, sample: usize, arm: f64) -> f64 {
    let at = contour.samples[sample].at;
    let reach = |step: isize| -> Vec2 {
        let mut offset = Vec2::ZERO;
        for k in 1..=(contour.samples.len() as isize / 3).clamp(1, 32) {
            offset = contour.at(sample as isize + k * step) - at;
            if offset.hypot2() >= arm * arm {
                break;
            }
        }
        offset
    };
    let (before, after) = (-reach(-1), reach(1));
    before.cross(after).abs().atan2(before.dot(after))
}
