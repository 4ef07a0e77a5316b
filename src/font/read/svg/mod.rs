//! An SVG file as a glyph: the area that it paints dark, on a page as wide as the advance.

mod cost;
mod paint;

use kurbo::Affine;
use usvg::{ImageHrefResolver, Resolvers};

use super::draft::check_metric;
use super::{text, xml};
use crate::error::{Error, Result};
use crate::font::model::{Glyph, Picture};
use crate::limits::MAX_XML_DEPTH;

/// Elements that do not become outlines. They are cut out unread, as some of them can name other
/// files, and some can multiply each other without bound.
const IGNORED: [&str; 7] = ["text", "image", "filter", "clipPath", "mask", "pattern", "marker"];

/// Without this rule, a shape whose filter was cut out would not be drawn at all.
const NO_FILTERS: &str = "* { filter: none !important }";

/// The glyph, and whether all that the file shows is in it.
pub(super) fn read(text: &[u8]) -> Result<(Glyph, bool)> {
    xml::check_size("the file", text.len() as u64)?;
    let text = text::decode(text);
    let document = xml::parse(&text)?;
    let plain = without_ignored(&document);
    let document = plain.as_deref().map_or(Ok(document), xml::parse)?;
    cost::check(&document)?;

    let options = usvg::Options {
        max_depth: 2 * MAX_XML_DEPTH as u32,
        style_sheet: Some(NO_FILTERS.into()),
        ..Default::default()
    };
    let image_href = ImageHrefResolver {
        resolve_data: Box::new(|_, _, _, _| None),
        resolve_string: Box::new(|_, _, _| None),
    };
    let tree = usvg::Tree::from_xmltree(&document, &options, &Resolvers { image_href })
        .map_err(|error| Error::input(format!("not a usable SVG file: {error}")))?;
    let (width, height) = (f64::from(tree.size().width()), f64::from(tree.size().height()));
    check_metric("width", width)?;
    check_metric("height", height)?;

    // The page's bottom edge lies on y = 0, also if its height is not whole.
    let top = (height - 1e-3).ceil().max(1.0);
    let path = Affine::translate((0.0, top - height)) * paint::ink(tree.root())?;
    let glyph = Glyph::new(Picture::Vector(path), 0, top as i32, width);
    Ok((glyph, plain.is_none()))
}

/// The document's text without the ignored elements, if it has any.
fn without_ignored(document: &roxmltree::Document) -> Option<String> {
    let (text, mut plain, mut done) = (document.input_text(), String::new(), 0);
    for node in document.descendants().filter(|node| IGNORED.contains(&node.tag_name().name())) {
        if node.range().start >= done {
            plain += &text[done..node.range().start];
            done = node.range().end;
        }
    }
    (done > 0).then(|| plain + &text[done..])
}
