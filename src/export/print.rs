//! PDF and EPS, which share one page description: EPS defines PDF's operators in its prologue.

use std::io;

use kurbo::{Affine, Size};

use super::batches::{Batch, Part, Stream};
use super::page::{Page, groups};
use super::path_data::push_operators;
use super::text::{number, push_number};
use crate::drawing::{Color, Paint, Shape};
use crate::numeric::units::{MM_PER_INCH, POINTS_PER_INCH};
use crate::output::Sink;

const POINTS_PER_MM: f64 = POINTS_PER_INCH / MM_PER_INCH;

/// PDF's operators, as far as [`describe`] uses them, in PostScript Level 2.
const PROLOGUE: &str = "\
/m /moveto load def /l /lineto load def /c /curveto load def /h /closepath load def
/f /fill load def /S /stroke load def /w /setlinewidth load def
/J /setlinecap load def /j /setlinejoin load def
/g /setgray load def /G /setgray load def /rg /setrgbcolor load def /RG /setrgbcolor load def
/cm {6 array astore concat} bind def
";

pub(super) fn eps(page: &Page, out: &mut Sink) -> io::Result<()> {
    let size = size_in_points(page);
    let [width, height] = [size.width, size.height].map(|side| number(side, 4));
    // A side that is whole but for rounding must not gain a point.
    let [columns, rows] = [size.width, size.height].map(|side| (side - 1e-4).ceil().max(1.0));
    write!(
        out,
        "%!PS-Adobe-3.0 EPSF-3.0\n%%Creator: punchcut\n%%LanguageLevel: 2\n\
         %%BoundingBox: 0 0 {columns} {rows}\n%%HiResBoundingBox: 0 0 {width} {height}\n\
         %%Pages: 1\n%%EndComments\n%%Page: 1 1\nsave 16 dict begin\n{PROLOGUE}"
    )?;
    describe(out, page, |_| String::new())?;
    out.write_all(b"end restore showpage\n%%EOF\n")
}

pub(super) fn size_in_points(page: &Page) -> Size {
    page.size() * POINTS_PER_MM
}

/// From pixels to points from the page's bottom left corner.
pub(super) fn to_points(page: &Page) -> Affine {
    Affine::scale(POINTS_PER_MM) * page.to_millimetres()
}

/// Writes the operators that paint the page. `select` gives those that set the opacity and the
/// gradient of a group of shapes, which only a page for PDF has.
pub(super) fn describe(
    file: &mut Sink,
    page: &Page,
    mut select: impl FnMut(&[Shape]) -> String,
) -> io::Result<()> {
    let (mut stream, out) = (Stream::new(file, page.paths(&page.shapes)), &mut String::new());
    if let Some(color) = page.background {
        let size = size_in_points(page);
        let [width, height] = [size.width, size.height].map(|side| number(side, 4));
        push_color(out, color, false);
        *out += &format!("0 0 m {width} 0 l {width} {height} l 0 {height} l h f\n");
    }
    // The scale multiplies every coordinate, so it needs more decimals than they do.
    for value in to_points(page).as_coeffs() {
        *out += &format!("{} ", (value * 1e10).round() / 1e10 + 0.0);
    }
    *out += "cm\n1 J 1 j\n";
    for group in groups(&page.shapes) {
        push_color(out, group[0].color, group[0].paint != Paint::Fill);
        if !group[0].is_solid() {
            *out += &format!("q\n{}", select(group));
        }
        stream.text(&std::mem::take(out))?;
        let paths = page.paths(group);
        let operators = |_, batch: &Batch| {
            let mut out = String::new();
            paths.each_part(batch, |Part { shape, path, starts, ends, .. }| {
                if starts && ends && path.is_empty() {
                    return;
                }
                if let (Paint::Stroke { width }, true) = (shape.paint, starts) {
                    page.push_width(&mut out, width);
                    out += " w\n";
                }
                push_operators(&mut out, path, page.rounding);
                if ends {
                    out += if shape.paint == Paint::Fill { "f\n" } else { "S\n" };
                }
            });
            out
        };
        stream.batches(&paths.batches(true), operators)?;
        if !group[0].is_solid() {
            *out += "Q\n";
        }
    }
    stream.text(out)
}

/// Appends the operands that set a colour, and says whether that is one grey level. A grey is set as
/// one, so that it prints in black ink alone.
pub(crate) fn push_channels(out: &mut String, Color { r, g, b }: Color) -> bool {
    let is_grey = r == g && g == b;
    for &channel in &[r, g, b][..if is_grey { 1 } else { 3 }] {
        // Rounded up, so that a reader that truncates gets the same byte as one that rounds.
        push_number(out, (f64::from(channel) / 255.0 * 1e4).ceil() / 1e4, 4);
        out.push(' ');
    }
    is_grey
}

/// Sets the colour of fills or strokes.
fn push_color(out: &mut String, color: Color, stroke: bool) {
    let is_grey = push_channels(out, color);
    *out += match (is_grey, stroke) {
        (true, false) => "g\n",
        (true, true) => "G\n",
        (false, false) => "rg\n",
        (false, true) => "RG\n",
    };
}
