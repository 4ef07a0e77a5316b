//! A page that is not one image, drawn on white.

use hayro::vello_cpu::color::palette::css::WHITE;
use hayro::vello_cpu::{Pixmap, RasterizerSettings, RenderContext, Resources, TargetInit};
use hayro::{RenderCache, RenderSettings};
use kurbo::Vec2;

use super::sheet::PdfSheet;
use crate::error::{Error, Result};
use crate::image::decode::{ReadOptions, reserve};
use crate::image::{Image, Pixels};
use crate::limits::MAX_DRAWN_SIDE;
use crate::numeric::units::POINTS_PER_INCH;
use crate::warning::Warning;

/// Pixels to the inch if the caller names none: what scanners use for print.
const DRAWN_DPI: f64 = 300.0;

/// Images that are enlarged by less than this factor are interpolated, as steps would be traced.
/// Larger pixels are meant as squares, as in a QR code.
const BLOCKY: f64 = 4.0;

/// Bytes for each pixel: four as it is drawn, and three as it is kept.
const BYTES_PER_PIXEL: usize = 7;

/// `coarsest` is the side in points of the largest pixel of any image on the page.
pub(super) fn read(sheet: &PdfSheet, coarsest: f64, options: &ReadOptions) -> Result<Image> {
    let dpi = options.page_dpi.unwrap_or(DRAWN_DPI);
    if !(dpi.is_finite() && dpi > 0.0) {
        return Err(Error::option(format!("page_dpi must be above 0, not {dpi}")));
    }
    let scale = dpi / POINTS_PER_INCH;
    let (width, height) = admit(sheet, scale, options)
        .map_err(|error| Error::limit(format!("drawn at {dpi} dpi, {}", error.message())))?;
    let settings = RenderSettings {
        force_image_interpolation: coarsest * scale < BLOCKY,
        // Both move outlines to suit the pixels.
        hinting: false,
        glyph_caching: false,
        ..RenderSettings::default()
    };
    let mut context = RenderContext::new(width, height);
    let (cache, transform) = (RenderCache::new(), sheet.transform.then_scale(scale));
    hayro::render_into(sheet.page, &cache, &sheet.settings, &settings, &mut context, transform);
    context.flush();
    let mut pixmap = Pixmap::new(width, height);
    let on_white =
        RasterizerSettings { target_init: TargetInit::Clear(WHITE), ..Default::default() };
    context.render_with(&mut pixmap, &mut Resources::default(), on_white);

    let drawn = pixmap.data();
    let pixels = match drawn.iter().all(|pixel| pixel.r == pixel.g && pixel.g == pixel.b) {
        true => Pixels::Grey(drawn.iter().map(|pixel| pixel.r).collect()),
        false => Pixels::Rgb(drawn.iter().flat_map(|pixel| [pixel.r, pixel.g, pixel.b]).collect()),
    };
    let mut image = Image::new(width.into(), height.into(), pixels);
    image.dpi = Some(Vec2::splat(dpi));
    image.warnings.extend(options.page_dpi.is_none().then_some(Warning::PageDrawn));
    Ok(image)
}

/// The size of the sheet at `scale` pixels to the point, if that is within the limits.
fn admit(sheet: &PdfSheet, scale: f64, options: &ReadOptions) -> Result<(u16, u16)> {
    let size = (sheet.size * scale).round();
    let [width, height] = [size.width, size.height].map(|side| (side as u64).max(1));
    if width.max(height) > MAX_DRAWN_SIDE.into() {
        return Err(Error::limit(format!(
            "{width} x {height} pixels is over the limit of {MAX_DRAWN_SIDE} pixels on a side; \
             give a lower --dpi"
        )));
    }
    let (width, height) = options.admit(width, height)?;
    reserve((width * height).saturating_mul(BYTES_PER_PIXEL))?;
    Ok((width as u16, height as u16))
}
