//! Places the points where regions meet, and finds the borders that run on through them.
//!
//! The pixels at a junction mix three colours, so it is put where the borders that lead to it
//! would meet.

use kurbo::{Point, Vec2};
use nalgebra::{Matrix2, Vector2};

use super::map::Map;
use super::rings::{Half, Network};
use super::samples::Measured;

/// Junctions this many pixel sides apart are one, if the edges are anti-aliased.
const SAME_JUNCTION: usize = 2;

/// Pixels from a junction, beyond the blur, within which samples are not trusted.
const CLEARANCE: f64 = 0.8;

/// Pixels of border, beyond the clearance, whose direction places a junction.
const ARM: f64 = 5.0;

/// The weight of the raster's own position, beside one for each border. It only matters along
/// borders that are nearly parallel.
const ANCHOR: f64 = 0.01;

/// The most that a junction moves from the raster's position, in pixels. The tip of a wedge of
/// 15° is this far beyond its last pixel.
const MOST_SHIFT: f64 = 4.0;

/// The most that it moves whatever its arms are like, in pixels.
const LEAST_SHIFT: f64 = 0.7;

/// Two borders are one if they turn by less than this many degrees, measured between their arms.
const THROUGH_TURN: f64 = 24.0;

pub(crate) struct Junction {
    pub at: Point,
    /// The two halves, both leaving it, that form one smooth border.
    pub through: Option<[Half; 2]>,
}

/// The junction that stands for each of the network's, and the junctions by those numbers.
/// Samples too close to a junction are dropped.
pub(super) fn place(
    map: &Map,
    network: &Network,
    measured: &mut [Measured],
    aliased: bool,
) -> (Vec<usize>, Vec<Junction>) {
    let grid = |j: usize| Point::new(network.junctions[j].0.into(), network.junctions[j].1.into());
    let on_frame = |at: Point| {
        [at.x == 0.0 || at.x == f64::from(map.width), at.y == 0.0 || at.y == f64::from(map.height)]
    };
    let mut leaders: Vec<usize> = (0..network.junctions.len()).collect();
    let mut starts: Vec<Point> = leaders.iter().map(|&j| grid(j)).collect();
    let mut paired = vec![aliased; leaders.len()];
    for frontier in
        network.frontiers.iter().filter(|frontier| frontier.headings.len() <= SAME_JUNCTION)
    {
        let Some(mut ends) = frontier.ends.filter(|&[a, b]| !paired[a] && !paired[b]) else {
            continue;
        };
        ends.sort_by_key(|&j| on_frame(grid(j)).iter().filter(|&&on| !on).count());
        let [a, b] = ends;
        // A junction on the frame may slide along it, but not leave it.
        let [sideways, upright] = on_frame(grid(b));
        if sideways && grid(a).x != grid(b).x || upright && grid(a).y != grid(b).y {
            continue;
        }
        if on_frame(grid(a)) == on_frame(grid(b)) {
            starts[a] = grid(a).midpoint(grid(b));
        }
        (leaders[b], paired[a], paired[b]) = (a, true, true);
    }
    let mut arms = vec![Vec::new(); leaders.len()];
    for (index, frontier) in
        network.frontiers.iter().enumerate().filter(|(_, frontier)| !frontier.is_frame())
    {
        let Some(ends) = frontier.ends.map(|ends| ends.map(|j| leaders[j])) else { continue };
        let clearance = if aliased { 0.0 } else { CLEARANCE + measured[index].blur };
        for (end, reversed) in ends.into_iter().zip([false, true]) {
            trim(&mut measured[index], reversed, |at| at.distance(starts[end]) < clearance);
        }
        for (end, reversed) in ends.into_iter().zip([false, true]) {
            let reach = clearance + ARM + 2.0 * measured[index].blur;
            let line = arm(&measured[index], reversed, starts[end], reach);
            arms[end].extend(line.map(|line| (Half { frontier: index, reversed }, line)));
        }
    }
    let junction = |(arms, &start): (&Vec<(Half, Ray)>, &Point)| {
        let fixed = on_frame(start);
        let at = if aliased { start } else { meet(arms, start, fixed) };
        let at = Point::new(at.x.clamp(0.0, map.width.into()), at.y.clamp(0.0, map.height.into()));
        let pairs = (0..arms.len()).flat_map(|j| (0..j).map(move |i| (&arms[i], &arms[j])));
        let straightness =
            |(a, b): &(&(Half, Ray), &(Half, Ray))| -a.1.direction.dot(b.1.direction);
        let through = (pairs.filter(|pair| straightness(pair) > THROUGH_TURN.to_radians().cos()))
            .max_by(|a, b| straightness(a).total_cmp(&straightness(b)))
            .filter(|_| fixed == [false; 2])
            .map(|(a, b)| [a.0, b.0]);
        Junction { at, through }
    };
    let junctions: Vec<Junction> = arms.iter().zip(&starts).map(junction).collect();
    for (arms, junction) in arms.iter().zip(&junctions).filter(|_| !aliased) {
        for (half, arm) in
            arms.iter().filter(|(half, _)| junction.through.is_none_or(|pair| !pair.contains(half)))
        {
            let behind = |at: Point| {
                (at - junction.at).dot(arm.direction) < 0.5 && at.distance(junction.at) < MOST_SHIFT
            };
            trim(&mut measured[half.frontier], half.reversed, behind);
        }
    }
    (leaders, junctions)
}

/// Drops samples from one end for as long as they pass a test.
fn trim(measured: &mut Measured, from_end: bool, test: impl Fn(Point) -> bool) {
    let points = &mut measured.points;
    if from_end {
        points.truncate(points.len() - points.iter().rev().take_while(|&&at| test(at)).count());
    } else {
        points.drain(..points.iter().take_while(|&&at| test(at)).count());
    }
}

/// A straight line along the end of a border.
#[derive(Clone, Copy)]
struct Ray {
    centre: Point,
    /// A unit vector away from the junction.
    direction: Vec2,
    /// From 0 to 1: less for a short or a bent arm.
    weight: f64,
}

fn arm(measured: &Measured, reversed: bool, from: Point, reach: f64) -> Option<Ray> {
    let all = &measured.points;
    let inward = (0..all.len()).map(|i| all[if reversed { all.len() - 1 - i } else { i }]);
    let points: Vec<Point> = inward.take(32).take_while(|at| at.distance(from) <= reach).collect();
    let chord = *points.last()? - points[0];
    if chord.length() < 0.9 {
        return None;
    }
    let count = points.len() as f64;
    let centre = (points.iter().fold(Vec2::ZERO, |sum, at| sum + at.to_vec2()) / count).to_point();
    let spread = points.iter().map(|&at| at - centre);
    let doubled =
        spread.fold(Vec2::ZERO, |sum, d| sum + Vec2::new(d.x * d.x - d.y * d.y, 2.0 * d.x * d.y));
    let direction = Vec2::from_angle(doubled.atan2() / 2.0);
    let direction = direction * direction.dot(chord).signum();
    let bend = points.iter().map(|&at| (at - centre).cross(direction).powi(2)).sum::<f64>() / count;
    Some(Ray {
        centre,
        direction,
        weight: (chord.length() / ARM).min(1.0).powi(2) / (1.0 + 100.0 * bend),
    })
}

/// The point nearest to all the arms' lines. `fixed` holds its x or its y.
fn meet(arms: &[(Half, Ray)], start: Point, fixed: [bool; 2]) -> Point {
    let (mut normal, mut target) = (Matrix2::identity() * ANCHOR, Vector2::zeros());
    for (_, Ray { centre, direction, weight }) in arms {
        let across = Vector2::new(
            if fixed[0] { 0.0 } else { -direction.y },
            if fixed[1] { 0.0 } else { direction.x },
        );
        normal += across * across.transpose() * *weight;
        target += across * direction.cross(*centre - start) * *weight;
    }
    let shift = normal.try_inverse().map_or_else(Vector2::zeros, |inverse| inverse * target);
    // Only long straight arms can be followed far.
    let mut weights: Vec<f64> = arms.iter().map(|arm| arm.1.weight).collect();
    weights.sort_by(|a, b| b.total_cmp(a));
    let most = MOST_SHIFT * weights.get(1).unwrap_or(&0.0).clamp(LEAST_SHIFT / MOST_SHIFT, 1.0);
    start + Vec2::new(shift.x, shift.y) * (most / shift.norm().max(most))
}
