//! Lets the optimiser work on a few weighted points in the stead of very many.

use kurbo::{ParamCurve, Vec2};

use super::Model;
use crate::contour::{Contour, Sample};
use crate::fit::{self, Effort, Foot, Outcome, Spline};

/// The groups into which a segment's points are gathered: several for each of its unknowns.
const GROUPS: usize = 32;

impl Model {
    /// One run of the optimiser, from this model.
    ///
    /// Where points are dense, a group of neighbours stands in as one point with their mean offset
    /// from the spline. Unlike their centre, that is not drawn towards the inside of a bend.
    pub(super) fn descend(&self, effort: &Effort) -> (Spline, Outcome) {
        let (mut spline, count) = (self.spline.clone(), self.feet.len());
        if count < 3 * GROUPS * spline.count() {
            let outcome =
                fit::optimize_freely(&mut spline, &self.contour, effort, self.feet.clone());
            return (spline, outcome);
        }
        let (mut samples, mut feet, mut starts) = (Vec::new(), Vec::new(), Vec::new());
        for k in 0..spline.count() {
            spline.nodes[k].first = samples.len() as isize;
            let segment = self.spline.segment(k);
            let placed: Vec<(isize, f64)> =
                self.samples(k).map(|index| (index, self.foot(k, &segment, index).0)).collect();
            let bin = |t: f64| (t * GROUPS as f64).ceil();
            for group in placed.chunk_by(|a, b| bin(a.1) == bin(b.1)) {
                let weight = group.len() as f64;
                let t = group.iter().map(|&(_, t)| t).sum::<f64>() / weight;
                let offsets = group.iter().map(|&(i, t)| self.contour.at(i) - segment.eval(t));
                samples
                    .push(Sample { at: segment.eval(t) + offsets.sum::<Vec2>() / weight, weight });
                feet.push(Foot { t, ..Foot::default() });
                starts.push(group[0].0);
            }
        }
        let groups = samples.len() as isize;
        if !spline.closed {
            spline.nodes[self.spline.count()].first = groups;
        }
        let contour = Contour { samples, closed: spline.closed };
        let condensed = fit::optimize_freely(&mut spline, &contour, effort, feet);

        let start = |group: isize| {
            starts[group.rem_euclid(groups) as usize] + group.div_euclid(groups) * count as isize
        };
        spline.nodes.iter_mut().for_each(|node| node.first = start(node.first));
        let mut feet = self.feet.clone();
        for (group, &foot) in (0..).zip(&condensed.feet) {
            (start(group)..start(group + 1)).for_each(|i| feet[self.contour.wrap(i)] = foot);
        }
        // With no steps to take, the optimiser only gives each point its own segment and foot.
        let settle = Effort { iterations: 0, ..*effort };
        let outcome = fit::optimize_freely(&mut spline, &self.contour, &settle, feet);
        (spline, Outcome { iterations: condensed.iterations, ..outcome })
    }
}
