//! Redraws a path with lines and tangent circular arcs, as few as a tolerance allows.
//!
//! A contour that lies near a circle becomes that circle. In any other, each cubic is split until
//! biarcs follow it, and neighbours are then merged while the arcs around them are fitted afresh.
//! Corners stay in place, and lines on their course.
//!
//! The result is still a path of lines and cubics, which every format can draw. Each cubic is the
//! usual one for an arc, so the formats that have arcs get them back from [`read_back`].

mod circular;
mod ring;
mod segment;
mod window;

use std::collections::VecDeque;
use std::f64::consts::TAU;

use kurbo::{BezPath, CubicBez, ParamCurve, ParamCurveDeriv, PathEl, PathSeg, Point, Vec2};
use nalgebra::{Matrix3, Vector3};

use circular::CircularArc;
use ring::{ArcRing, Link};
pub(crate) use segment::{ArcContour, ArcSegment, read_back};
use window::ArcSample;

use crate::numeric::geometry::{SMOOTH, angle, chords, segments_with_length, subpaths, tangents};
use crate::watch;

/// Samples of the curve beside each first arc. The error along an arc has at most three peaks.
const FIRST_SAMPLES: usize = 12;

/// The share of the tolerance that the samples are held to. The rest covers the curve between them,
/// the cubics that stand for arcs, and the rounding of coordinates.
const SHARE: f64 = 0.9;

/// Times that a cubic is halved at the most. Only a cusp needs as many.
const MAX_HALVINGS: u32 = 12;

/// The path with arcs that stray from it by at most `tolerance`.
pub(crate) fn redraw(path: &BezPath, tolerance: f64) -> BezPath {
    let (mut redrawn, accuracy) = (BezPath::new(), tolerance * (1.0 - SHARE) / 4.0);
    for contour in subpaths(path) {
        let segments = segments_with_length(contour);
        if segments.iter().all(|segment| matches!(segment, PathSeg::Line(_))) {
            redrawn.extend(contour.iter().copied());
            continue;
        }
        let (is_closed, tolerance) =
            (contour.last() == Some(&PathEl::ClosePath), SHARE * tolerance);
        let mut ring = ArcRing { links: biarcs(&segments, is_closed, tolerance), tolerance };
        if let Some(circle) = is_closed.then(|| circle(&ring)).flatten() {
            redrawn.move_to(circle.start);
            circle.append_to(&mut redrawn, circle.start, accuracy);
        } else {
            ring.simplify();
            redrawn.move_to(ring.links[0].arc.start);
            ring.links.iter().for_each(|link| link.arc.append_to(&mut redrawn, link.end, accuracy));
        }
        if is_closed {
            redrawn.close_path();
        }
    }
    redrawn
}

/// A link for each line, and as many pairs as each cubic needs.
fn biarcs(segments: &[PathSeg], is_closed: bool, tolerance: f64) -> VecDeque<Link> {
    watch::check();
    let count = segments.len();
    let mut tangents: Vec<[Vec2; 2]> = segments.iter().map(tangents).collect();
    let mut is_corner = vec![true; count];
    for after in usize::from(!is_closed)..count {
        let before = (after + count - 1) % count;
        let (arriving, leaving) = (tangents[before][1], tangents[after][0]);
        let shared = match (segments[before], segments[after]) {
            _ if angle(arriving, leaving).abs() > SMOOTH => continue,
            (PathSeg::Line(_), PathSeg::Line(_)) => continue,
            (PathSeg::Line(_), _) => arriving,
            _ => leaving,
        };
        (tangents[before][1], tangents[after][0], is_corner[after]) = (shared, shared, false);
    }
    let mut links = VecDeque::new();
    for (index, segment) in segments.iter().enumerate() {
        let first = links.len();
        match *segment {
            PathSeg::Line(line) => {
                links.push_back(link(CircularArc::line(line.p0, line.p1), line.p1, line))
            }
            _ => follow(segment.to_cubic(), tangents[index], tolerance, MAX_HALVINGS, &mut links),
        }
        links[first].after_corner = is_corner[index];
    }
    links[0].is_first = true;
    links
}

/// Appends biarcs along a cubic, with these unit tangents at its ends.
fn follow(
    cubic: CubicBez,
    tangents: [Vec2; 2],
    tolerance: f64,
    halvings: u32,
    links: &mut VecDeque<Link>,
) {
    let (first, second) = cubic.subdivide();
    let [a, b] = CircularArc::biarc((cubic.p0, tangents[0]), (cubic.p3, tangents[1]));
    let pair = [link(a, b.start, first), link(b, cubic.p3, second)];
    let is_near = |sample: &ArcSample| {
        let (along, distance) = a.locate(sample.point);
        if (0.0..=a.length).contains(&along) && distance.abs() <= tolerance {
            return true;
        }
        let (along, distance) = b.locate(sample.point);
        (0.0..=b.length).contains(&along) && distance.abs() <= tolerance
    };
    let middle = cubic.deriv().eval(0.5).to_vec2().normalize();
    if pair.iter().flat_map(|link| &link.samples).all(is_near) {
        links.extend(pair);
    } else if halvings == 0 {
        // What is left of a cusp is far smaller than any tolerance.
        links.push_back(Link {
            after_corner: true,
            ..link(CircularArc::line(cubic.p0, cubic.p3), cubic.p3, cubic)
        });
    } else {
        let middle = if middle.is_finite() { middle } else { tangents[0] };
        follow(first, [tangents[0], middle], tolerance, halvings - 1, links);
        follow(second, [middle, tangents[1]], tolerance, halvings - 1, links);
    }
}

/// An arc with the samples of the curve that it stands for.
fn link(arc: CircularArc, end: Point, curve: impl ParamCurve + Copy) -> Link {
    let sample = |(index, chord): (usize, kurbo::Line)| ArcSample {
        point: curve.eval((index as f64 + 0.5) / FIRST_SAMPLES as f64),
        weight: chord.length(),
    };
    let samples = chords(curve, FIRST_SAMPLES).enumerate().map(sample).collect();
    Link { arc, end, samples, after_corner: false, is_first: false, is_tried: false }
}

/// The circle of least squares, if the contour goes once around it within the tolerance.
fn circle(ring: &ArcRing) -> Option<CircularArc> {
    let samples = || ring.links.iter().flat_map(|link| &link.samples);
    let origin = ring.links[0].arc.start;
    // On a circle, x² + y² is a linear function of x and y.
    let (mut matrix, mut right) = (Matrix3::zeros(), Vector3::zeros());
    for &ArcSample { point, weight } in samples() {
        let offset = point - origin;
        let row = Vector3::new(2.0 * offset.x, 2.0 * offset.y, 1.0);
        matrix += row * row.transpose() * weight;
        right += row * offset.hypot2() * weight;
    }
    let solution = matrix.try_inverse()? * right;
    let (centre, length) = (origin + Vec2::new(solution.x, solution.y), matrix[(2, 2)]);
    let radius =
        samples().map(|sample| sample.weight * sample.point.distance(centre)).sum::<f64>() / length;
    let mut points =
        samples().map(|sample| sample.point).chain(ring.links.iter().map(|link| link.end));
    let turns = ring.links.iter().flat_map(|link| {
        let [start, middle, end] =
            [link.arc.start, link.arc.point_at(link.arc.length / 2.0), link.end]
                .map(|point| point - centre);
        [angle(start, middle), angle(middle, end)]
    });
    let turns = (turns.sum::<f64>() / TAU).round();
    let is_circle = turns.abs() == 1.0
        && points.all(|point| (point.distance(centre) - radius).abs() <= ring.tolerance);
    is_circle.then_some(CircularArc {
        start: centre + Vec2::new(radius, 0.0),
        tangent: Vec2::new(0.0, turns),
        length: TAU * radius,
        curvature: turns / radius,
    })
}
