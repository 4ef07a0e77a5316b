//! What a glyph that was traced while it was read came from. The proof page shows it.

use kurbo::Affine;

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
}
