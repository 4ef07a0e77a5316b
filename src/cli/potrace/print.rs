//! PostScript and PDF, with one operator a line in whole units.
//!
//! mftrace does not interpret PostScript. It takes the lines after `0 setgray`, knows only `moveto`,
//! `rlineto` and `rcurveto` for drawing, and reads their numbers without the scale.

use kurbo::{PathEl, Point, Size};
use pdf_writer::{Filter, Pdf, Rect, Ref, TextStr};

use super::figure::{CREATOR, Figure, Paints, coordinates, factor};
use super::filters::{self, Packing};
use super::paths::Elements;
use crate::drawing::Color;
use crate::error::Result;
use crate::export::push_channels;
use crate::output::PRODUCER;

/// Points by which a side may pass a whole number through rounding alone.
const WHOLE_POINT: f64 = 1e-6;

/// What a language calls its operators.
struct Language {
    start: &'static str,
    line: &'static str,
    curve: &'static str,
    close: &'static str,
    fill: &'static str,
    grey: &'static str,
    rgb: &'static str,
    /// Whether lines and curves are measured from their own start.
    is_relative: bool,
}

const POSTSCRIPT: Language = Language {
    start: "moveto",
    line: "rlineto",
    curve: "rcurveto",
    close: "closepath",
    fill: "fill",
    grey: "setgray",
    rgb: "setrgbcolor",
    is_relative: true,
};

const PDF: Language = Language {
    start: "m",
    line: "l",
    curve: "c",
    close: "h",
    fill: "f",
    grey: "g",
    rgb: "rg",
    is_relative: false,
};

pub(super) fn eps(figure: &Figure, paints: Paints, packing: Packing) -> Result<Vec<u8>> {
    let (size @ Size { width, height }, page) =
        (figure.layout.page, page(figure, paints, packing)?);
    let header = header(" EPSF-3.0", size, packing);
    let file = format!(
        "{header}%%HiResBoundingBox: 0 0 {width:.6} {height:.6}\n%%Pages: 1\n%%EndComments\n\
         %%Page: 1 1\n{page}%%EOF\n"
    );
    Ok(file.into_bytes())
}

/// There is at least one figure, and all have one size of page.
pub(super) fn postscript(figures: &[Figure], paints: Paints, packing: Packing) -> Result<Vec<u8>> {
    let mut out = header("", figures[0].layout.page, packing);
    out += &format!("%%Pages: {}\n%%EndComments\n", figures.len());
    for (figure, count) in figures.iter().zip(1..) {
        out += &format!("%%Page: {count} {count}\n{}showpage\n", page(figure, paints, packing)?);
    }
    Ok((out + "%%Trailer\n%%EOF\n").into_bytes())
}

fn header(kind: &str, size: Size, packing: Packing) -> String {
    let level = if packing == Packing::Level3 { 3 } else { 2 };
    let [width, height] = [size.width, size.height].map(|side| (side - WHOLE_POINT).ceil());
    format!(
        "%!PS-Adobe-3.0{kind}\n%%Creator: {CREATOR}\n%%LanguageLevel: {level}\n\
         %%BoundingBox: 0 0 {width} {height}\n"
    )
}

fn page(figure: &Figure, paints: Paints, packing: Packing) -> Result<String> {
    let (layout, mut out) = (&figure.layout, String::new());
    if layout.origin.hypot() > WHOLE_POINT {
        out += &format!("{:.6} {:.6} translate\n", layout.origin.x, layout.origin.y);
    }
    if layout.angle != 0.0 {
        out += &format!("{} rotate\n", factor(layout.angle, 2));
    }
    out += &format!("{} {} scale\n", factor(layout.scale.x, 6), factor(layout.scale.y, 6));
    POSTSCRIPT.paint(&mut out, figure, paints);
    Ok(format!("save\n{}restore\n", filters::packed(out, packing)?))
}

pub(super) fn pdf(figures: &[Figure], paints: Paints, packing: Packing) -> Result<Vec<u8>> {
    let (mut pdf, mut next) = (Pdf::new(), Ref::new(1));
    let (tree, mut pages) = (next.bump(), Vec::new());
    for figure in figures {
        let matrix = figure.layout.transform().as_coeffs().map(|value| factor(value, 6));
        let mut content = matrix.join(" ") + " cm\n";
        PDF.paint(&mut content, figure, paints);
        let (page, stream) = (next.bump(), next.bump());
        if packing == Packing::Clear {
            pdf.stream(stream, content.as_bytes());
        } else {
            pdf.stream(stream, &filters::deflated(&content)?).filter(Filter::FlateDecode);
        }
        let Size { width, height } = figure.layout.page;
        let media = Rect::new(0.0, 0.0, width as f32, height as f32);
        pdf.page(page).parent(tree).media_box(media).contents(stream).resources();
        pages.push(page);
    }
    pdf.set_version(1, 3);
    pdf.pages(tree).count(pages.len() as i32).kids(pages);
    pdf.catalog(next.bump()).pages(tree);
    pdf.document_info(next.bump()).creator(TextStr(CREATOR)).producer(TextStr(PRODUCER));
    Ok(pdf.finish())
}

impl Language {
    fn paint(&self, out: &mut String, figure: &Figure, paints: Paints) {
        let mut current = paints.ink;
        self.set_color(out, current);
        for (path, color) in figure.shapes.shapes().flat_map(|shape| paints.fills(shape)) {
            if std::mem::replace(&mut current, color) != color {
                self.set_color(out, color);
            }
            self.draw(out, path);
            out.extend([self.fill, "\n"]);
        }
    }

    fn draw(&self, out: &mut String, path: Elements) {
        let mut origin = Point::ZERO;
        for element in path.iter() {
            let operator = match element {
                PathEl::MoveTo(_) => self.start,
                PathEl::LineTo(_) => self.line,
                PathEl::ClosePath => self.close,
                _ => self.curve,
            };
            out.extend(coordinates(element, origin).map(|value| format!("{value} ")));
            out.extend([operator, "\n"]);
            origin = element.end_point().filter(|_| self.is_relative).unwrap_or_default();
        }
    }

    fn set_color(&self, out: &mut String, color: Color) {
        let is_grey = push_channels(out, color);
        out.extend([if is_grey { self.grey } else { self.rgb }, "\n"]);
    }
}
