//! What a glyph that was traced while it was read came from. The proof page shows it.

use std::path::PathBuf;

use kurbo::Affine;

use crate::image::Image;
use crate::ink::Ink;

/// The pixels behind one outline.
#[derive(Clone, Debug)]
pub(crate) struct Evidence {
    /// What the outline was fitted to.
    pub ink: Ink,
    /// From the coordinates of the glyph's picture to the pixels of `ink`.
    pub to_ink: Affine,
    /// The mean and the largest distance from the outline to the ink's edge, in the font's pixels.
    pub errors: (f64, f64),
    /// What `ink` is the mean of, if the glyph is from a printed page.
    pub impressions: Option<Impressions>,
}

/// The prints of one character.
#[derive(Clone, Debug)]
pub(crate) struct Impressions {
    /// How many count towards its glyph.
    pub kept: usize,
    /// How many do not.
    pub damaged: usize,
    /// Some of both, the worst first.
    pub shown: Vec<Shown>,
}

#[derive(Clone, Debug)]
pub(crate) struct Shown {
    /// Its coverage, in the pixels of the mean.
    pub levels: Vec<u8>,
    /// How far it is from the mean, over how far an ordinary impression is.
    pub excess: f32,
    pub is_kept: bool,
}

/// A page that a font was made from.
#[derive(Clone, Debug)]
pub(crate) struct PrintedPage {
    pub name: PathBuf,
    pub picture: Image,
    pub words: Vec<PrintedWord>,
}

#[derive(Clone, Debug)]
pub(crate) struct PrintedWord {
    pub text: String,
    /// From the font's pixels, with y down from the word's origin, to those of the page's picture.
    pub to_page: Affine,
    /// Whether its letters count towards the glyphs.
    pub is_kept: bool,
}
