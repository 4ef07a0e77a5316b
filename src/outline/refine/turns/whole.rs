//! Moves all of a small shape to fit its pixels.

use kurbo::{Line, Rect};

use super::canvas::{Canvas, flatten};
use crate::contour::Contour;
use crate::fit::Spline;
use crate::fit::joint::{Effort, nudge};
use crate::fit::model::TurnCosts;
use crate::ink::Ink;
use crate::numeric::geometry::hull;

/// The longest side, in pixels, of a shape that is moved. A larger one's samples can be trusted.
const LARGEST: f64 = 76.0;

/// A spline cut into short lines, with each node's `first` counted in those.
struct Flat {
    spline: Spline,
    lines: Vec<Line>,
}

/// Draws and moves an outline and its holes up to so many times, while that brings them closer.
pub(super) fn settle(
    shape: &mut [Spline],
    ink: &Ink,
    effort: &Effort,
    costs: &TurnCosts,
    passes: usize,
) {
    let Some(outline) = shape.first() else { return };
    let hulls = outline.segments().map(|segment| hull(&segment.to_cubic()));
    let Some(bounds) = hulls.reduce(|a, b| a.union(b)) else { return };
    let bounds = bounds.inflate(2.0, 2.0).expand();
    if bounds.size().max_side() > LARGEST {
        return;
    }
    let blank = Canvas::new(ink, bounds);
    let draw = |flats: &[Flat]| blank.with(flats.iter().flat_map(|flat| &flat.lines));
    let mut flats: Vec<Flat> =
        shape.iter().map(|spline| Flat::new(spline.clone(), bounds)).collect();
    let mut canvas = draw(&flats);
    for _ in 0..passes {
        let step = |flat: Flat| {
            let (samples, mut spline) =
                (flat.lines.iter().map(|line| canvas.target(line, costs)), flat.spline);
            let contour = Contour { samples: samples.collect(), closed: true };
            nudge(&mut spline, &contour, effort);
            Flat::new(spline, bounds)
        };
        flats = flats.into_iter().map(step).collect();
        let before = canvas.error();
        canvas = draw(&flats);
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
