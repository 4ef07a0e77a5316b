//! Moves a box that is roughly known onto the middles of its drawn lines.

use kurbo::{Line, Point};

use crate::font::read::boxes::photo::Photo;
use crate::font::read::boxes::quad::Quad;
use crate::font::read::boxes::ridge::{STATIONS, Strip};
use crate::image::quantile;

/// How far a line is looked for: as a share of the box's shortest side, and pixels more for its blur.
const REACH: (f64, f64) = (0.09, 3.0);

/// The palest line, as a share of the light. A hairline in a soft photograph has three times this.
pub(super) const PALEST: f32 = 0.035;

/// A ridge under this share of the usual highest beside a side is ringing or noise.
const ECHO: f32 = 0.25;

/// How far a line may waver: as a share of its length, and the least in pixels.
const WAVER: (f64, f64) = (0.015, 1.0);

/// Stations at which a side must be seen. The rest may be hidden by a stroke, a gap or a round corner.
const SEEN: usize = 8;

/// Stations that a line at the full reach must have over one that lies where it was expected.
const DISTANCE_COST: f64 = 8.0;

/// The box whose four sides are drawn near those of `rough`, if there is one. Each takes over
/// the `palest` share of the light.
pub(super) fn snap(photo: &Photo, rough: Quad, palest: f32) -> Option<Quad> {
    let bounds = photo.bounds();
    let slack = REACH.0 * rough.shortest_side().min(bounds.size().min_side());
    if rough.area() <= 0.0 || !rough.0.iter().all(|&at| bounds.inflate(slack, slack).contains(at)) {
        return None;
    }
    let side = |k: usize| drawn_line(photo, Strip::new(rough.sides()[k], slack + REACH.1), palest);
    let [top, right, bottom, left] = [side(0)?, side(1)?, side(2)?, side(3)?];
    let corner = |a: Line, b| a.crossing_point(b);
    let corners =
        [corner(left, top)?, corner(top, right)?, corner(right, bottom)?, corner(bottom, left)?];
    // Sides that are nearly parallel cross far away.
    let is_near =
        corners.iter().zip(rough.0).all(|(at, old)| at.distance(old) < 3.0 * (slack + REACH.1));
    Some(Quad(corners)).filter(|quad| is_near && quad.area() > 0.0)
}

/// The straight line that most of a strip's stations agree on.
fn drawn_line(photo: &Photo, strip: Strip, palest: f32) -> Option<Line> {
    let ridges = |k| strip.ridges(&strip.section(k, 0.0, |at| photo.depth_at(at)), palest);
    let stations: Vec<_> = (0..STATIONS).map(ridges).collect();
    let highest = stations.iter().map(|all| all.iter().map(|one| one.height).fold(0.0, f32::max));
    let least = ECHO * quantile(highest, 0.5)?;
    // From here on x runs along the strip, and y across it.
    let seen: Vec<Vec<Point>> = (stations.iter().enumerate())
        .map(|(k, all)| {
            let high = all.iter().filter(|ridge| ridge.height > least);
            high.map(|ridge| Point::new(strip.station(k), ridge.offset)).collect()
        })
        .collect();
    let waver = (WAVER.0 * strip.length).max(WAVER.1);
    let agreeing = |a: Point, b: Point| -> Vec<Point> {
        let is_on = |at: &&Point| (a.lerp(b, (at.x - a.x) / (b.x - a.x)).y - at.y).abs() < waver;
        seen.iter().filter_map(|station| station.iter().find(is_on)).copied().collect()
    };
    let (first, last) = seen.split_at(STATIONS / 2);
    let pairs = first
        .iter()
        .zip(last)
        .flat_map(|(from, to)| from.iter().flat_map(move |&a| to.iter().map(move |&b| (a, b))));
    let score = |points: &Vec<Point>| {
        let distance = points.iter().map(|at| at.y.abs()).sum::<f64>() / points.len() as f64;
        points.len() as f64 - DISTANCE_COST * distance / strip.reach()
    };
    let lines = pairs.map(|(a, b)| agreeing(a, b)).filter(|points| points.len() >= SEEN);
    let points = lines.max_by(|a, b| score(a).total_cmp(&score(b)))?;

    let mean = points.iter().map(|at| at.to_vec2()).sum::<kurbo::Vec2>() / points.len() as f64;
    let spread = |with: fn(Point) -> f64| -> f64 {
        points.iter().map(|&at| (at.x - mean.x) * with(at - mean)).sum()
    };
    let slope = spread(|at| at.y) / spread(|at| at.x);
    let at = |along: f64| strip.point(along, mean.y + slope * (along - mean.x));
    Some(Line::new(at(0.0), at(strip.length)))
}
