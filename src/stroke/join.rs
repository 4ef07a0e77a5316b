//! Puts the end of a stroke exactly on the stroke that it runs into, once both are fitted.

use std::collections::HashMap;

use kurbo::{ParamCurve, ParamCurveDeriv, ParamCurveNearest, PathSeg, Point, Vec2};

use super::sampled::Drafted;
use crate::numeric::geometry::chords;
use crate::options::Fit;
use crate::outline::refine::{self, Fitted, Sampler};
use crate::watch;

/// The side in pixels of the cells in which segments are looked up. An end is within a fit's
/// tolerance of its host, so the nine cells around it hold the segment that it belongs on.
const CELL: f64 = 16.0;

/// An end slides along its own stroke if the sine of its angle to the host is at least this (17°).
const STEEP: f64 = 0.3;

pub(super) fn close_joints(
    fitted: &mut [Fitted],
    strokes: &[Drafted],
    sampler: &impl Sampler,
    method: Fit,
) {
    let cell = |at: Point| [at.x, at.y].map(|value| (value / CELL).floor() as i32);
    let mut is_host = vec![false; strokes.len()];
    strokes.iter().flat_map(|stroke| stroke.hosts).flatten().for_each(|host| is_host[host] = true);
    let mut segments: HashMap<(usize, [i32; 2]), Vec<usize>> = HashMap::new();
    for host in (0..strokes.len()).filter(|&host| is_host[host]) {
        for (k, segment) in fitted[host].spline.segments().enumerate() {
            let hull = segment.to_cubic();
            let length =
                hull.p0.distance(hull.p1) + hull.p1.distance(hull.p2) + hull.p2.distance(hull.p3);
            let steps = (2.0 * length / CELL) as usize + 1;
            for at in chords(segment, steps).map(|chord| chord.p0).chain([segment.end()]) {
                let here = segments.entry((host, cell(at))).or_default();
                if here.last() != Some(&k) {
                    here.push(k);
                }
            }
        }
    }

    // A host settles a little when its own ends move, so each end is joined twice.
    for (index, stroke) in strokes.iter().enumerate().cycle().take(2 * strokes.len()) {
        for (side, host) in [0, 1].into_iter().filter_map(|side| Some((side, stroke.hosts[side]?)))
        {
            let spline = &fitted[index].spline;
            let (end, own) = (side * spline.count(), side * (spline.count() - 1));
            let (at, heading) = (spline.nodes[end].at, spline.nodes[end].tangents[1 - side]);
            let [i, j] = cell(at);
            let cells = (j - 1..=j + 1).flat_map(|j| (i - 1..=i + 1).map(move |i| (host, [i, j])));
            let near = cells.filter_map(|key| segments.get(&key)).flatten();
            let others = near.filter(|&&k| (host, k) != (index, own));
            let others: Vec<PathSeg> = others.map(|&k| fitted[host].spline.segment(k)).collect();
            let reach = (strokes[host].width / 2.0 + 1.0).min(spline.chord(own).length() / 2.0);
            if let Some(joint) =
                joint(at, heading, &others).filter(|joint| joint.distance(at) < reach)
            {
                let ends = [0, 1].map(|end| (end == side).then_some(joint));
                refine::move_ends(&mut fitted[index], ends, (sampler, index), method);
            }
        }
    }
}

/// Where a stroke that ends near `at` meets the segments: straight on, unless it only grazes them.
fn joint(at: Point, heading: Vec2, segments: &[PathSeg]) -> Option<Point> {
    watch::check();
    let nearest = |at: Point| {
        let feet = segments.iter().map(|segment| (segment, segment.nearest(at, 1e-6)));
        let (segment, foot) = feet.min_by(|a, b| a.1.distance_sq.total_cmp(&b.1.distance_sq))?;
        let tangent = match segment {
            PathSeg::Line(line) => line.p1 - line.p0,
            curve => curve.to_cubic().deriv().eval(foot.t).to_vec2(),
        };
        Some((segment.eval(foot.t), tangent))
    };
    let (foot, tangent) = nearest(at)?;
    if heading.cross(tangent).abs() <= STEEP * tangent.length() {
        return Some(foot);
    }
    Some(nearest(at + heading * ((foot - at).cross(tangent) / heading.cross(tangent)))?.0)
}
