//! Cuts what was written in each box out of a picture, and leaves behind what was printed.

mod line;
mod print;
mod tile;

pub(super) use tile::Cutting;

use image::GrayImage;
use rayon::prelude::*;

use super::find::Frame;
use super::photo::Photo;
use crate::font::form::code::PageCode;
use tile::Tile;

/// Half the width of the boldest stroke, as a share of its box's shortest side.
const BOLDEST: f64 = 0.13;

/// Marks are labels if they lie in the same corner of this share of the boxes, and in so many.
const LABELLED: (f64, usize) = (0.7, 2);

/// What was written in each box. `code` is the page's, if this is our form.
pub(super) fn cuttings(
    photo: &Photo,
    frames: &[Frame],
    code: Option<&PageCode>,
) -> Vec<Option<Cutting>> {
    let mut page = photo.evenly_lit((BOLDEST * frames[0].rect.size().min_side()).ceil() as usize);
    print::erase(&mut page, frames, code);
    let page = GrayImage::from_raw(page.width as u32, page.height as u32, page.data.into_owned());
    let page = page.unwrap_or_default();
    let mut tiles: Vec<_> =
        frames.par_iter().map(|frame| Tile::new(&page, frame, frames)).collect();
    let corners = (0..4).flat_map(|corner| [(corner, false), (corner, true)]);
    for (corner, is_sideways) in corners.filter(|_| code.is_none()) {
        let labelled = tiles.iter().flatten().filter(|tile| tile.has_label(corner, is_sideways));
        if labelled.count() >= LABELLED.1.max((LABELLED.0 * frames.len() as f64).ceil() as usize) {
            tiles.iter_mut().flatten().for_each(|tile| tile.drop_label(corner, is_sideways));
        }
    }
    tiles.par_iter().map(|tile| tile.as_ref()?.cutting()).collect()
}
