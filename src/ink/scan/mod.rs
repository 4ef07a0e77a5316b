//! Tells ink from paper in a scan, a photograph, or artwork of several colours.
//!
//! The model is `pixel = paper × (1 − darkness × blurred coverage) + noise`, in which the paper's
//! brightness and the ink's darkness vary across the page. Two questions are kept apart: which
//! marks are ink (`marks`), and where exactly their edge lies (`shade`, `cover`). A camera's sharpening is
//! undone before both (`halo`), and the blur for the second (`deblur`).

mod cover;
mod crest;
mod deblur;
mod gauge;
mod halo;
mod marks;
mod paper;
mod profile;
mod ragged;
mod ridges;
mod ruling;
mod shade;
mod sheen;
mod solids;

use self::gauge::ScanGauge;
use self::halo::Halo;
use self::paper::DepthMap;
use super::{Faint, Hints, Ink, Tint};
use crate::image::{Bits, Plane};

/// Noise, as a share of the ink's contrast, above which single pixels cross half ink often enough
/// to fray an edge. Such an image is smoothed.
const MOST_NOISE: f32 = 0.09;

/// Each smoothing gains less than the one before, and blurs as much.
const MOST_SMOOTHINGS: usize = 3;

/// The blur in pixels that a soft image keeps when it is reduced. A sharp scan has about as much.
const KEPT_BLUR: f32 = 1.1;

/// What was found in a scan.
pub(super) struct Scan {
    pub ink: Ink,
    /// The ink as it was seen, if the hints ask for it.
    pub tint: Option<Tint>,
    /// What stands out from the paper but is not ink.
    pub dropped: Bits,
    /// How many ruled lines are among that.
    pub rules: usize,
    /// The rest of it, over the ink, by the length of their edges.
    pub lost: f32,
    /// The ink's contrast, in levels.
    pub contrast: f32,
    /// The plane's pixels that each of the ink's stands for, each way.
    pub factor: usize,
}

/// Finds the ink among the pixels of `page`. Unless the hints ask for the full size, a plane whose
/// edges are soft is first reduced, as far as that loses no detail.
pub(super) fn separate(grey: &Plane, page: &Bits, hints: Hints) -> Scan {
    let gauge = ScanGauge::of(grey);
    let spare = gauge.as_ref().map_or(1, |gauge| (gauge.blur / KEPT_BLUR) as usize);
    if hints.full_size || spare < 2 {
        return at_size(grey.borrowed(), gauge, page, hints);
    }
    let grey = grey.reduced(spare);
    let gauge = ScanGauge::of(&grey);
    Scan { factor: spare, ..at_size(grey, gauge, &page.picked(spare), hints) }
}

/// `first` is the gauge of the plane as it comes.
fn at_size(mut grey: Plane, first: Option<ScanGauge>, page: &Bits, hints: Hints) -> Scan {
    let faint = hints.faint;
    let blank = Bits::new(grey.width, grey.height);
    let (mut first, mut ruled, mut smoothings) = (Some(first), None, 0);
    loop {
        let is_first = first.is_some();
        let Some(gauge) = first.take().unwrap_or_else(|| ScanGauge::of(&grey)) else { break };
        if is_first && let Some(halo) = Halo::of(&grey, &gauge) {
            grey = halo.undone(&grey);
            continue;
        }
        if gauge.noise > MOST_NOISE * gauge.contrast && smoothings < MOST_SMOOTHINGS {
            (grey, smoothings) = (grey.smoothed(), smoothings + 1);
            continue;
        }
        let smooth = grey.smoothed();
        let depth = DepthMap::of(&smooth, &gauge, page, faint);
        if ruled.is_none() && faint != Some(Faint::Keep) {
            let rules = ruling::find(&depth, &gauge, page);
            if !rules.is_empty() {
                let mut bands = blank.clone();
                rules.iter().for_each(|rule| rule.erase(&mut grey, &mut bands));
                ruled = Some((rules.len(), bands));
                continue;
            }
        }
        let (rules, bands) = ruled.unwrap_or((0, blank));
        let marks = marks::choose(depth, &smooth, &gauge, [page, &bands], faint);
        let (ink, tint, contrast) = shade::ink(&grey, smooth, &marks, &gauge, hints);
        let dropped = bands.with(&marks.dropped).without(&marks.kept);
        return Scan { ink, tint, dropped, rules, lost: marks.lost, contrast, factor: 1 };
    }
    let (rules, dropped) = ruled.unwrap_or((0, blank.clone()));
    Scan {
        ink: Ink::bilevel(blank),
        tint: None,
        dropped,
        rules,
        lost: 0.0,
        contrast: 0.0,
        factor: 1,
    }
}
