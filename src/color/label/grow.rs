//! Paints the inside of an area.
//!
//! One paint usually explains all of it. Where an edge fades out, as a shadow's does, several paints
//! share an inside. Each then grows from a seed for as far as it fits, and is fitted again as it grows.

use super::artwork::{Artwork, NONE, Origin};
use super::cores::Core;
use crate::color::paint::{self, FITS, Fill, Sample};
use crate::color::source::tint;
use crate::watch;

/// The label of a pixel that is being shared out.
const OPEN: u32 = NONE - 1;

/// The label of a pixel that a growing paint has reached.
const REACHED: u32 = NONE - 2;

/// Times that a growing paint is fitted again. Its area about doubles each time.
const GROWTHS: usize = 12;

/// The share by which an area must have grown to be fitted again.
const LEAST_GROWTH: f32 = 0.04;

/// Pixels from the rim beyond which all are equally good seeds.
const DEEP: i32 = 8;

/// Pixels from the rim that some pixel of a paint must be, in a clean render and in a noisy image. A
/// thinner area may be the slope of a faint edge.
const LEAST_DEPTH: (i32, i32) = (1, 3);

/// What a pixel pays for each of its eight neighbours that has another paint, in squared standard
/// deviations. It keeps a border smooth where the paints on both sides are alike.
const RAGGED: f32 = 1.0;

/// Labels the pixels of a core, first with its whole paint if it has one. A pixel that no
/// paint explains, and that is too near the rim to start one, is left.
pub(super) fn paint(artwork: &mut Artwork, Core { runs, whole, .. }: Core) {
    watch::check();
    let whole = whole.map(|fill| (artwork.add(fill.clone(), Origin::Core), fill));
    let (mut open, width) = (Vec::new(), artwork.source.width);
    for run in runs {
        let mut known = None;
        for (x, i) in run.xs.clone().zip(run.y * width + run.xs.start..) {
            let color = artwork.source.pixels[i];
            artwork.labels[i] = match &whole {
                Some((label, _)) if known == Some(color) => *label,
                Some((label, fill))
                    if misfit(artwork, fill, (x as i32, run.y as i32)) <= FITS * FITS =>
                {
                    known = fill.flat().filter(|_| artwork.source.is_clean()).map(|_| color);
                    *label
                }
                _ => {
                    open.push(i);
                    OPEN
                }
            };
        }
    }
    let mut seeds: Vec<(i32, usize)> =
        open.iter().map(|&i| (-depth(artwork, i, OPEN), i)).collect();
    seeds.sort_unstable();
    let least = if artwork.source.is_clean() { LEAST_DEPTH.0 } else { LEAST_DEPTH.1 };
    for (_, seed) in seeds {
        if artwork.labels[seed] == OPEN && depth(artwork, seed, OPEN) >= least {
            grow(artwork, seed, least);
        }
    }
    for i in open {
        artwork.labels[i] = if artwork.labels[i] == OPEN { NONE } else { artwork.labels[i] };
    }
}

/// The squared distance of a pixel from a paint, in standard deviations.
#[inline]
fn misfit(artwork: &Artwork, fill: &Fill, (x, y): (i32, i32)) -> f32 {
    (artwork.source.at(x, y) - fill.continued(x, y))
        .component_mul(&artwork.source.weights(x, y))
        .norm_squared()
}

/// The pixels along a row or a column to the nearest that lacks a label.
fn depth(artwork: &Artwork, index: usize, label: u32) -> i32 {
    let (x, y) = artwork.source.place(index);
    let is_open = |(x, y)| artwork.labels[artwork.source.index(x, y)] == label;
    let is_inside =
        |&k: &i32| [(x - k, y), (x + k, y), (x, y - k), (x, y + k)].into_iter().all(is_open);
    (1..DEEP).take_while(is_inside).count() as i32
}

/// Grows a paint from a seed, and keeps it if it has a pixel at `least` so deep.
fn grow(artwork: &mut Artwork, seed: usize, least: i32) {
    let first: Vec<usize> = artwork.source.around(seed).chain([seed]).collect();
    let mut fill = match artwork.source.is_clean() {
        true => Fill::Flat(tint::of(artwork.source.pixels[seed])),
        false => paint::fit(
            &Sample::some(&artwork.source, first.len(), |k| first[k]),
            &artwork.source,
            None,
        ),
    };
    let mut best = (vec![seed], fill.clone());
    for _ in 0..GROWTHS {
        let area = flood(artwork, seed, &fill);
        let has_grown = area.len() as f32 > (1.0 + LEAST_GROWTH) * best.0.len() as f32;
        if has_grown {
            let fitted = paint::fit(
                &Sample::some(&artwork.source, area.len(), |k| area[k]),
                &artwork.source,
                Some(&fill),
            );
            best = (area, std::mem::replace(&mut fill, fitted));
        } else {
            best = if area.len() >= best.0.len() { (area, fill) } else { best };
            break;
        }
    }
    let label = artwork.add(best.1, Origin::Core);
    best.0.iter().for_each(|&i| artwork.labels[i] = label);
    if best.0.iter().all(|&i| depth(artwork, i, label) < least) {
        best.0.iter().for_each(|&i| artwork.labels[i] = NONE);
    }
}

/// The open pixels that a paint explains, and that are connected to a seed.
fn flood(artwork: &mut Artwork, seed: usize, fill: &Fill) -> Vec<usize> {
    watch::check();
    let (mut area, mut next) = (vec![seed], 0);
    artwork.labels[seed] = REACHED;
    while let Some(&index) = area.get(next) {
        let (x, y) = artwork.source.place(index);
        for (x, y) in [(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)] {
            let i = artwork.source.index(x, y);
            if artwork.labels[i] == OPEN && misfit(artwork, fill, (x, y)) <= FITS * FITS {
                artwork.labels[i] = REACHED;
                area.push(i);
            }
        }
        next += 1;
    }
    area.iter().for_each(|&i| artwork.labels[i] = OPEN);
    area
}

/// Lets paints that touch take pixels from each other, for the first to grow went too far. Gives
/// whether each paint gained or lost any.
pub(super) fn compete(artwork: &mut Artwork, mut queue: Vec<usize>) -> Vec<bool> {
    watch::check();
    let (mut changed, mut around) = (vec![false; artwork.paints.len()], Vec::new());
    while let Some(index) = queue.pop() {
        around.clear();
        around.extend(
            artwork.source.around(index).map(|i| artwork.labels[i]).filter(|&label| label != NONE),
        );
        let (own, place) = (artwork.labels[index], artwork.source.place(index));
        if own == NONE || around.iter().all(|&label| label == own) {
            continue;
        }
        let cost = |label: u32| {
            let others = around.iter().filter(|&&other| other != label).count();
            misfit(artwork, artwork.fill(label), place) + RAGGED * others as f32
        };
        let rivals =
            around.iter().filter(|&&label| label != own).map(|&label| (label, cost(label)));
        // Each change lowers the sum of all costs, so the queue runs out.
        if let Some((rival, _)) =
            rivals.min_by(|a, b| a.1.total_cmp(&b.1)).filter(|best| best.1 < cost(own) - 0.01)
        {
            artwork.labels[index] = rival;
            (changed[own as usize], changed[rival as usize]) = (true, true);
            queue.extend(artwork.source.around(index));
        }
    }
    changed
}
