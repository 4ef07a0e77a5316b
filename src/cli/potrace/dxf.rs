//! DXF with a drawing unit for each unit of the page, through the library's writer.

use kurbo::{Affine, Vec2};

use super::figure::Figure;
use crate::drawing::{Color, Drawing, Paint, Shape};
use crate::error::Result;
use crate::export::{self, ExportOptions, Format, MM_PER_INCH, SIZES};

/// Pixels by which a polyline may stray from its curve: far inside the fit's own error.
const FLATNESS: f64 = 0.02;

pub(super) fn write(figure: &Figure) -> Result<Vec<u8>> {
    // The writer's page is a whole number of pixels, so the page is cut into about those of the image.
    let (page, scale) = (figure.layout.page, figure.layout.scale);
    let side = scale.x.abs().min(scale.y.abs());
    let [width, height] = [page.width, page.height].map(|length| (length / side).ceil() as u32);
    let density = Vec2::new(f64::from(width) / page.width, f64::from(height) / page.height);
    let to_pixels = Affine::new([density.x, 0.0, 0.0, -density.y, 0.0, height.into()])
        * figure.layout.transform();
    let shape = |path| Shape::new(to_pixels * path, Paint::Fill, Color::BLACK);
    let (shapes, dpi) = (figure.shapes.iter().map(shape).collect(), Some(density * MM_PER_INCH));
    let drawing = Drawing { width, height, dpi, shapes, ..Drawing::default() };
    // potrace writes polylines, and many of the programs that it feeds read no splines.
    let flatten_mm = Some((FLATNESS * side).clamp(*SIZES.start(), *SIZES.end()));
    export::to_bytes(&drawing, Format::Dxf, &ExportOptions { flatten_mm, ..Default::default() })
}
