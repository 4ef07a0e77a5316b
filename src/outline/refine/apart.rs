//! Redraws fitted contours where they cross, as they can where ink or paper is thinner than the
//! fit's error. The samples around a crossing are held to an ever tighter tolerance until it is gone.

use std::collections::HashSet;

use kurbo::{Point, Rect};
use rayon::prelude::*;

use super::crossing::{Crossing, crossings};
use super::cusp::open_cusps;
use super::fitted::{Fitted, Sampler};
use crate::corner::CORNER_ANGLE;
use crate::drawing::ImageKind;
use crate::fit::Spline;
use crate::fit::joint::{Goal, Tolerance, divide};
use crate::numeric::geometry::hull;
use crate::options::Fit;

/// Times that crossing segments are drawn closer to their samples.
const ATTEMPTS: i32 = 12;

/// The share of the tolerance that is left after each attempt.
const TIGHTENING: f64 = 0.5;

/// From this attempt the samples themselves are taken to cross, and clamped ones are used.
const CLAMPED: i32 = 3;

/// From this attempt a crossing segment is drawn from sample to sample, and ever more are held.
const OUTRIGHT: i32 = 4;

/// The samples on either side of a crossing that are held, and how many times an ordinary sample
/// they weigh.
const NEAR: u8 = 3;

/// A loop of a scan with up to this many samples is dropped if it goes on crossing a longer one. It
/// is a pixel or two of that one's fringe.
const FRINGE: usize = 8;

/// An open contour ends on another, so that they may cross within this many pixels of its end.
const JUNCTION: f64 = 2.0;

/// The side in pixels of the cells that say where something has changed.
const CELL: f64 = 16.0;

/// Draws crossing segments closer to their samples until they part.
pub(crate) fn keep_apart(fitted: &mut [Fitted], samples: &impl Sampler, method: Fit) {
    for fitted in fitted.iter_mut().filter(|fitted| fitted.spline.closed) {
        if open_cusps(&mut fitted.spline) {
            fitted.errors = None;
        }
    }
    let mut changed: Option<HashSet<(i32, i32)>> = None;
    for attempt in if method == Fit::Polygon { OUTRIGHT } else { 0 }..ATTEMPTS {
        let splines: Vec<&Spline> = fitted.iter().map(|fitted| &fitted.spline).collect();
        let near = |bounds: Rect| {
            changed.as_ref().is_none_or(|set| cells(bounds).any(|c| set.contains(&c)))
        };
        let mut places = crossings(&splines, near);
        places.retain(|place| !place.splines.iter().any(|&k| ends_near(splines[k], place.at)));
        if places.is_empty() {
            return;
        }
        let around = |crossing: &Crossing| {
            let (spline, k) = (splines[crossing.splines[0]], crossing.segment);
            let segments = [spline.before(k), k, spline.after(k)];
            segments.into_iter().flat_map(|k| cells(hull(&spline.curve(k)).inflate(2.0, 2.0)))
        };
        changed = Some(places.iter().flat_map(around).collect());
        let size = |number: usize| (fitted[number].samples, number);
        let gives_way = |[one, other]: [usize; 2]| {
            attempt + 1 >= CLAMPED
                && samples.has_specks()
                && (1..=FRINGE).contains(&size(one).0)
                && size(one) < size(other)
                && samples.of(one).1.kind == ImageKind::Scan
        };
        let redraw = |places: &[Crossing]| {
            let number = places[0].splines[0];
            if places.iter().any(|crossing| gives_way(crossing.splines)) {
                return Some((number, Spline::default()));
            }
            let stays = |crossing: &&Crossing| !gives_way([crossing.splines[1], number]);
            let staying: Vec<Crossing> = places.iter().filter(stays).copied().collect();
            (!staying.is_empty() && fitted[number].samples > 0)
                .then(|| (number, tightened(&fitted[number], samples, &staying, attempt, method)))
        };
        let redrawn: Vec<(usize, Spline)> =
            places.par_chunk_by(|a, b| a.splines[0] == b.splines[0]).filter_map(redraw).collect();
        for (number, spline) in redrawn {
            (fitted[number].spline, fitted[number].errors) = (spline, None);
        }
    }
}

/// A contour drawn closer to the samples at its crossings, the more so the later the `attempt`.
fn tightened(
    fitted: &Fitted,
    samples: &impl Sampler,
    places: &[Crossing],
    attempt: i32,
    method: Fit,
) -> Spline {
    let number = places[0].splines[0];
    let (mut fitting, settings) = fitted.on(samples, number);
    let clamped = (attempt >= CLAMPED).then(|| samples.clamped(number));
    let mut tightened = vec![false; fitted.samples];
    let mut crossed = vec![None; fitting.spline.count()];
    for &Crossing { segment, at, .. } in places {
        let away = |index: &isize| fitting.contour.at(*index).distance_squared(at);
        let own = fitting.samples(segment);
        let middle = own.clone().min_by(|a, b| away(a).total_cmp(&away(b))).unwrap_or(own.start);
        crossed[segment] = Some(middle);
        let reach = isize::from(NEAR) + (attempt - OUTRIGHT).max(0) as isize;
        for index in middle - reach..=middle + reach {
            let index = fitting.contour.wrap(index);
            let sample = &mut fitting.contour.samples[index];
            sample.at = clamped.as_ref().map_or(sample.at, |clamped| clamped.samples[index].at);
            (sample.weight, tightened[index]) = (f64::from(NEAR), true);
        }
    }
    // No sample lies at the apex of a corner, so no tolerance would draw that in.
    let (spline, contour) = (&mut fitting.spline, &fitting.contour);
    for k in (usize::from(!spline.closed)..spline.count()).filter(|_| attempt > 0) {
        let node = &mut spline.nodes[k];
        if node.corner && tightened[contour.wrap(node.first)] {
            (node.at, node.pinned) = (contour.at(node.first), true);
        }
    }
    spline.align_lines();

    let is_outright = attempt >= OUTRIGHT;
    let by_lines = method == Fit::Polygon || is_outright && settings.corner_angle >= CORNER_ANGLE;
    let goal = Tolerance {
        settings: &settings,
        tightened: &tightened,
        tight: settings.precision.tolerance * TIGHTENING.powi(attempt),
        corner_angle: if by_lines { 180.0 } else { settings.corner_angle },
    };
    let marked = if is_outright {
        divide(&mut fitting, &crossed, false, goal.corner_angle)
    } else {
        crossed.iter().map(Option::is_some).collect()
    };
    let moved = |k: usize| fitting.samples(k).any(|index| tightened[fitting.contour.wrap(index)]);
    let marked: Vec<bool> = (0..fitting.spline.count()).map(|k| marked[k] || moved(k)).collect();
    goal.optimize(&mut fitting, &marked);
    goal.hold(&mut fitting);
    let mut spline = fitting.spline;
    spline.drop_empty();
    if spline.closed {
        open_cusps(&mut spline);
    }
    spline
}

fn ends_near(spline: &Spline, point: Point) -> bool {
    !spline.closed
        && [0, spline.count()].iter().any(|&k| spline.nodes[k].at.distance(point) < JUNCTION)
}

fn cells(bounds: Rect) -> impl Iterator<Item = (i32, i32)> {
    let [x0, y0, x1, y1] = [bounds.x0, bounds.y0, bounds.x1, bounds.y1].map(|v| (v / CELL) as i32);
    (y0..=y1).flat_map(move |y| (x0..=x1).map(move |x| (x, y)))
}
