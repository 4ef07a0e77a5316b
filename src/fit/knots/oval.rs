//! The ellipse of a dot that is too small for its samples to tell any other shape.

use std::f64::consts::FRAC_PI_2;

use kurbo::{Point, Vec2};

use crate::contour::Contour;
use crate::fit::spline::{Node, Spline};

/// The ellipse with the area, centre and proportions of a closed contour, with nodes at its extrema.
pub(crate) fn oval(contour: &Contour) -> Option<Spline> {
    let count = contour.samples.len() as isize;
    let (area, centre, [xx, xy, yy]) = moments(contour);
    // The ellipse is `centre + across × cos + down × sin`.
    let determinant = xx * yy - xy * xy;
    let scale = (area.abs() / std::f64::consts::PI / determinant.sqrt() / xx).sqrt();
    let (across, down) =
        (Vec2::new(xx, xy) * scale, Vec2::new(0.0, determinant.sqrt() * area.signum()) * scale);
    let lowest = down.y.atan2(across.y).rem_euclid(2.0 * FRAC_PI_2);
    let angles = [0.0, lowest, 2.0 * FRAC_PI_2, lowest + 2.0 * FRAC_PI_2];
    let arcs = [lowest, 2.0 * FRAC_PI_2 - lowest].map(|angle| 4.0 / 3.0 * (angle / 4.0).tan());
    let mut nodes: Vec<Node> = Vec::with_capacity(4);
    for (k, (sine, cosine)) in angles.map(f64::sin_cos).into_iter().enumerate() {
        let (at, velocity) =
            (centre + across * cosine + down * sine, down * cosine - across * sine);
        let tangent =
            if k % 2 == 0 { Vec2::new(0.0, velocity.y) } else { Vec2::new(velocity.x, 0.0) };
        let later = nodes.last().map_or(0..count, |last| last.first..nodes[0].first + count + 1);
        let first = later
            .min_by(|&a, &b| contour.at(a).distance(at).total_cmp(&contour.at(b).distance(at)))?;
        let handles = [arcs[(k + 1) % 2], arcs[k % 2]].map(|arc| arc * velocity.length());
        nodes.push(Node { aimed: true, handles, ..Node::smooth(at, tangent.normalize(), first) });
    }
    let is_sound = |node: &Node| node.at.is_finite() && node.tangents[0].is_finite();
    nodes.iter().all(is_sound).then_some(Spline { nodes, closed: true })
}

/// The signed area of the polygon of the samples, its centre, and its covariance: xx, xy and yy.
fn moments(contour: &Contour) -> (f64, Point, [f64; 3]) {
    let origin = contour.at(0);
    let (mut area, mut first, mut second) = (0.0, Vec2::ZERO, [0.0; 3]);
    for index in 1..contour.samples.len() as isize {
        let (a, b) = (contour.at(index) - origin, contour.at(index + 1) - origin);
        let triangle = 0.5 * a.cross(b);
        area += triangle;
        first += (a + b) * (triangle / 3.0);
        for corner in [a, b, a + b] {
            let products = [corner.x * corner.x, corner.x * corner.y, corner.y * corner.y];
            second
                .iter_mut()
                .zip(products)
                .for_each(|(sum, product)| *sum += product * triangle / 12.0);
        }
    }
    let (mean, [xx, xy, yy]) = (first / area, second.map(|sum| sum / area));
    (area, origin + mean, [xx - mean.x * mean.x, xy - mean.x * mean.y, yy - mean.y * mean.y])
}
