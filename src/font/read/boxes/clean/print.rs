//! Takes what was printed out of an evenly lit picture: frames, guides, and our own form's labels.

use std::collections::BTreeSet;

use kurbo::{Line, ParamCurve, ParamCurveArclen, Point, Rect};

use super::line::{self, depth_at};
use crate::font::form::code::PageCode;
use crate::font::form::label;
use crate::font::form::layout::{BOX, GUIDES};
use crate::font::read::boxes::find::Frame;
use crate::font::read::boxes::ridge::{STEP, Strip};
use crate::image::{Plane, quantile, sample};

/// How far to each side of a line it and some bare paper lie: as a share of the box's shortest side,
/// and pixels more for its blur.
const REACH: (f64, f64) = (0.045, 4.0);

/// The stretch of a box's width, from either side, in which a guide shows and a letter seldom does.
const MARGIN: (f64, f64) = (0.04, 0.12);

/// Points that are read in that stretch, and boxes in which it is read.
const SAMPLES: (usize, usize) = (8, 32);

/// Millimetres from a label's centre lines within which its blurred strokes may lie.
const LABEL_REACH: f64 = 0.45;

/// How much darker than it was meant to be a label may come out, as a factor.
const LABEL_VARIES: f32 = 1.15;

/// `code` is the page's, if this is our form.
pub(super) fn erase(page: &mut Plane, frames: &[Frame], code: Option<&PageCode>) {
    let reach = |frame: &Frame| REACH.0 * frame.quad.shortest_side() + REACH.1;
    // All of one direction first, or a line would be kept where it crosses one that is still there.
    for sides in [[0, 2], [1, 3]] {
        for (frame, side) in frames.iter().flat_map(|frame| sides.map(|side| (frame, side))) {
            line::erase(page, frame.quad.sides()[side], reach(frame), true);
        }
    }
    // A grid of another kind may lie on its side.
    for quarters in 0..if code.is_some() { 1 } else { 2 } {
        let depths = match code {
            Some(_) => GUIDES.map(|depth| depth / BOX.height).to_vec(),
            None => guides(page, frames, quarters),
        };
        for frame in frames {
            for guide in depths.iter().filter_map(|&depth| across(frame, quarters, depth)) {
                line::erase(page, guide, reach(frame), false);
            }
        }
    }
    for (frame, character) in frames.iter().zip(code.into_iter().flat_map(PageCode::boxes)) {
        erase_label(page, frame, character);
    }
}

/// The line across a box at a share of its height, after some quarter turns.
fn across(frame: &Frame, quarters: usize, depth: f64) -> Option<Line> {
    let map = frame.quad.turned(quarters).map_from(Rect::new(0.0, 0.0, 1.0, 1.0))?;
    Some(Line::new(map.apply((0.0, depth)), map.apply((1.0, depth))))
}

/// The shares of their height at which most boxes have a line that reaches both their sides.
fn guides(page: &Plane, frames: &[Frame], quarters: usize) -> Vec<f64> {
    let height = frames[0].quad.turned(quarters).axes()[1].length();
    let strip = Strip::new(Line::new((0.0, 0.0), (1.0, 0.0)), height / 2.0);
    let share = |offset: f64| 0.5 + offset / height;
    let at_both_ends = |line: Line| {
        let place = |k: usize| MARGIN.0 + (MARGIN.1 - MARGIN.0) * k as f64 / SAMPLES.0 as f64;
        let sum =
            |line: Line| (0..SAMPLES.0).map(|k| depth_at(page, line.eval(place(k)))).sum::<f32>();
        sum(line).min(sum(line.reversed())) / SAMPLES.0 as f32
    };
    let usual = |index: usize| {
        let some = sample(frames.len(), SAMPLES.1).map(|k| &frames[k]);
        let lines = some.filter_map(|frame| across(frame, quarters, share(strip.offset(index))));
        quantile(lines.map(at_both_ends), 0.24).unwrap_or(0.0)
    };
    let section: Vec<f32> = (0..=(2.0 * strip.reach() / STEP) as usize).map(usual).collect();
    let ridges = strip.ridges(&section, line::PALEST).into_iter();
    let thin = ridges.filter(|ridge| ridge.span.len() as f64 * STEP < REACH.0 * height + REACH.1);
    thin.map(|ridge| share(ridge.offset)).collect()
}

/// Leaves only what is darker than a label where its strokes lie, so that a stroke may run into it.
fn erase_label(page: &mut Plane, frame: &Frame, character: char) {
    let Some(map) = frame.quad.map_from(BOX.to_rect()) else { return };
    let radius = LABEL_REACH * (frame.quad.area() / BOX.area()).sqrt();
    let mut pixels = BTreeSet::new();
    for segment in label::of(character).segments() {
        let steps = (2.0 * segment.arclen(LABEL_REACH) / LABEL_REACH) as usize + 1;
        for at in (0..=steps).map(|k| map.apply(segment.eval(k as f64 / steps as f64))) {
            let span =
                |at: f64, side: usize| (at - radius) as usize..side.min((at + radius) as usize + 1);
            let square =
                span(at.y, page.height).flat_map(|y| span(at.x, page.width).map(move |x| (x, y)));
            let is_near = |&(x, y): &(usize, usize)| {
                at.distance(Point::new(x as f64 + 0.5, y as f64 + 0.5)) < radius
            };
            pixels.extend(square.filter(is_near).map(|(x, y)| y * page.width + x));
        }
    }
    let (levels, most) = (page.data.to_mut(), LABEL_VARIES * (1.0 - label::GREY as f32));
    pixels.into_iter().for_each(|index| levels[index] = line::without(levels[index], 0.0, most));
}
