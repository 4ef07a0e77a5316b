//! Fits an outline to what was written in each box.

use kurbo::{Affine, BezPath};
use rayon::prelude::*;

use super::page::Page;
use super::specks;
use super::written::Written;
use crate::fit::model::PRESETS;
use crate::font::evidence::Evidence;
use crate::font::model::{Glyph, Picture};
use crate::font::read::draft::{count, examples};
use crate::font::read::hand::Letter;
use crate::ink::Ink;
use crate::options::TraceOptions;
use crate::outline;
use crate::watch;

/// The characters that are not in the font just as they were in their boxes.
#[derive(Default)]
pub(super) struct Changes {
    empty: Vec<char>,
    specked: Vec<char>,
    cut: Vec<char>,
    pub resized: Vec<char>,
}

/// The letters of a page whose boxes hold `chars`. `to_font` takes the page's pixels, from the middle
/// of a box, to those of a glyph's picture.
pub(super) fn of(
    page: &Page,
    chars: &[Option<char>],
    to_font: Affine,
    changes: &mut Changes,
) -> Vec<Letter> {
    let pen =
        specks::pen_width(page.boxes.iter().flat_map(|(_, written)| written).map(|one| &one.ink));
    let named: Vec<_> =
        chars.iter().zip(&page.boxes).filter_map(|(c, (_, one))| Some(((*c)?, one))).collect();
    let fit = |&(character, written): &(char, &Option<Written>)| {
        let Some(written) = written else { return (None, false) };
        let is_sifted = page.fitting.threshold.is_none();
        let cleaned = is_sifted.then(|| specks::removed(&written.ink, character, pen)).flatten();
        let was_specked = cleaned.is_some();
        let ink = cleaned.unwrap_or_else(|| written.ink.clone());
        (traced(ink, to_font * written.placement, &page.fitting), was_specked)
    };
    let meter = watch::Meter::new(named.len());
    let fitted: Vec<_> = named.par_iter().map(fit).inspect(|_| meter.advance(1)).collect();
    let mut letters = Vec::new();
    for ((character, written), (glyph, was_specked)) in named.into_iter().zip(fitted) {
        changes.empty.extend(glyph.is_none().then_some(character));
        changes.specked.extend((was_specked && glyph.is_some()).then_some(character));
        changes.cut.extend(written.as_ref().filter(|written| written.is_cut).map(|_| character));
        letters.extend(glyph.map(|glyph| Letter { character, glyph }));
    }
    letters
}

fn traced(ink: Ink, placement: Affine, options: &TraceOptions) -> Option<Glyph> {
    let mut drawing = outline::trace(&ink, options, PRESETS.of(ink.kind()));
    drawing.transform(placement);
    let errors = (drawing.figures.mean_error, drawing.figures.max_error);
    let path: BezPath = drawing.shapes.into_iter().flat_map(|shape| shape.path).collect();
    let evidence =
        Some(Box::new(Evidence { ink, to_ink: placement.inverse(), errors, impressions: None }));
    (!path.is_empty()).then(|| Glyph { evidence, ..Glyph::new(Picture::Vector(path), 0, 0, 0.0) })
}

impl Changes {
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        let kinds = [
            (&self.empty, "nothing was written for", "--threshold finds fainter ink"),
            (&self.specked, "specks were dropped beside", "--threshold keeps every mark"),
            (&self.resized, "evened out the sizes of", "--keep-sizes leaves them as written"),
            (
                &self.cut,
                "the frame cuts off",
                "each runs into another letter or far out of its box",
            ),
        ];
        kinds.into_iter().filter(|kind| !kind.0.is_empty()).map(|(chars, what, advice)| {
            let list = examples(chars.iter().map(|character| format!("{character:?}")));
            format!("{what} {}: {list}; {advice}", count(chars.len(), "character"))
        })
    }
}
