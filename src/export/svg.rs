//! SVG: a path for each shape, in the image's pixel coordinates.

use super::page::Page;
use super::path_data::push_path_data;
use super::text::{hex, number, push_number};
use crate::drawing::Paint;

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
        for shape in group {
            out += "<path ";
            if let Paint::Stroke { width } = shape.paint {
                out += "stroke-width=\"";
                push_number(&mut out, width, 2);
                out += "\" ";
            }
            out += "d=\"";
            push_path_data(&mut out, &shape.path, page.decimals);
            out += "\"/>\n";
        }
        out += "</g>\n";
    }
    out += "</svg>\n";
    out.into_bytes()
}
