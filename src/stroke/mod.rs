//! Traces the middle of each pen stroke, and the outline of what is too wide for one.

mod join;
mod order;
mod skeleton;

use std::ops::Range;

use kurbo::{BezPath, Vec2};
use rayon::prelude::*;

use crate::contour::{self, Contour, Precision};
use crate::drawing::{Color, Drawing, Paint, Shape};
use crate::error::Result;
use crate::fit::joint::{self, Effort, Fitting};
use crate::fit::model::CostModel;
use crate::fit::{self, Settings, Sketch};
use crate::image::Bits;
use crate::ink::{Coverage, Ink};
use crate::options::TraceOptions;
use crate::outline::refine::{self, Fitted};
use crate::outline::{self, Outlines};
use skeleton::Stroke;

/// The length of a dot in pixels. Some plotters and editors drop a path that has none.
const DOT_LENGTH: f64 = 0.02;

/// The middle of a stroke is known no better than this, in pixels: many renderers place an edge
/// only to a quarter of a pixel, and along a level stroke both edges err alike.
const LEAST_NOISE: f64 = 0.08;

/// The noise in pixels of the middle of a 1-bit stroke. Each edge is uniform over a pixel, which
/// leaves 1/√24 for the mean of two, and a little more because they often step together.
const BILEVEL_NOISE: f64 = 0.22;

/// A stroke is fitted as if its noise were at least this, in pixels. Under a pen's width, a node
/// that gains less does not show.
const LEAST_FITTED_NOISE: f64 = 0.12;

/// A stroke of this many pixels is smoothed over all the roughness of the ink. A shorter one is
/// followed more closely, for in small lettering a wobble of that size is the letter.
const LONG_STROKE: f64 = 200.0;

pub(crate) fn trace(
    ink: &Ink,
    options: &TraceOptions,
    model: &'static CostModel,
) -> Result<Drawing> {
    let edges = Settings::of(ink, model, options.corner_angle).precision;
    let least_noise = match ink.coverage {
        Coverage::Bilevel(_) => BILEVEL_NOISE,
        Coverage::Grey(_) => edges.noise.max(LEAST_NOISE),
    };
    let mut mask = contour::mask(ink, outline::edge_rule(options), &model.sampling).into_owned();

    skeleton::clean(&mut mask, ink, outline::speck_area(ink, options));
    let mut skeleton = skeleton::skeleton(ink, &mask, least_noise)?;

    let samples = |stroke: &mut Stroke| {
        let share = (stroke.contour.samples.len() as f64 / LONG_STROKE).sqrt().min(1.0);
        let noise = least_noise.max(share * skeleton.noise).max(LEAST_FITTED_NOISE);
        let precision = Precision::new(noise, edges.rounding);
        let settings =
            Settings::of_points(precision, options.corner_angle).within(options.tolerance);
        (lengthened(std::mem::take(&mut stroke.contour)), settings)
    };
    let samples: Vec<(Contour, Settings)> = skeleton.strokes.iter_mut().map(samples).collect();
    let fit = |(contour, settings): &(Contour, Settings)| {
        let mut sketch = [fit::fit(contour.clone(), settings)];
        free_ends(&mut sketch[0]);
        refine::settle_turns(&mut sketch, None);
        let [sketch] = sketch;
        refine::hold_tolerance(sketch, options.fit)
    };
    let mut fitted: Vec<Fitted> = samples.par_iter().map(fit).collect();
    // Strokes are meant to cross, so their third step is to make them meet where they should.
    join::close_joints(&mut fitted, &skeleton.strokes, &samples, options.fit);
    refine::finish(&mut fitted, &samples, options.fit);
    let mut shapes: Vec<Shape> = fitted.iter().zip(&skeleton.strokes).map(stroked).collect();
    if let Some(solids) = &skeleton.solids {
        let Outlines { shapes: filled, fitted: outlines, .. } =
            outline::outlines(&only(ink, solids, &mask), options, model);
        shapes.extend(filled);
        fitted.extend(outlines);
    }
    Ok(Drawing {
        width: ink.width as u32,
        height: ink.height as u32,
        shapes: order::for_plotting(shapes),
        figures: refine::figures(&fitted),
        inverted: ink.inverted,
        ..Drawing::default()
    })
}

/// Traces strokes in the colours that they have in an image, to whose pixels a transform takes the ink's.
pub(crate) fn trace_pens(
    ink: &Ink,
    (image, to_pixels): (&crate::image::Image, kurbo::Affine),
    _palette: &crate::options::Palette,
    options: &TraceOptions,
    model: &'static CostModel,
) -> Result<Drawing> {
    let mut drawing = trace(ink, options, model)?;
    for shape in &mut drawing.shapes {
        let at = to_pixels * shape.path.current_position().unwrap_or_default();
        let [r, g, b, _] =
            image.rgba((at.x as usize).min(image.width - 1), (at.y as usize).min(image.height - 1));
        shape.color = Color { r, g, b };
    }
    Ok(drawing)
}

/// The samples of a stroke, which for a dot are the ends of a very short line.
fn lengthened(contour: Contour) -> Contour {
    match contour.samples[..] {
        [dot, ref rest @ ..] if rest.iter().all(|other| other.at == dot.at) => {
            Contour::new([-0.5, 0.5].map(|side| dot.at + Vec2::new(side * DOT_LENGTH, 0.0)), false)
        }
        [_, _] => Contour { closed: false, ..contour },
        _ => contour,
    }
}

/// Moves the ends of a centre line sideways to where the whole curve wants them, for they were
/// estimated from the stretch beside them.
fn free_ends(Sketch { fitting, settings, .. }: &mut Sketch) {
    let (Fitting { spline, contour, .. }, effort) = (&*fitting, Effort::of(settings));
    if spline.closed || contour.samples.len() < 3 || spline.count() == 0 {
        return;
    }
    let (mut free, mut moved) = (spline.clone(), fitting.clone());
    free.nodes.iter_mut().for_each(|node| node.pinned = false);
    joint::optimize(&mut free, contour, &effort);
    for (end, side) in [(0, 1), (spline.count(), 0)] {
        let (at, across) =
            (&mut moved.spline.nodes[end].at, free.nodes[end].tangents[side].turn_90());
        *at += across * across.dot(free.nodes[end].at - *at).clamp(-1.0, 1.0);
    }
    moved.optimize(&effort);
    let tolerance = settings.precision.tolerance;
    let is_finite = moved.spline.segments().all(|segment| segment.is_finite());
    if is_finite && moved.errors(tolerance).max <= fitting.errors(tolerance).max.max(tolerance) {
        *fitting = moved;
    }
}

fn stroked((fitted, stroke): (&Fitted, &Stroke)) -> Shape {
    let mut path = BezPath::new();
    fitted.spline.append_to(&mut path);
    Shape::new(path, Paint::Stroke { width: stroke.width }, Color::BLACK)
}

/// The ink of `solids`, which is part of `mask`, with the pale fringe around it.
fn only(ink: &Ink, solids: &Bits, mask: &Bits) -> Ink {
    /// The width of the fringe in pixels.
    const FRINGE: usize = 2;
    let Coverage::Grey(levels) = &ink.coverage else {
        return Ink { coverage: Coverage::Bilevel(solids.clone()), ..*ink };
    };
    let near = |range: Range<usize>, by: usize, size: usize| {
        range.start.saturating_sub(by)..(range.end + by).min(size)
    };
    // A stroke's own fringe would be left standing as a pair of hairlines.
    let is_fringe = |x: usize, y: usize| {
        let is_stroke = |x: i32, y: i32| mask.get(x, y) && !solids.get(x, y);
        near(y..y + 1, 1, ink.height)
            .all(|y| near(x..x + 1, 1, ink.width).all(|x| !is_stroke(x as i32, y as i32)))
    };
    let mut kept = vec![0; levels.len()];
    for (row, run) in (0..ink.height).flat_map(|y| solids.runs(y).map(move |run| (y, run))) {
        for y in near(row..row + 1, FRINGE, ink.height) {
            for x in near(run.clone(), FRINGE, ink.width) {
                let level = levels[y * ink.width + x];
                if solids.get(x as i32, y as i32) || (1..128).contains(&level) && is_fringe(x, y) {
                    kept[y * ink.width + x] = level;
                }
            }
        }
    }
    Ink { coverage: Coverage::Grey(kept), ..*ink }
}
