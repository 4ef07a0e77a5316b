//! Redraws fitted contours where they cross, as they can where ink or paper is thinner than the
//! fit's error.

use std::collections::HashSet;

use kurbo::Rect;
use rayon::prelude::*;

use super::crossing::{Crossing, crossings};
use super::cusp::open_cusps;
use crate::contour::Contour;
use crate::drawing::ImageKind;
use crate::fit::{self, Fitted, Settings, Spline};
use crate::numeric::geometry::hull;
use crate::options::Fit;

/// Times that crossing segments are drawn closer to their samples.
const ATTEMPTS: usize = 10;

/// After this attempt the samples themselves are taken to cross, and tame ones are used.
const TAME: usize = 2;

/// A contour of a scan with up to this many samples is dropped if it goes on crossing a longer one. It is a
/// pixel or two of that one's fringe.
const SPECK: usize = 8;

/// The side in pixels of the cells that say where something has changed.
const CELL: f64 = 16.0;

/// Draws crossing segments closer to their samples until they part.
/// `measure` gives the samples of a contour again, tame ones if it is asked for them.
pub(crate) fn untangle(
    fitted: &mut [Fitted],
    measure: impl Fn(usize, bool) -> Contour + Sync,
    settings: &Settings,
    method: Fit,
) {
    fitted.iter_mut().for_each(|fitted| open_cusps(&mut fitted.spline));
    let mut changed: Option<HashSet<(i32, i32)>> = None;
    let first = if method == Fit::Polygon { fit::BY_LINES } else { 0 };
    for attempt in first..ATTEMPTS {
        let splines: Vec<&Spline> = fitted.iter().map(|fitted| &fitted.spline).collect();
        let near = |bounds: Rect| {
            changed.as_ref().is_none_or(|set| cells(bounds).any(|c| set.contains(&c)))
        };
        let places = crossings(&splines, near);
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
            settings.kind == ImageKind::Scan
                && size(one).0 <= SPECK
                && size(one) < size(other)
                && attempt >= TAME
        };
        let redraw = |places: &[Crossing]| {
            let (number, mut spline) =
                (places[0].splines[0], splines[places[0].splines[0]].clone());
            let stays = |crossing: &&Crossing| !gives_way([crossing.splines[1], number]);
            let staying: Vec<_> =
                places.iter().filter(stays).map(|one| (one.segment, one.at)).collect();
            if places.iter().any(|crossing| gives_way(crossing.splines)) {
                spline = Spline::default();
            } else if !staying.is_empty() && fitted[number].samples > 0 {
                fit::tighten(
                    &mut spline,
                    measure(number, attempt > TAME),
                    &staying,
                    attempt,
                    settings,
                );
                spline.drop_empty();
                open_cusps(&mut spline);
            }
            (number, spline)
        };
        let redrawn: Vec<(usize, Spline)> =
            places.par_chunk_by(|a, b| a.splines[0] == b.splines[0]).map(redraw).collect();
        for (number, spline) in redrawn {
            fitted[number].spline = spline;
            fitted[number].add_extrema(settings);
        }
    }
}

fn cells(bounds: Rect) -> impl Iterator<Item = (i32, i32)> {
    let [x0, y0, x1, y1] = [bounds.x0, bounds.y0, bounds.x1, bounds.y1].map(|v| (v / CELL) as i32);
    (y0..=y1).flat_map(move |y| (x0..=x1).map(move |x| (x, y)))
}
