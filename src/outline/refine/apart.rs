//! Redraws fitted contours where they cross, as they can where ink or paper is thinner than the
//! fit's error. The samples around a crossing are held to an ever tighter tolerance until it is gone.

use std::cmp::Reverse;

use kurbo::Point;
use rayon::prelude::*;

use super::changes::Changes;
use super::crossing::{Crossing, crossings};
use super::cusp;
use super::fitted::{Fitted, Sampler};
use super::packed::Packed;
use super::placed::Placed;
use crate::corner::CORNER_ANGLE;
use crate::drawing::ImageKind;
use crate::fit::Spline;
use crate::fit::joint::{Goal, Tolerance, divide};
use crate::numeric::geometry::hull;
use crate::options::Fit;
use crate::watch::{self, Meter};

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

/// Pixels beyond a redrawn segment and its neighbours within which a new crossing is sought.
const REACH: f64 = 2.0;

/// Samples in the contours that are redrawn before any takes the place of its old self, as both are
/// held until then. They take about 25 MB.
const WAVE: usize = 1 << 20;

/// Opens the needle-sharp corners of a loop. It comes before [`keep_apart`].
pub(crate) fn open_cusps(fitted: &mut Fitted) {
    if fitted.spline.closed && cusp::open_cusps(&mut fitted.spline) {
        fitted.errors = None;
    }
}

/// Draws crossing segments closer to their samples until they part.
pub(crate) fn keep_apart(placed: &mut Placed, samples: &impl Sampler, method: Fit) {
    let mut changes: Option<Changes> = None;
    for attempt in if method == Fit::Polygon { OUTRIGHT } else { 0 }..ATTEMPTS {
        let near = |bounds| changes.as_ref().is_none_or(|changes| changes.touch(bounds));
        let mut places = watch::part(0.1, || crossings(placed, near));
        places.retain(|place| !place.contours.iter().any(|&k| ends_near(placed, k, place.at)));
        if places.is_empty() {
            return;
        }
        let around = |crossing: &Crossing| {
            watch::check();
            let (packed, offset) = placed.get(crossing.contours[0]);
            let segments = packed.around(crossing.segment);
            segments.map(|k| hull(&packed.curve(k, offset)).inflate(REACH, REACH))
        };
        changes = Some(Changes::within(places.iter().flat_map(around)));
        watch::part(0.25, || redraw_all(placed, samples, &places, attempt, method));
    }
}

/// Makes one `attempt` at every crossing.
fn redraw_all(
    placed: &mut Placed,
    samples: &impl Sampler,
    places: &[Crossing],
    attempt: i32,
    method: Fit,
) {
    let size = |number: usize| (placed.get(number).0.samples, number);
    let gives_way = |[one, other]: [usize; 2]| {
        attempt + 1 >= CLAMPED
            && samples.has_specks()
            && (1..=FRINGE).contains(&size(one).0)
            && size(one) < size(other)
            && samples.of(one).1.kind == ImageKind::Scan
    };
    // Each contour's size, its index, and the crossings that it must mend unless it goes.
    let job = |places: &[Crossing]| {
        watch::check();
        let (size, number) = size(places[0].contours[0]);
        if places.iter().any(|crossing| gives_way(crossing.contours)) {
            return Some((size, number, None));
        }
        let stays = |crossing: &&Crossing| !gives_way([crossing.contours[1], number]);
        let staying: Vec<Crossing> = places.iter().filter(stays).copied().collect();
        (!staying.is_empty() && size > 0).then_some((size, number, Some(staying)))
    };
    let mut jobs: Vec<_> =
        places.chunk_by(|a, b| a.contours[0] == b.contours[0]).filter_map(job).collect();
    jobs.sort_by_key(|job| Reverse(job.0));

    let meter = Meter::new(jobs.iter().map(|job| job.0).sum());
    let mut jobs = &jobs[..];
    while !jobs.is_empty() {
        let mut held = 0;
        let is_full = |job: &(usize, _, _)| {
            held += job.0;
            held > WAVE
        };
        let wave;
        (wave, jobs) =
            jobs.split_at(jobs.iter().position(is_full).map_or(jobs.len(), |last| last + 1));
        let redraw = |(size, number, staying): &(usize, usize, Option<Vec<Crossing>>)| {
            let fitted = placed.fitted(*number);
            let drawn = |places: &[Crossing]| tightened(&fitted, samples, places, attempt, method);
            let spline = staying.as_deref().map_or_else(Spline::default, drawn);
            meter.advance(*size);
            (*number, Packed::new(&Fitted { spline, errors: None, ..fitted }))
        };
        let redrawn: Vec<(usize, Packed)> = wave.iter().par_bridge().map(redraw).collect();
        redrawn.into_iter().for_each(|(number, packed)| placed.replace(number, packed));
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
    let number = places[0].contours[0];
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
        cusp::open_cusps(&mut spline);
    }
    spline
}

fn ends_near(placed: &Placed, contour: usize, point: Point) -> bool {
    watch::check();
    let (packed, offset) = placed.get(contour);
    !packed.is_closed()
        && [0, packed.count()].iter().any(|&k| (packed.at(k) + offset).distance(point) < JUNCTION)
}
