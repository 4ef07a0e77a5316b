//! Refuses an SVG file that would cost too much once its references, styles and arcs are expanded.

use std::collections::HashMap;

use roxmltree::{Document, Node, NodeId};
use svgtypes::{Length, NumberListParser, PathParser, PathSegment};

use super::paint::check_segments;
use crate::error::{Error, Result};
use crate::font::read::xml;
use crate::limits::{MAX_ARC_RADIUS, MAX_GLYPH_SEGMENTS, MAX_STYLE_STEPS, MAX_XML_DEPTH};

/// What an element counts for besides its attributes, in bytes: roughly its cost in memory.
const ELEMENT_BYTES: u64 = 256;

/// An element with all that it holds and uses.
#[derive(Clone, Copy, Default)]
struct Extent {
    bytes: u64,
    elements: u64,
    segments: usize,
    levels: usize,
}

struct Walk<'a, 'text> {
    ids: HashMap<&'a str, Vec<Node<'a, 'text>>>,
    known: HashMap<NodeId, Extent>,
}

pub(super) fn check(document: &Document) -> Result<()> {
    let mut walk = Walk { ids: HashMap::new(), known: HashMap::new() };
    for node in document.descendants() {
        for id in node.attributes().filter(|attribute| attribute.name() == "id") {
            walk.ids.entry(id.value()).or_default().push(node);
        }
    }
    let extent = walk.extent(document.root_element(), 0)?;
    let per_element = document.descendants().map(|node| style_steps(node, extent.levels));
    if per_element.fold(0, u64::saturating_add).saturating_mul(extent.elements) > MAX_STYLE_STEPS {
        return Err(Error::limit(format!(
            "styles times elements are over the SVG style limit of {MAX_STYLE_STEPS} steps"
        )));
    }
    Ok(())
}

/// The most work that a node can cause for each other element: its rules are matched against the
/// element, and its stops or dashes are copied to it.
fn style_steps(node: Node, levels: usize) -> u64 {
    let css = node.is_text() && node.parent().is_some_and(|up| up.tag_name().name() == "style");
    let rules = node.text().filter(|_| css).into_iter().flat_map(|css| css.split(['{', ',', ';']));
    let matching = rules.map(|rule| {
        let words = rule.trim().split(|c: char| c.is_whitespace() || c == '*').count();
        // Each part of a selector but the last may try every ancestor, and no set of them twice.
        let choices = (levels as u64).saturating_pow(words as u32 - 1);
        choices.min(2_u64.saturating_pow(levels as u32)).saturating_add(words as u64)
    });
    let dashes = node.attributes().filter(|attribute| {
        attribute.name() == "stroke-dasharray" || attribute.value().contains("dasharray")
    });
    let dashes = dashes.map(|attribute| attribute.value().matches([' ', ',']).count() as u64);
    matching.chain(dashes).fold(u64::from(node.tag_name().name() == "stop"), u64::saturating_add)
}

/// The segments of an element's own path, counted no further than the limit.
fn segments(node: Node) -> Result<usize> {
    let data = node.attribute("d").unwrap_or_default();
    let (mut count, mut has_arc, mut reach) = (0, false, 0.0_f64);
    for segment in PathParser::from(data).map_while(|s| s.ok()).take(MAX_GLYPH_SEGMENTS + 1) {
        use PathSegment as S;
        count += 1;
        let (x, y) = match segment {
            S::EllipticalArc { rx, ry, x, y, .. } => {
                has_arc = true;
                (x.abs().max(rx.abs()), y.abs().max(ry.abs()))
            }
            S::MoveTo { x, y, .. }
            | S::LineTo { x, y, .. }
            | S::CurveTo { x, y, .. }
            | S::SmoothCurveTo { x, y, .. }
            | S::Quadratic { x, y, .. }
            | S::SmoothQuadratic { x, y, .. } => (x, y),
            S::HorizontalLineTo { x, .. } => (x, 0.0),
            S::VerticalLineTo { y, .. } => (0.0, y),
            S::ClosePath { .. } => (0.0, 0.0),
        };
        reach = reach.max(x.abs()).max(y.abs());
    }
    let radii = ["r", "rx", "ry"].into_iter().filter_map(|name| node.attribute(name));
    let radii = radii.filter_map(|text| text.parse::<Length>().ok()).map(|r| r.number.abs());
    if radii.chain(has_arc.then_some(reach)).any(|radius| radius > MAX_ARC_RADIUS) {
        return Err(Error::limit(format!(
            "an arc is over the SVG radius limit of {MAX_ARC_RADIUS:e}"
        )));
    }
    let points = NumberListParser::from(node.attribute("points").unwrap_or_default());
    Ok(count + points.map_while(|n| n.ok()).take(2 * MAX_GLYPH_SEGMENTS + 2).count() / 2)
}

impl<'a, 'text> Walk<'a, 'text> {
    fn extent(&mut self, node: Node<'a, 'text>, depth: usize) -> Result<Extent> {
        let known = self.known.get(&node.id()).copied();
        // An element that uses itself ends here too.
        if depth + known.map_or(0, |extent| extent.levels) > MAX_XML_DEPTH {
            return Err(xml::too_deep());
        } else if let Some(extent) = known {
            return Ok(extent);
        }
        let own: usize = node.attributes().map(|attribute| attribute.value().len()).sum();
        let mut extent = Extent {
            bytes: ELEMENT_BYTES + own as u64,
            elements: 1,
            segments: segments(node)?,
            levels: 0,
        };
        check_segments(extent.segments)?;
        let links = node.attributes().filter(|attribute| attribute.name() == "href");
        let ids = links.filter_map(|link| link.value().trim().strip_prefix('#')?.split(' ').next());
        let used: Vec<_> = ids.filter_map(|id| self.ids.get(id)).flatten().copied().collect();
        for part in node.children().filter(Node::is_element).chain(used) {
            let part = self.extent(part, depth + 1)?;
            extent.bytes += part.bytes;
            extent.elements += part.elements;
            extent.segments += part.segments;
            check_segments(extent.segments)?;
            extent.levels = extent.levels.max(part.levels + 1);
            xml::check_size("with its references expanded, the SVG", extent.bytes)?;
        }
        self.known.insert(node.id(), extent);
        Ok(extent)
    }
}
