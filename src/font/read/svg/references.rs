//! Measures how large and how deep an SVG file becomes once its `use` elements are expanded.

use std::collections::HashMap;

use roxmltree::{Document, Node, NodeId};

use crate::error::{Error, Result};
use crate::font::read::xml;
use crate::limits::{MAX_SELECTOR_TESTS, MAX_XML_DEPTH};

/// What an element counts for besides its attributes, in bytes: roughly its cost in memory.
const ELEMENT_BYTES: u64 = 256;

/// An element with all that it holds and uses.
#[derive(Clone, Copy, Default)]
struct Extent {
    bytes: u64,
    elements: u64,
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
    let styles = document.descendants().filter(|node| node.tag_name().name() == "style");
    let selectors =
        styles.filter_map(|node| node.text()).flat_map(|css| css.matches(['{', ',', ';']));
    if selectors.count() as u64 * extent.elements > MAX_SELECTOR_TESTS {
        return Err(Error::limit(format!(
            "style rules times elements are over the SVG style limit of {MAX_SELECTOR_TESTS}"
        )));
    }
    Ok(())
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
        let mut extent = Extent { bytes: ELEMENT_BYTES + own as u64, elements: 1, levels: 0 };
        let links = node.attributes().filter(|attribute| attribute.name() == "href");
        let ids = links.filter_map(|link| link.value().trim().strip_prefix('#')?.split(' ').next());
        let used: Vec<_> = ids.filter_map(|id| self.ids.get(id)).flatten().copied().collect();
        for part in node.children().filter(Node::is_element).chain(used) {
            let part = self.extent(part, depth + 1)?;
            extent.bytes += part.bytes;
            extent.elements += part.elements;
            extent.levels = extent.levels.max(part.levels + 1);
            xml::check_size("with its references expanded, the SVG", extent.bytes)?;
        }
        self.known.insert(node.id(), extent);
        Ok(extent)
    }
}
