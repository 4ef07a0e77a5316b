//! Traces the edge of the ink as filled outlines.

pub(crate) mod refine;

use std::collections::HashMap;

use kurbo::{BezPath, ParamCurveArea, Vec2};
use rayon::prelude::*;

use crate::contour::{self, Border, Contour, EdgeRule};
use crate::drawing::{Color, Drawing, Figures, ImageKind, Paint, Shape};
use crate::fit::model::CostModel;
use crate::fit::{self, Fitted, Kind, Settings};
use crate::ink::{Coverage, Ink};
use crate::options::{Fit, TraceOptions};
use refine::redraw::redraw;
use refine::turns::refine;
use refine::untangle::untangle;

/// Steps under which an outline may be a letter of a few pixels.
const SMALL_LETTER: usize = 100;

pub(crate) fn trace(ink: &Ink, options: &TraceOptions, model: &'static CostModel) -> Drawing {
    let (shapes, fitted) = shapes(ink, options, model);
    let (width, height) = (ink.width as u32, ink.height as u32);
    let (figures, inverted) = (figures(&fitted), ink.inverted);
    Drawing { width, height, shapes, figures, inverted, ..Drawing::default() }
}

/// Each outline with its holes, and the fits that they are made of.
pub(crate) fn shapes(
    ink: &Ink,
    options: &TraceOptions,
    model: &'static CostModel,
) -> (Vec<Shape>, Vec<Fitted>) {
    let edge = edge(options);
    let borders = borders(ink, options, model);
    let roughness = if edge == EdgeRule::Level {
        0.0
    } else {
        contour::roughness(ink, &borders, &model.sampling)
    };
    let settings = Settings::of(ink, model, options.corner_angle).roughened(roughness);
    let measure = |index: usize, tame: bool| {
        contour::measure(ink, &borders[index], edge, &model.sampling, tame)
    };
    // Exact boxes are what their pixels show, unless the options ask for something looser.
    let keeps_boxes = ink.kind() == ImageKind::Bilevel
        && options.corner_angle > 90.0
        && options.tolerance.is_none_or(|tolerance| tolerance < 1.0);
    let boxes = if keeps_boxes { contour::boxes(&borders) } else { vec![false; borders.len()] };
    let fit = |index: usize| {
        let border = &borders[index];
        if boxes[index] {
            return Fitted::exact(border.corners(), border.headings.len() as f64);
        }

        fit_contour(
            &mut measure(index, false),
            &settings.for_border(border).within(options.tolerance),
            options,
        )
    };
    let settings = settings.within(options.tolerance);
    let mut fitted = match ink.coverage {
        Coverage::Bilevel(_) => fit_each_form_once(&borders, &boxes, fit),
        Coverage::Grey(_) => (0..borders.len()).into_par_iter().with_max_len(8).map(fit).collect(),
    };
    if ink.kind() == ImageKind::Render
        && edge == EdgeRule::Coverage
        && options.fit == Fit::G1
        && options.tolerance.is_none()
    {
        by_shape(&mut fitted, &borders)
            .into_par_iter()
            .for_each(|shape| refine(shape, ink, &settings));
    }
    untangle(&mut fitted, measure, &settings, options.fit);
    fitted
        .iter_mut()
        .filter(|fitted| has_vanished(fitted))
        .for_each(|gone| *gone = Fitted::default());
    let filled = |shape: &mut [Fitted]| {
        let mut path =
            BezPath::with_capacity(shape.iter().map(|part| part.spline.count() + 2).sum());
        shape.iter().for_each(|part| part.spline.append_to(&mut path));
        Shape { path, paint: Paint::Fill, color: Color::BLACK }
    };
    let parts = by_shape(&mut fitted, &borders).into_iter();
    (parts.filter(|shape| shape[0].spline.count() > 0).map(filled).collect(), fitted)
}

/// The borders around more than a speck's area, each outline followed by its holes.
fn borders(ink: &Ink, options: &TraceOptions, model: &CostModel) -> Vec<Border> {
    let mask = contour::mask(ink, edge(options), &model.sampling);
    let mut borders = contour::follow(&mask, |x, y| contour::ink_joins(ink, x, y));
    // In small lettering one pixel is a dot if it is dark, and the eye of an e if it is a hole.
    let is_lettering = |border: &Border| match border.area {
        _ if ink.speck >= 2.0 => false,
        1.. => ink.level(border.start.0, border.start.1) >= 128,
        _ => borders[border.outline].headings.len() < SMALL_LETTER,
    };
    let is_speck = |border: &Border| {
        let is_small = border.area.abs() as f64 <= speck_area(ink, options);
        is_small && (options.despeckle.is_some() || !is_lettering(border))
    };
    let specks: Vec<bool> = borders.iter().map(is_speck).collect();
    let mut own = specks.iter();
    borders.retain(|border| own.next() == Some(&false) && !specks[border.outline]);
    borders.sort_by_key(|border| border.outline);
    borders
}

/// Fits the borders of a 1-bit image. Those that take the same steps, as repeated letters and the
/// dots of a dither do, share one fit.
fn fit_each_form_once(
    borders: &[Border],
    boxes: &[bool],
    fit: impl Fn(usize) -> Fitted + Sync,
) -> Vec<Fitted> {
    let mut seen: HashMap<(&[u8], bool), usize> = HashMap::new();
    let firsts: Vec<usize> = borders
        .iter()
        .enumerate()
        .map(|(k, border)| *seen.entry((&border.headings, boxes[k])).or_insert(k))
        .collect();
    let fit_first =
        |(k, &first): (usize, &usize)| if k == first { fit(k) } else { Fitted::default() };
    let mut fitted: Vec<Fitted> =
        firsts.par_iter().enumerate().with_max_len(8).map(fit_first).collect();
    for (k, first) in firsts.into_iter().enumerate().filter(|(k, first)| k != first) {
        let (here, there) = (borders[k].start, borders[first].start);
        let shift = Vec2::new(f64::from(here.0 - there.0), f64::from(here.1 - there.1));
        fitted[k] = fitted[first].clone();
        fitted[k].spline.nodes.iter_mut().for_each(|node| node.at += shift);
    }
    fitted
}

/// Whether the contour of a faint speck has shrunk to next to nothing.
fn has_vanished(fitted: &Fitted) -> bool {
    /// Samples up to which a contour is a speck.
    const SPECK: usize = 12;
    /// The area in square pixels under which nothing shows.
    const UNSEEN: f64 = 0.02;
    let area = || fitted.spline.segments().map(|segment| segment.signed_area()).sum::<f64>();
    (1..=SPECK).contains(&fitted.samples) && area().abs() < UNSEEN
}

/// The fits of each outline and its holes.
fn by_shape<'a>(mut fitted: &'a mut [Fitted], borders: &[Border]) -> Vec<&'a mut [Fitted]> {
    let shapes = borders.chunk_by(|a, b| a.outline == b.outline);
    shapes.filter_map(|shape| fitted.split_off_mut(..shape.len())).collect()
}

/// Where the options put the edge.
pub(crate) fn edge(options: &TraceOptions) -> EdgeRule {
    if options.threshold.is_some() || options.range.is_some() {
        EdgeRule::Level
    } else {
        EdgeRule::Coverage
    }
}

/// The area in square pixels up to which a speck or a hole is dropped.
pub(crate) fn speck_area(ink: &Ink, options: &TraceOptions) -> f64 {
    options.despeckle.unwrap_or(if ink.noise > 0.0 { ink.speck.max(1.0) } else { 0.0 })
}

/// Fits a contour with the curves that the options ask for.
pub(crate) fn fit_contour(
    contour: &mut Contour,
    settings: &Settings,
    options: &TraceOptions,
) -> Fitted {
    let fitted = fit::fit(contour, settings);
    redraw(fitted, contour, options.fit, settings.precision.tolerance)
}

/// The figures of some fitted contours together.
pub(crate) fn figures<'a>(fitted: impl IntoIterator<Item = &'a Fitted>) -> Figures {
    let (mut figures, mut weight) = (Figures::default(), 0.0);
    for fitted in fitted {
        let spline = &fitted.spline;
        let curves =
            spline.nodes[..spline.count()].iter().filter(|node| node.kind == Kind::Cubic).count();
        figures.contours += usize::from(spline.count() > 0);
        figures.curves += curves;
        figures.lines += spline.count() - curves;
        figures.corners += spline.corners();
        figures.mean_error += fitted.mean_error * fitted.weight;
        figures.max_error = figures.max_error.max(fitted.max_error);
        weight += fitted.weight;
    }
    figures.mean_error /= weight.max(f64::MIN_POSITIVE);
    figures
}
