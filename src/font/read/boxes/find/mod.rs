//! Finds the boxes in a picture: those of our form by its code, or else any grid of them.

mod form;
mod grid;
mod holes;
mod snap;
mod symbol;
mod target;

use kurbo::Rect;

use super::photo::Photo;
use super::quad::Quad;
use crate::error::{Error, Result};
use crate::font::form::code::PageCode;

/// One box, between the middles of its lines.
#[derive(Clone, Copy, Debug)]
pub(super) struct Frame {
    /// In the picture.
    pub quad: Quad,
    /// On the page seen square on, where a pixel is about as large as in the picture.
    pub rect: Rect,
}

/// Whether a picture shows the code of one of our forms.
pub(super) fn has_code(photo: &Photo) -> bool {
    let targets = target::find(photo);
    symbol::read(photo, &targets).flatten().any(|symbol| PageCode::parse(&symbol.text).is_some())
}

/// The boxes, of which there is at least one, and the code if this is our form. Its boxes are
/// upright and in order. `has_chars` says that the user has named the boxes.
pub(super) fn boxes(photo: &Photo, has_chars: bool) -> Result<(Vec<Frame>, Option<PageCode>)> {
    let targets = target::find(photo);
    let mut is_unreadable = false;
    for symbol in symbol::read(photo, &targets) {
        is_unreadable |= symbol.is_none();
        let Some(symbol) = symbol else { continue };
        if let Some(code) = PageCode::parse(&symbol.text).transpose()? {
            let frames = form::find(photo, symbol.quad, &targets, code.boxes().count())?;
            return Ok((frames, Some(code)));
        }
    }
    let frames = grid::find(photo)?;
    match frames.len() {
        _ if is_unreadable && !has_chars => Err(Error::input(
            "the form's code cannot be read; take a sharper or larger picture, or name its boxes \
             with --chars",
        )),
        0 => Err(Error::input(
            "no boxes were found; --boxes needs dark frames with four sides, or light ones with --invert",
        )),
        boxes if !has_chars => Err(Error::option(format!(
            "no form's code was found, so --chars must name the boxes, row by row; there are {boxes}"
        ))),
        _ => Ok((frames, None)),
    }
}
