//! Traces the middle of each pen stroke, and the outline of what is too wide for one.
//!
//! A mark that one round pen has drawn is read off its edge, in [`swept`]. Any other is thinned and
//! measured across, in [`skeleton`]. The strokes are then drawn, and [`cover`] sees to the ink that
//! they leave.

mod arm;
mod buckets;
mod clean;
mod colors;
mod cover;
mod gauge;
mod join;
mod order;
mod sampled;
mod skeleton;
mod swept;
mod trail;
mod width;

use std::ops::Range;

use kurbo::{Affine, BezPath};
use rayon::prelude::*;

use crate::contour::{self, Contour};
use crate::drawing::{Color, Drawing, ImageKind, Paint, Shape};
use crate::error::Result;
use crate::fit::Settings;
use crate::fit::model::{CostModel, PRESETS};
use crate::image::{Bits, Image};
use crate::ink::{Coverage, Ink};
use crate::options::{Palette, TraceOptions};
use crate::outline;
use crate::outline::refine::{self, Fitted};
use crate::warning::Warning;
use crate::watch;
use cover::Fills;
use sampled::Drafted;

/// The share of its width by which a stroke may swing out beyond a node without another at the
/// extremum, which would stand right beside it.
const SWING: f64 = 0.03;

/// The tolerance in pixels of a fill whose edge lies under strokes: less than it overlaps them.
const PLUG_TOLERANCE: f64 = 1.5;

pub(crate) fn trace(
    ink: &Ink,
    options: &TraceOptions,
    model: &'static CostModel,
) -> Result<Drawing> {
    let (shapes, fitted) = trace_part(ink, ink, options, model)?;
    Ok(drawing(ink, shapes, &fitted))
}

/// Traces strokes in the colours that they have in an image, to whose pixels a transform takes the
/// ink's. All the shapes of one pen come before the next pen's.
pub(crate) fn trace_pens(
    ink: &Ink,
    image: (&Image, Affine),
    palette: &Palette,
    options: &TraceOptions,
    model: &'static CostModel,
) -> Result<Drawing> {
    let mask = contour::mask(ink, outline::edge_rule(options), &model.sampling);
    let pens = colors::Pens::new(ink, &mask, image, palette);
    let (mut shapes, mut fitted) = (Vec::new(), Vec::new());
    for (color, part) in pens.inks() {
        let (own, contours) = watch::part(0.5, || trace_part(&part, ink, options, model))?;
        shapes.extend(own.into_iter().map(|shape| Shape { color, ..shape }));
        fitted.extend(contours);
    }
    let is_unused = |color: &Color| shapes.iter().all(|shape| shape.color != *color);
    let has_unused = matches!(palette, Palette::Fixed(colors) if colors.iter().any(is_unused));
    let warnings = Vec::from_iter(has_unused.then_some(Warning::ColorUnused));
    Ok(Drawing { warnings, ..drawing(ink, shapes, &fitted) })
}

fn drawing(ink: &Ink, shapes: Vec<Shape>, fitted: &[Fitted]) -> Drawing {
    Drawing {
        width: ink.width as u32,
        height: ink.height as u32,
        shapes,
        figures: refine::figures(fitted),
        inverted: ink.inverted,
        ..Drawing::default()
    }
}

/// The shapes of some `ink`, in the order for plotting, and their contours. It is all or part of the
/// `whole`, whose other parts may hide its edges.
fn trace_part(
    ink: &Ink,
    whole: &Ink,
    options: &TraceOptions,
    model: &'static CostModel,
) -> Result<(Vec<Shape>, Vec<Fitted>)> {
    let (rule, edges) =
        (outline::edge_rule(options), Settings::of(ink, model, options.corner_angle));
    let mut mask = contour::mask(ink, rule, &model.sampling).into_owned();
    clean::despeckle(&mut mask, outline::speck_area(ink, options));

    let mut rest = mask.clone();
    let mut strokes = watch::part(0.5, || {
        swept::take(&mut rest, [ink, whole], rule, (&edges, options.tolerance))
    });
    clean::fill_flaws(&mut rest, ink);
    let (thinned, solids) =
        watch::part(0.6, || skeleton::strokes(ink, &rest, (&edges, options.tolerance), &strokes))?;
    sampled::append(&mut strokes, thinned);
    let Fills { solids, plugs } =
        cover::complete(&mut strokes, solids, (ink, &mask), &edges.within(options.tolerance));

    watch::passed(0.4);
    let samples =
        |Drafted { sketch, .. }: &Drafted| (sketch.fitting.contour.clone(), sketch.settings);
    let samples: Vec<(Contour, Settings)> = strokes.iter().map(samples).collect();
    let hold = |stroke: &Drafted| {
        let fitted = refine::hold_tolerance(stroke.sketch.clone(), options.fit);
        Fitted { swing: fitted.swing.max(SWING * stroke.width), ..fitted }
    };
    let mut fitted: Vec<Fitted> = strokes.par_iter().map(hold).collect();
    // Strokes are meant to cross, so their third step is to make them meet where they should.
    join::close_joints(&mut fitted, &strokes, &samples, options.fit);
    refine::finish(&mut fitted, &samples, options.fit);
    watch::passed(0.4);
    let mut shapes: Vec<Shape> = fitted.iter().zip(&strokes).map(stroked).collect();
    let solids = solids.map(|solids| {
        watch::part(0.6, || outline::outlines(&only(ink, &solids, &mask), options, model))
    });
    let plugs = plugs.map(|plugs| {
        let options = TraceOptions { tolerance: Some(PLUG_TOLERANCE), ..options.clone() };
        outline::outlines(&Ink::bilevel(plugs), &options, PRESETS.of(ImageKind::Bilevel))
    });
    for (_, filled) in solids.into_iter().chain(plugs) {
        shapes.extend(filled.shapes());
        fitted.extend(filled.fitted());
    }
    Ok((order::for_plotting(shapes), fitted))
}

fn stroked((fitted, stroke): (&Fitted, &Drafted)) -> Shape {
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
