//! Fits the borders of an ink. In a 1-bit image, those that take the same steps, as repeated letters
//! and the dots of a dither do, share one fit.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::ops::Range;

use rayon::prelude::*;

use super::forms::Forms;
use super::refine::{self, Fitted, Packed, Placed, Placement, SharedFit};
use crate::watch::{self, Meter};

/// Steps from which a piece of work is started early, lest one thread be left with it at the end.
const LONG: usize = 2048;

/// The steps that a border is worth besides its own, for what a fit takes however short it is.
const OVERHEAD: usize = 16;

/// Fits every border, in parallel. `fit` is given a whole shape at a time if they must be fitted
/// `together`, and otherwise one border. The borders that are `boxes` are drawn exactly instead.
pub(super) fn fit(
    all: &Forms,
    boxes: &[bool],
    together: bool,
    fit: impl Fn(&[usize]) -> Vec<Fitted> + Sync,
) -> Placed {
    let (mut placed, firsts) = place(all, boxes, together);
    let mut free = &mut placed.fits[..];
    let job = |borders: Range<usize>| {
        watch::check();
        let work = all.steps(borders.clone()) + OVERHEAD * borders.len();
        (work, borders.start, free.split_off_mut(..borders.len()).unwrap_or_default())
    };
    let mut jobs: Vec<(usize, usize, &mut [SharedFit])> = firsts.into_iter().map(job).collect();
    jobs.sort_by_key(|job| Reverse(job.0 / LONG));

    let meter = Meter::new(jobs.iter().map(|job| job.0).sum());
    let run = |(work, first, fits): (usize, usize, &mut [SharedFit])| {
        let curved: Vec<usize> = (first..first + fits.len()).filter(|&k| !boxes[k]).collect();
        let mut curved = if curved.is_empty() { Vec::new() } else { fit(&curved) }.into_iter();
        for (k, fit) in (first..).zip(fits) {
            let mut fitted = match boxes[k] {
                true => Fitted::exact(all.border(k).corners(), all.steps(k..k + 1) as f64),
                false => curved.next().unwrap_or_default(),
            };
            refine::open_cusps(&mut fitted);
            fit.packed = Packed::new(&fitted);
        }
        meter.advance(work);
    };
    match jobs.len() {
        1 => jobs.into_iter().for_each(run),
        _ => jobs.into_iter().par_bridge().for_each(run),
    }
    placed
}

/// Each border's place, with fits that are still empty, and the borders to which those are to be fitted.
fn place(all: &Forms, boxes: &[bool], together: bool) -> (Placed, Vec<Range<usize>>) {
    let offset = |to: usize, from: usize| {
        let [to, from] = [to, from].map(|index| all.borders[index].start);
        [to.0 - from.0, to.1 - from.1]
    };
    let mut placed = Placed { fits: Vec::new(), contours: Vec::with_capacity(all.borders.len()) };
    let mut firsts = Vec::new();
    // `first` holds the first fit of these borders' form, once that has been met.
    let mut add = |borders: Range<usize>, first: &mut Option<u32>| {
        let is_shared = first.is_some();
        let first = *first.get_or_insert(placed.fits.len() as u32);
        if !is_shared {
            let empty = |k: usize| SharedFit { source: k as u32, ..SharedFit::default() };
            placed.fits.extend(borders.clone().map(empty));
            firsts.push(borders.clone());
        }
        for (k, fit) in borders.zip(first..) {
            watch::check();
            let shared = &mut placed.fits[fit as usize];
            shared.is_shared = is_shared;
            placed.contours.push(Placement { fit, offset: offset(k, shared.source as usize) });
        }
    };
    if all.forms.len() == all.borders.len() && together {
        all.shapes().for_each(|shape| add(shape, &mut None));
    } else if together {
        let mut seen: HashMap<Vec<_>, _> = HashMap::new();
        for shape in all.shapes() {
            let part = |k: usize| (all.borders[k].form, offset(k, shape.start), boxes[k]);
            add(shape.clone(), seen.entry(shape.clone().map(part).collect()).or_default());
        }
    } else {
        let mut seen = vec![[None; 2]; all.forms.len()];
        for (k, border) in all.borders.iter().enumerate() {
            add(k..k + 1, &mut seen[border.form as usize][usize::from(boxes[k])]);
        }
    }
    (placed, firsts)
}
