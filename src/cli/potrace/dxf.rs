//! DXF with a drawing unit for each unit of the page, through the library's writer.

use kurbo::{Affine, BezPath, Vec2};

use super::figure::Figure;
use super::paths::Elements;
use crate::drawing::{Color, Drawing, Paint, Shape};
use crate::error::Result;
use crate::export::{self, ExportOptions, Format, SIZES};
use crate::numeric::units::MM_PER_INCH;

/// Pixels by which the arcs may stray from their curves: well inside the fit's own error.
const ARC_TOLERANCE: f64 = 0.1;

pub(super) fn write(figure: &Figure) -> Result<Vec<u8>> {
    // The writer's page is a whole number of pixels, so the page is cut into about those of the image.
    let (page, scale) = (figure.layout.page, figure.layout.scale);
    let side = scale.x.abs().min(scale.y.abs());
    let [width, height] = [page.width, page.height].map(|length| (length / side).ceil() as u32);
    let density = Vec2::new(f64::from(width) / page.width, f64::from(height) / page.height);
    let to_pixels = Affine::new([density.x, 0.0, 0.0, -density.y, 0.0, height.into()])
        * figure.layout.transform();
    let shape = |path: Elements| {
        Shape::new(to_pixels * BezPath::from_iter(path.iter()), Paint::Fill, Color::BLACK)
    };
    let (shapes, dpi) = (figure.shapes.shapes().map(shape).collect(), Some(density * MM_PER_INCH));
    let drawing = Drawing { width, height, dpi, shapes, ..Drawing::default() };
    // potrace writes polylines with arcs, and many of the programs that it feeds read no splines.
    let arc_tolerance_mm = Some((ARC_TOLERANCE * side).clamp(*SIZES.start(), *SIZES.end()));
    let options = ExportOptions { arcs: true, arc_tolerance_mm, ..ExportOptions::default() };
    export::to_bytes(&drawing, Format::Dxf, &options)
}
