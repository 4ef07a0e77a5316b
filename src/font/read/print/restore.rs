//! Draws the outlines of letters from the means of their impressions.
//!
//! The blur is undone within the bounds of no ink and all, as for any scan but further, since a mean
//! has less noise. The tracer then takes many letters at once, so that their turns vote together on
//! whether the face has sharp tips or round ones.

use kurbo::{Affine, BezPath, Shape};
use rayon::prelude::*;

use super::model::MODEL;
use super::optics::Optics;
use super::patch::{Frame, Patch};
use crate::image::to_byte;
use crate::ink::{Coverage, Ink};
use crate::options::TraceOptions;
use crate::outline;
use crate::watch;

/// The steps that undo the blur of an ordinary mean. They go as the inverse root of its noise.
const STEPS: f32 = 20.0;

/// The share of its distance from half ink by which each step pushes a pixel further.
const CONTRAST: f32 = 0.006;

/// How hard each step pulls the edge of an ordinary mean taut, in ink for a curvature of one.
const TENSION: f32 = 0.0048;

/// What the tracer is told of an ordinary mean once its blur is undone: the share of the blur that is
/// left at its corners, and the noise as a share of the ink.
const LEFT: (f64, f64) = (0.8, 0.042);

/// The width in pixels of the letters that are traced at once. The tracer judges every turn of so many.
const SHEET: usize = 3500;

/// Letters are traced together if their noise is within this factor.
const ALIKE: f32 = 2.0;

/// The letters that the optics are fitted to, and the steps of that fit.
const CALIBRATION: (usize, usize) = (16, 4);

/// The least coverage of the taper that closes a counter, and what it is raised to.
const TAPER: (f32, f32) = (0.35, 0.6);

/// The area in square pixels up to which a mark is a neighbour's crumb. The finest dot has twice that.
const SPECK: f64 = 3.0;

/// The mean of some impressions.
#[derive(Clone, Copy)]
pub(super) struct Mean<'a> {
    pub ink: &'a Patch,
    /// Over that of the mean of six impressions from an ordinary scan.
    pub noise: f32,
    /// The counters that its letter has in most typefaces.
    pub counters: usize,
}

/// The outline of each mean in its own plane, and the optics that were fitted from a first guess.
pub(super) fn outlines(means: &[Mean], mut optics: Optics) -> (Vec<BezPath>, Optics) {
    let mut order: Vec<usize> = (0..means.len()).collect();
    order.sort_by(|&a, &b| means[a].noise.total_cmp(&means[b].noise));
    let sorted: Vec<Mean> = order.iter().map(|&index| means[index]).collect();
    let best = &sorted[..sorted.len().min(CALIBRATION.0)];
    for _ in 0..CALIBRATION.1 {
        let paths = watch::part(0.2, || traced(best, optics));
        optics = optics.refined(&best.iter().map(|mean| mean.ink).zip(&paths).collect::<Vec<_>>());
    }
    let (mut paths, mut done) = (vec![BezPath::new(); means.len()], 0);
    while let Some(first) = sorted.get(done) {
        let mut width = 0;
        let fits = |mean: &&Mean| {
            width += mean.ink.frame.width();
            mean.noise <= ALIKE * first.noise && width <= SHEET
        };
        let count = sorted[done..].iter().take_while(fits).count().max(1);
        for (path, &index) in
            traced(&sorted[done..][..count], optics).into_iter().zip(&order[done..])
        {
            paths[index] = path;
        }
        done += count;
    }
    (paths, optics)
}

/// Traces some means side by side.
fn traced(means: &[Mean], optics: Optics) -> Vec<BezPath> {
    let sharp: Vec<_> = means.par_iter().map(|mean| deblurred(*mean, optics)).collect();
    let height = sharp.iter().map(|letter| letter.frame.height()).max().unwrap_or(0);
    let width: usize = sharp.iter().map(|letter| letter.frame.width()).sum();
    let (mut sheet, mut lefts) = (
        Patch::new(Frame { left: 0, top: 0, right: width as i32, bottom: height as i32 }),
        vec![0],
    );
    for letter in sharp {
        let (left, frame) = (lefts[lefts.len() - 1], letter.frame);
        sheet.add(&letter.moved(left - frame.left, -frame.top), 1.0);
        lefts.push(left + frame.width() as i32);
    }
    let levels = Coverage::Grey(sheet.values.iter().map(|&share| to_byte(255.0 * share)).collect());
    let noise = means.last().map_or(0.0, |mean| f64::from(mean.noise)) * LEFT.1;
    let ink = Ink {
        noise,
        blur: LEFT.0 * f64::from(optics.blur),
        speck: SPECK,
        ..Ink::clean(width, height, levels)
    };
    let mut paths = vec![BezPath::new(); means.len()];
    let shapes = outline::trace(&ink, &TraceOptions::default(), &MODEL).shapes;
    for shape in shapes.into_iter().filter(|shape| shape.path.area().abs() > SPECK) {
        let middle = shape.path.control_box().center().x;
        let index = lefts[1..means.len()].partition_point(|&left| f64::from(left) <= middle);
        let frame = means[index].ink.frame;
        paths[index].extend(
            Affine::translate((f64::from(frame.left - lefts[index]), f64::from(frame.top)))
                * shape.path,
        );
    }
    paths
}

/// The coverage whose blur is nearest to a mean, by projected gradient descent with momentum. Each
/// step also shortens the edge a little, which keeps noise from growing into ripples.
fn deblurred(mean: Mean, Optics { darkness, blur }: Optics) -> Patch {
    let seen = mean.ink.clone().map(|level| level / darkness);
    let noise = mean.noise.clamp(0.3, 3.0);
    let (steps, tension) = ((STEPS / noise.sqrt()) as usize, TENSION * noise);
    let wanted = seen.blurred(blur);
    let mut sharp = seen.map(|share| share.clamp(0.0, 1.0));
    let mut ahead = sharp.clone();
    for step in 0..steps {
        let mut pull = ahead.blurred(blur).blurred(blur).zip(&wanted, |got, wanted| wanted - got);
        let steepness = ahead.steepness().map(|slope| (slope * slope + 0.01).sqrt());
        for (axis, slope) in ahead.gradient().into_iter().enumerate() {
            pull.add(
                &slope.zip(&steepness, |slope, steepness| slope / steepness).gradient()[axis],
                tension,
            );
        }
        let next =
            pull.zip(&ahead, |pull, own| (own + pull + CONTRAST * (own - 0.5)).clamp(0.0, 1.0));
        let momentum = step as f32 / (step as f32 + 3.0);
        ahead = sharp.zip(&next, |old, next| next + momentum * (next - old));
        sharp = next;
    }
    let paper = sharp.framed(sharp.frame.grown(1)).map(|share| 1.0 - share).marks(0.5).count;
    if paper <= mean.counters { closed(&sharp) } else { sharp }
}

/// Coverage with more ink in the faint stretches that part a counter from the paper. Undoing the blur
/// leaves such a stretch where a bowl tapers into its stem.
fn closed(sharp: &Patch) -> Patch {
    let (frame, mut regions) = (sharp.frame, Patch::new(sharp.frame));
    for run in sharp.clone().map(|share| 1.0 - share).marks(1.0 - TAPER.0).runs {
        regions.values[run.y * frame.width()..][run.xs].fill(1.0 + run.patch as f32);
    }
    Patch::from_fn(frame, |x, y| {
        let mut around = (0..25)
            .map(|k| regions.at(x - 2 + k % 5, y - 2 + k / 5))
            .filter(|&region| region > 0.0);
        let parts = sharp.at(x, y) > TAPER.0
            && around.next().is_some_and(|one| around.any(|other| other != one));
        sharp.at(x, y).max(if parts { TAPER.1 } else { 0.0 })
    })
}
