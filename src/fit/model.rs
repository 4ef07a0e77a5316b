//! Every number of the tracer that was fitted to typefaces, and what it means.
//!
//! The values are in `model/presets.rs`, which `examples/tune` rewrites.

mod presets;
mod table;

pub(crate) use presets::PRESETS;
#[cfg(feature = "tune")]
pub(crate) use presets::{ROWS, from_rows};

use crate::contour::Sampling;
use crate::corner::Thresholds;
use crate::drawing::ImageKind;

/// A cost model for each kind of image, for each errs in its own way.
pub(crate) struct Presets {
    pub render: CostModel,
    pub bilevel: CostModel,
    pub scan: CostModel,
}

impl Presets {
    pub fn of(&self, kind: ImageKind) -> &CostModel {
        match kind {
            ImageKind::Render => &self.render,
            ImageKind::Bilevel => &self.bilevel,
            ImageKind::Scan => &self.scan,
        }
    }
}

/// The numbers by which one kind of image is traced, in the order of the stages.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct CostModel {
    pub sampling: Sampling,
    pub noise: NoiseModel,
    pub candidates: Thresholds,
    pub segments: SegmentCosts,
    pub knots: KnotCosts,
    pub joint: JointCosts,
    pub turns: TurnCosts,
}

/// How far samples err, from what was measured in the image. Lengths are in pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct NoiseModel {
    /// Noise that is allowed for on the cleanest edge.
    pub least: f64,
    /// Measured noise counts this many times over, for neighbouring samples err alike.
    pub correlation: f64,
    /// How far the pixels alone round a corner off.
    pub least_rounding: f64,
    /// Rounding for each pixel of blur.
    pub blur_rounding: f64,
    /// Rounding added for each pixel of noise on a rough edge.
    pub rough_rounding: f64,
    /// A contour of this length is smoothed over all the image's noise.
    pub long_contour: f64,
    /// A short contour is smoothed over no more noise than this.
    pub short: f64,
    /// Stroke ends and notches for each step, at which a border is half detail.
    pub fineness: f64,
    /// Noise that is allowed for on a border that is all detail.
    pub fine: f64,
    /// Cost of a line, as the length of edge that is off by the noise.
    pub line: f64,
    /// A contour of a scan may be a dot under about this many samples, and more with more blur.
    pub dot: f64,
    /// Share of the tolerance within which a dot keeps to its ellipse.
    pub dot_tolerance: f64,
    /// Steps under which a border in a scan is a speck, and has no corners.
    pub speck: f64,
}

/// What a segment costs besides its error, where a line costs 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SegmentCosts {
    /// Share of a segment's error that noise may account for.
    pub discount: f32,
    /// Most error that noise accounts for, as a share of its variance along the segment.
    pub expected: f32,
    /// Error that a line may have at no cost, over that of the cubic for the same samples.
    pub shared: f32,
    /// Cost taken off a long slanting line that is exactly straight.
    pub line_prior: f32,
    /// Error, as a share of the noise's, at which a line's prior is halved.
    pub straight: f32,
    /// Length in pixels from which a line has all of its prior.
    pub long: f32,
    /// A line is short, and likelier part of a curve, under this many times the rounding.
    pub short: f32,
    /// Penalty on a slanting line of no length.
    pub short_line: f32,
    /// Cost of an axis-aligned line, which has a parameter less.
    pub aligned: f32,
    /// Cost taken off a long axis-aligned line that is exactly straight.
    pub aligned_prior: f32,
    /// Length in pixels from which a line looks wholly ruled.
    pub ruled: f32,
    /// Cost of a cubic.
    pub cubic: f32,
    /// Penalty on a line in a drawing that was made by hand.
    pub facet: f32,
    /// An extremum that a cubic passes costs 1 at this many times the noise.
    pub missed: f32,
    /// Most that a passed extremum costs.
    pub most_missed: f32,
    /// A cubic pays as a rounded corner if its radius is under this many times the rounding.
    pub tight: f32,
    /// A cubic is tiny under this many times the rounding.
    pub tiny: f32,
    /// Penalty on a cubic of no length.
    pub tiny_cubic: f32,
    /// Penalty on control points that are a whole chord from those of an even arc.
    pub uneven: f32,
    /// Penalty on an inflection.
    pub inflection: f32,
    /// An inflection is whole when the end curvatures, in chords, multiply to minus 1 over this.
    pub inflected: f32,
    /// Weight, in samples, that holds the end of a cubic to its candidate knot.
    pub end_hold: f32,
    /// Stiffness against an S-shape, as a share of that of a handle.
    pub skew: f32,
    /// Stiffness that a handle gains for each square pixel of its chord.
    pub damping: f32,
    /// Chord in pixels past which a handle's stiffness stops growing.
    pub damped: f32,
}

/// What a knot costs, where a line costs 1. At a tip the ink sticks out, and at a notch the paper.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct KnotCosts {
    /// Share of a smooth knot's predicted strain that is left after the joint fit.
    pub strain: f32,
    /// Penalty for each square radian between the sides of a smooth knot.
    pub kink: f32,
    /// Cost of a notch.
    pub notch: f32,
    /// Cost of a tip.
    pub tip: f32,
    /// A contour is small, and its curves tight, under this many samples to a pixel of rounding.
    pub small: f32,
    /// Penalty on a corner of the smallest contour.
    pub small_doubt: f32,
    /// Penalty on a corner in a drawing that was made by hand.
    pub freehand: f32,
    /// Penalty on a corner that turns less than the corner angle asks.
    pub shallow: f32,
    /// Cosine of the turn under which a corner is blunt.
    pub blunt_cosine: f32,
    /// Penalty for each unit by which the cosine of a turn is past a blunt one's.
    pub blunt: f32,
    /// Minus the cosine of the turn over which a corner is acute.
    pub acute_cosine: f32,
    /// Penalty on a tip for each unit by which its cosine is past an acute one's.
    pub acute_tip: f32,
    /// Penalty on a corner whose sides curve tightly into it, as those of a round end do.
    pub ogive: f32,
    /// Summed curvature of a corner's sides, in 1/px, at which it is half an ogive.
    pub ogive_bend: f32,
    /// How many times cheaper a corner is, less one, between two long lines.
    pub ruled: f32,
    /// How far a corner's sample may be from its expected place, in units of the noise.
    pub gap: f32,
    /// Weight, in samples, of the distance from a corner's sample to its expected place.
    pub gap_weight: f32,
    /// How far in pixels the apex of a corner may lie from its sample.
    pub reach: f32,
    /// How much farther the apex of an acute corner may lie.
    pub slack: f32,
    /// Weight of the distance from a corner's sample to its apex.
    pub spike_weight: f32,
    /// Farthest from its sample, in pixels, that the joint fit starts a tip.
    pub tip_start: f32,
    /// Farthest from its sample, in pixels, that the joint fit starts a notch.
    pub notch_start: f32,
}

/// What holds a spline in the joint fit besides its samples, where a line costs 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct JointCosts {
    /// Cost of a handle that is a whole chord away from its natural length.
    pub stiffness: f64,
    /// Cost of moving a node by a pixel.
    pub anchor: f64,
    /// How many times more firmly a corner is held. Its samples do not count, and it would spike.
    pub corner_anchor: f64,
    /// A smooth node slides this share of its chord as easily as a short one half a pixel.
    pub slide: f64,
    /// A cubic that cuts a corner between lines by fewer pixels is the raster's rounding.
    pub rounding_depth: f64,
    /// Longest chord in pixels of a cubic that is the raster's rounding.
    pub longest_rounding: f64,
}

/// How tight turns are settled against the pixels. Lengths are in pixels, and a hypothesis costs
/// the logarithm of its error plus its penalty.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct TurnCosts {
    /// The least blur through which an outline is compared with the pixels. It hides their noise.
    pub lens: f64,
    /// Blur of that comparison for each pixel that the image has left.
    pub blur: f64,
    /// Blur that rounds corners off, for each pixel of blur that the image has left.
    pub wear: f64,
    /// Gain in the slope of an edge, for each pixel of that blur or by the threshold of a 1-bit image.
    pub steepness: f64,
    /// Longest side of a shape that is moved as a whole. A larger one's samples can be trusted.
    pub largest: f64,
    /// Radius that is added for each pixel of the turn's length.
    pub stretch: f64,
    /// Share of its hold on nodes and handles that the optimiser keeps: pixels speak for them.
    pub hold: f64,
    /// Share of the stiffness of handles that it keeps.
    pub stiffness: f64,
    /// Outline added to each pixel's own, so that a bare touch is not flung away.
    pub softness: f64,
    /// A target asks for this many times what is lacking, for sharing among pixels blurs it.
    pub overshoot: f64,
    /// A curve is tight where its curvature is over this.
    pub tight: f64,
    /// Bends the same way are one turn if less than this lies between them.
    pub gap: f64,
    /// Greatest length of a turn. The samples can tell the shape of a longer one.
    pub longest: f64,
    /// How far before and after a turn it is cut from its sides.
    pub margin: f64,
    /// How far before and after a lone corner it is cut from its sides.
    pub corner_margin: f64,
    /// How far it is cut from them even if they bend the other way at once.
    pub least_margin: f64,
    /// Radius around a turn within which the error counts.
    pub radius: f64,
    /// Width of the ring beyond a turn's radius whose pixels still move the outline.
    pub fringe: f64,
    /// A turn of more radians than this may be the blunt end of a stroke.
    pub end: f64,
    /// How far a blunt end starts behind the middle of a curve.
    pub set_back: f64,
    /// How far a blunt end starts behind a lone corner.
    pub corner_set_back: f64,
    /// Error, in squared coverage, that the right hypothesis leaves in an exact render.
    pub exact_error: f64,
    /// Error added for each square pixel of variance in a rough render's edge.
    pub rough_error: f64,
    /// Penalty on an arc.
    pub round: f64,
    /// Penalty on an arc at a notch.
    pub round_notch: f64,
    /// Penalty on an arc for each radian by which it turns less than a stroke's end.
    pub slight: f64,
    /// Penalty on letting short axis-aligned lines slant.
    pub tilted: f64,
    /// Penalty on an axis-aligned blunt end.
    pub aligned: f64,
    /// Penalty on a slanting blunt end.
    pub blunt: f64,
    /// Cost taken off the hypothesis that the samples gave.
    pub kept: f64,
    /// Cost taken off an arc that the samples gave.
    pub kept_round: f64,
    /// Cost taken off a corner between long lines, which inexact anti-aliasing must not round.
    pub ruled: f64,
    /// A hypothesis is not tried unless it could cost this much less than the best so far.
    pub least_gain: f64,
    /// Penalty on a turn that is neither pointed, blunt nor round, as samples give when in doubt.
    pub mixed: f64,
    /// Width under which a blunt end is narrow, and an arc would do as well.
    pub wide: f64,
    /// Penalty for each pixel by which a blunt end is narrow.
    pub narrow: f64,
    /// Width under which a blunt end has shrunk into a point, and is never chosen.
    pub narrowest: f64,
    /// Penalty on a blunt end that is a cubic, which can pass for anything.
    pub bowed: f64,
    /// Radius over which an arc is no corner, however little it turns.
    pub clearly_round: f64,
    /// An arc hides a corner if its least radius is under this share of its width.
    pub evenness: f64,
    /// Cost taken off an arc when every turn of the drawing is clearly one.
    pub lean: f64,
    /// Margin between a corner and an arc at which a turn has half a vote.
    pub doubt: f64,
    /// What is added to each vote, as most turns of most drawings are sharp.
    pub usual: f64,
    /// Margin by which a hypothesis that was not worth trying is taken to have lost.
    pub untried: f64,
    /// Turns that are taken to have abstained, so that a few cannot decide.
    pub quorum: f64,
    /// Weight of the vote of a notch on tips, and of a tip on notches.
    pub kinship: f64,
}
