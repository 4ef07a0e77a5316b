//! Puts the entries, the style and the scripts into one page.

use base64::{Engine, engine::general_purpose::STANDARD as BASE64};
use serde_json::{Value, json};

use super::entry::{ProofEntry, script_safe};
use crate::export::escape_xml;

/// Entries are parsed in blocks of about this many bytes, far below a browser's longest string.
const BLOCK_BYTES: usize = 4 << 20;

const STYLE: &str = concat!(include_str!("viewer.css"), include_str!("page.css"));
const BODY: &str = include_str!("page.html");
const SCRIPTS: [&str; 6] = [
    include_str!("entry.js"),
    include_str!("impressions.js"),
    include_str!("viewer.js"),
    include_str!("specimen.js"),
    include_str!("sheet.js"),
    include_str!("main.js"),
];

/// The parts of the body that the web page has too, each with the comment that stands in its place.
const PARTS: [(&str, &str); 2] = [
    ("<!-- stage.html -->", include_str!("stage.html")),
    ("<!-- switches.html -->", include_str!("switches.html")),
];

/// The page for traced images. One image opens at once, and several as a contact sheet.
pub(crate) fn image_page(title: &str, entries: Vec<ProofEntry>) -> String {
    page(title, &Value::Null, entries)
}

/// The page for a font: a contact sheet, and a box to type in. `font` is TTF, OTF or WOFF2.
pub(crate) fn font_page(
    family: &str,
    font: &[u8],
    pixels_per_em: f64,
    entries: Vec<ProofEntry>,
) -> String {
    page(family, &json!({ "bytes": BASE64.encode(font), "size": pixels_per_em }), entries)
}

fn page(title: &str, font: &Value, entries: Vec<ProofEntry>) -> String {
    let about = script_safe(&json!({ "title": title, "font": font }));
    let body = PARTS.iter().fold(BODY.to_owned(), |body, (place, part)| body.replace(place, part));
    let mut html = format!(
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <link rel=\"icon\" href=\"data:,\">\n\
         <title>{} – proof</title>\n<style>\n{STYLE}</style>\n{body}\
         <script type=\"application/json\" id=\"about\">{about}</script>\n",
        escape_xml(title)
    );
    let mut entries = entries.into_iter().peekable();
    while let Some(first) = entries.next() {
        let end = html.len() + BLOCK_BYTES;
        html += "<script type=\"application/json\" class=\"entries\">[";
        html += &first.0;
        while let Some(entry) = entries.next_if(|_| html.len() < end) {
            html += ",\n";
            html += &entry.0;
        }
        html += "]</script>\n";
    }
    html += &format!("<script>\n\"use strict\";\n{}</script>\n</html>\n", SCRIPTS.concat());
    html
}
