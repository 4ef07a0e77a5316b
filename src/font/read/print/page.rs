//! Reads one page: its ink, its lines, and the text that each shows.

use std::path::PathBuf;

use kurbo::{Affine, Point};
use rayon::prelude::*;

use super::line::{Impression, Line};
use super::pairing::Pairing;
use super::proportions::Proportions;
use super::skew::Marks;
use super::slant::Leaning;
use super::strip::Strip;
use super::transcript::Transcript;
use crate::font::read::scans::Scan;
use crate::image::{Plane, luma};
use crate::ink::{self, Hints, Tint};
use crate::warning::Warning;

/// The x-height of the strips in pixels, if the first page's is not between these. Fewer would not
/// hold what the mean of many impressions shows, and more only cost time.
const X_HEIGHTS: (f64, f64) = (26.0, 56.0);

/// The blur in a strip's pixels that lets it be moved by a part of one without ringing.
const LEAST_BLUR: f64 = 0.8;

/// A sharp page is enlarged until it has that blur, or this x-height.
const SHARP_HEIGHT: f64 = 40.0;

/// The lines of text from which a page may take its own: those of three full pages.
const WINDOW: usize = 240;

/// The x-height in pixels that the picture of a page keeps.
const SHOWN_HEIGHT: f64 = 14.0;

pub(super) struct Page {
    pub name: PathBuf,
    /// In the levels of a tint.
    pub ink: Plane<'static>,
    /// The pixels of a strip for each of the scan's.
    pub scale: f64,
    /// The blur of its strips, in their pixels.
    pub blur: f64,
    /// About how far its stems lean.
    pub slant: f64,
    /// The scan in grey, and the way from the pixels of `ink` to its own.
    pub picture: (Plane<'static>, Affine),
    /// How many of its rows that are as long as a word the text does not give.
    pub untyped: usize,
    /// Whether much that stood out from the paper was not taken for ink.
    pub has_dropped: bool,
}

/// Reads the page with some index, against the lines of a transcript that are still `open`. Its strips
/// get an x-height, which is chosen if there is none yet. `None` if it shows none of those lines.
pub(super) fn read(
    scan: &Scan,
    index: usize,
    hints: Hints,
    (transcript, open): (&Transcript, &[usize]),
    x_height: Option<f64>,
) -> Option<(Page, Vec<Line>)> {
    if scan.image.width == 0 || scan.image.height == 0 {
        return None;
    }
    let (found, Tint { levels, blur }) = ink::find_with_tint(&scan.image, hints);
    let sorts: Vec<_> =
        (0..transcript.sorts.len()).map(|sort| Proportions::of(transcript.initial(sort))).collect();
    let text: Vec<_> = open.iter().take(WINDOW).map(|&line| &transcript.lines[line]).collect();
    let pairing = Pairing::of(&levels, &Marks::of(&found.ink.half_covered()), &text, &sorts)?;
    let (own, layout) = (pairing.x_height, &pairing.layout);
    // A pixel's own box blurs too.
    let blur = f64::from(blur).hypot(12f64.sqrt().recip());
    let x_height = x_height.unwrap_or_else(|| {
        let wanted = (own * LEAST_BLUR / blur).min(SHARP_HEIGHT).max(own).max(X_HEIGHTS.0);
        if own > X_HEIGHTS.1 { own / (own / X_HEIGHTS.1).ceil() } else { wanted }
    });
    let (scale, factor) = (x_height / own, (own / x_height + 0.01).max(1.0) as usize);
    let ink = if factor > 1 { levels.reduced(factor) } else { levels };
    let to_ink = Affine::scale(1.0 / factor as f64) * layout.to_page;
    let slant = pairing.slant;
    let line = |&(row, line): &(usize, usize)| {
        let strip = Strip::of(&ink, &layout.rows[row], to_ink, scale, x_height);
        let uprightness = Leaning::of(&strip.patch().reduced(2)).agreement(slant);
        let impressions = text[line].letters.iter().copied().map(Impression::of).collect();
        Line { page: index, text: open[line], strip, uprightness, impressions, strays: Vec::new() }
    };
    let lines: Vec<_> = pairing.pairs.par_iter().map(line).collect();

    let size = (found.placement * Point::new(1.0, 0.0)).distance(found.placement * Point::ZERO);
    let shrink = (own * size / SHOWN_HEIGHT).max(1.0) as usize;
    let to_picture =
        Affine::scale(1.0 / shrink as f64) * found.placement * Affine::scale(factor as f64);
    let is_untyped = |row: &usize| {
        let span = &layout.rows[*row].span;
        span.end - span.start > 6.0 * own && pairing.pairs.iter().all(|pair| pair.0 != *row)
    };
    let page = Page {
        name: scan.name.clone(),
        ink,
        scale: scale / size,
        blur: scale * blur.hypot(((factor * factor - 1) as f64 / 12.0).sqrt()),
        slant,
        picture: (scan.image.plane(|pixel| luma(&pixel)).reduced(shrink), to_picture),
        untyped: (0..layout.rows.len()).filter(is_untyped).count(),
        has_dropped: found.warnings.contains(&Warning::MarksDropped),
    };
    Some((page, lines))
}
