//! The borders of one ink that are worth tracing, and their samples.

use std::f64::consts::FRAC_PI_4;
use std::ops::Range;
use std::sync::OnceLock;

use rayon::prelude::*;

use super::forms::Forms;
use super::refine::{Fitted, Lean, Pixels, Placed, Sampler};
use super::{dither, sharing};
use crate::contour::{self, Border, Contour, EdgeRule};
use crate::drawing::ImageKind;
use crate::fit::model::CostModel;
use crate::fit::{Manner, Settings};
use crate::image::Bits;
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

/// The steps of a border whose samples are kept, and of all such together. One so long is asked for
/// again at each attempt to mend any of its crossings. A step takes 24 bytes.
const KEPT: Range<usize> = 4096..1 << 19;

/// The borders of an ink, each outline followed by its holes.
pub(super) struct Borders<'a> {
    ink: &'a Ink,
    options: &'a TraceOptions,
    all: Forms,
    /// The steps of all the borders together.
    steps: usize,
    /// The indices of some long borders, in order, with their samples once those are known: as they are,
    /// and clamped.
    long: Vec<(usize, [OnceLock<Contour>; 2])>,
    /// The settings for the ink as a whole, before the user's tolerance.
    settings: Settings,
    /// Whether the image is a scan, in grey or in 1 bit.
    is_scan: bool,
    /// Whether most of it is a dither or a halftone, of which the options do not speak.
    pub is_dithered: bool,
}

impl<'a> Borders<'a> {
    /// With no manner of drawing taken for granted.
    pub fn new(ink: &'a Ink, options: &'a TraceOptions, model: &'static CostModel) -> Self {
        let mask = contour::mask(ink, edge_rule(options), &model.sampling);
        let all = borders(ink, &mask, options);
        let is_dithered = options.despeckle.is_none() && dither::is_dithered(&all, &mask);
        let roughness = match edge_rule(options) {
            EdgeRule::Coverage => contour::roughness(ink, all.each(), &model.sampling),
            EdgeRule::Level => 0.0,
        };
        let settings = Settings::of(ink, model, options.corner_angle).roughened(roughness);
        let is_scan = match ink.kind() {
            ImageKind::Bilevel => roughness > SCANNED,
            kind => kind == ImageKind::Scan,
        };
        let steps = all.each().map(|border| border.headings.len()).sum();
        let (sizes, mut held) = (all.each().map(|border| border.headings.len()).enumerate(), 0);
        let is_kept = |&(_, size): &(usize, usize)| {
            let is_kept = size >= KEPT.start && held + size <= KEPT.end;
            held += if is_kept { size } else { 0 };
            is_kept
        };
        let long = sizes.filter(is_kept).map(|(index, _)| (index, Default::default())).collect();
        Self { ink, options, all, steps, long, settings, is_scan, is_dithered }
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
        let edge = FRAC_PI_4 * self.steps as f64;
        let width = 2.0 * self.all.each().map(|border| border.area).sum::<i64>() as f64 / edge;
        self.is_scan && contour::may_be_freehand(width, edge) && {
            let stride = (edge / EXAMINED) as usize + 1;
            let some = (0..self.all.borders.len()).into_par_iter().step_by(stride);
            let some = some.map(|index| self.measure(index, false));
            contour::is_freehand(&some.collect::<Vec<_>>(), width)
        }
    }

    /// The borders of shapes from all over the drawing, with about so many steps in all.
    pub fn some_shapes(&self, steps: usize) -> Vec<Vec<usize>> {
        let stride = self.steps / steps + 1;
        let small = self.shapes().filter(|shape| self.all.steps(shape.clone()) <= steps);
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
        self.ink.kind() == ImageKind::Render || self.steps <= JUDGED
    }

    /// The indices of each outline and its holes.
    pub fn shapes(&self) -> impl Iterator<Item = Range<usize>> {
        self.all.shapes()
    }

    /// Fits every border, in parallel. `fit` is given a whole shape at a time if they must be fitted
    /// `together`, and otherwise one border.
    pub fn fit(&self, together: bool, fit: impl Fn(&[usize]) -> Vec<Fitted> + Sync) -> Placed {
        let (Forms { forms, borders, .. }, options) = (&self.all, self.options);
        // Exact boxes are what their pixels show, unless the options ask for something looser.
        let keeps_boxes = self.ink.kind() == ImageKind::Bilevel
            && options.corner_angle > 90.0
            && options.tolerance.is_none_or(|px| px < 1.0);
        let boxes = match keeps_boxes {
            true => contour::boxes(forms, borders.iter().map(|border| border.form as usize)),
            false => vec![false; borders.len()],
        };
        sharing::fit(&self.all, &boxes, together, fit)
    }

    fn measure(&self, index: usize, clamped: bool) -> Contour {
        let (rule, sampling) = (edge_rule(self.options), &self.settings.model.sampling);
        let measure =
            || contour::measure(self.ink, &self.all.border(index), rule, sampling, clamped);
        match self.long.binary_search_by_key(&index, |long| long.0) {
            Ok(place) => self.long[place].1[usize::from(clamped)].get_or_init(measure).clone(),
            Err(_) => measure(),
        }
    }
}

impl Sampler for Borders<'_> {
    fn of(&self, index: usize) -> (Contour, Settings) {
        let border = self.all.form(index);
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

/// The borders of an ink's `mask` that lie around more than a speck's area.
fn borders(ink: &Ink, mask: &Bits, options: &TraceOptions) -> Forms {
    // In small lettering one pixel is a dot if it is dark, and the eye of an e if it is a hole.
    let is_lettering = |border: &Border, outline_steps: usize| match border.area {
        _ if ink.speck >= 2.0 => false,
        1.. => ink.level(border.start.0, border.start.1) >= 128,
        _ => outline_steps < SMALL_LETTER,
    };
    let speck = speck_area(ink, options);
    let is_kept = |border: &Border, outline_steps: usize| {
        border.area.abs() as f64 > speck
            || options.despeckle.is_none() && is_lettering(border, outline_steps)
    };
    let joins = |x, y| contour::ink_joins(ink, x, y);
    Forms::follow(mask, joins, ink.kind() == ImageKind::Bilevel, is_kept)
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
