//! Tells an image's ink from its paper.

mod along;
mod blocks;
mod chequer;
mod colors;
mod coverage;
mod gamma;
mod hints;
mod level;
mod polarity;
mod render;
mod scan;
mod sheet;
#[cfg(test)]
mod tests;
mod tint;
mod tone;
mod view;
mod whole;

pub(crate) use blocks::RunCensus;
pub(crate) use coverage::{Coverage, Ink};
pub(crate) use hints::Hints;
pub use hints::{Faint, Paper};
pub(crate) use tint::Tint;
pub(crate) use tone::brightness;
pub(crate) use view::{FOCAL_LENGTH, View};
pub(crate) use whole::find_whole_pixels;

use kurbo::Affine;

use crate::image::{Bits, Image, Pixels, Plane};
use crate::warning::Warning;
use sheet::Sheet;
use tone::Tone;

/// Dropped marks are worth a warning if their edges are this long, as a share of the ink's.
const MUCH: f32 = 0.03;

/// The ink of an image, and what was left out.
pub(crate) struct Found {
    pub ink: Ink,
    /// From the ink's coordinates to the image's.
    pub placement: Affine,
    /// The pixels, in the ink's coordinates, that stood out from the paper and are not ink.
    pub dropped: Option<Bits>,
    /// Whether there was noise or blur, even if no ink stood out from it.
    pub is_scan: bool,
    /// The ink as it was seen, if it is a scan's and the hints ask for that.
    tint: Option<Tint>,
    pub warnings: Vec<Warning>,
}

impl Found {
    /// Ink in the image's own pixels, of which nothing was left out.
    fn plain(ink: Ink) -> Self {
        let (placement, warnings) = (Affine::IDENTITY, Vec::new());
        Self { ink, placement, dropped: None, is_scan: false, tint: None, warnings }
    }

    /// Warns if the ink has several colours in its image.
    fn mind_colors(&mut self, image: &Image) {
        let are_several = colors::are_several(image, &self.ink, self.placement);
        self.warnings.extend(are_several.then_some(Warning::ColorsFlattened));
    }

    /// Takes in place of its ink one that was reduced by a factor.
    pub fn reduce(&mut self, ink: Ink, factor: usize) {
        self.dropped = self.dropped.as_ref().map(|dropped| dropped.picked(factor));
        self.placement *= Affine::scale(factor as f64);
        self.warnings.push(Warning::Reduced);
        self.ink = ink;
    }
}

/// Finds the ink: on the sheet if there is one, and at the resolution that it has.
pub(crate) fn find(image: &Image, hints: Hints) -> Found {
    let is_open = hints.threshold.is_none() && hints.range.is_none() && hints.invert != Some(true);
    let sheet = (is_open && hints.paper == Paper::Auto).then(|| Sheet::find(image, false));
    // With nothing on it, it is a light shape on a dark ground.
    let found = sheet.flatten().map(|sheet| on_sheet(image, &sheet, hints));
    found.filter(|found| !found.ink.is_blank()).unwrap_or_else(|| on_page(image, hints))
}

/// As [`find`], for an image with pixels, and with the ink as it was seen.
pub(crate) fn find_with_tint(image: &Image, hints: Hints) -> (Found, Tint) {
    let mut found = find(image, Hints { keeps_tint: true, ..hints });
    let tint = found.tint.take().unwrap_or_else(|| Tint::of(&found.ink));
    (found, tint)
}

/// Tells ink from paper, pixel for pixel, and whether much that stood out was left out.
pub(crate) fn separate(image: &Image, hints: Hints) -> (Ink, bool) {
    let Found { ink, warnings, .. } = on_page(image, Hints { full_size: true, ..hints });
    (ink, warnings.iter().any(|&warning| warning != Warning::ColorsFlattened))
}

fn on_sheet(image: &Image, sheet: &Sheet, hints: Hints) -> Found {
    let (part, corner, page) = sheet.cut_from(image);
    let mut found = if let Pixels::Bilevel(..) = part.pixels {
        on_page(&part, hints)
    } else {
        let tone = Tone::of(&part, hints.invert);
        let (inverted, grey) = (tone.inverted, tone.of_scan().owned());
        // Its colours take as much room as three planes.
        drop(part);
        let mut found = in_scan(&grey, &page, hints);
        found.ink.inverted = inverted;
        found
    };
    found.placement = Affine::translate(corner) * found.placement;
    found.mind_colors(image);
    found.warnings.push(Warning::SheetFound);
    found
}

fn on_page(image: &Image, hints: Hints) -> Found {
    let plain = Found::plain;
    if image.width == 0 || image.height == 0 {
        return plain(Ink::bilevel(Bits::new(image.width, image.height)));
    }
    if let Pixels::Bilevel(bits, colors) = &image.pixels {
        return plain(level::of_two_colors(bits, *colors, hints));
    }
    if let Some(range) = hints.range {
        return plain(level::band(image, range, hints.invert == Some(true)));
    }
    let keeps_all = hints.threshold.is_some() || hints.faint == Some(Faint::Keep);
    let unchequered = if keeps_all { None } else { chequer::erased(image) };
    let image = unchequered.as_ref().unwrap_or(image);
    let tone = Tone::of(image, hints.invert);
    let inverted = tone.inverted;
    if let Some(threshold) = hints.threshold {
        let ink = level::cut(&tone.grey, if inverted { 1.0 - threshold } else { threshold });
        return plain(Ink { inverted, ..ink });
    }
    let render = render::separate(&tone.of_render());
    let is_one_grey = render.is_some() && image.is_grey();
    let whole = || Bits::new(image.width, image.height).inverse();
    let mut found = render.map_or_else(|| in_scan(&tone.of_scan(), &whole(), hints), plain);
    found.ink.inverted = inverted;
    found.warnings.extend(unchequered.is_some().then_some(Warning::ChequerDropped));
    if !is_one_grey {
        found.mind_colors(image);
    }
    found
}

/// `page` has the pixels that are paper or ink.
fn in_scan(grey: &Plane, page: &Bits, hints: Hints) -> Found {
    let scan = scan::separate(grey, page, hints);
    let warnings = [
        (scan.factor > 1, Warning::Reduced),
        (scan.rules > 0, Warning::RulingDropped),
        (scan.lost > MUCH && hints.faint.is_none(), Warning::MarksDropped),
    ];
    Found {
        is_scan: scan.ink.is_blank(),
        ink: scan.ink,
        tint: scan.tint,
        placement: Affine::scale(scan.factor as f64),
        dropped: Some(scan.dropped),
        warnings: warnings
            .into_iter()
            .filter(|warning| warning.0)
            .map(|warning| warning.1)
            .collect(),
    }
}
