//! All borders as polygons with shared corners, and the step that moves them.

use kurbo::{Point, Vec2};

use crate::color::region::{Borders, Half, Map, Network, OUTSIDE};

/// The least and the most pixels between the points of a border. Pixels tell no finer detail.
const SPACING: (f64, f64) = (0.55, 1.6);

/// A straight stretch of border.
#[derive(Clone, Copy)]
pub(super) struct Side {
    pub ends: [u32; 2],
    /// The paints on its right and on its left.
    pub labels: [u32; 2],
}

pub(super) struct Mesh {
    /// The junctions, and then the points of each frontier.
    pub points: Vec<Point>,
    /// For each point, 1 along an axis on which it may move and 0 otherwise.
    pub free: Vec<Vec2>,
    /// The far corner of the frame.
    pub limit: Point,
    pub sides: Vec<Side>,
    /// The three points of each turn that should be smooth, and a side that it has.
    pub bends: Vec<([u32; 3], u32)>,
}

impl Mesh {
    /// Of the borders, whose points are first spaced evenly unless they are `fixed`.
    pub fn new(map: &Map, network: &Network, borders: &mut Borders, fixed: &[bool]) -> Self {
        let limit = Point::new(map.width.into(), map.height.into());
        let points: Vec<Point> =
            borders.junctions.iter().map(|junction| within(junction.at, limit)).collect();
        // A junction on the frame may only slide along it.
        let axis = |at: f64, limit: f64| f64::from(u8::from(at > 0.0 && at < limit));
        let free =
            points.iter().map(|at| Vec2::new(axis(at.x, limit.x), axis(at.y, limit.y))).collect();
        let mut mesh = Self { points, free, limit, sides: Vec::new(), bends: Vec::new() };
        // For each half, the point that follows its junction, and the side between them.
        let mut firsts = vec![None; 2 * network.frontiers.len()];
        for (index, (frontier, measured)) in
            network.frontiers.iter().zip(&mut borders.measured).enumerate()
        {
            if !fixed[index] {
                measured.points = spaced(
                    &measured.points,
                    frontier.ends.map(|ends| ends.map(|j| mesh.points[j])),
                );
            }
            let own = mesh.points.len() as u32..(mesh.points.len() + measured.points.len()) as u32;
            mesh.points.extend(measured.points.iter().map(|&at| within(at, limit)));
            mesh.free.resize(mesh.points.len(), Vec2::splat(f64::from(u8::from(!fixed[index]))));
            let chain: Vec<u32> = match frontier.ends {
                Some([a, b]) => [a as u32].into_iter().chain(own).chain([b as u32]).collect(),
                None => own.clone().chain(own.take(1)).collect(),
            };
            let labels = frontier.sides.map(|region| {
                if region == OUTSIDE { OUTSIDE } else { map.region_labels[region as usize] }
            });
            let first = mesh.sides.len() as u32;
            mesh.sides
                .extend(chain.windows(2).map(|pair| Side { ends: [pair[0], pair[1]], labels }));
            if fixed[index] || chain.len() < 2 {
                continue;
            }
            mesh.bends.extend(
                chain
                    .windows(3)
                    .zip(first..)
                    .map(|(three, side)| ([three[0], three[1], three[2]], side)),
            );
            let (second, last) = (chain[1], chain[chain.len() - 2]);
            match frontier.ends {
                Some(_) => {
                    (firsts[2 * index], firsts[2 * index + 1]) =
                        (Some((second, first)), Some((last, first)))
                }
                None => mesh.bends.push(([last, chain[0], second], first)),
            }
        }
        for (index, junction) in borders.junctions.iter().enumerate() {
            if let Some([Some(a), Some(b)]) =
                junction.through.map(|pair| pair.map(|half: Half| firsts[half.index()]))
            {
                mesh.bends.push(([a.0, index as u32, b.0], a.1));
            }
        }
        mesh
    }

    /// Gives the points back to the borders that they came from.
    pub fn store(&self, borders: &mut Borders) {
        let junctions = borders.junctions.iter_mut().map(|junction| &mut junction.at);
        let all =
            junctions.chain(borders.measured.iter_mut().flat_map(|measured| &mut measured.points));
        all.zip(&self.points).for_each(|(to, &at)| *to = at);
    }

    /// The vector along a side.
    pub fn along(&self, side: &Side) -> Vec2 {
        self.points[side.ends[1] as usize] - self.points[side.ends[0] as usize]
    }
}

/// The nearest point in the frame, whose far corner is `limit`.
pub(super) fn within(at: Point, limit: Point) -> Point {
    Point::new(at.x.clamp(0.0, limit.x), at.y.clamp(0.0, limit.y))
}

/// Points between two `ends`, or round a loop, with those too close merged and long gaps divided.
fn spaced(points: &[Point], ends: Option<[Point; 2]>) -> Vec<Point> {
    let Some([start, end]) = ends.or(points.first().map(|&first| [first; 2])) else {
        return Vec::new();
    };
    let is_dot = ends.is_none() && points.len() <= 6;
    let (mut all, inner) = (vec![start], &points[usize::from(ends.is_none())..]);
    let is_close = |a: Point, b: Point| !is_dot && a.distance_squared(b) < SPACING.0 * SPACING.0;
    let divide = |all: &mut Vec<Point>, to: Point| {
        let from = all[all.len() - 1];
        let count = ((to - from).length() / SPACING.1).ceil();
        all.extend((1..count as usize).map(|k| from.lerp(to, k as f64 / count)));
    };
    for (k, &at) in inner.iter().enumerate() {
        let last = all.len() - 1;
        if is_close(all[last], at) {
            // Of two, the one at the sharper turn stays, or tips would wear away.
            let (before, after) =
                (all[last.saturating_sub(1)], inner.get(k + 1).copied().unwrap_or(end));
            let reach = |at: Point| (at - before).length() + (at - after).length();
            if last > 0 && reach(at) > reach(all[last]) {
                all[last] = at;
            }
        } else if k + 1 < inner.len() || !is_close(at, end) {
            divide(&mut all, at);
            all.push(at);
        }
    }
    divide(&mut all, end);
    all.split_off(usize::from(ends.is_some()))
}
