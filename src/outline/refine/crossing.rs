//! Finds the segments of some contours that cross each other.

use kurbo::{CubicBez, Line, ParamCurve, Point, Rect};
use rayon::prelude::*;

use super::bands::{Band, Fragment, bands};
use super::placed::Placed;
use crate::numeric::geometry::hull;
use crate::watch::{self, Meter};

/// Bands that are worth a thread of their own. A glyph has no more.
const BANDS_PER_TASK: usize = 4;

/// A fragment this close to its chord counts as straight, in pixels.
const FLAT: f64 = 0.004;

/// Overlaps up to this many pixels are rounding errors: the fragments only touch.
const TOUCH: f64 = 1e-6;

/// Where a segment crosses another.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Crossing {
    /// The index of the segment's contour, and of the contour that it crosses.
    pub contours: [usize; 2],
    pub segment: usize,
    pub at: Point,
}

/// A crossing for each segment that has one, in order, among the segments whose boxes `matter`. If a
/// box matters, so must any around it.
pub(super) fn crossings(placed: &Placed, matter: impl Fn(Rect) -> bool + Sync) -> Vec<Crossing> {
    let bands = bands(placed, &matter);
    let meter = Meter::new(bands.len());
    let search = |fragments: &mut Vec<Fragment>, band: &Band| {
        meter.advance(1);
        fragments.clear();
        band.fragments(placed, &matter, fragments);
        sweep(fragments, placed)
    };
    let found = bands.par_iter().with_min_len(BANDS_PER_TASK).map_init(Vec::new, search);
    let mut found: Vec<Crossing> = found.flatten_iter().collect();
    let place = |crossing: &Crossing| {
        watch::check();
        (crossing.contours[0], crossing.segment)
    };
    found.sort_by_key(place);
    found.dedup_by_key(|crossing| place(crossing));
    found
}

fn sweep(band: &mut [Fragment], placed: &Placed) -> Vec<Crossing> {
    band.sort_unstable_by(|a, b| a.bounds[0].total_cmp(&b.bounds[0]));
    let place = |fragment: &Fragment| (fragment.contour as usize, fragment.segment as usize);
    let mut found = Vec::new();
    for (index, a) in band.iter().enumerate() {
        watch::check();
        for b in band[index + 1..].iter().take_while(|b| b.bounds[0] < a.bounds[2]) {
            let overlap = a.bounds[1] < b.bounds[3] && b.bounds[1] < a.bounds[3];
            if overlap
                && place(a) != place(b)
                && let Some(at) = cross(a.curve(placed), b.curve(placed), 24)
            {
                found.extend([(place(a), place(b)), (place(b), place(a))].map(|(own, other)| {
                    Crossing { contours: [own.0, other.0], segment: own.1, at }
                }));
            }
        }
    }
    found
}

/// The least and greatest distance of some control points to the left of a cubic's chord.
fn spread(chord: &CubicBez, points: [Point; 4]) -> [f64; 2] {
    let along = (chord.p3 - chord.p0) / (chord.p3 - chord.p0).length().max(1e-12);
    let [a, b, c, d] = points.map(|point| along.cross(point - chord.p0));
    [a.min(b).min(c.min(d)), a.max(b).max(c.max(d))]
}

/// Where two cubics cross, by halving the more bent one until a chord parts them.
fn cross(a: CubicBez, b: CubicBez, depth: usize) -> Option<Point> {
    let hulls = [hull(&a), hull(&b)];
    let shared = hulls[0].inflate(TOUCH, TOUCH).intersect(hulls[1]);
    let ends_meet = |p: Point| p == b.p0 || p == b.p3;
    let are_joined = ends_meet(a.p0) || ends_meet(a.p3);
    if are_joined && shared.size().max_side() <= 3.0 * TOUCH || !hulls[0].overlaps(hulls[1]) {
        return None;
    }
    let points = |c: &CubicBez| [c.p0, c.p1, c.p2, c.p3];
    let mut bends = [0.0; 2];
    for (bend, (one, other)) in bends.iter_mut().zip([(&a, &b), (&b, &a)]) {
        let (own, others) = (spread(one, points(one)), spread(one, points(other)));
        if others[0] >= own[1] - TOUCH || others[1] <= own[0] + TOUCH {
            return None;
        }
        *bend = own[1] - own[0];
    }
    if bends[0].max(bends[1]) <= FLAT || depth == 0 {
        let straddles = |one: &CubicBez, other: &CubicBez| {
            let [low, high] = spread(one, [other.p0, other.p0, other.p3, other.p3]);
            low < -TOUCH && high > TOUCH
        };
        let crosses = !are_joined && straddles(&a, &b) && straddles(&b, &a);
        return Line::new(a.p0, a.p3).crossing_point(Line::new(b.p0, b.p3)).filter(|_| crosses);
    }
    let (bent, other) = if bends[0] > bends[1] { (a, b) } else { (b, a) };
    let (head, tail) = bent.subdivide();
    cross(head, other, depth - 1).or_else(|| cross(tail, other, depth - 1))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fit::{Node, Spline};
    use crate::outline::refine::Fitted;

    #[test]
    fn a_horizontal_line_crosses_a_vertical_one() {
        let corners = [(0.0, 1.0), (2.0, 1.0), (1.0, 0.0), (1.0, 2.0)];
        let nodes = corners.map(|at| Node::vertex(at.into(), 0)).to_vec();
        let fitted = Fitted { spline: Spline { nodes, closed: true }, ..Fitted::default() };
        let found = crossings(&Placed::new(&[fitted]), |_| true);
        let found: Vec<(usize, Point)> = found.iter().map(|one| (one.segment, one.at)).collect();
        assert_eq!(found, [(0, Point::new(1.0, 1.0)), (2, Point::new(1.0, 1.0))]);
    }
}
