//! The corners among a user's points: the sharp vertices of their polygon (Plass and Stone).

use kurbo::Point;

use super::polygon::polygon;
use super::turn::Arms;
use crate::contour::Contour;
use crate::numeric::geometry::angle;

/// Vertices within this many tolerances of each other mark one feature. Sides so short have their
/// direction from the noise.
const CLUSTER: f64 = 4.0;

/// The most vertices on either side of one that mark the same feature.
const LARGEST_CLUSTER: usize = 7;

/// Sides whose directions differ by more than this, as a cosine, meet in a corner: 25°.
pub(crate) const CORNER_COSINE: f64 = 0.906;

/// The points, other than an open contour's ends, where a polygon within `tolerance` has an
/// interior angle under `corner_angle` degrees.
pub(crate) fn corners(contour: &Contour, tolerance: f64, corner_angle: f64) -> Vec<usize> {
    let vertices = vertices(contour, tolerance);
    let polygon =
        Contour::new(vertices.iter().map(|&index| contour.samples[index].at), contour.closed);
    let most = LARGEST_CLUSTER.min(vertices.len() - 1);
    let arms: Vec<Arms> =
        (0..vertices.len()).map(|k| Arms::of(&polygon, k, CLUSTER * tolerance, most)).collect();
    let rank = |k: isize| {
        let (Arms { are_whole, turn, .. }, k) = (&arms[polygon.wrap(k)], polygon.wrap(k));
        (if *are_whole { 180.0 - turn.to_degrees() } else { 180.0 }, k)
    };
    let is_corner = |&k: &isize| {
        let [back, on] = arms[k as usize].steps;
        // The margin keeps rounding from deciding for some of a regular octagon's vertices.
        rank(k).0 < corner_angle - 1e-6
            && (k + 1 - back..k + on).all(|other| rank(k) <= rank(other))
    };
    (0..vertices.len() as isize).filter(is_corner).map(|k| vertices[k as usize]).collect()
}

/// The vertices of a polygon within `tolerance` of the points.
pub(crate) fn vertices(contour: &Contour, tolerance: f64) -> Vec<usize> {
    // Distance from a side's line does not show where the points double back along it.
    let doubles_back = |&index: &usize| {
        let index = index as isize;
        let [a, b] = [-1, 1].map(|way| contour.at(index + way) - contour.at(index));
        a.dot(b) > 0.0 && a.hypot().min(b.hypot()) > 2.0 * tolerance
    };
    let last = contour.samples.len() - 1;
    let is_anchor =
        |index: &usize| *index == 0 || *index == last && !contour.closed || doubles_back(index);
    let anchors: Vec<usize> = (0..=last).filter(is_anchor).collect();
    polygon(contour, &anchors, tolerance).into_iter().map(|vertex| vertex.sample).collect()
}

/// The corner that two straight sides would make in the gap beside a point, and whether the point
/// comes before it.
pub(crate) fn hidden_corner(contour: &Contour, index: isize) -> Option<(Point, bool)> {
    /// The most that each side may turn beside the gap, as a share of the turn across it.
    const STRAIGHT: f64 = 0.1;
    let step = |i: isize| contour.at(i + 1) - contour.at(i);
    let turn = |a: isize, b: isize| angle(step(a), step(b)).abs();
    [index, index - 1].into_iter().find_map(|gap| {
        let whole = turn(gap - 1, gap + 1);
        let straight = turn(gap - 2, gap - 1).max(turn(gap + 1, gap + 2)) < STRAIGHT * whole;
        let (apex, reaches) = contour.apex_after(gap)?;
        let is_near = |reach: &f64| (0.01..3.0).contains(&(reach / contour.gap(gap)));
        let found = whole.cos() < CORNER_COSINE && straight && reaches.iter().all(is_near);
        found.then_some((apex, gap == index))
    })
}
