//! A spline with its samples, and the distances between them.

use std::ops::Range;

use kurbo::{ParamCurve, PathSeg};

use super::effort::Effort;
use super::optimize::optimize;
use super::residual::{Foot, first_feet, project, share_samples};
use crate::contour::Contour;
use crate::fit::spline::Spline;
use crate::numeric::geometry::{foot, slide};
use crate::numeric::lanes::more;

/// A sample of no more than this weight was rounded off by a corner, and is not on the outline.
pub(crate) const ROUNDED_OFF: f64 = 0.05;

/// A spline that is being fitted to a contour.
#[derive(Clone, Debug, Default)]
pub(crate) struct Fitting {
    pub spline: Spline,
    pub contour: Contour,
    /// Where each sample meets the spline.
    pub feet: Vec<Foot>,
}

/// The distances in pixels from a spline to the samples that no corner has rounded off.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Errors {
    /// The summed weight of the samples: about the contour's length.
    pub weight: f64,
    /// The sum of their distances, each times its weight.
    pub sum: f64,
    pub max: f64,
}

impl Fitting {
    /// Guesses each foot from the sample's distance along its segment's samples.
    pub fn new(spline: Spline, contour: Contour) -> Self {
        let feet = first_feet(&spline, &contour);
        Self { spline, contour, feet }
    }

    /// Finds the feet on a spline that has been redrawn, and that knows only roughly which samples
    /// are each segment's.
    pub fn reassigned(mut spline: Spline, contour: Contour) -> Self {
        let (count, lap) = (spline.count(), contour.samples.len() as isize);
        for k in (usize::from(!spline.closed)..count).filter(|_| lap > 0) {
            let (at, mut first) = (spline.nodes[k].at, spline.nodes[k].first);
            let [low, high] = match k {
                0 => [first - lap, first + lap],
                _ => [spline.nodes[k - 1].first, spline.nodes[0].first + lap],
            };
            let away = |index: isize| contour.at(index).distance_squared(at);
            first = first.clamp(low, high);
            // Neighbouring samples may be out of order, so the search looks past one.
            while let Some(nearer) = [1, -1, 2, -2]
                .map(|step| first + step)
                .into_iter()
                .find(|&next| (low..=high).contains(&next) && away(next) < away(first))
            {
                first = nearer;
            }
            spline.nodes[k].first = first;
        }
        Self::projected(spline, contour)
    }

    /// Finds the feet on a spline that has been moved. It keeps its shape.
    pub fn projected(mut spline: Spline, contour: Contour) -> Self {
        crate::watch::check();
        let count = spline.count();
        if count == 0 || contour.samples.is_empty() {
            return Self { spline, contour, feet: Vec::new() };
        }
        spline.lend_directions();
        let mut feet = first_feet(&spline, &contour);
        share_samples(&mut spline, &contour, &mut feet);
        (0..count).for_each(|k| project(&spline, k, &contour, &mut feet));
        Self { spline, contour, feet }
    }

    /// Moves the spline closer to the samples, and returns the steps taken.
    pub fn optimize(&mut self, effort: &Effort) -> usize {
        let outcome = optimize(&mut self.spline, &self.contour, effort);
        self.feet = outcome.feet;
        outcome.iterations
    }

    /// The samples of segment `k`.
    pub fn samples(&self, k: usize) -> Range<isize> {
        self.spline.samples(k, self.contour.samples.len())
    }

    /// The parameter of a sample's foot on `segment`, which is number `k`, and its distance from the
    /// spline. It starts from the foot that is known, and does not need that to be up to date.
    pub fn foot(&self, k: usize, segment: &PathSeg, index: isize) -> (f64, f64) {
        let (point, spline) = (self.contour.at(index), &self.spline);
        let t = match segment {
            PathSeg::Cubic(cubic) => {
                let start = self.feet[self.contour.wrap(index)].t.clamp(0.0, 1.0);
                let slid = slide(cubic, start, point);
                let away = |t: f64| cubic.eval(t).distance_squared(point);
                if away(slid) < away(start) { slid } else { start }
            }
            _ => {
                let chord = spline.chord(k);
                (chord.dot(point - segment.start()) / chord.hypot2().max(1e-9)).clamp(0.0, 1.0)
            }
        };
        let beyond = match t {
            0.0 if spline.closed || k > 0 => Some(spline.before(k)),
            1.0 if spline.closed || k + 1 < spline.count() => Some(spline.after(k)),
            _ => None,
        };
        let other = beyond
            .map(|k| spline.curve(k))
            .map(|next| next.eval(slide(&next, 1.0 - t, point)).distance(point));
        (t, segment.eval(t).distance(point).min(other.unwrap_or(f64::INFINITY)))
    }

    /// The distance to a sample of segment `k`, whose foot must be up to date. One that seems to be
    /// over a `limit` is sought again, on the segments beside it too.
    #[inline]
    pub fn distance(&self, k: usize, index: isize, limit: f64) -> f64 {
        let known = self.feet[self.contour.wrap(index)];
        if known.is_within(limit) { known.distance.abs() } else { self.sought(k, index, limit) }
    }

    fn sought(&self, k: usize, index: isize, limit: f64) -> f64 {
        let (point, spline) = (self.contour.at(index), &self.spline);
        let near = self.foot(k, &spline.segment(k), index).1;
        if near <= limit {
            return near;
        }
        let around = [spline.before(k), k, spline.after(k)].into_iter();
        let segments = around.filter(|&k| k < spline.count()).map(|k| spline.segment(k));
        segments.map(|segment| foot(&segment, point).distance(point)).fold(f64::INFINITY, f64::min)
    }

    /// The distances to all the samples, which are expected to be within a `tolerance`.
    pub fn errors(&self, tolerance: f64) -> Errors {
        let mut errors = Errors::default();
        for k in (0..self.spline.count()).filter(|_| !self.feet.is_empty()) {
            for index in self.samples(k) {
                let weight = self.contour.samples[self.contour.wrap(index)].weight;
                if weight > ROUNDED_OFF {
                    let distance = self.distance(k, index, tolerance);
                    errors.weight += weight;
                    errors.sum += weight * distance;
                    errors.max = more(distance, errors.max);
                }
            }
        }
        errors
    }

    /// Takes the weight from samples that a corner has rounded off.
    pub fn round_off(&mut self, samples: impl IntoIterator<Item = isize>) {
        for index in samples {
            let index = self.contour.wrap(index);
            let weight = &mut self.contour.samples[index].weight;
            *weight = weight.min(0.2 * ROUNDED_OFF);
        }
    }
}
