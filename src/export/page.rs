//! A drawing placed on a page of a physical size: what every format writes.

use std::borrow::Cow;

use kurbo::{Affine, Rect, Shape as _, Size, Vec2};
use rayon::prelude::*;

use super::batches::{Batch, Part, Paths};
use super::options::{ExportOptions, Format};
use super::rounding::Rounding;
use super::text::{MAX_DECIMALS, push_number};
use super::{gradient, redraw};
use crate::drawing::{Color, Drawing, Paint, Shape};
use crate::error::Result;
use crate::numeric::units::{DEFAULT_DPI, MM_PER_INCH};
use crate::outline::Filled;
use crate::warning::Warning;

/// Images up to this many pixels a side get a third decimal, as they are shown much enlarged.
const SMALL_IMAGE: u32 = 400;

/// In a compact file, images up to this many pixels a side get a second decimal, so that any has a
/// thousand steps across.
const TINY_IMAGE: u32 = 100;

/// The width of a hairline in millimetres. Laser drivers cut lines of up to 0.001 inch.
const HAIRLINE: f64 = 0.025;

pub(crate) struct Page<'a> {
    /// The shapes in pixels, painted as the format can paint them. Writers read their [`Paths`].
    pub shapes: Cow<'a, [Shape]>,
    /// Outlines whose paths have not been built. One shape with no path then holds the paint of all.
    pub filled: Option<&'a Filled>,
    /// The part of the image that the page shows, in pixels.
    pub view: Rect,
    /// The size of a pixel in millimetres.
    pub pixel: Vec2,
    /// Whether the image or the options gave that size.
    pub measured: bool,
    pub background: Option<Color>,
    pub rounding: Rounding,
    /// Whether each cubic stands for a circular arc on the page.
    pub has_arcs: bool,
    /// Whether all shapes are hairlines.
    pub has_hairlines: bool,
    pub is_compact: bool,
    /// The drawing's warnings, and what the format or an offset has lost.
    pub warnings: Vec<Warning>,
}

impl<'a> Page<'a> {
    pub fn new(drawing: &'a Drawing, format: Format, options: &ExportOptions) -> Result<Self> {
        Ok(Self::painted(drawing, None, format, options)?.with_hairlines(options.stroke))
    }

    /// The page before any hairlines take the place of its paints. Any `filled` shapes take the place of
    /// the drawing's own.
    pub fn painted(
        drawing: &'a Drawing,
        filled: Option<&'a Filled>,
        format: Format,
        options: &ExportOptions,
    ) -> Result<Self> {
        options.check()?;
        let whole = Rect::new(0.0, 0.0, drawing.width.max(1).into(), drawing.height.max(1).into());
        let (mut shapes, filled) = match filled {
            Some(filled) if options.redraws() || filled.count() == 0 => {
                (filled.shapes().into(), None)
            }
            Some(_) => (vec![Filled::paint()].into(), filled),
            None => (Cow::from(&drawing.shapes), None),
        };
        let view =
            options.crop.then(|| bounds_of(Paths::new(&shapes, filled))).flatten().unwrap_or(whole);
        let stated = drawing.dpi.filter(|dpi| dpi.is_finite() && dpi.x > 0.0 && dpi.y > 0.0);
        let dpi = options.dpi.map(Vec2::splat).or(stated);
        let measured = dpi.is_some() || options.width_mm.is_some();
        let dpi = dpi.unwrap_or(Vec2::splat(DEFAULT_DPI));
        let mut pixel = Vec2::new(MM_PER_INCH / dpi.x, MM_PER_INCH / dpi.y);
        if let Some(width) = options.width_mm {
            pixel *= width / (view.width() * pixel.x);
        }

        let mut warnings = drawing.warnings.clone();
        if format.is_flat() && shapes.iter().any(|shape| shape.opacity < 1.0) {
            warnings.push(Warning::OpacityUnsupported);
        }
        if options.fill.is_some() || !shapes.iter().all(Shape::is_solid) {
            shapes.to_mut().iter_mut().for_each(|shape| repaint(shape, format, options));
        }
        warnings.extend(redraw::reshape(&mut shapes, pixel, options)?);
        let tolerance = redraw::replace_curves(&mut shapes, pixel, drawing.figures, options);
        let view = match (options.offset().is_some() || options.arcs).then(|| bounds(&shapes)) {
            Some(Some(reached)) if options.crop => reached,
            Some(Some(reached)) if options.offset().is_some() => view.union(reached),
            _ => view,
        };

        let usual = node_decimals(drawing.width.max(drawing.height), options.compact);
        let needed = tolerance.map_or(0, |tolerance| (1.0 - tolerance.log10()).ceil() as u32);
        Ok(Self {
            shapes,
            filled,
            view,
            pixel,
            measured,
            background: options.background,
            rounding: Rounding {
                decimals: options.precision.unwrap_or(usual.max(needed)),
                is_sparing: options.compact || options.precision.is_some(),
            },
            has_arcs: options.arcs,
            has_hairlines: false,
            is_compact: options.compact,
            warnings,
        })
    }

    /// Makes every shape a hairline, if there is a colour for that.
    pub fn with_hairlines(mut self, color: Option<Color>) -> Self {
        if let Some(color) = color {
            let pen = Paint::Stroke { width: HAIRLINE / self.pixel.x.max(self.pixel.y) };
            for shape in self.shapes.to_mut() {
                *shape = Shape::new(std::mem::take(&mut shape.path), pen, color);
            }
        }
        Self { has_hairlines: color.is_some(), ..self }
    }

    /// The paths of some of its `shapes`.
    pub(super) fn paths<'b>(&'b self, shapes: &'b [Shape]) -> Paths<'b> {
        Paths::new(shapes, self.filled)
    }

    /// A pixel's height over its width.
    pub fn aspect(&self) -> f64 {
        self.pixel.y / self.pixel.x
    }

    /// Appends the width of a pen.
    pub fn push_width(&self, out: &mut String, width: f64) {
        push_number(out, width, if self.has_hairlines { MAX_DECIMALS } else { 2 });
    }

    /// The page's size in millimetres.
    pub fn size(&self) -> Size {
        Size::new(self.view.width() * self.pixel.x, self.view.height() * self.pixel.y)
    }

    /// From pixels to millimetres from the page's bottom left corner, y up.
    pub fn to_millimetres(&self) -> Affine {
        Affine::scale_non_uniform(self.pixel.x, -self.pixel.y)
            * Affine::translate((-self.view.x0, -self.view.y1))
    }
}

/// Consecutive shapes of one paint that are all filled or all stroked.
pub(super) fn groups(shapes: &[Shape]) -> impl Iterator<Item = &[Shape]> {
    shapes
        .chunk_by(|a, b| a.has_paint_of(b) && (a.paint == Paint::Fill) == (b.paint == Paint::Fill))
}

/// Gives a shape the paint that the options ask for and the format has.
fn repaint(shape: &mut Shape, format: Format, options: &ExportOptions) {
    let is_flat = format.is_flat() || options.fill.is_some();
    shape.gradient.take_if(|gradient| is_flat || !gradient::is_drawable(gradient));
    shape.color = options.fill.unwrap_or(shape.color);
    shape.opacity = gradient::opacity(shape.opacity);
    if format == Format::Eps {
        let behind = options.background.unwrap_or(Color { r: 255, g: 255, b: 255 });
        let mix = |own: u8, behind: u8| {
            (f64::from(own) * shape.opacity + f64::from(behind) * (1.0 - shape.opacity)).round()
                as u8
        };
        let Color { r, g, b } = shape.color;
        shape.color = Color { r: mix(r, behind.r), g: mix(g, behind.g), b: mix(b, behind.b) };
    }
    if format.is_flat() {
        shape.opacity = 1.0;
    }
}

/// Decimals of a node's coordinates in an image whose longer side has so many pixels.
fn node_decimals(side: u32, is_compact: bool) -> u32 {
    if is_compact { 1 + u32::from(side <= TINY_IMAGE) } else { 2 + u32::from(side <= SMALL_IMAGE) }
}

/// The box around all that is painted, if it has an area.
pub(super) fn bounds(shapes: &[Shape]) -> Option<Rect> {
    bounds_of(Paths::Built(shapes))
}

fn bounds_of(paths: Paths) -> Option<Rect> {
    let of_batch = |batch: &Batch| {
        let mut all: Option<Rect> = None;
        paths.each_part(batch, |Part { shape, path, .. }| {
            let reach = match shape.paint {
                Paint::Fill => 0.0,
                Paint::Stroke { width } => width / 2.0,
            };
            if !path.is_empty() {
                let own = path.bounding_box().inflate(reach, reach);
                all = Some(all.map_or(own, |all| all.union(own)));
            }
        });
        all
    };
    let all = paths.batches(true).par_iter().filter_map(of_batch).reduce_with(|a, b| a.union(b));
    all.filter(|bounds| bounds.area() > 0.0)
}
