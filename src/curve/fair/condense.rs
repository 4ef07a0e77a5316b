//! Lets the optimiser work on a few weighted points in the stead of very many.

use kurbo::{ParamCurve, Vec2};

use crate::contour::{Contour, Sample};
use crate::fit::Spline;
use crate::fit::joint::{Effort, Fitting, Foot, Outcome, optimize_freely};

/// The groups into which a segment's points are gathered: several for each of its unknowns.
const GROUPS: usize = 32;

/// One run of the optimiser, from where the spline is.
///
/// Where points are dense, a group of neighbours stands in as one point with their mean offset
/// from the spline. Unlike their centre, that is not drawn towards the inside of a bend.
pub(super) fn descend(fitting: &Fitting, effort: &Effort) -> (Spline, Outcome) {
    let (mut spline, count) = (fitting.spline.clone(), fitting.feet.len());
    if count < 3 * GROUPS * spline.count() {
        let outcome = optimize_freely(&mut spline, &fitting.contour, effort, fitting.feet.clone());
        return (spline, outcome);
    }
    let (mut samples, mut feet, mut starts) = (Vec::new(), Vec::new(), Vec::new());
    for k in 0..spline.count() {
        spline.nodes[k].first = samples.len() as isize;
        let segment = fitting.spline.segment(k);
        let placed: Vec<(isize, f64)> =
            fitting.samples(k).map(|index| (index, fitting.foot(k, &segment, index).0)).collect();
        let bin = |t: f64| (t * GROUPS as f64).ceil();
        for group in placed.chunk_by(|a, b| bin(a.1) == bin(b.1)) {
            let weight = group.len() as f64;
            let t = group.iter().map(|&(_, t)| t).sum::<f64>() / weight;
            let offsets = group.iter().map(|&(i, t)| fitting.contour.at(i) - segment.eval(t));
            samples.push(Sample { at: segment.eval(t) + offsets.sum::<Vec2>() / weight, weight });
            feet.push(Foot { t, ..Foot::default() });
            starts.push(group[0].0);
        }
    }
    let groups = samples.len() as isize;
    if !spline.closed {
        spline.nodes[fitting.spline.count()].first = groups;
    }
    let contour = Contour { samples, closed: spline.closed };
    let condensed = optimize_freely(&mut spline, &contour, effort, feet);

    let start = |group: isize| {
        starts[group.rem_euclid(groups) as usize] + group.div_euclid(groups) * count as isize
    };
    spline.nodes.iter_mut().for_each(|node| node.first = start(node.first));
    let mut feet = fitting.feet.clone();
    for (group, &foot) in (0..).zip(&condensed.feet) {
        (start(group)..start(group + 1)).for_each(|i| feet[fitting.contour.wrap(i)] = foot);
    }
    // With no steps to take, the optimiser only gives each point its own segment and foot.
    let settle = Effort { iterations: 0, ..*effort };
    let outcome = optimize_freely(&mut spline, &fitting.contour, &settle, feet);
    (spline, Outcome { iterations: condensed.iterations, ..outcome })
}
