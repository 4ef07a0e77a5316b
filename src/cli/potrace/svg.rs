//! SVG in the form that potrace's callers parse: a size in points, and one transformed group of paths
//! in whole, relative coordinates.

use kurbo::{PathEl, Point, Size};

use super::figure::{CREATOR, Figure, Paints, coordinates, factor};
use super::nesting;
use super::paths::{Elements, PathList};
use crate::export::hex;

/// Characters after which a line of path data is broken, so that it suits tools that read lines.
const LINE_LENGTH: usize = 70;

/// How shapes are gathered into elements.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Grouping {
    /// A path for each.
    Separate,
    /// A group for each, which also holds those inside it.
    Nested,
    /// One path for all.
    Flat,
}

pub(super) fn write(figure: &Figure, paints: Paints, grouping: Grouping, unit: f64) -> Vec<u8> {
    let (layout, Size { width, height }) = (&figure.layout, figure.layout.page);
    let (left, down) = (layout.origin.x, height - layout.origin.y);
    let turn = (layout.angle != 0.0).then(|| format!(" rotate({})", factor(-layout.angle, 2)));
    let (turn, ink) = (turn.unwrap_or_default(), hex(paints.ink));
    let [x, y] = [layout.scale.x, -layout.scale.y].map(|scale| factor(scale, 6));
    let mut out = format!(
        r#"<?xml version="1.0" standalone="no"?>
<!DOCTYPE svg PUBLIC "-//W3C//DTD SVG 20010904//EN"
 "http://www.w3.org/TR/2001/REC-SVG-20010904/DTD/svg10.dtd">
<svg version="1.0" xmlns="http://www.w3.org/2000/svg"
 width="{width:.6}pt" height="{height:.6}pt" viewBox="0 0 {width:.6} {height:.6}"
 preserveAspectRatio="xMidYMid meet">
<metadata>
Created by {CREATOR}
</metadata>
<g transform="translate({left:.6},{down:.6}){turn} scale({x},{y})"
fill="{ink}" stroke="none">
"#
    );
    let shapes = &figure.shapes;
    match grouping {
        Grouping::Nested => push_nested(&mut out, shapes, paints, unit),
        Grouping::Flat if paints.holes.is_none() => {
            push_path(&mut out, "", shapes.shapes());
        }
        _ => shapes.shapes().for_each(|shape| push_shape(&mut out, shape, paints)),
    }
    (out + "</g>\n</svg>\n").into_bytes()
}

fn push_nested(out: &mut String, shapes: &PathList, paints: Paints, unit: f64) {
    // What is left to write, from the end: a shape to open, or `None` for a group to close.
    let mut pending = Vec::new();
    let mut children = vec![Vec::new(); shapes.count()];
    for (index, parent) in nesting::parents(shapes, unit).into_iter().enumerate().rev() {
        parent.map_or(&mut pending, |parent| &mut children[parent]).push(Some(index));
    }
    // With painted holes, a shape is several paths, which have a group of their own.
    let (before, after) = if paints.holes.is_some() { ("<g>\n", "</g>\n") } else { ("", "") };
    while let Some(next) = pending.pop() {
        let Some(index) = next else {
            *out += "</g>\n";
            continue;
        };
        out.extend(["<g>\n", before]);
        push_shape(out, shapes.shape(index), paints);
        *out += after;
        pending.push(None);
        pending.append(&mut children[index]);
    }
}

fn push_shape(out: &mut String, shape: Elements, paints: Paints) {
    for (path, color) in paints.fills(shape) {
        let own = paints.holes.map(|_| format!(r#"fill="{}" stroke="none" "#, hex(color)));
        push_path(out, &own.unwrap_or_default(), [path]);
    }
}

/// Appends one element. Each of its `parts` starts at an absolute point, and goes on in steps.
fn push_path<'a>(
    out: &mut String,
    attributes: &str,
    parts: impl IntoIterator<Item = Elements<'a>>,
) {
    let mut line_start = out.len();
    out.extend(["<path ", attributes, "d=\""]);
    let data_start = out.len();
    for part in parts {
        let (mut current, mut last) = (Point::ZERO, ' ');
        for element in part.iter() {
            let command = match element {
                PathEl::MoveTo(_) if last == ' ' => 'M',
                PathEl::MoveTo(_) => 'm',
                PathEl::LineTo(_) => 'l',
                PathEl::ClosePath => 'z',
                _ => 'c',
            };
            out.extend((command == 'z').then_some(command));
            for (index, value) in coordinates(element, current).enumerate() {
                if out.len() - line_start > LINE_LENGTH {
                    out.push('\n');
                    line_start = out.len();
                } else if out.len() > data_start {
                    out.push(' ');
                }
                out.extend((index == 0 && command != last).then_some(command));
                *out += &value.to_string();
            }
            (current, last) = (element.end_point().unwrap_or(current), command);
        }
    }
    *out += "\"/>\n";
}
