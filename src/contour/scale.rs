//! Reduces a frayed ink to the scale at which its edges are as good as a fine scan's.
//!
//! More resolution then gives the same outline, and not more of the paper's fibres.

use super::Precision;
use super::fraying::Fraying;
use crate::image::{Patches, Plane};
use crate::ink::{Coverage, Ink};
use crate::numeric::gaussian::edge_width;

/// The deviation in pixels that the edges keep. Those of a fine scan have about as much.
const KEPT_FRAYING: f64 = 0.125;

/// The share of the fraying that is left in the mean over a reduced pixel.
const AVERAGED: f64 = 0.7;

/// The mean width in pixels that the strokes keep at the least.
const KEPT_WIDTH: f64 = 5.0;

/// The blur in pixels that stands for wear. What frays an edge rounds a corner off as well.
const WEAR: f64 = 0.75;

/// Pixels of fine detail that may be lost, for each pixel of edge: a scratch or a stray fibre.
const MOST_LOST: f64 = 0.002;

/// The coverage out of 255 from which a pixel holds something.
const TINGED: u8 = 40;

/// An edge has a pixel beside it that is within this much of full ink, and one as near to bare paper.
const MIXED: u8 = 85;

/// The pixels over which a reduced speck or pinhole may be spread.
const SPECK: usize = 6;

/// A frayed ink at its own scale, and the factor by which it was reduced.
///
/// The edges may stray by up to a `tolerance` in pixels, so one that asks for the bumps gets them.
pub(crate) fn at_own_scale(ink: &Ink, tolerance: Option<f64>) -> Option<(Ink, usize)> {
    let Fraying { deviation, width } = Fraying::of(ink)?;
    if tolerance.is_some_and(|tolerance| tolerance < Precision::DEVIATIONS * deviation) {
        return None;
    }
    let most = (deviation / KEPT_FRAYING).min(width / KEPT_WIDTH) as usize;
    if most < 2 {
        return None;
    }
    let full = ink.plane();
    let mut trials = (2..=most).rev().map(|factor| (full.reduced(factor), factor));
    let (plane, factor) = trials.find(|(plane, _)| keeps_detail(plane))?;
    let scale = factor as f64;
    let blur = (ink.blur / scale).hypot(WEAR);
    let noise = AVERAGED * deviation / scale / edge_width(blur);
    let reduced = Ink::clean(plane.width, plane.height, Coverage::Grey(plane.data.into_owned()));
    let speck = ink.speck / (scale * scale);
    Some((Ink { noise, blur, speck, inverted: ink.inverted, ..reduced }, factor))
}

/// Whether reduced coverage has hardly any hairlines, slits or hatching that have turned grey.
fn keeps_detail(plane: &Plane) -> bool {
    let (lows, highs) = (plane.eroded(1), plane.dilated(1));
    let is_grey = |[level, low, high]: [u8; 3]| {
        (TINGED..=!TINGED).contains(&level) & ((high < !MIXED) | (low > MIXED))
    };
    let grey = Plane::zip_bits([plane, &lows, &highs], is_grey);
    // A speck is lost alone, and a line with its neighbours.
    let patches = Patches::of(&grey, true);
    let areas = patches.tally(|area: &mut usize, run| *area += run.xs.len());
    let lost: usize = areas.into_iter().filter(|&area| area > SPECK).sum();
    let ink = plane.bits(|level| level >= 128);
    lost as f64 <= MOST_LOST * ink.clone().without(&ink.eroded(1)).count() as f64
}
