//! Lets the edge choose among the knots of a stroke.
//!
//! Samples of the middle tell little at a tight turn, a cap or a junction. There the knots are
//! edited, the edit is settled, and it stays if error and cost together have fallen.

use std::ops::Range;

use kurbo::Point;

use super::edit;
use super::misfit::{self, Contact};
use super::nib::Nib;
use super::rim::Rim;
use crate::fit::joint::{self, Effort};
use crate::fit::{Kind, Settings, Spline};

/// The costs of a line and of a cubic, in the units of the fit. A stroke has two edges to gain on,
/// so they are about twice an outline's.
const COSTS: [f64; 2] = [2.0, 3.0];

/// The share of its cost that a line along an axis saves.
const ALIGNED: f64 = 0.25;

/// The cost of a slight corner beside a cubic, which a designer seldom draws.
const KINK: f64 = 2.0;

/// A segment shorter than this many radii and a pixel may be an accident of the samples.
const SHORT: f64 = 0.9;

/// Rounds of edits. Each can remove every third segment.
const ROUNDS: usize = 5;

/// What speaks against a segment.
#[derive(Clone, Copy)]
struct Doubt {
    /// It is short, or little of it shows.
    is_slight: bool,
    /// It misses the edge by more than another segment would cost.
    is_off: bool,
}

/// One stroke among the others of its mark.
pub(super) struct Scene<'a, F> {
    pub rim: &'a Rim,
    pub nib: Nib,
    pub settings: &'a Settings,
    /// The residual that the other strokes leave at an edge.
    pub others: F,
}

impl<F: Fn(usize) -> f64> Scene<'_, F> {
    /// Moves a spline with these contacts to draw the edge.
    pub fn settle(&self, spline: &mut Spline, contacts: &mut [Contact]) {
        /// The edge speaks for corners and handles, so they are held by only this share of what
        /// samples of the middle need.
        const HOLD: f64 = 0.1;
        let usual = Effort::of(self.settings);
        let effort =
            Effort { anchor: HOLD * usual.anchor, stiffness: HOLD * usual.stiffness, ..usual };
        joint::minimize(spline, &effort, |spline| {
            misfit::equations(spline, contacts, (self.rim, self.nib), &self.others)
        });
        misfit::project(contacts, spline, self.rim, self.nib);
    }

    /// Edits a settled spline , and keeps its contacts up to date.
    pub fn revise(&self, spline: &mut Spline, contacts: &mut Vec<Contact>) {
        let mut tried: Vec<[Point; 2]> = Vec::new();
        for _ in 0..ROUNDS {
            let (count, doubts) = (spline.count(), self.doubts(spline, contacts));
            let mut edits: Vec<(Range<usize>, Spline)> = Vec::new();
            for (k, doubt) in doubts.into_iter().enumerate() {
                let (segments, ends) =
                    (around(spline, k), [k, spline.after(k)].map(|k| spline.nodes[k].at));
                let is_free = |(taken, _): &(Range<usize>, Spline)| {
                    segments.clone().all(|k| {
                        !taken.contains(&(k % count)) && !taken.contains(&(k % count + count))
                    })
                };
                let is_doubtful = doubt.is_off
                    || doubt.is_slight
                    || edit::is_flat(spline, k)
                    || edit::axis(spline, k).is_some()
                    || edit::is_kink(spline, k);
                if !is_doubtful || !edits.iter().all(is_free) || tried.contains(&ends) {
                    continue;
                }
                tried.push(ends);
                let is_whole = segments.len() == count;
                let window =
                    if is_whole { spline.clone() } else { spline.window(segments.clone(), 0) };
                let rest = |edge: usize| {
                    let near = &contacts[contacts.partition_point(|contact| contact.edge < edge)..];
                    let near = near.iter().take_while(|contact| contact.edge == edge);
                    let outside = near.filter(|contact| {
                        (contact.segment + count - segments.start) % count >= segments.len()
                    });
                    outside.map(|contact| contact.residual).fold((self.others)(edge), f64::min)
                };
                let scene =
                    Scene { rim: self.rim, nib: self.nib, settings: self.settings, others: rest };
                let better = scene.better(&window, (k + count - segments.start) % count, doubt);
                edits.extend(better.map(|better| (segments, better)));
            }
            edits.sort_by_key(|(segments, _)| segments.start);
            match &edits[..] {
                [] => return,
                [(segments, whole)] if segments.len() == count => *spline = whole.clone(),
                _ => spline.splice(&edits, 0),
            }
            *contacts = misfit::contacts(spline, self.rim, self.nib);
        }
    }

    /// What speaks against each segment.
    fn doubts(&self, spline: &Spline, contacts: &[Contact]) -> Vec<Doubt> {
        let mut sums = vec![(0.0, 0.0); spline.count()];
        for (contact, _) in misfit::drawn(contacts, (self.rim, self.nib), &self.others) {
            // The noise is nothing that an edit could gain.
            let excess = (contact.residual.abs() - self.nib.slack / 3.0).max(0.0);
            let (weight, (error, shown)) =
                (self.rim.edges[contact.edge].weight, &mut sums[contact.segment]);
            (*error, *shown) =
                (*error + weight * misfit::loss(excess, self.nib).0, *shown + weight);
        }
        let doubt = |(k, (error, shown)): (usize, (f64, f64))| Doubt {
            is_slight: spline.chord(k).length().min(shown / 2.0) < SHORT * self.nib.radius + 1.0,
            is_off: error > COSTS[1] * self.settings.unit,
        };
        sums.into_iter().enumerate().map(doubt).collect()
    }

    /// The best edit at segment `k`, if any is worth making.
    fn better(&self, window: &Spline, k: usize, doubt: Doubt) -> Option<Spline> {
        let may_be_line =
            edit::is_flat(window, k) || doubt.is_slight && window.nodes[k].kind == Kind::Cubic;
        let mut edits = Vec::from_iter(may_be_line.then(|| edit::straightened(window, k)));
        edits.extend(edit::aligned(window, k));
        edits.extend(edit::smoothed(window, k));
        if doubt.is_slight {
            edits.extend(edit::without(window, k, self.settings.corner_angle));
        }
        if doubt.is_off {
            edits.push(window.clone());
            edits.extend(edit::freer(window, k, self.nib.radius));
        }
        let (mut least, mut best) =
            (self.cost(window, &misfit::contacts(window, self.rim, self.nib)), None);
        for mut edit in edits.into_iter().filter(|edit| fits_in(edit, window)) {
            let mut contacts = misfit::contacts(&edit, self.rim, self.nib);
            self.settle(&mut edit, &mut contacts);
            let cost = self.cost(&edit, &contacts);
            if cost < least - 0.1 * self.settings.unit
                && edit.segments().all(|segment| segment.is_finite())
            {
                (least, best) = (cost, Some(edit));
            }
        }
        best
    }

    fn cost(&self, spline: &Spline, contacts: &[Contact]) -> f64 {
        let segment = |k: usize| match spline.nodes[k].kind {
            Kind::Aligned(_) => (1.0 - ALIGNED) * COSTS[0],
            Kind::Line => COSTS[0],
            Kind::Cubic => COSTS[1],
        };
        let drawn = misfit::drawn(contacts, (self.rim, self.nib), &self.others);
        let kinks = (0..spline.count()).filter(|&k| edit::is_kink(spline, k)).count();
        let knots = (0..spline.count()).map(segment).sum::<f64>() + KINK * kinks as f64;
        drawn.map(|(_, error)| error).sum::<f64>() + self.settings.unit * knots
    }
}

/// The window of segment `k` and those beside it, or all the segments if it would leave few.
fn around(spline: &Spline, k: usize) -> Range<usize> {
    let count = spline.count();
    let (k, [first, last]) =
        if spline.closed { (k + count, [0, 4 * count]) } else { (k, [0, count]) };
    let (mut start, mut end) = (k.saturating_sub(1), (k + 2).min(last));
    while start > first && end - start < count && spline.is_tied(start, 1) {
        start -= 1;
    }
    while end < last && end - start < count && spline.is_tied(end, 0) {
        end += 1;
    }
    if end - start >= count { 0..count } else { start % count..start % count + end - start }
}

/// Whether an edit still leaves the window's held ends in their directions.
fn fits_in(edit: &Spline, window: &Spline) -> bool {
    let ends = |spline: &Spline| [(0, 0), (spline.count(), spline.count() - 1)];
    window.closed
        || ends(edit).into_iter().zip(ends(window)).all(|((node, segment), (_, old))| {
            let kind = edit.nodes[segment].kind;
            !edit.nodes[node].aimed
                || kind == Kind::Cubic
                || kind == window.nodes[old].kind && kind != Kind::Line
        })
}
