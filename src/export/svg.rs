//! SVG: a path for each shape, in the image's pixel coordinates.

use rayon::prelude::*;

use super::page::Page;
use super::path_data::push_path_data;
use super::text::{hex, number, push_number};
use crate::drawing::{Paint, Shape};

/// Shapes that one thread writes at a time: enough to outweigh handing them over.
const SHAPES_PER_TASK: usize = 256;

pub(super) fn write(page: &Page) -> Vec<u8> {
    let (view, size) = (page.view, page.size());
    let [x, y, width, height] =
        [view.x0, view.y0, view.width(), view.height()].map(|value| number(value, 4));
    let mut out = String::from("<svg xmlns=\"http://www.w3.org/2000/svg\"");
    if page.measured {
        let [width, height] = [size.width, size.height].map(|value| number(value, 5));
        out += &format!(" width=\"{width}mm\" height=\"{height}mm\"");
    } else {
        out += &format!(" width=\"{width}\" height=\"{height}\"");
    }
    out += &format!(" viewBox=\"{x} {y} {width} {height}\"");
    if page.pixel.x != page.pixel.y {
        out += " preserveAspectRatio=\"none\"";
    }
    out += ">\n";
    if let Some(color) = page.background.map(hex) {
        out += &format!(
            "<rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" fill=\"{color}\"/>\n"
        );
    }
    for group in page.groups() {
        let color = hex(group[0].color);
        out += &match group[0].paint {
            Paint::Fill => format!("<g fill=\"{color}\">\n"),
            Paint::Stroke { .. } => format!(
                "<g fill=\"none\" stroke=\"{color}\" \
                 stroke-linecap=\"round\" stroke-linejoin=\"round\">\n"
            ),
        };
        let parts = group.par_chunks(SHAPES_PER_TASK).map(|shapes| paths(shapes, page.decimals));
        let parts: Vec<String> = parts.collect();
        out.reserve(parts.iter().map(String::len).sum::<usize>() + "</g>\n</svg>\n".len());
        out.extend(parts);
        out += "</g>\n";
    }
    out += "</svg>\n";
    out.into_bytes()
}

fn paths(shapes: &[Shape], decimals: u32) -> String {
    /// About what a segment takes: a cubic has six numbers, and a line two.
    const BYTES_PER_SEGMENT: usize = 40;
    let segments: usize = shapes.iter().map(|shape| shape.path.elements().len()).sum();
    let mut out = String::with_capacity(BYTES_PER_SEGMENT * segments);
    for shape in shapes {
        out += "<path ";
        if let Paint::Stroke { width } = shape.paint {
            out += "stroke-width=\"";
            push_number(&mut out, width, 2);
            out += "\" ";
        }
        out += "d=\"";
        push_path_data(&mut out, &shape.path, decimals);
        out += "\"/>\n";
    }
    out
}
