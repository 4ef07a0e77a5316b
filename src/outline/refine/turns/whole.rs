//! Moves all of a small shape to fit its pixels.

use kurbo::{Line, Rect};

use super::canvas::{Canvas, flatten};
use super::pixels::Pixels;
use crate::contour::Contour;
use crate::fit::Spline;
use crate::fit::joint::{Effort, nudge};
use crate::numeric::geometry::hull;

/// A spline cut into short lines, with each node's `first` counted in those.
struct Flat {
    spline: Spline,
    lines: Vec<Line>,
}

/// Draws and moves an outline and its holes up to so many times, while that brings them closer.
pub(super) fn settle(shape: &mut [Spline], pixels: &Pixels, effort: &Effort, passes: usize) {
    let (Pixels { ink, optics, .. }, costs) = (pixels, pixels.costs());
    let Some(outline) = shape.first() else { return };
    let hulls = outline.segments().map(|segment| hull(&segment.to_cubic()));
    let Some(bounds) = hulls.reduce(|a, b| a.union(b)) else { return };
    let bounds = bounds.inflate(2.0, 2.0).expand();
    if bounds.size().max_side() > costs.largest {
        return;
    }
    let blank = Canvas::new(ink, bounds);
    let mut flats: Vec<Flat> =
        shape.iter().map(|spline| Flat::new(spline.clone(), bounds)).collect();
    let draw = |flats: &[Flat]| blank.with(flats.iter().flat_map(|flat| &flat.lines));
    let canvas = draw(&flats);
    let optics = optics.as_ref().map(|optics| (optics, blank.own_levels(&canvas)));
    let mut canvas = canvas.through(optics.as_ref());
    for _ in 0..passes {
        let before = canvas.error();
        canvas = canvas.back_through(optics.as_ref());
        let step = |flat: Flat| {
            let (samples, mut spline) =
                (flat.lines.iter().map(|line| canvas.target(line, costs)), flat.spline);
            let contour = Contour { samples: samples.collect(), closed: true };
            nudge(&mut spline, &contour, effort);
            Flat::new(spline, bounds)
        };
        flats = flats.into_iter().map(step).collect();
        canvas = draw(&flats).through(optics.as_ref());
        if canvas.error() >= before {
            break;
        }
        for (spline, flat) in shape.iter_mut().zip(&flats) {
            spline.move_to(&flat.spline);
        }
    }
}

impl Flat {
    fn new(mut spline: Spline, bounds: Rect) -> Self {
        let mut lines = Vec::new();
        for k in 0..spline.count() {
            spline.nodes[k].first = lines.len() as isize;
            flatten(spline.curve(k), bounds, &mut lines);
        }
        Self { spline, lines }
    }
}
