//! Sets the tracer's spline and optimiser to work on a user's points, which may be sparse, uneven
//! and of any scale.

mod condense;
mod guess;
mod knots;
mod polish;
mod score;
mod single;
mod tolerance;

use kurbo::{Affine, Point};

use super::data::Data;
use super::measure::{Curve, Draft};
use crate::contour::{Contour, Sample};
use crate::fit;
use crate::fit::joint::Fitting;
pub(super) use guess::first_guess;
pub(super) use knots::{even, grown, shared_out};
pub(super) use polish::optimize;
pub(super) use score::Score;
pub(super) use single::{Constraint, Thoroughness, single};
pub(super) use tolerance::hold;

/// Working units to a local one. The optimiser's constants suit pixels, so the points are made
/// about as large as an image.
pub(super) const SCALE: f64 = 1024.0;

/// The points in working units, each of weight 1.
pub(super) fn contour(data: &Data) -> Contour {
    let scaled = data.points.iter().map(|point| (point.to_vec2() * SCALE).to_point());
    unweighted(scaled, data.closed)
}

fn unweighted(points: impl Iterator<Item = Point>, closed: bool) -> Contour {
    Contour { samples: points.map(|at| Sample { at, weight: 1.0 }).collect(), closed }
}

/// For each node, the first of the caller's points that is nearest it.
pub(super) fn knot_indices(fitting: &Fitting, data: &Data) -> Vec<usize> {
    let mut given = vec![0; data.points.len()];
    data.place.iter().enumerate().rev().for_each(|(index, &place)| given[place] = index);
    let nearest = |node: &fit::Node| {
        let away = |index: isize| fitting.contour.at(index).distance(node.at);
        node.first - isize::from(away(node.first - 1) < away(node.first))
    };
    fitting.spline.nodes.iter().map(|node| given[fitting.contour.wrap(nearest(node))]).collect()
}

/// The spline in the caller's coordinates.
pub(super) fn finish(fitting: &Fitting, data: &Data, given: &[Point]) -> Curve {
    let local = Affine::scale(1.0 / SCALE);
    let mut own = vec![0; fitting.feet.len()];
    for k in 0..fitting.spline.count() {
        fitting.samples(k).for_each(|index| own[fitting.contour.wrap(index)] = k);
    }
    let segments = fitting.spline.segments().map(|segment| local * segment).collect();
    let knots = fitting.spline.nodes.iter().map(|node| local * node.at).collect();
    Draft { segments, knots, closed: data.closed }
        .finish(&data.frame, given, |i| own[data.place[i]])
}
