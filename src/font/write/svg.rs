//! A folder with an SVG file for each glyph.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use kurbo::{Affine, Rect};

use super::Face;
use super::glyph::FaceGlyph;
use crate::error::Result;
use crate::export::{number, push_path_data};
use crate::font::charset::unicode_name;
use crate::output::{self, Existing};

/// Decimals of a pixel: finer than a font unit.
const DECIMALS: u32 = 3;

pub(super) fn save(face: &Face, path: &Path) -> Result<()> {
    output::write_folder(path, Existing::Keep, |folder| {
        let mut taken = HashSet::new();
        for glyph in &face.glyphs[1..] {
            // `A.svg` and `a.svg` would be one file on Windows and macOS.
            let name = match glyph.chars.iter().min() {
                Some(&c) => PathBuf::from(unicode_name(c) + ".svg"),
                None => norad::user_name_to_file_name(&glyph.name, "", ".svg", |name| {
                    !taken.contains(name)
                }),
            };
            taken.insert(name.to_string_lossy().to_lowercase());
            std::fs::write(folder.join(name), document(face, glyph))
                .map_err(|error| output::cannot_write(path, error))?;
        }
        Ok(())
    })
}

/// A glyph in the source's pixels. The page is its advance by the height of a line, with the
/// origin at the top left, and grows to hold ink that reaches outside.
fn document(face: &Face, glyph: &FaceGlyph) -> String {
    let (scale, metrics) = (1.0 / f64::from(face.unit), &face.metrics);
    let ascent = f64::from(metrics.ascender) * scale;
    let outline = Affine::new([scale, 0.0, 0.0, -scale, 0.0, ascent]) * glyph.outline.path();
    let height = ascent - f64::from(metrics.descender) * scale;
    let width = f64::from(glyph.advance) * scale;
    let page = Rect::new(0.0, 0.0, width.max(1.0), height.max(1.0)).union(outline.control_box());
    let [x, y, width, height] =
        [page.x0, page.y0, page.width(), page.height()].map(|value| number(value, DECIMALS));
    let mut text = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"{x} {y} {width} {height}\">\n"
    );
    if !outline.is_empty() {
        text.push_str("<path d=\"");
        push_path_data(&mut text, &outline, DECIMALS);
        text.push_str("\"/>\n");
    }
    text + "</svg>\n"
}
