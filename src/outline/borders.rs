//! The borders of one ink that are worth tracing, and their samples.

use std::collections::HashMap;
use std::f64::consts::FRAC_PI_4;
use std::ops::Range;

use kurbo::Vec2;
use rayon::prelude::*;

use super::refine::{Fitted, Lean, Pixels, Sampler};
use crate::contour::{self, Border, Contour, EdgeRule};
use crate::drawing::ImageKind;
use crate::fit::model::CostModel;
use crate::fit::{Manner, Settings};
use crate::ink::Ink;
use crate::options::{Ends, TraceOptions};

/// Steps under which an outline may be a letter of a few pixels.
const SMALL_LETTER: usize = 100;

/// The roughness in pixels from which a 1-bit image is a scan. A render's edges do not wiggle.
const SCANNED: f64 = 0.04;

/// About how many pixels of edge tell whether a drawing was made by hand.
const EXAMINED: f64 = 40_000.0;

/// The most steps of border in a scan or a 1-bit image whose turns are all settled against the pixels:
/// about a hundred letters of 100 px. It takes as long as all the rest of the trace.
const JUDGED: usize = 50_000;

/// The borders of an ink, each outline followed by its holes.
pub(super) struct Borders<'a> {
    ink: &'a Ink,
    options: &'a TraceOptions,
    all: Vec<Border>,
    /// The settings for the ink as a whole, before the user's tolerance.
    settings: Settings,
    /// Whether the image is a scan, in grey or in 1 bit.
    is_scan: bool,
}

impl<'a> Borders<'a> {
    /// With no manner of drawing taken for granted.
    pub fn new(ink: &'a Ink, options: &'a TraceOptions, model: &'static CostModel) -> Self {
        let all = borders(ink, options, model);
        let roughness = match edge_rule(options) {
            EdgeRule::Coverage => contour::roughness(ink, &all, &model.sampling),
            EdgeRule::Level => 0.0,
        };
        let settings = Settings::of(ink, model, options.corner_angle).roughened(roughness);
        let is_scan = match ink.kind() {
            ImageKind::Bilevel => roughness > SCANNED,
            kind => kind == ImageKind::Scan,
        };
        Self { ink, options, all, settings, is_scan }
    }

    /// Takes the drawing to have been made in some manner.
    pub fn drawn(mut self, manner: Manner) -> Self {
        self.settings.manner = manner;
        self
    }

    pub fn manner(&self) -> Manner {
        self.settings.manner
    }

    /// Whether it is a scan of long strokes that keep to no direction.
    pub fn looks_freehand(&self) -> bool {
        // A border takes 4/π steps to a pixel of its length, over all directions.
        let edge = FRAC_PI_4 * self.steps(0..self.all.len()) as f64;
        let width = 2.0 * self.all.iter().map(|border| border.area).sum::<i64>() as f64 / edge;
        self.is_scan && contour::may_be_freehand(width, edge) && {
            let stride = (edge / EXAMINED) as usize + 1;
            let some = (0..self.all.len()).step_by(stride).map(|index| self.measure(index, false));
            contour::is_freehand(&some.collect::<Vec<_>>(), width)
        }
    }

    fn steps(&self, borders: Range<usize>) -> usize {
        self.all[borders].iter().map(|border| border.headings.len()).sum()
    }

    /// The borders of shapes from all over the drawing, with about so many steps in all.
    pub fn some_shapes(&self, steps: usize) -> Vec<Vec<usize>> {
        let stride = self.steps(0..self.all.len()) / steps + 1;
        let small = self.shapes().filter(|shape| self.steps(shape.clone()) <= steps);
        small.step_by(stride).map(Iterator::collect).collect()
    }

    /// The pixels that turns are settled against, if they have a say.
    pub fn pixels(&self, lean: Lean) -> Option<Pixels<'_>> {
        let is_open = self.settings.manner == Manner::Plain;
        (is_open && edge_rule(self.options) == EdgeRule::Coverage)
            .then(|| Pixels::new(self.ink, &self.settings, lean))
    }

    /// Whether there is time to settle every turn against the pixels.
    pub fn can_all_be_judged(&self) -> bool {
        self.ink.kind() == ImageKind::Render || self.steps(0..self.all.len()) <= JUDGED
    }

    /// The indices of each outline and its holes.
    pub fn shapes(&self) -> impl Iterator<Item = Range<usize>> {
        self.all.chunk_by(|a, b| a.outline == b.outline).scan(0, |start, shape| {
            *start += shape.len();
            Some(*start - shape.len()..*start)
        })
    }

    /// Fits every border, in parallel. `fit` is given a whole shape at a time if they must be fitted
    /// `together`, and otherwise one border.
    pub fn fit(
        &self,
        together: bool,
        fit: impl Fn(&[usize]) -> Vec<Fitted> + Sync + Send,
    ) -> Vec<Fitted> {
        let shapes: Vec<Range<usize>> = if together {
            self.shapes().collect()
        } else {
            (0..self.all.len()).map(|k| k..k + 1).collect()
        };
        if self.ink.kind() == ImageKind::Bilevel {
            return self.fit_each_form_once(&shapes, fit);
        }
        let fit = |shape: Range<usize>| fit(&shape.collect::<Vec<_>>());
        shapes.into_par_iter().with_max_len(8).flat_map_iter(fit).collect()
    }

    /// Fits the shapes of a 1-bit image. Those that take the same steps, as repeated letters and the
    /// dots of a dither do, share one fit.
    fn fit_each_form_once(
        &self,
        shapes: &[Range<usize>],
        fit: impl Fn(&[usize]) -> Vec<Fitted> + Sync,
    ) -> Vec<Fitted> {
        let (borders, options) = (&self.all, self.options);
        // Exact boxes are what their pixels show, unless the options ask for something looser.
        let keeps_boxes =
            options.corner_angle > 90.0 && options.tolerance.is_none_or(|px| px < 1.0);
        let boxes = if keeps_boxes { contour::boxes(borders) } else { vec![false; borders.len()] };
        let offset = |to: usize, from: usize| {
            (
                borders[to].start.0 - borders[from].start.0,
                borders[to].start.1 - borders[from].start.1,
            )
        };
        let form = |shape: &Range<usize>| -> Vec<_> {
            shape
                .clone()
                .map(|k| (&borders[k].headings, offset(k, shape.start), boxes[k]))
                .collect()
        };
        let mut seen = HashMap::new();
        let firsts: Vec<usize> =
            shapes.iter().map(|shape| *seen.entry(form(shape)).or_insert(shape.start)).collect();
        let fit_first = |(shape, &first): (&Range<usize>, &usize)| {
            if shape.start != first {
                return vec![Fitted::default(); shape.len()];
            }
            let curved: Vec<usize> = shape.clone().filter(|&k| !boxes[k]).collect();
            let mut curved = fit(&curved).into_iter();
            let one = |k: usize| match boxes[k] {
                true => Fitted::exact(borders[k].corners(), borders[k].headings.len() as f64),
                false => curved.next().unwrap_or_default(),
            };
            shape.clone().map(one).collect()
        };
        let mut fitted: Vec<Fitted> =
            shapes.par_iter().zip(&firsts).with_max_len(8).flat_map_iter(fit_first).collect();
        for (shape, first) in
            shapes.iter().zip(firsts).filter(|(shape, first)| shape.start != *first)
        {
            let (x, y) = offset(shape.start, first);
            for (k, original) in shape.clone().zip(first..) {
                fitted[k] = fitted[original].clone();
                fitted[k]
                    .spline
                    .nodes
                    .iter_mut()
                    .for_each(|node| node.at += Vec2::new(x.into(), y.into()));
            }
        }
        fitted
    }

    fn measure(&self, index: usize, clamped: bool) -> Contour {
        let (rule, sampling) = (edge_rule(self.options), &self.settings.model.sampling);
        contour::measure(self.ink, &self.all[index], rule, sampling, clamped)
    }
}

impl Sampler for Borders<'_> {
    fn of(&self, index: usize) -> (Contour, Settings) {
        let border = &self.all[index];
        let mut settings = self.settings.for_border(border).within(self.options.tolerance);
        if self.is_scan
            && self.options.ends != Some(Ends::Sharp)
            && (border.headings.len() as f64) < settings.model.noise.speck
        {
            settings.manner = Manner::Speck;
        }
        (self.measure(index, false), settings)
    }

    fn clamped(&self, index: usize) -> Contour {
        self.measure(index, true)
    }

    fn has_specks(&self) -> bool {
        true
    }
}

/// The borders around more than a speck's area, each outline followed by its holes.
fn borders(ink: &Ink, options: &TraceOptions, model: &CostModel) -> Vec<Border> {
    let mask = contour::mask(ink, edge_rule(options), &model.sampling);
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

/// Where the options put the edge.
pub(crate) fn edge_rule(options: &TraceOptions) -> EdgeRule {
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
