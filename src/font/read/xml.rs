//! Parses XML within the limits on its size, nesting and entities.

use roxmltree::{Document, ParsingOptions};

use crate::error::{Error, Result};
use crate::limits::{
    MAX_XML_ATTRIBUTES, MAX_XML_BYTES, MAX_XML_DEPTH, MAX_XML_ENTITIES, MAX_XML_NODES,
};

pub(super) fn matches(text: &[u8]) -> bool {
    text.trim_ascii_start().starts_with(b"<")
}

pub(super) fn check_size(what: &str, bytes: u64) -> Result<()> {
    if bytes > MAX_XML_BYTES {
        let limit = MAX_XML_BYTES >> 20;
        return Err(Error::limit(format!("{what} is over the XML size limit of {limit} MiB")));
    }
    Ok(())
}

pub(super) fn too_deep() -> Error {
    Error::limit(format!("elements nest deeper than the XML nesting limit of {MAX_XML_DEPTH}"))
}

pub(super) fn parse(text: &str) -> Result<Document<'_>> {
    check_size("the file", text.len() as u64)?;
    check_markup(text)?;
    let options =
        ParsingOptions { allow_dtd: true, nodes_limit: MAX_XML_NODES, ..Default::default() };
    // The declaration must come first, yet files pasted from the web often start with a blank line.
    let trimmed = text.trim_start();
    let skipped = text[..text.len() - trimmed.len()].matches('\n').count();
    Document::parse_with_options(trimmed, options).map_err(|error| match error {
        roxmltree::Error::NodesLimitReached => {
            Error::limit(format!("the file is over the XML node limit of {MAX_XML_NODES}"))
        }
        roxmltree::Error::UnclosedRootNode | roxmltree::Error::UnexpectedEndOfStream => {
            Error::input("the XML is cut short").at_line(text.lines().count())
        }
        _ => Error::input(format!("the XML is not well formed: {error}"))
            .at_line(error.pos().row as usize + skipped),
    })
}

/// Refuses, in one pass without recursion, what would exhaust the parser's stack, memory or time.
fn check_markup(text: &str) -> Result<()> {
    let (mut depth, mut entities, mut longest_entity) = (0_usize, 0, 0);
    let mut rest = text;
    while let Some(start) = rest.find('<') {
        rest = &rest[start..];
        let here =
            |error: Error| error.at_line(text[..text.len() - rest.len()].matches('\n').count() + 1);
        let opaque = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];
        if let Some((open, close)) = opaque.iter().find(|(open, _)| rest.starts_with(open)) {
            rest = rest[open.len()..].split_once(close).map_or("", |(_, after)| after);
            continue;
        }
        let tag = tag(rest).map_err(here)?;
        if tag.starts_with("<!ENTITY") {
            entities += 1;
            longest_entity = longest_entity.max(tag.len());
            if entities > MAX_XML_ENTITIES
                || tag.contains('&') && tag.matches('&').count() > tag.matches("&#").count()
            {
                return Err(here(Error::limit(format!(
                    "the XML entity limit allows {MAX_XML_ENTITIES} entities, none within another"
                ))));
            }
        } else if tag.starts_with("</") {
            depth = depth.saturating_sub(1);
        } else if !tag.starts_with("<!") && !tag.ends_with("/>") {
            depth += 1;
            if depth > MAX_XML_DEPTH {
                return Err(here(too_deep()));
            }
        }
        rest = &rest[tag.len()..];
    }
    let references = text.matches('&').count() as u64;
    check_size("the text of its entities", references * longest_entity as u64)
}

/// The tag or declaration at the start of `text`, up to its `>` or the `[` of a DTD.
fn tag(text: &str) -> Result<&str> {
    let (mut quote, mut values) = (None, 0);
    for (index, byte) in text.bytes().enumerate().skip(1) {
        match (quote, byte) {
            // This also keeps markup out of entities, where the count of levels would miss it.
            (_, b'<') => return Err(Error::input("the XML has a '<' within a tag")),
            (None, b'>' | b'[') => return Ok(&text[..=index]),
            (None, b'"' | b'\'') => (quote, values) = (Some(byte), values + 1),
            (Some(open), _) if open == byte => quote = None,
            _ => {}
        }
        if values > MAX_XML_ATTRIBUTES {
            let cause =
                format!("an element is over the XML attribute limit of {MAX_XML_ATTRIBUTES}");
            return Err(Error::limit(cause));
        }
    }
    Ok(text)
}
