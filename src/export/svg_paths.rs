//! The SVG elements that hold the shapes' geometry: paths, and circles.

use kurbo::{Circle, PathEl};

use super::compact::CompactPath;
use super::page::Page;
use super::path_data::push_command;
use super::rounding::{round, round_arcs, square_arcs};
use super::text::number;
use crate::cut::arcs::ArcContour;
use crate::drawing::{Paint, Shape};
use crate::numeric::geometry::subpaths;

/// About what a segment takes: a cubic has six numbers, and a line two.
const BYTES_PER_SEGMENT: usize = 40;

/// The elements for some shapes of one paint. Each has a path of its own, but on a compact page they
/// share one, unless their pens differ or their overlap would show.
pub(super) fn elements(shapes: &[Shape], page: &Page) -> String {
    let segments: usize = shapes.iter().map(|shape| shape.path.elements().len()).sum();
    let mut out = String::with_capacity(BYTES_PER_SEGMENT * segments);
    for shapes in shapes.chunk_by(|a, b| page.is_compact && a.is_solid() && a.paint == b.paint) {
        let mut pen = String::new();
        if let Paint::Stroke { width } = shapes[0].paint {
            pen += "stroke-width=\"";
            page.push_width(&mut pen, width);
            pen += "\" ";
        }
        if !page.has_arcs {
            push_path(&mut out, &pen, page, |mut emit| {
                shapes.iter().for_each(|shape| round(&shape.path, page.rounding, &mut emit));
            });
            continue;
        }
        let mut contours: Vec<&[PathEl]> = Vec::new();
        for shape in shapes {
            // The holes of a filled shape must stay in one path with its outline.
            let may_part = shape.paint != Paint::Fill || subpaths(&shape.path).count() == 1;
            for contour in subpaths(&shape.path) {
                match may_part.then(|| square_arcs(contour, page.aspect())) {
                    Some(ArcContour::Circle { circle, .. }) => {
                        push_circle(&mut out, &pen, page, circle)
                    }
                    _ => contours.push(contour),
                }
            }
        }
        if !contours.is_empty() {
            push_path(&mut out, &pen, page, |mut emit| {
                contours.iter().for_each(|contour| {
                    round_arcs(contour, page.aspect(), page.rounding, &mut emit)
                });
            });
        }
    }
    out
}

/// Appends a path of the absolute commands that `draw` emits.
fn push_path(
    out: &mut String,
    pen: &str,
    page: &Page,
    draw: impl FnOnce(&mut dyn FnMut(char, &[i64])),
) {
    out.extend(["<path ", pen, "d=\""]);
    if page.is_compact {
        let mut data = CompactPath::default();
        draw(&mut |command, numbers| data.push(command, numbers));
        *out += &data.text;
    } else {
        draw(&mut |command, numbers| push_command(out, command, numbers));
    }
    *out += "\"/>\n";
}

/// Appends a circle that is given in square pixels. In others it is an ellipse.
fn push_circle(out: &mut String, pen: &str, page: &Page, Circle { center, radius }: Circle) {
    let aspect = page.aspect();
    let [x, y, rx, ry] = [center.x, center.y / aspect, radius, radius / aspect]
        .map(|value| number(value, page.rounding.decimals));
    *out += &if aspect == 1.0 {
        format!("<circle {pen}cx=\"{x}\" cy=\"{y}\" r=\"{rx}\"/>\n")
    } else {
        format!("<ellipse {pen}cx=\"{x}\" cy=\"{y}\" rx=\"{rx}\" ry=\"{ry}\"/>\n")
    };
}
