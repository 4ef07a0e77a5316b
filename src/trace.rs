//! From an image to a drawing: chooses among outlines, centre lines, colour and exact pixels.

use std::borrow::Cow;

use kurbo::Affine;

use crate::drawing::{Drawing, ImageKind};
use crate::error::Result;
use crate::fit::model::PRESETS;
use crate::image::{Image, Pixels};
use crate::ink::{self, Found, View};
use crate::options::{Fit, Mode, TraceOptions};
use crate::outline::Filled;
use crate::warning::Warning;
use crate::{color, contour, outline, pixel, stroke, watch};

/// A drawing, and what it can be checked against.
pub(crate) struct Traced<'a> {
    pub drawing: Drawing,
    /// The drawing's shapes, if they are outlines whose paths have not been built. It then has none itself.
    pub filled: Option<Filled>,
    /// The image that the drawing lies over.
    pub page: Cow<'a, Image>,
    /// The ink and its place on that image, unless colours were traced.
    pub found: Option<Found>,
}

impl Traced<'_> {
    /// Puts the shapes into the drawing, if they are not there yet.
    pub fn build(&mut self) {
        if let Some(filled) = self.filled.take() {
            self.drawing.shapes = filled.shapes();
        }
    }
}

/// Traces an image.
///
/// The result is the same on any number of threads; the work runs in the current rayon pool. A
/// [`Watch`](crate::Watch) follows its progress and can stop it.
///
/// # Errors
///
/// An option is out of its range, the image is over a limit of the chosen [`Mode`], or it lacks the
/// region or the sheet of paper that the options name.
pub fn trace(image: &Image, options: &TraceOptions) -> Result<Drawing> {
    built(image, options).map(|traced| traced.drawing)
}

/// Like [`traced`], with the shapes in the drawing.
pub(crate) fn built<'a>(image: &'a Image, options: &TraceOptions) -> Result<Traced<'a>> {
    watch::part(0.95, || {
        let mut traced = watch::part(0.98, || traced(image, options))?;
        traced.build();
        Ok(traced)
    })
}

pub(crate) fn traced<'a>(image: &'a Image, options: &TraceOptions) -> Result<Traced<'a>> {
    options.check()?;
    let view = View::of(image, options.hints())?;
    watch::passed(0.01);
    let mut filled = None;
    let (drawing, found) = if let Mode::Color(palette) = &options.mode {
        let draw = |options: &TraceOptions| match options.fit {
            Fit::Pixel => pixel::trace_colors(view.pixels(), palette, options),
            _ => Ok(color::trace(view.pixels(), view.is_estimated, palette, options)),
        };
        (placed(view.placement, options, draw)?, None)
    } else {
        // A 1-bit image is its own ink.
        let share = if matches!(view.pixels().pixels, Pixels::Bilevel(..)) { 0.01 } else { 0.25 };
        let mut found = watch::part(share, || find_ink(view.pixels(), options));
        found.placement = view.placement * found.placement;
        if let Mode::ColorCenterline(_) = options.mode {
            found.warnings.retain(|&warning| warning != Warning::ColorsFlattened);
        }
        let model = PRESETS.of(found.ink.kind());
        contour::refuse_crowded(&found.ink, outline::edge_rule(options), &model.sampling)?;
        let drawing = placed(found.placement, options, |options| match &options.mode {
            Mode::Centerline => stroke::trace(&found.ink, options, model),
            Mode::ColorCenterline(palette) => {
                let to_pixels = view.placement.inverse() * found.placement;
                stroke::trace_pens(&found.ink, (view.pixels(), to_pixels), palette, options, model)
            }
            _ if options.fit == Fit::Pixel => pixel::trace_ink(&found.ink, options),
            _ => {
                let (drawing, shapes) = outline::outlines(&found.ink, options, model);
                filled = Some(shapes);
                Ok(drawing)
            }
        })?;
        filled.iter_mut().for_each(|filled| filled.place(found.placement));
        let kind = if found.is_scan { ImageKind::Scan } else { found.ink.kind() };
        let warnings = [&found.warnings[..], &drawing.warnings].concat();
        (Drawing { kind, warnings, ..drawing }, Some(found))
    };
    let (width, height, dpi) = (view.page.width(), view.page.height(), view.page.dpi());
    let mut drawing = Drawing { width, height, dpi, ..drawing };
    drawing.warnings.extend(image.warnings.iter().chain(&view.warnings));
    if drawing.warnings.contains(&Warning::Reduced) {
        // The larger pixels need not end where the image does.
        drawing.confine(view.frame(), view.bounds);
        filled.iter_mut().for_each(|filled| filled.confine(view.frame(), view.bounds));
    }
    // An enlarged sprite or code is drawn as squares already, and centre lines have no pixel fit.
    let is_smoothed = options.fit != Fit::Pixel
        && matches!(options.mode, Mode::Outline | Mode::Color(_))
        && !view.warnings.contains(&Warning::Reduced);
    if is_smoothed && pixel::is_pixel_art(view.pixels()) {
        drawing.warnings.push(Warning::PixelArt);
    }
    let count = filled.as_ref().map_or(drawing.shapes.len(), Filled::count);
    drawing.warnings.extend((count == 0).then_some(Warning::NothingTraced));
    drawing.warnings.sort_unstable();
    drawing.warnings.dedup();
    Ok(Traced { drawing, filled, page: view.page, found })
}

/// The ink of some pixels, at the scale at which it is traced.
pub(crate) fn find_ink(pixels: &Image, options: &TraceOptions) -> Found {
    if options.fit == Fit::Pixel {
        return ink::find_whole_pixels(pixels, options.hints());
    }
    let mut found = ink::find(pixels, options.hints());
    let tolerance = options.tolerance.map(|px| px / found.placement.determinant().sqrt());
    if !options.hints().full_size
        && let Some((ink, factor)) = contour::at_own_scale(&found.ink, tolerance)
    {
        found.reduce(ink, factor);
    }
    found
}

/// Draws in pixels that `placement` takes to the page's, in which the options and the result are.
fn placed(
    placement: Affine,
    options: &TraceOptions,
    draw: impl FnOnce(&TraceOptions) -> Result<Drawing>,
) -> Result<Drawing> {
    let area = placement.determinant();
    let tolerance = options.tolerance.map(|tolerance| tolerance / area.sqrt());
    let despeckle = options.despeckle.map(|despeckle| despeckle / area);
    let mut drawing = draw(&TraceOptions { tolerance, despeckle, ..options.clone() })?;
    if placement != Affine::IDENTITY {
        drawing.transform(placement);
    }
    Ok(drawing)
}
