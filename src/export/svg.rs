//! SVG: a path for each shape, in the image's pixel coordinates.

use std::collections::HashMap;
use std::io;

use super::batches::Stream;
use super::page::{Page, groups};
use super::svg_gradients::{Definitions, opacity};
use super::svg_paths::elements;
use super::text::{hex, number};
use crate::drawing::{Paint, Shape};
use crate::output::Sink;

pub(super) fn write(page: &Page, file: &mut Sink) -> io::Result<()> {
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
    let mut gradients = Definitions::default();
    let layers = pens
        .as_ref()
        .map_or(vec![&page.shapes[..]], |pens| pens.iter().map(Vec::as_slice).collect());
    for gradient in
        layers.iter().flat_map(|shapes| groups(shapes)).flat_map(|group| &group[0].gradient)
    {
        gradients.url(gradient);
    }
    if !gradients.text.is_empty() {
        out += &format!("<defs>\n{}</defs>\n", gradients.text);
    }
    if let Some(color) = page.background.map(hex) {
        out += &format!(
            "<rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" fill=\"{color}\"/>\n"
        );
    }
    let mut stream = Stream::new(file, page.paths(&page.shapes));
    stream.text(&out)?;
    for (shapes, number) in layers.into_iter().zip(1..) {
        if pens.is_some() {
            // A plotter's software picks a layer by the number that starts its label.
            let label = format!("{number} {}", hex(shapes[0].color));
            stream
                .text(&format!("<g inkscape:groupmode=\"layer\" inkscape:label=\"{label}\">\n"))?;
        }
        write_groups(&mut stream, shapes, page, &mut gradients)?;
        if pens.is_some() {
            stream.text("</g>\n")?;
        }
    }
    stream.text("</svg>\n")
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

fn write_groups(
    stream: &mut Stream,
    shapes: &[Shape],
    page: &Page,
    gradients: &mut Definitions,
) -> io::Result<()> {
    for group in groups(shapes) {
        let (paint, share) = match &group[0].gradient {
            Some(gradient) => (gradients.url(gradient), 1.0),
            None => (hex(group[0].color), group[0].opacity),
        };
        stream.text(&match group[0].paint {
            Paint::Fill => format!("<g fill=\"{paint}\"{}>\n", opacity("fill", share)),
            Paint::Stroke { .. } => format!(
                "<g fill=\"none\" stroke=\"{paint}\"{} \
                 stroke-linecap=\"round\" stroke-linejoin=\"round\">\n",
                opacity("stroke", share)
            ),
        })?;
        // Circles are taken out of a path and go before it, so one batch must have all of that path.
        let paths = page.paths(group);
        stream.batches(&paths.batches(!page.has_arcs), |_, batch| elements(paths, batch, page))?;
        stream.text("</g>\n")?;
    }
    Ok(())
}
