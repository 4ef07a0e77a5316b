//! SVG: a path for each shape, in the image's pixel coordinates.

use std::collections::HashMap;

use rayon::prelude::*;

use super::page::{Page, groups};
use super::svg_gradients::{Definitions, opacity};
use super::svg_paths::elements;
use super::text::{hex, number};
use crate::drawing::{Paint, Shape};

/// Shapes that one thread writes at a time: enough to outweigh handing them over.
const SHAPES_PER_TASK: usize = 256;

pub(super) fn write(page: &Page) -> Vec<u8> {
    let (view, size) = (page.view, page.size());
    let [x, y, width, height] =
        [view.x0, view.y0, view.width(), view.height()].map(|value| number(value, 4));
    let mut out = String::from("<svg xmlns=\"http://www.w3.org/2000/svg\"");
    let pens = pens(&page.shapes);
    if pens.is_some() {
        out += " xmlns:inkscape=\"http://www.inkscape.org/namespaces/inkscape\"";
    }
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
    let head = out.len();
    if let Some(color) = page.background.map(hex) {
        out += &format!(
            "<rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" fill=\"{color}\"/>\n"
        );
    }
    let mut gradients = Definitions::default();
    if let Some(pens) = &pens {
        for (shapes, number) in pens.iter().zip(1..) {
            // A plotter's software picks a layer by the number that starts its label.
            let label = format!("{number} {}", hex(shapes[0].color));
            out += &format!("<g inkscape:groupmode=\"layer\" inkscape:label=\"{label}\">\n");
            push_groups(&mut out, shapes, page, &mut gradients);
            out += "</g>\n";
        }
    } else {
        push_groups(&mut out, &page.shapes, page, &mut gradients);
    }
    if !gradients.text.is_empty() {
        out.insert_str(head, &format!("<defs>\n{}</defs>\n", gradients.text));
    }
    out += "</svg>\n";
    out.into_bytes()
}

/// The shapes of each colour, if there are strokes and several colours.
fn pens(shapes: &[Shape]) -> Option<Vec<Vec<Shape>>> {
    if shapes.iter().all(|shape| shape.paint == Paint::Fill)
        || shapes.iter().all(|shape| shape.color == shapes[0].color)
    {
        return None;
    }
    let (mut pens, mut indices) = (Vec::new(), HashMap::new());
    for shape in shapes {
        let index = *indices.entry(shape.color).or_insert_with(|| {
            pens.push(Vec::new());
            pens.len() - 1
        });
        pens[index].push(shape.clone());
    }
    Some(pens)
}

fn push_groups(out: &mut String, shapes: &[Shape], page: &Page, gradients: &mut Definitions) {
    for group in groups(shapes) {
        let (paint, share) = match &group[0].gradient {
            Some(gradient) => (gradients.url(gradient), 1.0),
            None => (hex(group[0].color), group[0].opacity),
        };
        *out += &match group[0].paint {
            Paint::Fill => format!("<g fill=\"{paint}\"{}>\n", opacity("fill", share)),
            Paint::Stroke { .. } => format!(
                "<g fill=\"none\" stroke=\"{paint}\"{} \
                 stroke-linecap=\"round\" stroke-linejoin=\"round\">\n",
                opacity("stroke", share)
            ),
        };
        let parts = group.par_chunks(SHAPES_PER_TASK).map(|shapes| elements(shapes, page));
        let parts: Vec<String> = parts.collect();
        out.reserve(parts.iter().map(String::len).sum::<usize>() + "</g>\n</svg>\n".len());
        out.extend(parts);
        *out += "</g>\n";
    }
}
