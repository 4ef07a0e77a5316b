//! The proof page: one HTML file that shows outlines over their bitmaps, and needs no network.
//!
//! All that comes from the user reaches the page as JSON, which its scripts show as text.

mod entry;
mod html;
mod likeness;
mod picture;

use std::fmt;

pub(crate) use entry::{Printed, ProofEntry};
pub(crate) use html::{font_page, image_page};

use super::{ExportOptions, Format, Page};
use crate::drawing::Drawing;
use crate::error::Result;
use crate::image::Image;
use crate::options::TraceOptions;
use crate::trace::built;

/// A web page on which to check traces: each outline over its bitmap, with its nodes and differences.
/// It needs the feature `proof`, which is on by default.
///
/// ```
/// use punchcut::export::{ExportOptions, Proof};
/// use punchcut::{Image, TraceOptions};
///
/// let image = Image::open("samples/glyph.png")?;
/// let mut proof = Proof::new("Letters", 1);
/// let drawing = proof.trace("R", &image, &TraceOptions::default(), &ExportOptions::default())?;
/// assert_eq!(drawing.shapes.len(), 1);
/// assert!(proof.into_html().starts_with("<!doctype html>"));
/// # Ok::<(), punchcut::Error>(())
/// ```
pub struct Proof {
    title: String,
    count: usize,
    entries: Vec<ProofEntry>,
}

impl Proof {
    /// A page for about `count` images. Their bitmaps share 96 MiB, and are reduced to fit.
    pub fn new(title: &str, count: usize) -> Self {
        Self { title: title.to_owned(), count, entries: Vec::new() }
    }

    /// Traces an image as [`trace`](crate::trace()) does, and adds it as `export` would write it. The page
    /// shows the ink that was found and the marks that were dropped, which a drawing does not keep.
    ///
    /// # Errors
    ///
    /// As for [`trace`](crate::trace()) and [`to_bytes`](super::to_bytes).
    pub fn trace(
        &mut self,
        name: &str,
        image: &Image,
        options: &TraceOptions,
        export: &ExportOptions,
    ) -> Result<Drawing> {
        let traced = built(image, options)?;
        let page = Page::painted(&traced.drawing, None, Format::Svg, export)?;
        self.entries.push(ProofEntry::image(name, &traced, &page, self.count));
        Ok(traced.drawing)
    }

    /// The page. One image opens at once, and several as a contact sheet.
    pub fn into_html(self) -> String {
        image_page(&self.title, self.entries)
    }
}

impl fmt::Debug for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Proof").field("title", &self.title).finish_non_exhaustive()
    }
}
