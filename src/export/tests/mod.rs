//! Files of drawings that are built here rather than traced, read back.

mod batches;
mod cutting;
mod paints;
mod short;

use kurbo::{BezPath, Vec2};

use super::{ExportOptions, Format, to_bytes};
use crate::drawing::{Color, Drawing, Paint, Shape};

/// Black shapes on a page of 1000 by 800 pixels of 0.1 mm.
fn drawing(paths: impl IntoIterator<Item = BezPath>) -> Drawing {
    let shapes =
        paths.into_iter().map(|path| Shape::new(path, Paint::Fill, Color::BLACK)).collect();
    Drawing {
        width: 1000,
        height: 800,
        dpi: Some(Vec2::splat(254.0)),
        shapes,
        ..Drawing::default()
    }
}

fn text(drawing: &Drawing, format: Format, change: impl FnOnce(&mut ExportOptions)) -> String {
    let mut options = ExportOptions::default();
    change(&mut options);
    String::from_utf8(to_bytes(drawing, format, &options).unwrap()).unwrap()
}

/// The values of an attribute, in the order of the file.
fn attributes(svg: &str, name: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(svg).unwrap();
    document.descendants().filter_map(|node| node.attribute(name).map(str::to_owned)).collect()
}

/// All path data of an SVG, as kurbo reads it.
fn read(svg: &str) -> BezPath {
    attributes(svg, "d").iter().flat_map(|data| BezPath::from_svg(data).unwrap()).collect()
}
