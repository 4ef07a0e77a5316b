//! Points of any spacing as the dense, even samples that the tracer's knot search expects.

use kurbo::{CubicBez, ParamCurve, Point, Vec2};

use crate::contour::Contour;
use crate::numeric::geometry::angle;

/// A run as samples, each with the index in the run of the first point at or after it.
pub(super) struct Dense {
    pub contour: Contour,
    pub sources: Vec<usize>,
}

/// Averages points that are within a unit of each other, and fills gaps of over `step` units along
/// a smooth curve. An open run keeps its ends.
pub(super) fn resample(points: &[Point], closed: bool, step: f64) -> Dense {
    let (mut kept, mut from): (Vec<(Point, usize)>, usize) = (Vec::new(), 0);
    let inner = points.len() - usize::from(!closed);
    while from < points.len() {
        let near = |&i: &usize| from > 0 && points[i].distance(points[from]) < 1.0;
        let count = 1 + (from + 1..inner).take_while(near).count();
        let sum =
            points[from..from + count].iter().fold(Vec2::ZERO, |sum, &p| sum + (p - points[from]));
        kept.push((points[from] + sum / count as f64, from + count / 2));
        from += count;
    }

    let means = Contour::new(kept.iter().map(|&(point, _)| point), closed);
    let (mut samples, mut sources) = (Vec::new(), Vec::new());
    for (index, &(start, source)) in kept.iter().enumerate() {
        samples.push(start);
        sources.push(source);
        let (i, next) = (index as isize, kept.get(index + 1).map_or(points.len(), |next| next.1));
        let (end, parts) = (means.at(i + 1), (means.gap(i) / step).round() as usize);
        if parts > 1 {
            let [leave, arrive] = leans(&means, i).map(|lean| {
                (end - start).rotate_scale(Vec2::from_angle(lean))
                    * (2.0 / (3.0 + 3.0 * lean.cos().max(0.0)))
            });
            let cubic = CubicBez::new(start, start + leave, end - arrive, end);
            samples.extend((1..parts).map(|part| cubic.eval(part as f64 / parts as f64)));
            sources.resize(samples.len(), next);
        }
    }
    Dense { contour: Contour::new(samples, closed), sources }
}

/// The angles from the chord after a point to the tangents at its ends. Each is that of the circle
/// through three points, but beside three points in line it follows their line.
fn leans(contour: &Contour, index: isize) -> [f64; 2] {
    let is_end = |i: isize| !contour.closed && (i <= 0 || i + 1 >= contour.samples.len() as isize);
    let turn = |i: isize| {
        let (a, b) = (contour.at(i) - contour.at(i - 1), contour.at(i + 1) - contour.at(i));
        if is_end(i) { 0.0 } else { angle(a, b) }
    };
    // The share of the turn at a point that is made before it.
    let share = |i: isize| {
        let in_line = |j: isize| !is_end(j) && turn(j).abs() < 0.01 * turn(i).abs();
        match (in_line(i - 1), in_line(i + 1)) {
            (true, false) => 0.0,
            (false, true) => 1.0,
            _ => contour.gap(i - 1) / (contour.gap(i - 1) + contour.gap(i)).max(f64::MIN_POSITIVE),
        }
    };
    let (leave, arrive) = (-turn(index) * (1.0 - share(index)), turn(index + 1) * share(index + 1));
    [if is_end(index) { -arrive } else { leave }, if is_end(index + 1) { -leave } else { arrive }]
}
