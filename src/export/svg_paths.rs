//! The SVG elements that hold the shapes' geometry: paths, and circles.

use kurbo::Circle;

use super::batches::{Batch, Part, Paths, RUN};
use super::compact::CompactPath;
use super::page::Page;
use super::path_data::push_command;
use super::rounding::{round, round_arcs, square_arcs};
use super::text::number;
use crate::cut::arcs::ArcContour;
use crate::drawing::Paint;
use crate::numeric::geometry::subpaths;

/// About what a segment takes: a cubic has six numbers, and a line two.
const BYTES_PER_SEGMENT: usize = 40;

/// The elements for a batch of shapes of one paint. Each has a path of its own, but on a compact page
/// they share one, unless their pens differ or their overlap would show. A path may start in an earlier
/// batch and end in a later one.
pub(super) fn elements(paths: Paths, batch: &Batch, page: &Page) -> String {
    let joins_last = |index: usize| {
        page.is_compact && !index.is_multiple_of(RUN) && index < paths.count() && {
            let [before, own] = [index - 1, index].map(|index| paths.shape(index));
            before.is_solid() && before.paint == own.paint
        }
    };
    let mut compact = CompactPath::default();
    if page.is_compact {
        // Relative commands go on from where the batch before has left off.
        let first = (0..=batch.shapes.start).rfind(|&index| !joins_last(index)).unwrap_or(0);
        if let Some(contour) = paths.contour_before(batch, first) {
            let mut text = String::new();
            round(&contour, page.rounding, &mut |command, numbers| {
                compact.push(&mut text, command, numbers)
            });
        }
    }
    let mut out = String::with_capacity(BYTES_PER_SEGMENT * batch.elements());
    let (mut pen, mut circles) = (String::new(), String::new());
    // Where the path's element and its data start, if that is in this batch.
    let mut opened = None;
    paths.each_part(batch, |Part { index, shape, path, starts, ends }| {
        if starts && !joins_last(index) {
            pen.clear();
            if let Paint::Stroke { width } = shape.paint {
                pen += "stroke-width=\"";
                page.push_width(&mut pen, width);
                pen += "\" ";
            }
            let element = out.len();
            out.extend(["<path ", &pen, "d=\""]);
            opened = Some([element, out.len()]);
            compact.restart();
        }
        let mut emit = |command, numbers: &[i64]| match page.is_compact {
            true => compact.push(&mut out, command, numbers),
            false => push_command(&mut out, command, numbers),
        };
        if page.has_arcs {
            // The holes of a filled shape must stay in one path with its outline.
            let may_part = shape.paint != Paint::Fill || subpaths(path).count() == 1;
            for contour in subpaths(path) {
                match may_part.then(|| square_arcs(contour, page.aspect())) {
                    Some(ArcContour::Circle { circle, .. }) => {
                        push_circle(&mut circles, &pen, page, circle)
                    }
                    _ => round_arcs(contour, page.aspect(), page.rounding, &mut emit),
                }
            }
        } else {
            round(path, page.rounding, &mut emit);
        }
        if ends && !joins_last(index + 1) {
            match opened {
                Some([element, data]) if page.has_arcs && out.len() == data => {
                    out.truncate(element)
                }
                _ => out += "\"/>\n",
            }
            if let Some([element, _]) = opened.filter(|_| !circles.is_empty()) {
                out.insert_str(element, &std::mem::take(&mut circles));
            }
        }
    });
    out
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
