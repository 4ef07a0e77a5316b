//! Traces the edge of the ink as filled outlines.

use kurbo::BezPath;
use rayon::prelude::*;

use super::TraceOptions;
use super::redraw::redraw;
use super::untangle::untangle;
use crate::contour::{self, Border, Contour, Edge, Precision};
use crate::drawing::{Color, Drawing, Figures, Paint, Shape};
use crate::fit::{self, Fitted, Kind, Settings};
use crate::ink::Ink;

pub(crate) fn trace(ink: &Ink, options: &TraceOptions) -> Drawing {
    let (shapes, fitted) = shapes(ink, options);
    let (width, height) = (ink.width as u32, ink.height as u32);
    Drawing { width, height, dpi: None, shapes, figures: figures(&fitted), inverted: ink.inverted }
}

/// Each outline with its holes, and the fits that they are made of.
pub(super) fn shapes(ink: &Ink, options: &TraceOptions) -> (Vec<Shape>, Vec<Fitted>) {
    let (edge, speck) = (edge(options), speck_area(ink, options));
    let settings = settings(Precision::of(ink), options);
    let mut borders = contour::follow(&contour::mask(ink, edge), ink);
    let dropped: Vec<bool> =
        borders.iter().map(|border| border.area.abs() as f64 <= speck).collect();
    let mut index = 0..;
    borders.retain(|border| !dropped[index.next().unwrap_or(0)] && !dropped[border.outline]);
    borders.sort_by_key(|border| border.outline);
    let measure = |index: usize| contour::measure(ink, &borders[index], edge);
    let trace = |index: usize| fit_contour(&mut measure(index), &settings, options);
    let mut fitted: Vec<Fitted> = (0..borders.len()).into_par_iter().map(trace).collect();
    untangle(&mut fitted, measure, &settings);
    let mut shapes: Vec<Shape> = Vec::new();
    for (border, fitted) in borders.iter().zip(&fitted) {
        if border.area > 0 {
            shapes.push(Shape { path: BezPath::new(), paint: Paint::Fill, color: Color::BLACK });
        }
        if let Some(shape) = shapes.last_mut() {
            fitted.spline.append_to(&mut shape.path);
        }
    }
    (shapes, fitted)
}

/// Where the options put the edge.
pub(super) fn edge(options: &TraceOptions) -> Edge {
    if options.threshold.is_some() || options.range.is_some() {
        Edge::Level
    } else {
        Edge::Coverage
    }
}

/// The area in square pixels up to which a speck or a hole is dropped.
pub(super) fn speck_area(ink: &Ink, options: &TraceOptions) -> f64 {
    options.despeckle.unwrap_or(if ink.noise > 0.0 { 1.0 } else { 0.0 })
}

/// How samples of some precision are fitted under the options.
pub(super) fn settings(precision: Precision, options: &TraceOptions) -> Settings {
    Settings::new(precision.within(options.tolerance), options.corner_angle)
}

/// Fits a contour with the curves that the options ask for.
pub(super) fn fit_contour(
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
