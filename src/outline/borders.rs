//! The borders of one ink that are worth tracing, and their samples.

use std::collections::HashMap;
use std::ops::Range;

use kurbo::Vec2;
use rayon::prelude::*;

use super::refine::{Fitted, Sampler};
use crate::contour::{self, Border, Contour, EdgeRule};
use crate::drawing::ImageKind;
use crate::fit::Settings;
use crate::fit::model::CostModel;
use crate::ink::Ink;
use crate::options::TraceOptions;

/// Steps under which an outline may be a letter of a few pixels.
const SMALL_LETTER: usize = 100;

/// The borders of an ink, each outline followed by its holes.
pub(super) struct Borders<'a> {
    ink: &'a Ink,
    options: &'a TraceOptions,
    all: Vec<Border>,
    /// The settings for the ink as a whole, before the user's tolerance.
    settings: Settings,
}

impl<'a> Borders<'a> {
    pub fn new(ink: &'a Ink, options: &'a TraceOptions, model: &'static CostModel) -> Self {
        let all = borders(ink, options, model);
        let roughness = match edge_rule(options) {
            EdgeRule::Coverage => contour::roughness(ink, &all, &model.sampling),
            EdgeRule::Level => 0.0,
        };
        let settings = Settings::of(ink, model, options.corner_angle).roughened(roughness);
        Self { ink, options, all, settings }
    }

    /// The ink and its settings, if its pixels are the exact coverage of its outlines.
    pub fn pixels(&self) -> Option<(&Ink, &Settings)> {
        let is_exact =
            self.ink.kind() == ImageKind::Render && edge_rule(self.options) == EdgeRule::Coverage;
        is_exact.then_some((self.ink, &self.settings))
    }

    /// The indices of each outline and its holes.
    pub fn shapes(&self) -> impl Iterator<Item = Range<usize>> {
        self.all.chunk_by(|a, b| a.outline == b.outline).scan(0, |start, shape| {
            *start += shape.len();
            Some(*start - shape.len()..*start)
        })
    }

    /// Fits every border, in parallel. `fit` is given those that must be fitted together: a shape
    /// if there are exact pixels, and otherwise one border.
    pub fn fit(&self, fit: impl Fn(Range<usize>) -> Vec<Fitted> + Sync + Send) -> Vec<Fitted> {
        let alone = |index: usize| fit(index..index + 1).pop().unwrap_or_default();
        if self.pixels().is_some() {
            let shapes: Vec<Range<usize>> = self.shapes().collect();
            shapes.into_par_iter().with_max_len(8).flat_map_iter(fit).collect()
        } else if self.ink.kind() == ImageKind::Bilevel {
            self.fit_each_form_once(alone)
        } else {
            (0..self.all.len()).into_par_iter().with_max_len(8).map(alone).collect()
        }
    }

    /// Fits the borders of a 1-bit image. Those that take the same steps, as repeated letters and the
    /// dots of a dither do, share one fit.
    fn fit_each_form_once(&self, fit: impl Fn(usize) -> Fitted + Sync) -> Vec<Fitted> {
        let (borders, options) = (&self.all, self.options);
        // Exact boxes are what their pixels show, unless the options ask for something looser.
        let keeps_boxes =
            options.corner_angle > 90.0 && options.tolerance.is_none_or(|px| px < 1.0);
        let boxes = if keeps_boxes { contour::boxes(borders) } else { vec![false; borders.len()] };
        let mut seen: HashMap<(&[u8], bool), usize> = HashMap::new();
        let firsts: Vec<usize> = borders
            .iter()
            .enumerate()
            .map(|(k, border)| *seen.entry((&border.headings, boxes[k])).or_insert(k))
            .collect();
        let fit_first = |(k, &first): (usize, &usize)| match (k == first, boxes[k]) {
            (true, true) => Fitted::exact(borders[k].corners(), borders[k].headings.len() as f64),
            (true, false) => fit(k),
            (false, _) => Fitted::default(),
        };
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

    fn measure(&self, index: usize, clamped: bool) -> Contour {
        let (rule, sampling) = (edge_rule(self.options), &self.settings.model.sampling);
        contour::measure(self.ink, &self.all[index], rule, sampling, clamped)
    }
}

impl Sampler for Borders<'_> {
    fn of(&self, index: usize) -> (Contour, Settings) {
        let settings = self.settings.for_border(&self.all[index]).within(self.options.tolerance);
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
