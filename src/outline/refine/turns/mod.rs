//! Settles the tight turns of a shape, against the pixels or by the manner of its drawing.
//!
//! Samples blur where a corner, or both sides of a hairline, share a pixel. So the outline is drawn
//! with exact coverage, each bit of it is asked to move by what its pixels lack, and the joint
//! optimiser follows those targets. That is Gauss–Newton on the difference of the two images.
//! A scan or a 1-bit image is compared through its `optics`.

mod apex;
mod bench;
mod canvas;
mod columns;
mod focus;
mod hypothesis;
mod judge;
mod lean;
mod optics;
mod part;
mod pen;
mod pieces;
mod pixels;
mod rounds;
mod sweep;
mod trust;
mod turn;
mod vicinity;
mod whole;

pub(crate) use lean::{Lean, Vote};
pub(crate) use pixels::Pixels;
pub(super) use trust::rounded_off;

use crate::fit::joint::{Effort, Fitting};
use crate::fit::{Manner, Sketch, Spline};

/// A segment that has shrunk to this many pixels may point any way, and would hide the turn that
/// it is in.
const COLLAPSED: f64 = 0.1;

/// Times that a small shape is drawn and moved, before its turns are judged and after.
const PASSES: [usize; 2] = [2, 1];

/// Settles the turns of an outline and its holes, or of any other contours, and returns their votes.
/// Without `pixels`, only the samples and the manner of drawing speak.
pub(crate) fn settle_turns(shape: &mut [Sketch], pixels: Option<&Pixels>) -> Vec<Vote> {
    shape.iter_mut().for_each(|sketch| apex::place(&mut sketch.fitting, &sketch.settings));
    let is_plain = |sketch: &Sketch| sketch.settings.manner == Manner::Plain;
    let pixels = pixels.filter(|_| shape.iter().any(is_plain));
    if pixels.is_none() && shape.iter().all(is_plain) {
        return Vec::new();
    }
    let samples: Vec<usize> = shape.iter().map(|sketch| sketch.fitting.feet.len()).collect();
    let mut splines: Vec<Spline> =
        shape.iter().map(|sketch| sketch.fitting.spline.clone()).collect();
    let votes = pixels.map(|pixels| by_pixels(&mut splines, &samples, pixels));
    for ((sketch, mut spline), samples) in shape.iter_mut().zip(splines).zip(samples) {
        let Sketch { fitting, settings, .. } = sketch;
        if settings.manner != Manner::Plain {
            let is_speck = settings.manner == Manner::Speck;
            pen::round_tips(&mut spline, samples, &settings.model.turns, is_speck);
        }
        if spline != fitting.spline {
            let contour = std::mem::take(&mut fitting.contour);
            *fitting = rounded_off(Fitting::reassigned(spline, contour), settings);
        }
    }
    votes.unwrap_or_default()
}

fn by_pixels(shape: &mut [Spline], samples: &[usize], pixels: &Pixels) -> Vec<Vote> {
    let (costs, mut effort) = (pixels.costs(), Effort::of(pixels.settings));
    effort.anchor *= costs.hold;
    effort.stiffness *= costs.stiffness;
    let mut bench = bench::Bench::new(pixels, &effort);
    whole::settle(shape, pixels, &mut bench, PASSES[0]);
    for spline in shape.iter_mut().filter(|spline| spline.count() > 4) {
        spline.drop_within(COLLAPSED);
        spline.align_lines();
    }
    let votes = judge::choose(shape, samples, (pixels, &effort), &mut bench);
    whole::settle(shape, pixels, &mut bench, PASSES[1]);
    votes
}
