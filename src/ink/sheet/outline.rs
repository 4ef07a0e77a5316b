//! Finds roughly where a sheet's sides are, in a thumbnail.
//!
//! No one level parts a sheet from its table once a shadow falls over both. The share by which the
//! light rises across a side stays the same, so the sides are looked for as straight rises.

use std::f64::consts::TAU;

use image::GrayImage;
use imageproc::gradients::{horizontal_prewitt, vertical_prewitt};
use imageproc::morphology::{Mask, grayscale_close};
use kurbo::{Line, Point, Rect, Vec2};

use super::{LEAST_CONTRAST, LEAST_SEEN, inside};
use crate::image::quantile;

/// The number of straight rises among which the sides are chosen.
const CANDIDATES: usize = 12;

/// The directions that a side may face, and how many of them a pixel's gradient may be out by.
const DIRECTIONS: (usize, usize) = (180, 4);

/// How far perspective may turn two sides from square or parallel, in radians.
const MOST_SKEW: f64 = TAU / 12.0;

/// The share of all the sides together that must be seen. A light letter has gaps in its outline.
const WHOLE: f64 = 0.85;

/// A rise is measured between the pixels this far to either side. Thinner ink is closed over.
const REACH: u8 = 2;

/// A straight line across the thumbnail, which is lighter to its right in places.
struct Rise {
    line: Line,
    /// The line's points that are in the picture: no more than a `u128` has bits.
    places: Vec<Point>,
    /// The places at which it does rise.
    seen: u128,
}

impl Rise {
    fn places_that(&self, holds: impl Fn(Point) -> bool) -> u128 {
        self.places.iter().enumerate().map(|(i, &at)| u128::from(holds(at)) << i).sum()
    }
}

/// The two to four sides, clockwise, that best enclose a light patch. Each rises along most of its
/// length, up to the picture's border or a corner, and stops there: where a shadow's edge crosses a
/// side, both carry on.
pub(super) fn sides(thumbnail: &GrayImage) -> Option<Vec<Line>> {
    let rises = rises(&without_print(thumbnail));
    let within =
        |a: &Rise, b: &Rise| a.places_that(|at| std::ptr::eq(a, b) || inside(&b.line, at) >= 0.0);
    let within: Vec<Vec<u128>> =
        rises.iter().map(|a| rises.iter().map(|b| within(a, b)).collect()).collect();
    let members = |set: u32| (0..rises.len()).filter(move |i| set >> i & 1 == 1);
    let span = |set: u32, i: usize| members(set).fold(u128::MAX, |span, j| span & within[i][j]);
    let merit = |set: u32, i: usize| {
        let (span, seen) = (span(set, i), rises[i].seen);
        let [length, on, beyond] = [span, span & seen, !span & seen].map(u128::count_ones);
        let ends = [0, rises[i].places.len().saturating_sub(3)];
        let is_open =
            ends.iter().any(|end| span >> end & 0b111 == 0b111 && seen >> end & 0b111 == 0);
        let is_side = !is_open
            && length > 4 * u32::from(REACH)
            && f64::from(on) >= LEAST_SEEN * f64::from(length)
            && 4 * beyond < on;
        is_side.then_some(f64::from(on) - WHOLE * f64::from(length + beyond))
    };
    let sets = (0..1u32 << rises.len()).filter(|set| (2..=4).contains(&set.count_ones()));
    let is_square = |i: usize, j: usize| {
        let [a, b] = [i, j].map(|k| (rises[k].line.p1 - rises[k].line.p0).normalize());
        a.cross(b).abs().max(-a.dot(b)) > MOST_SKEW.cos()
    };
    let sets =
        sets.filter(|&set| members(set).all(|i| members(set).all(|j| j <= i || is_square(i, j))));
    let merits = |set: u32| members(set).map(|i| merit(set, i)).sum::<Option<f64>>();
    let sets = sets.filter_map(|set| Some((merits(set).filter(|&merit| merit > 0.0)?, set)));
    let (_, set) = sets.max_by(|a, b| a.0.total_cmp(&b.0))?;
    let side = |i: usize| {
        let (span, places) = (span(set, i), &rises[i].places);
        Line::new(places[span.trailing_zeros() as usize], places[span.ilog2() as usize])
    };
    let mut sides: Vec<Line> = members(set).map(side).collect();
    sides.sort_by(|a, b| (a.p1 - a.p0).angle().total_cmp(&(b.p1 - b.p0).angle()));
    Some(sides)
}

/// Closes over thin ink. The border is repeated outward, so that a sliver of table there stays.
fn without_print(thumbnail: &GrayImage) -> GrayImage {
    let ((width, height), pad) = (thumbnail.dimensions(), u32::from(REACH));
    let padded = GrayImage::from_fn(width + 2 * pad, height + 2 * pad, |x, y| {
        thumbnail[(x.saturating_sub(pad).min(width - 1), y.saturating_sub(pad).min(height - 1))]
    });
    let closed = grayscale_close(&padded, &Mask::square(REACH));
    GrayImage::from_fn(width, height, |x, y| closed[(x + pad, y + pad)])
}

/// The longest and strongest straight rises, by Hough's transform. imageproc's takes no account of
/// which way an edge faces, so grain and print outvote a pale side.
fn rises(paper: &GrayImage) -> Vec<Rise> {
    let picture = Rect::new(0.0, 0.0, paper.width().into(), paper.height().into());
    let (centre, radius) = (picture.center(), picture.center().to_vec2().hypot().ceil());
    let pixel =
        |at: Point| ((at.x as u32).min(paper.width() - 1), (at.y as u32).min(paper.height() - 1));
    let level = |at: Point| f64::from(paper[pixel(at)][0]);
    let share = |at: Point, toward: Vec2| {
        let [dark, light] = [-1.0, 1.0].map(|way| level(at + toward * way * f64::from(REACH)));
        if light - dark < LEAST_CONTRAST.into() { 0.0 } else { 1.0 - dark / light }
    };
    let (across, down) = (horizontal_prewitt(paper), vertical_prewitt(paper));
    let gradient = |at: Point| Vec2::new(across[pixel(at)][0].into(), down[pixel(at)][0].into());
    let edge = |at: Point| {
        let steepest = gradient(at);
        let toward = Some(steepest).filter(|v| v.hypot() > LEAST_CONTRAST.into())?.normalize();
        let is_crest =
            [-toward, toward].iter().all(|&by| gradient(at + by).hypot() <= steepest.hypot());
        Some((at, toward, share(at, toward))).filter(|edge| is_crest && edge.2 > 0.0)
    };
    let pixels = paper.enumerate_pixels().map(|(x, y, _)| Point::from((x as f32, y as f32)));
    let mut edges: Vec<_> = pixels.filter_map(|corner| edge(corner + (0.5, 0.5))).collect();

    let (turn, offsets) = (TAU / DIRECTIONS.0 as f64, 2 * radius as usize + 2);
    let normals: Vec<Vec2> = (0..DIRECTIONS.0).map(|k| Vec2::from_angle(k as f64 * turn)).collect();
    let vote = |votes: &mut [f64], &(at, toward, share): &(Point, Vec2, f64), sign: f64| {
        let nearest = ((toward.angle() + 2.0 * TAU) / turn).round() as usize;
        for k in (nearest - DIRECTIONS.1..=nearest + DIRECTIONS.1).map(|k| k % DIRECTIONS.0) {
            // The two nearest offsets.
            let cell = k * offsets + (normals[k].dot(at - centre) + radius) as usize;
            votes[cell..cell + 2].iter_mut().for_each(|votes| *votes += sign * share.sqrt());
        }
    };
    let mut votes = vec![0.0; DIRECTIONS.0 * offsets];
    edges.iter().for_each(|edge| vote(&mut votes, edge, 1.0));
    let strongest = || {
        let cell = (0..votes.len()).max_by(|&a, &b| votes[a].total_cmp(&votes[b]))?;
        let normal = normals[cell / offsets];
        let (foot, along) =
            (centre + normal * ((cell % offsets) as f64 - radius), -normal.turn_90());
        let line = Line::new(foot - along * radius, foot + along * radius);
        let is_on = |edge: &mut (Point, Vec2, f64)| {
            inside(&line, edge.0).abs() <= REACH.into() && edge.1.dot(normal) > 0.9
        };
        let voters: Vec<_> = edges.extract_if(.., is_on).collect();
        voters.iter().for_each(|edge| vote(&mut votes, edge, -1.0));
        let usual = quantile(voters.iter().map(|edge| edge.2 as f32), 0.5)?;
        let places = (0..radius as u32).map(|i| line.p0 + along * f64::from(2 * i));
        let places = places.filter(|&at| picture.inset(-1.5).contains(at)).collect();
        let rise = Rise { line, places, seen: 0 };
        let seen = rise.places_that(|at| share(at, normal) > f64::from(usual) / 2.0);
        Some(Rise { seen, ..rise })
    };
    std::iter::from_fn(strongest).take(CANDIDATES).collect()
}
