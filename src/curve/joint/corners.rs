//! The corners among a user's points: the sharp vertices of the tracer's polygon (Plass and Stone).

use crate::contour::Contour;
use crate::corner::polygon;

/// Vertices within this many tolerances of each other mark one feature. Sides so short have their
/// direction from the noise.
const CLUSTER: f64 = 4.0;

/// The points, other than an open contour's ends, where a polygon within `tolerance` has an
/// interior angle under `angle` degrees.
pub(in crate::curve) fn corners(contour: &Contour, tolerance: f64, angle: f64) -> Vec<usize> {
    let vertices = vertices(contour, tolerance);
    let count = vertices.len() as isize;
    let at = |vertex: isize| {
        let vertex =
            if contour.closed { vertex.rem_euclid(count) } else { vertex.clamp(0, count - 1) };
        contour.samples[vertices[vertex as usize]].at
    };
    // The steps from a vertex to the next one that is outside its cluster.
    let reach = |vertex: isize, way: isize| {
        let outside = |steps: &isize| at(vertex + steps).distance(at(vertex)) > CLUSTER * tolerance;
        (1..count.min(8)).map(|steps| steps * way).find(outside)
    };
    let interior = |vertex: isize| {
        let [a, b] =
            [reach(vertex, -1)?, reach(vertex, 1)?].map(|steps| at(vertex + steps) - at(vertex));
        Some(a.cross(b).abs().atan2(a.dot(b)).to_degrees())
    };
    let angles: Vec<f64> = (0..count).map(|vertex| interior(vertex).unwrap_or(180.0)).collect();
    let is_corner = |&vertex: &isize| {
        let rank =
            |vertex: isize| (angles[vertex.rem_euclid(count) as usize], vertex.rem_euclid(count));
        let mut cluster = reach(vertex, -1).unwrap_or(-1) + 1..reach(vertex, 1).unwrap_or(1);
        // The margin keeps rounding from deciding for some of a regular octagon's vertices.
        rank(vertex).0 < angle - 1e-6 && cluster.all(|steps| rank(vertex) <= rank(vertex + steps))
    };
    (0..count).filter(is_corner).map(|vertex| vertices[vertex as usize]).collect()
}

/// The vertices of a polygon within `tolerance` of the points.
pub(in crate::curve) fn vertices(contour: &Contour, tolerance: f64) -> Vec<usize> {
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
