//! Fits a short open spline under the promise, with the tracer's own optimiser.
//!
//! This is the method of multipliers. A centre that is on the wrong side, or too near, adds a heavy
//! sample just on its right side, and each round that it stays wrong moves that sample further.

use kurbo::{Line, Point, Vec2};

use crate::contour::{Contour, Sample};
use crate::fit::Spline;
use crate::fit::joint::{Effort, Fitting, optimize};
use crate::fit::model::PRESETS;
use crate::image::Bits;
use crate::numeric::geometry::chords;

/// A centre further than this from the spline, in pixels, is not looked at.
const SIGHT: f64 = 0.7;

/// The longest chord that stands for a curve while centres are looked for, in pixels.
const CHORD: f64 = 0.6;

/// How far beyond the margin a pull aims, in pixels, so that it need not converge.
const AIM: f64 = 0.012;

/// The extra clearance, in pixels, for each time that rounding has made the outline graze a centre.
const WARY: f64 = 0.015;

/// The weight of a centre's sample, in pixels of edge.
const PULL: f64 = 20.0;

/// Rounds of the optimiser before a fit is given up.
const ROUNDS: usize = 12;

/// A fit is given up at once if a centre is this far on the wrong side, in pixels, over the number
/// of the round.
const HOPELESS: f64 = 0.6;

/// Handles are held gently to an even arc, and nodes hardly at all to where they were.
static EFFORT: Effort = Effort {
    iterations: 4,
    gain: 1e-3,
    stiffness: 0.3,
    anchor: 0.1,
    costs: &PRESETS.bilevel.joint,
};

pub(super) type PixelAt = (i32, i32);

/// The point of the spline that is nearest to a pixel's centre.
#[derive(Clone, Copy)]
struct Approach {
    pixel: PixelAt,
    segment: usize,
    /// The distance, but for a trifle that breaks ties.
    rank: f64,
    /// The distance, negative if the centre is on the wrong side.
    clearance: f64,
    tangent: Vec2,
    /// The clearance that this centre is to have, and that `clearance` leaves out.
    room: f64,
}

/// The pixels near an open spline that are on its wrong side. If it is part of a sound outline,
/// they lie across a thin stroke or gap and are another part's concern.
pub(super) fn foreign_pixels(spline: &Spline, bits: &Bits) -> Vec<PixelAt> {
    let approaches = approaches(spline, bits, f64::INFINITY).into_iter();
    approaches.filter(|near| near.clearance < 0.0).map(|near| near.pixel).collect()
}

/// Fits an open spline with the ink on its left to its samples so that it clears all centres but the `foreign` by `margin`, and the
/// `wary` by more. Returns the largest distance to a sample.
pub(super) fn fit(
    window: &mut Fitting,
    bits: &Bits,
    margin: f64,
    foreign: &[PixelAt],
    wary: &[PixelAt],
) -> Option<f64> {
    let mut pulls: Vec<(Approach, f64)> = Vec::new();
    for round in 1..=ROUNDS {
        let stray = pulled(window, &pulls, bits);
        let mut approaches = approaches(&window.spline, bits, SIGHT);
        approaches.retain(|near| foreign.binary_search(&near.pixel).is_err());
        for near in &mut approaches {
            near.room =
                margin + WARY * wary.iter().filter(|&&pixel| pixel == near.pixel).count() as f64;
            near.clearance -= near.room;
        }
        let least = approaches.iter().map(|near| near.clearance).fold(0.0, f64::min);
        if least >= 0.0 {
            return Some(stray);
        } else if least + margin < -HOPELESS / round as f64 {
            return None;
        }
        let pull = |near: Approach| {
            let before = pulls.binary_search_by_key(&near.pixel, |(near, _)| near.pixel);
            let pull = before.map_or(0.0, |index| pulls[index].1) + AIM - near.clearance;
            (pull > 0.0).then_some((near, if before.is_ok() { pull } else { 0.0 }))
        };
        pulls = approaches.into_iter().filter_map(pull).collect();
    }
    None
}

/// The centres within `sight` of the spline and beside it, sorted.
fn approaches(spline: &Spline, bits: &Bits, sight: f64) -> Vec<Approach> {
    let mut found: Vec<Approach> = Vec::new();
    let last = spline.count() - 1;
    for (index, segment) in spline.segments().enumerate() {
        let count = (spline.chord(index).hypot2().sqrt() / CHORD).max(8.0) as usize;
        for (step, Line { p0: from, p1: to }) in (1..).zip(chords(segment, count)) {
            let length = from.distance_squared(to).sqrt().max(1e-9);
            let (tangent, corner) = ((to - from) / length, from.midpoint(to).round());
            let (x, y) = (corner.x as i32, corner.y as i32);
            for pixel in [(x - 1, y - 1), (x, y - 1), (x - 1, y), (x, y)] {
                let offset = centre(pixel) - from;
                let along = offset.dot(tangent);
                let square = offset.cross(tangent) * side(bits, pixel);
                let distance = (offset - tangent * along.clamp(0.0, length)).hypot2().sqrt();
                let beyond = (index, step) == (0, 1) && along < 0.0
                    || (index, step) == (last, count) && along > length;
                let clearance = if beyond { f64::INFINITY } else { distance.copysign(square) };
                if distance < sight {
                    // At a corner two chords are equally near, and the squarer tells the side.
                    let rank = distance - 1e-6 * square.abs();
                    let near =
                        Approach { pixel, segment: index, rank, clearance, tangent, room: 0.0 };
                    // The chord before has mostly seen the same pixels.
                    match found.iter_mut().rev().take(4).find(|seen| seen.pixel == pixel) {
                        Some(seen) if seen.rank <= rank => {}
                        Some(seen) => *seen = near,
                        None => found.push(near),
                    }
                }
            }
        }
    }
    found.sort_unstable_by(|a, b| a.pixel.cmp(&b.pixel).then(a.rank.total_cmp(&b.rank)));
    found.dedup_by_key(|approach| approach.pixel);
    found
}

/// Runs the optimiser with a sample for each pull, and returns the largest distance to the others.
fn pulled(window: &mut Fitting, pulls: &[(Approach, f64)], bits: &Bits) -> f64 {
    let (mut samples, count) = (Vec::<(Sample, bool)>::new(), window.spline.count());
    for k in 0..count {
        let (first, own) = (samples.len(), window.samples(k));
        window.spline.nodes[k].first = first as isize;
        samples.extend(own.map(|index| (window.contour.samples[index as usize], true)));
        for (near, pull) in pulls.iter().filter(|(near, _)| near.segment == k) {
            let away = near.tangent.turn_90() * side(bits, near.pixel);
            let at = centre(near.pixel) + away * (AIM + near.room + pull);
            let distance = |index: &usize| samples[*index].0.at.distance_squared(at);
            let nearest = (first..samples.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
            let ahead =
                |index: usize| usize::from((at - samples[index].0.at).dot(near.tangent) > 0.0);
            let place = nearest.map_or(first, |index| index + ahead(index));
            samples.insert(place, (Sample { at, weight: PULL }, false));
        }
    }
    window.spline.nodes[count].first = samples.len() as isize;
    let (samples, own): (Vec<Sample>, Vec<bool>) = samples.into_iter().unzip();
    let contour = Contour { samples, closed: false };
    let feet = optimize(&mut window.spline, &contour, &EFFORT).feet;
    for node in &mut window.spline.nodes {
        node.first = own[..node.first as usize].iter().filter(|&&own| own).count() as isize;
    }
    feet.iter()
        .zip(own)
        .filter(|(_, own)| *own)
        .map(|(foot, _)| foot.distance.abs())
        .fold(0.0, f64::max)
}

fn centre((x, y): PixelAt) -> Point {
    Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5)
}

/// 1 for ink and −1 for paper.
fn side(bits: &Bits, (x, y): PixelAt) -> f64 {
    if bits.get(x, y) { 1.0 } else { -1.0 }
}
