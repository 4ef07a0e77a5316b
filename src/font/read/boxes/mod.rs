//! Letters written in boxes: on our own form, or on any other grid.
//!
//! Each picture's boxes are found, what was printed is taken out, and the rest goes through the
//! tracer's ink stage. Once all pages are read their boxes are named, turned upright and fitted.

mod clean;
mod find;
mod letters;
mod likeness;
mod naming;
mod page;
mod photo;
mod quad;
mod ridge;
mod specks;
mod surround;
mod upright;
mod written;

use kurbo::Affine;

use super::ReadOptions;
use super::draft::FontDraft;
use super::hand::{self, Footing};
use super::scans::Scans;
use crate::error::{Error, Result};
use crate::font::form::layout::{BOX, GUIDES};
use crate::image::{Image, quantile};
use crate::watch;
use letters::Changes;
use page::Page;

/// Whether an image shows a page of one of our forms.
pub(crate) fn shows_form(image: &Image) -> bool {
    find::has_code(&photo::Photo::new(image, false))
}

pub(super) fn read(scans: Scans, options: &ReadOptions) -> Result<FontDraft> {
    let mut pages = Vec::new();
    for scan in scans {
        let scan = scan?;
        let name = scan.name.clone();
        pages.push(
            watch::part(0.4, || Page::read(scan, options)).map_err(|error| error.in_file(&name))?,
        );
    }
    let are_many = pages.len() > 1;
    pages.iter_mut().for_each(|page| page.is_one_of_many = are_many);
    let mut draft = FontDraft::unicode();
    naming::collate(&mut pages, &mut draft.font.warnings);
    let chars = naming::characters(&pages, options.chars.as_deref())?;

    let (mut letters, mut changes, mut rest) = (Vec::new(), Changes::default(), &chars[..]);
    let mut font_box = None;
    for page in &mut pages {
        let own = rest.split_off(..page.boxes.len()).unwrap_or_default();
        if page.has_dropped {
            draft.warn(page.says("faint or soft marks were dropped; --threshold sets what is ink"));
        }
        if page.code.is_none() {
            upright::turn(page, own, options.upright, &mut draft.font.warnings);
        }
        // The font has the first picture's pixels, and the others are scaled to boxes as high.
        let heights = page.boxes.iter().map(|(rect, _)| rect.height() as f32);
        let own_box = f64::from(quantile(heights, 0.5).unwrap_or(1.0));
        let height = *font_box.get_or_insert(page.scale * own_box);
        let baseline = height * (GUIDES[2] / BOX.height - 0.5);
        let to_font = Affine::scale(height / own_box).then_translate((0.0, -baseline).into());
        letters.extend(watch::part(0.6, || letters::of(page, own, to_font, &mut changes)));
    }
    if letters.is_empty() {
        return Err(Error::input("every box is empty; --threshold finds fainter ink"));
    }
    let is_ours = pages.iter().all(|page| page.code.is_some());
    if !is_ours && !options.keep_sizes {
        changes.resized = hand::even_out(&mut letters);
    }
    draft.font.warnings.extend(changes.warnings());
    let footing = if is_ours { Footing::Guided } else { Footing::Loose };
    let guide_height = font_box.unwrap_or_default() * (GUIDES[2] - GUIDES[0]) / BOX.height;
    hand::make_font(letters, footing, guide_height, &mut draft)?;
    Ok(draft)
}
